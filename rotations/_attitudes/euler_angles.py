"""Attitudes as three turns about coordinate axes."""

from __future__ import annotations

import math
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Literal, Never, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays.angles import check_unit, look_like_degrees, read_angles
from .._arrays.column_names import check_column_order
from .._arrays.components import Array, Indices, Mask, NumbersLike, Triples
from .._arrays.errors import GimbalLockError, NoSuchMemberError, RotationError, raise_if
from .._arrays.inputs import read_finite, read_flag
from .._arrays.outputs import component, read_only, to_array
from .._arrays.result_types import Floats
from .._arrays.running import run, run_scalar, validated_or_none
from .._formulas import euler, kinematics, vectors
from .._formulas.scalars import Triple
from .._values import arguments, text
from .._values.direction import warn_if_vehicle_to_world
from .._values.frame import A, B, OptionalTag, S, T, Tag, read_frame, read_frame_pair
from .._values.value import State, frozen, new_unchecked, set_field
from ..frames import Vehicle1, Vehicle2
from .conversions import Cache, numbers_of, with_numbers
from .sequence import EulerSequence, SequenceLike, in_turn_order, sequence_of

if TYPE_CHECKING:
    from .signatures import EulerAnglesSignatures as Attitude
else:
    from .attitude import Attitude

_XYZ = EulerSequence("XYZ")
# Dividing the outer angles anew moves an attitude by up to twice its margin.
_ON_LOCK = 1e-10


@frozen
class EulerAngles(Attitude[S, T]):
    """Three turns that carry the source axes onto the target axes.

    `angles` has shape (..., 3), in radians unless `degrees`, in the order that `sequence` spells
    them. The default, "XYZ", takes [roll, pitch, yaw]; "321" takes [yaw, pitch, roll], and is what
    SciPy and MATLAB call "ZYX". See `EulerSequence`.

    >>> print(EulerAngles([30, 20, 10], "321", degrees=True, source=NED, target=Body))
    EulerAngles NED -> Body, sequence 321
      yaw 30 deg about z, then pitch 20 deg about the new y, then roll 10 deg about the new x
    """

    sequence: EulerSequence
    """Which turns the angles describe, and in which order they are listed."""

    _trusted = True
    _how_to_unpack = "For its angles in the order of its sequence, write e.angles or e.degrees"
    _warns_of_direction = True
    _representation = property(attrgetter("sequence._formulas"))
    _stored_fields = ("numbers", "source", "target", "sequence")

    def __init__(
        self,
        angles: NumbersLike,
        sequence: SequenceLike = "XYZ",
        *unexpected: Never,
        degrees: bool | None = None,
        source: OptionalTag[S] = None,
        target: OptionalTag[T] = None,
    ) -> None:
        if unexpected:
            arguments.raise_for_extra_arguments(self)
        set_field(self, "sequence", sequence_of(sequence))
        given = read_angles(angles, (3,), "the array of angles", degrees)
        check_column_order(angles, self.sequence._flight_names)
        self._set_fields(given, {}, source, target)

    @classmethod
    def from_roll_pitch_yaw(
        cls,
        *,
        roll: ArrayLike = 0.0,
        pitch: ArrayLike = 0.0,
        yaw: ArrayLike = 0.0,
        degrees: bool | None = None,
        source: OptionalTag[A] = None,
        target: OptionalTag[B] = None,
    ) -> EulerAngles[A, B]:
        """Yaw about z, then pitch about the new y, then roll about the new x, as sequence "XYZ".

        Each angle is a number or an array, in radians unless `degrees`. They broadcast.
        """
        named = {"the roll": roll, "the pitch": pitch, "the yaw": yaw}
        x, y, z = (
            read_finite(x, (), what, read_flag(degrees, "degrees")) for what, x in named.items()
        )
        angles = run(vectors.triple, x, y, z)
        if degrees is None and validated_or_none(vectors.are_within_a_turn, angles, False) is None:
            check_unit([roll, pitch, yaw], angles, "the roll, pitch or yaw")
        frames = read_frame_pair(source, target)
        warn_if_vehicle_to_world(*frames)
        return cls._new(angles, {}, *frames)

    @classmethod
    def _new(cls, given: object, known: Cache, source: object, target: object) -> EulerAngles:
        return new_unchecked(cls, given, known, source, target, _XYZ)

    def _new_like(self, given: object, known: Cache, source: object, target: object) -> EulerAngles:
        return new_unchecked(type(self), given, known, source, target, self.sequence)

    # The sequence holds the formulas.
    numbers_to_quaternion = property(attrgetter("sequence._formulas.to_quaternion"))
    quaternion_to_numbers = property(attrgetter("sequence._formulas.from_quaternion"))
    numbers_rate = property(attrgetter("sequence._formulas.rate"))
    _inverse_rate = property(attrgetter("sequence._formulas.body_rates"))

    def _require_finite_rates(self) -> None:
        raise_if(
            self.gimbal_margin < kinematics.SINGULAR,
            f"sequence {self.sequence} is at gimbal lock, where its angles have no finite rates",
            "Step with .advanced(w, dt), or use the rate of .to_quaternion().",
            error=GimbalLockError,
        )

    def to_euler(self, sequence: SequenceLike = "XYZ", **unexpected: Never) -> EulerAngles[S, T]:
        """The same attitude in `sequence`. Another spelling of the same turns keeps the angles."""
        wanted = sequence_of(sequence)
        if (
            unexpected
            or self._given_numbers is None
            or wanted._formulas.axes != self.sequence._formulas.axes
        ):
            return super().to_euler(wanted, **unexpected)
        angles = _reordered(wanted._formulas, self._in_turn_order())
        return new_unchecked(type(self), angles, self._cache, self.source, self.target, wanted)

    @property
    def angles(self) -> Array:
        """The angles in radians, in the order of `sequence`, of shape (..., 3)."""
        return to_array(numbers_of(self), (3,))

    @property
    def degrees(self) -> Array:
        """The angles in degrees, in the order of `sequence`, of shape (..., 3)."""
        return to_array(run(vectors.to_degrees, numbers_of(self)), (3,))

    @property
    def roll(self) -> Floats:
        """The last turn of "XYZ" or "321", about x, in radians, for each attitude."""
        return self._flight_angle("roll")

    @property
    def pitch(self) -> Floats:
        """The middle turn of "XYZ" or "321", about y, in radians, for each attitude."""
        return self._flight_angle("pitch")

    @property
    def yaw(self) -> Floats:
        """The first turn of "XYZ" or "321", about z, in radians, for each attitude."""
        return self._flight_angle("yaw")

    def _flight_angle(self, name: str) -> Floats:
        if not (names := self.sequence._flight_names):
            raise NoSuchMemberError(
                f'sequence "{self.sequence}" has no {name}: its turns are about the moving axes '
                f"{', '.join(self.sequence.turn_order.lower())}, not z, y, x.\nConvert first, with "
                f'.to_euler().{name}. If you meant SciPy\'s or MATLAB\'s "ZYX", that is "321" here.'
            )
        return component(numbers_of(self), names.index(name))

    def _in_turn_order(self) -> Triples:
        return _reordered(self.sequence._formulas, numbers_of(self))

    @property
    def gimbal_margin(self) -> Floats:
        """How far the middle angle is from gimbal lock, in [0, pi/2] radians, for each attitude."""
        return read_only(run_scalar(self.sequence._formulas.gimbal_margin, numbers_of(self)))

    def principal(self, ranges: Literal["signed", "positive", "flight"] = "signed") -> Self:
        """The same attitudes, with each angle in its principal range.

        The middle angle lies in [-pi/2, pi/2], or [0, pi] if an axis repeats. The outer ones lie
        in (-pi, pi] if "signed" and in [0, 2 pi) if "positive". With "flight", only the first turn
        made (the heading) is positive.
        """
        if ranges not in ("signed", "positive", "flight"):
            raise RotationError(f'ranges must be "signed", "positive" or "flight", not {ranges!a}.')
        turns = self.sequence._formulas

        def formula(angles: Triple) -> Triple:
            first, middle, last = turns.reordered(turns.principal(angles))
            first = first if ranges == "signed" else euler.positive(first)
            last = euler.positive(last) if ranges == "positive" else last
            return turns.reordered((first, middle, last))

        return with_numbers(self, run(formula, numbers_of(self)))

    def unwrapped(self, *, through_lock: bool = False) -> Self:
        """The same attitudes, with no jumps of 2 pi along the first axis of the batch.

        With `through_lock`, the middle angle goes on past the lock where the outer two would else
        jump by pi. A sample on the lock takes its first turn from its neighbours. A pass beside
        the lock that the samples resolve is a quick swing of the outer angles, and stays one.

        >>> loop = Quaternion.about("y", [80, 90, 100], degrees=True).to_euler()
        >>> loop.unwrapped(through_lock=True).degrees[:, 1].round(9).tolist()
        [80.0, 90.0, 100.0]
        """
        through_lock = read_flag(through_lock, "through_lock")
        if not self.shape:
            return self
        if not through_lock:
            return with_numbers(self, np.unwrap(numbers_of(self), axis=1))
        turns = self.sequence._formulas
        angles = _through_lock(turns, np.asarray(self._in_turn_order()))
        return with_numbers(self, _reordered(turns, angles))

    def steps(
        self, via: tuple[Tag, Tag] = (Vehicle1, Vehicle2)
    ) -> tuple[EulerAngles[S, Any], EulerAngles[Any, Any], EulerAngles[Any, T]]:
        """The three single-axis attitudes in the order of the turns, through the frames `via`.

        >>> e = EulerAngles([10, 20, 30], degrees=True, source=NED, target=Body)
        >>> yaw, pitch, roll = e.steps()
        >>> pitch.source, pitch.target, (roll @ pitch @ yaw).isclose(e)
        (Vehicle1, Vehicle2, True)
        """
        if not isinstance(via, tuple | list) or len(via) != 2:
            raise TypeError(f"via must be the two frames between the turns, not {via!a}.")
        frames = (self.source, *(read_frame(frame, "each of via") for frame in via), self.target)
        turns = self.sequence._formulas

        def step(i: int) -> Any:
            def alone(angles: Triple) -> Triple:
                return turns.reordered(
                    vectors.as_parts([angles[i] if j == i else 0.0 for j in range(3)])
                )

            return self._new_like(run(alone, self._in_turn_order()), {}, frames[i], frames[i + 1])

        return step(0), step(1), step(2)

    def _state(self) -> State:
        return {**super()._state(), "sequence": self.sequence}

    def _stored_state(self) -> State:
        return {**super()._stored_state(), "sequence": str(self.sequence)}

    def _arguments(self) -> list[str]:
        numbers, *frames, _ = super()._arguments()
        sequence = repr(self.sequence._explicit())
        degrees = repr(self.degrees.tolist())
        exact = read_finite(self.degrees, (3,), "the angles", degrees=True) == numbers_of(self)
        if exact and len(degrees) < len(numbers):
            return [degrees, sequence, "degrees=True", *frames]
        unit = ["degrees=False"] * look_like_degrees(numbers_of(self))
        return [numbers, sequence, *unit, *frames]

    def _title(self) -> str:
        return f"{super()._title()}, sequence {self.sequence}"

    def _turn_texts(self, spec: str = "") -> list[str]:
        """One phrase for each turn of a single attitude, in the order they are made."""
        order = self.sequence.turn_order.lower()
        names = self.sequence._flight_names[in_turn_order(self.sequence)] or ("", "", "")
        axes = order[0], f"the new {order[1]}", f"the new {order[2]}"
        return [
            f"{name} {text.degrees(angle, spec)} deg about {axis}".strip()
            for name, angle, axis in zip(names, self._in_turn_order(), axes, strict=True)
        ]

    def _numbers_text(self, spec: str = "") -> str:
        return ", then ".join(self._turn_texts(spec))

    def _lines(self, spec: str = "") -> list[str]:
        return [self._numbers_text(spec)]


def _reordered(turns: euler.SequenceFormulas, angles: Triples) -> Triples:
    # The rows of a small batch come as lists, and a formula must give a tuple.
    def formula(angles: Triple) -> Triple:
        return vectors.as_parts(list(turns.reordered(angles)))

    return run(formula, angles)


def _through_lock(turns: euler.SequenceFormulas, angles: Array) -> Array:
    """Of the two sets of angles that each attitude has, the one nearer to those before it.

    `angles` has shape (3, time, ...), in the order of the turns.
    """
    twin = angles - np.copysign(np.pi, angles)
    twin[1] = (0.0 if turns.proper else np.copysign(np.pi, angles[1])) - angles[1]
    margin = np.asarray(run_scalar(turns.gimbal_margin, angles))
    locked = margin <= _ON_LOCK
    # Noise decides the outer angles of a sample far nearer to the lock than its neighbours are.
    steady = ~locked
    steady[1:-1] &= 2 * margin[1:-1] >= np.minimum(margin[:-2], margin[2:])
    guide = _rows_around(steady)[0]
    before = np.take_along_axis(angles, np.concatenate([guide[:1], guide[:-1]])[None], 1)
    same, other = (abs((x - before + np.pi) % math.tau - np.pi).sum(0) for x in (angles, twin))
    turns_over = (other < same) & ~locked
    flipped = np.logical_xor.accumulate(turns_over & steady) ^ (turns_over & ~steady)
    first, middle, last = np.where(flipped, twin, angles)

    # On the lock, only the sum or the difference of the outer angles is known.
    early, late = _rows_around(~locked)
    held = np.unwrap(np.take_along_axis(first, early, 0), axis=0)
    share = (_row_numbers(first) - early) / np.maximum(late - early, 1)
    filled = held + share * (np.take_along_axis(held, late, 0) - held)
    sign = np.sign(np.cos(middle) if turns.proper else turns.parity * np.sin(middle))
    last = np.where(locked, last + sign * (first - filled), last)
    result = np.unwrap([filled, middle, last], axis=1)
    # The winding is that of the first sample whose angles are its own.
    wound = np.take_along_axis(result - angles, early[None, :1], 1)
    return np.asarray(result - math.tau * np.round(wound / math.tau))


def _rows_around(known: Mask) -> tuple[Indices, Indices]:
    """The nearest known row at or before each row, and at or after it.

    Where one side has none, the other stands in. Where neither has, the row itself does.
    """
    row, count = _row_numbers(known), len(known)
    early = np.maximum.accumulate(np.where(known, row, -1))
    late = np.minimum.accumulate(np.where(known, row, count)[::-1])[::-1]
    early = np.where(early >= 0, early, np.where(late < count, late, row))
    return early, np.where(late < count, late, early)


def _row_numbers(like: NDArray[np.generic]) -> Indices:
    return np.arange(len(like)).reshape(len(like), *[1] * (like.ndim - 1))
