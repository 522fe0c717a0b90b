"""The integral of the body rates, as a history shows it and as a gyro reads it."""

from typing import Any

import numpy as np

from .._arrays.components import Array, Indices, Mask
from .._arrays.errors import RotationError
from .._arrays.running import run
from .._attitudes.internals import quaternion_of
from .._estimation.clocks import SLACK, Segments
from .._estimation.motion import Motion, dropouts, step_rotations, usual_step
from .._estimation.outliers import jumps, spikes, widened
from .._formulas import quaternions
from .._history.history import AttitudeHistory
from .._history.internals import gap_steps
from ._local_polynomials import STENCIL, Stencils, integrated, value_and_slope

# In a log of up to this many rows, the ends hold much of the motion, and the errors of a parabola
# do not average out. So it is integrated to a higher order, which would slow a long log down.
SHORT = 256
# A step this many times longer than usual lacks two rows or more.
_UNEVEN = 2.5


class HistoryAngles:
    """The integral of a history's body rates at any time, found from its attitudes alone."""

    def __init__(self, history: AttitudeHistory[Any, Any], seconds: Array, robust: bool) -> None:
        turns, steps = step_rotations(history), np.diff(seconds)
        gaps = gap_steps(history)
        self._q = np.asarray(quaternion_of(history.attitudes))
        self.jumps = jumps(self._q, steps) & ~gaps if robust else np.zeros_like(gaps)
        self.breaks = gaps | self.jumps
        self._seconds, self._steps, self.end = seconds, steps, float(seconds[-1])
        self.rotations = turns = turns * ~self.jumps
        curvature = _second_derivative(seconds, turns)
        # The coning correction: a rotation vector is the integral only while the axis stays fixed.
        turns = turns - np.cross(turns, curvature, axis=0) * (steps**2 / 12)
        self.motion = Motion(seconds, turns)
        self._stencils = Stencils(seconds, self.breaks, self.motion.burst_step)
        bend = curvature * (steps**2 / 2)
        # In each step, the angles are a polynomial in the share of the step that has passed.
        self._coefficients = self._parabolas = np.array([turns - bend, bend])
        self._angles = self.motion.angles
        # A parabola's curvature comes from the neighbouring steps, so those must be sound too.
        unusable = widened(self.breaks)
        unusable[[0, -1]] = True
        if len(seconds) <= SHORT:
            unusable &= ~self._integrate_polynomials(self.breaks)
        if unusable.all():
            raise RotationError(
                "the history has no 4 samples in a row without a gap, so its rates are unknown.\n"
                "Give a longer history, or one with a larger max_gap."
            )
        self.segments = Segments.between(seconds, unusable)

    def _integrate_polynomials(self, gaps: Mask) -> Mask:
        """Replace the parabola in each step that has a stencil, and return those steps."""
        rows, found = _even_stencils(self.motion, gaps)
        starts, steps = self._seconds[:-1][found], self._steps[found]
        self._coefficients = np.pad(self._parabolas, [(0, STENCIL - 2), (0, 0), (0, 0)])
        self._coefficients[..., found] = integrated(self.rates, starts, steps)
        self._angles = np.pad(self._coefficients.sum(axis=0).cumsum(axis=1), [(0, 0), (1, 0)])

        # Between samples, a polynomial through the angles follows a spin better than one through
        # the quaternions does.
        def rates(t: Array) -> Array:
            return value_and_slope(self._seconds[rows] - t, self._angles[:, rows])[1]

        self._coefficients[..., found] = integrated(rates, starts, steps)
        return found

    def angles(self, t: Array) -> Array:
        """The integral at the times `t`."""
        row, share = self._locate(t)
        in_step = np.zeros((3, *t.shape))
        for coefficient in self._coefficients[::-1]:
            in_step += coefficient.take(row, axis=1)
            in_step *= share
        return self._angles.take(row, axis=1) + in_step

    def rates(self, t: Array) -> Array:
        """The body rates at the times `t`, from a polynomial through the nearest quaternions."""
        row, share = self._locate(t)
        linear, square = self._parabolas[:, :, row]
        rates = (linear + 2 * square * share) / self._steps[row]
        rows, found = self._stencils.around(row)
        rates[:, found] = _rates_at_zero(self._seconds[rows] - t[found], self._q[:, rows])
        return np.asarray(rates)

    def has_stencil(self, t: Array) -> Mask:
        """Whether each time is in a step where `rates` has its full accuracy."""
        inside = (t >= -SLACK) & (t <= self.end + SLACK)
        return np.asarray(inside & self._stencils.around(self._locate(t)[0])[1])

    def _locate(self, t: Array) -> tuple[Indices, Array]:
        """The step that holds each time, and the share of it that has passed."""
        row = self._seconds[1:-1].searchsorted(t, "right")
        return row, (t - self._seconds[row]) / self._steps[row]


class GyroAngles:
    """The integral of a gyro's readings over each of its steps, as `turns`."""

    def __init__(self, seconds: Array, readings: Array, robust: bool) -> None:
        self.robust = robust
        self.seconds, self.steps = seconds, np.diff(seconds)
        self.spikes = spikes(readings * usual_step(seconds)) & robust
        self.readings, self.unusable = _bridged(seconds, readings, self.spikes)
        self.segments = Segments.between(seconds, self.unusable)
        # The trapezoid rule, with its leading error removed (Euler-Maclaurin).
        correction = _second_derivative(seconds, np.diff(self.readings)) * (self.steps**2 / 12)
        self.turns = ((self.readings[:, :-1] + self.readings[:, 1:]) / 2 - correction) * self.steps
        self.motion = Motion(seconds, self.turns)
        if len(seconds) <= SHORT:
            self._integrate_polynomials()

    def _integrate_polynomials(self) -> None:
        rows, found = _even_stencils(self.motion, self.unusable)

        def rates(t: Array) -> Array:
            return value_and_slope(self.seconds[rows] - t, self.readings[:, rows])[0]

        coefficients = integrated(rates, self.seconds[:-1][found], self.steps[found])
        self.turns[:, found] = coefficients.sum(axis=0)


def _even_stencils(log: Motion, gaps: Mask) -> tuple[Indices, Mask]:
    """The stencils of all steps. None spans missing rows, where it would magnify the noise."""
    steps = np.diff(log.seconds)
    stencils = Stencils(log.seconds, gaps | (steps > _UNEVEN * log.step), log.burst_step)
    return stencils.around(np.arange(len(steps)))


def _bridged(seconds: Array, readings: Array, is_spike: Mask) -> tuple[Array, Mask]:
    """The readings with each spike interpolated, and the steps that are at or beside a dropout.

    Each hole in a window lets in the history's noise, so only a long run of spikes makes one.
    """
    if not is_spike.any():
        return readings, widened(dropouts(seconds))
    sound = ~is_spike
    bridged = np.array([np.interp(seconds, seconds[sound], each[sound]) for each in readings])
    # Before the first sound reading and after the last, there is nothing to interpolate between.
    too_long = np.pad(dropouts(seconds[sound]), 1, constant_values=True)
    return bridged, widened(too_long[sound.cumsum()[:-1]])


def _rates_at_zero(t: Array, q: Array) -> Array:
    """The body rates at time 0 of the polynomial through the quaternions `q[:, i]` at `t[i]`."""
    same_sign = np.sign(np.sum(q[:, :-1] * q[:, 1:], axis=0)).cumprod(axis=0)
    value, slope = value_and_slope(t, np.concatenate([q[:, :1], q[:, 1:] * same_sign], axis=1))
    half_rates = np.asarray(run(quaternions.multiply, run(quaternions.conjugate, value), slope))
    return np.asarray(2 * half_rates[1:] / np.sum(value**2, axis=0))


def _second_derivative(seconds: Array, changes: Array) -> Array:
    """In each step, from the changes over it and its two neighbours."""
    if len(seconds) < 4:
        return np.zeros_like(changes)
    slopes = (changes[:, :-1] + changes[:, 1:]) / (seconds[2:] - seconds[:-2])
    apart = np.diff(seconds[2:] + seconds[:-2]) / 2
    # Between two bursts, the slopes are of almost the same span, and differ only by noise.
    inner = np.diff(slopes) / np.maximum(apart, np.diff(seconds)[1:-1] / 4)
    return np.pad(inner, [(0, 0), (1, 1)], mode="edge")
