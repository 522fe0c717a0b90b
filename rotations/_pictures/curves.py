"""Curves over time, on Matplotlib axes. Colour tells the axis, and the style of line the log.

Values have shape (3, time, ...), in radians, and each run is a line of its own.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import tau
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays.components import Array, Mask
from .._attitudes.euler_angles import EulerAngles
from .._attitudes.internals import flight_names, in_turn_order, turns_of
from .._history.internals import segment_rows
from .._times.inputs import Times, seconds_between
from . import canvas
from .scene import BLUE, GREEN, ORANGE, PURPLE, RED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURS = {"x": RED, "y": GREEN, "z": BLUE}
_NEAR_LOCK_DEGREES = 10
# A stretch under this share of the time axis is too short to show as a line.
_MIN_LINE_FRACTION = 1 / 500


class Timeline:
    """The times of one log, and for each step whether it is a gap."""

    def __init__(self, times: Times, gaps: Mask) -> None:
        self.times = times / np.timedelta64(1, "s") if times.dtype.kind == "m" else times
        self.gaps = gaps
        self.breaks = np.flatnonzero(gaps) + 1
        self.x = self.with_gap_rows(self.times, self.times[self.breaks - 1])

    def with_gap_rows(self, values: Any, filler: Any) -> Any:
        """With one more row in each gap."""
        return np.insert(values, self.breaks, filler, axis=0)

    def short_segment_rows(self) -> list[int]:
        """The row of `x` at which each very short stretch starts."""
        first, last = segment_rows(self.gaps)
        spans = seconds_between(self.times[first], self.times[last])
        short = spans <= _MIN_LINE_FRACTION * seconds_between(self.times[0], self.times[-1])
        return list((first + np.arange(len(first)))[short])


def two_panels(given: Any) -> Sequence[Axes]:
    return canvas.given_or_new_axes(given, 2, 1, (8.5, 5.5), sharex=True)


def draw_angles(
    ax: Axes, lines: Sequence[Timeline], batches: Sequence[EulerAngles], names: Sequence[str]
) -> None:
    """Draw Euler angles of one sequence, shade them near its lock, and name the logs."""
    sequence = batches[0].sequence
    order = sequence.turn_order.lower()
    turns = flight_names(sequence)[in_turn_order(sequence)] or [f"turn {i}" for i in (1, 2, 3)]
    labels = [f"{turn}, about {axis}" for turn, axis in zip(turns, order, strict=True)]
    colours = [_COLOURS[axis] for axis in order]
    if order[0] == order[2]:
        colours[2] = PURPLE
    _draw_lines(ax, lines, _unwrap_together(lines, batches), labels, colours)
    key = [
        (_legend_line(color=colour), label) for colour, label in zip(colours, labels, strict=True)
    ]
    key += [
        (_legend_line(**_line_style(i, len(lines), "grey")), name) for i, name in enumerate(names)
    ]
    shades = [
        ax.fill_between(
            line.x, 0, 1, near, transform=ax.get_xaxis_transform(), color=ORANGE, alpha=0.2
        )
        for line, batch in zip(lines, batches, strict=True)
        if (near := line.with_gap_rows(_near_lock(batch, line.gaps), False)).any()
    ]
    key += [(shade, f"within {_NEAR_LOCK_DEGREES} deg of\ngimbal lock") for shade in shades[:1]]
    _label_panel(ax, "angle (deg)", key)


def draw_components(
    ax: Axes, lines: Sequence[Timeline], values: Sequence[Array], title: str
) -> None:
    labels, colours = [f"about {axis}" for axis in _COLOURS], list(_COLOURS.values())
    _draw_lines(ax, lines, values, labels, colours)
    _label_panel(
        ax, title, [(_legend_line(color=c), name) for c, name in zip(colours, labels, strict=True)]
    )


def label_title_and_time(
    both: Sequence[Axes], title: str, times: Times, zoned: bool = False
) -> None:
    canvas.set_literal_text(both[0].set_title("", fontsize="medium"), title)
    dated = times.dtype.kind == "M"
    both[1].set_xlabel("time" + " (UTC)" * zoned if dated else "time (s)")
    for ax in both if dated else ():
        formatter = canvas.plotting_module("matplotlib.dates").ConciseDateFormatter
        ax.xaxis.set_major_formatter(formatter(ax.xaxis.get_major_locator()))


def _label_panel(ax: Axes, title: str, key: list[tuple[Any, str]]) -> None:
    ax.set_ylabel(title)
    ax.grid(alpha=0.3)
    handles, names = zip(*key, strict=True)
    canvas.add_legend(
        ax, handles, names, loc="center left", bbox_to_anchor=(1, 0.5), handlelength=2.6
    )


def _legend_line(**style: Any) -> Any:
    return canvas.plotting_module("matplotlib.lines").Line2D([], [], **style)


def _line_style(index: int, count: int, colour: str) -> dict[str, Any]:
    """The first of several is a pale band, so that one which agrees with it shows on top."""
    if count > 1 and index == 0:
        return {"color": colour, "linewidth": 4.5, "alpha": 0.3}
    if index < 2:
        return {"color": colour, "linewidth": 1.2}
    # Dashes alone would vanish on a solid line of the same colour.
    darker = 0.6 * np.array(canvas.plotting_module("matplotlib.colors").to_rgb(colour))
    dashes = (1, 1.5) if index == 3 else (4, 2, *(1, 2) * (index - 3))
    return {"color": tuple(darker), "linewidth": 1.2, "linestyle": (0, dashes)}


def _draw_lines(
    ax: Axes,
    lines: Sequence[Timeline],
    values: Sequence[Array],
    labels: Sequence[str],
    colours: Sequence[str],
) -> None:
    for index, (line, three) in enumerate(zip(lines, values, strict=True)):
        specks = line.short_segment_rows()
        for radians, label, colour in zip(three, labels, colours, strict=True):
            style = _line_style(index, len(lines), colour)
            if specks:
                size = style["linewidth"] + 2
                style |= {"marker": "o", "markevery": specks, "markersize": size, "mew": 0}
            y = line.with_gap_rows(np.degrees(radians).reshape(len(radians), -1), np.nan)
            for drawn in ax.plot(line.x, y, **style)[: index == 0]:
                drawn.set_label(label)


def _near_lock(batch: EulerAngles, gaps: Mask) -> Mask:
    """For each time, whether any run is near the lock, or passes it in a step from or to there."""
    near = np.asarray(batch.gimbal_margin < np.radians(_NEAR_LOCK_DEGREES))
    order, middle = batch.sequence.turn_order, turns_of(batch.unwrapped(through_lock=True))[1]
    side = np.asarray(np.sin(middle) if order[0] == order[2] else np.cos(middle)) > 0
    runs = tuple(range(1, near.ndim))
    step = ((side[:-1] != side[1:]) & ~near[:-1] & ~near[1:]).any(axis=runs) & ~gaps
    return np.asarray(near.any(axis=runs) | np.r_[step, False] | np.r_[False, step])


def _unwrap_together(lines: Sequence[Timeline], batches: Sequence[EulerAngles]) -> list[Array]:
    """Unwrapped angles. Logs that agree lie on the one with the fewest gaps, not a turn away."""
    given = [np.reshape(turns_of(each), (3, len(each), -1)) for each in batches]
    seconds = [seconds_between(lines[0].times[0], line.times) for line in lines]
    lead = min(range(len(lines)), key=lambda i: len(lines[i].breaks))
    guide = _unwrapped(given[lead], lines[lead].gaps, np.nan)

    def follow(i: int) -> Array:
        if not guide.size:
            return _unwrapped(given[i], lines[i].gaps, np.nan)
        there = [np.interp(seconds[i], seconds[lead], angle[:, 0]) for angle in guide]
        return _unwrapped(given[i], lines[i].gaps, np.array(there)[..., None])

    return [guide if i == lead else follow(i) for i in range(len(lines))]


def _unwrapped(given: Array, gaps: Mask, guide: Array | float) -> Array:
    """Unwrap each stretch. Nothing says how often the body turned in a gap.

    So a stretch starts beside `guide`, or else where the last one ended, if either is within a
    quarter turn. Otherwise it starts from its own angle.
    """
    steps, to_guide = np.diff(given, axis=1, prepend=given[:, :1]) / tau, (guide - given) / tau
    guided, joined = (abs(turns - turns.round()) < 0.25 for turns in (to_guide, steps))
    afresh = np.r_[True, gaps][:, None] & (guided | ~joined)
    start = np.maximum.accumulate(afresh * np.arange(len(gaps) + 1)[:, None], axis=1)
    wraps = steps.round().cumsum(axis=1)
    offset = np.take_along_axis(wraps + np.where(guided, to_guide.round(), 0), start, axis=1)
    return np.asarray(given + tau * (offset - wraps))
