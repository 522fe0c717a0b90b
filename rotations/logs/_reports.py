"""The words that the two fits share."""

import numpy as np

from .._attitudes.internals import frames_text
from .._attitudes.quaternion import Quaternion
from .._values import text
from .._values.frame import S, T, Untagged, frame_name

INVERSE_MEND = (
    "If its tags are right and only point the other way, pass ~{name}. If its numbers were read "
    "the wrong way round, pass (~{name}).with_frames(source={name}.source, target={name}.target)."
)


def turn_line(name: str, turn: Quaternion[S, T], frames: str) -> str:
    if turn.source == turn.target:
        hint = " (tag them differently to fit it)" * (turn.source == Untagged)
        return f"{name}: not fitted, as both {frames} are {frame_name(turn.source)}{hint}"
    axis = text.rounded_vector(turn.axis, 3)
    return f"{name} {frames_text(turn)}: {np.degrees(turn.angle):.3f} deg about {axis}"


def delay_line(delay: float, max_delay: float, name: str) -> str:
    if not max_delay:
        return "delay: not fitted, as max_delay is 0"
    return f"delay: the {name} is {abs(delay) * 1e3:.3f} ms {'early' if delay < 0 else 'late'}"
