"""Errors for an argument of the wrong kind."""

from typing import NoReturn

from .value import Value


def require(value: object, kind: type, role: str, mend: str = "") -> None:
    if isinstance(value, kind):
        return
    if isinstance(value, list | tuple) and value and isinstance(value[0], kind):
        mend = mend or "Pass them one at a time."
        if hasattr(kind, "stack"):
            mend += f" To join them into a batch, use {kind.__name__}.stack."
    elif not mend and not isinstance(value, Value):
        mend = "Bare numbers carry no frames: pass them to a constructor first."
    problem = f"{role} must be of type {kind.__name__}, not {type(value).__name__}."
    raise TypeError(f"{problem}\n{mend}".strip())


def loose_arguments(value: object) -> NoReturn:
    raise TypeError(
        f"{type(value).__name__} takes its numbers as one list or array, and options by name.\n"
        "Write, for example, Quaternion([w, x, y, z], source=NED, target=Body), "
        "EulerAngles([roll, pitch, yaw], degrees=True) or Vector([x, y, z], NED)."
    )
