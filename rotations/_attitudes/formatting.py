"""An attitude in words."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._values import text
from .._values.frame import frame_arrow
from .conversions import numbers_of

if TYPE_CHECKING:
    from .attitude import Attitude


def frames_text(a: Attitude[Any, Any]) -> str:
    return frame_arrow(a.source, a.target)


def numbers_text(a: Attitude[Any, Any], spec: str = "") -> str:
    return text.vector(text.cells(numbers_of(a), spec=spec))


def turn_text(a: Attitude[Any, Any], spec: str = "") -> str:
    """A single attitude as one turn."""
    if text.degrees(a.angle) == "0":
        return "no turn"
    size = text.degrees(a.angle, spec)
    return f"{size} deg about {text.vector(text.cells(a.axis.tolist(), spec=spec))}"


def lines(a: Attitude[Any, Any], spec: str = "") -> list[str]:
    return [a._numbers_text(spec), turn_text(a, spec), a.to_euler()._numbers_text(spec)]
