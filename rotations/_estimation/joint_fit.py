"""The likeliest delay and rotation between two short logs, with one smooth path through both.

Interpolating one log at the other's times loses much of what a few rows hold. Here neither is
interpolated, and each counts by its own noise.
"""

from typing import NamedTuple

import numpy as np

from .._arrays.components import Array, Indices
from .fitting import ROUNDING, nearest_rotation
from .outliers import outlier_limit
from .smooth_path import Samples, SmoothPath

# The work grows with the cube of the rows in both logs. This many take about a second.
MOST_JOINT_ROWS = 256
# Rows beyond each end of the overlap that still show the path inside it.
_MARGIN = 3
# A step that gains less log-likelihood than this moves the result by a tenth of its standard error.
_SETTLED = 0.01
# A fit takes about ten steps. An exact log takes more, as its noise must shrink to nothing.
_MOST_STEPS = 40


class Log(NamedTuple):
    seconds: Array
    values: Array
    """A row for each time."""
    step: float


class Guess(NamedTuple):
    rotation: Array
    """The late log's values times this matrix are in the reference's axes."""
    delay: float
    path: SmoothPath


class JointFit(NamedTuple):
    """A `reference` that samples a path, and a `late` log of its derivative of this `order`."""

    reference: Log
    late: Log
    order: int
    trends: Array
    """As in `Samples`, with the reference's rows first."""
    generators: Array
    """For each angle that is fitted, the derivative of the rotation with respect to it."""
    max_delay: float

    def start(self, rotation: Array, delay: float, motion: float, left: float) -> Guess:
        """The best of several time scales, given the variances of the rates and of their errors."""
        motion, left, step = motion + ROUNDING**2, left + ROUNDING**2, self.reference.step
        white_noise = left * step**2, left * step ** (2 - 2 * self.order)
        lasting_noise = step, left / 10
        guesses = []
        for time in np.geomspace(2 * min(step, self.late.step), np.ptp(self.reference.seconds), 5):
            # Real motion has fine detail, which one part alone would take for noise.
            broad, fine = (time, motion), (time / 3, left)
            sizes = np.log([white_noise, broad, fine, lasting_noise])
            guesses.append(self.guess(rotation, delay, sizes))
        return min(guesses, key=lambda guess: guess.path.cost)

    def guess(self, rotation: Array, delay: float, sizes: Array) -> Guess:
        seconds = np.append(self.reference.seconds, self.late.seconds - delay)
        is_late = np.arange(len(seconds)) >= len(self.reference.seconds)
        values = np.vstack([self.reference.values, self.late.values @ rotation])
        samples = Samples(seconds, is_late, is_late * self.order, values, self.trends)
        return Guess(rotation, delay, SmoothPath(samples, sizes))

    def settled(self, guess: Guess) -> Guess:
        """After Newton steps, each of which is halved until it lowers the cost."""
        for _ in range(_MOST_STEPS):
            slopes = self._slopes(guess.path)
            step = -self.covariance(guess.path) @ slopes
            resizing, size_slopes = guess.path.step_of_sizes()
            for part in 0.5 ** np.arange(6):
                turn = np.tensordot(part * step[1:], self.generators, 1)
                rotation = nearest_rotation(guess.rotation + guess.rotation @ turn)
                delay = np.clip(guess.delay + part * step[0], -self.max_delay, self.max_delay)
                better = self.guess(rotation, float(delay), guess.path.sizes + part * resizing)
                if better.path.cost < guess.path.cost:
                    break
            else:
                return guess
            guess = better
            if -(step @ slopes + np.sum(resizing * size_slopes)) < _SETTLED:
                break
        return guess

    def covariance(self, path: SmoothPath) -> Array:
        """Of the errors in the delay and in each angle."""
        is_late = path.samples.is_late
        t = path.samples.seconds[is_late]
        # These come from the path, since noise in the log would pass for information.
        fitted = path.at(t, self.order) + self.trends[is_late] @ path.factors
        changes = [path.at(t, self.order + 1), *(fitted @ self.generators)]
        # With no data, the delay could be off by `max_delay`, and an angle by about a radian.
        reach = np.append(self.max_delay, np.ones(len(self.generators)))
        scaled = (path.whitening[:, is_late] @ changes).reshape(len(reach), -1) * reach[:, None]
        information = np.eye(len(reach)) + scaled @ scaled.T
        return np.asarray(np.linalg.inv(information) * np.outer(reach, reach))

    def has_outlier(self, start: Guess) -> bool:
        """Whether a sample is far off. A first fit can miss a fault in the rows at either end."""
        excess = self._excess(start.path)
        if excess.max() <= 1:
            return False
        # The path could bend to the worst sample, so it is judged by a fit that leaves it out.
        is_worst = np.arange(len(excess)) == excess.argmax()
        others = self._replace(trends=np.column_stack([self.trends, is_worst]))
        fit = others.settled(others.guess(start.rotation, start.delay, start.path.sizes))
        path = self.guess(fit.rotation, fit.delay, fit.path.sizes).path
        return bool(self._excess(path).max() > 1)

    def _excess(self, path: SmoothPath) -> Array:
        """Each sample's distance from what the others predict, over the limit for an outlier."""
        errors, deviations = path.surprises()
        to_radians = self.late.step**path.samples.orders
        usual = np.median(errors / deviations) * deviations
        return np.asarray(errors * to_radians / outlier_limit(usual * to_radians))

    def _slopes(self, path: SmoothPath) -> Array:
        """Of the cost, with respect to the delay and to each angle."""
        is_late = path.samples.is_late
        changes = path.samples.values[is_late] @ self.generators
        return np.append(path.slope_with_delay(), np.tensordot(changes, path.weights[is_late]))


def rows_near(seconds: Array, other: Array) -> Indices:
    """The rows within the span of `other`, and a few on each side."""
    first = seconds.searchsorted(other[0]) - _MARGIN
    end = seconds.searchsorted(other[-1], "right") + _MARGIN
    return np.arange(max(first, 0), min(end, len(seconds)))
