"""`Attitude`: every operation that does not depend on which numbers describe the turn.

A subclass supplies two conversions, to and from the quaternion. The bases know nothing of
rotations: `Value` gives equality and storage, `Batch` indexing, and `NumberBatch` `np.asarray`.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Literal, Never, Self, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._arrays.components import Array, Components, NumbersLike, Quats, Shape, batch_shape
from .._arrays.inputs import read_finite
from .._arrays.outputs import read_only, to_array
from .._arrays.result_types import Floats
from .._arrays.running import run, run_scalar
from .._formulas import kinematics, quaternions
from .._quantities.angular_velocity import AngularVelocity
from .._quantities.tensor import Tensor
from .._quantities.vector import Bare, Vector, VectorLike
from .._times.inputs import TimeLike, read_seconds
from .._values import mismatch
from .._values.arguments import require_type
from .._values.batch import NumberBatch
from .._values.direction import is_vehicle_to_world, warn_if_vehicle_to_world
from .._values.frame import (
    A,
    B,
    FrameType,
    OptionalTag,
    P,
    Q,
    S,
    T,
    Untagged,
    read_frame,
    read_frame_pair,
)
from .._values.numpy_call import NumpyCall
from .._values.storage import CLASSES
from .._values.value import State, Value, frozen, new_unchecked, set_field
from . import (
    applying,
    averaging,
    conversions,
    formatting,
    misuse,
    motion,
    operations,
    scipy_exchange,
    turns,
)
from .conversions import QUATERNION_KEY, Cache, Kind, numbers_of, quaternion_of, with_quaternion
from .motion import RatesLike
from .scipy_exchange import ScipyKind
from .sequence import SequenceLike, sequence_of
from .subclasses import require_supported
from .turns import Along

if TYPE_CHECKING:
    from scipy.spatial.transform import Rotation

    from .dcm import DCM
    from .euler_angles import EulerAngles
    from .quaternion import Quaternion
    from .rotation_vector import RotationVector
    from .signatures import FromDict, Power

Axis: TypeAlias = str | Bare
Size: TypeAlias = int | Sequence[int]
Seed: TypeAlias = "np.random.Generator | int | None"
Numbers: TypeAlias = Sequence[float]


@frozen
class Attitude(NumberBatch, Generic[S, T], metaclass=misuse.AttitudeMeta):
    """The orientation of a `target` frame relative to a `source` frame, or a batch of them.

    `b_to_c @ a_to_b` is `a_to_c`, `~a_to_b` is `b_to_a`, and `a_to_b @ v` takes a vector from a to
    b. Angles are in radians unless `degrees=True`. Leading axes are a batch, and broadcast.

    The class is abstract. Its named constructors give a `Quaternion`, or the subclass that they
    are called on.

    >>> ned_to_body = Attitude.about("z", 90, degrees=True, source=NED, target=Body)
    >>> print(ned_to_body @ Vector([1, 0, 0], NED))
    Vector in Body
      (0, -1, 0)
    """

    # The numbers as the user gave them, or None where the quaternion defines the attitude.
    _given_numbers: Any
    # Shared by every conversion of one attitude, so that none is computed twice.
    _cache: Cache
    source: type[S] | str
    """The frame that the attitude starts from: the reference."""
    target: type[T] | str
    """The frame that the attitude ends in: the body."""

    numbers_shape: ClassVar[Shape] = (3,)
    """The shape of the numbers of one attitude."""

    _stored_fields: ClassVar[tuple[str, ...]] = ("numbers", "source", "target")
    # The library's own formulas are tested; a user's are checked each time they run.
    _trusted: ClassVar[bool] = False
    # Whether the constructor warns on tags that run from a vehicle to the world.
    _warns_of_direction: ClassVar[bool] = False
    # Equal for two attitudes whose numbers mean the same.
    _representation: ClassVar[Any] = property(type)
    _bare_numbers_hint: ClassVar[str] = (
        "To convert, use .to_dcm() and the like; to join several, .stack; "
        "to relabel, .with_frames; for the numbers, np.asarray(a)."
    )

    def __init__(
        self, numbers: NumbersLike, *, source: OptionalTag[S] = None, target: OptionalTag[T] = None
    ):
        given = read_finite(numbers, self.numbers_shape, f"the input of {type(self).__name__}")
        self._set_fields(given, {}, source, target)

    # What a subclass supplies

    @abstractmethod
    def numbers_to_quaternion(self, numbers: Numbers, /) -> Numbers:
        """For subclasses: the unit quaternion (w, x, y, z) of this class's `numbers`.

        `numbers` unpacks into the entries of `numbers_shape`, in row order. Each is a float or an
        array, so write the formula with arithmetic and NumPy's functions.
        """

    @abstractmethod
    def quaternion_to_numbers(self, quaternion: Numbers, /) -> Numbers:
        """For subclasses: the inverse of `numbers_to_quaternion`. `w` may be negative."""

    def numbers_rate(self, numbers: Numbers, body_rates: Numbers, /) -> Numbers:
        """For subclasses: the derivative of `numbers` at `body_rates` (x, y, z), in rad/s.

        Supplying it gives a class `rate`, `rate_matrix` and `angular_velocity`.
        """
        raise motion.no_rate_formula(self)

    # Make

    @classmethod
    def identity(
        cls, *, source: OptionalTag[A] = None, target: OptionalTag[B] = None
    ) -> Attitude[A, B]:
        """The single attitude whose target axes lie along its source axes."""
        return cls._from_quaternion(quaternions.IDENTITY, source, target)

    @classmethod
    def about(
        cls,
        axis: Axis | Vector[A] | Vector[B],
        angle: ArrayLike,
        *,
        degrees: bool | None = None,
        source: OptionalTag[A] = None,
        target: OptionalTag[B] = None,
    ) -> Attitude[A, B]:
        """The source axes turned by `angle` (radians, right-handed) about `axis`.

        `axis` is "x", "y", "z", or a non-zero vector of shape (..., 3) in either frame. Its batch
        broadcasts with that of `angle`.

        >>> DCM.about("z", 30, degrees=True).matrix.round(3)
        array([[ 0.866,  0.5  ,  0.   ],
               [-0.5  ,  0.866,  0.   ],
               [ 0.   ,  0.   ,  1.   ]])
        """
        frames = read_frame_pair(source, target)
        q = operations.turn(axis, angle, degrees, *frames)
        warn_if_vehicle_to_world(*frames)
        return cls._from_quaternion(q, *frames)

    @classmethod
    def random(
        cls,
        shape: Size = (),
        *,
        rng: Seed = None,
        source: OptionalTag[A] = None,
        target: OptionalTag[B] = None,
    ) -> Attitude[A, B]:
        """A batch of `shape`, uniform over all orientations. `rng` is a seed or a generator."""
        return cls._from_quaternion(averaging.uniform(shape, rng), source, target)

    @classmethod
    def from_attitude(cls, attitude: Attitude[A, B]) -> Attitude[A, B]:
        """`attitude` as this class, with its frames and shape: the way into a custom class."""
        require_type(attitude, Attitude, "the attitude to convert")
        kind: type[Attitude] = cls
        return attitude if isinstance(attitude, kind) else attitude._as(kind)

    @classmethod
    def from_scipy(
        cls,
        r: Rotation,
        *,
        kind: ScipyKind,
        source: OptionalTag[A] = None,
        target: OptionalTag[B] = None,
    ) -> Attitude[A, B]:
        """From a SciPy `Rotation`, of the same shape. `kind` is as in `to_scipy`."""
        frames = read_frame_pair(source, target)
        q = scipy_exchange.imported(r, kind)
        if kind == "orientation":
            warn_if_vehicle_to_world(*frames)
        return cls._from_quaternion(q, *frames)

    @classmethod
    def stack(cls, attitudes: Iterable[Attitude[P, Q]]) -> Attitude[P, Q]:
        """Attitudes of one shape and one pair of frames, as a batch along a new first axis.

        Called on `Attitude` itself, it gives the class of the first.
        """
        return operations.joined(cls, attitudes, "stack")

    @classmethod
    def concatenate(cls, batches: Iterable[Attitude[P, Q]]) -> Attitude[P, Q]:
        """Batches with one pair of frames, joined end to end along their first axis."""
        return operations.joined(cls, batches, "concatenate")

    def with_frames(self, *, source: type[A] | str, target: type[B] | str) -> Attitude[A, B]:
        """The same numbers, relabelled. Nothing is converted or checked, and it never warns."""
        frames = read_frame(source, "source"), read_frame(target, "target")
        return self._new_like(self._given_numbers, self._cache, *frames)  # type: ignore[return-value]

    # Convert

    def to_dcm(self) -> DCM[S, T]:
        """The same attitude, frames and shape, as a direction cosine matrix."""
        return self._as(CLASSES["DCM"])  # type: ignore[no-any-return]

    def to_quaternion(self) -> Quaternion[S, T]:
        """The same attitude, frames and shape, as a quaternion."""
        return self._as(CLASSES["Quaternion"])  # type: ignore[no-any-return]

    def to_rotation_vector(self) -> RotationVector[S, T]:
        """The same attitude, frames and shape, as a rotation vector of at most pi radians."""
        return self._as(CLASSES["RotationVector"])  # type: ignore[no-any-return]

    def to_euler(self, sequence: SequenceLike = "XYZ", **unexpected: Never) -> EulerAngles[S, T]:
        """The same attitude, frames and shape, as Euler angles: by default roll, pitch, yaw.

        The outer angles lie in (-pi, pi], and the middle one in [-pi/2, pi/2], or [0, pi] if an
        axis repeats. At gimbal lock the last turn made is zero.

        >>> Quaternion.about("z", 30, degrees=True).to_euler("321").degrees.round(9)
        array([30.,  0.,  0.])
        """
        if unexpected:
            misuse.more_than_a_sequence(unexpected)
        quaternion_of(self)
        kind: type[EulerAngles] = CLASSES["EulerAngles"]
        return new_unchecked(
            kind, None, self._cache, self.source, self.target, sequence_of(sequence)
        )

    to_scipy = scipy_exchange.to_scipy

    # Read

    @property
    def shape(self) -> Shape:
        """The shape of the batch: () for a single attitude."""
        return batch_shape(
            self._cache[QUATERNION_KEY] if self._given_numbers is None else self._given_numbers
        )

    @property
    def matrix(self) -> Array:
        """Takes source coordinates to target coordinates, as `matrix @ v`. Shape (..., 3, 3)."""
        return to_array(conversions.matrix_of(self), (3, 3))

    @property
    def active_matrix(self) -> Array:
        """The transpose of `matrix`: its columns are the target axes in source coordinates."""
        return self.matrix.swapaxes(-1, -2)

    @property
    def angle(self) -> Floats:
        """The size of the turn from source to target, in [0, pi] radians, for each attitude."""
        return read_only(run_scalar(quaternions.angle, quaternion_of(self)))

    @property
    def axis(self) -> Array:
        """The unit axis of that turn, the same in both frames; x if none. Shape (..., 3)."""
        return to_array(run(quaternions.axis, quaternion_of(self)), (3,))

    twist = turns.twist
    tilt = turns.tilt

    # Combine

    @overload
    def __matmul__(self, other: Attitude[A, S]) -> Attitude[A, T]: ...
    @overload
    def __matmul__(self, other: Vector[S]) -> Vector[T]: ...
    @overload
    def __matmul__(self, other: AngularVelocity[A, B, S]) -> AngularVelocity[A, B, T]: ...
    @overload
    def __matmul__(self, other: Bare) -> Array: ...
    def __matmul__(self, other: Any) -> object:
        """`b_to_c @ a_to_b` is `a_to_c`, and `a_to_b @ v` is `v`, given in a, expressed in b.

        The frames must meet, and batches broadcast. A chain has the class of its left side. A bare
        `v` is one vector: for rows of them, or a `Tensor`, use `transform`.
        """
        if isinstance(other, Attitude):
            if other.target is not self.source and other.target != self.source:
                raise mismatch.composition_error(
                    (self.source, self.target), (other.source, other.target)
                )
            product = run(quaternions.compose, quaternion_of(other), quaternion_of(self))
            return self._new_like(None, {QUATERNION_KEY: product}, other.source, self.target)
        if isinstance(other, VectorLike):
            return applying.expressed(self, other)
        if isinstance(other, Value) and not isinstance(other, Tensor):
            return NotImplemented
        misuse.require_one_vector(other)
        return self.transform(other)

    def __invert__(self) -> Attitude[T, S]:
        """`~a_to_b` is `b_to_a`: the inverse, of the same class and shape."""
        inverse = run(quaternions.conjugate, quaternion_of(self))
        return self._new_like(None, {QUATERNION_KEY: inverse}, self.target, self.source)  # type: ignore[return-value]

    @overload
    def turned(
        self, axis: Vector[T], *, degrees: bool | None = ..., fixed: Literal[False] = ...
    ) -> Self: ...
    @overload
    def turned(
        self, axis: Vector[S], *, degrees: bool | None = ..., fixed: Literal[True]
    ) -> Self: ...
    @overload
    def turned(
        self, axis: Along[S, T], angle: ArrayLike, *, degrees: bool | None = ..., fixed: bool = ...
    ) -> Self: ...
    def turned(
        self, axis: object, angle: Any = None, *, degrees: bool | None = None, fixed: bool = False
    ) -> Self:
        """The attitude after the body turns by `angle` (radians) about `axis`. The tags stay.

        `axis` is as in `about`, and is one of the target frame, or of the source frame if `fixed`.
        With no `angle` it is a `Vector` whose length is the angle, such as `turn_to` gives.

        >>> climbing = EulerAngles([0, 80, 0], degrees=True)
        >>> print(climbing.turned("x", 30, degrees=True))
        EulerAngles Untagged -> Untagged, sequence XYZ
          yaw 0 deg about z, then pitch 80 deg about the new y, then roll 30 deg about the new x
        """
        return turns.turned(self, axis, angle, degrees, fixed)

    def slerp(self, other: Attitude[S, T], t: ArrayLike) -> Self:
        """The attitude a fraction `t` of the short way to `other`, which has the same frames.

        `t` is 0 here and 1 there, may lie outside that range, and broadcasts with both batches.
        """
        operations.require_peer(self, other, "interpolate between")
        operands = quaternion_of(self), quaternion_of(other), read_finite(t, (), "the fraction t")
        return with_quaternion(self, run(quaternions.slerp, *operands, finite=True))

    mean = averaging.mean
    covariance = averaging.covariance

    def sample(self, covariance: Tensor[T], shape: Size = (), rng: Seed = None) -> Self:
        """This attitude, `turned` by Gaussian turns with `covariance` (target frame, rad²).

        The draws are independent, and `shape` goes before the batch's own axes, which broadcast
        with the covariance's. `rng` is a seed or a generator.
        """
        return averaging.sample(self, covariance, shape, rng)

    # Apply to vectors and tensors

    transform = applying.transform
    rotate = applying.rotate

    # Compare

    turn_to = turns.turn_to
    angle_to = turns.angle_to
    isclose = turns.isclose

    # Move

    def advanced(self, w: RatesLike[T, S], dt: TimeLike) -> Self:
        """The attitude after `dt` seconds at the constant angular velocity `w`. The step is exact.

        `w` is of the target relative to the source, in either frame; a bare array of shape
        (..., 3) means body rates in rad/s. `dt` may be a timedelta64. Batches broadcast.

        >>> a = EulerAngles([0, 80, 0], degrees=True, source=NED, target=Body)
        >>> w = AngularVelocity([30, 0, 0], degrees=True, of=Body, relative_to=NED)
        >>> print(a.advanced(w, 1))
        EulerAngles NED -> Body, sequence XYZ
          yaw 0 deg about z, then pitch 80 deg about the new y, then roll 30 deg about the new x
        """
        step = quaternion_of(self), motion.read_body_rates(self, w), read_seconds(dt, "dt")
        return with_quaternion(self, run(kinematics.advanced, *step, finite=True))

    rate = motion.rate
    angular_velocity = motion.angular_velocity

    @property
    def rate_matrix(self) -> Array:
        """Takes body rates to `rate`: shape (..., n, 3), where the numbers are a vector of n."""
        return motion.rate_matrix(self)

    @property
    def body_rate_matrix(self) -> Array:
        """Takes `rate` to body rates: shape (..., 3, n). It is finite at gimbal lock."""
        return motion.body_rate_matrix(self)

    # Inside

    def __init_subclass__(cls, **kwargs: object) -> None:
        require_supported(cls)
        super().__init_subclass__(**kwargs)

    def _set_fields(
        self, given: Components | None, known: Cache, source: object, target: object
    ) -> None:
        # Two frame classes need no further check, unless the first is a vehicle's.
        if (
            type(source) is not FrameType
            or type(target) is not FrameType
            or source._kind == "vehicle"
        ):
            source, target = read_frame_pair(source, target)
            if self._warns_of_direction and source is not Untagged:
                warn_if_vehicle_to_world(source, target)
        set_field(self, "source", source)
        set_field(self, "target", target)
        set_field(self, "_given_numbers", given)
        set_field(self, "_cache", known)

    @classmethod
    def _from_quaternion(cls, q: Quats, source: object, target: object) -> Attitude:
        kind: type[Attitude] = CLASSES["Quaternion"] if cls is Attitude else cls
        return kind._new(None, {QUATERNION_KEY: q}, *read_frame_pair(source, target))

    def _as(self, kind: type[Kind]) -> Kind:
        """The same attitude as a `kind`, whose own numbers wait until they are read."""
        if type(self) is kind:
            return self
        if self._given_numbers is not None:
            quaternion_of(self)
        return kind._new(None, self._cache, self.source, self.target)

    _numbers = numbers_of
    _map_components = operations.rearranged
    _inverse_rate = motion.inverse_rate
    _frames_text = formatting.frames_text
    _numbers_text = formatting.numbers_text
    _lines = formatting.lines
    __dir__ = misuse.present_members

    def __repr__(self) -> str:
        if (
            self._warns_of_direction
            and not self.shape
            and is_vehicle_to_world(self.source, self.target)
        ):
            # Pasted into a program, the plain spelling would warn.
            tags = [f"source={str(self.source)!a}", f"target={str(self.target)!a}"]
            others = [argument for argument in self._arguments() if argument not in tags]
            return f"{type(self).__name__}({', '.join(others)}).with_frames({', '.join(tags)})"
        return super().__repr__()

    def _require_finite_rates(self) -> None:
        """Refuse numbers whose rates are infinite."""

    def _state(self) -> State:
        return {"numbers": np.asarray(self), "source": self.source, "target": self.target}

    def _stored_state(self) -> State:
        return self._state() | conversions.stored_quaternion(self)

    @classmethod
    def _from_state(cls, state: State) -> Self:
        loaded = super()._from_state({key: state[key] for key in state.keys() - {"quaternion"}})
        stored = state.get("quaternion")
        return loaded if stored is None else conversions.with_stored_quaternion(loaded, stored)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        misuse.refuse_table_on_the_left(self)
        return super().__array__(dtype, copy)

    def _check_numpy_call(self, call: NumpyCall) -> None:
        from .numpy_functions import check  # It needs this class.

        check(call)

    if TYPE_CHECKING:
        __pow__: Power[Self]
        from_dict: ClassVar[FromDict[Self]]  # type: ignore[assignment, misc]

        @classmethod
        def _new(cls, given: Any, known: Cache, source: object, target: object) -> Self: ...

        _new_like = _new
    else:
        # These check nothing. `_new_like` is for an instance, and keeps its Euler sequence.
        _new = _new_like = classmethod(new_unchecked)
        __pow__ = operations.power


misuse.answer_to_other_spellings(Attitude)
