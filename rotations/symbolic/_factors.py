"""The rotations that a symbolic attitude is a product of, and how neighbours combine.

Each kind of factor has the same four methods: `matrix` gives its direction cosine matrix, `inverse`
the opposite rotation, `body_rates` its angular velocity, and `numeric` its value as an `Attitude`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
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
# Takes expressions, and returns their values at the user's numbers, stacked on the last axis.
Evaluate: TypeAlias = "Callable[[Iterable[Expr]], Array]"


class AxisAngleFactor(NamedTuple):
    """A rotation by `angle` radians about `axis`, which is a unit column."""

    axis: Any
    angle: Any

    def matrix(self) -> Any:
        sp = load_sympy()
        n = self.axis
        cos, sin = sp.cos(self.angle), sp.sin(self.angle)
        # Rodrigues' formula, transposed because it converts coordinates.
        return cos * sp.eye(3) + n * n.T * (1 - cos) - sin * _skew(n)

    def inverse(self) -> AxisAngleFactor:
        return AxisAngleFactor(self.axis, -self.angle)

    def body_rates(self, t: Expr) -> Any:
        sp = load_sympy()
        n, angle = self
        from_moving_axis = sp.sin(angle) * n.diff(t) - (1 - sp.cos(angle)) * n.cross(n.diff(t))
        return n * angle.diff(t) + from_moving_axis

    def numeric(self, evaluate: Evaluate) -> Attitude:
        axis = evaluate(self.axis)
        norm = np.linalg.norm(axis, axis=-1)
        raise_if(
            abs(norm - 1) > INPUT_TOLERANCE,
            "the axis has norm {:.6g}, not 1",
            "Give the components of a unit vector.",
            norm,
        )
        return Quaternion.about(axis, evaluate([self.angle])[..., 0], degrees=False)


class QuaternionFactor(NamedTuple):
    """A unit quaternion, with scalar part `w` and vector part `v`."""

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
    """A user's own matrix of formulas."""

    entries: Any

    def matrix(self) -> Any:
        return self.entries

    def inverse(self) -> MatrixFactor:
        return MatrixFactor(self.entries.T)

    def body_rates(self, t: Expr) -> Any:
        # Poisson's equation: the derivative of the matrix is -skew(rates) times the matrix.
        sp = load_sympy()
        skew = -self.entries.diff(t) * self.entries.T
        rates = sp.ImmutableMatrix([skew[2, 1], skew[0, 2], skew[1, 0]])
        return rates.applyfunc(lambda rate: sp.trigsimp(sp.expand(rate)))

    def numeric(self, evaluate: Evaluate) -> Attitude:
        entries = evaluate(self.entries)
        return DCM(entries.reshape(*entries.shape[:-1], 3, 3))


class NumericFactor(NamedTuple):
    """A constant rotation, from a numeric attitude."""

    dcm: DCM

    def matrix(self) -> Any:
        entries = [exact_if_standard_sine(entry) for entry in self.dcm.matrix.flat]
        return load_sympy().ImmutableMatrix(3, 3, entries)

    def inverse(self) -> NumericFactor:
        return NumericFactor(~self.dcm)

    def body_rates(self, t: Expr) -> Any:
        return load_sympy().zeros(3, 1)

    def numeric(self, evaluate: Evaluate) -> Attitude:
        return self.dcm


Factor: TypeAlias = AxisAngleFactor | QuaternionFactor | MatrixFactor | NumericFactor


def append_factor(factors: tuple[Factor, ...], new: Factor) -> tuple[Factor, ...]:
    """Return `factors` followed by `new`, merged or cancelled with the last ones where possible."""
    if _is_identity(new):
        return factors
    if not factors:
        return (new,)
    earlier, last = factors[:-1], factors[-1]
    if _are_inverses(last, new):
        return earlier
    merged = _merged(last, new)
    if merged is not None:
        return append_factor(earlier, merged)

    # A constant rotation between two others may put them on the same axis, as at gimbal lock.
    # The first can then be moved past the constant one, and merges with the new one.
    if earlier and isinstance(earlier[-1], AxisAngleFactor) and isinstance(new, AxisAngleFactor):
        first, between = earlier[-1], last.matrix()
        if not between.free_symbols:
            moved = AxisAngleFactor(between * first.axis, first.angle)
            if moved.axis in (new.axis, -new.axis):
                return append_factors(earlier[:-1], [last, moved, new])
    return (*factors, new)


def append_factors(factors: tuple[Factor, ...], new: Iterable[Factor]) -> tuple[Factor, ...]:
    for factor in new:
        factors = append_factor(factors, factor)
    return factors


def _is_identity(factor: Factor) -> bool:
    if isinstance(factor, AxisAngleFactor):
        return bool(factor.angle.is_zero)
    if isinstance(factor, NumericFactor):
        return bool(factor.dcm.angle < ROUNDING_TOLERANCE)
    return False


def _are_inverses(first: Factor, second: Factor) -> bool:
    """For quaternions and matrices only. The other factors cancel by merging."""
    if isinstance(first, QuaternionFactor | MatrixFactor) and type(first) is type(second):
        return first.inverse() == second
    return False


def _merged(first: Factor, second: Factor) -> Factor | None:
    """Return one factor for two numeric rotations or two about the same axis, and else None."""
    if isinstance(first, NumericFactor) and isinstance(second, NumericFactor):
        return NumericFactor(second.dcm @ first.dcm)
    if isinstance(first, AxisAngleFactor) and isinstance(second, AxisAngleFactor):
        if second.axis == first.axis:
            return AxisAngleFactor(first.axis, first.angle + second.angle)
        if second.axis == -first.axis:
            return AxisAngleFactor(first.axis, first.angle - second.angle)
    return None


def expanded_product(left: Any, right: Any) -> Any:
    """Multiply matrices, and write each entry as a sum of products, as a textbook does.

    SymPy's `expand` would also multiply out what is inside each term.
    """
    sp = load_sympy()

    def entry(row: int, column: int) -> Any:
        products = []
        for x, y in zip(left[row, :], right[:, column], strict=True):
            products += [a * b for a in sp.Add.make_args(x) for b in sp.Add.make_args(y)]
        return sp.Add(*products)

    return sp.ImmutableMatrix(3, right.cols, entry)


def _skew(v: Sequence[Expr]) -> Any:
    """Return the cross-product matrix of `v`."""
    x, y, z = v
    return load_sympy().ImmutableMatrix([[0, -z, y], [z, 0, -x], [-y, x, 0]])
