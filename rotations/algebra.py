"""Quaternion algebra on bare arrays, for quaternions of any length.

A quaternion here is an array-like of shape (..., 4), scalar first, and carries no frames. Leading
axes broadcast, and results are new arrays. For rotations, use `rotations.Quaternion`.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ._arrays.angles import read_angles
from ._arrays.components import Array, Components, Quats, Shape
from ._arrays.errors import raise_if
from ._arrays.inputs import read_finite, read_flag
from ._arrays.outputs import to_array
from ._arrays.result_types import Floats
from ._arrays.running import run, run_scalar
from ._formulas import kinematics, quaternions, vectors
from ._formulas.scalars import Quat, Scalar, Triple, atan2, cos_sin, largest, length
from ._quantities.tensor import ASYMMETRY
from ._quantities.vector import Vector

__all__ = [
    "conjugate",
    "exp",
    "inverse",
    "left_jacobian",
    "left_matrix",
    "log",
    "multiply",
    "multiply_jpl",
    "norm",
    "right_jacobian",
    "right_matrix",
    "skew",
    "unskew",
]


def multiply(p: ArrayLike, q: ArrayLike) -> Array:
    """The Hamilton product p q (i j = k), of shape (..., 4).

    >>> algebra.multiply([0, 1, 0, 0], [0, 0, 1, 0])
    array([0., 0., 0., 1.])
    """
    return _run_to_array(quaternions.multiply, (4,), _read_quaternion(p), _read_quaternion(q))


def multiply_jpl(p: ArrayLike, q: ArrayLike) -> Array:
    """The JPL product (i j = -k), which is Hamilton's q p. Still scalar first, shape (..., 4)."""
    return multiply(q, p)


def conjugate(q: ArrayLike) -> Array:
    """(w, -x, -y, -z), of shape (..., 4)."""
    return _run_to_array(quaternions.conjugate, (4,), _read_quaternion(q))


def norm(q: ArrayLike) -> Floats:
    """The length: a float, or an array of the batch's shape."""
    return run_scalar(vectors.norm, _read_quaternion(q))


def inverse(q: ArrayLike) -> Array:
    """The conjugate over the squared norm, of shape (..., 4)."""

    def formula(parts: Quat) -> Quat:
        return vectors.divided(quaternions.conjugate(vectors.unit(parts)), (vectors.norm(parts),))

    return _run_to_array(formula, (4,), _read_non_zero(q, "inverse"))


def exp(q: ArrayLike) -> Array:
    """The exponential, of shape (..., 4). exp((0, n t / 2)) is the turn of t radians about n."""

    def formula(parts: Quat) -> Quat:
        w, x, y, z = parts
        cos, sin = cos_sin(length(x, y, z))
        return vectors.scaled((cos, *vectors.scaled(_unit_axis(x, y, z), (sin,))), (np.exp(w),))

    return _run_to_array(formula, (4,), _read_quaternion(q))


def log(q: ArrayLike) -> Array:
    """The principal logarithm, of shape (..., 4). That of a negative real lies along x."""

    def formula(parts: Quat) -> Quat:
        w, x, y, z = parts
        angle = atan2(length(x, y, z), w)
        return np.log(vectors.norm(parts)), *vectors.scaled(_unit_axis(x, y, z), (angle,))

    return _run_to_array(formula, (4,), _read_non_zero(q, "logarithm"))


def left_matrix(p: ArrayLike) -> Array:
    """The matrix of shape (..., 4, 4) with `left_matrix(p) @ q == multiply(p, q)`."""
    return np.stack([multiply(p, basis) for basis in np.eye(4)], axis=-1)


def right_matrix(q: ArrayLike) -> Array:
    """The matrix of shape (..., 4, 4) with `right_matrix(q) @ p == multiply(p, q)`."""
    return np.stack([multiply(basis, q) for basis in np.eye(4)], axis=-1)


def skew(vector: ArrayLike) -> Array:
    """From shape (..., 3), the matrix of shape (..., 3, 3) with `skew(a) @ b == cross(a, b)`."""
    return _run_to_array(vectors.skew, (3, 3), read_finite(vector, (3,), "the vector"))


def unskew(matrix: ArrayLike) -> Array:
    """The vector, of shape (..., 3), of a skew-symmetric matrix of shape (..., 3, 3)."""
    a, b, c, d, e, f, g, h, i = entries = read_finite(matrix, (3, 3), "the matrix")
    asymmetry = largest(a + a, e + e, i + i, b + d, c + g, f + h)
    raise_if(
        asymmetry > ASYMMETRY * largest(*entries),
        "the matrix is not skew-symmetric: max |M + M^T| is {:.3g}",
        "For its skew-symmetric part, pass (M - M^T) / 2.",
        asymmetry,
    )
    return np.stack([(h - f) / 2, (c - g) / 2, (d - b) / 2], axis=-1)


def right_jacobian(v: ArrayLike, inverse: bool = False, *, degrees: bool | None = None) -> Array:
    """J, of shape (..., 3, 3), with Exp(v + d) = Exp(v) Exp(J d) to first order in d.

    `v` is a rotation vector of shape (..., 3), and Exp(v) is `RotationVector(v).active_matrix`.
    So J takes the rate of `v` to body rates. It has no `inverse` at one or more whole turns.
    `v` may be a `Vector`, such as `turn_to` gives, and J is then in its frame.

    >>> algebra.right_jacobian([0, 0, 0.2]).round(3)
    array([[ 0.993,  0.1  ,  0.   ],
           [-0.1  ,  0.993,  0.   ],
           [ 0.   ,  0.   ,  1.   ]])
    """
    vector = read_angles(
        v.xyz if isinstance(v, Vector) else v, (3,), "the rotation vector", degrees
    )
    formula: Callable[[Triple, Triple], Triple] = kinematics.rotation_vector_body_rates
    if read_flag(inverse, "inverse"):
        formula = kinematics.rotation_vector_rate
        angle = run_scalar(quaternions.angle, run(quaternions.from_rotation_vector, vector))
        raise_if(
            (run_scalar(vectors.norm, vector) > np.pi) & (angle < kinematics.SINGULAR),
            "the rotation vector is a whole number of turns, where the Jacobian has no inverse",
            "Shorten it first, with RotationVector(v).to_quaternion().to_rotation_vector().vector.",
        )
    return np.stack([_run_to_array(formula, (3,), vector, axis) for axis in vectors.AXES], axis=-1)


def left_jacobian(v: ArrayLike, inverse: bool = False, *, degrees: bool | None = None) -> Array:
    """J with Exp(v + d) = Exp(J d) Exp(v) to first order: the transpose of `right_jacobian`."""
    return right_jacobian(v, inverse, degrees=degrees).swapaxes(-1, -2).copy()


def _unit_axis(x: Scalar, y: Scalar, z: Scalar) -> Triple:
    """The direction of (x, y, z), or the x axis if that is zero."""
    return quaternions.axis((0.0, x, y, z))


def _read_quaternion(q: ArrayLike) -> Quats:
    return read_finite(q, (4,), "the quaternion", copy=False)


def _read_non_zero(q: ArrayLike, result: str) -> Quats:
    """Read a quaternion that must not be zero. `result` names what zero does not have."""
    parts = _read_quaternion(q)
    raise_if(
        run_scalar(vectors.largest_entry, parts) == 0.0,
        "the quaternion is zero",
        f"Zero has no {result}.",
    )
    return parts


def _run_to_array(
    formula: Callable[..., Components], item_shape: Shape, *operands: Components
) -> Array:
    """Run a formula and return a new C-contiguous array. An overflow is an error."""
    with np.errstate(over="ignore", invalid="ignore"):
        return np.ascontiguousarray(
            to_array(run(formula, *operands, finite=True), item_shape, own=True)
        )
