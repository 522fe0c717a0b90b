"""The private parts of attitudes and quantities that the later folders may use.

A test keeps those folders to this list, so that the classes are free to change inside. Components
are as in `_arrays.components`. The wrappers check nothing: their arguments must be valid already,
and arrays that are passed in become read-only.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from .._arrays.components import Array, Components, Matrices, Quats, Triples, set_read_only
from .._formulas.scalars import Matrix, Parts
from .._quantities.angular_velocity import AngularVelocity
from .._quantities.in_frame import InFrame
from .._quantities.point import POSITION_TOLERANCE, Point
from .._quantities.tensor import ASYMMETRY, Tensor
from .._quantities.vector import VectorLike, new_vector, read_vector
from .._values.batch import Batch, NumberBatch
from .._values.frame import S, T, Tag
from .._values.value import new_unchecked
from .attitude import Attitude
from .dcm import DCM
from .euler_angles import EulerAngles
from .inputs import RatesLike, read_rates
from .numpy_functions import PRODUCTS
from .quaternion import Quaternion
from .representation import QUATERNION_KEY
from .sequence import EulerSequence, in_turn_order, sequence_of

__all__ = [
    "ASYMMETRY",
    "POSITION_TOLERANCE",
    "PRODUCTS",
    "InFrame",
    "RatesLike",
    "as_angular_velocity",
    "assembled",
    "changes_frame_with",
    "dcm_from",
    "entries_of",
    "express",
    "flight_names",
    "frames_text",
    "held_numbers",
    "in_turn_order",
    "labels_of",
    "new_vector",
    "numbers_of",
    "numbers_text",
    "quaternion_from",
    "quaternion_of",
    "read_body_rates",
    "read_rates",
    "read_vector",
    "rearranged",
    "run_with_matrix",
    "sample_lines",
    "sequence_of",
    "title_of",
    "turn_text",
    "turn_texts",
    "turns_of",
    "with_quaternion",
    "xyz_of",
]

AnyAttitude = TypeVar("AnyAttitude", bound=Attitude[Any, Any])
AnyBatch = TypeVar("AnyBatch", bound=Batch)


# Reading components, with no copy


def quaternion_of(a: Attitude[Any, Any]) -> Quats:
    """Return the components (w, x, y, z) of an attitude of any class."""
    return a._unit_quaternion()


def numbers_of(value: NumberBatch) -> Components:
    return value._numbers()


def held_numbers(value: NumberBatch) -> Components:
    """As `numbers_of`, but an attitude that has put off its conversion gives its quaternion."""
    if isinstance(value, Attitude) and value._given_numbers is None:
        return value._unit_quaternion()
    return value._numbers()


def labels_of(value: Attitude[Any, Any] | InFrame[Any]) -> tuple[object, ...]:
    """The fields that are not numbers: the frames, and any Euler sequence."""
    names: tuple[str, ...] = value._field_names  # type: ignore[union-attr]
    return tuple([getattr(value, name) for name in names if not name.startswith("_")])


def xyz_of(vector: VectorLike[Any] | Point[Any]) -> Triples:
    components: Triples = vector._components
    return components


def entries_of(tensor: Tensor[Any]) -> Matrices:
    components: Matrices = tensor._components
    return components


def turns_of(angles: EulerAngles[Any, Any]) -> Triples:
    """Return the Euler angles in the order that the rotations are made."""
    return angles._in_rotation_order()


def run_with_matrix(
    a: Attitude[Any, Any], formula: Callable[[Matrix, Parts], Parts], operand: Parts | Array
) -> Parts | Array:
    """Run `formula(matrix, operand)` with the matrix of `a`."""
    return a._run_with_matrix(formula, operand)


def read_body_rates(a: Attitude[Any, Any], w: object) -> Triples:
    """Check that `w` is the angular velocity of `a`, and express it in the target frame."""
    return a._read_body_rates(w)


# Changing frame

express = Attitude._express


def changes_frame_with(x: InFrame[Any]) -> str:
    """Name the least that takes `x` to another frame: "an attitude", "a pose" or "a state".

    Apply it as `attitude.transform(x)`, `pose @ x` or `state @ x`.
    """
    return x._changes_frame_with


# Making values from components, with no checks


def quaternion_from(q: Quats, source: Tag, target: Tag) -> Quaternion[Any, Any]:
    return Quaternion._new(None, {QUATERNION_KEY: set_read_only(q)}, source, target)


def assembled(cls: type[AnyBatch], numbers: object, labels: tuple[object, ...]) -> AnyBatch:
    """Make an attitude, or a value in a frame, from its `numbers_of` and its `labels_of`."""
    if issubclass(cls, Quaternion):
        return new_unchecked(cls, None, {QUATERNION_KEY: numbers}, *labels)
    if issubclass(cls, Attitude):
        return new_unchecked(cls, numbers, {}, *labels)
    return new_unchecked(cls, numbers, *labels)


def dcm_from(m: Matrices, source: Tag, target: Tag) -> DCM[Any, Any]:
    return DCM._new(set_read_only(m), {}, source, target)


def with_quaternion(a: AnyAttitude, q: Quats) -> AnyAttitude:
    """Make an attitude with the class, sequence and frames of `a`, from a unit quaternion."""
    return a._with_quaternion(q)


def as_angular_velocity(a: Attitude[S, T], rates: Triples) -> AngularVelocity[T, S, T]:
    """Tag body rates as those of the target of `a` relative to its source."""
    return a._as_angular_velocity(rates)


def rearranged(value: AnyBatch, change: Callable[[Components], Components]) -> AnyBatch:
    """Apply `change` to the batch axes of the components, and keep the class and the tags."""
    return value._map_components(change)


# Text


def flight_names(sequence: EulerSequence) -> tuple[str, ...]:
    """Return "roll", "pitch" and "yaw" in the order of the angles, or () for other sequences."""
    return sequence._flight_names


def title_of(value: NumberBatch) -> str:
    """Name a value's class and frames, such as "Vector in Body"."""
    return value._title()


def frames_text(value: NumberBatch) -> str:
    """Describe a value's frames, such as "NED -> Body" or "in Body"."""
    return value._frames_text()


def numbers_text(value: NumberBatch, spec: str = "") -> str:
    """Write a single value's numbers on one line."""
    return value._numbers_text(spec)


def sample_lines(batch: NumberBatch) -> list[str]:
    """Write a line for each of the first and last few rows."""
    return batch._sample_lines()


def turn_text(a: Attitude[Any, Any], spec: str = "") -> str:
    """Describe a single attitude as one rotation, such as "90 deg about (0, 0, 1)"."""
    return a._axis_angle_text(spec)


def turn_texts(angles: EulerAngles[Any, Any]) -> list[str]:
    """Describe each rotation of a single attitude, in the order that they are made."""
    return angles._rotation_texts()
