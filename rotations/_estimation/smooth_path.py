"""A smooth path through two logs' noisy samples of it (Gaussian process regression).

The formulas are those of restricted maximum likelihood (REML).
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._arrays.components import Array, Indices, Mask

# What rounding may leave in a covariance, as a share of it, for each sample.
_PRECISION = 1e-15
# A variance. With less noise in one log, rounding would lose the other log altogether.
_LEAST_NOISE = 1e-18
# Beyond this many time scales, samples are independent. Tinier numbers would only be slow.
_FAR = 14


class Samples(NamedTuple):
    """What is known of a path, with a row for each sample."""

    seconds: Array
    is_late: Mask
    """Whether each sample is from the log that has a delay, or else from the reference."""
    orders: Indices
    """Which derivative of the path each sample is: 0 for angles, and 1 for rates."""
    values: Array
    """A column for each component. However many there are, noise acts about three axes."""
    trends: Array
    """A column for each term, such as a bias, that is in the values with an unknown factor."""


class SmoothPath:
    """The likeliest path, as a sum of parts that each have a squared exponential covariance.

    `sizes` holds logarithms. Its first row is for the variances of the white noise in the reference
    and in the late log. Each other row is for a part's time scale and the variance of its rates.
    The last part is not motion, but an error of the reference that lasts. Its time scale is not
    fitted, since a slow error in the angles would look like a bias in the rates.
    """

    def __init__(self, samples: Samples, sizes: Array) -> None:
        self.samples, self.sizes = samples, sizes
        self._noise, self._parts = np.exp(sizes[0])[samples.is_late.astype(int)], np.exp(sizes[1:])
        self._signals = self._between_samples(0)
        for signal in self._signals:
            signal += np.diag(_PRECISION * len(signal) * signal.diagonal())
        root = np.linalg.cholesky(self._signals.sum(axis=0) + np.diag(self._noise + _LEAST_NOISE))
        inverse_root = np.linalg.inv(root)
        basis, triangle = np.linalg.qr(inverse_root @ samples.trends)
        along_trends = basis.T @ inverse_root

        self.factors = np.linalg.solve(triangle, along_trends @ samples.values)
        """A row for each trend."""
        self.whitening = inverse_root - basis @ along_trends
        """Takes the values to independent errors of variance 1, with the trends removed."""
        errors = self.whitening @ samples.values
        self.weights = self.whitening.T @ errors
        """The slope of the cost with respect to each value."""
        log_volume = np.log(root.diagonal()).sum() + np.log(abs(triangle.diagonal())).sum()
        self.cost = float(np.sum(errors**2) / 2 + 3 * log_volume)
        """The negative logarithm of the likelihood, but for a constant."""

    def at(self, t: Array, order: int) -> Array:
        """That derivative of the path, without the trends, with a row for each time."""
        motion = self._covariances(self._parts[:-1], t, order)
        return np.asarray(motion.sum(axis=0) @ self.weights)

    def surprises(self) -> tuple[Array, Array]:
        """How far each sample is from what all the others predict, and the standard deviation."""
        # A sample with a trend of its own cannot be predicted at all.
        precision = self._inverse.diagonal() + _PRECISION * self._inverse.max()
        return np.linalg.norm(self.weights, axis=1) / precision, precision**-0.5

    def slope_with_delay(self) -> float:
        """The slope of the cost as all the late log's times are moved back."""
        in_rows = self._between_samples(1).sum(axis=0) * self.samples.is_late[:, None]
        # That log's columns change just as its rows do.
        return -2 * self._slope(in_rows)

    def step_of_sizes(self) -> tuple[Array, Array]:
        """A Newton step towards the likeliest `sizes`, and the slopes of the cost."""
        # How the samples' covariance changes with each of the sizes.
        changes = [
            np.diag(self._noise * log) for log in (~self.samples.is_late, self.samples.is_late)
        ]
        bends = self._between_samples(2)
        for time_scale, signal, bend in zip(self._parts[:, 0], self._signals, bends, strict=True):
            changes += [time_scale**2 * bend + 3 * signal, signal]
        changes[-2] *= 0  # The last part's time scale.
        slopes = np.array([self._slope(change) for change in changes])
        moves = np.array([(self.whitening @ (each @ self.weights)).ravel() for each in changes])
        # The curvature is the average information. A noise that tends to zero has none, so the
        # damping keeps each step to about 2.
        damping = np.diag(abs(slopes) / 2 + 1e-3)
        step = -np.linalg.solve(moves @ moves.T / 2 + damping, slopes)
        return step.reshape(-1, 2), slopes.reshape(-1, 2)

    def _slope(self, change: Array) -> float:
        """Of the cost, as the samples' covariance changes by `change`."""
        of_volume = 3 * np.sum(self._inverse * change)
        return float(of_volume - np.sum(self.weights * (change @ self.weights))) / 2

    @cached_property
    def _inverse(self) -> Array:
        return np.asarray(self.whitening.T @ self.whitening)

    def _between_samples(self, derivatives: int) -> Array:
        """Each part's covariance, differentiated that often with respect to the row's time."""
        seconds, orders = self.samples.seconds, self.samples.orders
        covariances = self._covariances(self._parts, seconds, orders + derivatives)
        covariances[-1] *= np.outer(~self.samples.is_late, ~self.samples.is_late)
        return covariances

    def _covariances(self, parts: Array, t: Array, orders: Indices | int) -> Array:
        """For each part, between its derivatives of these orders at times `t`, and the samples."""
        time_scale, variance = parts.T[..., None, None]
        apart = (np.subtract.outer(t, self.samples.seconds) / time_scale).clip(-_FAR, _FAR)
        rows, columns = np.reshape(orders, (-1, 1)), self.samples.orders
        # Each derivative of a Gaussian is that Gaussian times a Hermite polynomial.
        previous, hermite = np.zeros_like(apart), np.ones_like(apart)
        result = hermite.copy()
        for n in range(rows.max() + 1):
            previous, hermite = hermite, apart * hermite - n * previous
            np.copyto(result, hermite, where=rows + columns == n + 1)
        result *= np.exp(-(apart**2) / 2)
        result *= variance * time_scale ** (2 - columns)
        result /= (-time_scale) ** rows
        return np.asarray(result)
