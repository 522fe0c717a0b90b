"""Applying an attitude to vectors and tensors: the two meanings, passive and active."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, overload

from .._arrays.components import Array
from .._arrays.inputs import read_finite
from .._arrays.outputs import to_array
from .._formulas import matrices
from .._quantities.angular_velocity import AngularVelocity
from .._quantities.quantity import Quantity
from .._quantities.tensor import Tensor
from .._quantities.vector import Bare, Vector, read_vector
from .._values import mismatch
from .._values.frame import A, B, S, T
from .conversions import run_with_matrix

if TYPE_CHECKING:
    from .attitude import Attitude


@overload
def transform(a: Attitude[S, T], x: Vector[S]) -> Vector[T]: ...
@overload
def transform(a: Attitude[S, T], x: Tensor[S]) -> Tensor[T]: ...
@overload
def transform(a: Attitude[S, T], x: AngularVelocity[A, B, S]) -> AngularVelocity[A, B, T]: ...
@overload
def transform(a: Attitude[S, T], x: Bare) -> Array: ...
def transform(a: Attitude[S, T], x: object) -> object:
    """`x`, given in the source frame, expressed in the target frame.

    `x` is a tagged value, whose frame is checked, or a bare array of shape (..., 3), whose
    rows are vectors. Batches broadcast.
    """
    if isinstance(x, Quantity):
        return expressed(a, x)
    bare = read_finite(x, (3,), "the vector", copy=False)
    return to_array(run_with_matrix(a, matrices.apply, bare), (3,), own=True)


@overload
def rotate(a: Attitude[S, T], v: Vector[S]) -> Vector[S]: ...
@overload
def rotate(a: Attitude[S, T], v: Bare) -> Array: ...
def rotate(a: Attitude[S, T], v: object) -> object:
    """`v` turned as the source axes are turned onto the target's. It stays in the source frame.

    `v` is a `Vector`, or a bare array of shape (..., 3). Batches broadcast.

    >>> Attitude.about("z", 90, degrees=True).rotate([1, 0, 0]).round(9)
    array([0., 1., 0.])
    """
    given = read_vector(v, "the vector to rotate", a.source)
    turned = run_with_matrix(a, matrices.apply_transposed, given)
    return v._with_components(turned) if isinstance(v, Vector) else to_array(turned, (3,), True)


def expressed(a: Attitude[Any, Any], x: Quantity[Any]) -> Quantity[Any]:
    if x.frame is not a.source and x.frame != a.source:
        raise mismatch.application_error((a.source, a.target), x._title(), x.frame)
    return x._new_like(run_with_matrix(a, x._transformed, x._components), a.target)
