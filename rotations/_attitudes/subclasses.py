"""What a user's subclass of `Attitude` may do, and the checks on its formulas."""

from __future__ import annotations

import inspect
import math
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from .._arrays.components import Components, Quats
from .._arrays.errors import InvalidRotationError
from .._arrays.inputs import require_finite
from .._arrays.normalization import validated_quaternion
from .._arrays.running import run
from .._formulas.scalars import Parts
from .._values.publishing import is_ours

if TYPE_CHECKING:
    from .attitude import Attitude


def check_subclass(cls: type[Attitude[Any, Any]]) -> None:
    """Raise if a user's subclass has fields or conversions that the operations would ignore."""
    if is_ours(cls):
        return
    added = _added_fields(cls)
    if added:
        raise TypeError(
            f"{cls.__name__} adds the field {added[0]}, which every operation would lose.\n"
            "Make it a ClassVar, or hold the attitude and the field in a class of your own."
        )
    built_in: Any = next((base for base in cls.__mro__[1:] if vars(base).get("_formulas")), None)
    if built_in is None:
        return
    for name in ("numbers_shape", "numbers_to_quaternion", "quaternion_to_numbers"):
        if getattr(cls, name) != getattr(built_in, name):
            raise TypeError(
                f"{cls.__name__} redefines {name}, but would still count as a "
                f"{built_in.__name__}.\nDerive it from Attitude, and give it both conversions."
            )
    if cls.numbers_rate is not built_in.numbers_rate:
        # The user's rate formula must be called in place of the built-in one.
        cls._formulas = None


def _added_fields(cls: type) -> list[str]:
    """List the instance fields that a class declares, as slots or as bare annotations."""
    slots = vars(cls).get("__slots__", ())
    fields = [slots] if isinstance(slots, str) else list(slots)
    for name, annotation in _annotations(cls).items():
        has_value = name in vars(cls) or hasattr(cls, name)
        if not has_value and "ClassVar" not in str(annotation):
            fields.append(name)
    return [name for name in fields if name not in ("__dict__", "__weakref__")]


def _annotations(cls: type) -> dict[str, object]:
    if sys.version_info >= (3, 14):
        import annotationlib

        # Annotations are evaluated on demand, and may name this class before it is defined.
        return annotationlib.get_annotations(cls, format=annotationlib.Format.FORWARDREF)
    return inspect.get_annotations(cls)


def run_numbers_to_quaternion(a: Attitude[Any, Any], numbers: Components) -> Quats:
    """Run a user's conversion, and check that it gives a unit quaternion."""
    what = f"the result of {type(a).__name__}.numbers_to_quaternion"
    q = run(on_copies(a.numbers_to_quaternion), numbers)
    return validated_quaternion(checked_result(q, 4, what), what)


def run_quaternion_to_numbers(a: Attitude[Any, Any], q: Quats) -> Any:
    """Run a user's conversion, and check that it gives the right count of finite numbers."""
    what = f"the result of {type(a).__name__}.quaternion_to_numbers"
    numbers = run(on_copies(a.quaternion_to_numbers), q)
    return checked_result(numbers, math.prod(a.numbers_shape), what)


def on_copies(formula: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap a user's formula so that it gets copies, since it may change its arguments in place."""

    def wrapped(*operands: Parts) -> tuple[float, ...]:
        # Unary plus copies an array, and leaves a float as it is.
        copies = [tuple([+component for component in operand]) for operand in operands]
        return tuple(formula(*copies))

    return wrapped


def checked_result(components: Any, count: int, what: str) -> Any:
    """Return the result of a formula, after checking that it has `count` finite components."""
    if len(components) != count:
        raise InvalidRotationError(f"{what} has {len(components)} components, not {count}.")
    if isinstance(components, tuple):
        components = tuple(map(float, components))
    require_finite(components, what)
    return components
