"""Unwrapping a series of Euler angles through gimbal lock.

Every attitude has two sets of Euler angles. In the alternate set the outer angles differ by pi, and
the middle angle is mirrored about the lock. All arrays of angles here have shape (3, time, ...),
with the angles in the order that the rotations are made.
"""

import math

import numpy as np
from numpy.typing import NDArray

from .._arrays.components import Array, Indices, Mask
from .._arrays.running import run_scalar
from .._formulas.euler import SequenceFormulas

# A sample within this many radians of the lock has its outer angles chosen anew. That moves the
# attitude by up to twice as much, which is still within the default tolerance of `isclose`.
_LOCK_MARGIN = 1e-10

# A sample this many times nearer to the lock than both neighbours has outer angles that noise
# decides. At a steady speed, only the one sample nearest to a crossing can be so near.
_NEARER_THAN_NEIGHBOURS = 2


def unwrap_through_lock(formulas: SequenceFormulas, angles: Array) -> Array:
    """Return the same attitudes, with angles that are continuous even across gimbal lock."""
    margin = np.asarray(run_scalar(formulas.gimbal_margin, angles))
    locked = margin <= _LOCK_MARGIN
    chosen = _choose_nearer_set(formulas, angles, margin, locked)
    unwrapped = np.unwrap(_fill_locked_samples(formulas, chosen, locked), axis=1)
    # Remove whole revolutions, so that the first sample that is off the lock keeps its angles.
    first_unlocked = _nearest_rows(~locked)[0][:1]
    shift = np.take_along_axis(unwrapped - angles, first_unlocked[None], 1)
    return np.asarray(unwrapped - math.tau * np.round(shift / math.tau))


def _choose_nearer_set(
    formulas: SequenceFormulas, angles: Array, margin: Array, locked: Mask
) -> Array:
    """For each sample, choose the set of angles that is nearer to the last reliable sample's."""
    alternate = angles - np.copysign(np.pi, angles)
    twice_the_lock = 0.0 if formulas.proper else np.copysign(np.pi, angles[1])
    alternate[1] = twice_the_lock - angles[1]

    reliable = ~locked
    reliable[1:-1] &= _NEARER_THAN_NEIGHBOURS * margin[1:-1] >= np.minimum(margin[:-2], margin[2:])
    last_reliable, _ = _nearest_rows(reliable)
    previous_rows = np.concatenate([last_reliable[:1], last_reliable[:-1]])
    previous = np.take_along_axis(angles, previous_rows[None], 1)

    switches = (_distance(alternate, previous) < _distance(angles, previous)) & ~locked
    # A switch at a reliable sample holds for all later ones. Any other holds for that sample only.
    use_alternate = np.logical_xor.accumulate(switches & reliable) ^ (switches & ~reliable)
    return np.where(use_alternate, alternate, angles)


def _distance(angles: Array, others: Array) -> Array:
    """Sum the three differences of angle, each taken the short way round."""
    wrapped = (angles - others + np.pi) % math.tau - np.pi
    return np.asarray(abs(wrapped).sum(axis=0))


def _fill_locked_samples(formulas: SequenceFormulas, angles: Array, locked: Mask) -> Array:
    """Interpolate the first angle across locked samples, and adjust the last to keep the attitude.

    At the lock, only the sum or the difference of those two angles is defined.
    """
    first, middle, last = angles
    before, after = _nearest_rows(~locked)
    held = np.unwrap(np.take_along_axis(first, before, 0), axis=0)
    fraction = (_row_numbers(first) - before) / np.maximum(after - before, 1)
    new_first = held + fraction * (np.take_along_axis(held, after, 0) - held)
    sign = np.sign(np.cos(middle) if formulas.proper else formulas.parity * np.sin(middle))
    new_last = np.where(locked, last + sign * (first - new_first), last)
    return np.array([new_first, middle, new_last])


def _nearest_rows(usable: Mask) -> tuple[Indices, Indices]:
    """Find the nearest usable row at or before each row, and the nearest at or after it.

    If one side has none, the other side's is returned. If neither has, the row itself is.
    """
    row, count = _row_numbers(usable), len(usable)
    before = np.maximum.accumulate(np.where(usable, row, -1))
    after = np.minimum.accumulate(np.where(usable, row, count)[::-1])[::-1]
    has_before, has_after = before >= 0, after < count
    before = np.where(has_before, before, np.where(has_after, after, row))
    return before, np.where(has_after, after, before)


def _row_numbers(array: NDArray[np.generic]) -> Indices:
    """Return 0, 1, 2, ... along the first axis, in a shape that broadcasts with `array`."""
    other_axes = (1,) * (array.ndim - 1)
    return np.arange(len(array)).reshape(len(array), *other_axes)
