"""Marking an answer entry by entry, when a bare number or array is expected."""

from __future__ import annotations

import reprlib
from typing import TYPE_CHECKING

import numpy as np

from ..._arrays.array_likes import real_array
from ..._arrays.components import Array
from ..._arrays.errors import RotationError
from ..._arrays.sympy_values import without_exact_numbers
from ..._attitudes.attitude import Attitude
from ..._values.batch import NumberBatch
from ..._values.value import Value
from .answers import NO_ANSWER, is_blank, read_answer_numbers
from .batches import mark_bare_answer
from .usual_mistakes import (
    RADIANS_FOR_DEGREES,
    UNEXPLAINED_FRACTION,
    array_mistakes,
    sentence_for_unit,
)

if TYPE_CHECKING:
    pass  # type: ignore[import-untyped, unused-ignore]

# With `degrees=True`, a bare expected value in degrees looks just like an answer left in radians.
_EXPECTED_IN_DEGREES = (
    "The answer is right if the expected value is in degrees. But a bare expected value is read "
    "in radians, even with degrees=True, so give it as np.radians(expected). If it is in radians "
    "already, the answer is in the wrong unit"
)


def read_expected_numbers(expected: object) -> Array:
    try:
        numbers = real_array(without_exact_numbers(expected), "the expected value")
    except (RotationError, TypeError) as error:
        raise TypeError(
            "the expected value must be a tagged value, a SymPy matrix or real numbers, not "
            f"{reprlib.repr(expected)}.\nPut formulas in a matrix, as in sympy.Matrix([formula]), "
            "and tagged values in a batch, as in Vector.stack(vectors)."
        ) from error
    if not np.isfinite(numbers).all():
        raise RotationError("the expected value holds NaN or infinity.\nGive finite numbers.")
    return numbers


def mark_array(got: object, expected: Array, atol: float, degrees: bool) -> str | None:
    """For an expected value that is a bare number or array."""
    if is_blank(got):
        return NO_ANSWER
    if isinstance(got, Attitude) and mark_bare_answer(expected, got, atol) is None:
        return None  # Other numbers may be the same attitude.
    in_degrees = degrees and not isinstance(got, NumberBatch)
    if isinstance(got, NumberBatch):
        got = np.asarray(got)
    elif isinstance(got, Value):
        return f"The answer is of type {type(got).__name__}, but numbers are expected"
    numbers = read_answer_numbers(got, expected.shape, "value")
    if isinstance(numbers, str):
        return numbers
    if in_degrees:
        numbers = np.radians(numbers)
    errors = abs(numbers - expected)
    wrong = errors > atol
    if not wrong.any():
        return None
    limit = min(atol, UNEXPLAINED_FRACTION * errors.max())
    index = ", ".join(map(str, np.unravel_index(errors.argmax(), errors.shape)))
    for candidate in array_mistakes(numbers, expected, wrong, index):
        error = np.max(abs(np.asarray(candidate.got) - np.asarray(candidate.expected)))
        if error <= min(limit, UNEXPLAINED_FRACTION * candidate.size):
            if degrees and candidate.sentence == RADIANS_FOR_DEGREES:
                return _EXPECTED_IN_DEGREES
            return sentence_for_unit(candidate.sentence, in_degrees)
    size = f"{errors.max():.3g}"
    if in_degrees:
        size = f"{np.degrees(errors.max()):.3g} deg ({size} rad)"
    sentence = f"The answer is off by {size}, where atol is {atol:.3g}"
    if expected.ndim:
        sentence += f" (wrong entries: {wrong.sum()} of {wrong.size}; the worst is [{index}])"
    if degrees:
        sentence += ". The expected value was read in radians, as a bare one always is"
    return sentence
