"""Errors for an argument of the wrong kind."""

from collections.abc import Callable
from functools import wraps
from typing import Any, NoReturn, TypeVar, cast

from .value import Value

_Function = TypeVar("_Function", bound=Callable[..., Any])


def require_type(value: object, kind: type, role: str, hint: str = "") -> None:
    """Raise a TypeError unless `value` is a `kind`. `role` names the argument in the message."""
    if isinstance(value, kind):
        return
    if isinstance(value, list | tuple) and value and isinstance(value[0], kind):
        if not hint:
            hint = "Pass them one at a time."
        if hasattr(kind, "stack"):
            hint += f" To join them into a batch, use {kind.__name__}.stack."
    elif not hint and isinstance(getattr(value, "vector", None), kind):
        hint = "Pass its .vector."
    elif not hint and not isinstance(value, Value):
        hint = "Bare numbers carry no frames: pass them to a constructor first."
    problem = f"{role} must be of type {kind.__name__}, not {type(value).__name__}."
    raise TypeError(f"{problem}\n{hint}".strip())


def raise_for_extra_arguments(value: object) -> NoReturn:
    """Explain a call such as `Vector(1, 2, 3)`, whose numbers belong in one list."""
    raise TypeError(
        f"{type(value).__name__} takes its numbers as one list or array, and options by name.\n"
        "Write, for example, Quaternion([w, x, y, z], source=NED, target=Body), "
        "EulerAngles([roll, pitch, yaw], degrees=True) or Vector([x, y, z], NED)."
    )


def requires_keywords(*names: str, hint: str) -> Callable[[_Function], _Function]:
    """Make a function add `hint` to the error for a missing keyword argument.

    A default value could do the same, but `help` and type checkers would then call it optional.
    """
    required = frozenset(names)

    def decorate(function: _Function) -> _Function:
        @wraps(function)
        def checked(*args: Any, **keywords: Any) -> Any:
            if not keywords.keys() >= required:
                raise TypeError(
                    f"{function.__name__} needs {' and '.join(names)}, by name.\n{hint}"
                )
            return function(*args, **keywords)

        return cast(_Function, checked)

    return decorate
