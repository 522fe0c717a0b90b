"""The rotation that a gyro reads, and the one that a history shows, over the same short windows.

Summing over a window averages out the noise that a derivative of the attitudes would magnify.
"""

import copy
from typing import Self

import numpy as np

from .._arrays.components import Array, Indices, Mask
from .._attitudes.quaternion import Quaternion
from .._estimation.fitting import PARTS, Problem, Solver
from .._estimation.motion import WINDOW
from .._estimation.outliers import lengths
from .._history.history import AttitudeHistory
from ._rate_integrals import GyroAngles, HistoryAngles

# One log is clearly slower than the other if its steps are this many times longer. Jitter is less.
_SLOWER = 1.5


class GyroWindows:
    """Triangular windows over a gyro's steps. Each overlaps half of the next."""

    def __init__(self, gyro: GyroAngles, history: HistoryAngles) -> None:
        self.gyro, self.history, seconds = gyro, history, gyro.seconds
        self._turns = gyro.turns
        self._margins = gyro.segments.margins(seconds[:-1], seconds[1:])

        half = min(
            round(history.motion.window(WINDOW) / self.gyro.motion.step), len(seconds) // PARTS
        )
        self._half = max(half, 1)
        self._middles = np.arange(self._half, len(seconds) - self._half, self._half)
        rising = (np.arange(self._half) + 0.5) / self._half
        self._triangle = np.append(rising, rising[::-1])
        self.duration = self._half * self.gyro.motion.step
        self.is_slow = self.gyro.motion.step > _SLOWER * history.motion.step
        # With over four samples between windows, a history misses too little to matter.
        self.is_history_sparse = history.motion.step > max(
            _SLOWER * self.gyro.motion.step, self.duration / 4
        )

    def sampled_like_the_history(self, matrix: Array, bias: Array, delay: float) -> Self:
        """These windows, less the motion that falls between the history's samples.

        The gyro, corrected by a rough fit, is integrated to attitudes at the history's times. They
        miss the same motion as the history does, so what they miss is taken out of the gyro.
        """
        t, samples = self.gyro.seconds, self.history.motion.seconds + delay
        samples = np.unique(samples[(samples >= t[0]) & (samples <= t[-1])])
        if len(samples) < PARTS:
            return self
        middles, usable = t[:-1] + self.gyro.steps / 2, ~self.gyro.unusable
        rates = [
            np.interp(middles, middles[usable], w[usable]) for w in self._turns / self.gyro.steps
        ]
        turns = np.linalg.pinv(matrix) @ (np.array(rates) - bias[:, None]) * self.gyro.steps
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

        t = self.gyro.seconds[self._middles]
        activity = self.gyro.motion.activity(t) * factor**2
        return Problem(t, columns, solve, activity, self.history.motion, degree=2)

    def _columns(self, chosen: Indices, delays: Array, pointwise: bool) -> Array:
        rows = np.add.outer(self._middles[chosen], np.arange(-self._half, self._half + 1))
        t, steps = self.gyro.seconds[rows] - delays[:, None], rows[:, :-1]
        before, durations = t[:, :-1], self.gyro.steps[steps]
        if pointwise:
            after, read = before, self.gyro.readings[:, steps] * durations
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
        gyro = np.median(lengths(np.diff(self._turns / self.gyro.steps))) * self.gyro.motion.step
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
        passed = np.interp(self.gyro.seconds - delay, self.history.motion.seconds, jumps_so_far)
        nearest = np.rint(np.arange(len(self.gyro.seconds)) / self._half).astype(np.intp) - 1
        at_a_jump = np.diff(passed, prepend=passed[0]) > 0
        return np.asarray(self.gyro.spikes | at_a_jump | windows.take(nearest, mode="clip"))
