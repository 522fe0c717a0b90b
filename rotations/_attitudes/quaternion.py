"""Attitudes as unit quaternions."""

from __future__ import annotations

from typing import TYPE_CHECKING, Never, Self

import numpy as np

from .._arrays.column_names import check_column_order
from .._arrays.components import Array, NumbersLike
from .._arrays.errors import warn
from .._arrays.inputs import as_components, read_finite, unit_direction
from .._arrays.normalization import validated_quaternion
from .._arrays.outputs import component, to_array
from .._arrays.result_types import Floats
from .._arrays.running import run, run_scalar
from .._formulas import kinematics, quaternions, vectors
from .._formulas.scalars import Quat, Triple
from .._values import arguments
from .._values.direction import warn_if_vehicle_to_world
from .._values.frame import A, B, OptionalTag, S, T, read_frame_pair
from .._values.value import frozen
from .attitude import Numbers
from .representation import QUATERNION_KEY, Formulas

if TYPE_CHECKING:
    from .signatures import QuaternionSignatures as Attitude
else:
    from .attitude import Attitude


def _unchanged(quaternion: Quat) -> Quat:
    return quaternion


@frozen
class Quaternion(Attitude[S, T]):
    """The turn that carries the source axes onto the target axes, as a unit quaternion.

    `wxyz` has shape (..., 4): Hamilton, scalar first, (cos t/2, n sin t/2). A norm within 0.01 of
    1 is made exact. The sign is kept, so `q.negated()` is the same attitude with other numbers.

    >>> print(Quaternion([0.71, 0, 0, 0.71], source=NED, target=Body))
    Quaternion NED -> Body
      (w, x, y, z) = (0.707107, 0, 0, 0.707107)
      90 deg about (0, 0, 1)
      yaw 90 deg about z, then pitch 0 deg about the new y, then roll 0 deg about the new x
    """

    numbers_shape = (4,)
    _formulas = Formulas(_unchanged, _unchanged, kinematics.quaternion_rate)
    _how_to_unpack = "For its components, write w, x, y, z = q.wxyz"
    _representation = QUATERNION_KEY
    _warns_of_direction = True

    def __init__(
        self,
        wxyz: NumbersLike,
        *unexpected: Never,
        source: OptionalTag[S] = None,
        target: OptionalTag[T] = None,
    ) -> None:
        if unexpected:
            arguments.raise_for_extra_arguments(self)
        q = as_components(wxyz, (4,), "the quaternion", order="wxyz")
        self._set_fields(None, {QUATERNION_KEY: validated_quaternion(q, copy=True)}, source, target)

    @classmethod
    def from_xyzw(
        cls, q: NumbersLike, *, source: OptionalTag[A] = None, target: OptionalTag[B] = None
    ) -> Quaternion[A, B]:
        """From shape (..., 4) with the scalar last, as ROS and SciPy write it."""
        xyzw = as_components(q, (4,), "the quaternion", order="xyzw")
        wxyz = validated_quaternion(run(quaternions.scalar_first, xyzw))
        frames = read_frame_pair(source, target)
        warn_if_vehicle_to_world(*frames)
        return cls._new(None, {QUATERNION_KEY: wxyz}, *frames)

    @classmethod
    def normalized(
        cls, q: NumbersLike, *, source: OptionalTag[A] = None, target: OptionalTag[B] = None
    ) -> Quaternion[A, B]:
        """From shape (..., 4), scalar first, of any length but zero."""
        check_column_order(q, "wxyz")
        wxyz = unit_direction(read_finite(q, (4,), "the quaternion", copy=False), "the quaternion")
        frames = read_frame_pair(source, target)
        warn_if_vehicle_to_world(*frames)
        return cls._new(None, {QUATERNION_KEY: wxyz}, *frames)

    @property
    def wxyz(self) -> Array:
        """The components with the scalar first, of shape (..., 4)."""
        return to_array(self._unit_quaternion(), (4,))

    @property
    def xyzw(self) -> Array:
        """The components with the scalar last, of shape (..., 4)."""
        return to_array(run(quaternions.scalar_last, self._unit_quaternion()), (4,))

    @property
    def w(self) -> Floats:
        """The scalar part: a float, or an array of the batch's shape."""
        return component(self._unit_quaternion(), 0)

    @property
    def x(self) -> Floats:
        """The x of the vector part: a float, or an array of the batch's shape."""
        return component(self._unit_quaternion(), 1)

    @property
    def y(self) -> Floats:
        """The y of the vector part: a float, or an array of the batch's shape."""
        return component(self._unit_quaternion(), 2)

    @property
    def z(self) -> Floats:
        """The z of the vector part: a float, or an array of the batch's shape."""
        return component(self._unit_quaternion(), 3)

    def negated(self) -> Self:
        """Change the sign of all four numbers. The attitude stays the same.

        Returns
        -------
        Quaternion
            With the same frames and shape. It is not the inverse, which is `~q`.

        Examples
        --------
        >>> Quaternion([0.5, 0.5, -0.5, 0.5]).negated().wxyz
        array([-0.5, -0.5,  0.5, -0.5])
        """
        return self._with_quaternion(run(vectors.negated, self._unit_quaternion()))

    def __neg__(self) -> Self:  # type: ignore[override]
        """`-q` gives `q.negated()` and warns, because `-q @ v` equals `q @ v`: the sign is lost."""
        warn(
            "-q is the same attitude as q, and Python reads -q @ v as (-q) @ v, "
            "so the minus sign has no effect on the vector",
            "To negate the vector, write -(q @ v). To change the sign of the four numbers, write "
            "q.negated(), or q.canonical() for w >= 0. For the inverse, write ~q.",
        )
        return self.negated()

    def canonical(self) -> Self:
        """The same attitudes with w >= 0. If w is 0, the first non-zero component is positive."""
        return self._with_quaternion(run(quaternions.canonical, self._unit_quaternion()))

    def continuous(self) -> Self:
        """The same attitudes, with signs that do not jump along the first axis of the batch."""
        if not self.shape:
            return self
        result = np.array(self._unit_quaternion())
        jumps = run_scalar(vectors.dot, result[:, 1:], result[:, :-1]) < 0.0
        # Each jump changes the sign of every sample after it.
        result[:, 1:] *= np.cumprod(np.where(jumps, -1.0, 1.0), 0)
        return self._with_quaternion(result)

    # What a subclass supplies. `Attitude` documents these, and runs `_formulas` in their place.

    def numbers_to_quaternion(self, numbers: Numbers, /) -> Numbers:
        return numbers

    def quaternion_to_numbers(self, quaternion: Numbers, /) -> Numbers:
        return quaternion

    @staticmethod
    def numbers_rate(numbers: Quat, body_rates: Triple, /) -> Quat:  # type: ignore[override]
        return kinematics.quaternion_rate(numbers, body_rates)

    def _numbers_text(self, spec: str = "") -> str:
        return f"(w, x, y, z) = {super()._numbers_text(spec)}"
