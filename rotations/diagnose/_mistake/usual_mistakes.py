"""The usual mistakes. Each is tried in turn, to see whether it explains a wrong answer."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..._arrays.components import Array, Mask
from ..._attitudes.attitude import Attitude
from ..._attitudes.dcm import DCM
from ..._attitudes.euler_angles import EulerAngles
from ..._attitudes.internals import in_turn_order
from ..._attitudes.quaternion import Quaternion
from ..._attitudes.rotation_vector import RotationVector
from ..._values.text import rounded_vector
from .answers import Answer, attitude_from_numbers, converted_like, row_errors

if TYPE_CHECKING:
    pass  # type: ignore[import-untyped, unused-ignore]

# However loose the tolerance, a candidate must leave no more than this share of the error unexplained,
UNEXPLAINED_FRACTION = 0.1

INVERSE = "The answer is the inverse (the transposed matrix): it goes from target to source"
_DEGREES_FOR_RADIANS = "Degrees stand where radians are expected"
RADIANS_FOR_DEGREES = "Radians were taken for degrees"

# The same two mistakes, in an answer that should be in degrees.
_WHEN_DEGREES_ARE_EXPECTED = {
    _DEGREES_FOR_RADIANS: "Degrees were taken for radians, as when converting to degrees twice",
    RADIANS_FOR_DEGREES: "Radians stand where degrees are expected",
}


class Candidate(NamedTuple):
    """It explains the error if `got` and `expected`, one of which it has changed, agree."""

    sentence: str
    got: Answer
    expected: Answer
    size: float = np.inf
    """Of a turn or a vector that is scaled down, and so is near to anything else that is small."""


def array_mistakes(got: Array, expected: Array, wrong: Mask, worst: str) -> Iterator[Candidate]:
    if expected.ndim and wrong.sum() == 1:
        yield Candidate(
            f"One sign is flipped: that of entry [{worst}]", -got[wrong], expected[wrong]
        )
    if expected.ndim == 2 and got.T.shape == expected.shape:
        yield Candidate("The answer is the transposed matrix", got.T, expected)
    size = abs(expected).max()
    yield Candidate("The answer has the opposite sign", -got, expected)
    yield Candidate(_DEGREES_FOR_RADIANS, np.radians(got), expected, size)
    yield Candidate(RADIANS_FOR_DEGREES, got, np.radians(expected), np.radians(size))


def sentence_for_unit(sentence: str, degrees: bool) -> str:
    return _WHEN_DEGREES_ARE_EXPECTED.get(sentence, sentence) if degrees else sentence


def _sign_flips(numbers: Array, form: Attitude | None = None) -> Iterator[tuple[str, Array]]:
    for index in np.ndindex(numbers.shape[1:]):
        signs = np.ones(numbers.shape[1:])
        signs[index] = -1
        if len(index) == 2:
            name = f"the entry in row {index[0] + 1}, column {index[1] + 1}"
        elif isinstance(form, EulerAngles):
            order = form.sequence.turn_order.lower()
            turn = range(3)[in_turn_order(form.sequence)][index[0]]
            name = f"the {('first', 'second', 'third')[turn]} turn, about {order[turn]}"
        elif len(signs) == 3 or isinstance(form, Quaternion):
            name = f"the {'wxyz'[-len(signs) :][index[0]]} component"
        else:
            name = f"number {index[0] + 1}"
        yield f"One sign is flipped: that of {name}", signs * numbers


def quantity_mistakes(got: Array, expected: Array) -> Iterator[Candidate]:
    size = row_errors(0 * expected, expected).max()
    for sentence, flipped in _sign_flips(got):
        yield Candidate(sentence, flipped, expected)
    yield Candidate("The answer has the opposite sign", -got, expected)
    if got.ndim == 2:
        yield Candidate(_DEGREES_FOR_RADIANS, np.radians(got), expected, size)
        yield Candidate(RADIANS_FOR_DEGREES, got, np.radians(expected), np.radians(size))


def attitude_mistakes(got: Answer, expected: Attitude) -> Iterator[Candidate]:
    form = got if isinstance(got, Attitude) else expected
    for sentence, made, size in _mistaken_attitudes(form, expected):
        if made is not None:
            yield Candidate(sentence, got, converted_like(form, made), size)
    # Undoing a candidate finds it also in numbers that are rounded, or are no rotation.
    numbers = np.asarray(got)
    undone = [(sentence, flipped, np.inf) for sentence, flipped in _sign_flips(numbers, form)]
    if isinstance(form, EulerAngles | RotationVector):
        undone.append((_DEGREES_FOR_RADIANS, np.radians(numbers), np.max(expected.angle)))
    for sentence, corrected, size in undone:
        answer = attitude_from_numbers(form, corrected) if isinstance(got, Attitude) else corrected
        if answer is not None:
            yield Candidate(sentence, answer, expected, size)


def _mistaken_attitudes(
    form: Attitude, expected: Attitude
) -> Iterator[tuple[str, Attitude | None, float]]:
    """What each candidate makes of `expected`, on the way to an answer of `form`."""
    yield INVERSE, ~expected, np.inf
    # At round angles two candidates can give one answer. The likelier is that of the form in hand.
    if isinstance(form, Quaternion):
        yield from _scalar_order_mistakes(expected)
    # With no angles on either side, the usual start is roll, pitch and yaw.
    forms = {a.sequence: a for a in (expected, form) if isinstance(a, EulerAngles)}
    eulers: list[Any] = [converted_like(a, expected) for a in forms.values()] or [
        expected.to_euler()
    ]
    for angles in eulers:
        order = angles.sequence.turn_order
        alike = ", which here is the same as fixed for moving axes" * (order[0] == order[2])
        backwards = attitude_from_numbers(angles, angles.angles[:, ::-1])
        yield f"The angles are in the opposite order{alike}", backwards, np.inf
        turns = angles.angles[:, in_turn_order(angles.sequence)]
        fixed = EulerAngles(turns, f"extrinsic {order}")
        yield "Fixed and moving axes are mixed up, which reverses the turns", fixed, np.inf
    for angular in (*eulers, expected.to_rotation_vector()):
        numbers = np.asarray(angular)
        wrapped = attitude_from_numbers(angular, np.degrees(numbers))
        yield _DEGREES_FOR_RADIANS, wrapped, np.inf if wrapped is None else np.max(wrapped.angle)
        yield (
            RADIANS_FOR_DEGREES,
            attitude_from_numbers(angular, np.radians(numbers)),
            np.radians(abs(numbers).max()),
        )
    for view in (expected, *eulers):
        if not isinstance(view, DCM):
            for sentence, flipped in _sign_flips(np.asarray(view), view):
                yield sentence, attitude_from_numbers(view, flipped), np.inf
    if not isinstance(form, Quaternion):
        yield from _scalar_order_mistakes(expected)


def _scalar_order_mistakes(expected: Attitude) -> Iterator[tuple[str, Attitude, float]]:
    q, scalar = expected.to_quaternion(), "The scalar is in the wrong place: "
    yield scalar + "(x, y, z, w) stands for (w, x, y, z)", Quaternion(q.xyzw), np.inf
    yield scalar + "(w, x, y, z) was read as (x, y, z, w)", Quaternion.from_xyzw(q.wxyz), np.inf


def describe_constant_offset(answer: Answer, expected: Attitude, limit: float) -> str | None:
    got = answer if isinstance(answer, Attitude) else attitude_from_numbers(expected, answer)
    # Attitudes that hardly differ are off by a constant turn whatever the cause.
    spread = np.max(expected.angle_to(expected[0]))
    if got is None or spread <= limit:
        return None
    got, expected = got.to_quaternion(), expected.to_quaternion()
    offsets = {"target": got @ ~expected, "source": ~expected @ got}
    # Both rows of a pair may be off by the limit.
    most = min(2 * limit, UNEXPLAINED_FRACTION * spread)
    ends = [end for end, turns in offsets.items() if np.max(turns.angle_to(turns[0])) <= most]
    if not ends:
        return None
    turn = offsets[ends[0]].mean()
    return (
        f"Every row is off by one constant turn at the {' or the '.join(ends)} end: "
        f"{np.degrees(turn.angle):.3g} deg about {rounded_vector(turn.axis, 3)}"
    )
