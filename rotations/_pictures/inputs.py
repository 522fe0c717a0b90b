"""Checks what the user asks to have drawn."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from .._arrays.errors import RotationError
from .._arrays.sympy_values import formulas_of
from .._arrays.tracing import require_untraced
from .._attitudes.attitude import Attitude
from .._dynamics.body_state import BodyState
from .._poses.pose import Pose
from .._quantities.angular_velocity import AngularVelocity
from .._quantities.point import Point
from .._quantities.vector import Vector
from .._times.inputs import Times
from .._values import arguments
from .._values.frame import Tag
from .._values.value import Value
from .scene import COLOURS

POSE_HINT = (
    "An attitude has no origin: write Pose(a) if its two frames share their origin, and "
    "otherwise Pose(a, origin). For the rotations alone, use pose.attitude."
)
_MARKS_HINT = "Write vectors=[Vector(xyz, frame)] and points=[Point(xyz, frame)]."
# More vectors or points than this could not each have a colour and a label.
_MAX_NAMED = len(COLOURS)


def read_marks(values: Any, kind: type[Vector[Any] | Point[Any]]) -> dict[str, Any]:
    """Return vectors or points by name. If there are many, those of each frame are one batch."""
    noun = kind.__name__.lower()
    is_one_value = isinstance(values, Vector | AngularVelocity | Point)
    if is_one_value and (not values.shape or math.prod(values.shape) > _MAX_NAMED):
        values = {noun[0]: values}
    elif not isinstance(values, Iterable):
        raise TypeError(f"{noun}s must be a list or a dict, not {values!r:.40}.\n{_MARKS_HINT}")
    elif not isinstance(values, Mapping):
        values = {f"{noun[0]}{i}": value for i, value in enumerate(values, 1)}
    for value in values.values():
        if kind is Point or not isinstance(value, AngularVelocity):
            arguments.require_type(value, kind, f"each {noun}", _MARKS_HINT)
    require_untraced(dict(values))
    if len(values) <= _MAX_NAMED:
        return {name: value for name, value in values.items() if 0 not in value.shape}

    rows: dict[Tag, list[Any]] = {}
    for value in values.values():
        rows.setdefault(value.frame, []).append(value.xyz.reshape(-1, 3))
    return {
        f"{noun[0]}{i}": kind(np.concatenate(xyz), frame)
        for i, (frame, xyz) in enumerate(rows.items(), 1)
    }


def check_links(links: Sequence[object], has_points: bool, hint: str) -> None:
    """Require all single attitudes, or all poses. `hint` says what else could be given."""
    require_untraced(links)
    for link in links:
        if isinstance(link, list | tuple) and link and isinstance(link[0], Value):
            raise TypeError(
                f"cannot draw a {type(link).__name__}.\n"
                "Give its items one by one, or unpack it with a star, as in plot.view(*items)."
            )
        if not isinstance(link, Pose):
            require_single(link, Attitude, "each attitude", _advice_for(link) or hint)
        elif len(link.shape) > 1 or 0 in link.shape:
            raise RotationError(
                f"cannot draw poses of shape {link.shape} as a track.\n"
                "Give a batch with one axis that is not empty, such as one run, x[:, 0]."
            )
    if has_points or any(isinstance(link, Pose) for link in links):
        for link in links:
            arguments.require_type(link, Pose, "each link beside a pose or a point", POSE_HINT)


def _advice_for(value: object) -> str:
    """Say how to draw a value that was given in place of an attitude, if there is a way."""
    if isinstance(value, Vector | AngularVelocity):
        return "Give it as vectors=, beside an attitude or a pose that has its frame."
    if isinstance(value, Point):
        return "Give it as points=, beside a pose that has its frame."
    if isinstance(value, BodyState):
        part, history = "attitude", "AttitudeHistory"
        if value.position is not None:
            part, history = "pose", "PoseHistory"
        if value.shape:
            return f"To play a simulation, write plot.view({history}(times, states.{part}))."
        return f"Give its .{part}."
    if isinstance(value, Value) and formulas_of(value) is not None:
        return "Put in numbers for its symbols first, as in a.at({psi: 0.5})."
    return ""


def require_one_kind_of_time(axes: Sequence[Times]) -> None:
    has_dates = [times.dtype.kind == "M" for times in axes]
    if any(has_dates) and not all(has_dates):
        raise RotationError(
            "some of these histories have dates and some do not, so they share no time axis.\n"
            "Count the dates from a start: attrs.evolve(h, times=h.times - start)."
        )


def require_single(value: Any, kind: type, role: str, hint: str = "") -> None:
    arguments.require_type(value, kind, role, hint)
    require_untraced(value)
    if value.shape:
        raise RotationError(
            f"cannot draw a batch of shape {value.shape}.\n"
            "Pick one, as in x[0]. For a motion, make an AttitudeHistory(times, x), and use "
            "plot.history, plot.animate or plot.view."
        )
