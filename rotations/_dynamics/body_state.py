"""Where a rigid body is and how it moves, at an instant."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Generic, Self, cast, overload

import attrs

from .._arrays.components import (
    Components,
    Quats,
    Shape,
    Triples,
    batch_shape,
    broadcast,
    common_shape,
)
from .._arrays.errors import NoSuchMemberError
from .._attitudes.attitude import Attitude
from .._attitudes.internals import (
    RatesLike,
    as_angular_velocity,
    new_vector,
    read_body_rates,
    rearranged,
    with_quaternion,
    xyz_of,
)
from .._poses.pose import Pose
from .._quantities.angular_velocity import AngularVelocity
from .._quantities.point import Point
from .._quantities.vector import Vector
from .._values import arguments, mismatch, text
from .._values.batch import Batch
from .._values.frame import A, B, OptionalTag, S, T
from .._values.storage import Record
from .._values.value import set_field


@attrs.frozen(eq=False, repr=False, init=False)
class BodyState(Batch, Generic[S, T]):
    """The state of a rigid body at an instant, or a batch of states.

    Parameters
    ----------
    attitude : Attitude
        From the reference (world) frame, which is taken as inertial, to the body frame.
    angular_velocity : AngularVelocity or array_like, shape (..., 3)
        In either frame. Bare numbers are body rates in rad/s.
    position : Vector or Point, optional
        Of the centre of mass, in the inertial frame. It is kept as a `Vector` from the origin.
    velocity : Vector, optional
        Of the centre of mass, in the inertial frame. Give both `position` and `velocity`, or
        neither for a body that only rotates.

    Notes
    -----
    The parts broadcast to one shape. The (u, v, w) of flight dynamics, in body axes, is
    `state.attitude @ state.velocity`. Type checkers see `position` and `velocity` as vectors even
    where they are None, so `goal - state.position` needs no test for None.

    Examples
    --------
    >>> east = Quaternion.about("z", 90, degrees=True, source=NED, target=Body)
    >>> state = BodyState(east, [0, 0, 0.1], Vector([0, 0, -50], NED), Vector([0, 20, 0], NED))
    >>> round((state.attitude @ state.velocity).x, 9)
    20.0
    """

    attitude: Attitude[S, T]
    """From the inertial frame to the body."""
    angular_velocity: AngularVelocity[T, S, T]
    """Of the body relative to the inertial frame, in the body frame."""
    # Not typed as optional: a program knows whether its states translate, and a checker cannot.
    position: Vector[S]
    """Of the centre of mass, in the inertial frame. None for a body that only rotates."""
    velocity: Vector[S]
    """Of the centre of mass, in the inertial frame, per second. None if `position` is."""

    _stored_fields = ("attitude", "angular_velocity", "position", "velocity")

    def __init__(
        self,
        attitude: Attitude[S, T],
        angular_velocity: RatesLike[T, S],
        position: Vector[S] | Point[S] | None = None,
        velocity: Vector[S] | None = None,
    ) -> None:
        arguments.require_type(attitude, Attitude, "the attitude")
        if isinstance(position, Point):
            mismatch.require_frame(
                "use the position", position.frame, attitude.source, link="a pose"
            )
            position = position.vector
        translation = []
        for name, vector in (("the position", position), ("the velocity", velocity)):
            if vector is not None:
                arguments.require_type(vector, Vector, name)
                mismatch.require_frame(f"use {name}", vector.frame, attitude.source)
                translation.append(xyz_of(vector))
        if len(translation) == 1:
            raise TypeError(
                "give both position and velocity, or neither.\n"
                "For a start at rest or at the origin, pass Vector([0, 0, 0], frame)."
            )
        parts = [read_body_rates(attitude, angular_velocity), *translation]
        shape = common_shape(attitude.shape, *map(batch_shape, parts))
        if attitude.shape != shape:
            attitude = rearranged(attitude, lambda numbers: broadcast(numbers, shape))
        self._set_fields(attitude, [broadcast(part, shape) for part in parts])

    def _set_fields(self, attitude: Attitude[S, T], parts: Sequence[Components]) -> Self:
        """`parts` holds the body rates and, if any, the position and velocity."""
        rates, *translation = cast("Sequence[Triples]", parts)
        position = velocity = None
        if translation:
            position = new_vector(attitude.source, translation[0])
            velocity = new_vector(attitude.source, translation[1])
        set_field(self, "attitude", attitude)
        set_field(self, "angular_velocity", as_angular_velocity(attitude, rates))
        set_field(self, "position", position)
        set_field(self, "velocity", velocity)
        return self

    @property
    def shape(self) -> Shape:
        """The shape of the batch: () for a single state."""
        return self.attitude.shape

    @property
    def pose(self) -> Pose[S, T]:
        """From the inertial frame to the body, with the body's origin at `position`."""
        if self.position is None:
            raise NoSuchMemberError(
                "this state has no position, so it has no pose.\nGive it a position and a "
                "velocity, or write Pose(state.attitude) if the two frames share their origin."
            )
        return Pose(self.attitude, Point(self.position))

    def _map_components(self, change: Callable[[Components], Components]) -> Self:
        parts = [change(part) for part in vectors_of(self)]
        return object.__new__(type(self))._set_fields(rearranged(self.attitude, change), parts)

    if TYPE_CHECKING:

        @overload  # type: ignore[override, no-overload-impl]
        @classmethod
        def from_dict(cls, record: Record) -> Self: ...
        @overload
        @classmethod
        def from_dict(
            cls, record: Record, *, source: OptionalTag[A], target: OptionalTag[B]
        ) -> BodyState[A, B]: ...

    def __str__(self) -> str:
        lines = [f"{name}: {part}" for name, part in self._state().items() if part is not None]
        return text.block("BodyState", "\n".join(lines).splitlines())


def vectors_of(state: BodyState[S, T]) -> list[Triples]:
    """The components of the body rates and, if any, of the position and velocity."""
    present = (state.angular_velocity, state.position, state.velocity)
    return [xyz_of(value) for value in present if value is not None]


def new_state(like: Attitude[S, T], q: Components, parts: Sequence[Components]) -> BodyState[S, T]:
    """Make a state from valid components of one shape, with the class and frames of `like`."""
    return object.__new__(BodyState)._set_fields(with_quaternion(like, cast("Quats", q)), parts)
