"""The least-squares mount, scale and bias of a gyro, from the moments of its windows."""

import numpy as np

from .._arrays.components import Array
from .._estimation.fit_quality import CLEARLY
from .._estimation.fitting import ROUNDING, centred, means, nearest_rotation


def solve_without_scale(fits_mount: bool, moments: Array) -> tuple[Array, Array]:
    """The mount's matrix and the bias."""
    mount = nearest_rotation(centred(moments)[:3, 3:]) if fits_mount else np.eye(3)
    return mount, _bias(mount, moments)


def solve_with_scale(fits_mount: bool, moments: Array) -> tuple[Array, Array]:
    """`scale @ mount` and the bias. The scale stays 1 about an axis with too little motion."""
    mount, about_means = solve_without_scale(fits_mount, moments)[0], centred(moments)
    left_over = about_means[:3, 3:] - mount @ about_means[3:, 3:]
    matrix = mount + left_over @ inverse_motion(moments)[0]
    return matrix, _bias(matrix, moments)


def _bias(matrix: Array, moments: Array) -> Array:
    read, turned = means(moments).reshape(2, 3)
    return np.asarray(read - matrix @ turned)


def inverse_motion(moments: Array) -> tuple[Array, float]:
    """The pseudo-inverse of the history's moments, over the axes where motion swamps the noise.

    Also the sum of squares of the noise, which is the part of the history that the gyro lacks.
    """
    about_means = centred(moments)
    gyro, shared, history = about_means[:3, :3], about_means[:3, 3:], about_means[3:, 3:]
    noise = float(np.trace(history - shared.T @ np.linalg.pinv(gyro, ROUNDING) @ shared))
    # Rounding can leave the noise of an exact log just below zero.
    noise = max(noise, 0.0)
    sizes, axes = np.linalg.eigh(history)
    clear = sizes > CLEARLY**2 * noise + ROUNDING * (np.trace(moments))
    return (axes[:, clear] / sizes[clear]) @ axes[:, clear].T, noise
