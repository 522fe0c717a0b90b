"""Attitudes as direction cosine matrices."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, Never

from .._arrays.components import Array, NumbersLike, Triples
from .._arrays.errors import FrameMismatchError, RotationError, raise_if
from .._arrays.inputs import as_components, read_finite, unit_direction
from .._arrays.normalization import nearest_matrix, validated_matrix
from .._arrays.outputs import to_array
from .._arrays.running import run, run_scalar
from .._formulas import kinematics, matrices, vectors
from .._quantities.vector import Bare, Vector, read_vector
from .._values import arguments, text
from .._values.axes import by_compass, directions
from .._values.frame import (
    A,
    B,
    OptionalTag,
    RequiredTag,
    S,
    T,
    Untagged,
    frame_name,
    read_frame_pair,
    required_axes,
)
from .._values.value import frozen
from .conversions import MATRIX_KEY, numbers_of

if TYPE_CHECKING:
    from .signatures import DCMSignatures as Attitude
else:
    from .attitude import Attitude

_AXIS_NAMES = ("the x axis", "the y axis", "the z axis")
_AXES_HINT = (
    'To hold one axis and take the other as rough, give those two and name the first: exact="z". '
    "For the best fit to all, use DCM.nearest or align."
)

# The sine of the angle between two axes, below which the plane that they span is noise.
_PARALLEL = 1e-12


@frozen
class DCM(Attitude[S, T]):
    """The matrix that takes source coordinates to target coordinates: `v_target = matrix @ v`.

    `matrix` has shape (..., 3, 3), and its rows are the target axes in source coordinates. One
    with max |R^T R - I| <= 0.002 is made exact.

    >>> DCM([[0, 1, 0], [-1, 0, 0], [0, 0, 1]], source=NED, target=Body) @ [1, 0, 0]
    array([ 0., -1.,  0.])
    """

    numbers_shape = (3, 3)
    _trusted = True
    _how_to_unpack = "For its numbers, write a.matrix"
    _representation = MATRIX_KEY
    numbers_to_quaternion = staticmethod(matrices.to_quaternion)  # type: ignore[assignment]
    quaternion_to_numbers = staticmethod(matrices.from_quaternion)  # type: ignore[assignment]
    numbers_rate = staticmethod(kinematics.matrix_rate)  # type: ignore[assignment]

    def __init__(
        self,
        matrix: NumbersLike,
        *unexpected: Never,
        source: OptionalTag[S] = None,
        target: OptionalTag[T] = None,
    ) -> None:
        if unexpected:
            arguments.raise_for_extra_arguments(self)
        exact = validated_matrix(as_components(matrix, (3, 3), "the matrix"), copy=True)
        self._set_fields(exact, {}, source, target)

    @classmethod
    def nearest(
        cls, m: NumbersLike, *, source: OptionalTag[A] = None, target: OptionalTag[B] = None
    ) -> DCM[A, B]:
        """The rotation closest to `m`, of shape (..., 3, 3), in the Frobenius norm.

        A reflection or a singular matrix is refused.
        """
        nearest = nearest_matrix(read_finite(m, (3, 3), "the matrix"))
        return cls._new(nearest, {}, *read_frame_pair(source, target))

    @classmethod
    def from_active(
        cls, m: NumbersLike, *, source: OptionalTag[A] = None, target: OptionalTag[B] = None
    ) -> DCM[A, B]:
        """From the transpose, of shape (..., 3, 3): the target axes are its columns.

        That is the matrix that turns vectors, and the one that multiplies row vectors.
        """
        passive = run(matrices.transposed, as_components(m, (3, 3), "the matrix"))
        return cls._new(validated_matrix(passive), {}, *read_frame_pair(source, target))

    @classmethod
    def from_axes(
        cls,
        *,
        x: Bare | Vector[A] | None = None,
        y: Bare | Vector[A] | None = None,
        z: Bare | Vector[A] | None = None,
        exact: Literal["x", "y", "z"] | None = None,
        source: OptionalTag[A] = None,
        target: OptionalTag[B] = None,
    ) -> DCM[A, B]:
        """From two or three perpendicular target axes in source coordinates.

        Each has shape (..., 3) and any length but zero. A `Vector` among them supplies `source`.
        To look at something, give two and name the one to hold as `exact`: the other then need
        only not be parallel to it.

        >>> facing_east = DCM.from_axes(x=[0, 1, 0], z=[0, 0, 1], source=NED, target=Body)
        >>> facing_east.to_euler().degrees
        array([ 0.,  0., 90.])
        """
        tags = (axis.frame for axis in (x, y, z) if isinstance(axis, Vector))
        supplied = next(tags, None) if source is None else source
        if source is None and target is None and supplied is not None:
            if supplied != Untagged:
                problem = (
                    f"the axes are in {frame_name(supplied)}, but the frame they make has no tag"
                )
                raise FrameMismatchError(f"{problem}.\nName it with target=.", Untagged, supplied)
            supplied = None
        frames = read_frame_pair(supplied, target)
        given = {
            i: unit_direction(read_vector(axis, what, frames[0]), what)
            for i, (what, axis) in enumerate(zip(_AXIS_NAMES, (x, y, z), strict=True))
            if axis is not None
        }
        if len(given) < 2:
            raise TypeError("from_axes needs at least two of x=, y= and z=.")
        if exact is not None:
            _square_up(given, exact)
        for i in {0, 1, 2} - given.keys():
            first, second = given[(i + 1) % 3], given[(i + 2) % 3]
            cosine = run_scalar(vectors.dot, first, second)
            raise_if(
                abs(cosine) > matrices.INPUT_TOLERANCE,
                "the axes are not perpendicular (shear): the cosine between them is {:.3g}",
                _AXES_HINT,
                cosine,
            )
            given[i] = run(vectors.cross, first, second)
        matrix = run(matrices.from_rows, given[0], given[1], given[2])
        return cls._new(validated_matrix(matrix, "the set of axes", _AXES_HINT), {}, *frames)

    @classmethod
    def from_directions(cls, *, source: RequiredTag[A], target: RequiredTag[B]) -> DCM[A, B]:
        """Between two frames that declare their axes, when like words point the same way.

        >>> class Lens(Frame, axes="right down forward"): ...
        >>> DCM.from_directions(source=Body, target=Lens) @ [1, 0, 0]
        array([0., 0., 1.])
        """
        frames = read_frame_pair(source, target)
        start, end = map(required_axes, frames)
        if by_compass(start) != by_compass(end):
            raise RotationError(
                f"the axes of {frame_name(source)} ({' '.join(start)}) and of {frame_name(target)} "
                f"({' '.join(end)}) do not say where forward lies on the compass.\n"
                "That is the vehicle's attitude: give it by its angles, or with DCM.from_axes."
            )
        return DCM(directions(end) @ directions(start).T + 0.0, source=source, target=target)

    @property
    def direction_angles(self) -> Array:
        """[i, j] is the angle from target axis i to source axis j, in radians: (..., 3, 3)."""
        return to_array(run(matrices.direction_angles, numbers_of(self)), (3, 3))

    def __invert__(self) -> DCM[T, S]:
        if self._given_numbers is None:
            return super().__invert__()
        return self._new_like(
            run(matrices.transposed, self._given_numbers), {}, self.target, self.source
        )

    def _numbers_text(self, spec: str = "") -> str:
        return text.flat_matrix(text.cells(numbers_of(self), spec=spec))

    def _lines(self, spec: str = "") -> list[str]:
        return [*text.matrix(text.cells(numbers_of(self), spec=spec)), *super()._lines(spec)[1:]]


def _square_up(rows: dict[int, Triples], exact: str) -> None:
    """Turn the rough axis, in the plane of the two, until it is across the exact one."""
    given = list(rows)
    if len(given) != 2 or exact not in ["xyz"[i] for i in given]:
        raise TypeError(f"exact={exact!a} must name one of exactly two given axes.")
    held, rough = given if exact == "xyz"[given[0]] else given[::-1]
    normal = run(vectors.cross, rows[held], rows[rough])
    raise_if(
        run_scalar(vectors.norm, normal) < _PARALLEL,
        f"the {'xyz'[rough]} axis is parallel to the {exact} axis",
        f"The turn about {exact} is then undefined: give another direction for {'xyz'[rough]}.",
    )
    rows[rough] = run(vectors.unit, run(vectors.cross, normal, rows[held]))
