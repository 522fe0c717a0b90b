"""Functions of a squared angle, whose derivatives are right at and near zero.

The formulas divide by the length of a vector, which has no derivative at zero. Their results are
smooth there all the same, so for `Differentiable` numbers they use these functions instead.

Those of the exponential and the logarithm call no trigonometric function. On a CPU, XLA computes
these one number at a time, but a polynomial for many at once. Each ends in a division, because XLA
stores a quotient, where it would compute a product again for each use.
"""

from collections.abc import Callable, Sequence
from math import factorial, pi
from typing import cast

import numpy as np

from .scalars import Differentiable, Scalar, sqrt, where

# Below this square, six terms of a series are right to rounding error.
_LIMIT = 1e-3
# This many terms are enough for a sine or cosine up to pi / 2, and an arc tangent up to pi / 16.
_TERMS = range(11)


def cosine(squared: Scalar) -> Scalar:
    """cos(x), given the square of x."""
    return cast(Differentiable, squared).apply(_cosine, _cosine_derivative)


def sinc(squared: Scalar) -> Scalar:
    """sin(x) / x."""
    return cast(Differentiable, squared).apply(_sinc, _sinc_derivative)


def sinc_remainder(squared: Scalar) -> Scalar:
    """(1 - sin(x) / x) / x^2."""
    return _even(squared, lambda x: (1.0 - sinc(x * x)) / (x * x), _alternating(3))


def cot_remainder(squared: Scalar) -> Scalar:
    """(1 - x cot(x)) / x^2."""
    coefficients = 1 / 3, 1 / 45, 2 / 945, 1 / 4725, 2 / 93555, 1382 / 638512875
    # x / tan(x) would have wrong higher derivatives near pi / 2, where tan(x) is infinite.
    return _even(squared, lambda x: (1.0 - cosine(x * x) / sinc(x * x)) / (x * x), coefficients)


def atan2_ratio(squared: Scalar, w: Scalar) -> Scalar:
    """atan2(x, w) / x, where w is not negative."""
    for _ in range(3):
        w = w + sqrt(squared + w * w)  # This halves the angle.
    coefficients = [(-1) ** n / (2 * n + 1) for n in _TERMS]
    return 8.0 * _polynomial(squared / (w * w), coefficients) / w


def _cosine(squared: Scalar) -> Scalar:
    reduced_square, sign, _, _ = _reduced(squared)
    return _polynomial(reduced_square, _alternating(0)) / sign


def _sinc(squared: Scalar) -> Scalar:
    reduced_square, sign, r, x = _reduced(squared)
    return sign * r * _polynomial(reduced_square, _alternating(1)) / x


# These derivatives are with respect to the square. They reuse the two values, which is several
# times quicker than differentiating the polynomials.


def _cosine_derivative(squared: Scalar) -> Scalar:
    return -0.5 * sinc(squared)


def _sinc_derivative(squared: Scalar) -> Scalar:
    difference = cosine(squared) - sinc(squared)
    coefficients = [n * coefficient for n, coefficient in enumerate(_alternating(1))]
    return _even(squared, lambda x: difference / (2.0 * x * x), coefficients[1:7])


def _reduced(squared: Scalar) -> tuple[Scalar, Scalar, Scalar, Scalar]:
    """Write x as r + n pi, with r within pi / 2 of zero.

    Return r^2, (-1)^n, and two numbers whose ratio is r / x, even where x is zero.
    """
    small = squared < (pi / 2) ** 2
    half_turns = sqrt(where(small, 1.0, squared)) / pi
    n = np.rint(half_turns)
    rest = half_turns - n
    sign = where(n == 2.0 * np.rint(0.5 * n), 1.0, -1.0)
    return where(small, squared, pi * pi * rest * rest), sign, rest, half_turns


def _even(
    squared: Scalar, closed_form: Callable[[Scalar], Scalar], coefficients: Sequence[float]
) -> Scalar:
    small = squared < _LIMIT
    # A NaN in the branch that is not chosen would still reach a gradient, so it is given x = 1.
    x = sqrt(where(small, 1.0, squared))
    return where(small, _polynomial(squared, coefficients), closed_form(x))


def _alternating(first: int) -> list[float]:
    """The coefficients 1 / first!, -1 / (first + 2)!, and so on."""
    return [(-1) ** n / factorial(first + 2 * n) for n in _TERMS]


def _polynomial(x: Scalar, coefficients: Sequence[float]) -> Scalar:
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = coefficient + x * total
    return total
