"""The likeliest mount, bias and delay of a gyro, for a short log.

Windows lose much of what a few rows hold. So here one smooth path is fitted to the attitudes and
the readings together, and each log counts by its own noise.
"""

from typing import NamedTuple

import numpy as np

from .._arrays.components import Array, Indices, Mask
from .._attitudes.quaternion import Quaternion
from .._estimation.fitting import CROSS, ROUNDING, nearest_rotation
from .._estimation.motion import step_rotations
from .._estimation.smooth_path import Samples, SmoothPath
from .._history.history import AttitudeHistory
from ._local_polynomials import STENCIL
from ._rate_integrals import SHORT, GyroAngles, HistoryAngles

# A step that gains less log-likelihood than this moves the result by a tenth of its standard error.
_SETTLED = 0.01
# A fit takes about ten steps. An exact log takes more, as its noise must shrink to nothing.
_MOST_STEPS = 40
# Each correction for coning cuts its error several times, even at 1 rad per step.
_CORRECTIONS = 3
# Parts of a step in which the path is integrated. The error falls with their fourth power.
_SUBSTEPS = 8


class Calibration(NamedTuple):
    matrix: Array
    """From the history's rates to the gyro's."""
    bias: Array
    delay: float
    mount_error: float = 0.0
    """The standard error of `matrix` that the noise implies, if that is known."""
    delay_error: float = 0.0


class _Guess(NamedTuple):
    mount: Array
    delay: float
    path: SmoothPath


class JointFit:
    """The sound rows of both logs, where they overlap at the `first` calibration.

    `outliers` marks the gyro's rows at which either log has a fault.
    """

    def __init__(
        self, gyro: GyroAngles, history: HistoryAngles, outliers: Mask, first: Calibration
    ) -> None:
        self._history, self._first = history, first
        own, other = history.motion.seconds, gyro.seconds - first.delay
        rows, read = _overlap(own, other), _overlap(other, own)
        read = read[~outliers[read]]
        self._seconds, self._steps = own[rows], rows[:-1]
        self._gyro_seconds, self._readings = gyro.seconds[read], gyro.readings[:, read].T
        self._finest_step = min(history.motion.step, gyro.motion.step)
        self._orders = np.repeat([0, 1], [len(rows), len(read)])

        middles = (self._seconds[:-1] + self._seconds[1:]) / 2
        at_a_fault = np.interp(middles, other, outliers, left=0, right=0) > 0
        segments = np.append(0, np.cumsum(history.breaks[self._steps] | at_a_fault))
        # The trends: a bias, a steady spin, and the unknown angles at which each segment starts.
        spin = np.append(self._seconds - self._seconds.mean(), np.ones(len(read)))
        starts = np.pad(np.equal.outer(segments, np.unique(segments)), [(0, len(read)), (0, 0)])
        self._trends = np.column_stack([self._orders, spin, starts])

    @staticmethod
    def is_quick(gyro: GyroAngles, history: HistoryAngles, delay: float) -> bool:
        """Whether the overlap is short. The work grows with the cube of its rows."""
        own, other = history.motion.seconds, gyro.seconds - delay
        return len(_overlap(own, other)) + len(_overlap(other, own)) <= SHORT

    def likeliest(self, fits_mount: bool, max_delay: float, share: float) -> Calibration:
        """`share` is that of the motion which the first calibration leaves."""
        # How far the delay and the mount could be off with no data. Zero holds one fixed.
        reach = np.array([max_delay, fits_mount, fits_mount, fits_mount], float)
        turns = np.diff(self._history.angles(self._seconds)).T
        guess = self._settled(self._start(turns, share), turns, reach)
        for _ in range(_CORRECTIONS):
            turns = self._history.rotations[:, self._steps].T - self._coning(guess.path)
            guess = self._guess(guess.mount, guess.delay, guess.path.sizes, turns)
            guess = self._settled(guess, turns, reach)
        variances = self._step(guess, reach)[2].diagonal()
        return Calibration(
            matrix=guess.mount,
            bias=guess.mount @ guess.path.factors[0],
            delay=guess.delay,
            mount_error=float(np.sqrt(2 * variances[1:].sum())),
            delay_error=float(np.sqrt(variances[0])),
        )

    def _guess(self, mount: Array, delay: float, sizes: Array, turns: Array) -> _Guess:
        """`turns` is the integral of the history's rates over each of its steps."""
        angles = np.vstack([np.zeros(3), turns.cumsum(axis=0)])
        seconds = np.append(self._seconds, self._gyro_seconds - delay)
        values = np.vstack([angles, self._readings @ mount])
        samples = Samples(seconds, self._orders, values, self._trends)
        return _Guess(mount, delay, SmoothPath(samples, sizes))

    def _start(self, turns: Array, share: float) -> _Guess:
        """The first calibration, with the best of several time scales."""
        motion = self._readings.var(axis=0).mean() + ROUNDING**2
        left, step = share * motion, self._history.motion.step
        guesses = []
        for time in np.geomspace(2 * self._finest_step, np.ptp(self._seconds), 5):
            # Real motion has fine detail, which one part alone would take for the gyro's noise.
            broad, fine = [time, motion], [time / 3, left]
            white_noise, lasting_noise = [left * step**2, left], [step, left / 10]
            sizes = np.log([white_noise, broad, fine, lasting_noise])
            guesses.append(self._guess(self._first.matrix, self._first.delay, sizes, turns))
        return min(guesses, key=lambda guess: guess.path.cost)

    def _settled(self, guess: _Guess, turns: Array, reach: Array) -> _Guess:
        """After Newton steps, each of which is halved until it lowers the cost."""
        for _ in range(_MOST_STEPS):
            step, slopes, _ = self._step(guess, reach)
            resizing, size_slopes = guess.path.step_of_sizes()
            for part in 0.5 ** np.arange(6):
                turn = np.tensordot(part * step[1:], CROSS, 1)
                mount = nearest_rotation(guess.mount + guess.mount @ turn)
                delay = float(np.clip(guess.delay + part * step[0], -reach[0], reach[0]))
                better = self._guess(mount, delay, guess.path.sizes + part * resizing, turns)
                if better.path.cost < guess.path.cost:
                    break
            else:
                return guess
            guess = better
            if -(step @ slopes + np.sum(resizing * size_slopes)) < _SETTLED:
                break
        return guess

    def _step(self, guess: _Guess, reach: Array) -> tuple[Array, Array, Array]:
        """For the delay and the mount's three angles: a step, the slopes, and their covariance."""
        path, is_rate = guess.path, self._orders == 1
        t, readings = path.samples.seconds[is_rate], path.samples.values[is_rate]
        with_mount = np.sum(path.weights[is_rate] * (readings @ CROSS), axis=(1, 2))
        slopes = np.append(-path.slope_with_time_of_rates(), with_mount)
        # These come from the path, since noise in the readings would pass for information.
        changes = np.array([path.at(t, 2), *(path.at(t, 1) @ CROSS)])
        scaled = (path.whitening[:, is_rate] @ changes).reshape(4, -1) * reach[:, None]
        covariance = np.linalg.inv(np.eye(4) + scaled @ scaled.T) * np.outer(reach, reach)
        return -covariance @ slopes, slopes, covariance

    def _coning(self, path: SmoothPath) -> Array:
        """In each of the history's steps, the path's rotation less the integral of its rates."""
        parts = _SUBSTEPS * round(self._history.motion.step / self._finest_step)
        rows = np.arange(len(self._seconds))
        t = np.interp(np.arange(rows[-1] * parts + 1) / parts, rows, self._seconds)
        angles = path.at(t, 0) + np.outer(t, path.factors[1])
        fine = AttitudeHistory.from_increments(
            Quaternion.identity(), t, np.diff(angles, axis=0), degrees=False
        )
        return np.asarray(step_rotations(fine[::parts]).T - np.diff(angles[::parts], axis=0))


def _overlap(seconds: Array, other: Array) -> Indices:
    """The rows within the span of `other`, and a few on each side to interpolate from."""
    first = seconds.searchsorted(other[0]) - STENCIL // 2
    end = seconds.searchsorted(other[-1], "right") + STENCIL // 2
    return np.arange(max(first, 0), min(end, len(seconds)))
