"""`Attitude`: every operation that does not depend on which numbers describe the rotation.

A subclass supplies two conversions, to and from the quaternion. A conversion runs when its result
is first read, and the result is kept. The base classes know nothing of rotations: `Value` gives
equality and storage, `Batch` gives indexing, and `NumberBatch` gives `np.asarray` and printing.
"""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import (
    TYPE_CHECKING,
    Any,
    ClassVar,
    Generic,
    Literal,
    Never,
    NoReturn,
    Self,
    TypeAlias,
    overload,
)

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._arrays import xp
from .._arrays.components import (
    Array,
    Components,
    Matrices,
    NumbersLike,
    Quats,
    Shape,
    Triples,
    batch_shape,
    common_shape,
    concatenate,
    set_read_only,
    stack,
)
from .._arrays.errors import InvalidRotationError, NoSuchMemberError, RotationError, raise_if
from .._arrays.inputs import BatchAxes, read_finite, read_flag, read_tolerance
from .._arrays.normalization import validated_quaternion
from .._arrays.outputs import read_only, to_array
from .._arrays.result_types import Flags, Floats
from .._arrays.running import run, run_scalar
from .._arrays.tracing import holds_tracer, is_traced, require_untraced
from .._formulas import kinematics, matrices, quaternions, vectors
from .._formulas.scalars import Matrix, Parts, Triple
from .._quantities.angular_velocity import AngularVelocity
from .._quantities.in_frame import InFrame, InFrameType, Operation
from .._quantities.tensor import Tensor
from .._quantities.vector import Bare, Vector, new_vector, read_vector
from .._times.inputs import TimeLike, read_seconds
from .._values import mismatch, text
from .._values.arguments import require_type
from .._values.axes import by_compass
from .._values.batch import NumberBatch, read_items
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
    Tag,
    Untagged,
    frame_arrow,
    frame_name,
    is_usual_pair,
    read_frame,
    read_frame_pair,
    required_axes,
)
from .._values.numpy_call import NumpyCall, pandas_left_operand
from .._values.storage import Record
from .._values.value import State, Value, frozen, new_unchecked, set_field
from . import averaging, sampling, scipy_exchange, spelling_hints, subclasses
from .inputs import (
    AxisLike,
    RatesLike,
    Seed,
    Size,
    read_axis,
    read_axis_angle,
    read_rates,
    read_rotation_vector,
)
from .representation import MATRIX_KEY, QUATERNION_KEY, Cache, Formulas
from .scipy_exchange import ScipyKind
from .sequence import SequenceLike, sequence_of
from .static_types import needs_equal_frames

if TYPE_CHECKING:
    from scipy.spatial.transform import Rotation

Numbers: TypeAlias = Sequence[float]

# In radians. A stored quaternion and the numbers stored beside it differ only by rounding error,
# which is far below this, unless one of them was edited.
_STORED_TOLERANCE = 1e-12


@frozen
class Attitude(NumberBatch, Generic[S, T], metaclass=spelling_hints.AttitudeMeta):
    """The orientation of a `target` frame relative to a `source` frame, or a batch of them.

    `b_to_c @ a_to_b` is `a_to_c`, `~a_to_b` is `b_to_a`, and `a_to_b @ v` takes a vector from a to
    b. Angles are in radians unless `degrees=True`. Leading axes are a batch, and broadcast.

    The class is abstract. Its named constructors, such as `about`, give a `Quaternion`, or the
    subclass that they are called on. The parameters below are those of a subclass of your own.

    Parameters
    ----------
    numbers : array_like
        The numbers of the subclass's representation. The last axes have `numbers_shape`.
    source : Frame class or str, optional
        The reference (world) frame. Give both frames, or neither.
    target : Frame class or str, optional
        The body frame.

    Notes
    -----
    Data called "body to world" has `source=world, target=body` here, and `~a` takes body
    coordinates to the world. Angles, quaternions and rotation vectors that you pass in raise a
    `RotationWarning` if the source has a vehicle's axes and the target has compass axes, or is
    `ECI` or `ECEF`. If you do mean that direction, add the tags with `with_frames`.

    `==` compares the class, the frames and the numbers. To compare orientations, use `isclose`.

    Examples
    --------
    >>> ned_to_body = Attitude.about("z", 90, degrees=True, source=NED, target=Body)
    >>> print(ned_to_body @ Vector([1, 0, 0], NED))
    Vector in Body
      (0, -1, 0)
    """

    # The numbers that define the attitude, in this class's representation, as the user gave them.
    # It is None if the quaternion in `_cache` defines the attitude, as for any computed result.
    _given_numbers: Any
    # Every conversion of one attitude shares this dictionary, so that nothing is computed twice.
    # A traced result is not added, since it may belong to a loop that the attitude outlives.
    _cache: Cache
    source: type[S] | str
    """The frame that the attitude starts from: the reference (world) frame."""
    target: type[T] | str
    """The frame that the attitude ends in: the body frame."""

    numbers_shape: ClassVar[Shape] = (3,)
    """The shape of the numbers of one attitude."""

    _stored_fields: ClassVar[tuple[str, ...]] = ("numbers", "source", "target")
    # The library's classes name their formulas here, and those run compiled and unchecked. With
    # None, `numbers_to_quaternion` and the like are called, and their results are checked.
    _formulas: ClassVar[Formulas | None] = None
    # Whether the constructor warns on tags that run from a vehicle to the world.
    _warns_of_direction: ClassVar[bool] = False
    _bare_numbers_hint: ClassVar[str] = (
        "To convert, use .to_dcm() and the like; to join several, .stack; "
        "to relabel, .with_frames; for the numbers, np.asarray(a)."
    )

    def __init__(
        self, numbers: NumbersLike, *, source: OptionalTag[S] = None, target: OptionalTag[T] = None
    ):
        given = read_finite(numbers, self.numbers_shape, f"the input of {type(self).__name__}")
        self._set_fields(given, {}, source, target)

    # Making attitudes

    @classmethod
    def identity(
        cls, *, source: OptionalTag[A] = None, target: OptionalTag[B] = None
    ) -> Attitude[A, B]:
        """Make the attitude whose target axes lie along its source axes.

        Parameters
        ----------
        source : Frame class or str, optional
            The reference (world) frame. Give both frames, or neither.
        target : Frame class or str, optional
            The body frame.

        Returns
        -------
        Attitude
            A single attitude of this class.

        Examples
        --------
        >>> Quaternion.identity(source=NED, target=Body).wxyz
        array([1., 0., 0., 0.])
        """
        return cls._from_quaternion(quaternions.IDENTITY, source, target)

    @classmethod
    def about(
        cls,
        axis: AxisLike[A, B],
        angle: ArrayLike,
        *,
        degrees: bool | None = None,
        source: OptionalTag[A] = None,
        target: OptionalTag[B] = None,
    ) -> Attitude[A, B]:
        """Make the attitude whose target axes are the source axes rotated about `axis`.

        Parameters
        ----------
        axis : {"x", "y", "z"}, Vector or array_like, shape (..., 3)
            Of any length but zero. It has the same components in both frames.
        angle : array_like
            The right-handed angle of rotation, in radians unless `degrees`.
        degrees : bool, optional
            True for degrees. The default is radians, with a warning if they look like degrees.
        source : Frame class or str, optional
            The reference (world) frame. Give both frames, or neither.
        target : Frame class or str, optional
            The body frame.

        Returns
        -------
        Attitude
            Of this class. The batch shapes of `axis` and `angle` broadcast.

        Examples
        --------
        >>> DCM.about("z", 30, degrees=True).matrix.round(3)
        array([[ 0.866,  0.5  ,  0.   ],
               [-0.5  ,  0.866,  0.   ],
               [ 0.   ,  0.   ,  1.   ]])
        """
        frames = read_frame_pair(source, target)
        q = read_axis_angle(axis, angle, degrees, *frames)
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
        """Draw attitudes uniformly from all orientations.

        Parameters
        ----------
        shape : int or tuple of int, optional
            The shape of the batch. The default gives a single attitude.
        rng : int or numpy.random.Generator, optional
            A seed or a generator, for draws that can be repeated.
        source : Frame class or str, optional
            The reference (world) frame. Give both frames, or neither.
        target : Frame class or str, optional
            The body frame.

        Returns
        -------
        Attitude
            Of this class, and of `shape`.

        Examples
        --------
        >>> Quaternion.random(100, rng=0, source=NED, target=Body).shape
        (100,)
        """
        return cls._from_quaternion(sampling.uniform_quaternions(shape, rng), source, target)

    @classmethod
    def from_attitude(cls, attitude: Attitude[A, B]) -> Attitude[A, B]:
        """Convert an attitude to this class, which may be a subclass of your own.

        Parameters
        ----------
        attitude : Attitude
            Of any class.

        Returns
        -------
        Attitude
            Of this class, with the same frames and shape.

        Examples
        --------
        >>> ModifiedRodrigues.from_attitude(Quaternion([0, 0, 0, 1])).sigma
        array([0., 0., 1.])
        """
        require_type(attitude, Attitude, "the attitude to convert")
        kind: type[Attitude] = cls
        if isinstance(attitude, kind):
            return attitude
        return kind._new(None, attitude._shared_cache(), attitude.source, attitude.target)

    @classmethod
    @spelling_hints.requires_scipy_kind
    def from_scipy(
        cls,
        r: Rotation,
        *,
        kind: ScipyKind,
        source: OptionalTag[A] = None,
        target: OptionalTag[B] = None,
    ) -> Attitude[A, B]:
        """Make an attitude from a SciPy `Rotation`.

        Parameters
        ----------
        r : scipy.spatial.transform.Rotation
            One rotation or a batch.
        kind : {"orientation", "transform"}
            Use "orientation" if `r.apply` takes target (body) coordinates to the source (world).
            It keeps the angles and the quaternion. Use "transform" if `r.apply` takes source
            coordinates to the target. It keeps the matrix.
        source : Frame class or str, optional
            The reference (world) frame. Give both frames, or neither.
        target : Frame class or str, optional
            The body frame.

        Returns
        -------
        Attitude
            Of this class, and of the shape of `r`.

        Examples
        --------
        >>> from scipy.spatial.transform import Rotation
        >>> r = Rotation.from_euler("z", 30, degrees=True)
        >>> a = EulerAngles.from_scipy(r, kind="orientation", source=NED, target=Body)
        >>> a.degrees.round(9)
        array([ 0.,  0., 30.])
        """
        frames = read_frame_pair(source, target)
        q = scipy_exchange.quaternion_from_scipy(r, kind)
        if kind == "orientation":
            warn_if_vehicle_to_world(*frames)
        return cls._from_quaternion(q, *frames)

    @overload  # type: ignore[override]
    @classmethod
    def from_dict(cls, record: Record) -> Self: ...
    @overload
    @classmethod
    def from_dict(
        cls, record: Record, *, source: OptionalTag[A] = ..., target: OptionalTag[B] = ...
    ) -> Attitude[A, B]: ...
    @classmethod
    def from_dict(cls, record: Record, **frames: Tag | None) -> Attitude[Any, Any]:
        """Load the attitude that `to_dict` stored, bit for bit.

        Parameters
        ----------
        record : dict
            What `to_dict` returned.
        **frames : Frame class or str
            `source=` is the reference (world) frame and `target=` the body frame. Those given are
            checked against the record, and become the tags. The others are loaded as strings.

        Returns
        -------
        Attitude
            Of the class that was stored, which must be this class or a subclass of it.

        Examples
        --------
        >>> a = Quaternion.about("z", 0.5, source=NED, target=Body)
        >>> Attitude.from_dict(a.to_dict(), source=NED, target=Body) == a
        True
        """
        return super().from_dict(record, **frames)

    @classmethod
    def stack(cls, attitudes: Iterable[Attitude[P, Q]]) -> Attitude[P, Q]:
        """Join attitudes into a batch, along a new first axis.

        Parameters
        ----------
        attitudes : iterable of Attitude
            Of any classes, but all with the same shape, source and target.

        Returns
        -------
        Attitude
            Of this class. Called on `Attitude` itself, it gives the class of the first item.

        Examples
        --------
        >>> Attitude.stack([DCM.about("z", 0.1), Quaternion.about("x", 0.2)]).angle.round(9)
        array([0.1, 0.2])
        """
        return cls._joined(attitudes, stack, "stack")

    @classmethod
    def concatenate(cls, batches: Iterable[Attitude[P, Q]]) -> Attitude[P, Q]:
        """Join batches end to end, along their first axis.

        Parameters
        ----------
        batches : iterable of Attitude
            Of any classes, but all with the same source and target.

        Returns
        -------
        Attitude
            Of this class. Called on `Attitude` itself, it gives the class of the first batch.

        Examples
        --------
        >>> Attitude.concatenate([DCM.random(2, rng=0), DCM.random(3, rng=1)]).shape
        (5,)
        """
        return cls._joined(batches, concatenate, "concatenate")

    def with_frames(self, *, source: type[A] | str, target: type[B] | str) -> Attitude[A, B]:
        """Give the same numbers other tags. Nothing is converted or checked, and it never warns.

        To convert the numbers to other axes, as from `ENU` to `NED`, use `to_frames`.

        Parameters
        ----------
        source : Frame class or str
            The new tag of the reference (world) frame.
        target : Frame class or str
            The new tag of the body frame.

        Returns
        -------
        Attitude
            Of this class and shape.

        Examples
        --------
        >>> Quaternion.about("z", 0.5).with_frames(source=NED, target=Body).target
        Body
        """
        frames = read_frame(source, "source"), read_frame(target, "target")
        return self._new_like(self._given_numbers, self._cache, *frames)  # type: ignore[return-value]

    # Converting

    def to_frames(self, *, source: type[A] | str, target: type[B] | str) -> Attitude[A, B]:
        """Describe the same physical orientation between two frames with other axes.

        The numbers are converted by the axes that the frames declare. The same word, such as
        "north" or "forward", is taken to point the same way in the old frame and the new one.

        Parameters
        ----------
        source : Frame class or str
            The new reference (world) frame, such as `NED` in place of `ENU`.
        target : Frame class or str
            The new body frame, such as `Body` in place of `BodyFLU`.

        Returns
        -------
        Attitude
            Of this class and shape. Euler angles keep their sequence.

        Raises
        ------
        RotationError
            If a frame that changes does not declare its axes, or if it changes between compass
            words and a vehicle's words.

        Notes
        -----
        A frame that stays the same need not declare its axes.

        If the new frame is tilted or turned from the old one, as a camera on a gimbal is from its
        vehicle, compose with the attitude between them instead: `body_to_camera @ ned_to_body`.

        Examples
        --------
        >>> from_ros = EulerAngles([10, 20, 30], degrees=True, source=ENU, target=BodyFLU)
        >>> from_ros.to_frames(source=NED, target=Body).degrees.round(9)
        array([ 10., -20.,  60.])
        """
        source, target = read_frame(source, "source"), read_frame(target, "target")
        converted: Attitude[Any, Any] = self
        if source != self.source:
            converted = converted @ ~_change_of_axes(self.source, source, "source")
        if target != self.target:
            product = _change_of_axes(self.target, target, "target") @ converted
            # A product has the class of its left side, so restore this one's.
            converted = self._with_quaternion(product._unit_quaternion())
        return converted.with_frames(source=source, target=target)

    def to_dcm(self) -> DCM[S, T]:
        """Convert to a direction cosine matrix.

        Returns
        -------
        DCM
            The same attitude, with the same frames and shape.

        Examples
        --------
        >>> Quaternion([0, 0, 0, 1]).to_dcm().matrix.diagonal()
        array([-1., -1.,  1.])
        """
        if type(self) is DCM:
            return self
        return new_unchecked(DCM, None, self._shared_cache(), self.source, self.target)

    def to_quaternion(self) -> Quaternion[S, T]:
        """Convert to a unit quaternion.

        Returns
        -------
        Quaternion
            The same attitude, with the same frames and shape.

        Examples
        --------
        >>> EulerAngles([0, 0, 90], degrees=True).to_quaternion().wxyz.round(4)
        array([0.7071, 0.    , 0.    , 0.7071])
        """
        if type(self) is Quaternion:
            return self
        return new_unchecked(Quaternion, None, self._shared_cache(), self.source, self.target)

    def to_rotation_vector(self) -> RotationVector[S, T]:
        """Convert to a rotation vector: the axis times the angle.

        Returns
        -------
        RotationVector
            The same attitude, with the same frames and shape. A converted vector is at most pi
            radians long.

        Examples
        --------
        >>> Quaternion.about("z", 0.5).to_rotation_vector().vector.round(9)
        array([0. , 0. , 0.5])
        """
        if type(self) is RotationVector:
            return self
        return new_unchecked(RotationVector, None, self._shared_cache(), self.source, self.target)

    def to_euler(self, sequence: SequenceLike = "XYZ", **unexpected: Never) -> EulerAngles[S, T]:
        """Convert to Euler angles: by default roll, pitch and yaw.

        Parameters
        ----------
        sequence : str, int or EulerSequence, optional
            "XYZ" gives [roll, pitch, yaw], and "321" gives [yaw, pitch, roll]. See `EulerSequence`.

        Returns
        -------
        EulerAngles
            The same attitude, with the same frames and shape. Read `angles` or `degrees`.

        Notes
        -----
        The outer angles lie in (-pi, pi]. The middle one lies in [-pi/2, pi/2], or in [0, pi] if
        an axis repeats. Gimbal lock is not an error: the last rotation made (the roll) is set to
        zero, and the orientation is kept.

        Examples
        --------
        >>> Quaternion.about("z", 30, degrees=True).to_euler("321").degrees.round(9)
        array([30.,  0.,  0.])
        """
        if unexpected:
            raise TypeError(
                f"to_euler takes only a sequence, not {', '.join(unexpected)}.\n"
                "It gives EulerAngles: read their .degrees, or .angles for radians."
            )
        return new_unchecked(
            EulerAngles, None, self._shared_cache(), self.source, self.target, sequence_of(sequence)
        )

    @spelling_hints.requires_scipy_kind
    def to_scipy(self, *, kind: ScipyKind) -> Rotation:
        """Convert to a SciPy `Rotation`, which has no frames.

        Parameters
        ----------
        kind : {"orientation", "transform"}
            "orientation" keeps the angles and the quaternion, so `apply` takes target (body)
            coordinates to the source (world). "transform" keeps the matrix, so `apply` takes
            source coordinates to the target.

        Returns
        -------
        scipy.spatial.transform.Rotation
            Of the same shape. A batch with several axes needs SciPy 1.17.

        Examples
        --------
        >>> Quaternion.about("z", 0.5).to_scipy(kind="orientation").as_rotvec().round(9)
        array([0. , 0. , 0.5])
        """
        return scipy_exchange.quaternion_to_scipy(self._unit_quaternion(), kind)

    # Reading

    @property
    def shape(self) -> Shape:
        """The shape of the batch: () for a single attitude."""
        if self._given_numbers is None:
            return batch_shape(self._cache[QUATERNION_KEY])
        return batch_shape(self._given_numbers)

    @property
    def matrix(self) -> Array:
        """The matrix that takes source coordinates to target coordinates, of shape (..., 3, 3)."""
        entries = self._known_matrix()
        if entries is None:
            entries = run(matrices.from_quaternion, self._unit_quaternion())
            if type(entries) is tuple or not is_traced(entries):
                self._cache[MATRIX_KEY] = entries
        return to_array(entries, (3, 3))

    @property
    def active_matrix(self) -> Array:
        """The transpose of `matrix`: its columns are the target axes in source coordinates."""
        return self.matrix.swapaxes(-1, -2)

    @property
    def angle(self) -> Floats:
        """The angle of the rotation from source to target, in [0, pi] radians, for each item."""
        return read_only(run_scalar(quaternions.angle, self._unit_quaternion()))

    @property
    def axis(self) -> Array:
        """The unit axis of rotation in either frame, of shape (..., 3). It is x if `angle` is 0."""
        return to_array(run(quaternions.axis, self._unit_quaternion()), (3,))

    def twist(self, axis: AxisLike[S, T]) -> Floats:
        """Find the signed angle of rotation about `axis`. `twist("z")` is the heading.

        This is the swing-twist decomposition: the attitude is a rotation by `twist(axis)` about
        `axis`, and then a rotation by `tilt(axis)` about a line perpendicular to it.

        Parameters
        ----------
        axis : {"x", "y", "z"}, Vector or array_like, shape (..., 3)
            A direction that is fixed in the source frame. A `Vector` may be expressed in either
            frame, with the same result.

        Returns
        -------
        float or ndarray
            In [-pi, pi] radians. The batch shapes broadcast.

        Raises
        ------
        RotationError
            If the axis is upside down (a tilt of pi), where the twist is undefined.

        Notes
        -----
        The heading equals the yaw if roll or pitch is zero, and is smooth through a pitch of 90
        degrees. Near a tilt of pi, a small rotation changes the twist greatly.

        Examples
        --------
        >>> round(EulerAngles([0, 90, 30], degrees=True).twist("z"), 6)
        0.523599
        """
        q = self._unit_quaternion()
        unit_axis = read_axis(axis, self.source, self.target)
        raise_if(
            run_scalar(quaternions.tilt, q, unit_axis) > math.pi - kinematics.SINGULAR,
            "there is no twist about an axis that is turned upside down",
            "Keep the rows where a.tilt(axis) < 3.14. If the target's z points the other way by "
            'design, turn it over first: a.turned("x", 180, degrees=True).twist("z").',
            error=RotationError,
        )
        return run_scalar(quaternions.twist, q, unit_axis)

    def tilt(self, axis: AxisLike[S, T]) -> Floats:
        """Find the angle by which the rotation tips `axis`. `tilt("z")` is the inclination.

        This is the swing of the swing-twist decomposition. For "z" it is the angle between the
        source's z axis and the target's, whatever the heading.

        Parameters
        ----------
        axis : {"x", "y", "z"}, Vector or array_like, shape (..., 3)
            As in `twist`.

        Returns
        -------
        float or ndarray
            In [0, pi] radians, where pi is upside down. The batch shapes broadcast.

        Examples
        --------
        >>> round(EulerAngles([30, 0, 120], degrees=True).tilt("z"), 6)
        0.523599
        """
        q = self._unit_quaternion()
        return run_scalar(quaternions.tilt, q, read_axis(axis, self.source, self.target))

    # Composing

    @overload
    def __matmul__(self, other: Attitude[A, S]) -> Attitude[A, T]: ...
    @overload
    def __matmul__(self, other: Vector[S]) -> Vector[T]: ...
    @overload
    def __matmul__(self, other: AngularVelocity[A, B, S]) -> AngularVelocity[A, B, T]: ...
    @overload
    def __matmul__(self, other: Bare) -> Array: ...
    def __matmul__(self, other: Any) -> object:
        """Compose two attitudes, or express a vector in the target frame.

        `b_to_c @ a_to_b` is `a_to_c`. `a_to_b @ v` takes `v` from a's coordinates to b's.

        Parameters
        ----------
        other : Attitude, Vector, AngularVelocity or array_like, shape (3,)
            An attitude whose target is this one's source, or a vector in this one's source frame.
            For a `Tensor`, or for a bare array with several rows, use `transform`.

        Returns
        -------
        Attitude, Vector, AngularVelocity or ndarray
            An attitude of this class, or the vector in the target frame. Batch shapes broadcast.

        Raises
        ------
        FrameMismatchError
            If the frames do not meet.

        Examples
        --------
        >>> ned_to_body = Quaternion.about("z", 60, degrees=True, source=NED, target=Body)
        >>> body_to_camera = Quaternion.about("z", 30, degrees=True, source=Body, target="Camera")
        >>> print(body_to_camera @ ned_to_body @ Vector([0, 1, 0], NED))
        Vector in Camera
          (1, 0, 0)
        """
        # The metaclass makes isinstance(other, Attitude) slow, so the usual operands avoid it.
        is_same_class = type(other) is type(self)
        if not is_same_class and isinstance(other, InFrame):
            return self._express(other, "attitude @")
        if is_same_class or isinstance(other, Attitude):
            # `is` settles the usual case more quickly than `!=`.
            if other.target is not self.source and other.target != self.source:
                raise mismatch.composition_error(
                    (self.source, self.target), (other.source, other.target)
                )
            product = run(quaternions.compose, other._unit_quaternion(), self._unit_quaternion())
            return self._new_like(None, {QUATERNION_KEY: product}, other.source, self.target)
        if isinstance(other, Value):
            return NotImplemented
        _require_one_bare_vector(other)
        return self.transform(other)

    def __invert__(self) -> Attitude[T, S]:
        """Invert the attitude: `~a_to_b` is `b_to_a`.

        Returns
        -------
        Attitude
            Of this class and shape, with source and target swapped.

        Examples
        --------
        >>> facing_east = Quaternion.about("z", 90, degrees=True, source=NED, target=Body)
        >>> print(~facing_east @ Vector([1, 0, 0], Body))  # Where the nose points.
        Vector in NED
          (0, 1, 0)
        """
        inverse = run(quaternions.conjugate, self._unit_quaternion())
        return self._new_like(None, {QUATERNION_KEY: inverse}, self.target, self.source)  # type: ignore[return-value]

    @needs_equal_frames
    def __pow__(self, exponent: ArrayLike) -> Self:
        """Multiply the angle of rotation by `exponent`, about the same axis: `a ** exponent`.

        Parameters
        ----------
        exponent : array_like
            Any real numbers. Their shape broadcasts with that of the batch.

        Returns
        -------
        Attitude
            Of this class, with the same frames.

        Raises
        ------
        FrameMismatchError
            If the source and the target differ. Use `slerp` to go part of the way.

        Examples
        --------
        >>> round((Quaternion.about("z", 0.2) ** 3).angle, 9)
        0.6
        """
        if self.source != self.target:
            raise mismatch.frame_error(
                f"cannot raise ({self._frames_text()}) to a power: a rotation can be repeated only "
                "if it ends in the frame that it starts from.",
                self.source,
                self.target,
                otherwise="For part of the way from one attitude to another, use a.slerp(b, t).",
            )
        factor = read_finite(exponent, (), "the exponent")
        power = run(quaternions.power, self._unit_quaternion(), factor, finite=True)
        return self._with_quaternion(power)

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
        self,
        axis: AxisLike[S, T],
        angle: ArrayLike,
        *,
        degrees: bool | None = ...,
        fixed: bool = ...,
    ) -> Self: ...
    def turned(
        self,
        axis: object,
        angle: ArrayLike | None = None,
        *,
        degrees: bool | None = None,
        fixed: bool = False,
    ) -> Self:
        """Rotate the body by `angle` about `axis`, and return its new attitude.

        Parameters
        ----------
        axis : {"x", "y", "z"}, Vector or array_like, shape (..., 3)
            In the target frame, or in the source frame if `fixed`. With no `angle`, it must be a
            `Vector` whose length is the angle, such as `turn_to` gives.
        angle : array_like, optional
            The right-handed angle of rotation, in radians unless `degrees`.
        degrees : bool, optional
            True for degrees. The default is radians, with a warning if they look like degrees.
        fixed : bool, optional
            Whether `axis` is in the source (fixed) frame, and not in the target (moving) frame.

        Returns
        -------
        Attitude
            Of this class, with the same frames. The batch shapes broadcast.

        Examples
        --------
        >>> climbing = EulerAngles([0, 80, 0], degrees=True)
        >>> print(climbing.turned("x", 30, degrees=True))
        EulerAngles Untagged -> Untagged, sequence XYZ
          yaw 0 deg about z, then pitch 80 deg about the new y, then roll 30 deg about the new x
        """
        fixed = read_flag(fixed, "fixed")
        frame: Tag
        other_frame: Tag
        if fixed:
            frame, other_frame = self.source, self.target
        else:
            frame, other_frame = self.target, self.source
        if isinstance(axis, Vector) and axis.frame != frame and axis.frame == other_frame:
            name = frame_name(frame)
            raise mismatch.frame_error(
                f"cannot turn about ({axis._title()}): it must be in {name}.",
                frame,
                other_frame,
                [f"Express it in {name}, or pass fixed={not fixed}: the rotation is the same."],
            )
        if angle is None:
            rotation = read_rotation_vector(axis, degrees, frame)
        else:
            rotation = read_axis_angle(axis, angle, degrees, frame)
        q = self._unit_quaternion()
        if fixed:
            return self._with_quaternion(run(quaternions.compose, rotation, q))
        return self._with_quaternion(run(quaternions.compose, q, rotation))

    # Applying to vectors and tensors

    @overload
    def transform(self, x: Vector[S]) -> Vector[T]: ...
    @overload
    def transform(self, x: Tensor[S]) -> Tensor[T]: ...
    @overload
    def transform(self, x: AngularVelocity[A, B, S]) -> AngularVelocity[A, B, T]: ...
    @overload
    def transform(self, x: Bare) -> Array: ...
    def transform(self, x: object) -> object:
        """Express the same vector or tensor in the target frame (a passive rotation).

        Parameters
        ----------
        x : Vector, AngularVelocity, Tensor or array_like, shape (..., 3)
            In the source frame. The rows of a bare array are vectors.

        Returns
        -------
        Vector, AngularVelocity, Tensor or ndarray
            Of the same kind, in the target frame: `R v` for a vector and `R A R^T` for a tensor,
            where `R` is `matrix`. The batch shapes broadcast.

        Examples
        --------
        >>> facing_east = Quaternion.about("z", 90, degrees=True, source=NED, target=Body)
        >>> print(facing_east.transform(Vector([1, 0, 0], NED)))  # North lies to the left.
        Vector in Body
          (0, -1, 0)
        """
        if isinstance(x, InFrame):
            return self._express(x, "attitude.transform")
        rows = read_finite(x, (3,), "the vector", copy=False)
        return to_array(self._run_with_matrix(matrices.apply, rows), (3,), own=True)

    @overload
    def rotate(self, v: Vector[S]) -> Vector[S]: ...
    @overload
    def rotate(self, v: Bare) -> Array: ...
    def rotate(self, v: object) -> object:
        """Rotate a vector as the source axes are rotated onto the target's (an active rotation).

        Parameters
        ----------
        v : Vector or array_like, shape (..., 3)
            In the source frame.

        Returns
        -------
        Vector or ndarray
            The rotated vector, still in the source frame. The batch shapes broadcast.

        Examples
        --------
        >>> Attitude.about("z", 90, degrees=True).rotate([1, 0, 0]).round(9)
        array([0., 1., 0.])
        """
        components = read_vector(v, "the vector to rotate", self.source)
        rotated = self._run_with_matrix(matrices.apply_transposed, components)
        if isinstance(v, Vector):
            return v._with_components(rotated)
        return to_array(rotated, (3,), own=True)

    # Comparing

    def turn_to(self, other: Attitude[S, Any]) -> Vector[T]:
        """Find the attitude error: the shortest rotation from the target axes to those of `other`.

        Parameters
        ----------
        other : Attitude
            Must have the same source. Its target may differ.

        Returns
        -------
        Vector
            A rotation vector in radians, in this attitude's target frame. `turned` applies it.
            The batch shapes broadcast.

        Examples
        --------
        >>> now = Quaternion.about("z", 0.5, source=NED, target=Body)
        >>> print(now.turn_to(Quaternion.identity(source=NED, target="Goal")))
        Vector in Body
          (0, 0, -0.5)
        """
        require_type(other, Attitude, "the attitude to turn to")
        if other.source is not self.source and other.source != self.source:
            raise mismatch.different_sources_error(
                (self.source, self.target), (other.source, other.target)
            )
        error = run(quaternions.turn_between, self._unit_quaternion(), other._unit_quaternion())
        return new_vector(self.target, error)

    def angle_to(self, other: Attitude[S, T]) -> Floats:
        """Find the angle of the shortest rotation to `other` (the geodesic distance).

        Parameters
        ----------
        other : Attitude
            Of any class. Must have the same source and target.

        Returns
        -------
        float or ndarray
            In [0, pi] radians. The batch shapes broadcast.

        Examples
        --------
        >>> round(Quaternion.about("z", 0.2).angle_to(DCM.about("z", 0.5)), 9)
        0.3
        """
        self._require_same_frames(other, "compare")
        return run_scalar(
            quaternions.angle_between, self._unit_quaternion(), other._unit_quaternion()
        )

    def isclose(self, other: Attitude[S, T], atol: float = 1e-9) -> Flags:
        """Test whether `other` is the same orientation, to within an angle.

        Parameters
        ----------
        other : Attitude
            Of any class. Must have the same source and target.
        atol : float, optional
            The largest `angle_to(other)` that counts as close, in radians.

        Returns
        -------
        bool or ndarray of bool
            One for each pair. The batch shapes broadcast.

        Examples
        --------
        >>> q = Quaternion.about("z", 0.5)
        >>> q.isclose(q.negated()), q == q.negated()
        (True, False)
        """
        return self.angle_to(other) <= read_tolerance(atol)

    # Interpolating and averaging

    def slerp(self, other: Attitude[S, T], t: ArrayLike) -> Self:
        """Interpolate along the shortest rotation to `other` (SLERP).

        Parameters
        ----------
        other : Attitude
            Must have the same source and target.
        t : array_like
            0 gives this attitude, 1 gives `other`, and values outside [0, 1] extrapolate.

        Returns
        -------
        Attitude
            Of this class. The shapes of both batches and of `t` broadcast.

        Examples
        --------
        >>> level = EulerAngles([0, 0, 0])
        >>> level.slerp(level.turned("z", 90, degrees=True), 0.5).degrees.round(9)
        array([ 0.,  0., 45.])
        """
        self._require_same_frames(other, "interpolate between")
        start, end = self._unit_quaternion(), other._unit_quaternion()
        fraction = read_finite(t, (), "the fraction t")
        return self._with_quaternion(run(quaternions.slerp, start, end, fraction, finite=True))

    def mean(self, weights: ArrayLike | None = None, axis: BatchAxes = 0) -> Self:
        """Average a batch: find its chordal mean, by Markley's method.

        The chordal mean has the least weighted sum of squared distances between its matrix and
        those of the batch. The signs of quaternions do not affect it.

        Parameters
        ----------
        weights : array_like, optional
            Of the batch's shape, or of the shape of the axes that are averaged.
        axis : int, tuple of int or None, optional
            The batch axes to average over. The default is the first, and None means all.

        Returns
        -------
        Attitude
            Of this class, with the same frames, and without those axes.

        Notes
        -----
        Some weights may be negative, as those of sigma points are, if their sum is positive.

        If the mean is not unique, as for two attitudes 180° apart, one solution is returned.

        Examples
        --------
        >>> round(Quaternion.about("z", [170, -170], degrees=True).mean().angle, 6)
        3.141593
        """
        samples, scaled_weights = averaging.read_samples(self._unit_quaternion(), weights, axis)
        return self._with_quaternion(averaging.chordal_mean(samples, scaled_weights))

    def covariance(self, weights: ArrayLike | None = None, axis: BatchAxes = 0) -> Tensor[T]:
        """Measure the spread of a batch about its `mean`.

        Parameters
        ----------
        weights : array_like, optional
            As in `mean`.
        axis : int, tuple of int or None, optional
            As in `mean`.

        Returns
        -------
        Tensor
            In the target frame, in rad².

        Notes
        -----
        It is the weighted mean of `e e^T`, where `e` is `turn_to` from the mean to each attitude.
        So it divides by the sum of the weights: by n, and not by n - 1.

        Examples
        --------
        >>> Quaternion.about("z", [0.9, 1.1]).covariance().matrix.diagonal().round(9)
        array([0.  , 0.  , 0.01])
        """
        samples, scaled_weights = averaging.read_samples(self._unit_quaternion(), weights, axis)
        return Tensor(averaging.covariance_about_mean(samples, scaled_weights), self.target)

    def sample(self, covariance: Tensor[T], shape: Size = (), rng: Seed = None) -> Self:
        """Draw attitudes around this one, each `turned` by an independent Gaussian rotation vector.

        Parameters
        ----------
        covariance : Tensor
            Of the rotation vectors, in the target frame, in rad².
        shape : int or tuple of int, optional
            How many to draw. The default is one for each attitude.
        rng : int or numpy.random.Generator, optional
            A seed or a generator, for draws that can be repeated.

        Returns
        -------
        Attitude
            Of this class, with the same frames. Its shape is `shape`, followed by the broadcast
            shape of this batch and of `covariance`.

        Examples
        --------
        >>> level = Quaternion.identity(source=NED, target=Body)
        >>> draws = level.sample(Tensor.diagonal([0.01, 0.01, 0.04], Body), 10_000, rng=0)
        >>> draws.covariance().matrix.diagonal().round(2)
        array([0.01, 0.01, 0.04])
        """
        hint = "Write Tensor(matrix, a.target), or Tensor.diagonal(variances, a.target), in rad^2."
        require_type(covariance, Tensor, "the covariance", hint)
        if covariance.frame != self.target:
            if covariance.frame == self.source:
                hint = "Express it there with a.transform(covariance)."
            else:
                hint = "Express it there with the .transform of an attitude between the two."
            raise mismatch.frame_error(
                f"the covariance is {covariance._frames_text()}, but must be in the target frame "
                f"of ({self._frames_text()}).",
                self.target,
                covariance.frame,
                otherwise=hint,
            )
        require_untraced(self, covariance)  # Every call of the traced code would draw the same.
        batch = common_shape(self.shape, covariance.shape)
        errors = sampling.gaussian_vectors(covariance.matrix, shape, batch, rng)
        # A rotation vector is the same as a body rate that is held for one second.
        drawn = run(kinematics.advanced, self._unit_quaternion(), errors, (1.0,))
        return self._with_quaternion(drawn)

    # Kinematics

    def advanced(self, w: RatesLike[T, S], dt: TimeLike) -> Self:
        """Step the attitude forward by `dt` at a constant angular velocity. The step is exact.

        Parameters
        ----------
        w : AngularVelocity or array_like, shape (..., 3)
            Of the target relative to the source, expressed in either frame. A bare array holds
            the body rates (p, q, r) in rad/s.
        dt : array_like or timedelta64
            The time step. Plain numbers are seconds.

        Returns
        -------
        Attitude
            Of this class, with the same frames. The batch shapes broadcast.

        Notes
        -----
        If the source and the target are the same frame, `w` is always read as body rates.

        Examples
        --------
        >>> a = EulerAngles([0, 80, 0], degrees=True, source=NED, target=Body)
        >>> w = AngularVelocity([30, 0, 0], degrees=True, of=Body, relative_to=NED)
        >>> print(a.advanced(w, 1))
        EulerAngles NED -> Body, sequence XYZ
          yaw 0 deg about z, then pitch 80 deg about the new y, then roll 30 deg about the new x
        """
        q = self._unit_quaternion()
        body_rates = self._read_body_rates(w)
        seconds = read_seconds(dt, "dt")
        return self._with_quaternion(run(kinematics.advanced, q, body_rates, seconds, finite=True))

    def rate(self, w: RatesLike[T, S], **unexpected: Never) -> Array:
        """Find the time derivative of this attitude's own numbers, `np.asarray(a)`.

        Parameters
        ----------
        w : AngularVelocity or array_like, shape (..., 3)
            Of the target relative to the source, expressed in either frame. A bare array holds
            the body rates (p, q, r) in rad/s.

        Returns
        -------
        ndarray
            Per second, in the order of this attitude's own numbers. Euler rates are in rad/s and
            follow the sequence: "321" gives the yaw rate first, and "XYZ" the roll rate.

        Raises
        ------
        GimbalLockError
            For Euler angles within 1e-12 rad of gimbal lock.

        Examples
        --------
        A level aircraft rolls at 0.1 rad/s and yaws at 0.3 rad/s:

        >>> EulerAngles([0, 0, 0], "321").rate([0.1, 0, 0.3])  # Yaw, pitch and roll rates.
        array([0.3, 0. , 0.1])
        >>> EulerAngles([0, 0, 0], "XYZ").rate([0.1, 0, 0.3])  # Roll, pitch and yaw rates.
        array([0.1, 0. , 0.3])
        """
        if unexpected:
            raise TypeError(
                f"rate takes only an angular velocity, not {', '.join(unexpected)}.\n"
                "For Euler rates in deg/s, write np.degrees(a.rate(w)). If w is a bare array in "
                "deg/s, pass np.radians(w)."
            )
        body_rates = self._read_body_rates(w)
        self._require_finite_rates()
        derivative = run(self._rate_formula(), self._numbers(), body_rates)
        return to_array(derivative, self.numbers_shape, own=True)

    def angular_velocity(self, rate: ArrayLike) -> AngularVelocity[T, S, T]:
        """Find the angular velocity from the derivative of the numbers. It inverts `rate`.

        Parameters
        ----------
        rate : array_like
            The derivative of `np.asarray(a)`, per second, in the same shape and order.

        Returns
        -------
        AngularVelocity
            Of the target relative to the source, in the target frame (the body rates).

        Examples
        --------
        >>> banked = EulerAngles([90, 0, 0], degrees=True, source=NED, target=Body)
        >>> banked.angular_velocity([0, 0, 0.1]).xyz.round(9)  # A yaw rate, felt about y.
        array([0. , 0.1, 0. ])
        """
        derivative = read_finite(rate, self.numbers_shape, "the rate", copy=False)
        body_rates = run(self._body_rates_formula(), self._numbers(), derivative)
        body_rates = subclasses.checked_result(body_rates, 3, "the angular velocity")
        return self._as_angular_velocity(body_rates)

    @property
    def rate_matrix(self) -> Array:
        """The matrix from body rates to `rate`, of shape (..., n, 3). A `DCM` has none."""
        self._require_vector_of_numbers("rate_matrix", instead=".rate(w)")
        self._require_finite_rates()
        rate_formula = self._rate_formula()

        def entries(numbers: tuple[float, ...]) -> tuple[float, ...]:
            columns = [rate_formula(numbers, axis) for axis in vectors.AXES]
            rows = zip(*columns, strict=True)
            return tuple([entry for row in rows for entry in row])

        return to_array(run(entries, self._numbers()), (*self.numbers_shape, 3))

    @property
    def body_rate_matrix(self) -> Array:
        """The matrix from `rate` to body rates, of shape (..., 3, n). Finite at gimbal lock."""
        self._require_vector_of_numbers("body_rate_matrix", instead=".angular_velocity(rate)")
        columns = [self.angular_velocity(unit).xyz for unit in np.eye(self.numbers_shape[0])]
        return read_only(xp.stack(columns, axis=-1))

    # What a subclass supplies

    @abstractmethod
    def numbers_to_quaternion(self, numbers: Numbers, /) -> Numbers:
        """Convert this class's numbers to a quaternion. A subclass must define this.

        Parameters
        ----------
        numbers : sequence
            The entries of `numbers_shape`, in row order. Each is a float or an array, so write
            the formula with arithmetic and NumPy's functions.

        Returns
        -------
        sequence
            The unit quaternion (w, x, y, z).
        """

    @abstractmethod
    def quaternion_to_numbers(self, quaternion: Numbers, /) -> Numbers:
        """Convert a quaternion to this class's numbers. A subclass must define this.

        Parameters
        ----------
        quaternion : sequence
            The unit quaternion (w, x, y, z). Each is a float or an array, and w may be negative.

        Returns
        -------
        sequence
            The entries of `numbers_shape`, in row order.
        """

    def numbers_rate(self, numbers: Numbers, body_rates: Numbers, /) -> Numbers:
        """Find the time derivative of this class's numbers. A subclass may define this.

        Doing so gives the subclass `rate`, `angular_velocity` and the two rate matrices.

        Parameters
        ----------
        numbers : sequence
            As in `numbers_to_quaternion`.
        body_rates : sequence
            The angular velocity (p, q, r) in the target frame, in rad/s.

        Returns
        -------
        sequence
            The derivative of each of `numbers`, per second.
        """
        raise NoSuchMemberError(
            f"{type(self).__name__} does not say how its numbers change.\nDefine "
            "numbers_rate(self, numbers, body_rates) on it, or use .advanced(w, dt)."
        )

    def __init_subclass__(cls, **kwargs: object) -> None:
        subclasses.check_subclass(cls)
        super().__init_subclass__(**kwargs)

    # Operators that only say what to write instead. `Never` makes a type checker reject them too.

    def __mul__(self, other: Never) -> NoReturn:
        raise TypeError(spelling_hints.NO_MULTIPLICATION)

    def __rmul__(self, other: Never) -> NoReturn:
        raise TypeError(spelling_hints.NO_MULTIPLICATION)

    def __truediv__(self, other: Never) -> NoReturn:
        raise TypeError(spelling_hints.NO_DIVISION)

    def __rtruediv__(self, other: Never) -> NoReturn:
        raise TypeError(spelling_hints.NO_DIVISION)

    def __add__(self, other: Never) -> NoReturn:
        raise TypeError(spelling_hints.NO_ADDITION)

    def __radd__(self, other: Never) -> NoReturn:
        raise TypeError(spelling_hints.NO_ADDITION)

    def __sub__(self, other: Never) -> NoReturn:
        raise TypeError(spelling_hints.NO_ADDITION)

    def __rsub__(self, other: Never) -> NoReturn:
        raise TypeError(spelling_hints.NO_ADDITION)

    def __rmatmul__(self, other: Never) -> NoReturn:
        raise spelling_hints.attitude_on_the_right_error(other)

    def __neg__(self: Never) -> NoReturn:  # type: ignore[misc]
        raise TypeError(
            f"a {type(self).__name__} is not negated.\nFor the inverse, write ~a. "
            "Python reads -a @ v as (-a) @ v: write -(a @ v)."
        )

    # Private: building attitudes from parts that are already valid

    def _set_fields(
        self, given_numbers: Components | None, cache: Cache, source: object, target: object
    ) -> None:
        """Finish a constructor: check the two tags, and set the fields."""
        # Most tags need no further check. Two classes can be told without a call.
        if type(source) is FrameType and type(target) is FrameType:
            is_usual = source._kind != "vehicle" or target._kind != "world"
        else:
            is_usual = is_usual_pair(source, target)
        if not is_usual:
            source, target = read_frame_pair(source, target)
            if self._warns_of_direction and source is not Untagged:
                warn_if_vehicle_to_world(source, target)
        set_field(self, "source", source)
        set_field(self, "target", target)
        set_field(self, "_given_numbers", given_numbers)
        set_field(self, "_cache", cache)

    @classmethod
    def _new(cls, given_numbers: Components | None, cache: Cache, source: Tag, target: Tag) -> Self:
        """Make an attitude of this class from its four fields, with no checks."""
        return new_unchecked(cls, given_numbers, cache, source, target)

    def _new_like(
        self, given_numbers: Components | None, cache: Cache, source: Tag, target: Tag
    ) -> Self:
        """Do as `_new` does, but also keep this attitude's Euler sequence, if it has one."""
        return new_unchecked(type(self), given_numbers, cache, source, target)

    @classmethod
    def _from_quaternion(cls, q: Quats, source: object, target: object) -> Attitude:
        """Finish a named constructor. On `Attitude` itself, the result is a `Quaternion`."""
        kind: type[Attitude] = Quaternion if cls is Attitude else cls
        return kind._new(None, {QUATERNION_KEY: q}, *read_frame_pair(source, target))

    def _with_quaternion(self, q: Quats) -> Self:
        """Make an attitude of the same class, sequence and frames, from a unit quaternion."""
        return self._new_like(None, {QUATERNION_KEY: set_read_only(q)}, self.source, self.target)

    def _with_numbers(self, numbers: Components) -> Self:
        """Make an attitude of the same class, sequence and frames, from this class's numbers."""
        return self._new_like(set_read_only(numbers), {}, self.source, self.target)

    def _map_components(self, change: Callable[[Any], Any]) -> Self:
        if self._given_numbers is None:
            return self._with_quaternion(change(self._unit_quaternion()))
        return self._with_numbers(change(self._given_numbers))

    @classmethod
    def _joined(
        cls, items: Iterable[Attitude], join: Callable[[list[Any]], Any], verb: str
    ) -> Attitude:
        """Stack or concatenate, keeping the given numbers if all share one representation."""
        attitudes = read_items(items, Attitude, verb)
        first = cls.from_attitude(attitudes[0])
        for each in attitudes:
            first._require_same_frames(each, verb)
        alike = all(each._representation == first._representation for each in attitudes)
        if alike and any(each._given_numbers is not None for each in attitudes):
            return first._with_numbers(join([each._numbers() for each in attitudes]))
        return first._with_quaternion(join([each._unit_quaternion() for each in attitudes]))

    # Private: conversions, each computed when first needed and then cached

    @property
    def _representation(self) -> object:
        """The cache key of this class's numbers. Equal keys mean that numbers mean the same."""
        return type(self)

    def _shared_cache(self) -> Cache:
        """Return the cache for a conversion, which computes its numbers from the quaternion."""
        if self._given_numbers is None:
            return self._cache
        q = self._unit_quaternion()
        return self._cache or {QUATERNION_KEY: q}  # It stays empty if `q` is traced.

    def _unit_quaternion(self) -> Quats:
        """Return the components (w, x, y, z), through which every conversion goes."""
        q: Quats | None = self._cache.get(QUATERNION_KEY)
        if q is None:
            formulas = self._formulas
            if formulas is None:
                q = subclasses.run_numbers_to_quaternion(self, self._given_numbers)
            else:
                q = run(formulas.to_quaternion, self._given_numbers)
            if type(q) is tuple or not is_traced(q):
                self._cache[QUATERNION_KEY] = q
        return q

    def _numbers(self) -> Any:
        """Return the components in this class's own representation."""
        if self._given_numbers is not None:
            return self._given_numbers
        key = self._representation
        numbers = self._cache.get(key)
        if numbers is None:
            formulas = self._formulas
            if formulas is None:
                numbers = subclasses.run_quaternion_to_numbers(self, self._cache[QUATERNION_KEY])
            else:
                numbers = run(formulas.from_quaternion, self._cache[QUATERNION_KEY])
            if type(numbers) is tuple or not is_traced(numbers):
                self._cache[key] = numbers
        return numbers

    def _known_matrix(self) -> Matrices | None:
        """Return the nine entries of the matrix, or None if they have not been computed."""
        return self._cache.get(MATRIX_KEY)

    def _run_with_matrix(
        self, formula: Callable[[Matrix, Parts], Parts], operand: Parts | Array
    ) -> Parts | Array:
        """Run `formula(matrix, operand)` with this attitude's matrix."""
        if MATRIX_KEY in self._cache:
            return run(formula, self._cache[MATRIX_KEY], operand)
        # Computing each row's matrix on the way is quicker than storing them all.
        return run(matrices.by_quaternion(formula), self._unit_quaternion(), operand)

    # Private: frames and rates

    def _require_same_frames(self, other: Attitude[Any, Any], verb: str) -> None:
        require_type(other, Attitude, f"the attitude to {verb}")
        mismatch.require_same_pair(verb, (self.source, self.target), (other.source, other.target))

    def _express(
        self,
        x: InFrameType,
        operation: Operation,
        origin: Triples | None = None,
        motion: Sequence[Triples] = (),
    ) -> InFrameType:
        """Check that `x` is in the source frame, and express it in the target frame.

        A pose adds its `origin`. A state also adds its `motion`: body rates, position and velocity.
        """
        if operation in x._refusals:
            raise TypeError(x._refusals[operation].format(left=type(self).__name__))
        if x.frame is not self.source and x.frame != self.source:
            kinds: dict[Operation, mismatch.TransformKind] = {"pose @": "pose", "state @": "state"}
            kind = kinds.get(operation, "attitude")
            raise mismatch.application_error((self.source, self.target), x._title(), x.frame, kind)
        if motion and (transport := x._transport_formula):
            rotation: Components = self._unit_quaternion()
            if self.shape:
                transport = matrices.by_quaternion(transport)
            else:  # One matrix serves every row of `x`, so compute it once.
                rotation = run(matrices.from_quaternion, self._unit_quaternion())
            moved = run(transport, rotation, *motion, x._components, finite=True)
            return x._new_like(moved, self.target)
        components = x._components if origin is None else x._seen_from(origin)
        return x._new_like(self._run_with_matrix(x._rotation_formula, components), self.target)

    def _read_body_rates(self, w: object) -> Triples:
        """Check that `w` is this attitude's angular velocity, and express it in the target."""
        rates, in_target_frame = read_rates(w, self.source, self.target)
        return rates if in_target_frame else self._run_with_matrix(matrices.apply, rates)

    def _as_angular_velocity(self, body_rates: Triples) -> AngularVelocity[T, S, T]:
        """Tag valid body rates as those of the target relative to the source."""
        components = set_read_only(body_rates)
        return new_unchecked(AngularVelocity, components, self.target, self.target, self.source)

    def _rate_formula(self) -> Callable[..., Any]:
        """Return the formula from (numbers, body rates) to the derivative of the numbers."""
        formulas = self._formulas
        return subclasses.on_copies(self.numbers_rate) if formulas is None else formulas.rate

    def _body_rates_formula(self) -> Callable[..., Any]:
        """Return the formula from (numbers, their derivative) to the body rates."""
        rate_formula = self._rate_formula()

        def body_rates(numbers: Parts, derivative: Parts) -> Triple:
            return kinematics.body_rates_by_least_squares(
                partial(rate_formula, numbers), derivative
            )

        return body_rates

    def _require_finite_rates(self) -> None:
        """Raise at a singularity of the representation. Most representations have none."""

    def _require_vector_of_numbers(self, member: str, instead: str) -> None:
        if len(self.numbers_shape) != 1:
            raise NoSuchMemberError(
                f"the numbers of a {type(self).__name__} are not a vector, so it has no "
                f"{member}.\nUse {instead}."
            )

    # Private: text

    def __repr__(self) -> str:
        if (
            self._warns_of_direction
            and not holds_tracer(self)
            and not self.shape
            and is_vehicle_to_world(self.source, self.target)
        ):
            # Pasted into a program, the plain spelling would warn.
            tags = [f"source={str(self.source)!a}", f"target={str(self.target)!a}"]
            others = [argument for argument in self._arguments() if argument not in tags]
            return f"{type(self).__name__}({', '.join(others)}).with_frames({', '.join(tags)})"
        return super().__repr__()

    def __dir__(self) -> list[str]:
        return spelling_hints.without_hints(type(self), object.__dir__(self))

    def _frames_text(self) -> str:
        return frame_arrow(self.source, self.target)

    def _numbers_text(self, spec: str = "") -> str:
        return text.vector(text.cells(self._numbers(), spec=spec))

    def _axis_angle_text(self, spec: str = "") -> str:
        """Describe a single attitude as one rotation, such as "90 deg about (0, 0, 1)"."""
        if text.degrees(self.angle) == "0":
            return "no turn"
        axis = text.vector(text.cells(self.axis.tolist(), spec=spec))
        return f"{text.degrees(self.angle, spec)} deg about {axis}"

    def _lines(self, spec: str = "") -> list[str]:
        return [
            self._numbers_text(spec),
            self._axis_angle_text(spec),
            self.to_euler()._numbers_text(spec),
        ]

    # Private: storage

    def _state(self) -> State:
        return {"numbers": np.asarray(self), "source": self.source, "target": self.target}

    def _stored_state(self) -> State:
        state = self._state()
        # The quaternion defines a computed attitude. Without it, a copy would differ by rounding.
        if self._given_numbers is None and self._representation != QUATERNION_KEY:
            state["quaternion"] = to_array(self._unit_quaternion(), (4,))
        return state

    @classmethod
    def _from_state(cls, state: State) -> Self:
        fields = dict(state)
        stored_quaternion = fields.pop("quaternion", None)
        loaded = super()._from_state(fields)
        if stored_quaternion is None:
            return loaded
        q = validated_quaternion(read_finite(stored_quaternion, (4,), "the stored quaternion"))
        result = loaded._with_quaternion(q)
        if result.shape != loaded.shape or np.any(
            run_scalar(quaternions.angle_between, q, loaded._unit_quaternion()) > _STORED_TOLERANCE
        ):
            raise InvalidRotationError(
                "the stored 'numbers' and 'quaternion' are different attitudes.\n"
                "If you edited the numbers, delete the 'quaternion' field."
            )
        result._cache[result._representation] = loaded._numbers()
        return result

    # Private: NumPy and pandas

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        table = pandas_left_operand()
        if table is not None:
            raise spelling_hints.attitude_on_the_right_error(table)
        return super().__array__(dtype, copy)

    def _check_numpy_call(self, call: NumpyCall) -> None:
        from .numpy_functions import check_call  # That module imports this class.

        check_call(call)


def _change_of_axes(old: Tag, new: Tag, role: str) -> Quaternion[Any, Any]:
    """Return the attitude from `old` to `new`, which takes its place as the source or target."""
    if by_compass(required_axes(old)) != by_compass(required_axes(new)):
        raise RotationError(
            f"cannot convert the {role} from {frame_name(old)} to {frame_name(new)}: one has "
            "compass axes, and the other has a vehicle's.\nReplace a world frame by a world frame, "
            "and a body frame by a body frame. To swap the source and the target, write ~a."
        )
    return DCM.from_directions(source=old, target=new).to_quaternion()


def _require_one_bare_vector(operand: Any) -> None:
    """Raise unless the shape is (3,). A (3, 3) array could be a matrix or three vectors."""
    if type(operand) is np.ndarray and operand.shape == (3,):
        return
    shape = np.shape(xp.asarray(operand) if holds_tracer(operand) else operand)
    if shape != (3,):
        raise TypeError(
            f"a @ x takes an attitude, a Vector or one bare 3-vector, not "
            f"{type(operand).__name__} of shape {shape}.\nFor rows of vectors, write "
            "a.transform(vectors); to compose with a matrix, a @ DCM(matrix)."
        )


spelling_hints.add_hints(Attitude)

# The subclasses need `Attitude`, so they are imported after it. An import inside each method that
# uses one would take about as long as converting a single attitude does.
from .dcm import DCM  # noqa: E402
from .euler_angles import EulerAngles  # noqa: E402
from .quaternion import Quaternion  # noqa: E402
from .rotation_vector import RotationVector  # noqa: E402
