"""Jumps: steps that are no real motion, as when a sensor resets its heading or loses track."""

import numpy as np

from .._arrays.components import Array, Mask
from .._arrays.quantiles import median

# It takes this many rows to show what is usual. Fewer may be key frames, which can jump freely.
NEARBY_ROWS = 10


def find_jumps(q: Array, steps: Array, least: float, ratio: float, reach: int = 1) -> Mask:
    """Which steps are jumps of over `least` radians, given unit quaternions and the seconds.

    A jump is `ratio` times larger than the median step, both of the whole log and of the steps
    within `reach` of it. So a turn that takes more than `reach` steps is no jump.
    """
    angles = _angles(q[:, :-1], q[:, 1:])
    # Medians are slow. If most steps are comparable to the largest, then so is their median.
    comparable = np.count_nonzero(angles > angles.max() / ratio)
    if len(angles) < NEARBY_ROWS or angles.max() <= least or comparable > len(angles) / 2:
        return np.zeros(len(angles), bool)
    # A held or rounded attitude repeats between its updates, so compare only the updates.
    updates = np.flatnonzero((q[:, 1:] != q[:, :-1]).any(axis=0))
    if len(updates) < NEARBY_ROWS:  # With so few, standing still is what is usual.
        updates = np.arange(len(angles))
    usual = median(angles[updates])
    is_jump = angles > max(least, ratio * usual)
    large = np.flatnonzero(is_jump)

    offsets = np.arange(-reach, reach + 1)[:, None]
    nearby = updates.take(updates.searchsorted(large) + offsets, mode="clip")
    motion = angles[nearby]
    if reach == 1:
        # A row out and back is two of the three steps, so count only what each adds to the turn.
        motion[0] = _angles(q[:, nearby[0]], q[:, large + 1]) - angles[large]
        motion[2] = _angles(q[:, large], q[:, nearby[2] + 1]) - angles[large]
    # A longer step rotates further, so scale it down to the length of the median step.
    sizes = angles[large] / np.maximum(steps[large] / median(steps), 1)
    is_jump[large] = sizes > ratio * np.maximum(usual, np.median(motion, axis=0))
    return is_jump


def _angles(p: Array, q: Array) -> Array:
    """The angles between unit quaternions. This is good to 1e-7, and faster than exact."""
    cosines: Array = abs(np.einsum("ij,ij->j", p, q))
    return 2 * np.arccos(np.minimum(cosines, 1, out=cosines), out=cosines)
