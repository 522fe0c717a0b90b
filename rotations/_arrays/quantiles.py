"""Quantiles of finite numbers. NumPy's take several times as long, on short arrays and on long."""

import math

import numpy as np

from .components import Array


def quantile(values: Array, share: float) -> float:
    """What `np.quantile` gives for a one-dimensional array with no NaN."""
    place = share * (len(values) - 1)
    rank = math.ceil(place)
    # NumPy's partition is quick only for a single rank, so the value below is found as a maximum.
    parted = np.partition(values, rank)
    above, below = parted[rank], parted[: max(rank, 1)].max()
    return float(above - (rank - place) * (above - below))


def median(values: Array) -> float:
    """What `np.median` gives for a one-dimensional array with no NaN."""
    return quantile(values, 0.5)
