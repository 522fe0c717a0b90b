"""Builds the scenes in which position matters: frames at their origins, and points, to scale."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._arrays.components import Array
from .._attitudes.internals import numbers_text
from .._poses.pose import Pose
from .._quantities.point import Point
from .._values.frame import Tag
from . import subjects
from .scene import INK, ORANGE, Scene, Stroke, readable

POSE_HINT = (
    "An attitude has no origin: write Pose(a) if its two frames share their origin, and "
    "otherwise Pose(a, origin). For the rotations alone, use pose.attitude."
)

# The length of the longest axis, which leaves room for it beside an origin at the picture's edge.
_AXIS_LENGTH = 0.45
# The widths of dots, in pixels.
_POINT_WIDTH, _ROW_WIDTH = 7.0, 3.5


def frames(
    poses: Sequence[Pose],
    vectors: Mapping[str, subjects.VectorOrRate],
    points: Mapping[str, Point[Any]],
    rows: Point[Any] | None = None,
) -> Scene:
    """Draw each frame at its origin, each vector from the origin of its frame, and each point.

    `rows` is a batch of points in the first source, which are drawn as small dots.
    """
    tags, parents, matrices = subjects.resolve_frames(poses)
    upright = subjects.upright_index(tags)
    # Each matrix takes a frame's coordinates to the upright frame's.
    to_upright = [matrices[upright] @ np.linalg.inv(matrix) for matrix in matrices]
    origins = [matrix[:3, 3] for matrix in to_upright]
    axes = [matrix[:3, :3].T for matrix in to_upright]

    positions = {}
    for name, p in points.items():
        i = subjects.index_of_frame(tags, p.frame, f"the point {name!a}")
        positions[name] = origins[i] + p.xyz @ axes[i]
    dots: Array = np.empty((0, 3))
    if rows is not None:
        dots = origins[0] + subjects.some_rows(rows).xyz @ axes[0]
    scene, length = _scene_around(tags[upright], [*origins, *positions.values(), *dots])

    starts = [scene.place(origin) for origin in origins]
    colours = subjects.add_frames(scene, tags, axes, vectors, starts, length)
    if rows is None:
        _add_offsets(scene, [(origins[parent], origins[i]) for i, parent in enumerate(parents)])
    _add_rows(scene, dots)
    for name, position in positions.items():
        p, colour = points[name], next(colours)
        _add_dot(scene, readable(name), position, colour, _POINT_WIDTH)
        scene.add_label(readable(name), scene.place(position), colour)
        entry = f"{readable(name)} at {numbers_text(p)} in {readable(p.frame)}"
        scene.legend.append((entry, colour))
    return scene


def pose(p: Pose) -> Scene:
    """Draw a single pose, or the first of a batch with a dot for the origin of some rows."""
    if not p.shape:
        return frames([p], {}, {})
    return frames([subjects.some_rows(p)[0]], {}, {}, rows=p.origin)


def point(p: Point[Any]) -> Scene:
    """Draw a single point, or some rows of a batch, beside the axes of its frame."""
    origin = np.zeros(3)
    positions = subjects.some_rows(p).xyz if p.shape else [p.xyz]
    scene, length = _scene_around(p.frame, [origin, *positions])
    scene.add_triad(p.frame, np.eye(3), INK, length, start=scene.place(origin))
    if p.shape:
        _add_rows(scene, positions)
    else:
        _add_offsets(scene, [(origin, p.xyz)])
        _add_dot(scene, "point", p.xyz, ORANGE, _POINT_WIDTH)
    return scene


def _scene_around(frame: Tag, positions: Sequence[Array]) -> tuple[Scene, float]:
    """Start a scene that holds the positions, and choose the length of its axes."""
    scene = Scene(frame)
    scene.fit(np.array(positions))
    length = _AXIS_LENGTH if np.any(positions) else 1.0
    scene.add_ground(scene.place(np.zeros(3)), length)
    return scene, length


def _add_dot(scene: Scene, name: str, position: Array, colour: str, width: float) -> None:
    scene.strokes.append(Stroke(name, scene.place(np.array([position, position])), colour, width))


def _add_rows(scene: Scene, positions: Sequence[Array] | Array) -> None:
    for position in positions:
        _add_dot(scene, "dot", position, ORANGE, _ROW_WIDTH)
    if len(positions):
        scene.legend.append((f"position in {len(positions)} rows", ORANGE))


def _add_offsets(scene: Scene, pairs: list[tuple[Array, Array]]) -> None:
    """Join each pair of positions with a dashed line. The longest gets its length, as a scale."""
    down = scene.upright[2]
    for start, end in pairs:
        if math.dist(start, end) > 0:
            # A faint path, level and then vertical, shows the depth that a flat picture loses.
            corner = end - down * ((end - start) @ down)
            path = scene.place(np.array([start, corner, end]))
            # Both go just above the ground disc, and behind everything else.
            scene.strokes.insert(1, Stroke("depth", path, INK, 0.8, 0.5))
            scene.strokes.insert(2, Stroke("offset", path[[0, 2]], INK, 1.2, dashed=True))
    start, end = max(pairs, key=lambda pair: math.dist(*pair))
    if math.dist(start, end) > 0:
        scene.add_label(f"{math.dist(start, end):.4g}", scene.place((start + end) / 2), INK)
