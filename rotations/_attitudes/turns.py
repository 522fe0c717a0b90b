"""Attitudes taken apart into turns."""

from __future__ import annotations

from math import pi
from typing import TYPE_CHECKING, Any, TypeAlias

from numpy.typing import ArrayLike

from .._arrays.angles import read_angles
from .._arrays.components import Quats
from .._arrays.errors import RotationError, raise_if
from .._arrays.inputs import read_flag, read_tolerance
from .._arrays.result_types import Flags, Floats
from .._arrays.running import run, run_scalar
from .._formulas import kinematics, quaternions
from .._quantities.vector import Bare, Vector, new_vector
from .._values import mismatch
from .._values.arguments import require_type
from .._values.frame import S, T, Tag, frame_name
from .._values.storage import CLASSES
from .conversions import Kind, quaternion_of, with_quaternion
from .operations import read_axis, require_peer, turn

if TYPE_CHECKING:
    from .attitude import Attitude

Along: TypeAlias = str | Bare | Vector[S] | Vector[T]


def turn_to(a: Attitude[S, T], other: Attitude[S, Any]) -> Vector[T]:
    """The short turn from the target axes to those of `other`, in radians, in the target frame.

    This is the attitude error. The two share a source, and their targets may differ. Batches
    broadcast.

    >>> now = Quaternion.about("z", 0.5, source=NED, target=Body)
    >>> print(now.turn_to(Quaternion.identity(source=NED, target="Goal")))
    Vector in Body
      (0, 0, -0.5)
    """
    require_type(other, CLASSES["Attitude"], "the attitude to turn to")
    if other.source is not a.source and other.source != a.source:
        raise mismatch.different_sources_error((a.source, a.target), (other.source, other.target))
    return new_vector(
        a.target, run(quaternions.turn_between, quaternion_of(a), quaternion_of(other))
    )


def angle_to(a: Attitude[S, T], other: Attitude[S, T]) -> Floats:
    """The turn to `other`, which has the same frames, in [0, pi] radians. Batches broadcast."""
    require_peer(a, other, "compare")
    return run_scalar(quaternions.angle_between, quaternion_of(a), quaternion_of(other))


def isclose(a: Attitude[S, T], other: Attitude[S, T], atol: float = 1e-9) -> Flags:
    """Whether `angle_to(other)` is at most `atol` radians: a bool, or an array for batches."""
    return a.angle_to(other) <= read_tolerance(atol)


def turned(
    a: Kind, axis: object, angle: ArrayLike | None, degrees: bool | None, fixed: bool
) -> Kind:
    fixed = read_flag(fixed, "fixed")
    frame, other = (a.source, a.target) if fixed else (a.target, a.source)
    if isinstance(axis, Vector) and frame != axis.frame == other:
        raise mismatch.frame_error(
            f"cannot turn about ({axis._title()}): it must be in {frame_name(frame)}.",
            frame,
            other,
            [
                f"Express it in {frame_name(frame)}, or pass fixed={not fixed}: "
                "the turn is the same."
            ],
        )
    by = _whole_turn(axis, degrees, frame) if angle is None else turn(axis, angle, degrees, frame)
    order = (by, quaternion_of(a)) if fixed else (quaternion_of(a), by)
    return with_quaternion(a, run(quaternions.compose, *order))


def _whole_turn(vector: object, degrees: bool | None, frame: Tag) -> Quats:
    if not isinstance(vector, Vector):
        raise TypeError(
            f"with no angle, the turn must be a Vector, not {type(vector).__name__}.\n"
            "Write a.turned(axis, angle), or a.turned(Vector(xyz, a.target)) for a rotation "
            "vector. For an angular velocity, write a.advanced(w, dt)."
        )
    mismatch.require_frame("turn by this Vector", vector.frame, frame)
    radians = read_angles(vector.xyz, (3,), "the turn", degrees)
    return run(quaternions.from_rotation_vector, radians)


def twist(a: Attitude[S, T], axis: Along[S, T]) -> Floats:
    """The signed turn about `axis`, in [-pi, pi] radians. `twist("z")` is the heading.

    The attitude is this turn about `axis`, and then a tip by `tilt(axis)` about a line square to
    it. `axis` is "x", "y", "z" or a vector, fixed in the source frame. A `Vector` may be expressed
    in either frame, with the same result. Batches broadcast.

    The heading equals the yaw if roll or pitch is zero, and is smooth through a pitch of 90
    degrees. Upside down, at a tilt of pi, every twist fits, so it is refused. Near there, a small
    turn changes it greatly.

    >>> round(EulerAngles([0, 90, 30], degrees=True).twist("z"), 6)
    0.523599
    """
    operands = quaternion_of(a), read_axis(axis, a.source, a.target)
    raise_if(
        run_scalar(quaternions.tilt, *operands) > pi - kinematics.SINGULAR,
        "there is no twist about an axis that is turned upside down",
        "Keep the rows where a.tilt(axis) < 3.14. If the target's z points the other way by "
        'design, turn it over first: a.turned("x", 180, degrees=True).twist("z").',
        error=RotationError,
    )
    return run_scalar(quaternions.twist, *operands)


def tilt(a: Attitude[S, T], axis: Along[S, T]) -> Floats:
    """The angle by which the turn from source to target tips `axis`, in [0, pi] radians.

    `axis` is as in `twist`. `tilt("z")` is the inclination: the angle between the source's z and
    the target's, whatever the heading. Upside down it is pi.

    >>> round(EulerAngles([30, 0, 120], degrees=True).tilt("z"), 6)
    0.523599
    """
    return run_scalar(quaternions.tilt, quaternion_of(a), read_axis(axis, a.source, a.target))
