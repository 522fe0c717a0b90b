"""Marking a pose, and noticing a lever arm that is given backwards."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..._arrays.components import Array
from ..._poses.pose import Pose
from ..._values.frame import frame_name
from .composites import mark_parts
from .usual_mistakes import UNEXPLAINED_FRACTION


def mark_pose(got: Pose, expected: Pose, atol: float) -> str | None:
    """Mark a pose that has the expected frames, and a shape that can be compared."""
    sentence = mark_parts(got, expected, atol)
    if sentence is None:
        return None
    if not np.all(got.attitude.isclose(expected.attitude, atol)):
        inverse = (~got).with_frames(source=got.source, target=got.target)
        return "The answer is the inverse" if np.all(inverse.isclose(expected, atol)) else sentence
    limit = min(atol, UNEXPLAINED_FRACTION * np.max((got.origin - expected.origin).norm))
    for mistake, difference in _lever_arm_mistakes(got, expected):
        if np.linalg.norm(difference, axis=-1).max() <= limit:
            return f"The lever arm is given backwards: {mistake}"
    return sentence


def _lever_arm_mistakes(got: Pose, expected: Pose) -> Iterator[tuple[str, Array]]:
    """Yield each mistake, with a difference that is zero if it was made."""
    source, target = frame_name(expected.source), frame_name(expected.target)
    yield (
        f"it must point from the origin of {source} to that of {target}, but has the opposite sign",
        got.origin.xyz + expected.origin.xyz,
    )
    yield (
        f"its numbers say where {source}'s origin is, so they are a Point in {target}",
        got.origin.xyz - (~expected).origin.xyz,
    )
    yield (
        f"its numbers say where {target}'s origin is, so they are a Point in {source}",
        (~got).origin.xyz - expected.origin.xyz,
    )
