"""What the frame graph needs to know about one edge, or about a chain of them.

An edge is fixed (an attitude, or a batch of them) or changes in time (a history). Its "runs" are
its batch axes other than time. A pose is a fixed edge that also has an origin.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from .._arrays.components import Array, Shape
from .._arrays.errors import RotationError, suppress_warnings
from .._attitudes.attitude import Attitude
from .._attitudes.quaternion import Quaternion
from .._history.history import AttitudeHistory
from .._history.internals import axis_for
from .._poses.pose import Pose
from .._times.inputs import Times, in_range, kind_of, seconds_between
from .._values.frame import Tag, frame_arrow, frame_name

Edge: TypeAlias = Attitude[Any, Any] | AttitudeHistory[Any, Any]
"""An edge as the queries that need no origins see it."""
GivenEdge: TypeAlias = Edge | Pose[Any, Any]

# A longer list of frames or edges is shortened, so that a message stays readable.
MAX_LISTED = 12


def read_edge(edge: object) -> GivenEdge:
    """Return `edge`, after checking that it can be an edge."""
    if not isinstance(edge, Attitude | AttitudeHistory | Pose):
        raise TypeError(f"an edge is a pose, an attitude or a history, not {type(edge).__name__}.")
    if edge.source == edge.target:
        raise RotationError(
            f"the edge ({frame_arrow(edge.source, edge.target)}) joins a frame to itself.\n"
            "Tag it with two different frames."
        )
    return edge


def is_history(edge: GivenEdge) -> bool:
    return isinstance(edge, AttitudeHistory)


def histories_in(edges: Sequence[Edge]) -> list[AttitudeHistory]:
    return [edge for edge in edges if isinstance(edge, AttitudeHistory)]


def run_shape(edge: GivenEdge) -> Shape:
    """Return the batch shape of the edge, without its time axis."""
    if isinstance(edge, AttitudeHistory):
        return edge.attitudes.shape[1:]
    return edge.shape


def count_run_axes(edges: Sequence[Edge]) -> int:
    """Return how many axes the runs of the edges have, once they are broadcast together."""
    return max((len(run_shape(edge)) for edge in edges), default=0)


def seconds_from_data(edge: Edge, times: Times) -> Array:
    """Return how far each time is from the edge's data: zero where the edge covers it.

    It is infinite where the edge cannot extrapolate: in a gap, or for another kind of time.
    """
    if not isinstance(edge, AttitudeHistory):
        return np.zeros(times.shape)
    sample_times = axis_for(edge, times).times
    if kind_of(sample_times) != kind_of(times):
        return np.full(times.shape, np.inf)
    before_start = seconds_between(times, sample_times[0])
    after_end = seconds_between(sample_times[-1], times)
    inside: float | Array = 0.0
    if edge.gaps.size:
        # These times are already in UTC, so a warning of a missing time zone would be false.
        with suppress_warnings():
            inside = np.where(edge.covers(times), 0.0, np.inf)
    return np.where(in_range(times, sample_times), inside, np.maximum(before_start, after_end))


def sorted_ends(edge: GivenEdge) -> tuple[str, str]:
    """Return the names of the two frames in sorted order, whichever way the edge points."""
    source, target = str(edge.source), str(edge.target)
    return min(source, target), max(source, target)


def in_sorted_direction(history: AttitudeHistory) -> AttitudeHistory:
    """Return the history or its inverse, so that its given direction cannot affect a result."""
    return history if history.source == sorted_ends(history)[0] else ~history


def starting_from(frame: Tag, attitude: Attitude) -> Quaternion:
    """Return the attitude or its inverse, whichever has `frame` as its source."""
    quaternion = attitude.to_quaternion()
    return quaternion if attitude.source == frame else ~quaternion


def extend_chain(chain: Attitude, link: Attitude) -> Quaternion:
    """Return `link @ chain`, with `link` inverted if it points the other way."""
    return starting_from(chain.target, link) @ chain


def frames_along(route: Sequence[GivenEdge], start: Tag) -> tuple[Tag, ...]:
    """Return the frames that the route visits, with both of its ends."""
    frames = [start]
    for edge in route:
        frames.append(edge.target if edge.source == frames[-1] else edge.source)
    return tuple(frames)


def join_names(frames: Sequence[Tag], separator: str = ", ") -> str:
    """List the frames for a message. The middle of a long list is left out."""
    names = [frame_name(frame) for frame in frames]
    if len(names) > MAX_LISTED:
        half = MAX_LISTED // 2
        names[half:-half] = [f"({len(names) - MAX_LISTED} more)"]
    return separator.join(names) or "none"
