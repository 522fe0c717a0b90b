"""Marking an answer row by row, when a batch of attitudes, vectors or tensors is expected."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..._attitudes.attitude import Attitude
from ..._attitudes.euler_angles import EulerAngles
from ..._attitudes.rotation_vector import RotationVector
from ..._quantities.angular_velocity import AngularVelocity
from ..._values.batch import NumberBatch
from .answers import (
    LARGEST_ROUNDED_ANGLE,
    LOOSEST_ATTITUDE_FIT,
    Answer,
    attitude_from_numbers,
    read_answer_numbers,
    row_errors,
    without_frames,
)
from .usual_mistakes import (
    UNEXPLAINED_FRACTION,
    attitude_mistakes,
    describe_constant_offset,
    quantity_mistakes,
    sentence_for_unit,
)

if TYPE_CHECKING:
    pass  # type: ignore[import-untyped, unused-ignore]


def mark_bare_answer(
    got: Any, expected: NumberBatch, atol: float, degrees: bool = False
) -> str | None:
    shape = expected.shape + expected.numbers_shape
    numbers = read_answer_numbers(got, shape, type(expected).__name__)
    if isinstance(numbers, str):
        return numbers
    degrees = degrees and isinstance(expected, EulerAngles | RotationVector | AngularVelocity)
    rows = (np.radians(numbers) if degrees else numbers).reshape(-1, *expected.numbers_shape)
    return mark_rows(rows, expected, expected.shape, atol, degrees)


def mark_rows(
    got: Answer, value: NumberBatch, shape: tuple[int, ...], atol: float, degrees: bool = False
) -> str | None:
    expected = without_frames(value.reshape(-1)[np.arange(len(got)) * bool(value.shape)])
    errors = row_errors(got, expected)
    wrong = errors > atol
    if not wrong.any():
        return None
    limit = min(atol, UNEXPLAINED_FRACTION * errors.max())
    if isinstance(expected, Attitude):
        limit = min(limit, LOOSEST_ATTITUDE_FIT)
        candidates = attitude_mistakes(got[wrong], expected[wrong])
    else:
        candidates = quantity_mistakes(np.asarray(got)[wrong], expected[wrong])
    worst = int(errors.argmax())
    index = ", ".join(map(str, np.unravel_index(worst, shape)))
    where = f" (wrong rows: {wrong.sum()} of {wrong.size}; the worst is [{index}])" * bool(shape)
    for candidate in candidates:
        if row_errors(candidate.got, candidate.expected).max() <= min(
            limit, UNEXPLAINED_FRACTION * candidate.size
        ):
            return sentence_for_unit(candidate.sentence, degrees) + where * (not wrong.all())
    if isinstance(expected, Attitude):
        constant = describe_constant_offset(got, expected, limit)
        if constant:
            return constant
        size = _describe_attitude_error(got[[worst]], expected[[worst]])
    elif degrees:
        size = f"is off by {np.degrees(errors.max()):.3g} deg/s ({errors.max():.3g} rad/s)"
    elif isinstance(value, AngularVelocity):
        size = f"is off by {errors.max():.3g} rad/s"
    else:
        size = f"is off by {errors.max():.3g}"
    return f"The answer {size}, where atol is {atol:.3g}{where}"


def _describe_attitude_error(got: Answer, expected: Attitude) -> str:
    """Of one row."""
    meant = got if isinstance(got, Attitude) else attitude_from_numbers(expected, got)
    entries = f"off by up to {row_errors(got, expected)[0]:.3g}"
    if meant is None:
        return f"is no rotation, and its numbers are {entries}"
    angle = np.max(meant.angle_to(expected))
    text = f"is off by {np.degrees(angle):.3g} deg ({angle:.3g} rad)"
    if not isinstance(got, Attitude) and got.shape[1:] != (3,):
        text += f", and its numbers are {entries}"
    elif not isinstance(got, Attitude) and abs(got).max() > LARGEST_ROUNDED_ANGLE:
        text += ", and numbers past a whole turn must be exact"
    return text
