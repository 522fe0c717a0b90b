"""Wahba's problem. Vectors come as arrays of shape (..., pairs, 3), and weights as (..., pairs)."""

import numpy as np
from numpy.typing import NDArray

from .._arrays.components import Array, Mask, Quats, Triples, split_components
from .._arrays.errors import raise_if
from .._arrays.outputs import to_array
from .._arrays.running import run
from .._formulas import matrices, quaternions, vectors
from .._formulas.scalars import EPSILON, Quat, Triple, length, where

# What turning a vector can leave across its own direction, relative to its length.
_ROUNDING_ERROR = 16 * EPSILON
_X_AXIS = vectors.AXES[0]

# A twist counts as found where the pairs favour it by this many times their own scatter. Noise
# alone gets that far once in a hundred, and below it the error is no longer a small turn.
_MIN_SIGNAL_TO_SCATTER = 3.0


def solve(a: Array, b: Array, w: Array, held: Mask) -> tuple[Quats, Array]:
    """The quaternion from the frame of `a` to that of `b`, and its covariance in the latter.

    It aligns the leading directions exactly, then finds the best twist about them in closed form.
    That is the optimum, is never a mirror, and stays accurate however unequal the weights.
    """
    a_size, b_size, w_size = (
        _largest_magnitude(a, (-2, -1)),
        _largest_magnitude(b, (-2, -1)),
        _largest_magnitude(w, -1),
    )
    a, b, w = a / a_size, b / b_size, w / w_size
    a_lead, b_lead = _leading_directions(a, b, w, held)

    # Work in axes whose x lies along the leading direction, on either side.
    b_to_work = run(_shortest_rotation, _X_AXIS, b_lead)
    a_to_work = run(quaternions.compose, run(_shortest_rotation, b_lead, a_lead), b_to_work)
    b = _in_rotated_axes(b, b_to_work)
    agreement = w * _yz_as_complex(_in_rotated_axes(a, a_to_work)) * _yz_as_complex(b).conj()
    twist = split_components(np.asarray(np.angle(agreement.sum(axis=-1) + 0.0)), ())
    a_to_work = run(quaternions.compose, a_to_work, run(quaternions.about, _X_AXIS, twist))
    work_to_b = run(quaternions.conjugate, b_to_work)

    axes = _matrix(work_to_b)
    with np.errstate(all="ignore"):
        covariance = _covariance(_in_rotated_axes(a, a_to_work), b, w, held)
        covariance = axes @ covariance @ axes.swapaxes(-1, -2)
        covariance = covariance / b_size / b_size / w_size[..., None]
    q = run(quaternions.compose, a_to_work, work_to_b)
    return run(quaternions.canonical, q), covariance


def _largest_magnitude(values: Array, axis: int | tuple[int, int]) -> Array:
    size: Array = abs(values).max(axis=axis, keepdims=True)
    return np.where(size > 0, size, 1.0)


def _leading_directions(a: Array, b: Array, w: Array, held: Mask) -> list[Triples]:
    """The held pair, or else the first singular vectors, which the optimum always aligns."""
    w = np.where(held.any(axis=-1, keepdims=True), held, w)
    left, sizes, right = np.linalg.svd((b * w[..., None]).swapaxes(-1, -2) @ a)
    raise_if(
        sizes[..., 0]
        <= _ROUNDING_ERROR * (w * abs(a).max(axis=-1) * abs(b).max(axis=-1)).sum(axis=-1),
        "the pairs cancel out",
        "Every attitude fits them equally badly: look for a flipped sign.",
    )
    return [
        run(vectors.unit, split_components(lead, (3,))) for lead in (right[..., 0, :], left[..., 0])
    ]


def _shortest_rotation(a: Triple, b: Triple) -> Quat:
    """The quaternion that turns the unit vector `a` onto `b`."""
    total = vectors.add(a, b)
    # Crossing with the sum, which is exact, keeps the axis true near a half turn.
    axis = vectors.cross(a, total)
    x, y, z = a
    use_y = abs(x) > abs(z)
    across = where(use_y, -y, 0.0 * x), where(use_y, x, -z), where(use_y, 0.0 * x, y)
    parallel = length(*axis) <= EPSILON * EPSILON
    x, y, z = (where(parallel, p, q) for p, q in zip(across, axis, strict=True))
    axis = vectors.unit((x, y, z))
    return vectors.unit((length(*total), *vectors.scaled(axis, (vectors.distance(a, b),))))


def _matrix(q: Quats) -> Array:
    return to_array(run(matrices.from_quaternion, q), (3, 3))


def _in_rotated_axes(v: Array, q: Quats) -> Array:
    """`v` in the turned axes, with the noise across x taken out."""
    turned = v @ _matrix(q).swapaxes(-1, -2)
    along_x = np.hypot(turned[..., 1], turned[..., 2]) <= _ROUNDING_ERROR * abs(turned[..., 0])
    turned[along_x, 1:] = 0.0
    return turned


def _yz_as_complex(v: Array) -> NDArray[np.complex128]:
    """The parts across x, as complex numbers."""
    return np.asarray(v[..., 1] + 1j * v[..., 2])


def _covariance(a: Array, b: Array, w: Array, held: Mask) -> Array:
    """For aligned pairs: the scatter of the cost's slope, through the inverse of its curvature.

    The curvature multiplies one side by the other. Either side times itself would count its own
    noise as a spread of directions. A held pair leaves only the turn about x.
    """
    curvature = _information(a, b, w)
    about_x = curvature[..., :1, :1]
    holds = held[..., None].any(axis=-2, keepdims=True)
    gain = np.where(holds, np.diag([1.0, 0, 0]) / about_x, _inverse(curvature))
    blend = _least_noisy_blend(a, b, w)
    covariance = gain @ _information(blend, blend, w) @ gain.swapaxes(-1, -2)
    scatter = np.hypot.reduce((w * _yz_as_complex(a) * _yz_as_complex(b).conj()).imag, axis=-1)
    return np.where(about_x > _MIN_SIGNAL_TO_SCATTER * scatter[..., None, None], covariance, np.inf)


def _information(a: Array, b: Array, w: Array) -> Array:
    """The sum of w [a x]^T [b x]."""
    left, right = (to_array(run(vectors.skew, split_components(v, (3,))), (3, 3)) for v in (a, b))
    total: Array = np.einsum("...n,...nki,...nkj->...ij", w, left, right)
    return total


def _inverse(matrix: Array) -> Array:
    # Scaled to a unit diagonal, so that very unequal weights cost no digits.
    spread = np.sqrt(np.diagonal(matrix, axis1=-2, axis2=-1))
    scale = spread[..., None] * spread[..., None, :]
    # With two more axes `run` works on arrays: floats would raise where the matrix is singular.
    scaled = split_components((matrix / scale)[None, None], (3, 3))
    inverse: Array = to_array(run(matrices.inverse, scaled), (3, 3))[0, 0] / scale
    return inverse


def _least_noisy_blend(a: Array, b: Array, w: Array) -> Array:
    """The mix of the two sides' directions that spreads least about x, at the lengths of `a`.

    It is the exact side if there is one. If both are noisy, the noise left in it is just what
    the product of the two noises adds to the slope.
    """
    a_length, b_length = (np.hypot.reduce(v, axis=-1, keepdims=True) for v in (a, b))
    step = np.nan_to_num(b / b_length) * a_length - a
    toward_b = -(w * _yz_as_complex(a) * _yz_as_complex(step).conj()).real.sum(axis=-1)
    share = np.nan_to_num(toward_b / (w * abs(_yz_as_complex(step)) ** 2).sum(axis=-1)).clip(0, 1)
    blend: Array = a + share[..., None, None] * step
    return blend
