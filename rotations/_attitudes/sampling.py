"""Random draws: uniform attitudes, and Gaussian rotation vectors."""

import math

import numpy as np

from .._arrays.components import Array, Quats, Shape, Triples, split_components
from .._arrays.errors import raise_if
from .._arrays.inputs import standard_normal
from .._arrays.running import run
from .._formulas import vectors
from .._quantities.tensor import ASYMMETRY
from .averaging import sum_of_outer_products
from .inputs import Seed, Size


def uniform_quaternions(shape: Size, rng: Seed) -> Quats:
    """Normalise four Gaussian numbers, which gives every orientation the same probability."""
    return run(vectors.unit, split_components(standard_normal(rng, shape, 4), (4,)))


def gaussian_vectors(covariance: Array, shape: Size, batch: Shape, rng: Seed) -> Triples:
    """Draw `shape` vectors with zero mean for each item of `batch`."""
    root = _symmetric_square_root(covariance)
    normal = standard_normal(rng, shape, 3 * math.prod(batch))
    columns = normal.reshape(*normal.shape[:-1], *batch, 3, 1)
    return split_components((root @ columns)[..., 0], (3,))


def _symmetric_square_root(covariance: Array) -> Array:
    """Unlike the Cholesky factor, this root also exists if some direction has no variance."""
    tolerance = ASYMMETRY * abs(covariance).max(axis=(-1, -2))
    raise_if(
        abs(covariance - covariance.swapaxes(-1, -2)).max(axis=(-1, -2)) > tolerance,
        "the covariance is not symmetric",
        "If it is a square root L, pass L L^T. If rounding error has built up in P, pass "
        "(P + P^T) / 2.",
    )
    variances, directions = np.linalg.eigh(covariance)
    raise_if(
        variances[..., 0] < -tolerance,
        "the covariance has a negative variance, {:.3g}, along one direction",
        "Check how it was computed: no eigenvalue of a covariance is below zero.",
        variances[..., 0],
    )
    deviations = np.sqrt(np.maximum(variances, 0.0))
    return sum_of_outer_products(directions.swapaxes(-1, -2), deviations)
