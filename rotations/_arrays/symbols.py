"""SymPy's expressions as numbers. SymPy is known by its methods, and not imported for that."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .extras import import_extra

_POINTS = 8


def without_exact_numbers(value: Any) -> Any:
    """With floats for the likes of `pi / 6`, in a matrix or at any depth of nested lists."""
    if isinstance(value, list | tuple):
        return [without_exact_numbers(item) for item in value]
    if getattr(value, "is_Matrix", False):
        return without_exact_numbers(value.tolist())
    return float(value) if getattr(value, "is_number", False) and value.is_real else value


def sampled(*matrices: Any) -> NDArray[np.complex128]:
    """Matrices of one shape at some unremarkable values: shape (matrices, points, rows, columns).

    Formulas that agree there are taken to be equal, which no simplifying could always show.
    """
    sp = import_extra("sympy", "symbolic")
    kinds = sp.Symbol, sp.Derivative, sp.core.function.AppliedUndef
    unknowns = {atom for matrix in matrices for atom in matrix.atoms(*kinds)}
    names = sorted({str(atom) for atom in unknowns})
    # Within half a turn, and of both signs, so that abs(x) is not x.
    points = np.random.default_rng(0).uniform(-3, 3, (_POINTS, len(names))).tolist()
    drawn = [{x: sp.Float(point[names.index(str(x))]) for x in unknowns} for point in points]
    values = [{x: abs(y) if x.is_nonnegative else y for x, y in each.items()} for each in drawn]
    return np.array(
        [[m.xreplace(each).evalf().tolist() for each in values] for m in matrices], complex
    )
