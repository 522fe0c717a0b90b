"""The words in which a frame says where its x, y and z point."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from .._arrays.components import Array
from .._arrays.errors import RotationError

AxisWords: TypeAlias = tuple[str, ...]

# The first three words are a right-handed set, and the last three are their opposites.
_VEHICLE_WORDS = ("forward", "right", "down", "back", "left", "up")
_COMPASS_WORDS = ("north", "east", "down", "south", "west", "up")
_WORDS_HINT = (
    "Give one word each for x, y and z, all from forward, back, left, right, up, down, "
    "or all from north, south, east, west, up, down."
)


def by_compass(axes: AxisWords) -> bool:
    """Return whether the axes use compass words, such as north, and not a vehicle's words."""
    return set(axes) <= set(_COMPASS_WORDS)


def directions(axes: AxisWords) -> Array:
    """Return x, y and z as rows, in forward-right-down or north-east-down coordinates."""
    words = _COMPASS_WORDS if by_compass(axes) else _VEHICLE_WORDS
    # Subtracting from zero avoids the -0.0 that a minus sign would give.
    unit_vectors = np.vstack([np.eye(3), 0.0 - np.eye(3)])
    return unit_vectors[[words.index(word) for word in axes]]


def read_axes(given: str | Sequence[str]) -> AxisWords:
    """Parse text such as "right down forward", and check that the axes are right-handed."""
    words = given.replace(",", " ").split() if isinstance(given, str) else given
    if not isinstance(words, Sequence) or not all(isinstance(word, str) for word in words):
        raise TypeError(f'axes must be text such as "right down forward", not {given!a}.')
    axes = tuple(word.lower() for word in words)
    problem = _problem_with_words(axes)
    if problem:
        raise RotationError(f"the axes {given!a} {problem}.\n{_WORDS_HINT}")
    if np.linalg.det(directions(axes)) < 0:
        raise RotationError(f"the axes {given!a} are left-handed.\n{_left_handed_hint(axes)}")
    return axes


def _problem_with_words(axes: AxisWords) -> str | None:
    """Say why the words do not name three perpendicular directions, or return None if they do."""
    for word in axes:
        if word not in _VEHICLE_WORDS + _COMPASS_WORDS:
            return f"contain the unknown word {word!a}"
    if len(axes) != 3:
        return "are not three words"
    if not by_compass(axes) and not set(axes) <= set(_VEHICLE_WORDS):
        return "mix a vehicle's words with those of the compass"
    if np.linalg.det(directions(axes)) == 0:
        return "have two directions along one line"
    return None


def _left_handed_hint(axes: AxisWords) -> str:
    """Explain how to make left-handed data right-handed, by reversing its vertical axis."""
    opposite = {"up": "down", "down": "up"}
    flipped = [opposite.get(word, word) for word in axes]
    horizontal = [letter for letter, word in zip("xyz", axes, strict=True) if word not in opposite]
    (vertical,) = set("xyz") - set(horizontal)
    return (
        f'If the data really is left-handed, declare axes="{" ".join(flipped)}" and mirror the '
        f"data: negate {vertical} in vectors, and {' and '.join(horizontal)} in angular velocities "
        "and in quaternions between two such frames."
    )
