"""An attitude's numbers in each form, computed when first asked for and then kept.

Every conversion goes through the quaternion.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np

from .._arrays.components import Array, Components, Matrices, Quats, set_read_only
from .._arrays.errors import InvalidRotationError
from .._arrays.inputs import read_finite
from .._arrays.normalization import validated_quaternion
from .._arrays.outputs import to_array
from .._arrays.running import run, run_scalar
from .._formulas import matrices, quaternions
from .._formulas.scalars import Matrix, Parts
from .._values.value import State
from .subclasses import guarded, vetted

if TYPE_CHECKING:
    from .attitude import Attitude

Kind = TypeVar("Kind", bound="Attitude[Any, Any]")

QUATERNION_KEY = "quaternion"
MATRIX_KEY = "matrix"

Cache: TypeAlias = dict[object, Any]
"""The quaternion under HUB, and what was computed from it, under each class's `_representation`."""

# A stored quaternion and the numbers stored beside it agree to rounding unless one was edited.
_STORED_AGREEMENT = 1e-12


def quaternion_of(a: Attitude[Any, Any]) -> Quats:
    q: Quats | None = a._cache.get(QUATERNION_KEY)
    if q is None:
        formula: Callable[..., Any] = a.numbers_to_quaternion
        if a._trusted:
            q = run(formula, a._given_numbers)
        else:
            what = f"the result of {type(a).__name__}.numbers_to_quaternion"
            q = validated_quaternion(vetted(run(guarded(formula), a._given_numbers), 4, what), what)
        a._cache[QUATERNION_KEY] = q
    return q


def numbers_of(a: Attitude[Any, Any]) -> Any:
    """The components in the attitude's own form, as many as its class has."""
    if a._given_numbers is not None:
        return a._given_numbers
    if (numbers := a._cache.get(layout := a._representation)) is None:
        formula: Callable[..., Any] = a.quaternion_to_numbers
        if a._trusted:
            numbers = run(formula, a._cache[QUATERNION_KEY])
        else:
            what = f"the result of {type(a).__name__}.quaternion_to_numbers"
            numbers = vetted(
                run(guarded(formula), a._cache[QUATERNION_KEY]), math.prod(a.numbers_shape), what
            )
        a._cache[layout] = numbers
    return numbers


def matrix_of(a: Attitude[Any, Any]) -> Matrices:
    m: Matrices | None = _known_matrix(a)
    if m is None:
        m = a._cache[MATRIX_KEY] = run(matrices.from_quaternion, quaternion_of(a))
    return m


def _known_matrix(a: Attitude[Any, Any]) -> Matrices | None:
    m: Matrices | None = (
        numbers_of(a) if a._representation == MATRIX_KEY else a._cache.get(MATRIX_KEY)
    )
    return m


def run_with_matrix(
    a: Attitude[Any, Any], formula: Callable[[Matrix, Parts], Parts], operand: Parts | Array
) -> Parts | Array:
    """Run `formula(matrix, operand)`."""
    if (m := _known_matrix(a)) is not None:
        return run(formula, m, operand)
    # Making each row's matrix on the way is quicker than storing them all.
    return run(matrices.BY_QUATERNION[formula], quaternion_of(a), operand)


def with_quaternion(a: Kind, q: Quats) -> Kind:
    """An attitude of the same class, sequence and frames, from a unit quaternion."""
    return a._new_like(None, {QUATERNION_KEY: set_read_only(q)}, a.source, a.target)


def with_numbers(a: Kind, numbers: Components) -> Kind:
    """The same, from valid numbers in that class's own form."""
    return a._new_like(set_read_only(numbers), {}, a.source, a.target)


def stored_quaternion(a: Attitude[Any, Any]) -> State:
    """What defines a computed attitude. Without it, a loaded copy would differ by rounding."""
    computed = a._given_numbers is None and a._representation != QUATERNION_KEY
    return {"quaternion": to_array(quaternion_of(a), (4,))} if computed else {}


def with_stored_quaternion(loaded: Kind, stored: object) -> Kind:
    q = validated_quaternion(read_finite(stored, (4,), "the stored quaternion"))
    result = with_quaternion(loaded, q)
    if result.shape != loaded.shape or np.any(
        run_scalar(quaternions.angle_between, q, quaternion_of(loaded)) > _STORED_AGREEMENT
    ):
        raise InvalidRotationError(
            "the stored 'numbers' and 'quaternion' are different attitudes.\n"
            "If you edited the numbers, delete the 'quaternion' field."
        )
    result._cache[result._representation] = numbers_of(loaded)
    return result
