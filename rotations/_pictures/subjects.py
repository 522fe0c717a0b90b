"""The scene for each thing that can be drawn."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from .._arrays.components import Array
from .._arrays.errors import RotationError
from .._attitudes.attitude import Attitude
from .._attitudes.euler_angles import EulerAngles
from .._attitudes.internals import numbers_text, turn_texts, turns_of
from .._quantities.angular_velocity import AngularVelocity
from .._quantities.vector import Vector
from .._values import text
from .._values.axes import directions
from .._values.frame import Tag, frame_arrow, frame_name
from ..frames import NED, Vehicle1, Vehicle2
from .scene import (
    BLUE,
    COLOURS,
    GREEN,
    INK,
    ORANGE,
    PURPLE,
    RED,
    Z_DOWN,
    Z_UP,
    Scene,
    Stroke,
    arc,
    axis_words,
    is_level,
    readable,
)

VectorOrRate: TypeAlias = Vector[Any] | AngularVelocity[Any, Any, Any]

_MAX_DOTS = 40

# A smaller turn, in radians, has no room for its arrow.
_MIN_ANGLE_FOR_ARROW = 0.2

# The right wing, the left wing and the fin, in forward, right, down.
_AEROPLANE_FACES = np.array(
    [
        [[1, 0, 0], [-0.6, 0.7, 0], [-0.4, 0, 0]],
        [[1, 0, 0], [-0.6, -0.7, 0], [-0.4, 0, 0]],
        [[0.2, 0, 0], [-0.65, 0, -0.45], [-0.4, 0, 0]],
    ]
)


def _upright_scene(frames: Sequence[Tag], matrices: Sequence[Array]) -> tuple[Scene, list[Array]]:
    """A scene with a level frame, or else the first, upright; and each frame's axes in it."""
    upright = next((i for i, frame in enumerate(frames) if is_level(frame)), 0)
    scene = Scene(frames[upright])
    scene.add_ground()
    return scene, [matrix @ matrices[upright].T for matrix in matrices]


def _two_triads(a: Attitude, from_world: Attitude | None = None) -> tuple[Scene, Array, Array]:
    """The scene, and the axes of the source and the target in it."""
    start = np.eye(3) if from_world is None else from_world.matrix
    frames, matrices = [a.source, a.target], [start, a.matrix @ start]
    if from_world is not None:
        frames, matrices = [from_world.source, *frames], [np.eye(3), *matrices]
    scene, (*_, source, target) = _upright_scene(frames, matrices)
    scene.add_triad(a.source, source, INK, 1.0)
    scene.add_triad(a.target, target, BLUE, 0.8)
    return scene, source, target


def _mark_rotation(scene: Scene, source: Array, axis: Array, angle: float) -> None:
    """The axis, and the path of a source axis that the turn moves far and in plain view."""
    scene.strokes.insert(1, Stroke("axis", np.outer([-1, 1.2], axis), ORANGE, 1.4, dashed=True))
    paths = [arc(0.55 * start, axis, angle) for start in source]
    path = max(paths, key=lambda points: np.hypot(*np.diff(scene.project(points), axis=0).T).sum())
    stroke = Stroke("turn", path, ORANGE, 1.6)
    if abs(angle) < _MIN_ANGLE_FOR_ARROW:
        scene.strokes.append(stroke)
    else:
        scene.add_arrow(stroke)
    scene.add_label(
        f"{float(text.degrees(angle)):.4g}\N{DEGREE SIGN}", path[len(path) // 2], ORANGE
    )
    scene.legend.append(("turn", ORANGE))


def turn(a: Attitude) -> Scene:
    scene, source, _ = _two_triads(a)
    if text.degrees(a.angle) != "0":
        _mark_rotation(scene, source, a.axis @ source, a.angle)
    return scene


def batch(a: Attitude) -> Scene:
    """The first attitude, and where the target's forward or x axis points in some of the rows."""
    size = math.prod(a.shape)
    rows = np.linspace(0, size - 1, min(size, _MAX_DOTS)).astype(int)
    some = a[np.unravel_index(rows, a.shape)]
    scene, source, _ = _two_triads(some[0])
    words = axis_words(a.target) or ()
    shown = words.index("forward") if "forward" in words else 0
    for tip in 0.8 * some.matrix[:, shown] @ source:
        scene.strokes.append(Stroke("dot", np.array([tip, tip]), ORANGE, 3.5))
    scene.legend.append((f"{'xyz'[shown]} in {len(rows)} rows", ORANGE))
    return scene


def named_euler_steps(e: EulerAngles) -> tuple[EulerAngles, ...]:
    """The three steps, through Vehicle1 and Vehicle2 only where they are those frames."""
    flight = e.source == NED and e.sequence.turn_order == "ZYX"
    return e.steps((Vehicle1, Vehicle2) if flight else (f"{e.source}'", f"{e.source}''"))


def euler_steps(e: EulerAngles) -> list[Scene]:
    """One scene for each turn, all from one viewpoint."""
    so_far: Attitude = Attitude.identity(source=e.source, target=e.source)
    if is_level(e.target) and not is_level(e.source):
        so_far = ~e
    scenes = []
    for step, letter, angle in zip(
        named_euler_steps(e), e.sequence.turn_order, turns_of(e), strict=True
    ):
        scene, source, _ = _two_triads(step, so_far)
        _mark_rotation(scene, source, source["XYZ".index(letter)], math.fmod(angle, math.tau))
        scenes.append(scene)
        so_far = step @ so_far
    return scenes


def _add_direction(scene: Scene, name: str, v: VectorOrRate, axes: Array, colour: str) -> None:
    if v.norm:
        scene.add_ray(name, 1.1 * (v.xyz / v.norm) @ axes, name, colour, 2.6)


def vector(v: VectorOrRate) -> Scene:
    scene, (axes,) = _upright_scene([v.frame], [np.eye(3)])
    scene.add_triad(v.frame, axes, INK, 1.0)
    _add_direction(scene, "", v, axes, ORANGE)
    return scene


def frames(attitudes: Sequence[Attitude], vectors: Mapping[str, VectorOrRate]) -> Scene:
    names, matrices = _resolve_frames(attitudes)
    scene, every = _upright_scene(names, matrices)
    colours = itertools.cycle(COLOURS)
    for i, (frame, axes) in enumerate(zip(names, every, strict=True)):
        count = names[: i + 1].count(frame)
        name = readable(frame) + f" ({count})" * (count > 1)
        scene.add_triad(frame, axes, next(colours) if i else INK, 0.45 + 0.55 * 0.65**i, name)
    for name, v in vectors.items():
        if v.frame != names[0] and names.count(v.frame) != 1:
            raise RotationError(
                f"the vector {name!a} is in {frame_name(v.frame)}, which is drawn "
                f"{names.count(v.frame)} times.\nExpress it in {frame_name(names[0])} first."
            )
        colour = next(colours)
        _add_direction(scene, readable(name), v, every[names.index(v.frame)], colour)
        scene.legend.append(
            (f"{readable(name)} = {numbers_text(v)} in {readable(v.frame)}", colour)
        )
    return scene


def _resolve_frames(attitudes: Sequence[Attitude]) -> tuple[list[Tag], list[Array]]:
    """The first source and one more frame for each attitude, with their matrices from the first."""
    names: list[Tag] = [attitudes[0].source]
    matrices: list[Array] = [np.eye(3)]
    waiting = list(attitudes)
    while waiting:
        joined = (i for i, a in enumerate(waiting) if a.source in names or a.target in names)
        if (i := next(joined, None)) is None:
            raise RotationError(
                f"({frame_arrow(waiting[0].source, waiting[0].target)}) is not joined to "
                f"{frame_name(names[0])}, so it has no place in the picture.\n"
                "Add the missing attitude."
            )
        link = waiting.pop(i)
        link = link if link.source in names else ~link
        matrices.append(link.matrix @ matrices[names.index(link.source)])
        names.append(link.target)
    return names, matrices


def _aeroplane(scene: Scene, frame: Tag, axes: Array, size: float) -> list[Stroke]:
    """A paper aeroplane that points forward, or else along x. Its right wing is green."""
    words = axis_words(frame) or (Z_DOWN if scene.upright[2, 2] > 0 else Z_UP)
    ahead_right_down = directions(words).T @ axes
    faces = size * _AEROPLANE_FACES @ ahead_right_down
    parts = zip(("right wing", "left wing", "fin"), faces, (GREEN, RED, "#8b949e"), strict=True)
    strokes = [Stroke(name, face, colour, 1.2, 0.9, filled=True) for name, face, colour in parts]
    seen_from_above = ahead_right_down[2] @ scene.view[2] < 0
    return strokes if seen_from_above else strokes[::-1]


def body(a: Attitude) -> Scene:
    scene, _, axes = _two_triads(a)
    scene.strokes[1:1] = _aeroplane(scene, a.target, axes, 0.55)
    return scene


def gimbal(e: EulerAngles) -> Scene:
    """Each ring turns on its own axle and carries the next axle, at right angles to its own."""
    matrices: list[Array] = [np.eye(3)]
    for step in named_euler_steps(e):
        matrices.append(step.matrix @ matrices[-1])
    scene = Scene(e.source)
    order = ["XYZ".index(letter) for letter in e.sequence.turn_order]
    radii, halves, axles = (1.3, 1.1, 0.88, 0.66), [], []
    for i, (colour, phrase) in enumerate(zip((BLUE, ORANGE, PURPLE), turn_texts(e), strict=True)):
        axle, carried = matrices[i + 1][[order[i], order[i + 1 if i < 2 else 1]]]
        normal = np.cross(axle, carried)
        # The ring is cut where it passes from behind the centre to in front of it.
        cut = math.atan2(-(axle @ scene.view[2]), carried @ scene.view[2])
        start = arc(radii[i + 1] * axle, normal, cut)[-1]
        halves += [Stroke(f"ring {i}", arc(k * start, normal, math.pi), colour, 4) for k in (1, -1)]
        axles += [
            Stroke(f"axle {i}", np.outer([radii[i], radii[i + 1]], k * axle), colour, 6)
            for k in (1, -1)
        ]
        scene.legend.append((phrase, colour))
        scene.strokes.append(
            Stroke(f"axis {i}", np.outer([-radii[i], radii[i]], axle), colour, 0.8, dashed=True)
        )

    def depth(stroke: Stroke) -> float:
        return float(stroke.points.mean(axis=0) @ scene.view[2])

    parts = sorted(halves + axles, key=depth)
    scene.strokes += [part._replace(opacity=0.45) for part in parts if depth(part) < -1e-9]
    scene.strokes += _aeroplane(scene, e.target, matrices[3], 0.55)
    scene.strokes += [part for part in parts if depth(part) >= -1e-9]
    return scene
