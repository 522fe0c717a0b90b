"""Whether the loops of a frame graph close."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from .._arrays.components import Array
from .._arrays.errors import RotationError, suppress_warnings, warn
from .._attitudes.attitude import Attitude
from .._attitudes.quaternion import Quaternion
from .._history.history import AttitudeHistory
from .._history.internals import axis_of, gap_steps, segment_rows
from .._times.inputs import Times, kind_of, seconds_between
from .._values import text
from .._values.frame import Tag
from .forest import SpanningForest
from .routes import (
    Edge,
    Query,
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

# Samples show only a part of what happens between them.
_SAFETY_FACTOR = 2.0


class LoopFault(NamedTuple):
    problem: str
    hint: str
    edges: frozenset[int]


LoopResults: TypeAlias = dict[int | frozenset[int], LoopFault | None]
"""By the single attitude that closes a loop, or else by all its edges."""


class LoopChecks:
    """The verdicts on the loops of `ranked` edges. Those of an `earlier` graph are taken over.

    Edges are known by `id`, since comparing two of them costs a pass over their samples.
    """

    def __init__(self, ranked: list[Edge], atol: float, earlier: LoopChecks | None = None) -> None:
        self._edges, self._atol = ranked, atol
        self._ends = [sorted_ends(edge) for edge in ranked]
        self._forest = SpanningForest(self._ends, range(len(ranked)))
        self._tree = {id(ranked[p.edge]) for p in self._forest.tree_nodes.values() if p.depth}
        self._results: LoopResults = {}
        known, tree = (earlier._results, earlier._tree) if earlier else ({}, set())
        with suppress_warnings():
            self._check_single_attitudes(known, tree)
            self._check_batches_and_histories(known)
        self._faults = [fault for fault in self._results.values() if fault]

    def require_closed(self, but: LoopChecks | None = None) -> None:
        for fault in self._faults:
            if but is None or fault not in but._faults:
                raise RotationError(f"{fault.problem}.\n{fault.hint}")

    def warn_if_open(self, used: Iterable[Edge]) -> None:
        ids = set(map(id, used)) if self._faults else set()
        for fault in self._faults:
            if fault.edges & ids:
                warn(
                    f"in this stored graph, {fault.problem}",
                    "Make a FrameGraph of the .edges that you trust.",
                )

    def _check_single_attitudes(self, known: LoopResults, old_tree: set[int]) -> None:
        # Frames share a piece if the way between them is as it was in the earlier graph.
        pieces: dict[Tag, Tag] = {}
        for frame, place in self._forest.tree_nodes.items():
            kept = place.depth and id(self._edges[place.edge]) in old_tree
            pieces[frame] = pieces[place.parent] if kept else frame
        anchored: dict[Tag, Attitude] = {}
        for i in self._forest.closing:
            edge, (a, b) = self._edges[i], self._ends[i]
            if isinstance(edge, Attitude) and not edge.shape:
                if id(edge) in known and pieces[a] == pieces[b]:
                    self._results[id(edge)] = known[id(edge)]
                    continue
                anchored = anchored or self._attitudes_from_anchors()
                gap = float(extend_chain(anchored[a], edge).angle_to(anchored[b]))
                fault = _misclosure_fault(self._loop(i), gap) if gap > self._atol else None
                self._results[id(edge)] = fault

    def _attitudes_from_anchors(self) -> dict[Tag, Attitude]:
        """Each frame's attitude from the first fixed to it: a loop then costs only one product."""
        anchored: dict[Tag, Attitude] = {}
        for frame, place in self._forest.tree_nodes.items():
            link = self._edges[place.edge] if place.depth else None
            if isinstance(link, Attitude) and not link.shape:
                anchored[frame] = extend_chain(anchored[place.parent], link)
            else:
                anchored[frame] = Quaternion.identity(source=frame, target=frame)
        return anchored

    def _check_batches_and_histories(self, known: LoopResults) -> None:
        closing, edges = self._forest.closing, self._edges
        timed = [i for i in closing if is_history(edges[i])]
        loops = [self._loop(i) for i in closing if is_history(edges[i]) or run_shape(edges[i])]
        checked: set[int] = set()
        for loop in [*loops, *self._loops_in_spans(timed)]:
            if (key := _ids(loop)) not in self._results and _share_a_time(loop):
                self._results[key] = known[key] if key in known else _check_loop(loop, self._atol)
                checked |= key
        for loop in loops:
            if not _ids(histories_in(loop)) <= checked:
                problem = (
                    f"{_loop_name(loop)} cannot be checked: its histories have no time in common"
                )
                self._results[_ids(loop)] = LoopFault(problem, "Leave one of them out.", _ids(loop))

    def _loops_in_spans(self, closing: list[int]) -> Iterator[list[Edge]]:
        """The loops that the other edges make while some of the forest's have no data."""
        if len(closing) < 2:
            return
        on_loops = sorted({j for i in closing for j in self._forest.loop(i)})
        ends, edges = [self._ends[i] for i in on_loops], [self._edges[i] for i in on_loops]
        is_closing = np.isin(on_loops, closing)
        for times in _probe_times(edges):
            present = np.transpose([seconds_from_data(edge, times) == 0 for edge in edges])
            # A loop that is not one of the forest's has two or more of its closing edges.
            for row in np.unique(present[present[:, is_closing].sum(axis=1) > 1], axis=0):
                forest = SpanningForest(ends, np.flatnonzero(row).tolist())
                for i in forest.closing:
                    yield [edges[j] for j in forest.loop(i)]

    def _loop(self, closing: int) -> list[Edge]:
        return [self._edges[i] for i in self._forest.loop(closing)]


def _ids(edges: Iterable[Edge]) -> frozenset[int]:
    return frozenset(map(id, edges))


def _probe_times(edges: list[Edge]) -> Iterator[Times]:
    """For each kind of time, those where a history starts, ends or has a gap, and some between."""
    spans = [np.append(each.times[[0, -1]], each.gaps) for each in histories_in(edges)]
    for kind in sorted(set(map(kind_of, spans))):
        bounds = np.unique(np.concatenate([span for span in spans if kind_of(span) == kind]))
        yield bounds
        yield bounds[:-1] + np.diff(bounds) / 2


def _times_with_data(edges: list[Edge], times: Times) -> Times:
    for history in histories_in(edges):
        times = times[seconds_from_data(history, times) == 0]
    return times


def _share_a_time(loop: list[Edge]) -> bool:
    return not histories_in(loop) or any(
        _times_with_data(loop, times).size for times in _probe_times(loop)
    )


def _check_loop(loop: list[Edge], atol: float) -> LoopFault | None:
    histories, times = histories_in(loop), None
    if histories:
        times = _times_with_data(
            loop, np.unique(np.concatenate([each.times for each in histories]))
        )
    start, run_ndim = sorted_ends(loop[-1])[0], count_run_axes(loop)
    try:
        # A time may be a rounding past an end, where holding still would open a gap.
        gaps = np.asarray(
            Query(start, start, times, extrapolate=True).compose(loop, run_ndim).angle
        )
    except RotationError as error:
        problem, _, hint = str(error).partition(".\n")
        return LoopFault(f"{_loop_name(loop)} cannot be checked: {problem}", hint, _ids(loop))
    excess = gaps - atol
    if times is not None and (excess > 0).any():
        for history in histories:
            slack = _interpolation_error(in_sorted_direction(history), times)
            excess -= np.expand_dims(slack, tuple(range(1, 1 + gaps.ndim - slack.ndim)))
    if not (excess > 0).any():
        return None
    worst = np.unravel_index(excess.argmax(), excess.shape)
    when = "" if times is None else f" at t = {times[worst[0]]}"
    return _misclosure_fault(loop, float(gaps[worst]), when)


def _interpolation_error(history: AttitudeHistory, times: Times) -> Array:
    """How far "slerp" may be from the motion, judged by the history's own samples alone."""
    before, after = history.gaps.T
    firsts, lasts = segment_rows(gap_steps(history))
    asked = [0, *times.searchsorted(before + (after - before) / 2), len(times)]
    error = np.zeros((len(times), *run_shape(history)))
    for first, last, (i, j) in zip(firsts, lasts, pairwise(asked), strict=True):
        if last > first and j > i:
            stretch = history[first : last + 1] if len(after) else history
            error[i:j] = _error_between_gaps(stretch, times[i:j])
    return error


def _error_between_gaps(history: AttitudeHistory, times: Times) -> Array:
    own, column = history.times, (-1, *(1,) * len(run_shape(history)))
    steps = axis_of(history).steps.reshape(column)
    rates = np.asarray(history.angular_velocity(own[:-1], "slerp"))
    accelerations = np.diff(rates, axis=0) / (0.5 * (steps[:-1] + steps[1:]))[..., None]
    sizes = np.linalg.norm(accelerations, axis=-1)
    bend = _SAFETY_FACTOR * _largest_near(sizes, len(steps))
    if len(history) < 4:
        # Too few to show how the acceleration varies, so any step may have begun at rest.
        bend = np.maximum(bend, 2 * np.linalg.norm(rates, axis=-1) / steps)
    # Differencing makes noise larger and smooth motion smaller, which tells them apart.
    growth = np.linalg.norm(np.diff(accelerations, 2, axis=0), axis=-1) - sizes[1:-1]
    jitter = _SAFETY_FACTOR * growth * steps[1:-2] * steps[2:-1]
    noise = _largest_near(jitter, len(steps))
    if len(jitter):
        noise = np.maximum(noise, np.median(jitter, axis=0))

    index = own[1:-1].searchsorted(times, "right")
    inside = seconds_between(own[index], times) * seconds_between(times, own[index + 1])
    inside = abs(inside).reshape(column)
    error: Array = 0.5 * bend[index] * inside + noise[index] * (inside > 0)
    if history.rates is not None:
        error += _SAFETY_FACTOR * history.at(times, "cubic").angle_to(history.at(times))
    return error


def _largest_near(values: Array, steps: int) -> Array:
    """For each step, the largest of the four nearest `values`, which leave out both ends."""
    largest = np.zeros((steps, *values.shape[1:]))
    if len(values):
        first = np.arange(steps) - (steps - len(values) + 3) // 2
        for offset in range(4):
            largest = np.maximum(largest, values.take(first + offset, axis=0, mode="clip"))
    return largest


def _loop_name(loop: list[Edge]) -> str:
    return f"the loop {join_names(frames_along(loop, sorted_ends(loop[-1])[0]), ' -> ')}"


def _misclosure_fault(loop: list[Edge], gap: float, when: str = "") -> LoopFault:
    return LoopFault(
        f"{_loop_name(loop)} fails to close by {text.degrees(gap)} deg ({gap:.3g} rad){when}",
        "Look for an edge whose frames are swapped. If the gap is only noise, leave an edge out, "
        "or allow it with atol=.",
        _ids(loop),
    )
