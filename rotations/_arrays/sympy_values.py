"""SymPy's expressions as numbers. SymPy is known by its methods, and not imported for that."""

import math
from collections.abc import Sequence
from functools import singledispatch
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .extras import import_extra

# A symbol may be in radians or in degrees. Both signs are drawn, so that abs(x) is not x.
_SAMPLE_RANGES = np.repeat([3.0, 30.0, 180.0], [6, 2, 6])


class Formulas(NamedTuple):
    matrix: Any
    units: tuple[Any, ...] = ()
    """Its columns of bare symbols, which stand for a norm of 1."""
    backwards: Any = None
    """The matrix of the same turns in the opposite order, if it is an attitude's."""


@singledispatch
def formulas_of(value: object) -> Formulas | None:
    """Of a SymPy matrix or a symbolic attitude, whose module registers it here. Else None."""
    return Formulas(value) if getattr(value, "is_Matrix", False) else None


def formulas_in(rows: Any) -> Formulas | None:
    """Of a matrix written as rows, or of a column written as one list."""
    sp = import_extra("sympy", "symbolic")
    try:
        entries = np.array(rows, object)
        # SymPy 1.12 cannot read NumPy 2's floats.
        plain = [float(x) if isinstance(x, np.floating) else x for x in entries.flat]
        # Strictly, or text would be run as code.
        exact = [sp.sympify(entry, strict=True) for entry in plain]
        found = all(isinstance(entry, sp.Expr) for entry in exact) and entries.ndim in (1, 2)
        return (
            Formulas(sp.Matrix(len(entries), len(exact) // len(entries), exact)) if found else None
        )
    except (TypeError, ValueError, ZeroDivisionError):
        return None


def without_exact_numbers(value: Any) -> Any:
    """With floats for the likes of `pi / 6`, in a matrix or at any depth of nested lists."""
    if isinstance(value, list | tuple):
        return [without_exact_numbers(item) for item in value]
    if getattr(value, "is_Matrix", False):
        return without_exact_numbers(_explicit(value).tolist())
    return float(value) if getattr(value, "is_number", False) and value.is_real else value


def sampled(*matrices: Any, units: Sequence[Any] = ()) -> NDArray[np.complex128]:
    """Matrices of one shape at some unremarkable values: shape (matrices, points, rows, columns).

    Formulas that agree there are taken to be equal, which no simplifying could always show.
    Symbols of one name get one value, and each column of bare symbols in `units` a norm of 1.
    """
    sp = import_extra("sympy", "symbolic")
    opaque = sp.core.function.AppliedUndef, sp.matrices.expressions.matexpr.MatrixElement
    kinds = sp.Symbol, sp.Derivative, sp.Integral, sp.Sum, *opaque
    explicit, rng, results = [_explicit(m) for m in matrices], np.random.default_rng(0), []
    unknowns = {atom for m in (*explicit, *units) for atom in m.atoms(*kinds)}
    positive = {str(x) for x in unknowns if x.is_nonnegative}
    for size in _SAMPLE_RANGES:
        drawn = {name: rng.uniform(-size, size) for name in sorted(set(map(str, unknowns)))}
        drawn |= {name: abs(drawn[name]) for name in positive}
        for column in units:
            names = [str(x.as_coeff_Mul()[1]) for x in column if x != 0]
            norm = math.hypot(*map(drawn.__getitem__, names))
            drawn |= {name: drawn[name] / norm for name in names}
        values = {x: sp.Float(drawn[str(x)], 30) for x in unknowns}
        results.append([m.xreplace(values).evalf().tolist() for m in explicit])
    return np.array(results, complex).swapaxes(0, 1)


def _explicit(matrix: Any) -> Any:
    """With its entries written out, if it is an expression such as `MatMul(a, b)`."""
    return (matrix.as_explicit() if hasattr(matrix, "as_explicit") else matrix).doit()
