"""The one rule for outliers: an error many times the median error, and too large to be harmless."""

import numpy as np

from .._arrays.components import Array, Mask
from .._history.internals import NEARBY_ROWS, find_jumps

# Gaussian noise in three axes passes five times its median length once in a million million.
_MEDIANS = 5
# Radians. An error under a quarter of a degree spoils no fit, so precise logs have no outliers.
HARMLESS = np.radians(0.25)
# Samples on each side in the Hampel filter, which finds spikes up to this many samples long.
_NEIGHBOURS = NEARBY_ROWS // 2
# Leaving out a real turn costs a fit little, so it takes smaller jumps than a table warns of.
_JUMP_RATIO = 4


def outlier_limit(median: Array | float) -> Array:
    """The error above which a row is an outlier, given the median error. Both are in radians."""
    return np.asarray(np.maximum(_MEDIANS * median, HARMLESS))


def lengths(vectors: Array) -> Array:
    """The length of each vector, with the components along the first axis."""
    return np.asarray(np.sqrt(np.einsum("i...,i...->...", vectors, vectors)))


def spikes(values: Array) -> Mask:
    """Which columns lie far from the median of their neighbours (a Hampel filter).

    `values` has shape (k, n), in radians. A value that changes and then stays is no spike.
    """
    count = values.shape[1]
    found = np.zeros(count, bool)
    if count <= 2 * _NEIGHBOURS:
        return found
    # Running medians are slow, so only the samples near a large change are looked at.
    changes = lengths(np.diff(values))
    limit = outlier_limit(float(np.median(changes)))
    suspects = np.flatnonzero(widened(np.append(changes > limit, False), _NEIGHBOURS))
    first = (suspects - _NEIGHBOURS).clip(0, count - 2 * _NEIGHBOURS - 1)
    around = values[:, np.add.outer(first, np.arange(2 * _NEIGHBOURS + 1))]
    middle = np.median(around, axis=2)
    scatter = np.median(lengths(around - middle[..., None]), axis=1)
    distance = lengths(values[:, suspects] - middle)
    found[suspects] = distance > np.maximum(outlier_limit(scatter), limit)
    return found


def jumps(q: Array, steps: Array) -> Mask:
    """The steps that a fit leaves out as jumps, given unit quaternions and the steps' seconds."""
    # A filter may spread a reset over a few steps.
    return find_jumps(q, steps, HARMLESS, _JUMP_RATIO, _NEIGHBOURS)


def widened(mask: Mask, reach: int = 1) -> Mask:
    """`mask`, also set within `reach` places of where it was set."""
    wide = mask.copy()
    for shift in range(1, reach + 1):
        wide[shift:] |= mask[:-shift]
        wide[:-shift] |= mask[shift:]
    return wide
