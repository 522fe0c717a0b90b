"""The rotation that a gyro reads, and the one that a history shows, over the same short windows.

Summing over a window averages out the noise that a derivative of the attitudes would magnify.
"""

import numpy as np

from .._arrays.components import Array, Indices, Mask
from .._arrays.running import run
from .._attitudes.internals import quaternion_of
from .._attitudes.quaternion import Quaternion
from .._estimation.fitting import PARTS, Problem, Solver
from .._estimation.motion import WINDOW, Motion
from .._estimation.outliers import lengths
from .._formulas.quaternions import turn_between
from .._history.history import AttitudeHistory
from ._rate_integrals import GyroAngles, HistoryAngles


class Windows:
    """Triangular windows over the steps of one of the two logs. Each overlaps half of the next."""

    def __init__(self, gyro: GyroAngles, history: HistoryAngles, log: Motion) -> None:
        self.gyro, self.history = gyro, history
        half = min(round(history.motion.window(WINDOW) / log.step), len(log.seconds) // PARTS)
        self._half = max(half, 1)
        self._middles = np.arange(self._half, len(log.seconds) - self._half, self._half)
        self._duration = self._half * log.step
        # For each window, its middle on the gyro's clock.
        self._seconds = log.seconds[self._middles]

    def _rows(self, chosen: Indices) -> Indices:
        return np.add.outer(self._middles[chosen], np.arange(-self._half, self._half + 1))

    def _sums(self, read: Array, turned: Array, durations: Array, margins: Array) -> Array:
        """The columns of the fit, from each window's steps and their distances from a gap."""
        rising = (np.arange(self._half) + 0.5) / self._half
        # The weights fade out towards a gap in either log. A sharp edge would let noise in.
        weights = np.append(rising, rising[::-1]) * np.minimum(margins / self._duration, 1)
        sums = [np.einsum("...ij,ij->...i", each, weights) for each in (read, turned, durations)]
        return np.vstack(sums)

    def noise(self) -> float:
        """The most that white noise in the two logs could add to a window's mean square error."""
        gyro, history = self.gyro, self.history.motion
        in_a_reading = np.median(lengths(np.diff(gyro.turns / gyro.steps))) * gyro.motion.step
        readings = self._duration / gyro.motion.step
        samples = max(min(readings, self._duration / history.step), 1)
        # An attitude's error cancels between its two steps, except for the part that a spin turns.
        turn = np.median(lengths(np.diff(history.angles)))
        uncancelled = 1 / samples + samples * turn**2 / 4
        # Several times what the medians predict, as a short log's noise varies by chance.
        return float(2 * in_a_reading**2 * readings + self._attitude_noise() ** 2 * uncancelled)

    def _attitude_noise(self) -> float:
        return _median_bend(self.history.motion.angles)

    def outlier_rows(self, windows: Mask, delay: float) -> Mask:
        """The gyro's rows at a spike in either log, or nearest to the middle of a marked window."""
        seconds = self.gyro.seconds
        jumps_so_far = np.append(0, self.history.jumps.cumsum())
        passed = np.interp(seconds - delay, self.history.motion.seconds, jumps_so_far)
        at_a_jump = np.diff(passed, prepend=passed[0]) > 0
        borders = (self._seconds[:-1] + self._seconds[1:]) / 2
        in_a_window = windows[borders.searchsorted(seconds)]
        in_the_history = (seconds - delay >= 0) & (seconds - delay <= self.history.end)
        return np.asarray(self.gyro.spikes | at_a_jump | (in_a_window & in_the_history))


class GyroWindows(Windows):
    """Windows over the gyro's steps, with the history interpolated."""

    def __init__(self, gyro: GyroAngles, history: HistoryAngles) -> None:
        super().__init__(gyro, history, gyro.motion)
        self._margins = gyro.segments.margins(gyro.seconds[:-1], gyro.seconds[1:])

    def problem(self, solve: Solver, factor: float = 1.0, pointwise: bool = False) -> Problem:
        """With the readings times `factor`. If `pointwise`, the history is sampled as they are."""

        def columns(chosen: Indices, delays: Array) -> Array:
            z = self._columns(chosen, delays, pointwise)
            z[:3] *= factor
            return z

        activity = self.gyro.motion.activity(self._seconds) * factor**2
        return Problem(
            self._seconds,
            columns,
            solve,
            activity,
            self.history.motion,
            degree=2,
            robust=self.gyro.robust,
            is_slope=pointwise,
        )

    def _columns(self, chosen: Indices, delays: Array, pointwise: bool) -> Array:
        rows = self._rows(chosen)
        t, steps = self.gyro.seconds[rows] - delays[:, None], rows[:, :-1]
        before, durations = t[:, :-1], self.gyro.steps[steps]
        if pointwise:
            after, read = before, self.gyro.readings[:, steps] * durations
            turned = self.history.rates(before) * durations
        else:
            after, read = t[:, 1:], self.gyro.turns.take(steps, axis=1)
            turned = np.diff(self.history.angles(t))
        margins = np.minimum(self._margins[steps], self.history.segments.margins(before, after))
        return self._sums(read, turned, durations, margins)


class SingleReadings(Windows):
    """A window for each of the gyro's readings, against the history's rate at that time.

    Nothing is integrated, so a few readings are enough, however they are spaced.
    """

    def __init__(self, gyro: GyroAngles, history: HistoryAngles) -> None:
        super().__init__(gyro, history, gyro.motion)
        self._seconds, self._duration = gyro.seconds, gyro.motion.step

    def problem(self, solve: Solver) -> Problem:
        activity = self.gyro.motion.activity(self._seconds)
        return Problem(
            self._seconds,
            self._columns,
            solve,
            activity,
            self.history.motion,
            degree=4,
            robust=self.gyro.robust,
            is_slope=True,
        )

    def _columns(self, chosen: Indices, delays: Array) -> Array:
        t = self._seconds[chosen] - delays
        rates = self.history.rates(t.clip(0, self.history.end))
        z = np.vstack([self.gyro.readings[:, chosen], rates, np.ones(len(chosen))])
        return np.asarray(z * self._duration * self.history.has_stencil(t))


class HistoryWindows(Windows):
    """Windows over the steps of a history that is too slow to interpolate.

    The gyro is integrated to attitudes, which give its rotation between any two times. Rotations
    do not commute, so the readings are first corrected by a rough `matrix` and `bias`.
    """

    def __init__(
        self, gyro: GyroAngles, history: HistoryAngles, matrix: Array, bias: Array, delay: float
    ) -> None:
        super().__init__(gyro, history, history.motion)
        self._seconds = self._seconds + delay
        self._matrix, self._bias = matrix, bias
        turns = np.linalg.pinv(matrix) @ (gyro.turns - np.outer(bias, gyro.steps))
        self._motion = Motion(gyro.seconds - delay, turns)
        self._integrated = AttitudeHistory.from_increments(
            Quaternion.identity(), gyro.seconds, turns.T, degrees=False
        )

    def problem(self, solve: Solver) -> Problem:
        activity = self.history.motion.activity(self.history.motion.seconds[self._middles])
        return Problem(
            self._seconds,
            self._columns,
            solve,
            activity,
            self._motion,
            degree=3,
            robust=self.gyro.robust,
        )

    def _columns(self, chosen: Indices, delays: Array) -> Array:
        rows = self._rows(chosen)
        own = self.history.motion.seconds[rows]
        t, durations = own + delays[:, None], np.diff(own)
        inside = t.clip(self.gyro.seconds[0], self.gyro.seconds[-1])
        q = np.asarray(quaternion_of(self._integrated.at(inside, "cubic")))
        corrected = np.asarray(run(turn_between, q[..., :-1], q[..., 1:]))
        read = np.tensordot(self._matrix, corrected, 1) + np.multiply.outer(self._bias, durations)
        margins = np.minimum(
            self.history.segments.margins(own[:, :-1], own[:, 1:]),
            self.gyro.segments.margins(t[:, :-1], t[:, 1:]),
        )
        return self._sums(read, self.history.rotations[:, rows[:, :-1]], durations, margins)

    def _attitude_noise(self) -> float:
        # Between slow samples, much of the bend is real motion, which the gyro shows too.
        t, gyro = self.history.motion.seconds, self._motion
        t = t[(t >= gyro.seconds[0]) & (t <= gyro.seconds[-1])]
        real = _median_bend(np.array([np.interp(t, gyro.seconds, each) for each in gyro.angles]))
        return max(super()._attitude_noise() - real, 0.0)


def _median_bend(angles: Array) -> float:
    """The median size of the second differences."""
    return float(np.median(lengths(np.diff(angles, 2))))
