"""Reading the user's numbers, and checking that they are real, finite and of the right shape."""

import operator
from collections.abc import Sequence
from typing import TypeAlias, overload

import numpy as np
from numpy import ndarray

from .._formulas import vectors
from .._formulas.scalars import RADIANS_PER_DEGREE, Parts
from .._kernels import accelerated
from .array_likes import DROP_GAPS_HINT, PLAIN_NUMBER_TYPES, overflow_error, real_or_traced
from .column_names import check_column_order
from .components import (
    FLOAT,
    Array,
    Components,
    Matrices,
    Quats,
    Shape,
    Shape3,
    Shape3x3,
    Shape4,
    Singles,
    Triples,
    read_only_copy,
    split_components,
)
from .errors import InvalidRotationError, RotationError, raise_if
from .running import run, run_scalar, validated_or_none
from .tracing import is_traced

BatchAxes: TypeAlias = int | tuple[int, ...] | None


@overload
def read_finite(
    value: object, item_shape: tuple[()], what: str, degrees: bool = ..., copy: bool = ...
) -> Singles: ...
@overload
def read_finite(
    value: object, item_shape: Shape3, what: str, degrees: bool = ..., copy: bool = ...
) -> Triples: ...
@overload
def read_finite(
    value: object, item_shape: Shape4, what: str, degrees: bool = ..., copy: bool = ...
) -> Quats: ...
@overload
def read_finite(
    value: object, item_shape: Shape3x3, what: str, degrees: bool = ..., copy: bool = ...
) -> Matrices: ...
@overload
def read_finite(
    value: object, item_shape: Shape, what: str, degrees: bool = ..., copy: bool = ...
) -> Components: ...
def read_finite(
    value: object, item_shape: Shape, what: str, degrees: bool = False, copy: bool = True
) -> Components:
    """Read an array-like of shape (..., *item_shape) as finite components.

    `what` names the argument in errors. With `degrees`, the numbers are converted to radians.
    """
    given = as_components(value, item_shape, what, degrees)
    copy = copy and not degrees
    finite = validated_or_none(vectors.has_finite_sum, given, copy)
    if finite is None:
        require_finite(given, what)
        finite = read_only_copy(given)
    return run(vectors.scaled, finite, (RADIANS_PER_DEGREE,)) if degrees else finite


@overload
def as_components(
    value: object, item_shape: tuple[()], what: str, degrees: bool = ...
) -> Singles: ...
@overload
def as_components(value: object, item_shape: Shape3, what: str, degrees: bool = ...) -> Triples: ...
@overload
def as_components(
    value: object, item_shape: Shape4, what: str, degrees: bool = ..., order: str = ...
) -> Quats: ...
@overload
def as_components(
    value: object, item_shape: Shape3x3, what: str, degrees: bool = ...
) -> Matrices: ...
@overload
def as_components(
    value: object, item_shape: Shape, what: str, degrees: bool = ...
) -> Components: ...
@accelerated
def as_components(
    value: object, item_shape: Shape, what: str, degrees: bool = False, order: str = ""
) -> Components:
    """Read an array-like as components, without copying them or checking that they are finite.

    If a table's column names list the letters of `order` in another order, this warns.

    A C function in `_kernels/driver.c` stands in for this one. To debug it, set
    ROTATIONS_BACKEND=numpy.
    """
    if type(value) is not ndarray or value.dtype is not FLOAT:
        if order:
            check_column_order(value, order)
        # One number, or one list of plain numbers, is read without NumPy, for speed.
        try:
            if (
                not item_shape
                and isinstance(value, float | int)
                and type(value) in PLAIN_NUMBER_TYPES
            ):
                return (float(value),)
            if (
                isinstance(value, list | tuple)
                and item_shape == (len(value),)
                and PLAIN_NUMBER_TYPES.issuperset(map(type, value))
            ):
                return tuple(map(float, value))
        except OverflowError:
            raise overflow_error(what) from None
        value = real_or_traced(value, what, degrees)
    if value.shape == item_shape and type(value) is ndarray:
        return tuple(value.tolist() if len(item_shape) == 1 else value.ravel().tolist())
    if value.shape[value.ndim - len(item_shape) :] != item_shape:
        raise InvalidRotationError(_shape_message(value.shape, item_shape, what))
    return split_components(value, item_shape)


def unit_direction(components: Parts | Array, what: str) -> Parts | Array:
    """Scale to unit length. A zero vector is an error."""
    raise_if(
        run_scalar(vectors.largest_entry, components) == 0.0,
        f"{what} is zero",
        "Zero has no direction: give a non-zero value, or leave such rows out.",
    )
    return run(vectors.unit, components)


def require_finite(components: Components, what: str) -> None:
    if is_traced(components):
        return
    finite = np.isfinite(components)
    if not finite.all():
        if finite.ndim > 1 and np.isnan(components).any():
            hint = DROP_GAPS_HINT
        else:
            hint = "Give finite numbers: check how it was measured or computed."
        raise_if(~finite.all(axis=0), f"{what} holds NaN or infinity", hint)


def _shape_message(shape: Shape, item_shape: Shape, what: str) -> str:
    batch = "(..., " + ", ".join(map(str, item_shape)) + ")"
    problem = f"{what} must have shape {item_shape}, or {batch} for a batch, but has shape {shape}."
    if len(shape) == 2 and shape[:1] == item_shape:
        return f"{problem}\nEach row is one item: transpose it with .T."
    if item_shape == (3, 3) and shape[-2:] in ((4, 4), (3, 4)):
        return (
            f"{problem}\nIf it is a homogeneous transform, use Pose.from_matrix(m). "
            "For its rotation alone, pass m[..., :3, :3]."
        )
    return problem


def read_flag(value: object, name: str) -> bool:
    """Read True or False. Other objects are errors, since the text "false" would count as true."""
    if value is None or (isinstance(value, int | np.integer | np.bool_) and value in (0, 1)):
        return bool(value)
    raise TypeError(f"{name} must be True or False, not {value!a}.\nPass a bool, with no quotes.")


def read_tolerance(atol: object) -> Array | float:
    """Read an `atol` argument, which may be infinite but not negative."""
    unlimited = isinstance(atol, float) and atol == np.inf
    tolerance: Array | float = np.inf if unlimited else read_finite(atol, (), "atol")[0]
    raise_if(tolerance < 0.0, "atol is negative", "Give the largest difference to allow.")
    return tolerance


def read_batch_axes(axis: BatchAxes, shape: Shape, verb: str, if_single: str) -> Shape:
    """Read an `axis` argument as non-negative axes of the batch.

    `verb` names the operation in errors, and `if_single` is the advice for a single value.
    """
    rank = len(shape)
    given: Sequence[int]
    if axis is None:
        given = range(rank)
    elif isinstance(axis, tuple | list):
        given = axis
    else:
        given = [axis]
    axes = tuple(i % rank for i in map(operator.index, given) if -rank <= i < rank)
    if len(set(axes)) == len(given):  # No axis is out of range or repeated.
        return axes
    if not rank:
        raise RotationError(f"cannot {verb} one value.\n{if_single}")
    raise RotationError(
        f"cannot {verb} over axis {axis} of a batch of shape {shape}.\n"
        f"Name each axis once. The last axis is {rank - 1}: only those of the batch count."
    )


def read_shape(shape: int | Sequence[int], hint: str = "Write 1000, not 1e3.") -> Shape:
    """Read the shape of a new batch. `hint` is the advice if it is not made of integers."""
    try:
        sizes = tuple(map(operator.index, np.atleast_1d(np.array(shape, object))))
    except TypeError:
        raise TypeError(
            f"a shape is a whole number or a tuple of them, not {shape!a}.\n{hint}"
        ) from None
    if min(sizes, default=0) < 0:
        raise RotationError(f"the shape {sizes} is negative.\nGive the number of items.")
    return sizes


def standard_normal(
    rng: "np.random.Generator | int | None", shape: int | Sequence[int], width: int
) -> Array:
    """Draw standard normal numbers of shape (*shape, width)."""
    sizes = read_shape(shape, "Write 1000, not 1e3; give a seed as rng=.")
    generator = np.random.default_rng(rng)
    try:
        return generator.standard_normal((*sizes, width))
    except (MemoryError, ValueError):
        raise RotationError(
            f"a batch of shape {sizes} does not fit in memory.\n"
            "Draw it in parts from one generator. If that was a seed, give it as rng=."
        ) from None
