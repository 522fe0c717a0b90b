"""The types of the formulas, and the elementary functions that they may use.

A formula is written and annotated as if each component were a float. For a batch each component is
an array, so a formula must not use `if` on a value. It chooses with `where`, and may use `anywhere`
to skip work that no row needs.
"""

import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import reduce
from typing import TypeAlias, TypeVar

import numpy as np

Scalar: TypeAlias = float
Single: TypeAlias = tuple[Scalar]
Triple: TypeAlias = tuple[Scalar, Scalar, Scalar]
Quat: TypeAlias = tuple[Scalar, Scalar, Scalar, Scalar]
"""w, x, y, z."""
Matrix: TypeAlias = tuple[Scalar, Scalar, Scalar, Scalar, Scalar, Scalar, Scalar, Scalar, Scalar]
"""Row by row."""
Parts = TypeVar("Parts", bound=tuple[Scalar, ...])
"""Any one of the tuple types above."""

EPSILON = 2.0**-52
RADIANS_PER_DEGREE = math.pi / 180

# Added to a length before dividing by it: f(x) / x then takes its limit at zero with no branch.
TINY = 1e-300

# A sum of squares outside this range is close to underflow or overflow, and may have lost digits.
_MIN_SQUARE = 1e-290
_MAX_SQUARE = 1e290
# Scaling by this brings such a sum back into range. It is a power of two, so the scaling is exact.
_RESCALE = 2.0**600


class Differentiable:
    """The base of numbers whose derivatives are wanted, as well as their values.

    A shortcut that gives the right value can give the wrong derivative. A formula that takes one
    tests for this class, and then goes the long way.
    """

    @abstractmethod
    def apply(
        self, function: Callable[[Scalar], Scalar], derivative: Callable[[Scalar], Scalar]
    ) -> Scalar:
        """Return `function` of this number, and use `derivative` to differentiate it."""


# On a float, `math` is many times faster than NumPy.


def sqrt(x: Scalar) -> Scalar:
    return math.sqrt(x) if type(x) is float else np.sqrt(x)


def tan(x: Scalar) -> Scalar:
    return math.tan(x) if type(x) is float else np.tan(x)


def cos_sin(x: Scalar) -> tuple[Scalar, Scalar]:
    return (math.cos(x), math.sin(x)) if type(x) is float else (np.cos(x), np.sin(x))


def atan2(y: Scalar, x: Scalar) -> Scalar:
    return math.atan2(y, x) if type(y) is float and type(x) is float else np.arctan2(y, x)


def with_sign(size: Scalar, x: Scalar) -> Scalar:
    """Return `size`, negated if x is below zero. Adding 0.0 makes -0.0 count as positive."""
    if type(x) is float and type(size) is float:
        return math.copysign(size, x + 0.0)
    signed: Scalar = np.copysign(size, x + 0.0)
    return signed


def sign(x: Scalar) -> Scalar:
    """-1.0 below zero, else 1.0."""
    return with_sign(1.0, x)


def where(condition: bool, chosen: Scalar, otherwise: Scalar) -> Scalar:
    if type(condition) is bool:
        return chosen if condition else otherwise
    return np.where(condition, chosen, otherwise)


def kept_if(is_exact: bool, given: Scalar, computed: Scalar) -> Scalar:
    """Choose between two numbers that are equal to rounding error wherever `is_exact`."""
    if type(is_exact) is bool:
        return given if is_exact else computed
    return computed if isinstance(computed, Differentiable) else where(is_exact, given, computed)


def anywhere(condition: bool) -> bool:
    return condition if type(condition) is bool else bool(np.count_nonzero(condition))


def one_of_four(rows: Sequence[Quat], first_pair: bool, first: bool, third: bool) -> Quat:
    """Choose one of four rows by three conditions.

    If `first_pair`, it is row 0 if `first`, else row 1. Otherwise it is row 2 if `third`,
    else row 3.
    """
    if type(first_pair) is bool:
        if first_pair:
            return rows[0] if first else rows[1]
        return rows[2] if third else rows[3]
    # On arrays, a sum with weights of 0 and 1 is faster than np.where.
    upper = 1.0 * first_pair
    lower = 1.0 - upper
    k0, k2 = upper * first, lower * third
    k1, k3 = upper - k0, lower - k2
    w, x, y, z = [k0 * a + k1 * b + k2 * c + k3 * d for a, b, c, d in zip(*rows, strict=True)]
    return w, x, y, z


def clamped(x: Scalar) -> Scalar:
    """Limited to [0, 1]."""
    return min(max(x, 0.0), 1.0) if type(x) is float else np.minimum(np.maximum(x, 0.0), 1.0)


def largest(*parts: Scalar) -> Scalar:
    """The largest magnitude."""
    sizes = map(abs, parts)
    if type(parts[0]) is float and type(parts[-1]) is float:
        return max(sizes)
    return reduce(np.maximum, sizes)


def sum_of_squares(parts: Sequence[Scalar]) -> Scalar:
    total = parts[0] * parts[0]
    for part in parts[1:]:
        total += part * part
    return total


def length(*parts: Scalar) -> Scalar:
    """The Euclidean norm, even where the squares overflow or underflow."""
    if type(parts[0]) is float and type(parts[-1]) is float:
        return math.hypot(*parts)
    squared = sum_of_squares(parts)
    if isinstance(squared, Differentiable):
        return sqrt(squared)  # Rescaling would make second derivatives overflow.
    small, large = squared < _MIN_SQUARE, squared > _MAX_SQUARE
    if not anywhere(small | large):
        return sqrt(squared)
    scale = where(small, _RESCALE, where(large, 1.0 / _RESCALE, 1.0))
    return sqrt(sum_of_squares([part * scale for part in parts])) / scale


def in_degrees(angle: Scalar) -> Scalar:
    """Convert to degrees, preferring a short decimal that gives the same radians: 30, not 29.99."""
    plain = angle / RADIANS_PER_DEGREE
    short = round(plain, 10) if type(plain) is float else np.round(plain, 10)
    return kept_if(short * RADIANS_PER_DEGREE == angle, short, plain)
