"""Format numbers, vectors and matrices for printing."""

import math
import sys
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from .._arrays.components import Array, Shape

# A number this small, relative to those around it, prints as 0. It is about 500 times the
# precision of a float, which covers the rounding error of a long calculation.
_ROUNDING_ERROR = 1e-13


def number(value: float, scale: float = 1.0, spec: str = "") -> str:
    """Format a number by `spec`, or to six digits. Values negligible beside `scale` become 0."""
    if abs(value) <= _ROUNDING_ERROR * scale:
        value = 0.0
    return format(value, spec or ".6g")


def degrees(radians: float, spec: str = "") -> str:
    """Format an angle in degrees, without the unit."""
    return number(math.degrees(radians), math.degrees(1.0), spec)


def cells(values: Sequence[float], scale: float | None = 1.0, spec: str = "") -> list[str]:
    """Format each number. If `scale` is None, rounding error is judged against the largest one."""
    if scale is None:
        scale = max(abs(value) for value in values)
    return [number(value, scale, spec) for value in values]


def coordinates(values: Sequence[float], spec: str = "") -> list[str]:
    """Format a position, with more than six digits if that is needed to show millimetres."""
    scale = max(abs(value) for value in values)
    entries = []
    for value in values:
        digits_to_millimetres = len(f"{abs(value):.0f}") + 3
        digits = min(max(6, digits_to_millimetres), sys.float_info.dig)
        entries.append(number(value, scale, spec or f".{digits}g"))
    return entries


def vector(entries: Iterable[str]) -> str:
    return f"({', '.join(entries)})"


def rounded_vector(values: Array, decimals: int) -> str:
    return vector(f"{value:g}" for value in values.round(decimals) + 0.0)


def matrix(entries: Sequence[str]) -> list[str]:
    """Write the nine entries of a matrix as three lines, with the columns aligned."""
    width = max(map(len, entries))
    padded = [entry.rjust(width) for entry in entries]
    return ["[" + "  ".join(row) + "]" for row in _rows(padded)]


def flat_matrix(entries: Sequence[str]) -> str:
    """Write the nine entries of a matrix on one line, row by row."""
    return " ".join(vector(row) for row in _rows(entries))


def _rows(entries: Sequence[str]) -> list[Sequence[str]]:
    return [entries[0:3], entries[3:6], entries[6:9]]


def block(title: str, lines: Iterable[str]) -> str:
    """Write a title with indented lines below it."""
    return "\n  ".join([title, *lines])


def sample(shape: Shape, describe: Callable[[tuple[int, ...]], str], most: int = 6) -> list[str]:
    """Describe each item of a batch on a line, or only the first and last few if it is long."""

    def line(row: int) -> str:
        index = tuple(int(i) for i in np.unravel_index(row, shape))
        return f"{list(index)} {describe(index)}"

    rows = range(math.prod(shape))
    if len(rows) <= most:
        return [line(row) for row in rows]
    first = [line(row) for row in rows[: most // 2]]
    last = [line(row) for row in rows[-most // 2 :]]
    return [*first, "...", *last]
