"""The positions in `estimate = mount @ truth @ offset`, by least squares.

In the truth's source frame, `scale * offset @ p_estimate = p_truth + truth.T @ arm + shift`, where
`offset` and `truth` are rotation matrices. The rows of z are the truth's position, the estimate's,
and then those that `HandEye` reads. A "term" is a matrix that takes z to one vector of the model.
"""

from typing import NamedTuple

import numpy as np

from .._arrays.components import Array
from .._estimation.fitting import ROUNDING, centred, means
from ._hand_eye import HandEye

_ROWS = np.eye(25)
_TRUTH, _ESTIMATE, _ATTITUDES = slice(0, 3), slice(3, 6), slice(6, None)
_POSITIONS, _ESTIMATED_MATRIX, _TRUE_MATRIX = slice(0, 6), slice(6, 15), slice(15, 24)
# The three axes of the truth's target, and the three of its source.
_BODY_AXES = _ROWS[_TRUE_MATRIX].reshape(3, 3, -1)
_WORLD_AXES = np.eye(3)[:, :, None] * _ROWS[-1]


def track_rows(positions: Array, estimated_matrices: Array, true_matrices: Array) -> Array:
    """Return z. `positions` has shape (2, 3, times), with the truth first."""
    z = np.ones((len(_ROWS), positions.shape[-1]))
    z[_TRUTH], z[_ESTIMATE] = positions
    z[_ESTIMATED_MATRIX] = estimated_matrices.reshape(-1, 9).T
    z[_TRUE_MATRIX] = true_matrices.reshape(-1, 9).T
    return z


def mean_true_matrix(moments: Array) -> Array:
    """Return the mean of the truth's rotation matrices."""
    return means(moments)[_TRUE_MATRIX].reshape(3, 3)


class TrackSolution(NamedTuple):
    mount: Array
    offset: Array
    scale: float
    arm: Array
    shift: Array
    error: Array
    """The term that gives the estimate's position minus the fitted truth's."""


class TrackModel(NamedTuple):
    """What to fit. `centres` were subtracted from the truth's positions and the estimate's."""

    rotations: HandEye
    fits_scale: bool
    centres: Array
    robust: bool

    @property
    def fits_anything(self) -> bool:
        return self.rotations.fits_mount or self.rotations.fits_offset or self.fits_scale

    def solve(self, moments: Array) -> tuple[Array, Array]:
        """A and b, for the truth's position as y."""
        prediction = _ROWS[_TRUTH] + self.solution(moments).error
        return prediction[:, 3:-1], prediction[:, -1]

    def solution(self, moments: Array) -> TrackSolution:
        model = self.rotations
        mount, offset = self.from_attitudes(moments)
        if model.fits_offset and not model.fits_mount:
            offset = self._offset_from_positions(moments, offset)
        tracks = np.array([_ROWS[_TRUTH], offset @ _ROWS[_ESTIMATE]])
        if not model.fits_offset:  # With no shift to absorb them, the centres matter.
            tracks[:, :, -1] = self.centres

        free = np.concatenate([_BODY_AXES * model.fits_mount, _WORLD_AXES * model.fits_offset])
        explained, travel = _regress(tracks, free, moments)
        scale = 1.0
        if self.fits_scale:
            (_, shared), (_, own) = _products(travel, travel, moments)
            scale = shared / own if own > ROUNDING * moments[-1, -1] else 0.0

        arm, shift = np.split(explained @ [-1, scale], 2)
        if model.fits_offset:
            shift = shift + scale * offset @ self.centres[1] - self.centres[0]
        error = scale * travel[1] - travel[0]
        return TrackSolution(mount, offset, scale, arm, shift, error)

    def travel(self, moments: Array) -> Array:
        """The terms for the two tracks, less all that a shift and any arm could explain."""
        tracks = np.array([_ROWS[_TRUTH], self.solution(moments).offset @ _ROWS[_ESTIMATE]])
        free = np.concatenate([_BODY_AXES * self.rotations.fits_mount, _WORLD_AXES])
        return _regress(tracks, free, moments)[1]

    def from_attitudes(self, moments: Array) -> tuple[Array, Array]:
        """The mount and the offset that the attitudes alone give."""
        return self.rotations.rotations(moments[_ATTITUDES, _ATTITUDES])

    def _offset_from_positions(self, moments: Array, from_attitudes: Array) -> Array:
        """Umeyama's rotation. The attitudes decide what the track leaves open.

        If `robust`, a track that is narrower than its errors counts as a line.
        """
        axis = self.rotations.offset_axis
        turned = np.eye(3) if axis is None else np.eye(3) - np.outer(axis, axis)
        spread = centred(moments)
        covariance = turned @ spread[_TRUTH, _ESTIMATE] @ turned
        left, shared, right = np.linalg.svd(covariance)
        # These are sums of squares after scaling, so the estimate's unit does not matter.
        scale = shared.sum() / (np.trace(turned @ spread[_ESTIMATE, _ESTIMATE]) or 1)
        length, width = scale * shared[0], scale * shared[1:].sum()
        error = ROUNDING * np.trace(moments[_POSITIONS, _POSITIONS])
        if self.robust:
            error += np.trace(turned @ spread[_TRUTH, _TRUTH]) - length - width
        if length <= error:
            return from_attitudes
        if width <= error and axis is None:
            about_the_line = left[:, 1:] @ left[:, 1:].T @ from_attitudes @ right[1:].T @ right[1:]
            covariance = np.outer(left[:, 0], right[0]) + about_the_line
        return self.rotations.nearest_offset(covariance)


def _regress(terms: Array, free: Array, moments: Array) -> tuple[Array, Array]:
    """The multiples of the `free` terms that best explain each of `terms`, and what they leave."""
    solver = np.linalg.pinv(_products(free, free, moments), ROUNDING)
    explained = solver @ _products(free, terms, moments)
    return explained, terms - np.tensordot(explained.T, free, 1)


def _products(first: Array, second: Array, moments: Array) -> Array:
    """For each pair of terms, the sum over the log of the dot product of their vectors."""
    return np.asarray(np.einsum("aij,bij->ab", first @ moments, second))
