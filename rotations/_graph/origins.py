"""Routes of poses, which the queries that need origins take, and how far their loops are open."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._arrays.components import Array
from .._arrays.errors import RotationError
from .._attitudes.internals import POSITION_TOLERANCE
from .._attitudes.quaternion import Quaternion
from .._poses.pose import Pose
from .._values.frame import Tag, frame_arrow, frame_name
from .edges import Edge, GivenEdge, is_history, sorted_ends
from .forest import SpanningForest
from .ranking import preference_order

# A few hundred times the precision of a float, for loops that are longer than the Earth is wide.
_RELATIVE_ORIGIN_TOLERANCE = 1e-13


class PoseRoutes:
    """A spanning forest that takes poses wherever it can, and other edges only where it must."""

    def __init__(self, poses: Sequence[Pose], others: Sequence[Edge]) -> None:
        self._edges: list[GivenEdge] = [poses[i] for i in preference_order(poses, [])]
        self._edges += others
        ends = [sorted_ends(edge) for edge in self._edges]
        self._forest = SpanningForest(ends, range(len(ends)))

    def loops(self) -> list[list[Pose]]:
        """Return the loops that a pose closes. Poses come first, so these hold only poses."""
        closing = [i for i in self._forest.closing if isinstance(self._edges[i], Pose)]
        return [self._poses_at(self._forest.loop(i)) for i in closing]

    def route(self, source: Tag, target: Tag) -> list[Pose]:
        """Return the poses between two connected frames, or raise if an edge has no origin."""
        indices = self._forest.route(source, target)
        for index in indices:
            edge = self._edges[index]
            if not isinstance(edge, Pose):
                raise _no_origin_error(edge, source, target)
        return self._poses_at(indices)

    def _poses_at(self, indices: list[int]) -> list[Pose]:
        edges = (self._edges[index] for index in indices)
        return [edge for edge in edges if isinstance(edge, Pose)]


def _no_origin_error(edge: Edge, source: Tag, target: Tag) -> RotationError:
    kind, attitude = ("a history h", "h.at(t)") if is_history(edge) else ("an attitude a", "a")
    return RotationError(
        f"no route of poses joins {frame_name(source)} to {frame_name(target)}: the edge "
        f"({frame_arrow(edge.source, edge.target)}) is {kind}, which has no origin.\n"
        f"In its place, give Pose({attitude}) if the two frames share their origin, and "
        f"otherwise Pose({attitude}, origin). To rotate only a direction, express a Vector."
    )


def poses_along(route: Sequence[Pose], start: Tag) -> list[Pose[Any, Any]]:
    """Return the pose from `start` to each frame that the route visits, itself included."""
    chain: list[Pose] = [Pose(Quaternion.identity(source=start, target=start))]
    for pose in route:
        link = pose if pose.source == chain[-1].target else ~pose
        chain.append(link @ chain[-1])
    return chain


def origin_misclosure(loop: Sequence[Pose], start: Tag) -> Array:
    """Return how far going around the loop moves an origin, for the one that it moves least.

    A tiny error in an attitude moves a distant origin, such as the Earth's centre, a long way.
    """
    *to_each_frame, around = poses_along(loop, start)
    distances = [(around @ pose.origin - pose.origin).norm for pose in to_each_frame]
    return np.asarray(np.min(distances, axis=0))


def origin_tolerance(loop: Sequence[Pose], origin_atol: float) -> Array:
    """Return the largest `origin_misclosure` with which the loop counts as closed."""
    length = sum(pose.origin.vector.norm for pose in loop)
    rounding = np.maximum(POSITION_TOLERANCE, _RELATIVE_ORIGIN_TOLERANCE * length)
    return np.asarray(np.maximum(origin_atol, rounding))
