"""The words in which a frame says where its x, y and z point."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from .._arrays.components import Array
from .._arrays.errors import RotationError

AxisWords: TypeAlias = tuple[str, ...]

# Each is a right-handed set, and then its opposites.
_VEHICLE_WORDS = ("forward", "right", "down", "back", "left", "up")
_COMPASS_WORDS = ("north", "east", "down", "south", "west", "up")
_WORDS_HINT = (
    "Give one word each for x, y and z, all from forward, back, left, right, up, down, "
    "or all from north, south, east, west, up, down."
)


def by_compass(axes: AxisWords) -> bool:
    return set(axes) <= set(_COMPASS_WORDS)


def directions(axes: AxisWords) -> Array:
    """Its rows are x, y and z, in forward, right, down or in north, east, down."""
    words = _COMPASS_WORDS if by_compass(axes) else _VEHICLE_WORDS
    return np.vstack([np.eye(3), 0.0 - np.eye(3)])[[words.index(word) for word in axes]]


def read_axes(given: str | Sequence[str]) -> AxisWords:
    words = given.replace(",", " ").split() if isinstance(given, str) else given
    if not isinstance(words, Sequence) or not all(isinstance(word, str) for word in words):
        raise TypeError(f'axes must be text such as "right down forward", not {given!a}.')
    axes = tuple(word.lower() for word in words)
    if unknown := [word for word in axes if word not in _VEHICLE_WORDS + _COMPASS_WORDS]:
        problem = f"hold the unknown word {unknown[0]!a}"
    elif len(axes) != 3:
        problem = "are not three"
    elif not by_compass(axes) and not set(axes) <= set(_VEHICLE_WORDS):
        problem = "mix a vehicle's words with those of the compass"
    elif (handedness := np.linalg.det(directions(axes))) == 0:
        problem = "have two along one line"
    elif handedness < 0:
        raise RotationError(f"the axes {given!a} are left-handed.\n{_left_handed_hint(axes)}")
    else:
        return axes
    raise RotationError(f"the axes {given!a} {problem}.\n{_WORDS_HINT}")


def _left_handed_hint(axes: AxisWords) -> str:
    flipped = [{"up": "down", "down": "up"}.get(word, word) for word in axes]
    kept = [letter for letter, a, b in zip("xyz", axes, flipped, strict=True) if a == b]
    (vertical,) = set("xyz") - set(kept)
    return (
        f'If the data is so, declare axes="{" ".join(flipped)}" and mirror the data: '
        f"negate {vertical} in vectors, and {' and '.join(kept)} in angular velocities "
        "and in quaternions between two such frames."
    )
