"""Angular velocities, tagged with the rotating frame, the observer's frame and their own frame."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Generic, Self, overload

from .._arrays.angles import read_radians_per_second
from .._arrays.components import Array, Components, NumbersLike
from .._arrays.inputs import read_finite, read_flag
from .._arrays.outputs import to_array
from .._arrays.running import run
from .._formulas import vectors
from .._values import mismatch, text
from .._values.frame import (
    A,
    B,
    C,
    F,
    OptionalTag,
    S,
    T,
    Tag,
    frame_name,
    read_frame,
    read_frame_pair,
)
from .._values.storage import Record
from .._values.value import frozen, new_unchecked, set_field
from .vector import Vector, VectorLike, new_vector

_NEGATE_HINT = (
    "Negate it: -w swaps of and relative_to. If you wrote -w to reverse the motion, "
    "write w * -1, which keeps the tags."
)


@frozen
class AngularVelocity(VectorLike[F], Generic[T, S, F]):
    """How fast one frame rotates relative to another, or a batch of such rates.

    Its static type is `AngularVelocity[of, relative_to, frame]`. `+` and `-` follow the chain rule,
    and `attitude @ w` expresses it in another frame.

    Parameters
    ----------
    xyz : array_like of shape (..., 3), or Vector
        The components, in rad/s unless `degrees` is true.
    of : Frame or str, optional
        The frame that rotates, such as the body.
    relative_to : Frame or str, optional
        The frame from which the rotation is seen. Give both `of` and `relative_to`, or
        neither.
    frame : Frame or str, optional
        The frame in which the components are expressed. The default is `of`, as a gyro
        measures them. A `Vector` brings its own frame.
    degrees : bool, optional
        True for deg/s, and False for rad/s. If it is left out, the unit is rad/s, and large
        rates from table columns that are named as degrees give a warning.

    Examples
    --------
    A gyro measures the body's rate relative to inertial space. Subtract the rate of NED to get the
    body's rate relative to NED:

    >>> gyro = AngularVelocity([0, 0, 3], of=Body, relative_to=ECI, degrees=True)
    >>> earth = AngularVelocity([0, 0, 1], of=NED, relative_to=ECI, frame=Body, degrees=True)
    >>> print(gyro - earth)
    AngularVelocity of Body relative to NED in Body
      (0, 0, 2) deg/s
    """

    of: type[T] | str
    """The frame that rotates."""
    relative_to: type[S] | str
    """The frame from which the rotation is seen."""

    _stored_fields = ("xyz", "of", "relative_to", "frame")
    _how_to_unpack = "For its components in rad/s, write p, q, r = w.xyz"
    _add_bare_numbers_hint = (
        "Write Vector(numbers, w.frame) {sign} w.vector. For a bare array in rad/s, write "
        "numbers {sign} w.xyz. To add a bias and keep the tags, write w + Vector(bias, w.frame)."
    )
    _bare_numbers_hint = (
        "For a Vector in the same frame, use .vector; to change frame, attitude @ w; "
        "to join several, .stack; for the numbers, .xyz."
    )

    @overload
    def __init__(
        self,
        xyz: Vector[F],
        *,
        of: type[T] | str | None = None,
        relative_to: type[S] | str | None = None,
        frame: type[F] | str | None = None,
        degrees: bool | None = None,
    ) -> None: ...
    @overload
    def __init__(
        self: AngularVelocity[A, B, A],
        xyz: NumbersLike,
        *,
        of: type[A] | str | None = None,
        relative_to: type[B] | str | None = None,
        frame: None = None,
        degrees: bool | None = None,
    ) -> None: ...
    @overload
    def __init__(
        self,
        xyz: NumbersLike,
        *,
        of: type[T] | str,
        relative_to: type[S] | str,
        frame: type[F] | str,
        degrees: bool | None = None,
    ) -> None: ...
    def __init__(
        self,
        xyz: NumbersLike,
        *,
        of: Tag | None = None,
        relative_to: Tag | None = None,
        frame: Tag | None = None,
        degrees: bool | None = None,
    ) -> None:
        of, relative_to = read_frame_pair(of, relative_to, ("of", "relative_to"))
        set_field(self, "of", of)
        set_field(self, "relative_to", relative_to)
        if isinstance(xyz, Vector):
            if frame is None:
                frame = xyz.frame
            mismatch.require_frame(f"use ({xyz._title()}) as the rates", xyz.frame, frame)
            xyz = xyz.xyz
        if degrees is None:
            rates = read_radians_per_second(xyz)
        else:
            rates = read_finite(xyz, (3,), "the angular velocity", read_flag(degrees, "degrees"))
        self._set_fields(rates, of if frame is None else read_frame(frame, "frame"))

    def _new_with_tags(
        self, rates: Components, of: Tag, relative_to: Tag, frame: Tag
    ) -> AngularVelocity:
        return new_unchecked(type(self), rates, frame, of, relative_to)

    def _new_like(self, components: Components, frame: Tag) -> Self:
        return new_unchecked(type(self), components, frame, self.of, self.relative_to)

    @property
    def degrees(self) -> Array:
        """The components in `frame`, in deg/s, of shape (..., 3)."""
        return to_array(run(vectors.to_degrees, self._components), (3,))

    @property
    def vector(self) -> Vector[F]:
        """The components in rad/s as a `Vector` in `frame`, with no `of` or `relative_to`."""
        return new_vector(self.frame, self._components)

    if TYPE_CHECKING:

        @overload  # type: ignore[override, no-overload-impl]
        @classmethod
        def from_dict(cls, record: Record) -> Self: ...
        @overload
        @classmethod
        def from_dict(
            cls,
            record: Record,
            *,
            of: OptionalTag[A] = ...,
            relative_to: OptionalTag[B] = ...,
            frame: OptionalTag[C] = ...,
        ) -> AngularVelocity[A, B, C]: ...

    def with_frames(
        self, *, of: type[A] | str, relative_to: type[B] | str, frame: type[C] | str
    ) -> AngularVelocity[A, B, C]:
        """Relabel the frames, without changing the numbers.

        To express the angular velocity in another frame, use `attitude @ w` instead.

        Parameters
        ----------
        of : Frame or str
            The frame that rotates.
        relative_to : Frame or str
            The frame from which the rotation is seen.
        frame : Frame or str
            The frame in which the components are expressed.

        Returns
        -------
        AngularVelocity
            The same components, with these tags.

        Examples
        --------
        Neglect the Earth's rotation:

        >>> gyro = AngularVelocity([0, 0, 3], of=Body, relative_to=ECI, degrees=True)
        >>> print(gyro.with_frames(of=Body, relative_to=NED, frame=Body))
        AngularVelocity of Body relative to NED in Body
          (0, 0, 3) deg/s
        """
        tags = (
            read_frame(of, "of"),
            read_frame(relative_to, "relative_to"),
            read_frame(frame, "frame"),
        )
        return self._new_with_tags(self._components, *tags)

    def __neg__(self) -> AngularVelocity[S, T, F]:
        """Give the same motion as seen from the other frame: `-w`.

        Returns
        -------
        AngularVelocity
            With `of` and `relative_to` swapped and the components negated, in the same `frame`.

        Notes
        -----
        To reverse the motion and keep the tags, write `w * -1`. Likewise, write `w * -dt` and
        not `-w * dt`.

        Examples
        --------
        >>> w = AngularVelocity([0, 0, 3], of=Body, relative_to=NED, degrees=True)
        >>> print(-w)
        AngularVelocity of NED relative to Body in Body
          (0, 0, -3) deg/s
        """
        negated = run(vectors.negated, self._components)
        return self._new_with_tags(negated, self.relative_to, self.of, self.frame)

    @overload
    def __add__(self, other: AngularVelocity[S, A, F]) -> AngularVelocity[T, A, F]: ...
    @overload
    def __add__(self, other: AngularVelocity[A, T, F]) -> AngularVelocity[A, S, F]: ...
    @overload
    def __add__(self, other: Vector[F]) -> Self: ...
    def __add__(self, other: AngularVelocity | Vector) -> AngularVelocity:
        """Add by the chain rule: `w + other`.

        The rate of c relative to b, plus that of b relative to a, is the rate of c relative to a.
        Either term may come first.

        Parameters
        ----------
        other : AngularVelocity or Vector
            Must be expressed in the same `frame`. A `Vector`, such as a bias, is in rad/s.
            Batches broadcast.

        Returns
        -------
        AngularVelocity
            Between the two ends of the chain. Adding a `Vector` keeps the tags.

        Notes
        -----
        Two measurements of the same motion do not form a chain. To blend or filter them, write
        `w1 + w2.vector`.

        Examples
        --------
        >>> w = AngularVelocity([0, 0, 3], of=Body, relative_to=NED, degrees=True)
        >>> rotor = AngularVelocity(
        ...     [0, 0, 90], of="Rotor", relative_to=Body, frame=Body, degrees=True
        ... )
        >>> print(rotor + w)
        AngularVelocity of Rotor relative to NED in Body
          (0, 0, 93) deg/s
        """
        if isinstance(other, Vector):
            return self._with_components((self.vector + other)._components)
        other_components = self._components_in_same_frame(other, "add")
        total = run(vectors.add, self._components, other_components, finite=True)
        return self._apply_chain_rule(total, "+", other, (other.of, other.relative_to))

    @overload
    def __sub__(self, other: AngularVelocity[A, S, F]) -> AngularVelocity[T, A, F]: ...
    @overload
    def __sub__(self, other: AngularVelocity[T, A, F]) -> AngularVelocity[A, S, F]: ...
    @overload
    def __sub__(self, other: Vector[F]) -> Self: ...
    def __sub__(self, other: AngularVelocity | Vector) -> AngularVelocity:
        """Subtract by the chain rule: `w - other`, which is `w + (-other)`.

        The rate of c relative to a, minus that of b relative to a, is the rate of c relative to b.

        Parameters
        ----------
        other : AngularVelocity or Vector
            Must be expressed in the same `frame`. A `Vector`, such as a bias, is in rad/s.
            Batches broadcast.

        Returns
        -------
        AngularVelocity
            Between the two frames that are not shared. Subtracting a `Vector` keeps the tags.

        Examples
        --------
        >>> gyro = AngularVelocity([0, 0, 0.75], of=Body, relative_to=ECI)
        >>> bias = Vector([0, 0, 0.25], Body)
        >>> (gyro - bias).xyz
        array([0. , 0. , 0.5])
        """
        if isinstance(other, Vector):
            return self._with_components((self.vector - other)._components)
        other_components = self._components_in_same_frame(other, "subtract")
        total = run(vectors.subtract, self._components, other_components, finite=True)
        return self._apply_chain_rule(total, "-", other, (other.relative_to, other.of))

    def _apply_chain_rule(
        self, total: Components, sign: str, other: AngularVelocity, added: mismatch.FramePair
    ) -> AngularVelocity:
        """Tag the result of `self + other` or `self - other`, or raise if they form no chain.

        `added` is the (of, relative_to) of the term added, which subtraction has swapped.
        """
        of, relative_to = added
        if self.relative_to == of:
            return self._new_with_tags(total, self.of, relative_to, self.frame)
        if self.of == relative_to:
            return self._new_with_tags(total, of, self.relative_to, self.frame)
        hints = []
        if (self.of, self.relative_to) == (other.of, other.relative_to):
            hints = ["These are one motion. To blend or filter them, write w1 + w2.vector."]
        elif (self.of, self.relative_to) == (other.relative_to, other.of):
            hints = ["These are one motion, seen from either end. For their gap, write w1 + w2."]
        elif self.of == of or self.relative_to == relative_to:
            other_sign = "-" if sign == "+" else "+"
            hints = [f"Use {other_sign} instead of {sign}."]
        raise mismatch.frame_error(
            f"cannot compute ({self._motion_text()}) {sign} ({other._motion_text()}): "
            "the chain rule is c/b + b/a = c/a, or c/a - b/a = c/b.",
            self.relative_to,
            of,
            hints,
            "These two have no frame in common: a link is missing.",
        )

    def transport(self, v: Vector[F], v_rate: Vector[F]) -> Vector[F]:
        """Find a vector's rate of change as seen from `relative_to` (the transport theorem).

        Parameters
        ----------
        v : Vector
            The vector, expressed in `frame`.
        v_rate : Vector
            Its rate of change per second as seen from `of`, expressed in `frame`.

        Returns
        -------
        Vector
            `v_rate + w x v`, expressed in `frame`. Batches broadcast.

        Examples
        --------
        The velocity of a point fixed 3 m ahead on a yawing body:

        >>> w = AngularVelocity([0, 0, 2], of=Body, relative_to=NED)
        >>> print(w.transport(Vector([3, 0, 0], Body), Vector.zeros(Body)))
        Vector in Body
          (0, 6, 0)
        """
        return self.cross(v) + v_rate

    def transport_acceleration(
        self, r: Vector[F], v: Vector[F], a: Vector[F], w_rate: Vector[F] | None = None
    ) -> Vector[F]:
        """Find a point's acceleration as seen from `relative_to`.

        This adds the Coriolis, centripetal and Euler terms. Every vector is expressed in `frame`.

        Parameters
        ----------
        r : Vector
            The position, from an origin that the two frames share.
        v, a : Vector
            The velocity and the acceleration, as seen from `of`.
        w_rate : Vector, optional
            The angular acceleration, in rad/s^2. The default is zero.

        Returns
        -------
        Vector
            `a + 2 w x v + w x (w x r) + w_rate x r`, expressed in `frame`. Batches broadcast.

        Examples
        --------
        The centripetal acceleration of a point fixed 3 m ahead on a yawing body:

        >>> w = AngularVelocity([0, 0, 2], of=Body, relative_to=NED)
        >>> zero = Vector.zeros(Body)
        >>> print(w.transport_acceleration(Vector([3, 0, 0], Body), zero, zero))
        Vector in Body
          (-12, 0, 0)
        """
        at_constant_rate = self.cross(self.cross(r) + v + v) + a
        if w_rate is None:
            return at_constant_rate
        self._components_in_same_frame(w_rate, "take the cross product of", Vector)
        return at_constant_rate + w_rate.cross(r)

    def _require_motion(self, action: str, of: Tag, relative_to: Tag) -> None:
        """Raise unless this is the angular velocity of `of` relative to `relative_to`."""
        if (self.of, self.relative_to) == (of, relative_to):
            return
        got: Tag
        if self.of != of:
            expected, got = of, self.of
        else:
            expected, got = relative_to, self.relative_to
        hints = []
        if (self.relative_to, self.of) == (of, relative_to):
            hints.append(_NEGATE_HINT)
        raise mismatch.frame_error(
            f"cannot {action} ({self._title()}): it must be of {frame_name(of)} "
            f"relative to {frame_name(relative_to)}.",
            expected,
            got,
            hints,
            f"Add or subtract the angular velocity between {frame_name(expected)} and "
            f"{frame_name(got)}. "
            "If that is negligible, relabel with .with_frames.",
        )

    def _components_with_same_tags(self, other: AngularVelocity, verb: str) -> Any:
        components = self._components_in_same_frame(other, verb)
        other._require_motion(verb, self.of, self.relative_to)
        return components

    def _motion_text(self) -> str:
        """Write the two frames as "Body/NED", for Body relative to NED."""
        return f"{frame_name(self.of)}/{frame_name(self.relative_to)}"

    def _frames_text(self) -> str:
        of, relative_to = frame_name(self.of), frame_name(self.relative_to)
        return f"of {of} relative to {relative_to} in {frame_name(self.frame)}"

    def _numbers_text(self, spec: str = "") -> str:
        rates = [text.degrees(rate, spec) for rate in self._components]
        return f"{text.vector(rates)} deg/s"
