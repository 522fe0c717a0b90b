"""Marking an answer against a tagged value: first its type, then its frames, then its numbers."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..._arrays.sympy_values import formulas_in, formulas_of
from ..._attitudes.attitude import Attitude
from ..._attitudes.internals import frames_text
from ..._values.batch import NumberBatch
from ..._values.frame import frame_name
from ..._values.storage import tags_of
from ..._values.value import Value
from .answers import NO_ANSWER, is_blank, without_frames
from .batches import mark_bare_answer, mark_rows
from .composites import mark_parts
from .formulas import mark_formulas

if TYPE_CHECKING:
    pass  # type: ignore[import-untyped, unused-ignore]


def mark_tagged(got: object, expected: Value, atol: float, degrees: bool = False) -> str | None:
    if is_blank(got):
        return NO_ANSWER
    if not isinstance(got, Value) and isinstance(expected, NumberBatch):
        return mark_bare_answer(got, expected, atol, degrees)
    formulas = formulas_of(expected)
    if formulas and not (isinstance(got, Value) and isinstance(expected, Value)):
        if ours := formulas_of(got) or formulas_in(got):
            return mark_formulas(ours, formulas, atol)
        return "The answer cannot be read as a matrix: give a SymPy Matrix, or a list of rows"
    kind = Attitude if isinstance(expected, Attitude) else type(expected)
    if not isinstance(got, kind):
        hint = ": give its .vector" * isinstance(getattr(got, "vector", None), kind)
        return f"The answer is of type {type(got).__name__}, but {kind.__name__} is expected{hint}"
    if tags_of(got) != tags_of(expected):
        return _describe_frame_difference(got, expected, atol)
    if formulas and (ours := formulas_of(got)):
        return mark_formulas(ours, formulas, atol)
    if not isinstance(got, NumberBatch) or not isinstance(expected, NumberBatch):
        return mark_parts(got, expected, atol)
    if got.shape != expected.shape and (expected.shape or 0 in got.shape):
        return f"The answer is a batch of shape {got.shape}, but {expected.shape} is expected"
    return mark_rows(without_frames(got.reshape(-1)), expected, got.shape, atol)


def _describe_frame_difference(got: Value, expected: Value, atol: float) -> str:
    def text(value: Value) -> str:
        if isinstance(value, NumberBatch):
            return frames_text(value)
        return " -> ".join(map(frame_name, tags_of(value).values()))

    frames = f"({text(got)}), but ({text(expected)}) is expected"
    if isinstance(got, Attitude) and tags_of(~got) == tags_of(expected):
        if mark_tagged(~got, expected, atol) is None:
            return f"The answer is the inverse: it is {frames}"
        return f"The frames are swapped: the answer is {frames}"
    return f"The frames differ: the answer is {frames}"
