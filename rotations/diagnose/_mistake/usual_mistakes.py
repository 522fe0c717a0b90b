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
from .answers import Answer, _errors, _in_form, _new_like

if TYPE_CHECKING:
    pass  # type: ignore[import-untyped, unused-ignore]

# However loose the tolerance, a slip must leave no more than this share of the error unexplained,
_SHARE = 0.1

_INVERSE = "The answer is the inverse (the transposed matrix): it goes from target to source"
_DEGREES = "Degrees stand where radians are expected"
_RADIANS = "Radians were taken for degrees"

# The same two mistakes, in an answer that should be in degrees.
_FOR_DEGREES = {
    _DEGREES: "Degrees were taken for radians, as when converting to degrees twice",
    _RADIANS: "Radians stand where degrees are expected",
}


class _Slip(NamedTuple):
    """It explains the error if `got` and `expected`, one of which it has changed, agree."""

    sentence: str
    got: Answer
    expected: Answer
    size: float = np.inf
    """Of a turn or a vector that is scaled down, and so is near to anything else that is small."""


def _array_mistakes(got: Array, expected: Array, wrong: Mask, worst: str) -> Iterator[_Slip]:
    if expected.ndim and wrong.sum() == 1:
        yield _Slip(f"One sign is flipped: that of entry [{worst}]", -got[wrong], expected[wrong])
    if expected.ndim == 2 and got.T.shape == expected.shape:
        yield _Slip("The answer is the transposed matrix", got.T, expected)
    size = abs(expected).max()
    yield _Slip("The answer has the opposite sign", -got, expected)
    yield _Slip(_DEGREES, np.radians(got), expected, size)
    yield _Slip(_RADIANS, got, np.radians(expected), np.radians(size))


def _reworded(sentence: str, degrees: bool) -> str:
    return _FOR_DEGREES.get(sentence, sentence) if degrees else sentence


def _flips(numbers: Array, form: Attitude | None = None) -> Iterator[tuple[str, Array]]:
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


def _quantity_slips(got: Array, expected: Array) -> Iterator[_Slip]:
    size = _errors(0 * expected, expected).max()
    for sentence, flipped in _flips(got):
        yield _Slip(sentence, flipped, expected)
    yield _Slip("The answer has the opposite sign", -got, expected)
    if got.ndim == 2:
        yield _Slip(_DEGREES, np.radians(got), expected, size)
        yield _Slip(_RADIANS, got, np.radians(expected), np.radians(size))


def _attitude_slips(got: Answer, expected: Attitude) -> Iterator[_Slip]:
    form = got if isinstance(got, Attitude) else expected
    for sentence, made, size in _made_slips(form, expected):
        if made is not None:
            yield _Slip(sentence, got, _in_form(form, made), size)
    # Undoing a slip finds it also in numbers that are rounded, or are no rotation.
    numbers = np.asarray(got)
    undone = [(sentence, flipped, np.inf) for sentence, flipped in _flips(numbers, form)]
    if isinstance(form, EulerAngles | RotationVector):
        undone.append((_DEGREES, np.radians(numbers), np.max(expected.angle)))
    for sentence, mended, size in undone:
        answer = _new_like(form, mended) if isinstance(got, Attitude) else mended
        if answer is not None:
            yield _Slip(sentence, answer, expected, size)


def _made_slips(form: Attitude, expected: Attitude) -> Iterator[tuple[str, Attitude | None, float]]:
    """What each slip makes of `expected`, on the way to an answer of `form`."""
    yield _INVERSE, ~expected, np.inf
    # At round angles two slips can give one answer. The likelier is that of the form in hand.
    if isinstance(form, Quaternion):
        yield from _scalar_slips(expected)
    # With no angles on either side, the usual start is roll, pitch and yaw.
    forms = {a.sequence: a for a in (expected, form) if isinstance(a, EulerAngles)}
    eulers: list[Any] = [_in_form(a, expected) for a in forms.values()] or [expected.to_euler()]
    for angles in eulers:
        order = angles.sequence.turn_order
        alike = ", which here is the same as fixed for moving axes" * (order[0] == order[2])
        backwards = _new_like(angles, angles.angles[:, ::-1])
        yield f"The angles are in the opposite order{alike}", backwards, np.inf
        turns = angles.angles[:, in_turn_order(angles.sequence)]
        fixed = EulerAngles(turns, f"extrinsic {order}")
        yield "Fixed and moving axes are mixed up, which reverses the turns", fixed, np.inf
    for angular in (*eulers, expected.to_rotation_vector()):
        numbers = np.asarray(angular)
        wrapped = _new_like(angular, np.degrees(numbers))
        yield _DEGREES, wrapped, np.inf if wrapped is None else np.max(wrapped.angle)
        yield _RADIANS, _new_like(angular, np.radians(numbers)), np.radians(abs(numbers).max())
    for view in (expected, *eulers):
        if not isinstance(view, DCM):
            for sentence, flipped in _flips(np.asarray(view), view):
                yield sentence, _new_like(view, flipped), np.inf
    if not isinstance(form, Quaternion):
        yield from _scalar_slips(expected)


def _scalar_slips(expected: Attitude) -> Iterator[tuple[str, Attitude, float]]:
    q, scalar = expected.to_quaternion(), "The scalar is in the wrong place: "
    yield scalar + "(x, y, z, w) stands for (w, x, y, z)", Quaternion(q.xyzw), np.inf
    yield scalar + "(w, x, y, z) was read as (x, y, z, w)", Quaternion.from_xyzw(q.wxyz), np.inf


def _constant_turn(answer: Answer, expected: Attitude, limit: float) -> str | None:
    got = answer if isinstance(answer, Attitude) else _new_like(expected, answer)
    # Attitudes that hardly differ are off by a constant turn whatever the cause.
    spread = np.max(expected.angle_to(expected[0]))
    if got is None or spread <= limit:
        return None
    got, expected = got.to_quaternion(), expected.to_quaternion()
    offsets = {"target": got @ ~expected, "source": ~expected @ got}
    # Both rows of a pair may be off by the limit.
    most = min(2 * limit, _SHARE * spread)
    ends = [end for end, turns in offsets.items() if np.max(turns.angle_to(turns[0])) <= most]
    if not ends:
        return None
    turn = offsets[ends[0]].mean()
    return (
        f"Every row is off by one constant turn at the {' or the '.join(ends)} end: "
        f"{np.degrees(turn.angle):.3g} deg about {rounded_vector(turn.axis, 3)}"
    )
