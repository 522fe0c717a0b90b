"""What a user's subclass of `Attitude` may do, and the checks on its formulas."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from .._arrays.errors import InvalidRotationError
from .._arrays.inputs import require_finite
from .._values.storage import is_ours

if TYPE_CHECKING:
    from .attitude import Attitude


def require_supported(cls: type[Attitude[Any, Any]]) -> None:
    """Refuse a user's subclass whose fields or formulas the operations would pass over."""
    if is_ours(cls):
        return
    own = vars(cls)
    slots = own.get("__slots__", ())
    fields = [slots] if isinstance(slots, str) else [*slots]
    fields += [
        name
        for name, kind in _annotations(cls).items()
        if name not in own and "ClassVar" not in str(kind) and not hasattr(cls, name)
    ]
    if fields := [name for name in fields if name not in ("__dict__", "__weakref__")]:
        raise TypeError(
            f"{cls.__name__} adds the field {fields[0]}, which every operation would lose.\n"
            "Make it a ClassVar, or hold the attitude and the field in a class of your own."
        )
    base = next((base for base in cls.__mro__[1:] if vars(base).get("_trusted")), None)
    for name in ("numbers_shape", "numbers_to_quaternion", "quaternion_to_numbers"):
        if base and getattr(cls, name) != getattr(base, name):
            raise TypeError(
                f"{cls.__name__} redefines {name}, but would still count as a {base.__name__}.\n"
                "Derive it from Attitude, and give it both conversions."
            )
    if base and cls.numbers_rate is not base.numbers_rate:  # type: ignore[attr-defined]
        cls._trusted = False


def _annotations(cls: type) -> dict[str, object]:
    if sys.version_info >= (3, 14):
        import annotationlib

        # Annotations are evaluated on demand, and may name this class before it is defined.
        return annotationlib.get_annotations(cls, format=annotationlib.Format.FORWARDREF)
    return inspect.get_annotations(cls)


def guarded(formula: Callable[..., Any]) -> Callable[..., Any]:
    """A user's formula gets copies, since it may work in place."""
    return lambda *operands: tuple(formula(*[tuple([+x for x in each]) for each in operands]))


def vetted(components: Any, count: int, what: str) -> Any:
    if len(components) != count:
        raise InvalidRotationError(f"{what} has {len(components)} components, not {count}.")
    if isinstance(components, tuple):
        components = tuple(map(float, components))
    require_finite(components, what)
    return components
