"""For type checkers only: the inherited methods that give a subclass's type with other frames.

At run time each class derives from `Attitude` itself. Python's types cannot say "this class, with
other parameters": `Self` keeps the frames, and a type variable for the class takes none. A
descriptor with an overload for each class is no shorter. A constructor that gives `Self` and takes
the class's own frame variables suits mypy, but pyright gives those their defaults and so checks
nothing. So each class restates these signatures, here and nowhere else. A test holds the blocks
identical but for the name, and true to `Attitude`.
"""

from collections.abc import Callable, Iterable
from typing import Any, Generic, Self, TypeVar, overload

from numpy.typing import ArrayLike
from scipy.spatial.transform import Rotation

from .._arrays.components import Array
from .._quantities.angular_velocity import AngularVelocity
from .._quantities.vector import Bare, Vector
from .._values.frame import A, B, OptionalTag, P, Q, S, T
from .._values.storage import Record
from .attitude import Attitude, Axis, Seed, Size
from .conversions import Cache
from .dcm import DCM
from .euler_angles import EulerAngles
from .misuse import AttitudeMeta
from .modified_rodrigues import ModifiedRodrigues
from .quaternion import Quaternion
from .rotation_vector import RotationVector
from .scipy_exchange import ScipyKind

_Result = TypeVar("_Result", covariant=True)

class Power(Generic[_Result]):
    """The type of `**`, which needs source to be target. mypy ignores that on a `self` type."""

    def __get__(self, base: Attitude[P, P], owner: type, /) -> Callable[[ArrayLike], _Result]: ...

class FromDict(Generic[_Result]):
    """The type of `Attitude.from_dict`. With no frames it gives the class it is called on."""

    @overload
    def __call__(self, record: Record) -> _Result: ...
    @overload
    def __call__(
        self, record: Record, *, source: OptionalTag[A] = ..., target: OptionalTag[B] = ...
    ) -> Attitude[A, B]: ...

class DCMSignatures(Attitude[S, T], metaclass=AttitudeMeta):
    @classmethod
    def _new(cls, given: Any, known: Cache, source: object, target: object) -> DCM[Any, Any]: ...
    _new_like = _new
    @classmethod
    def identity(
        cls, *, source: OptionalTag[A] = ..., target: OptionalTag[B] = ...
    ) -> DCM[A, B]: ...
    @classmethod
    def about(
        cls,
        axis: Axis | Vector[A] | Vector[B],
        angle: ArrayLike,
        *,
        degrees: bool | None = ...,
        source: OptionalTag[A] = ...,
        target: OptionalTag[B] = ...,
    ) -> DCM[A, B]: ...
    @classmethod
    def random(
        cls,
        shape: Size = ...,
        *,
        rng: Seed = ...,
        source: OptionalTag[A] = ...,
        target: OptionalTag[B] = ...,
    ) -> DCM[A, B]: ...
    @classmethod
    def from_attitude(cls, attitude: Attitude[A, B]) -> DCM[A, B]: ...
    @overload  # type: ignore[override]
    @classmethod
    def from_dict(cls, record: Record) -> Self: ...
    @overload
    @classmethod
    def from_dict(
        cls, record: Record, *, source: OptionalTag[A] = ..., target: OptionalTag[B] = ...
    ) -> DCM[A, B]: ...
    @classmethod
    def from_scipy(
        cls,
        r: Rotation,
        *,
        kind: ScipyKind,
        source: OptionalTag[A] = ...,
        target: OptionalTag[B] = ...,
    ) -> DCM[A, B]: ...
    @classmethod
    def stack(cls, attitudes: Iterable[Attitude[P, Q]]) -> DCM[P, Q]: ...
    @classmethod
    def concatenate(cls, batches: Iterable[Attitude[P, Q]]) -> DCM[P, Q]: ...
    def with_frames(self, *, source: type[A] | str, target: type[B] | str) -> DCM[A, B]: ...
    def __invert__(self) -> DCM[T, S]: ...
    @overload
    def __matmul__(self, other: Attitude[A, S]) -> DCM[A, T]: ...
    @overload
    def __matmul__(self, other: Vector[S]) -> Vector[T]: ...
    @overload
    def __matmul__(self, other: AngularVelocity[A, B, S]) -> AngularVelocity[A, B, T]: ...
    @overload
    def __matmul__(self, other: Bare) -> Array: ...

class EulerAnglesSignatures(Attitude[S, T], metaclass=AttitudeMeta):
    @classmethod
    def _new(
        cls, given: Any, known: Cache, source: object, target: object
    ) -> EulerAngles[Any, Any]: ...
    _new_like = _new
    @classmethod
    def identity(
        cls, *, source: OptionalTag[A] = ..., target: OptionalTag[B] = ...
    ) -> EulerAngles[A, B]: ...
    @classmethod
    def about(
        cls,
        axis: Axis | Vector[A] | Vector[B],
        angle: ArrayLike,
        *,
        degrees: bool | None = ...,
        source: OptionalTag[A] = ...,
        target: OptionalTag[B] = ...,
    ) -> EulerAngles[A, B]: ...
    @classmethod
    def random(
        cls,
        shape: Size = ...,
        *,
        rng: Seed = ...,
        source: OptionalTag[A] = ...,
        target: OptionalTag[B] = ...,
    ) -> EulerAngles[A, B]: ...
    @classmethod
    def from_attitude(cls, attitude: Attitude[A, B]) -> EulerAngles[A, B]: ...
    @overload  # type: ignore[override]
    @classmethod
    def from_dict(cls, record: Record) -> Self: ...
    @overload
    @classmethod
    def from_dict(
        cls, record: Record, *, source: OptionalTag[A] = ..., target: OptionalTag[B] = ...
    ) -> EulerAngles[A, B]: ...
    @classmethod
    def from_scipy(
        cls,
        r: Rotation,
        *,
        kind: ScipyKind,
        source: OptionalTag[A] = ...,
        target: OptionalTag[B] = ...,
    ) -> EulerAngles[A, B]: ...
    @classmethod
    def stack(cls, attitudes: Iterable[Attitude[P, Q]]) -> EulerAngles[P, Q]: ...
    @classmethod
    def concatenate(cls, batches: Iterable[Attitude[P, Q]]) -> EulerAngles[P, Q]: ...
    def with_frames(self, *, source: type[A] | str, target: type[B] | str) -> EulerAngles[A, B]: ...
    def __invert__(self) -> EulerAngles[T, S]: ...
    @overload
    def __matmul__(self, other: Attitude[A, S]) -> EulerAngles[A, T]: ...
    @overload
    def __matmul__(self, other: Vector[S]) -> Vector[T]: ...
    @overload
    def __matmul__(self, other: AngularVelocity[A, B, S]) -> AngularVelocity[A, B, T]: ...
    @overload
    def __matmul__(self, other: Bare) -> Array: ...

class ModifiedRodriguesSignatures(Attitude[S, T], metaclass=AttitudeMeta):
    @classmethod
    def _new(
        cls, given: Any, known: Cache, source: object, target: object
    ) -> ModifiedRodrigues[Any, Any]: ...
    _new_like = _new
    @classmethod
    def identity(
        cls, *, source: OptionalTag[A] = ..., target: OptionalTag[B] = ...
    ) -> ModifiedRodrigues[A, B]: ...
    @classmethod
    def about(
        cls,
        axis: Axis | Vector[A] | Vector[B],
        angle: ArrayLike,
        *,
        degrees: bool | None = ...,
        source: OptionalTag[A] = ...,
        target: OptionalTag[B] = ...,
    ) -> ModifiedRodrigues[A, B]: ...
    @classmethod
    def random(
        cls,
        shape: Size = ...,
        *,
        rng: Seed = ...,
        source: OptionalTag[A] = ...,
        target: OptionalTag[B] = ...,
    ) -> ModifiedRodrigues[A, B]: ...
    @classmethod
    def from_attitude(cls, attitude: Attitude[A, B]) -> ModifiedRodrigues[A, B]: ...
    @overload  # type: ignore[override]
    @classmethod
    def from_dict(cls, record: Record) -> Self: ...
    @overload
    @classmethod
    def from_dict(
        cls, record: Record, *, source: OptionalTag[A] = ..., target: OptionalTag[B] = ...
    ) -> ModifiedRodrigues[A, B]: ...
    @classmethod
    def from_scipy(
        cls,
        r: Rotation,
        *,
        kind: ScipyKind,
        source: OptionalTag[A] = ...,
        target: OptionalTag[B] = ...,
    ) -> ModifiedRodrigues[A, B]: ...
    @classmethod
    def stack(cls, attitudes: Iterable[Attitude[P, Q]]) -> ModifiedRodrigues[P, Q]: ...
    @classmethod
    def concatenate(cls, batches: Iterable[Attitude[P, Q]]) -> ModifiedRodrigues[P, Q]: ...
    def with_frames(
        self, *, source: type[A] | str, target: type[B] | str
    ) -> ModifiedRodrigues[A, B]: ...
    def __invert__(self) -> ModifiedRodrigues[T, S]: ...
    @overload
    def __matmul__(self, other: Attitude[A, S]) -> ModifiedRodrigues[A, T]: ...
    @overload
    def __matmul__(self, other: Vector[S]) -> Vector[T]: ...
    @overload
    def __matmul__(self, other: AngularVelocity[A, B, S]) -> AngularVelocity[A, B, T]: ...
    @overload
    def __matmul__(self, other: Bare) -> Array: ...

class QuaternionSignatures(Attitude[S, T], metaclass=AttitudeMeta):
    @classmethod
    def _new(
        cls, given: Any, known: Cache, source: object, target: object
    ) -> Quaternion[Any, Any]: ...
    _new_like = _new
    @classmethod
    def identity(
        cls, *, source: OptionalTag[A] = ..., target: OptionalTag[B] = ...
    ) -> Quaternion[A, B]: ...
    @classmethod
    def about(
        cls,
        axis: Axis | Vector[A] | Vector[B],
        angle: ArrayLike,
        *,
        degrees: bool | None = ...,
        source: OptionalTag[A] = ...,
        target: OptionalTag[B] = ...,
    ) -> Quaternion[A, B]: ...
    @classmethod
    def random(
        cls,
        shape: Size = ...,
        *,
        rng: Seed = ...,
        source: OptionalTag[A] = ...,
        target: OptionalTag[B] = ...,
    ) -> Quaternion[A, B]: ...
    @classmethod
    def from_attitude(cls, attitude: Attitude[A, B]) -> Quaternion[A, B]: ...
    @overload  # type: ignore[override]
    @classmethod
    def from_dict(cls, record: Record) -> Self: ...
    @overload
    @classmethod
    def from_dict(
        cls, record: Record, *, source: OptionalTag[A] = ..., target: OptionalTag[B] = ...
    ) -> Quaternion[A, B]: ...
    @classmethod
    def from_scipy(
        cls,
        r: Rotation,
        *,
        kind: ScipyKind,
        source: OptionalTag[A] = ...,
        target: OptionalTag[B] = ...,
    ) -> Quaternion[A, B]: ...
    @classmethod
    def stack(cls, attitudes: Iterable[Attitude[P, Q]]) -> Quaternion[P, Q]: ...
    @classmethod
    def concatenate(cls, batches: Iterable[Attitude[P, Q]]) -> Quaternion[P, Q]: ...
    def with_frames(self, *, source: type[A] | str, target: type[B] | str) -> Quaternion[A, B]: ...
    def __invert__(self) -> Quaternion[T, S]: ...
    @overload
    def __matmul__(self, other: Attitude[A, S]) -> Quaternion[A, T]: ...
    @overload
    def __matmul__(self, other: Vector[S]) -> Vector[T]: ...
    @overload
    def __matmul__(self, other: AngularVelocity[A, B, S]) -> AngularVelocity[A, B, T]: ...
    @overload
    def __matmul__(self, other: Bare) -> Array: ...

class RotationVectorSignatures(Attitude[S, T], metaclass=AttitudeMeta):
    @classmethod
    def _new(
        cls, given: Any, known: Cache, source: object, target: object
    ) -> RotationVector[Any, Any]: ...
    _new_like = _new
    @classmethod
    def identity(
        cls, *, source: OptionalTag[A] = ..., target: OptionalTag[B] = ...
    ) -> RotationVector[A, B]: ...
    @classmethod
    def about(
        cls,
        axis: Axis | Vector[A] | Vector[B],
        angle: ArrayLike,
        *,
        degrees: bool | None = ...,
        source: OptionalTag[A] = ...,
        target: OptionalTag[B] = ...,
    ) -> RotationVector[A, B]: ...
    @classmethod
    def random(
        cls,
        shape: Size = ...,
        *,
        rng: Seed = ...,
        source: OptionalTag[A] = ...,
        target: OptionalTag[B] = ...,
    ) -> RotationVector[A, B]: ...
    @classmethod
    def from_attitude(cls, attitude: Attitude[A, B]) -> RotationVector[A, B]: ...
    @overload  # type: ignore[override]
    @classmethod
    def from_dict(cls, record: Record) -> Self: ...
    @overload
    @classmethod
    def from_dict(
        cls, record: Record, *, source: OptionalTag[A] = ..., target: OptionalTag[B] = ...
    ) -> RotationVector[A, B]: ...
    @classmethod
    def from_scipy(
        cls,
        r: Rotation,
        *,
        kind: ScipyKind,
        source: OptionalTag[A] = ...,
        target: OptionalTag[B] = ...,
    ) -> RotationVector[A, B]: ...
    @classmethod
    def stack(cls, attitudes: Iterable[Attitude[P, Q]]) -> RotationVector[P, Q]: ...
    @classmethod
    def concatenate(cls, batches: Iterable[Attitude[P, Q]]) -> RotationVector[P, Q]: ...
    def with_frames(
        self, *, source: type[A] | str, target: type[B] | str
    ) -> RotationVector[A, B]: ...
    def __invert__(self) -> RotationVector[T, S]: ...
    @overload
    def __matmul__(self, other: Attitude[A, S]) -> RotationVector[A, T]: ...
    @overload
    def __matmul__(self, other: Vector[S]) -> Vector[T]: ...
    @overload
    def __matmul__(self, other: AngularVelocity[A, B, S]) -> AngularVelocity[A, B, T]: ...
    @overload
    def __matmul__(self, other: Bare) -> Array: ...
