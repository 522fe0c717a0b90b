"""Attitudes as an axis times an angle."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Never

from .._arrays.angles import look_like_degrees, read_angles
from .._arrays.components import Array, NumbersLike
from .._arrays.errors import RotationError, raise_if
from .._arrays.outputs import to_array
from .._arrays.running import run, run_scalar
from .._formulas import kinematics, quaternions, vectors
from .._formulas.scalars import Quat, Triple
from .._values import arguments, text
from .._values.frame import OptionalTag, S, T
from .._values.value import frozen
from .representation import Formulas

if TYPE_CHECKING:
    from .signatures import RotationVectorSignatures as Attitude
else:
    from .attitude import Attitude


@frozen
class RotationVector(Attitude[S, T]):
    """An attitude as a rotation vector: the axis of rotation times the angle.

    It describes the rotation that carries the source axes onto the target axes.

    Parameters
    ----------
    vector : array_like, shape (..., 3)
        Its length is the angle, in radians unless `degrees`. It is the same in both frames.
    degrees : bool, optional
        True for degrees. The default is radians, with a warning if they look like degrees.
    source : Frame class or str, optional
        The reference (world) frame. Give both frames, or neither.
    target : Frame class or str, optional
        The body frame.

    Examples
    --------
    >>> RotationVector([0, 0, 90], degrees=True).to_quaternion().wxyz.round(4)
    array([0.7071, 0.    , 0.    , 0.7071])
    """

    _formulas = Formulas(
        quaternions.from_rotation_vector,
        quaternions.to_rotation_vector,
        kinematics.rotation_vector_rate,
    )
    _how_to_unpack = "For its components in radians, write a.vector"
    _warns_of_direction = True
    _representation = "rotation vector"

    def __init__(
        self,
        vector: NumbersLike,
        *unexpected: Never,
        degrees: bool | None = None,
        source: OptionalTag[S] = None,
        target: OptionalTag[T] = None,
    ) -> None:
        if unexpected:
            arguments.raise_for_extra_arguments(self)
        self._set_fields(
            read_angles(vector, (3,), "the rotation vector", degrees), {}, source, target
        )

    @property
    def vector(self) -> Array:
        """The axis times the angle in radians, of shape (..., 3)."""
        return to_array(self._numbers(), (3,))

    def __invert__(self) -> RotationVector[T, S]:
        # Negating the given vector is exact, and keeps a length of more than pi.
        if self._given_numbers is None:
            return super().__invert__()
        return self._new_like(
            run(vectors.negated, self._given_numbers), {}, self.target, self.source
        )

    # The subclass interface, documented in `Attitude`. The library itself runs `_formulas`.

    @staticmethod
    def numbers_to_quaternion(numbers: Triple, /) -> Quat:  # type: ignore[override]
        return quaternions.from_rotation_vector(numbers)

    @staticmethod
    def quaternion_to_numbers(quaternion: Quat, /) -> Triple:  # type: ignore[override]
        return quaternions.to_rotation_vector(quaternion)

    @staticmethod
    def numbers_rate(numbers: Triple, body_rates: Triple, /) -> Triple:  # type: ignore[override]
        return kinematics.rotation_vector_rate(numbers, body_rates)

    def _body_rates_formula(self) -> Callable[[Triple, Triple], Triple]:
        return kinematics.rotation_vector_body_rates

    def _require_finite_rates(self) -> None:
        length = run_scalar(vectors.norm, self._numbers())
        raise_if(
            (length > math.pi) & (self.angle < kinematics.SINGULAR),
            "the rotation vector is a whole number of turns, where it has no finite rate",
            "Shorten it first, with .to_quaternion().to_rotation_vector().",
            error=RotationError,
        )

    def _arguments(self) -> list[str]:
        arguments = super()._arguments()
        if look_like_degrees(self._numbers()):
            arguments.append("degrees=False")
        return arguments

    def _numbers_text(self, spec: str = "") -> str:
        return f"{text.vector(text.degrees(x, spec) for x in self._numbers())} deg"
