"""Errors that name the right spelling for what was probably meant."""

import sys
from abc import ABCMeta
from collections.abc import Iterable
from inspect import getattr_static
from typing import Any, NoReturn

import numpy as np

from .._values.value import Value


def multiply(self: object, other: object) -> NoReturn:
    raise TypeError(
        "attitudes are not multiplied with *.\nCompose with b_to_c @ a_to_b: SciPy's r * s is "
        "s @ r. Apply with a @ vector, and take part of a turn with a ** t or a.slerp(b, t). "
        "Python reads 2 * a @ v as (2 * a) @ v: write 2 * (a @ v)."
    )


def divide(self: object, other: object) -> NoReturn:
    raise TypeError("attitudes are not divided.\nCompose with the inverse: a @ ~b.")


def add(self: object, other: object) -> NoReturn:
    raise TypeError(
        "attitudes are not added or subtracted.\nCompose with b_to_c @ a_to_b, turn with "
        "a.turned(axis, angle), and find the error as a Vector with a.turn_to(b), "
        "or its size with a.angle_to(b)."
    )


def negate(self: object) -> NoReturn:
    raise TypeError(
        f"a {type(self).__name__} is not negated.\nFor the inverse, write ~a. "
        "Python reads -a @ v as (-a) @ v: write -(a @ v)."
    )


def attitude_on_the_right(self: object, other: object) -> NoReturn:
    raise TypeError(
        f"cannot compute {type(other).__name__} @ attitude: the attitude goes on the left.\n"
        "Write a @ vector or a.transform(vectors); to compose with a matrix, DCM(matrix) @ a."
    )


def require_one_vector(operand: Any) -> None:
    """A bare (3, 3) array could be a matrix or three vectors, so `@` takes neither."""
    if type(operand) is np.ndarray and operand.shape == (3,):
        return
    if isinstance(operand, Value):
        raise TypeError(
            "a @ tensor would change only one of the tensor's two indices.\n"
            "Write a.transform(tensor), which gives R A R^T."
        )
    if (shape := np.shape(operand)) != (3,):
        raise TypeError(
            f"a @ x takes an attitude, a Vector or one bare 3-vector, not "
            f"{type(operand).__name__} of shape {shape}.\nFor rows of vectors, write "
            "a.transform(vectors); to compose with a matrix, a @ DCM(matrix)."
        )


def refuse_table_on_the_left(a: object) -> None:
    """pandas never defers `table @ a` to us: its `dot` asks for the bare numbers."""
    caller = sys._getframe(1).f_back
    if caller and caller.f_code.co_qualname in ("DataFrame.dot", "Series.dot"):
        attitude_on_the_right(a, caller.f_locals["self"])


def more_than_a_sequence(names: Iterable[str]) -> NoReturn:
    raise TypeError(
        f"to_euler takes only a sequence, not {', '.join(names)}.\n"
        "It gives EulerAngles: read their .degrees, or .angles for radians."
    )


_OPERATORS = {
    "mul rmul": multiply,
    "truediv rtruediv": divide,
    "add radd sub rsub": add,
    "rmatmul": attitude_on_the_right,
    "neg": negate,
}

_OTHER_SPELLINGS = {
    "T": "~a for the inverse, or a.active_matrix for the transposed matrix",
    "inv": "~a",
    "inverse": "~a",
    "conjugate": "~a",
    "magnitude": "a.angle",
    "approx_equal": "a.isclose(b)",
    "apply": (
        "~a @ v to take a Vector from the target (body) frame to the source, or a.rotate(v) to "
        "turn v within the source frame. Both give SciPy's numbers; a @ v is its inverse=True"
    ),
    "as_quat": "a.to_quaternion().xyzw, or .wxyz for the scalar first",
    "as_matrix": "a.active_matrix for SciPy's matrix; a.matrix is its transpose",
    "as_rotvec": "a.to_rotation_vector().vector",
    "as_mrp": "ModifiedRodrigues.from_attitude(a).sigma",
    "as_euler": 'a.to_euler("intrinsic ZYX").angles for "ZYX", or "extrinsic XYZ" for "xyz"',
    "to_mrp": "ModifiedRodrigues.from_attitude(a), whose numbers are .sigma",
    "to_modified_rodrigues": "ModifiedRodrigues.from_attitude(a), whose numbers are .sigma",
    "to_quat": "a.to_quaternion()",
    "to_rotvec": "a.to_rotation_vector()",
    "to_matrix": "a.matrix, which takes source coordinates to the target, or a.active_matrix",
    "from_quat": "Quaternion.from_xyzw(q), or Quaternion(q) for the scalar first",
    "from_matrix": "DCM.from_active(m) for SciPy's matrix; DCM(m) takes its transpose",
    "from_rotvec": "RotationVector(v)",
    "from_mrp": "ModifiedRodrigues(sigma)",
    "from_euler": 'EulerAngles(angles, "intrinsic ZYX") for "ZYX", or "extrinsic XYZ" for "xyz"',
    "roll": "a.to_euler().roll",
    "pitch": "a.to_euler().pitch",
    "yaw": "a.to_euler().yaw",
}


class Absent:
    """A member that other libraries have. `__getattr__` would do, but slows every real member."""

    def __init__(self, base: type, name: str) -> None:
        self.base, self.name = base, name

    def __get__(self, instance: object, owner: type) -> object:
        try:
            # A user's mixin may come later in the order of bases.
            return getattr(super(self.base, owner if instance is None else instance), self.name)
        except AttributeError:
            raise AttributeError(
                f"{owner.__name__} has no {self.name}.\nWrite {_OTHER_SPELLINGS[self.name]}."
            ) from None


def answer_to_other_spellings(base: type) -> None:
    for name in _OTHER_SPELLINGS:
        setattr(base, name, Absent(base, name))
    # Set here, they are hidden from type checkers, which reject them before the program runs.
    for names, refusal in _OPERATORS.items():
        for name in names.split():
            setattr(base, f"__{name}__", refusal)


def present_members(a: object) -> list[str]:
    return _without_absent(type(a), object.__dir__(a))


def _without_absent(kind: type, names: Iterable[str]) -> list[str]:
    return [name for name in names if not isinstance(getattr_static(kind, name, None), Absent)]


class AttitudeMeta(ABCMeta):
    def __dir__(cls) -> list[str]:
        return _without_absent(cls, super().__dir__())
