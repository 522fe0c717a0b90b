"""The rotation that a gyro reads, and the one that a history shows, over the same short windows.

Summing over a window averages out the noise that a derivative of the attitudes would magnify.
"""

import copy
from typing import Any, Self

import numpy as np

from .._arrays.components import Array, Indices, Mask
from .._arrays.errors import RotationError
from .._attitudes.quaternion import Quaternion
from .._estimation.clocks import Segments
from .._estimation.fitting import PARTS, Problem, Solver
from .._estimation.motion import WINDOW, Motion, dropouts, step_rotations, usual_step
from .._estimation.outliers import jumps, lengths, spikes, widened
from .._history.history import AttitudeHistory
from .._history.internals import gap_steps

# One log is clearly slower than the other if its steps are this many times longer. Jitter is less.
_SLOWER = 1.5


class HistoryAngles:
    """The integral of a history's body rates at any time, found from its attitudes alone."""

    def __init__(self, history: AttitudeHistory[Any, Any], seconds: Array) -> None:
        turns, self._steps = step_rotations(history), np.diff(seconds)
        gaps = gap_steps(history)
        self.jumps = jumps(turns, self._steps) & ~gaps
        # A step's curvature comes from its neighbours, so those must be sound too.
        unusable = widened(gaps | self.jumps)
        unusable[[0, -1]] = True
        if unusable.all():
            raise RotationError(
                "the history has no 4 samples in a row without a gap, so its rates are unknown.\n"
                "Give a longer history, or one with a larger max_gap."
            )
        self.segments = Segments.between(seconds, unusable)
        turns = turns * ~self.jumps
        self._curvature = _second_derivative(seconds, turns)
        # The coning correction: a rotation vector is the integral only while the axis stays fixed.
        turns = turns - np.cross(turns, self._curvature, axis=0) * (self._steps**2 / 12)
        self._rates = turns / self._steps
        self.motion = Motion(seconds, turns)

    def angles(self, t: Array) -> Array:
        """The integral at the times `t`, from a parabola in each step."""
        row, elapsed = self._locate(t)
        bend = self._curvature.take(row, axis=1) * ((elapsed - self._steps[row]) / 2)
        return (
            self.motion.angles.take(row, axis=1) + (self._rates.take(row, axis=1) + bend) * elapsed
        )

    def rates(self, t: Array) -> Array:
        row, elapsed = self._locate(t)
        return self._rates[:, row] + self._curvature[:, row] * (elapsed - self._steps[row] / 2)

    def _locate(self, t: Array) -> tuple[Indices, Array]:
        row = self.motion.seconds[1:-1].searchsorted(t, "right")
        return row, t - self.motion.seconds[row]


class GyroWindows:
    """Triangular windows over a gyro's steps. Each overlaps half of the next."""

    def __init__(self, seconds: Array, readings: Array, history: HistoryAngles) -> None:
        self.seconds, self.history, self._steps = seconds, history, np.diff(seconds)
        self.spikes = spikes(readings * usual_step(seconds))
        readings, unusable = _bridged(seconds, readings, self.spikes)
        # The trapezoid rule, with its leading error removed (Euler-Maclaurin).
        correction = _second_derivative(seconds, np.diff(readings)) * (self._steps**2 / 12)
        self._readings = readings
        self._turns = ((readings[:, :-1] + readings[:, 1:]) / 2 - correction) * self._steps
        self._motion = Motion(seconds, self._turns)
        self._usable = ~unusable
        self._margins = Segments.between(seconds, unusable).margins(seconds[:-1], seconds[1:])

        half = min(round(history.motion.window(WINDOW) / self._motion.step), len(seconds) // PARTS)
        self._half = max(half, 1)
        self._middles = np.arange(self._half, len(seconds) - self._half, self._half)
        rising = (np.arange(self._half) + 0.5) / self._half
        self._triangle = np.append(rising, rising[::-1])
        self.duration = self._half * self._motion.step
        self.is_slow = self._motion.step > _SLOWER * history.motion.step
        # With over four samples between windows, a history misses too little to matter.
        self.is_history_sparse = history.motion.step > max(
            _SLOWER * self._motion.step, self.duration / 4
        )

    def sampled_like_the_history(self, matrix: Array, bias: Array, delay: float) -> Self:
        """These windows, less the motion that falls between the history's samples.

        The gyro, corrected by a rough fit, is integrated to attitudes at the history's times. They
        miss the same motion as the history does, so what they miss is taken out of the gyro.
        """
        t, samples = self.seconds, self.history.motion.seconds + delay
        samples = np.unique(samples[(samples >= t[0]) & (samples <= t[-1])])
        if len(samples) < PARTS:
            return self
        middles, usable = t[:-1] + self._steps / 2, self._usable
        rates = [np.interp(middles, middles[usable], w[usable]) for w in self._turns / self._steps]
        turns = np.linalg.pinv(matrix) @ (np.array(rates) - bias[:, None]) * self._steps
        dense = AttitudeHistory.from_increments(Quaternion.identity(), t, turns.T, degrees=False)
        sparse = HistoryAngles(AttitudeHistory(samples, dense.at(samples)), samples)
        covered = sparse.segments.margins(t[:-1], t[1:]) > 0
        missed = (turns - np.diff(sparse.angles(t))) * covered
        result = copy.copy(self)
        result._turns = self._turns - matrix @ missed
        return result

    def problem(self, solve: Solver, factor: float = 1.0, pointwise: bool = False) -> Problem:
        """With the readings times `factor`. If `pointwise`, the history is sampled as they are."""

        def columns(chosen: Indices, delays: Array) -> Array:
            z = self._columns(chosen, delays, pointwise)
            z[:3] *= factor
            return z

        t = self.seconds[self._middles]
        activity = self._motion.activity(t) * factor**2
        return Problem(t, columns, solve, activity, self.history.motion, degree=2)

    def _columns(self, chosen: Indices, delays: Array, pointwise: bool) -> Array:
        rows = np.add.outer(self._middles[chosen], np.arange(-self._half, self._half + 1))
        t, steps = self.seconds[rows] - delays[:, None], rows[:, :-1]
        before, durations = t[:, :-1], self._steps[steps]
        if pointwise:
            after, read = before, self._readings[:, steps] * durations
            turned = self.history.rates(before) * durations
        else:
            after, read = t[:, 1:], self._turns.take(steps, axis=1)
            turned = np.diff(self.history.angles(t))
        # The weights fade out towards a gap in either log. A sharp edge would let noise in.
        margins = np.minimum(self._margins[steps], self.history.segments.margins(before, after))
        weights = self._triangle * np.minimum(margins / self.duration, 1)
        sums = [np.einsum("...ij,ij->...i", each, weights) for each in (read, turned, durations)]
        return np.vstack(sums)

    def noise(self) -> float:
        """The most that white noise in the two logs could add to a window's mean square error."""
        gyro = np.median(lengths(np.diff(self._turns / self._steps))) * self._motion.step
        angles = self.history.motion.angles
        attitude, turn = (np.median(lengths(np.diff(angles, order))) for order in (2, 1))
        samples = max(min(self._half, self.duration / self.history.motion.step), 1)
        # An attitude's error cancels between its two steps, except for the part that a spin turns.
        uncancelled = 1 / samples + samples * turn**2 / 4
        # Several times what the medians predict, as a short log's noise varies by chance.
        return float(2 * gyro**2 * self._half + attitude**2 * uncancelled)

    def outlier_rows(self, windows: Mask, delay: float) -> Mask:
        """The gyro's rows at a spike in either log, or nearest to the middle of a marked window."""
        jumps_so_far = np.append(0, self.history.jumps.cumsum())
        passed = np.interp(self.seconds - delay, self.history.motion.seconds, jumps_so_far)
        nearest = np.rint(np.arange(len(self.seconds)) / self._half).astype(np.intp) - 1
        at_a_jump = np.diff(passed, prepend=passed[0]) > 0
        return np.asarray(self.spikes | at_a_jump | windows.take(nearest, mode="clip"))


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


def _second_derivative(seconds: Array, changes: Array) -> Array:
    """In each step, from the changes over it and its two neighbours."""
    if len(seconds) < 4:
        return np.zeros_like(changes)
    slopes = (changes[:, :-1] + changes[:, 1:]) / (seconds[2:] - seconds[:-2])
    apart = np.diff(seconds[2:] + seconds[:-2]) / 2
    # Between two bursts, the slopes are of almost the same span, and differ only by noise.
    inner = np.diff(slopes) / np.maximum(apart, np.diff(seconds)[1:-1] / 4)
    return np.pad(inner, [(0, 0), (1, 1)], mode="edge")
