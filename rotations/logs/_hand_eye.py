"""The rotations in `estimate = mount @ truth @ offset` (robot-world and hand-eye calibration).

The fit has the least squared distance between matrices, so it has the greatest value of
vec(mount) P vec(offset), where the 9 x 9 matrix P is called the pairing.
"""

from typing import NamedTuple

import numpy as np

from .._arrays.components import Array
from .._estimation.fitting import CROSS, ROUNDING, nearest_rotation


class HandEye(NamedTuple):
    """Which of the two rotations to fit. The other is the identity."""

    fits_mount: bool
    fits_offset: bool
    offset_axis: Array | None

    @property
    def fits_both(self) -> bool:
        return self.fits_mount and self.fits_offset

    def solve(self, moments: Array) -> tuple[Array, Array]:
        """A and b, for the truth's matrix as x and the estimate's as y."""
        both = np.einsum("ik,lj->ijkl", *self.rotations(moments))
        return both.reshape(9, 9), np.zeros(9)

    def rotations(self, moments: Array) -> tuple[Array, Array]:
        """The matrices of the mount and the offset."""
        pairing, identity = _pairing(moments), np.eye(3)
        if self.fits_both:
            return self._both(pairing)
        if self.fits_mount:
            return nearest_rotation((pairing @ identity.ravel()).reshape(3, 3)), identity
        if self.fits_offset:
            return identity, self._best_offset(pairing, identity)
        return identity, identity

    def weakest(self, moments: Array) -> float:
        """The curvature of the squared error in the direction that the motion decides least."""
        curvature = self._derivatives(_pairing(moments), *self.rotations(moments))[1]
        return float(np.linalg.eigvalsh(curvature)[0] * 2 * moments[-1, -1])

    def _both(self, pairing: Array) -> tuple[Array, Array]:
        # With no noise, the leading singular vector is the mount, but for its scale and sign.
        allowed = pairing
        if self.offset_axis is not None:
            along, across, cross = self._axis_parts()
            allowed = pairing @ np.reshape([along * np.sqrt(2), across, cross], (3, 9)).T
        leading = np.linalg.svd(allowed)[0][:, 0].reshape(3, 3)
        mount = nearest_rotation(leading * np.copysign(1, np.linalg.det(leading)))
        offset = self._best_offset(pairing, mount)
        mount = nearest_rotation((pairing @ offset.ravel()).reshape(3, 3))
        # Newton's method. Fitting the two by turns would crawl where the motion is near one axis.
        for _ in range(8):
            offset = self._best_offset(pairing, mount)
            slope, curvature = self._derivatives(pairing, mount, offset)
            if abs(slope).max() < ROUNDING:
                break
            sizes, axes = np.linalg.eigh(curvature)
            step = axes @ (slope @ axes / abs(sizes).clip(ROUNDING))
            mount = nearest_rotation(mount + np.tensordot(step[:3], CROSS, 1) @ mount)
        return mount, self._best_offset(pairing, mount)

    def _best_offset(self, pairing: Array, mount: Array) -> Array:
        return self.nearest_offset((mount.ravel() @ pairing).reshape(3, 3))

    def nearest_offset(self, wanted: Array) -> Array:
        """The rotation nearest to a matrix, about `offset_axis` if there is one."""
        if self.offset_axis is None:
            return nearest_rotation(wanted)
        along, across, cross = self._axis_parts()
        angle = np.arctan2(np.sum(wanted * cross), np.sum(wanted * across))
        return np.asarray(along + np.cos(angle) * across + np.sin(angle) * cross)

    def _axis_parts(self) -> tuple[Array, Array, Array]:
        """The three matrices of Rodrigues' formula for a rotation about `offset_axis`."""
        axis = np.asarray(self.offset_axis)
        along = np.outer(axis, axis)
        return along, np.eye(3) - along, np.tensordot(axis, CROSS, 1)

    def _derivatives(self, pairing: Array, mount: Array, offset: Array) -> tuple[Array, Array]:
        """The downward slope and the curvature of the error, in small rotations of both."""
        pair = mount, offset
        pulls = pairing @ offset.ravel(), mount.ravel() @ pairing
        moves = [(CROSS @ rotation).reshape(3, 9) for rotation in pair]
        slope = np.concatenate([moves[0] @ pulls[0], moves[1] @ pulls[1]])
        curvature = np.empty((6, 6))
        for own, pull, rotation in zip((slice(3), slice(3, 6)), pulls, pair, strict=True):
            agreement = pull.reshape(3, 3) @ rotation.T
            curvature[own, own] = np.trace(agreement) * np.eye(3) - (agreement + agreement.T) / 2
        curvature[:3, 3:] = -moves[0] @ pairing @ moves[1].T
        curvature[3:, :3] = curvature[:3, 3:].T
        free = np.eye(6)
        if self.offset_axis is not None:
            free = np.vstack([free[:3], np.r_[0, 0, 0, self.offset_axis]])
        return free @ slope / 2, free @ curvature @ free.T / 2


def _pairing(moments: Array) -> Array:
    products = moments[:9, 9:18] / (moments[-1, -1] or 1)
    return products.reshape(3, 3, 3, 3).transpose(0, 2, 3, 1).reshape(9, 9)
