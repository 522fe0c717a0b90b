"""How many whole revolutions a body made between samples, which only its rates can tell.

Angles are in radians. See `sampling` for the arrays' layout.
"""

from typing import NamedTuple

import numpy as np

from .._arrays.components import Array, Indices, Mask
from .._arrays.errors import warn
from .._formulas import quaternions, vectors
from .._formulas.scalars import TINY, Scalar, Triple
from .integration import rotations_from_rates
from .sampling import run_batch

# The rates explain a step if integrating them ends this close to the next sample. That allows for
# a poor gyro, and a random attitude is this close less than once in a hundred times.
_FIT_TOLERANCE = 0.5
# If no component of the rates rotates further than this in a step, no step comes near 180°.
_SMALL_ROTATION = 0.5
# The sine of the largest angle between the axis of a step and that of its rates (about 14°).
# Beyond it, adding whole revolutions about the step's axis would contradict the rates.
_MAX_AXIS_TILT = 0.25
# Near a whole revolution, a tiny wobble tilts a step's axis a long way. The wobble is ignored if
# the tilt is this many times its size, but only if it is as small as sensor noise (about 3°).
_WOBBLE_MAGNIFICATION = 10.0
_MAX_IGNORED_WOBBLE = 0.05

# No gyro is sampled so seldom that the body rotates this far (16 revolutions) in a step.
_IMPLAUSIBLE_ROTATION = 100.0
# A wrong unit is named only if correcting it explains at least half of the motion.
_MAX_UNEXPLAINED_SHARE = 0.5
# A true fast spin can resemble a wrong unit, but then it fits this many times better as given.
_CLEARLY_BETTER_FIT = 3.0

# The factor that corrects the rates, for each common wrong unit of the rates or the times.
_WRONG_UNITS = {np.pi / 180: "deg/s", 1e-3: "ms", 1e-6: "us", 1e-9: "ns"}


class Conflicts(NamedTuple):
    """The steps in which the rates disagree with the attitudes."""

    steps: Mask
    angles: Array
    """How far the rates rotate the body in each step."""
    unit_factors: Array
    """For each run, its key in `_WRONG_UNITS`, or 1."""

    def warn_if_used(self, used_steps: Indices, times_are_numbers: bool) -> None:
        found = np.argwhere(self.steps[used_steps])
        if not len(found):
            return
        row, run = used_steps[found[0, 0]], tuple(found[0, 1:])
        warn(
            f"the rates rotate the body {self.angles[row][run]:.3g} rad between samples {row} and "
            f"{row + 1}, but the attitudes disagree, so it takes the short way "
            f"(such steps: {self.steps.sum()} of {self.steps.size})",
            _conflict_hint(float(self.unit_factors[run]), times_are_numbers),
        )


def _conflict_hint(factor: float, times_are_numbers: bool) -> str:
    unit = _WRONG_UNITS.get(factor)
    if unit is None:
        return (
            "Check that the rates are in rad/s, and that no samples are missing. If the short way "
            "is right, leave the rates out: AttitudeHistory(h.times, h.attitudes)."
        )
    if unit == "deg/s":
        return "They fit as deg/s: pass np.radians(rates)."
    if times_are_numbers:
        fix = f'count {unit}, not seconds: pass np.asarray(times).astype("timedelta64[{unit}]")'
    else:
        fix = (
            f"are {1 / factor:,.0f} times too far apart: read them again in a unit that much "
            "finer, as with time_unit= in from_table"
        )
    return f"They fit if the times {fix}. If the times are right, pass rates * {factor:g}."


class StepRotations(NamedTuple):
    """The rotation vector of each step, and the steps for which it is in doubt."""

    deltas: Array
    conflicts: Conflicts | None = None


def add_revolutions(shortest: Array, rates: Array, steps: Array, gaps: Mask) -> StepRotations:
    """Add whole revolutions to the `shortest` rotation of each step, where the rates show them."""
    usable = ~gaps.reshape(steps.shape[1:])
    unit_factors = _unit_factors(shortest, rates, steps, usable)
    has_wrong_unit = unit_factors != 1.0
    largest_rotation = abs(rates).max(initial=0.0) * steps.max(initial=0.0, where=usable)
    if largest_rotation <= _SMALL_ROTATION and not has_wrong_unit.any():
        return StepRotations(shortest)

    expected = rotations_from_rates(rates, steps)
    angles = run_batch(vectors.norm, expected)
    difference = run_batch(vectors.distance, expected, shortest)
    suggests_longer_way = (angles > np.pi - _FIT_TOLERANCE) & (difference > np.pi)
    in_doubt = (suggests_longer_way | has_wrong_unit) & usable
    if not in_doubt.any():
        return StepRotations(shortest)

    # Where the speed changes much within a step, a loose fit may be chance, so it must be closer.
    speed_change = abs(np.diff(run_batch(vectors.norm, rates), axis=0)) * steps[0]
    fits = run_batch(_angle_between, shortest, expected) * (1.0 + speed_change) < _FIT_TOLERANCE
    # Wrong rates fit a few steps by chance, so most of a run's moving steps must fit.
    moving = (angles > _FIT_TOLERANCE) & usable
    run_fits = 2 * (fits & moving).sum(axis=0) > moving.sum(axis=0)
    longer, axes_agree = _nearest_equivalent(shortest, expected / (angles + TINY), angles)

    resolved = in_doubt & fits & run_fits & axes_agree & ~has_wrong_unit
    unresolved = in_doubt & ~resolved
    conflicts = Conflicts(unresolved, angles, unit_factors) if unresolved.any() else None
    return StepRotations(np.where(resolved, longer, shortest), conflicts)


def warn_if_times_are_not_seconds(rates: Array, steps: Array) -> None:
    """Warn if steps are far too long to integrate these rates. A steady rate is always exact."""
    if abs(rates).max(initial=0.0) * steps.max() <= _IMPLAUSIBLE_ROTATION:
        return
    largest_rotation = (run_batch(vectors.norm, rates[:, 1:]) * steps[0]).max(axis=0)
    unsteady = run_batch(vectors.distance, rates[:, :-1], rates[:, 1:]) * steps[0] > np.pi
    mostly_unsteady = unsteady.mean(axis=0) > 0.5
    if np.any((largest_rotation > _IMPLAUSIBLE_ROTATION) & mostly_unsteady):
        warn(
            "the times may not be seconds: the rates change from step to step, yet one step "
            f"rotates the body by up to {largest_rotation.max():.3g} rad",
            'If the times count us, pass np.asarray(times).astype("timedelta64[us]"), and likewise '
            'for ms or ns. If they are seconds, pass (np.asarray(times) * 1e6).astype("m8[us]").',
        )


def _unit_factors(shortest: Array, rates: Array, steps: Array, usable: Mask) -> Array:
    """For each run, the key of `_WRONG_UNITS` that makes the rates fit the attitudes, or 1."""

    def total(angles: Array) -> Array:
        sums: Array = angles.sum(axis=0, where=usable)
        return sums

    trapezoids = (rates[:, :-1] + rates[:, 1:]) * (0.5 * steps)
    by_attitudes = total(run_batch(vectors.norm, shortest))
    by_rates = total(run_batch(vectors.norm, trapezoids))
    allowed = _MAX_UNEXPLAINED_SHARE * by_attitudes
    factors = np.ones(np.shape(by_attitudes))
    for factor in _WRONG_UNITS:
        # Comparing the totals is cheap, and rules out most factors.
        if np.any(abs(factor * by_rates - by_attitudes) < allowed):
            error = total(run_batch(vectors.distance, shortest, factor * trapezoids))
            expected = rotations_from_rates(rates, steps)
            error_as_given = total(run_batch(_angle_between, shortest, expected))
            fits = (error < allowed) & (error <= _CLEARLY_BETTER_FIT * error_as_given)
            factors = np.where(fits, factor, factors)
    return factors


def _angle_between(a: Triple, b: Triple) -> Scalar:
    """The angle between the attitudes that two rotation vectors reach."""
    return quaternions.angle_between(
        quaternions.from_rotation_vector(a), quaternions.from_rotation_vector(b)
    )


def _nearest_equivalent(shortest: Array, rate_axis: Array, rate_angle: Array) -> tuple[Array, Mask]:
    """`shortest` plus the revolutions that best match the rates, and whether their axes agree."""
    angle = run_batch(vectors.norm, shortest)
    along = run_batch(vectors.dot, shortest, rate_axis)
    wobble = run_batch(vectors.norm, run_batch(vectors.cross, shortest, rate_axis))
    # Where noise hides the step's own axis, that of the rates is used instead.
    axis_hidden = (angle * angle <= _WOBBLE_MAGNIFICATION * wobble) & (wobble < _MAX_IGNORED_WOBBLE)
    signed_angle = np.where(axis_hidden, along, np.copysign(angle, along))
    own_axis = shortest / np.where(axis_hidden, 1.0, signed_angle)
    axis = np.where(axis_hidden, rate_axis, own_axis)
    revolutions = np.round((rate_angle - signed_angle) / (2.0 * np.pi))
    axes_agree = axis_hidden | (wobble < _MAX_AXIS_TILT * angle)
    return axis * (signed_angle + 2.0 * np.pi * revolutions), axes_agree
