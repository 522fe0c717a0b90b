"""Marking an answer that holds symbols, by comparing it at several values of them."""

from __future__ import annotations

from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._arrays.extras import import_extra
from ..._arrays.sympy_values import Formulas, sampled
from .usual_mistakes import INVERSE

if TYPE_CHECKING:
    pass  # type: ignore[import-untyped, unused-ignore]

# A formula's rounding error, relative to the size of its terms. Decimal coefficients have 16
# digits, and this lets algebra on them lose four.
_FORMULA_ROUNDING = 1e-12


def mark_formulas(got: Formulas, expected: Formulas, atol: float) -> str | None:
    if (shape := got.matrix.shape) != (wanted := expected.matrix.shape):
        return f"The answer has shape {shape}, but the matrix expected has shape {wanted}"
    candidates = {}
    if expected.backwards is not None:
        order = "The turns are in the opposite order, as when fixed and moving axes are mixed up"
        candidates = {INVERSE: expected.matrix.T, order: expected.backwards}
    units = got.units + expected.units
    matrices = [got.matrix, expected.matrix, *candidates.values()]
    values = sampled(
        *matrices, *_split_into_terms(got.matrix), *_split_into_terms(expected.matrix), units=units
    )
    ours, theirs, *mistaken_values = values[: len(matrices)]
    sizes = abs(values[len(matrices) :]).sum(axis=0)
    tolerance = atol + _FORMULA_ROUNDING * np.where(np.isfinite(sizes), sizes, 0.0)
    wrong = ~(abs(ours - theirs) <= tolerance).all(axis=0)
    if not wrong.any():
        return None
    for sentence, mistaken in zip(candidates, mistaken_values, strict=True):
        if (abs(ours - mistaken) <= tolerance).all():
            return sentence
    entry = "the entry in row {}, column {}".format(*np.argwhere(wrong)[0] + 1)
    if wrong.sum() == 1 and (abs(ours + theirs) <= tolerance)[:, wrong].all():
        return f"One sign is flipped: that of {entry}"
    return f"The matrix differs in {wrong.sum()} of its entries, such as {entry}"


def _split_into_terms(matrix: Any) -> list[Any]:
    """Matrices that add up to this one: the first term of each entry, the second, and so on."""
    sp = import_extra("sympy", "symbolic")
    entries = (sp.Add.make_args(entry) for entry in sp.Matrix(matrix.doit()))
    return [sp.Matrix(*matrix.shape, terms) for terms in zip_longest(*entries, fillvalue=0)]
