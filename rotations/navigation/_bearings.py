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

    def angles(v: Triple) -> tuple[Scalar, Scalar]:
        ahead, right, down = (vectors.dot(v, along) for along in zip(x, y, z, strict=True))
        return atan2(right, ahead), atan2(0.0 - down, length(ahead, right))

    both = run(angles, unit_direction(read_vector(v, "the vector", frame), "the vector"))
    both = run(vectors.to_degrees, both) if read_flag(degrees, "degrees") else both
    return component(both, 0), component(both, 1)


def direction(
    *, azimuth: ArrayLike, elevation: ArrayLike, frame: RequiredTag[A], degrees: bool | None = None
) -> Vector[A]:
    """The unit vector at that `azimuth_elevation`, in a frame that declares its axes."""
    x, y, z = _axis_directions(frame)

    def pointing(around: Single, up: Single) -> Triple:
        (cos, sin), (c, s) = cos_sin(around[0]), cos_sin(up[0])
        level = c * cos, c * sin, -s
        return vectors.dot(level, x), vectors.dot(level, y), vectors.dot(level, z)

    around = read_angles(azimuth, (), "the azimuth", degrees)
    up = read_angles(elevation, (), "the elevation", degrees, math.pi)
    return new_vector(read_frame(frame, "frame"), run(pointing, around, up))


def _axis_directions(frame: Tag) -> list[Triple]:
    return [(a, b, c) for a, b, c in directions(required_axes(read_frame(frame, "frame"))).tolist()]
