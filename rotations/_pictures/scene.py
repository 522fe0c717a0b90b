"""Lines and labels in three dimensions, and the view from which SVG and Matplotlib draw them."""

import math
import unicodedata
from typing import NamedTuple

import numpy as np

from .._arrays.components import Array
from .._values.axes import AxisWords, by_compass, directions
from .._values.frame import Tag, axes_of
from ..frames import ENU, LVLH, NED, Body, BodyFLU, Stability, Vehicle1, Vehicle2, Wind

INK = "currentColor"
# Each has a contrast of at least 3 against both white and near black.
BLUE, ORANGE, GREEN, PURPLE, RED, TEAL = COLOURS = (
    "#2f81f7", "#d9730d", "#2a9d4b", "#a868e8", "#e5484d", "#1596a5",
)  # fmt: skip

EXTENT = 1.45
"""Half the width of a picture, in lengths of the longest axis."""

Z_DOWN, Z_UP = ("forward", "right", "down"), ("forward", "left", "up")
# How to lay out a frame that has a standard name but no words. It may be a user's own Body.
_STANDARD_AXES: dict[Tag, AxisWords] = {
    frame: frame.axes or Z_DOWN
    for frame in (NED, ENU, LVLH, Vehicle1, Vehicle2, Body, BodyFLU, Stability, Wind)
}
# Odd angles, so that round turns seldom point an axis at the viewer.
_ELEVATION, _AZIMUTH = 24.0, 27.0
_LETTER_SIZE = np.array([0.08, 0.16])
_HEAD_LENGTH, _HEAD_RADIUS = 0.1, 0.028


class Stroke(NamedTuple):
    name: str
    points: Array
    colour: str
    width: float = 2.0
    opacity: float = 1.0
    dashed: bool = False
    filled: bool = False


class Label(NamedTuple):
    text: str
    at: Array
    colour: str


def readable(tag: Tag) -> str:
    """The name in any script, with only what cannot be shown escaped."""
    hidden = ("Cc", "Cs", "Cn", "Zl", "Zp")
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in hidden else c for c in str(tag))


def text_width(text: str) -> int:
    """The width of `text`, in narrow letters."""
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in text)


def arc(start: Array, axis: Array, angle: float, count: int = 33) -> Array:
    """The path of `start` as it turns by `angle` about the unit vector `axis`."""
    t = np.linspace(0, angle, count)[:, None]
    along = axis * (axis @ start)
    points: Array = along + (start - along) * np.cos(t) + np.cross(axis, start) * np.sin(t)
    return points


def axis_words(frame: Tag) -> AxisWords | None:
    return axes_of(frame) or _STANDARD_AXES.get(frame)


def is_level(frame: Tag) -> bool:
    return by_compass(axis_words(frame) or Z_UP)


def _view_matrix(elevation: float, azimuth: float) -> Array:
    """From an eye at those angles, in radians, with z up."""
    e, a = elevation, azimuth
    eye = np.array([np.cos(e) * np.cos(a), np.cos(e) * np.sin(a), np.sin(e)])
    right = np.array([-np.sin(a), np.cos(a), 0.0])
    return np.array([right, np.cross(eye, right), eye])


class Scene:
    """What to draw, back to front, in the coordinates of `frame`, which stands upright."""

    def __init__(self, frame: Tag) -> None:
        axes = axis_words(frame)
        self.upright = directions(axes or Z_UP).T
        """Its rows point ahead, right and down."""
        # Where ahead is known, the eye looks that way, so that right appears on the right.
        view = _view_matrix(
            math.radians(_ELEVATION), math.radians(_AZIMUTH if not axes else 180 - _AZIMUTH)
        )
        self.view: Array = view @ directions(Z_UP) @ self.upright
        """Its rows point right, up and at the viewer."""
        self.strokes: list[Stroke] = []
        self.legend: list[tuple[str, str]] = []
        self._labels: list[Label] = []

    @property
    def camera(self) -> Array:
        """The view as Matplotlib's elevation, azimuth and roll, in degrees."""
        right, _, (x, y, z) = self.view
        elevation, azimuth = math.asin(z), math.atan2(y, x)
        across, up, _ = _view_matrix(elevation, azimuth) @ right
        return np.degrees([elevation, azimuth, math.atan2(-up, across)])

    def project(self, points: Array) -> Array:
        """How far right and up each point appears."""
        return points @ self.view[:2].T

    def add_ground(self) -> None:
        """A level disc, which tells the eye that it looks from above."""
        ahead, _, down = self.upright
        rim = arc(ahead, down, math.tau, 49)
        self.strokes.append(Stroke("ground", rim, INK, 0, 0.08, filled=True))

    def add_arrow(self, stroke: Stroke) -> None:
        """`stroke`, with a cone on its last point."""
        tip, step = stroke.points[-1], stroke.points[-1] - stroke.points[-2]
        ahead = step / np.linalg.norm(step)
        across = np.cross(ahead, np.eye(3)[abs(ahead).argmin()])
        edge = _HEAD_RADIUS * across / np.linalg.norm(across) - _HEAD_LENGTH * ahead
        rim = tip + arc(edge, ahead, math.tau, 9)
        fan = np.array([point for i in range(8) for point in (tip, rim[i], rim[i + 1])])
        self.strokes += [stroke, Stroke(f"head of {stroke.name}", fan, stroke.colour, 1.6)]

    def add_ray(self, name: str, tip: Array, text: str, colour: str, width: float = 2.0) -> None:
        self.add_arrow(Stroke(name, np.array([0 * tip, tip]), colour, width))
        self.add_label(text, tip, colour)

    def add_triad(self, frame: Tag, axes: Array, colour: str, size: float, name: str = "") -> None:
        """The rows of `axes` are the frame's x, y and z."""
        name = name or readable(frame)
        words = (axis_words(frame) if is_level(frame) else axes_of(frame)) or ("", "", "")
        for letter, word, axis in zip("xyz", words, axes, strict=True):
            text = f"{letter} {word}".strip()
            self.add_ray(
                f"{name} {letter}", size * axis, text, colour, 1.2 if colour == INK else 2.4
            )
        self.legend.append((name, colour))

    def add_label(self, text: str, at: Array, colour: str) -> None:
        self._labels.append(Label(text, at, colour))

    def placed_labels(self) -> list[Label]:
        """Each moved to the clearest spot beside what it names, outward where there is a choice."""
        lines = [self.project(stroke.points) for stroke in self.strokes if not stroke.filled]
        taken = [np.linspace(p[:-1], p[1:], 1 + 40 // len(p)).reshape(-1, 2) for p in lines]
        turn = np.linspace(0, math.tau, 16, endpoint=False)
        around = np.tile(np.column_stack([np.cos(turn), np.sin(turn)]), (3, 1))
        gap = np.repeat([0.05, 0.13, 0.24], len(turn))
        boxes: list[tuple[Array, Array]] = []
        obstacles, placed = np.concatenate(taken), []
        for text, at, colour in self._labels:
            half, point = _LETTER_SIZE * [text_width(text), 1] / 2, self.project(at)
            spots = point + around * (half + gap[:, None])
            cost = 10 * gap - 0.3 * around @ point / (np.linalg.norm(point) + 1e-9)
            near = obstacles[(abs(obstacles - point) < 2 * half + gap[-1] + 0.02).all(axis=1)]
            across, above = (abs(near[:, i] - spots[:, [i]]) < half[i] + 0.02 for i in (0, 1))
            cost += np.sqrt((across & above).sum(axis=1))
            cost += 20 * (abs(spots) + half > EXTENT).any(axis=1)
            for centre, size in boxes:
                cost += 20 * (abs(spots - centre) < half + size + 0.02).all(axis=1)
            best = spots[cost.argmin()]
            boxes.append((best, half))
            placed.append(Label(text, at + (best - point) @ self.view[:2], colour))
        return placed
