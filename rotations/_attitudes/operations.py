"""What `Attitude`'s methods share or need: axes, peers, joining and powers."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Literal

from numpy.typing import ArrayLike

from .._arrays.angles import read_angles
from .._arrays.components import Quats, Triples, concatenate, stack
from .._arrays.errors import InvalidRotationError
from .._arrays.inputs import read_finite, unit_direction
from .._arrays.running import run
from .._formulas import quaternions, vectors
from .._quantities.vector import read_vector
from .._values import mismatch
from .._values.arguments import require_type
from .._values.batch import read_items
from .._values.frame import Tag
from .._values.storage import CLASSES
from .conversions import Kind, numbers_of, quaternion_of, with_numbers, with_quaternion

if TYPE_CHECKING:
    from .attitude import Attitude

_NAMED_AXES = dict(zip("xyz", vectors.AXES, strict=True))


def read_axis(axis: object, *frames: Tag) -> Triples:
    """A unit vector, from its name or from a vector in one of `frames`."""
    if not isinstance(axis, str):
        return unit_direction(read_vector(axis, "the axis", *frames), "the axis")
    if axis.lower() not in _NAMED_AXES:
        raise InvalidRotationError(
            f'there is no axis {axis!a}.\nGive "x", "y", "z" or a non-zero 3-vector.'
        )
    return _NAMED_AXES[axis.lower()]


def turn(axis: object, angle: ArrayLike, degrees: bool | None, *frames: Tag) -> Quats:
    unit = read_axis(axis, *frames)
    return run(quaternions.about, unit, read_angles(angle, (), "the angle", degrees))


def require_peer(a: Attitude[Any, Any], other: Attitude[Any, Any], verb: str) -> None:
    require_type(other, CLASSES["Attitude"], f"the attitude to {verb}")
    mismatch.require_same_pair(verb, (a.source, a.target), (other.source, other.target))


def joined(
    cls: type[Attitude[Any, Any]],
    items: Iterable[Attitude[Any, Any]],
    verb: Literal["stack", "concatenate"],
) -> Attitude[Any, Any]:
    together = stack if verb == "stack" else concatenate
    every = read_items(items, CLASSES["Attitude"], verb)
    model = cls.from_attitude(every[0])
    for item in every:
        require_peer(model, item, verb)
    alike = all(item._representation == model._representation for item in every)
    if alike and any(item._given_numbers is not None for item in every):
        return with_numbers(model, together([numbers_of(item) for item in every]))
    return with_quaternion(model, together([quaternion_of(item) for item in every]))


def rearranged(a: Kind, change: Callable[[Any], Any]) -> Kind:
    if a._given_numbers is None:
        return with_quaternion(a, change(quaternion_of(a)))
    return with_numbers(a, change(a._given_numbers))


def power(a: Kind, exponent: ArrayLike) -> Kind:
    """`a ** exponent` is that multiple of the turn, whose source must be its target."""
    if a.source != a.target:
        raise mismatch.frame_error(
            f"cannot raise ({a._frames_text()}) to a power: a turn can be repeated only "
            "if it ends in the frame that it starts from.",
            a.source,
            a.target,
            otherwise="For part of the way from one attitude to another, use a.slerp(b, t).",
        )
    times = read_finite(exponent, (), "the exponent")
    return with_quaternion(a, run(quaternions.power, quaternion_of(a), times, finite=True))
