"""Numbers as a person would write them."""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from .._arrays.components import Array, Shape

# Relative to the numbers around it, anything smaller is left over from rounding.
_ROUNDING_ERROR = 1e-13


def number(value: float, scale: float = 1.0, spec: str = "") -> str:
    """`spec` is a format for floats, such as ".2f". The default shows six digits."""
    if abs(value) <= _ROUNDING_ERROR * scale:
        value = 0.0
    return format(value, spec or ".6g")


def degrees(radians: float, spec: str = "") -> str:
    return number(math.degrees(radians), math.degrees(1.0), spec)


def cells(values: Sequence[float], scale: float | None = 1.0, spec: str = "") -> list[str]:
    """With no `scale`, dust is judged against the largest value."""
    if scale is None:
        scale = max(abs(value) for value in values)
    return [number(value, scale, spec) for value in values]


def vector(entries: Iterable[str]) -> str:
    return f"({', '.join(entries)})"


def rounded_vector(values: Array, decimals: int) -> str:
    return vector(f"{value:g}" for value in values.round(decimals) + 0.0)


def matrix(entries: Sequence[str]) -> list[str]:
    width = max(map(len, entries))
    padded = [entry.rjust(width) for entry in entries]
    return ["[" + "  ".join(row) + "]" for row in _rows(padded)]


def flat_matrix(entries: Sequence[str]) -> str:
    """Write the nine entries of a matrix on one line, row by row."""
    return " ".join(vector(row) for row in _rows(entries))


def _rows(entries: Sequence[str]) -> list[Sequence[str]]:
    return [entries[0:3], entries[3:6], entries[6:9]]


def block(title: str, lines: Iterable[str]) -> str:
    return "\n  ".join([title, *lines])


def sample(shape: Shape, describe: Callable[[tuple[int, ...]], str], most: int = 6) -> list[str]:
    """A line for each of the first and last few rows of a batch."""

    def line(row: int) -> str:
        index = tuple(int(i) for i in np.unravel_index(row, shape))
        return f"{list(index)} {describe(index)}"

    rows = range(math.prod(shape))
    if len(rows) <= most:
        return [line(row) for row in rows]
    first = [line(row) for row in rows[: most // 2]]
    last = [line(row) for row in rows[-most // 2 :]]
    return [*first, "...", *last]
