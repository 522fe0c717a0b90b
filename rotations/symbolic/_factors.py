"""The rotations that a symbolic attitude is a product of, and how neighbours combine."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from .._arrays.components import Array
from .._arrays.errors import raise_if
from .._attitudes.attitude import Attitude
from .._attitudes.dcm import DCM
from .._attitudes.quaternion import Quaternion
from .._formulas.quaternions import INPUT_TOLERANCE
from ._inputs import ROUNDING_TOLERANCE, exact_if_standard_sine, load_sympy

if TYPE_CHECKING:
    from sympy import Expr  # type: ignore[import-untyped, unused-ignore]
Evaluate: TypeAlias = "Callable[[Iterable[Expr]], Array]"


class AxisAngleFactor(NamedTuple):
    axis: Any
    angle: Any

    def matrix(self) -> Any:
        sp, n = load_sympy(), self.axis
        cos, sin = sp.cos(self.angle), sp.sin(self.angle)
        return cos * sp.eye(3) + n * n.T * (1 - cos) - sin * _skew(n)

    def inverse(self) -> AxisAngleFactor:
        return AxisAngleFactor(self.axis, -self.angle)

    def body_rates(self, t: Expr) -> Any:
        sp, n, angle = load_sympy(), self.axis, self.angle
        swing = sp.sin(angle) * n.diff(t) - (1 - sp.cos(angle)) * n.cross(n.diff(t))
        return n * angle.diff(t) + swing

    def numeric(self, evaluate: Evaluate) -> Attitude:
        axis = evaluate(self.axis)
        norm = np.linalg.norm(axis, axis=-1)
        problem, hint = "the axis has norm {:.6g}, not 1", "Give the components of a unit vector."
        raise_if(abs(norm - 1) > INPUT_TOLERANCE, problem, hint, norm)
        return Quaternion.about(axis, evaluate([self.angle])[..., 0], degrees=False)


class QuaternionFactor(NamedTuple):
    w: Any
    v: Any

    def matrix(self) -> Any:
        w, v = self
        return (w**2 - v.dot(v)) * load_sympy().eye(3) + 2 * v * v.T - 2 * w * _skew(v)

    def inverse(self) -> QuaternionFactor:
        return QuaternionFactor(self.w, -self.v)

    def body_rates(self, t: Expr) -> Any:
        w, v = self
        return 2 * (w * v.diff(t) - w.diff(t) * v - v.cross(v.diff(t)))

    def numeric(self, evaluate: Evaluate) -> Attitude:
        return Quaternion(evaluate([self.w, *self.v]))


class MatrixFactor(NamedTuple):
    entries: Any

    def matrix(self) -> Any:
        return self.entries

    def inverse(self) -> MatrixFactor:
        return MatrixFactor(self.entries.T)

    def body_rates(self, t: Expr) -> Any:
        # Poisson's equation: the derivative of the matrix is -skew(rates) times the matrix.
        sp, skew = load_sympy(), -self.entries.diff(t) * self.entries.T
        rates = sp.ImmutableMatrix([skew[2, 1], skew[0, 2], skew[1, 0]])
        return rates.applyfunc(lambda rate: sp.trigsimp(sp.expand(rate)))

    def numeric(self, evaluate: Evaluate) -> Attitude:
        entries = evaluate(self.entries)
        return DCM(entries.reshape(*entries.shape[:-1], 3, 3))


class NumericFactor(NamedTuple):
    dcm: DCM

    def matrix(self) -> Any:
        return load_sympy().ImmutableMatrix(
            3, 3, [*map(exact_if_standard_sine, self.dcm.matrix.flat)]
        )

    def inverse(self) -> NumericFactor:
        return NumericFactor(~self.dcm)

    def body_rates(self, t: Expr) -> Any:
        return load_sympy().zeros(3, 1)

    def numeric(self, evaluate: Evaluate) -> Attitude:
        return self.dcm


Factor: TypeAlias = AxisAngleFactor | QuaternionFactor | MatrixFactor | NumericFactor


def append_factor(factors: tuple[Factor, ...], new: Factor) -> tuple[Factor, ...]:
    match factors[-1] if factors else None, new:
        case _, AxisAngleFactor(_, angle) if angle.is_zero:
            return factors
        case _, NumericFactor(fixed) if fixed.angle < ROUNDING_TOLERANCE:
            return factors
        case AxisAngleFactor(axis, angle), AxisAngleFactor(other, more) if other in (axis, -axis):
            return append_factor(
                factors[:-1], AxisAngleFactor(axis, angle + (more if other == axis else -more))
            )
        case NumericFactor(first), NumericFactor(second):
            return append_factor(factors[:-1], NumericFactor(second @ first))
        case QuaternionFactor() as last, QuaternionFactor() if last.inverse() == new:
            return factors[:-1]
        case MatrixFactor(first), MatrixFactor(second) if second == first.T:
            return factors[:-1]
    match factors[-2:], new:
        # A constant turn may lay one axis on the next, as at gimbal lock.
        case (AxisAngleFactor(axis, angle), between), AxisAngleFactor(other) if (
            not between.matrix().free_symbols
        ):
            if (carried := between.matrix() * axis) in (other, -other):
                return reduce(
                    append_factor, (between, AxisAngleFactor(carried, angle), new), factors[:-2]
                )
    return (*factors, new)


def expanded_product(left: Any, right: Any) -> Any:
    """With each entry multiplied out into a sum, and no further."""
    sp = load_sympy()
    terms = sp.Add.make_args

    def entry(i: int, j: int) -> Any:
        pairs = zip(left[i, :], right[:, j], strict=True)
        return sp.Add(*(a * b for x, y in pairs for a in terms(x) for b in terms(y)))

    return sp.ImmutableMatrix(3, right.cols, entry)


def _skew(v: Sequence[Expr]) -> Any:
    x, y, z = v
    return load_sympy().ImmutableMatrix([[0, -z, y], [z, 0, -x], [-y, x, 0]])
