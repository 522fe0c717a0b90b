"""How many times a body went round between samples, which only its rates can tell.

Arrays have shape (components, time, ...), and angles are in radians.
"""

from typing import NamedTuple

import numpy as np

from .._arrays.components import Array, Indices, Mask
from .._arrays.errors import warn
from .._formulas import quaternions, vectors
from .._formulas.scalars import TINY, Scalar, Triple
from .sampling import rotations_from_rates, run_batch

# Steady rates explain a step if they end this near its last sample.
MISS = 0.5
# The most that the axis of a long turn may lean from that of the rates.
LEAN = 0.25
# The most that a turn about the rates' own axis may leave out.
LEFT_OUT = 0.05

# No gyro is sampled so seldom that a step turns this far.
FAR = 100.0
# The most of the motion that rates in another unit may leave unexplained.
UNEXPLAINED = 0.5

# What the rates must be multiplied by after each common slip of unit.
_SLIPS = {np.pi / 180: "deg/s", 1e-3: "ms", 1e-6: "us", 1e-9: "ns"}
_CHECK = (
    "Check that the rates are in rad/s, and that no samples are missing. If the short way "
    "is right, leave the rates out: AttitudeHistory(h.times, h.attitudes)."
)


class Doubts(NamedTuple):
    """The steps whose rates disagree with their attitudes, and how far those rates turn."""

    steps: Mask
    size: Array
    slips: Array
    """For each run, its key in `_SLIPS`, or 1."""

    def warn_of(self, used: Indices, bare_times: bool) -> None:
        if len(found := np.argwhere(self.steps[used])):
            row, run = used[found[0, 0]], tuple(found[0, 1:])
            warn(
                f"the rates turn the body {self.size[row][run]:.3g} rad between samples {row} and "
                f"{row + 1}, but the attitudes do not bear that out, so it takes the short way "
                f"(such steps: {self.steps.sum()} of {self.steps.size})",
                _hint(float(self.slips[run]), bare_times),
            )


def _hint(scale: float, bare_times: bool) -> str:
    if (unit := _SLIPS.get(scale)) is None:
        return _CHECK
    if unit == "deg/s":
        return "They fit as deg/s: pass np.radians(rates)."
    times = (
        f'count {unit}, not seconds: pass np.asarray(times).astype("timedelta64[{unit}]")'
        if bare_times
        else f"are {1 / scale:,.0f} times too far apart: read them again in a unit that much "
        "finer, as with time_unit= in from_table"
    )
    return f"They fit if the times {times}. If the times are right, pass rates * {scale:g}."


class Turns(NamedTuple):
    vectors: Array
    doubts: Doubts | None = None


def wound(short: Array, rates: Array, steps: Array, gaps: Mask) -> Turns:
    """The `short` turns, with whole turns added where the body `rates` show them."""
    known = ~gaps.reshape(steps.shape[1:])
    slips = _slips(short, rates, steps, known)
    slipped = slips != 1.0
    # A quick test, with room to spare, that no step comes near half a turn.
    if (
        abs(rates).max(initial=0.0) * steps.max(initial=0.0, where=known) <= 0.5
        and not slipped.any()
    ):
        return Turns(short)
    expected = rotations_from_rates(rates, steps)
    size = run_batch(vectors.norm, expected)
    doubted = (size > np.pi - MISS) & (run_batch(vectors.distance, expected, short) > np.pi)
    doubted = (doubted | slipped) & known
    if not doubted.any():
        return Turns(short)
    # Where the speed changes much over a step, a loose fit may well be chance.
    change = abs(np.diff(run_batch(vectors.norm, rates), axis=0)) * steps[0]
    fits = run_batch(_miss, short, expected) * (1.0 + change) < MISS
    # Rates in the wrong unit also fit here and there, so most of a run's motion must bear them out.
    moving = (size > MISS) & known
    believed = 2 * (fits & moving).sum(axis=0) > moving.sum(axis=0)
    long, usable = _nearest(short, expected / (size + TINY), size)
    settled = doubted & fits & believed & usable & ~slipped
    unsettled = doubted & ~settled
    return Turns(
        np.where(settled, long, short), Doubts(unsettled, size, slips) if unsettled.any() else None
    )


def warn_of_long_steps(rates: Array, steps: Array) -> None:
    """For rates to be integrated over times that are bare numbers. A steady rate is exact."""
    if abs(rates).max(initial=0.0) * steps.max() <= FAR:
        return
    furthest = (run_batch(vectors.norm, rates[:, 1:]) * steps[0]).max(axis=0)
    unsteady = run_batch(vectors.distance, rates[:, :-1], rates[:, 1:]) * steps[0] > np.pi
    if np.any((furthest > FAR) & (unsteady.mean(axis=0) > 0.5)):
        warn(
            f"the rates change from step to step, yet with times in seconds a step turns the body "
            f"up to {furthest.max():.3g} rad",
            'If the times count us, pass np.asarray(times).astype("timedelta64[us]"), and likewise '
            'for ms or ns. If they are seconds, pass (np.asarray(times) * 1e6).astype("m8[us]").',
        )


def _slips(short: Array, rates: Array, steps: Array, known: Mask) -> Array:
    """For each run, the factor of a wrong unit with which the rates explain the turns, or 1."""
    turns = (rates[:, :-1] + rates[:, 1:]) * (0.5 * steps)
    moved, claimed = (
        run_batch(vectors.norm, each).sum(axis=0, where=known) for each in (short, turns)
    )
    slips = np.ones(np.shape(moved))
    for scale in _SLIPS:
        allowed = UNEXPLAINED * moved
        if np.any(abs(scale * claimed - moved) < allowed):
            left = run_batch(vectors.distance, short, scale * turns).sum(axis=0, where=known)
            # A fast spin can look like a slip, but then it fits far better as it is given.
            as_given = run_batch(_miss, short, rotations_from_rates(rates, steps)).sum(
                axis=0, where=known
            )
            slips = np.where((left < allowed) & (left <= 3.0 * as_given), scale, slips)
    return slips


def _miss(a: Triple, b: Triple) -> Scalar:
    return quaternions.angle_between(*map(quaternions.from_rotation_vector, (a, b)))


def _nearest(short: Array, axis: Array, size: Array) -> tuple[Array, Mask]:
    """The winding of `short` nearest to `size` about `axis`, and whether it is about that axis."""
    angle, along = run_batch(vectors.norm, short), run_batch(vectors.dot, short, axis)
    across = run_batch(vectors.norm, run_batch(vectors.cross, short, axis))
    # Near whole turns the least wobble swings the turn's own axis, by across / angle. Once that is
    # far more than the wobble itself, it is better to leave the wobble out.
    lost = (angle * angle <= 10.0 * across) & (across < LEFT_OUT)
    signed = np.where(lost, along, np.copysign(angle, along))
    axis = np.where(lost, axis, short / np.where(lost, 1.0, signed))
    whole = 2.0 * np.pi * np.round((size - signed) / (2.0 * np.pi))
    return axis * (signed + whole), lost | (across < LEAN * angle)
