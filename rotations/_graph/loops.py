"""Checks that the loops of a frame graph close.

The product of the edges around a loop should be the identity. Its angle is the "misclosure".
A loop of poses must also bring their origins back to where they were.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from .._arrays.components import Mask
from .._arrays.errors import RotationError, suppress_warnings, warn
from .._attitudes.attitude import Attitude
from .._attitudes.quaternion import Quaternion
from .._poses.pose import Pose
from .._times.inputs import Times, kind_of
from .._values import text
from .._values.frame import Tag
from .edges import (
    Edge,
    GivenEdge,
    count_run_axes,
    extend_chain,
    frames_along,
    histories_in,
    in_sorted_direction,
    is_history,
    join_names,
    run_shape,
    seconds_from_data,
    sorted_ends,
)
from .forest import SpanningForest
from .interpolation_error import interpolation_error
from .origins import origin_misclosure, origin_tolerance
from .routes import Query


class LoopFault(NamedTuple):
    """A loop that does not close, or that cannot be checked."""

    problem: str
    hint: str
    edge_ids: frozenset[int]


LoopResults: TypeAlias = dict[int | frozenset[int], LoopFault | None]
"""The fault of each loop, or None if it closes. The key of a loop of single attitudes is the `id`
of its closing edge. The key of any other loop is the set of the `id`s of its edges."""


class LoopChecks:
    """The result of checking every loop. Results for unchanged loops are reused from `earlier`.

    Edges are identified by `id`, since comparing two of them reads all their samples.
    """

    def __init__(
        self,
        ranked_edges: list[Edge],
        pose_loops: list[list[Pose]],
        atol: float,
        origin_atol: float | None,
        earlier: LoopChecks | None = None,
    ) -> None:
        self._edges = ranked_edges
        self._atol = atol
        self._ends = [sorted_ends(edge) for edge in ranked_edges]
        self._forest = SpanningForest(self._ends, range(len(ranked_edges)))
        nodes = self._forest.tree_nodes.values()
        self._tree_ids: frozenset[int] = _ids(
            ranked_edges[node.edge] for node in nodes if not node.is_root
        )
        self._results: LoopResults = {}

        if origin_atol is None:
            origin_atol = atol
        old_results = earlier._results if earlier else {}
        old_tree_ids = earlier._tree_ids if earlier else frozenset()
        with suppress_warnings():
            self._check_single_attitudes(old_results, old_tree_ids)
            self._check_batches_and_histories(old_results)
            for loop in pose_loops:
                key = _ids(loop)
                is_unchanged = key in old_results
                self._results[key] = (
                    old_results[key] if is_unchanged else _check_origins(loop, origin_atol)
                )
        self._faults = [fault for fault in self._results.values() if fault is not None]

    def require_closed(self, already_in: LoopChecks | None = None) -> None:
        """Raise for the first fault, apart from those that an earlier graph already had."""
        for fault in self._faults:
            if already_in is None or fault not in already_in._faults:
                raise RotationError(f"{fault.problem}.\n{fault.hint}")

    def warn_if_open(self, used_edges: Iterable[GivenEdge]) -> None:
        """Warn if an answer uses an edge of a faulty loop. Only a stored graph can have one."""
        if not self._faults:
            return
        used_ids = _ids(used_edges)
        for fault in self._faults:
            if fault.edge_ids & used_ids:
                warn(
                    f"in this stored graph, {fault.problem}",
                    "Make a FrameGraph of the .edges that you trust.",
                )

    def _check_single_attitudes(
        self, old_results: LoopResults, old_tree_ids: frozenset[int]
    ) -> None:
        """Check the loops that a single attitude closes.

        Single attitudes are ranked first, so the rest of such a loop is single attitudes too.
        """
        subtree = self._unchanged_subtrees(old_tree_ids)
        from_anchor: dict[Tag, Attitude] = {}
        for index in self._forest.closing:
            edge = self._edges[index]
            if not isinstance(edge, Attitude) or edge.shape:
                continue
            start, end = self._ends[index]
            if id(edge) in old_results and subtree[start] == subtree[end]:
                self._results[id(edge)] = old_results[id(edge)]
                continue
            if not from_anchor:
                from_anchor = self._attitudes_from_anchors()
            by_this_edge = extend_chain(from_anchor[start], edge)
            misclosure = float(by_this_edge.angle_to(from_anchor[end]))
            if misclosure > self._atol:
                self._results[id(edge)] = _misclosure_fault(self._loop(index), misclosure)
            else:
                self._results[id(edge)] = None

    def _unchanged_subtrees(self, old_tree_ids: frozenset[int]) -> dict[Tag, Tag]:
        """Label the frames, so that two share a label if the route between them has not changed."""
        subtree: dict[Tag, Tag] = {}
        for frame, node in self._forest.tree_nodes.items():
            if not node.is_root and id(self._edges[node.edge]) in old_tree_ids:
                subtree[frame] = subtree[node.parent]
            else:
                subtree[frame] = frame
        return subtree

    def _attitudes_from_anchors(self) -> dict[Tag, Attitude]:
        """Return each frame's attitude from its anchor, so that a loop costs only one product.

        The anchor is the highest frame in the tree that single attitudes join it to.
        """
        from_anchor: dict[Tag, Attitude] = {}
        for frame, node in self._forest.tree_nodes.items():
            edge = None if node.is_root else self._edges[node.edge]
            if isinstance(edge, Attitude) and not edge.shape:
                from_anchor[frame] = extend_chain(from_anchor[node.parent], edge)
            else:
                from_anchor[frame] = Quaternion.identity(source=frame, target=frame)
        return from_anchor

    def _check_batches_and_histories(self, old_results: LoopResults) -> None:
        """Check the loops that a batch or a history closes."""
        loops = [
            self._loop(index)
            for index in self._forest.closing
            if is_history(self._edges[index]) or run_shape(self._edges[index])
        ]
        checked_ids: set[int] = set()
        for loop in [*loops, *self._loops_while_data_is_missing()]:
            key = _ids(loop)
            if key in self._results or not _share_a_time(loop):
                continue
            if key in old_results:
                self._results[key] = old_results[key]
            else:
                self._results[key] = _check_loop(loop, self._atol)
            checked_ids |= key

        for loop in loops:
            if not _ids(histories_in(loop)) <= checked_ids:
                self._results[_ids(loop)] = _unchecked_fault(
                    loop, "its histories have no time in common", "Leave one of them out."
                )

    def _loops_while_data_is_missing(self) -> Iterator[list[Edge]]:
        """Yield the loops that the remaining edges form at times when some have no data."""
        # Any loop that is not one of the forest's own has at least two of its closing edges.
        closing = [index for index in self._forest.closing if is_history(self._edges[index])]
        if len(closing) < 2:
            return
        on_loops = sorted({member for index in closing for member in self._forest.loop(index)})
        edges = [self._edges[index] for index in on_loops]
        ends = [self._ends[index] for index in on_loops]
        is_closing = np.isin(on_loops, closing)
        for times in _probe_times(edges):
            has_data = np.transpose([_has_data(edge, times) for edge in edges])
            closing_count = has_data[:, is_closing].sum(axis=1)
            for available in np.unique(has_data[closing_count >= 2], axis=0):
                forest = SpanningForest(ends, np.flatnonzero(available).tolist())
                for index in forest.closing:
                    yield [edges[member] for member in forest.loop(index)]

    def _loop(self, closing_edge: int) -> list[Edge]:
        return [self._edges[index] for index in self._forest.loop(closing_edge)]


def _ids(edges: Iterable[GivenEdge]) -> frozenset[int]:
    return frozenset(id(edge) for edge in edges)


def _probe_times(edges: list[Edge]) -> Iterator[Times]:
    """Yield the times at which a history or a gap starts or ends, and those halfway between.

    These show every combination of edges that have data at once. Each array has one kind of time.
    """
    limits = [np.append(history.times[[0, -1]], history.gaps) for history in histories_in(edges)]
    for kind in sorted({kind_of(times) for times in limits}):
        of_this_kind = [times for times in limits if kind_of(times) == kind]
        boundaries = np.unique(np.concatenate(of_this_kind))
        yield boundaries
        yield boundaries[:-1] + np.diff(boundaries) / 2


def _has_data(edge: Edge, times: Times) -> Mask:
    """Return where the edge has data. Numbers and durations may not count from the same start."""
    if any(kind_of(history.times) != kind_of(times) for history in histories_in([edge])):
        return np.zeros(times.shape, bool)
    return np.asarray(seconds_from_data(edge, times) == 0)


def _times_with_data(edges: list[Edge], times: Times) -> Times:
    """Return those of `times` at which every edge has data."""
    for history in histories_in(edges):
        times = times[_has_data(history, times)]
    return times


def _share_a_time(loop: list[Edge]) -> bool:
    """Return whether there is a time at which every edge has data."""
    if not histories_in(loop):
        return True
    return any(_times_with_data(loop, times).size for times in _probe_times(loop))


def _check_loop(loop: list[Edge], atol: float) -> LoopFault | None:
    """Check one loop at every sample of its histories, and return its fault if it has one."""
    histories = histories_in(loop)
    times = None
    if histories:
        sample_times = np.unique(np.concatenate([history.times for history in histories]))
        times = _times_with_data(loop, sample_times)

    # Extrapolate, since a time may be a rounding error past the end of a moving history.
    start = _loop_start(loop)
    query = Query(start, start, times, extrapolate=True)
    try:
        misclosure = np.asarray(query.compose(loop, count_run_axes(loop)).angle)
    except RotationError as error:
        reason, _, hint = str(error).partition(".\n")
        return _unchecked_fault(loop, reason, hint)

    excess = misclosure - atol
    if times is not None and (excess > 0).any():
        for history in histories:
            allowance = interpolation_error(in_sorted_direction(history), times)
            missing_run_axes = tuple(range(1, 1 + misclosure.ndim - allowance.ndim))
            excess -= np.expand_dims(allowance, missing_run_axes)
    if not (excess > 0).any():
        return None
    worst = np.unravel_index(excess.argmax(), excess.shape)
    when = "" if times is None else f" at t = {times[worst[0]]}"
    return _misclosure_fault(loop, float(misclosure[worst]), when)


def _check_origins(loop: list[Pose], origin_atol: float) -> LoopFault | None:
    """Check the origins around a loop of poses, and return its fault if it has one."""
    try:
        misclosure = origin_misclosure(loop, _loop_start(loop))
    except RotationError as error:
        reason, _, hint = str(error).partition(".\n")
        return _unchecked_fault(loop, reason, hint)
    too_large = misclosure[misclosure > origin_tolerance(loop, origin_atol)]
    if not too_large.size:
        return None
    return LoopFault(
        f"the origins on {_loop_name(loop)} fail to close by a distance of {too_large.max():.3g}",
        "Look for an origin that has the wrong sign, frame or unit. If the difference is only "
        "noise, leave an edge out, or allow that distance with origin_atol=.",
        _ids(loop),
    )


def _loop_start(loop: Sequence[GivenEdge]) -> Tag:
    """Return the frame from which the edges of a loop are listed."""
    closing_edge = loop[-1]
    return sorted_ends(closing_edge)[0]


def _loop_name(loop: Sequence[GivenEdge]) -> str:
    return f"the loop {join_names(frames_along(loop, _loop_start(loop)), ' -> ')}"


def _unchecked_fault(loop: Sequence[GivenEdge], reason: str, hint: str) -> LoopFault:
    return LoopFault(f"{_loop_name(loop)} cannot be checked: {reason}", hint, _ids(loop))


def _misclosure_fault(loop: list[Edge], misclosure: float, when: str = "") -> LoopFault:
    size = f"{text.degrees(misclosure)} deg ({misclosure:.3g} rad)"
    return LoopFault(
        f"{_loop_name(loop)} fails to close by {size}{when}",
        "Look for an edge whose frames are swapped. If the difference is only noise, leave an edge "
        "out, or allow it with atol=.",
        _ids(loop),
    )
