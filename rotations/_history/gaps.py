"""Gaps: steps in which the motion is unknown. A segment is the samples between two gaps."""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._arrays.components import Array, Indices, Mask
from .._arrays.errors import RotationError, raise_if, warn
from .._arrays.inputs import read_finite
from .._attitudes.attitude import Attitude
from .._attitudes.internals import quaternion_of
from .._formulas.quaternions import angle_between
from .._times.inputs import TimeAxis, Times, interval_of, read_span, rounding_of, seconds_between
from .sampling import run_batch

# The relative rounding error of a max_gap that was given as a float32.
_FLOAT32_ROUNDING = 2.0**-24
# A step that exceeds max_jump by this many radians, which is only rounding, is not a jump.
_ANGLE_ROUNDING = 1e-12
# About this many times fill the processor's cache, after which a search in random order is slow.
_CACHED_TIMES = 100_000


class StepPosition(NamedTuple):
    """The step that holds each time of a query, and the seconds since that step began."""

    row: Indices
    elapsed: Array


def read_max_gap(value: object) -> float | None:
    """Seconds, or None for no limit."""
    if value is None or (isinstance(value, float) and value == math.inf):
        return None
    return read_span(value, "max_gap")


def read_max_jump(value: object) -> float | None:
    """Radians, or None for no limit."""
    if value is None or (isinstance(value, float | np.floating) and value == math.inf):
        return None
    angle = read_finite(value, (), "max_jump")
    if isinstance(value, bool) or not isinstance(angle, tuple) or angle[0] <= 0:
        raise RotationError(
            f"max_jump must be one positive angle, not {value!r}.\n"
            "Give radians, such as np.radians(30)."
        )
    if angle[0] > math.pi:
        warn(
            f"max_jump is taken in radians, and no step can exceed {angle[0]:g} rad",
            f"If degrees are meant, pass np.radians({angle[0]:g}). For no limit, pass None.",
        )
    return angle[0]


def limits_text(max_gap: float | None, max_jump: float | None) -> str:
    """What a step must exceed to be a gap, such as "0.1 s or 30 deg"."""
    limits = []
    if max_gap is not None:
        limits.append(f"{max_gap:g} s")
    if max_jump is not None:
        limits.append(f"{math.degrees(max_jump):g} deg")
    return " or ".join(limits)


def segment_rows(gaps: Mask) -> tuple[Indices, Indices]:
    """The first sample and the last of each segment, given which steps are `gaps`."""
    before = np.flatnonzero(gaps)
    return np.append(0, before + 1), np.append(before, len(gaps))


def end_steps(gaps: Mask) -> tuple[Indices, Indices]:
    """The first step and the last of each segment that has more than one sample."""
    first, last = segment_rows(gaps)
    has_steps = last > first
    return first[has_steps], last[has_steps] - 1


def _long_steps(axis: TimeAxis, max_gap: float) -> Indices:
    """The steps that are longer than `max_gap` by more than the rounding error of their times."""
    rows = np.flatnonzero(axis.steps > max_gap * (1.0 + _FLOAT32_ROUNDING))
    if not rows.size:
        return rows
    tolerance = np.maximum(
        _step_rounding(axis.times, rows), _float32_step_rounding(axis.times, rows, max_gap)
    )
    return rows[axis.steps[rows] > max_gap + tolerance]


def _jumps(attitudes: Attitude, max_jump: float) -> Mask:
    """For each step, whether its samples are more than `max_jump` apart in any run."""
    q = np.asarray(quaternion_of(attitudes))
    too_far = run_batch(angle_between, q[:, :-1], q[:, 1:]) > max_jump + _ANGLE_ROUNDING
    return np.asarray(too_far.any(axis=tuple(range(1, too_far.ndim))))


def _step_rounding(times: Times, rows: Indices) -> Array:
    """The rounding error of the times at the ends of these steps, in seconds."""
    return np.maximum(rounding_of(times[rows]), rounding_of(times[rows + 1]))


def _float32_step_rounding(times: Times, rows: Indices, max_gap: float) -> Array:
    """The rounding error of those steps whose times were once float32, and 0 for the others.

    This is judged by the values, since their original type is lost in slicing and storage.
    """
    if times.dtype.kind != "f":
        return np.zeros(len(rows))
    ends = times[[rows, rows + 1]]
    with np.errstate(over="ignore", invalid="ignore"):
        as_float32 = ends.astype(np.float32)
        # Half a step at most, so that a lost sample is a gap however coarse the times are.
        rounding = np.minimum(2.0 * np.spacing(abs(as_float32).max(axis=0)), 0.5 * max_gap)
    # Whole seconds fit a float32 too, but were not rounded.
    was_rounded = (as_float32 == ends).all(axis=0) & (ends % 1 != 0).any(axis=0)
    return np.where(was_rounded, rounding, 0.0)


def find_gaps(
    axis: TimeAxis,
    attitudes: Attitude,
    max_gap: float | None,
    max_jump: float | None,
) -> Gaps:
    """The steps that last longer than `max_gap` or rotate further than `max_jump`."""
    mask = np.zeros(len(axis.steps), bool) if max_jump is None else _jumps(attitudes, max_jump)
    if max_gap is not None:
        mask[_long_steps(axis, max_gap)] = True
    return Gaps(axis, mask, max_gap, max_jump)


def require_no_gaps(axis: TimeAxis, max_gap: float | None, what: str) -> None:
    """Raise if a step is longer than `max_gap`, since `what` cannot be integrated across it."""
    if max_gap is None:
        return
    rows = _long_steps(axis, max_gap)
    if rows.size:
        row = rows[0] + 1
        raise RotationError(
            f"the {what} have a gap from {axis.times[row - 1]} to {axis.times[row]}, in which the "
            f"rotation is unknown (steps over {max_gap:g} s: {len(rows)}).\nIntegrate rows "
            f"[:{row}] and [{row}:] of the times separately, each from a known attitude, or leave "
            "max_gap out to bridge the gaps."
        )


class Gaps:
    """Which steps of a time axis are gaps, as a `mask` over the steps and as their `rows`."""

    def __init__(
        self, axis: TimeAxis, mask: Mask, max_gap: float | None, max_jump: float | None
    ) -> None:
        self.axis = axis
        self._times, self._steps = axis.times, axis.steps
        self.mask = mask
        self.rows: Indices = np.flatnonzero(mask)
        self.max_gap = max_gap
        self.max_jump = max_jump

    @cached_property
    def in_seconds(self) -> Gaps:
        """The same gaps, for queries in seconds to a history whose times are durations."""
        seconds = seconds_between(np.zeros((), self._times.dtype), self._times)
        axis = self.axis._replace(times=seconds)
        return _GapsInSeconds(axis, self.mask, self.max_gap, self.max_jump)

    def _limit_names(self) -> list[str]:
        """The arguments of the history that set those limits."""
        limits = {"max_gap": self.max_gap, "max_jump": self.max_jump}
        return [name for name, limit in limits.items() if limit is not None]

    def raise_limits_hint(self) -> str:
        """The end of a sentence that starts with "Raise"."""
        names = self._limit_names()
        arguments = ", ".join(f"{name}=..." for name in names)
        return f"{' or '.join(names)}, with attrs.evolve(h, {arguments})"

    def spans(self) -> Times:
        """The times before and after each gap, of shape (n, 2)."""
        return np.column_stack([self._times[self.rows], self._times[self.rows + 1]])

    def isolated_samples(self) -> Mask:
        """The samples that have no neighbour in their segment."""
        isolated: Mask = np.r_[True, self.mask] & np.r_[self.mask, True]
        return isolated

    def too_short_to_smooth(self, window: float) -> Mask:
        """The samples of segments that last at most half of `window`, and half of the longest."""
        first, last = segment_rows(self.mask)
        durations = seconds_between(self._times[first], self._times[last])
        return np.repeat(durations <= 0.5 * min(window, durations.max()), last + 1 - first)

    def contain(self, query: Times) -> Mask:
        """Whether each time is inside a gap. The samples at its edges are not."""
        return self._is_inside(self._position_of(query))

    def _position_of(self, query: Times) -> StepPosition:
        row = _steps_of(query, self._times)
        return StepPosition(row, seconds_between(self._times[row], query[()]))

    def _is_inside(self, position: StepPosition) -> Mask:
        row, elapsed = position
        tolerance = _step_rounding(self._times, row)
        between_samples = (elapsed > tolerance) & (elapsed < self._steps[row] - tolerance)
        inside: Mask = self.mask[row] & between_samples
        return inside

    def locate(self, query: Times) -> StepPosition:
        """Find the step from which to answer each time. A time inside a gap is an error."""
        position = self._position_of(query)
        row, elapsed = position
        if not self.rows.size or not self.mask[row].any():
            return position
        names = self._limit_names()
        limits = f"{' or '.join(names)} is {limits_text(self.max_gap, self.max_jump)}"
        no_limits = ", ".join(f"{name}=None" for name in names)
        raise_if(
            self._is_inside(position),
            f"t = {{}} is in the gap from {{}} to {{}} ({limits})",
            f"Ask only at t[h.covers(t)]. To bridge the gaps, use attrs.evolve(h, {no_limits}).",
            query,
            self._times[row],
            self._times[row + 1],
            error=RotationError,
        )
        # A sample at the edge of a gap uses the step on its other side, unless that is a gap too.
        at_start = elapsed < 0.5 * self._steps[row]
        other_row = np.clip(np.where(at_start, row - 1, row + 1), 0, len(self._steps) - 1)
        other_elapsed = np.where(at_start, self._steps[other_row], 0.0)
        use_other = self.mask[row] & ~self.mask[other_row]
        return StepPosition(
            np.where(use_other, other_row, row)[()],
            np.where(use_other, other_elapsed, elapsed)[()],
        )

    def require_neighbour(self, position: StepPosition, only_past_ends: bool = False) -> None:
        """Raise at an isolated sample, which has no rate and so cannot be extrapolated either."""
        if not self.rows.size:
            return
        row, elapsed = position
        step, isolated = self._steps[row], self.mask[row]
        if only_past_ends:
            isolated = isolated & ((elapsed < 0) | (elapsed > step))
        nearest_sample = np.where(elapsed > 0.5 * step, row + 1, row)
        raise_if(
            isolated,
            "no motion is known at {}, where gaps leave a sample alone",
            "Leave such samples out, as h.smoothed(window) does if h has no rates, or raise "
            f"{self.raise_limits_hint()}.",
            self._times[nearest_sample],
            error=RotationError,
        )


class _GapsInSeconds(Gaps):
    """Gaps whose times are durations rounded to float seconds, while their steps are exact."""

    def _position_of(self, query: Times) -> StepPosition:
        row, elapsed = super()._position_of(query)
        # Rounding must not put the last sample past the end of its step.
        at_end = query == self._times[row + 1]
        return StepPosition(row, np.where(at_end, self._steps[row], elapsed)[()])


def _steps_of(query: Times, times: Times) -> Indices:
    """As `interval_of`. Many times in a long log are looked up in order, which is quicker."""
    flat = query.ravel()
    if min(len(flat), len(times)) < _CACHED_TIMES or (flat[:-1] <= flat[1:]).all():
        return interval_of(query, times)
    order = flat.argsort()
    rows = np.empty_like(order)
    rows[order] = interval_of(flat[order], times)
    return rows.reshape(query.shape)
