"""Attitudes as an axis times an angle."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Never

from .._arrays.angles import look_like_degrees, read_angles
from .._arrays.components import Array, NumbersLike
from .._arrays.errors import RotationError, raise_if
from .._arrays.outputs import to_array
from .._arrays.running import run, run_scalar
from .._formulas import kinematics, quaternions, vectors
from .._values import arguments, text
from .._values.frame import OptionalTag, S, T
from .._values.value import frozen
from .conversions import numbers_of

if TYPE_CHECKING:
    from .signatures import RotationVectorSignatures as Attitude
else:
    from .attitude import Attitude


@frozen
class RotationVector(Attitude[S, T]):
    """The turn that carries the source axes onto the target axes, as its axis times its angle.

    `vector` has shape (..., 3), in radians unless `degrees`, and is the same in both frames.

    >>> RotationVector([0, 0, 90], degrees=True).to_quaternion().wxyz.round(4)
    array([0.7071, 0.    , 0.    , 0.7071])
    """

    _trusted = True
    _how_to_unpack = "For its components in radians, write a.vector"
    _warns_of_direction = True
    _representation = "rotation vector"
    numbers_to_quaternion = staticmethod(quaternions.from_rotation_vector)  # type: ignore[assignment]
    quaternion_to_numbers = staticmethod(quaternions.to_rotation_vector)  # type: ignore[assignment]
    numbers_rate = staticmethod(kinematics.rotation_vector_rate)  # type: ignore[assignment]
    _inverse_rate = staticmethod(kinematics.rotation_vector_body_rates)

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
        return to_array(numbers_of(self), (3,))

    def __invert__(self) -> RotationVector[T, S]:
        if self._given_numbers is None:
            return super().__invert__()
        return self._new_like(
            run(vectors.negated, self._given_numbers), {}, self.target, self.source
        )

    def _require_finite_rates(self) -> None:
        raise_if(
            (run_scalar(vectors.norm, numbers_of(self)) > math.pi)
            & (self.angle < kinematics.SINGULAR),
            "the rotation vector is a whole number of turns, where it has no finite rate",
            "Shorten it first, with .to_quaternion().to_rotation_vector().",
            error=RotationError,
        )

    def _arguments(self) -> list[str]:
        arguments = super()._arguments()
        if look_like_degrees(numbers_of(self)):
            arguments.append("degrees=False")
        return arguments

    def _numbers_text(self, spec: str = "") -> str:
        return f"{text.vector(text.degrees(x, spec) for x in numbers_of(self))} deg"
