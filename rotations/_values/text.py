"""Numbers as a person would write them."""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from .._arrays.components import Array, Shape

# Relative to the numbers around it, anything smaller is left over from rounding.
_ROUNDING_ERROR = 1e-13


def number(value: float, scale: float = 1.0, spec: str = "") -> str:
    """`spec` is a format for floats, such as ".2f". The default shows six digits."""
    return format(0.0 if abs(value) <= _ROUNDING_ERROR * scale else value, spec or ".6g")


def degrees(radians: float, spec: str = "") -> str:
    return number(math.degrees(radians), math.degrees(1.0), spec)


def cells(values: Sequence[float], scale: float | None = 1.0, spec: str = "") -> list[str]:
    """With no `scale`, dust is judged against the largest value."""
    scale = max(map(abs, values)) if scale is None else scale
    return [number(value, scale, spec) for value in values]


def vector(entries: Iterable[str]) -> str:
    return f"({', '.join(entries)})"


def rounded_vector(values: Array, decimals: int) -> str:
    return vector(f"{value:g}" for value in values.round(decimals) + 0.0)


def matrix(entries: Sequence[str]) -> list[str]:
    width = max(map(len, entries))
    return ["[" + "  ".join(e.rjust(width) for e in entries[i : i + 3]) + "]" for i in (0, 3, 6)]


def flat_matrix(entries: Sequence[str]) -> str:
    return " ".join(vector(entries[i : i + 3]) for i in (0, 3, 6))


def block(title: str, lines: Iterable[str]) -> str:
    return "\n  ".join([title, *lines])


def sample(shape: Shape, describe: Callable[[tuple[int, ...]], str], most: int = 6) -> list[str]:
    """A line for each of the first and last few rows of a batch."""

    def line(row: int) -> str:
        index = tuple(int(i) for i in np.unravel_index(row, shape))
        return f"{list(index)} {describe(index)}"

    rows = range(math.prod(shape))
    if len(rows) <= most:
        return list(map(line, rows))
    return [*map(line, rows[: most // 2]), "...", *map(line, rows[-most // 2 :])]
