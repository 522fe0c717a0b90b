"""Directions as azimuth and elevation, in any frame that declares its axes."""

from __future__ import annotations

import math
from typing import Any

from numpy.typing import ArrayLike

from .._arrays.angles import read_angles
from .._arrays.inputs import read_flag, unit_direction
from .._arrays.outputs import component
from .._arrays.result_types import Floats
from .._arrays.running import run
from .._attitudes.internals import new_vector, read_vector
from .._formulas import vectors
from .._formulas.scalars import Scalar, Single, Triple, atan2, cos_sin, length
from .._quantities.vector import Bare, Vector
from .._values.axes import directions
from .._values.frame import A, RequiredTag, Tag, read_frame, required_axes
from ..frames import Untagged


def azimuth_elevation(
    v: Vector[Any] | Bare, *, degrees: bool = False, frame: Tag | None = None
) -> tuple[Floats, Floats]:
    """Where `v` points: clockwise from north or forward, seen from above, and then upward.

    Its frame must declare its axes; bare numbers need `frame`. The azimuth lies within half a turn
    either way, as a yaw does, and is 0 straight up or down. Each is a float, or an array.

    >>> navigation.azimuth_elevation(Vector([1, 0, 1], ENU), degrees=True)
    (90.0, 45.0)
    """
    if frame is None:
        frame = v.frame if isinstance(v, Vector) else Untagged
    x, y, z = _axis_directions(frame)
    # The directions ahead, right and down, each in the frame's own coordinates.
    level_axes = list(zip(x, y, z, strict=True))

    def angles_of(v: Triple) -> tuple[Scalar, Scalar]:
        ahead, right, down = (vectors.dot(v, axis) for axis in level_axes)
        up = 0.0 - down  # Unlike -down, this is never -0.0.
        return atan2(right, ahead), atan2(up, length(ahead, right))

    unit_vector = unit_direction(read_vector(v, "the vector", frame), "the vector")
    angles = run(angles_of, unit_vector)
    if read_flag(degrees, "degrees"):
        angles = run(vectors.to_degrees, angles)
    return component(angles, 0), component(angles, 1)


def direction(
    *, azimuth: ArrayLike, elevation: ArrayLike, frame: RequiredTag[A], degrees: bool | None = None
) -> Vector[A]:
    """The unit vector at that `azimuth_elevation`, in a frame that declares its axes."""
    x, y, z = _axis_directions(frame)

    def unit_vector(azimuth: Single, elevation: Single) -> Triple:
        cos_az, sin_az = cos_sin(azimuth[0])
        cos_el, sin_el = cos_sin(elevation[0])
        level = cos_el * cos_az, cos_el * sin_az, -sin_el  # Ahead, right and down.
        return vectors.dot(level, x), vectors.dot(level, y), vectors.dot(level, z)

    azimuths = read_angles(azimuth, (), "the azimuth", degrees)
    elevations = read_angles(elevation, (), "the elevation", degrees, math.pi)
    return new_vector(read_frame(frame, "frame"), run(unit_vector, azimuths, elevations))


def _axis_directions(frame: Tag) -> list[Triple]:
    """Return the frame's x, y and z axes, each as its components ahead (north), right and down."""
    axis_words = required_axes(read_frame(frame, "frame"))
    return [(ahead, right, down) for ahead, right, down in directions(axis_words).tolist()]
