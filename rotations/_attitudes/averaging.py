"""The mean and spread of attitudes, their weights, and random draws."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays.array_likes import real_array
from .._arrays.components import Array, Quats, Shape, common_shape, split_components
from .._arrays.errors import RotationError, raise_if
from .._arrays.inputs import BatchAxes, read_batch_axes, standard_normal
from .._arrays.outputs import to_array
from .._arrays.running import run
from .._formulas import kinematics, quaternions, vectors
from .._formulas.scalars import EPSILON
from .._quantities.tensor import ASYMMETRY, Tensor
from .._values import mismatch
from .._values.arguments import require_type
from .._values.frame import S, T
from .conversions import Kind, quaternion_of, with_quaternion

if TYPE_CHECKING:
    from .attitude import Attitude, Seed, Size


def mean(a: Kind, weights: ArrayLike | None = None, axis: BatchAxes = 0) -> Kind:
    """The attitude with the least weighted squared matrix distance to those along `axis`.

    The frames stay, and the axis goes. It may be a tuple of axes, or None for all. `weights` has
    the batch's shape, or that of those axes. Some may be negative, as those of sigma points are,
    if their sum is positive. If several attitudes tie, as for two a half turn apart, it is one.

    >>> round(Quaternion.about("z", [170, -170], degrees=True).mean().angle, 6)
    3.141593
    """
    return with_quaternion(a, _centre(*_gathered(a, weights, axis)))


def covariance(
    a: Attitude[S, T], weights: ArrayLike | None = None, axis: BatchAxes = 0
) -> Tensor[T]:
    """The spread about `mean(weights, axis)`, in the target frame, in rad².

    It is the weighted mean of e e^T, where e is `turn_to` from the mean to each attitude. So it
    divides by the sum of the weights: by n, not n - 1.

    >>> Quaternion.about("z", [0.9, 1.1]).covariance().matrix.diagonal().round(9)
    array([0.  , 0.  , 0.01])
    """
    samples, share = _gathered(a, weights, axis)
    centre = np.asarray(_centre(samples, share))[..., None]
    errors = to_array(run(quaternions.turn_between, centre, split_components(samples, (4,))), (3,))
    spread = _scatter(errors, share / share.sum(axis=-1, keepdims=True))
    return Tensor((spread + spread.swapaxes(-1, -2)) / 2, a.target)


def uniform(shape: Size, rng: Seed) -> Quats:
    return run(vectors.unit, split_components(standard_normal(rng, shape, 4), (4,)))


def sample(a: Kind, covariance: Tensor[Any], shape: Size, rng: Seed) -> Kind:
    hint = "Write Tensor(matrix, a.target), or Tensor.diagonal(variances, a.target), in rad^2."
    require_type(covariance, Tensor, "the covariance", hint)
    if covariance.frame != a.target:
        hint = "Express it there with a.transform(covariance)." * (covariance.frame == a.source)
        problem = f"the covariance is {covariance._frames_text()}, but must be in the target frame"
        raise mismatch.frame_error(
            f"{problem} of ({a._frames_text()}).",
            a.target,
            covariance.frame,
            otherwise=hint
            or "Express it there with the .transform of an attitude between the two.",
        )
    root, batch = _square_root(covariance.matrix), common_shape(a.shape, covariance.shape)
    normal = standard_normal(rng, shape, 3 * math.prod(batch))
    turns = (root @ normal.reshape(*normal.shape[:-1], *batch, 3, 1))[..., 0]
    return with_quaternion(
        a, run(kinematics.advanced, quaternion_of(a), split_components(turns, (3,)), (1.0,))
    )


def _square_root(matrix: Array) -> Array:
    """The symmetric one. Unlike Cholesky's, it exists where an axis has no variance."""
    slack = ASYMMETRY * abs(matrix).max(axis=(-1, -2))
    raise_if(
        abs(matrix - matrix.swapaxes(-1, -2)).max(axis=(-1, -2)) > slack,
        "the covariance is not symmetric",
        "If it is a square root L, pass L L^T; if rounding has built up in P, (P + P^T) / 2.",
    )
    variances, axes = np.linalg.eigh(matrix)
    raise_if(
        variances[..., 0] < -slack,
        "the covariance has a negative variance, {:.3g}, along one direction",
        "Check how it was computed: no eigenvalue of a covariance is below zero.",
        variances[..., 0],
    )
    return _scatter(axes.swapaxes(-1, -2), np.sqrt(np.maximum(variances, 0.0)))


def read_weights(weights: ArrayLike | None, shape: Shape) -> Array:
    """Weights of `shape`, none negative, from one for each item or each place on the last axis."""
    full = _weights_along(weights, shape, (len(shape) - 1,))
    raise_if(~(full >= 0), "a weight is {}", "Weights are zero or positive.", full)
    return full


def _weights_along(weights: ArrayLike | None, shape: Shape, axes: Shape) -> Array:
    along = tuple(shape[axis] for axis in axes)
    given = real_array(np.ones(along) if weights is None else weights, "weights")
    if given.shape not in (shape, along) and (given.shape, shape) != ((), (1,)):
        raise RotationError(
            f"weights has shape {given.shape}, but there are {' by '.join(map(str, along)) or 1} "
            f"items to weigh, in a batch of shape {shape}.\nGive one weight for each."
        )
    if given.shape != shape:
        padded = given.reshape(*along, *(1,) * (len(shape) - len(axes)))
        given = np.moveaxis(padded, range(len(axes)), axes)
    full = np.broadcast_to(given, shape)
    raise_if(~full.any(axis=axes), "every weight is zero", "At least one must be positive.")
    return full


def _gathered(
    a: Attitude[Any, Any], weights: ArrayLike | None, axis: BatchAxes
) -> tuple[Array, Array]:
    """Quaternions of shape (..., n, 4), and weights of shape (..., n) and of size at most 1."""
    hint = "A mean needs a batch: join single attitudes with Attitude.stack."
    axes = read_batch_axes(axis, a.shape, "average", hint)
    if not (count := math.prod(a.shape[each] for each in axes)):
        raise RotationError("cannot take the mean of no attitudes.\nCheck the mask or slice.")
    full = _weights_along(weights, a.shape, axes)
    raise_if(np.isnan(full), "a weight is nan", "A mean takes finite weights.")
    raise_if(np.isinf(full), "a weight is infinite", "A mean takes finite weights.")
    kept = [each for each in range(full.ndim) if each not in axes]
    shape = (*(a.shape[each] for each in kept), count)
    share = full.transpose((*kept, *axes)).reshape(shape)
    share = share / abs(share).max(axis=-1, keepdims=True)
    raise_if(
        share.sum(axis=-1) <= 4 * EPSILON * abs(share).sum(axis=-1),
        "the sum of the weights is zero or negative",
        "Some may be negative, but the positive ones must outweigh them.",
    )
    samples = to_array(quaternion_of(a), (4,)).transpose(*kept, *axes, -1)
    return samples.reshape(*shape, 4), share


def _scatter(rows: Array, weights: Array) -> Array:
    return (rows * weights[..., None]).swapaxes(-1, -2) @ rows


def _centre(samples: Array, share: Array) -> Quats:
    """The leading eigenvector of the sum of w q q^T (Markley et al., JGCD, 2007)."""
    candidates = np.linalg.eigh(_scatter(samples, share))[1]
    centre = candidates[..., -1]
    if (share < 0).any():
        # Wide sigma points can make one a half turn from them all lead. The mean is among them.
        among = np.linalg.eigh(_scatter(samples, abs(share)))[1][..., -1:]
        nearest = abs((candidates * among).sum(axis=-2, keepdims=True)).argmax(-1, keepdims=True)
        astray = abs((centre * among[..., 0]).sum(axis=-1, keepdims=True)) < 0.5
        centre = np.where(astray, np.take_along_axis(candidates, nearest, -1)[..., 0], centre)
    leading = split_components(centre, (4,))
    return run(quaternions.canonical, run(vectors.unit, leading))
