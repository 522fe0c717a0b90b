"""Reading a student's answer, and measuring how far it is from the expected value."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ..._arrays.array_likes import real_array
from ..._arrays.components import Array
from ..._arrays.errors import RotationError
from ..._arrays.sympy_values import without_exact_numbers
from ..._attitudes.attitude import Attitude
from ..._attitudes.dcm import DCM
from ..._attitudes.euler_angles import EulerAngles
from ..._attitudes.quaternion import Quaternion
from ..._values.batch import NumberBatch
from ..._values.frame import Untagged

if TYPE_CHECKING:
    pass  # type: ignore[import-untyped, unused-ignore]

# An attitude, or bare numbers in the form of the expected value. Always a batch of rows.
Answer: TypeAlias = Attitude | Array
# and no more than this of an attitude. A looser fit would come about by chance.
LOOSEST_ATTITUDE_FIT = 0.03

# Wrong degrees, read as radians, wrap to anywhere. So numbers this large must be right exactly.
LARGEST_ROUNDED_ANGLE, _EXACT_TOLERANCE = 2 * np.pi + LOOSEST_ATTITUDE_FIT, 1e-9
NO_ANSWER = "There is no answer yet: put yours in place of the ... or None"


def is_blank(got: object) -> bool:
    if isinstance(got, list | tuple):
        return any(map(is_blank, got))
    return got is None or got is ...


def read_answer_numbers(got: Any, shape: tuple[int, ...], kind: str) -> Array | str:
    """The answer as an array of `shape`, or a sentence on why it is not one."""
    try:
        numbers = real_array(without_exact_numbers(got), "it")
    except (RotationError, TypeError) as error:
        return f"The answer cannot be read as numbers: {str(error).splitlines()[0].rstrip('.')}"
    if getattr(got, "is_Matrix", False) and len(shape) == 1 and 1 in numbers.shape:
        numbers = numbers.ravel()  # SymPy's vectors are columns.
    if numbers.shape != shape:
        return f"The answer has shape {numbers.shape}, but the {kind} expected has shape {shape}"
    if not np.isfinite(numbers).all():
        return "The answer holds NaN or infinity"
    return numbers


def without_frames(rows: NumberBatch) -> Answer:
    if isinstance(rows, Attitude):
        return rows.with_frames(source=Untagged, target=Untagged)
    return np.asarray(rows)


def attitude_from_numbers(form: Attitude, numbers: Array) -> Attitude | None:
    """The attitude that `numbers` are, or nearly are, in the class and sequence of `form`."""
    with suppress(RotationError):
        if isinstance(form, EulerAngles):
            return EulerAngles(numbers, form.sequence)
        if isinstance(form, DCM | Quaternion):
            near = DCM.nearest(numbers) if isinstance(form, DCM) else Quaternion.normalized(numbers)
            return near if abs(np.asarray(near) - numbers).max() <= LOOSEST_ATTITUDE_FIT else None
        return type(form)(numbers)
    return None


def converted_like(form: Attitude, a: Attitude) -> Attitude:
    if isinstance(form, EulerAngles):
        alike = isinstance(a, EulerAngles) and a.sequence == form.sequence
        return a if alike else a.to_quaternion().to_euler(form.sequence)
    return type(form).from_attitude(a)


def row_errors(got: Answer, expected: Answer) -> Array:
    """For each row."""
    if not isinstance(expected, Attitude):
        gaps = np.asarray(got) - expected
        return np.asarray(np.hypot.reduce(gaps, axis=tuple(range(1, gaps.ndim))))
    if isinstance(got, Attitude):
        return np.asarray(got.angle_to(expected))
    errors = np.full(len(got), np.inf)
    with suppress(RotationError):  # A user's class may have no numbers for this attitude.
        for sign in (1, -1) if isinstance(expected, Quaternion) else (1,):
            gaps = abs(sign * got - np.asarray(expected))
            errors = np.minimum(errors, gaps.max(axis=tuple(range(1, gaps.ndim))))
    # Three numbers are always a rotation, and other numbers may be the same one.
    if got.shape[1:] == (3,) and (meant := attitude_from_numbers(expected, got)) is not None:
        angles = np.asarray(meant.angle_to(expected))
        by_chance = (abs(got).max(axis=1) > LARGEST_ROUNDED_ANGLE) & (angles > _EXACT_TOLERANCE)
        errors = np.where(by_chance, errors, np.minimum(errors, angles))
    return errors
