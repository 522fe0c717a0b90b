"""Reading the axes, angles and angular velocities that the methods of an attitude take."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._arrays.angles import read_angles, read_radians_per_second
from .._arrays.components import Quats, Triples
from .._arrays.errors import InvalidRotationError
from .._arrays.inputs import unit_direction
from .._arrays.running import run
from .._formulas import quaternions, vectors
from .._quantities.angular_velocity import AngularVelocity
from .._quantities.vector import Bare, Vector, read_vector
from .._values import mismatch
from .._values.frame import S, T, Tag

AxisLike: TypeAlias = str | Bare | Vector[S] | Vector[T]
RatesLike: TypeAlias = AngularVelocity[T, S, T] | AngularVelocity[T, S, S] | Bare
Size: TypeAlias = int | Sequence[int]
Seed: TypeAlias = "np.random.Generator | int | None"

_NAMED_AXES = dict(zip("xyz", vectors.AXES, strict=True))


def read_axis(axis: object, *frames: Tag) -> Triples:
    """Return a unit vector, from the name of an axis or from a vector in one of `frames`."""
    if not isinstance(axis, str):
        return unit_direction(read_vector(axis, "the axis", *frames), "the axis")
    if axis.lower() not in _NAMED_AXES:
        raise InvalidRotationError(
            f'there is no axis {axis!a}.\nGive "x", "y", "z" or a non-zero 3-vector.'
        )
    return _NAMED_AXES[axis.lower()]


def read_axis_angle(axis: object, angle: ArrayLike, degrees: bool | None, *frames: Tag) -> Quats:
    """Return the quaternion of a rotation by `angle` about an axis in one of `frames`."""
    unit_axis = read_axis(axis, *frames)
    return run(quaternions.about, unit_axis, read_angles(angle, (), "the angle", degrees))


def read_rotation_vector(vector: object, degrees: bool | None, frame: Tag) -> Quats:
    """Return the quaternion of a `Vector` in `frame` whose length is the angle of rotation."""
    if not isinstance(vector, Vector):
        raise TypeError(
            f"with no angle, the rotation must be a Vector, not {type(vector).__name__}.\n"
            "Write a.turned(axis, angle), or a.turned(Vector(xyz, a.target)) for a rotation "
            "vector. For an angular velocity, write a.advanced(w, dt)."
        )
    mismatch.require_frame("turn by this Vector", vector.frame, frame)
    radians = read_angles(vector.xyz, (3,), "the rotation vector", degrees)
    return run(quaternions.from_rotation_vector, radians)


def read_rates(w: object, source: Tag, target: Tag) -> tuple[Triples, bool]:
    """Return the target's angular velocity, and whether it is expressed in the target's axes."""
    if isinstance(w, AngularVelocity):
        # Body rates with the very same tags are the usual case, and need no further check.
        if not (w.of is target and w.frame is target and w.relative_to is source):
            w._require_motion("turn an attitude by", target, source)
            mismatch.require_frame(f"turn an attitude by ({w._title()})", w.frame, target, source)
        return w._components, w.frame is target or w.frame == target
    if isinstance(w, Vector):
        raise TypeError(
            "a Vector does not say which frame rotates relative to which.\n"
            "Write AngularVelocity(v, of=, relative_to=)."
        )
    return read_radians_per_second(w), True
