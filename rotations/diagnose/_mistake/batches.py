"""Marking an answer row by row, when a batch of attitudes, vectors or tensors is expected."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ..._attitudes.attitude import Attitude
from ..._attitudes.euler_angles import EulerAngles
from ..._attitudes.rotation_vector import RotationVector
from ..._quantities.angular_velocity import AngularVelocity
from ..._values.batch import NumberBatch
from .answers import _FURTHEST, _ROUGHEST, Answer, _answer_numbers, _errors, _new_like, _untagged
from .usual_mistakes import _SHARE, _attitude_slips, _constant_turn, _quantity_slips, _reworded

if TYPE_CHECKING:
    pass  # type: ignore[import-untyped, unused-ignore]


def _of_bare_numbers(
    got: Any, expected: NumberBatch, atol: float, degrees: bool = False
) -> str | None:
    shape = expected.shape + expected.numbers_shape
    numbers = _answer_numbers(got, shape, type(expected).__name__)
    if isinstance(numbers, str):
        return numbers
    degrees = degrees and isinstance(expected, EulerAngles | RotationVector | AngularVelocity)
    rows = (np.radians(numbers) if degrees else numbers).reshape(-1, *expected.numbers_shape)
    return _of_values(rows, expected, expected.shape, atol, degrees)


def _of_values(
    got: Answer, value: NumberBatch, shape: tuple[int, ...], atol: float, degrees: bool = False
) -> str | None:
    expected = _untagged(value.reshape(-1)[np.arange(len(got)) * bool(value.shape)])
    errors = _errors(got, expected)
    wrong = errors > atol
    if not wrong.any():
        return None
    limit = min(atol, _SHARE * errors.max())
    if isinstance(expected, Attitude):
        limit = min(limit, _ROUGHEST)
        slips = _attitude_slips(got[wrong], expected[wrong])
    else:
        slips = _quantity_slips(np.asarray(got)[wrong], expected[wrong])
    worst = int(errors.argmax())
    index = ", ".join(map(str, np.unravel_index(worst, shape)))
    where = f" (wrong rows: {wrong.sum()} of {wrong.size}; the worst is [{index}])" * bool(shape)
    for slip in slips:
        if _errors(slip.got, slip.expected).max() <= min(limit, _SHARE * slip.size):
            return _reworded(slip.sentence, degrees) + where * (not wrong.all())
    if isinstance(expected, Attitude):
        constant = _constant_turn(got, expected, limit)
        if constant:
            return constant
        size = _attitude_error(got[[worst]], expected[[worst]])
    elif degrees:
        size = f"is off by {np.degrees(errors.max()):.3g} deg/s ({errors.max():.3g} rad/s)"
    elif isinstance(value, AngularVelocity):
        size = f"is off by {errors.max():.3g} rad/s"
    else:
        size = f"is off by {errors.max():.3g}"
    return f"The answer {size}, where atol is {atol:.3g}{where}"


def _attitude_error(got: Answer, expected: Attitude) -> str:
    """Of one row."""
    meant = got if isinstance(got, Attitude) else _new_like(expected, got)
    entries = f"off by up to {_errors(got, expected)[0]:.3g}"
    if meant is None:
        return f"is no rotation, and its numbers are {entries}"
    angle = np.max(meant.angle_to(expected))
    text = f"is off by {np.degrees(angle):.3g} deg ({angle:.3g} rad)"
    if not isinstance(got, Attitude) and got.shape[1:] != (3,):
        text += f", and its numbers are {entries}"
    elif not isinstance(got, Attitude) and abs(got).max() > _FURTHEST:
        text += ", and numbers past a whole turn must be exact"
    return text
