"""A history as the fits see it: numbers at any time, on a clock of seconds that two logs share."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._arrays.components import Array, Mask, Quats
from .._arrays.errors import RotationError, suppress_warnings, warn
from .._arrays.running import run
from .._attitudes.internals import quaternion_of
from .._formulas import matrices, quaternions
from .._history.history import AttitudeHistory
from .._history.internals import axis_of, gap_steps, segment_rows
from .._times.conversion import require_common_unit
from .._times.inputs import TimeAxis, Times, kind_of, read_seconds, seconds_between
from .._values import arguments

# A rate is the slope of the polynomial through this many samples.
STENCIL = 6
# Seconds. A time that misses a stretch by less is at its end.
_SLACK = 1e-9


class Track(NamedTuple):
    seconds: Array
    starts: Array
    """With `ends`, the stretches between gaps."""
    ends: Array
    slack: float
    values: Callable[[Array], Array]
    """Components, at times that lie in a stretch."""

    def nearest(self, t: Array) -> tuple[Array, Mask]:
        """Each time moved into a stretch, and whether it was in one."""
        stretch = self.starts[1:].searchsorted(t + self.slack, "right")
        moved = t.clip(self.starts[stretch], self.ends[stretch])
        return moved, abs(moved - t) <= self.slack


def require_one_run(history: AttitudeHistory[Any, Any], name: str) -> None:
    arguments.require_type(history, AttitudeHistory, name)
    if runs := history.attitudes.shape[1:]:
        raise RotationError(
            f"{name} holds runs of shape {runs}, but a fit is of one recording.\nFit each run i "
            "by itself, as AttitudeHistory(h.times, h.attitudes[:, i], max_gap=h.max_gap)."
        )


def read_max_delay(value: object) -> float:
    seconds = read_seconds(value, "max_delay")
    if not isinstance(seconds, tuple) or seconds[0] < 0:
        raise RotationError(
            "max_delay must be one number of seconds, and not negative.\n"
            "The delay is sought that far on either side of zero: pass 0 to fit none."
        )
    return seconds[0]


def on_one_clock(axis: TimeAxis, history: AttitudeHistory[Any, Any]) -> tuple[Array, Array, float]:
    """The seconds of each since the history began, and how far rounding may have moved them."""
    other = axis_of(history)
    pair = axis.times, other.times
    kinds = [kind_of(times) for times in pair]
    if kinds.count("dates") == 1:
        raise RotationError(
            f"one log's times are {kinds[0]}, and the other's are {kinds[1]}.\n"
            "Give dates for both, or subtract from the dates the one at which the other clock is 0."
        )
    if {axis.zoned, other.zoned} == {True, False}:
        warn(
            "one log's dates came with a time zone, but the other's did not, and UTC is assumed",
            "Give both a zone, as in d.replace(tzinfo=zone), or use datetime64 for UTC.",
        )
    if kinds[0] != kinds[1]:
        pair = _plain(pair[0]), _plain(pair[1])
    elif kinds[0] != "numbers":
        require_common_unit([times[[0, -1]] for times in pair], "the times of the two logs")
    floats = [abs(times[[0, -1]]).max() for times in pair if times.dtype.kind == "f"]
    own, others = (seconds_between(pair[1][:1], times) for times in pair)
    return own, others, _SLACK + 2 * float(np.spacing(max(floats, default=0.0)))


def _plain(times: Times) -> Times:
    return seconds_between(np.zeros(1, times.dtype), times)


def matrix_entries(q: Quats) -> Array:
    return np.asarray(run(matrices.from_quaternion, q))


def retimed(history: AttitudeHistory[Any, Any], seconds: Array) -> AttitudeHistory[Any, Any]:
    """With no gaps, which a track keeps itself, so that rounding cannot move them."""
    with suppress_warnings():
        return AttitudeHistory(seconds, history.attitudes, history.rates)


def rate_track(
    history: AttitudeHistory[Any, Any], seconds: Array, slack: float, stride: int = 1
) -> Track:
    """Body rates from every `stride`th attitude. The history's own may be the gyro under test."""
    steps = np.diff(seconds)
    # Samples that come in a burst differ by little but noise.
    kept = np.flatnonzero(np.append(True, steps > np.median(steps) / 3))[::stride]
    first, last = segment_rows(np.diff(np.append(0, gap_steps(history).cumsum())[kept]) > 0)
    long = last - first >= STENCIL - 1
    if not long.any():
        raise RotationError(
            f"the history has no {STENCIL} samples in a row without a gap, so its rates are "
            "unknown.\nGive a longer history, or one with a larger max_gap."
        )
    first, last, seconds = first[long], last[long], seconds[kept]
    starts = seconds[first]
    q = np.asarray(quaternion_of(history.attitudes.to_quaternion()[kept].continuous()))

    def rates(t: Array) -> Array:
        stretch = starts[1:].searchsorted(t, "right")
        row = seconds.searchsorted(t, "right") - STENCIL // 2
        rows = np.add.outer(range(STENCIL), row.clip(first[stretch], last[stretch] - STENCIL + 1))
        value, slope = _polynomial(seconds[rows] - t, q.take(rows, axis=1))
        product = np.asarray(run(quaternions.multiply, run(quaternions.conjugate, value), slope))
        return np.asarray(2 * product[1:] / (value * value).sum(axis=0))

    return Track(seconds, starts, seconds[last], slack, rates)


def _polynomial(nodes: Array, samples: Array) -> tuple[Array, Array]:
    """The value and slope at zero, by Newton's divided differences."""
    value, slope = samples[:, 0].copy(), np.zeros_like(samples[:, 0])
    basis, basis_slope = np.ones_like(nodes[0]), np.zeros_like(nodes[0])
    for order in range(1, len(nodes)):
        samples = np.diff(samples, axis=1) / (nodes[order:] - nodes[:-order])
        basis, basis_slope = -nodes[order - 1] * basis, basis - nodes[order - 1] * basis_slope
        value += basis * samples[:, 0]
        slope += basis_slope * samples[:, 0]
    return value, slope
