"""Which edges of a frame graph answer a question, and their product."""

from collections.abc import Callable, Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from .._arrays.components import Array, Mask, Shape, broadcast, common_shape
from .._arrays.errors import RotationError, suppress_warnings
from .._attitudes.attitude import Attitude
from .._attitudes.internals import new_vector, quaternion_from, quaternion_of, xyz_of
from .._attitudes.quaternion import Quaternion
from .._formulas.scalars import Parts
from .._history.history import AttitudeHistory, Method
from .._history.internals import axis_of
from .._quantities.vector import Vector
from .._times.inputs import (
    TimeLike,
    Times,
    in_range,
    kind_of,
    read_query,
    read_times,
    seconds_between,
)
from .._values.batch import Batch
from .._values.frame import Tag, frame_arrow, frame_name, read_frame_pair
from .forest import SpanningForest

Edge: TypeAlias = Attitude[Any, Any] | AttitudeHistory[Any, Any]
RouteChoice: TypeAlias = tuple[list[Edge], Mask | None]
"""A route, and a mask of the times that go by it, or None for all."""
BatchT = TypeVar("Found", bound=Batch)

MAX_LISTED = 12


def is_history(edge: Edge) -> bool:
    return isinstance(edge, AttitudeHistory)


def histories_in(edges: Sequence[Edge]) -> list[AttitudeHistory]:
    return [edge for edge in edges if isinstance(edge, AttitudeHistory)]


def run_shape(edge: Edge) -> Shape:
    return edge.shape if isinstance(edge, Attitude) else edge.attitudes.shape[1:]


def seconds_from_data(edge: Edge, times: Times) -> Array:
    """Zero at the times that the edge has data for, and else how far away its data is.

    Nothing is extrapolated into a gap, so there it is infinite.
    """
    if isinstance(edge, Attitude):
        return np.zeros(times.shape)
    if kind_of(own := edge.times) != kind_of(times):
        return np.full(times.shape, np.inf)
    early, late = seconds_between(times, own[0]), seconds_between(own[-1], times)
    within: float | Array = 0.0
    if edge.gaps.size:
        with suppress_warnings():  # These times are in UTC, whatever zone was given.
            within = np.where(edge.covers(times), 0.0, np.inf)
    return np.where(in_range(times, own), within, np.maximum(early, late))


def sorted_ends(edge: Edge) -> tuple[str, str]:
    """The names of the two frames, whichever way the edge points."""
    a, b = str(edge.source), str(edge.target)
    return min(a, b), max(a, b)


def in_sorted_direction(history: AttitudeHistory) -> AttitudeHistory:
    return history if history.source == sorted_ends(history)[0] else ~history


def preference_order(edges: Sequence[Edge], ranked_before: Sequence[Edge]) -> list[int]:
    """Single attitudes, batches, then histories from fine to coarse. Their order breaks no tie.

    Their numbers do, which takes a pass over them unless they were all `ranked_before`.
    """
    before = {id(edge): place for place, edge in enumerate(ranked_before)}
    ranks = [(is_history(e), _mean_step(e), len(run_shape(e)), sorted_ends(e)) for e in edges]
    order = []
    for _, group in groupby(sorted(range(len(edges)), key=ranks.__getitem__), ranks.__getitem__):
        tied = list(group)
        if all(id(edges[i]) in before for i in tied):
            tied.sort(key=lambda i: before[id(edges[i])])
        elif len(tied) > 1:
            tied.sort(key=lambda i: _tie_breaker(edges[i]))
        order += tied
    return order


def _mean_step(edge: Edge) -> float:
    if isinstance(edge, Attitude):
        return 0.0
    return float(seconds_between(*edge.times[[0, -1]])) / (len(edge) - 1)


def _tie_breaker(edge: Edge) -> tuple[object, ...]:
    if isinstance(edge, Attitude):
        q = _starting_from(sorted_ends(edge)[0], edge)
        return q.shape, (q.wxyz + 0.0).tobytes()
    rates = b"" if edge.rates is None else np.asarray(in_sorted_direction(edge).rates).tobytes()
    times = edge.times.dtype.name, edge.times.tobytes(), edge.max_gap or np.inf
    return not rates, _tie_breaker(edge.attitudes), times, rates


def _starting_from(frame: Tag, link: Attitude) -> Quaternion:
    return link.to_quaternion() if link.source == frame else ~link.to_quaternion()


def extend_chain(so_far: Attitude, link: Attitude) -> Quaternion:
    return _starting_from(so_far.target, link) @ so_far


def edges_used(choices: Sequence[RouteChoice]) -> list[Edge]:
    return [edge for route, _ in choices for edge in route]


def count_run_axes(edges: Sequence[Edge]) -> int:
    """How many axes of runs the edges have between them."""
    return max(map(len, map(run_shape, edges)), default=0)


def with_run_axes(value: BatchT, edge: Edge, run_ndim: int) -> BatchT:
    """With new axes between the times and the edge's runs, so that no time can pair with a run."""
    have = len(run_shape(edge))
    if have in (run_ndim, len(value.shape)):
        return value
    return value[..., *(None,) * (run_ndim - have), *(slice(None),) * have]


def without_spare_axes(result: BatchT, edges: Sequence[Edge]) -> tuple[BatchT, Shape]:
    """The result, and its time axes. A column of times has left room for a fixed batch already."""
    run_ndim = count_run_axes(edges)
    times = result.shape[: len(result.shape) - run_ndim]
    if not any(run_shape(edge) for edge in histories_in(edges)):
        for _ in range(run_ndim):
            if len(times) > 1 and times[-1] == 1:
                times = times[:-1]
                result = result[*(slice(None),) * len(times), 0]
    return result, times


class Query(NamedTuple):
    source: Tag
    target: Tag
    at: TimeLike | None
    method: Method = "slerp"
    extrapolate: bool = False

    def misses_some_time(self, route: list[Edge]) -> bool:
        if self.at is None or not any(map(is_history, route)):
            return False
        times = self._times()
        return any(seconds_from_data(edge, times).any() for edge in histories_in(route))

    def choices(self, ranked: list[Edge]) -> list[RouteChoice]:
        """Each time's route: the best that has data, or else the one that needs the least more."""
        times, ends = self._times(), [sorted_ends(edge) for edge in ranked]
        fixed = sum(not is_history(edge) for edge in ranked)
        rising, place = np.unique(times.ravel(), return_inverse=True)
        distances = [seconds_from_data(edge, rising) for edge in ranked[fixed:]]
        orders = np.argsort(distances, axis=0, kind="stable").T + fixed
        routes: dict[tuple[int, ...], int] = {}
        chosen = np.empty(len(rising), int)
        switches = np.flatnonzero(np.diff(orders, axis=0).any(axis=1)) + 1
        for start, stop in pairwise([0, *switches, len(rising)]):
            route = SpanningForest(ends, [*range(fixed), *orders[start]]).route(
                self.source, self.target
            )
            chosen[start:stop] = routes.setdefault(tuple(route), len(routes))
        each = chosen[place].reshape(times.shape)
        return [([ranked[i] for i in route], each == k) for route, k in routes.items()]

    def attitude(self, choices: list[RouteChoice], run_ndim: int) -> Quaternion:
        """With the axes of the times and then `rank` axes of runs."""
        q = self._merge_by_time(
            choices, run_ndim, lambda query, route: quaternion_of(query.compose(route, run_ndim))
        )
        return quaternion_from(q, *read_frame_pair(self.source, self.target))

    def rate(self, choices: list[RouteChoice], run_ndim: int) -> Vector:
        """The angular velocity of that attitude, in the target frame."""
        xyz = self._merge_by_time(
            choices, run_ndim, lambda query, route: xyz_of(query._rate_along(route, run_ndim))
        )
        return new_vector(self.target, xyz)

    def compose(self, route: Sequence[Edge], run_ndim: int) -> Quaternion:
        """The product of the edges."""
        result: Quaternion = Quaternion.identity(source=self.source, target=self.source)
        for edge in route:
            result = extend_chain(result, self._edge_attitude(edge, run_ndim))
        return result

    def _rate_along(self, route: Sequence[Edge], run_ndim: int) -> Vector:
        """The chain rule. Each edge's own rate is in its target frame."""
        rate: Vector = Vector([0, 0, 0], self.source)
        for edge in route:
            link = self._edge_attitude(edge, run_ndim)
            own: Vector = Vector([0, 0, 0], edge.target)
            if isinstance(edge, AttitudeHistory):
                w = self._sample_history(edge, edge.angular_velocity)
                own = with_run_axes(w.vector, edge, run_ndim)
            rate = link @ rate + own if edge.source == rate.frame else ~link @ (rate - own)
        return rate

    def _edge_attitude(self, edge: Edge, run_ndim: int) -> Quaternion:
        link = edge if isinstance(edge, Attitude) else self._sample_history(edge, edge.at)
        return with_run_axes(link.to_quaternion(), edge, run_ndim)

    def _merge_by_time(
        self,
        choices: list[RouteChoice],
        run_ndim: int,
        find: Callable[["Query", list[Edge]], Parts | Array],
    ) -> Parts | Array:
        """What `find` gives for each time, by that time's route."""
        if len(choices) == 1:
            return find(self, choices[0][0])
        times, runs = self._times(), common_shape(*map(run_shape, edges_used(choices)))
        runs = (1,) * (run_ndim - len(runs)) + runs
        parts = []
        for route, mask in choices:
            # Asked alone, the time furthest from data is refused with no row of a mere part.
            some = times[mask]
            furthest = np.max([seconds_from_data(edge, some) for edge in route], axis=0).argmax()
            self._replace(at=some[furthest]).compose(route, run_ndim)
            for history in histories_in(route):
                # The parts are in UTC, so only the whole can warn of a missing time zone.
                read_query(self.at, history.times, True, axis_of(history).zoned)
            parts.append(broadcast(find(self._replace(at=some), route), (len(some), *runs)))
        merged = np.empty((len(parts[0]), *times.shape, *runs))
        for (_, mask), part in zip(choices, parts, strict=True):
            merged[:, mask] = part
        return merged

    def _times(self) -> Times:
        return read_times(self.at, "t")

    def _sample_history(
        self, history: AttitudeHistory, ask: Callable[[TimeLike, Method, bool], BatchT]
    ) -> BatchT:
        name = f"the edge ({frame_arrow(history.source, history.target)})"
        if self.at is None:
            raise RotationError(f"{name} changes in time.\nSay when, with at=.")
        try:
            return ask(self.at, self.method, self.extrapolate)
        except RotationError as error:
            raise type(error)(f"on {name}, {error}") from None


def frames_along(route: Sequence[Edge], start: Tag) -> tuple[Tag, ...]:
    frames = [start]
    for edge in route:
        frames.append(edge.target if edge.source == frames[-1] else edge.source)
    return tuple(frames)


def join_names(frames: Sequence[Tag], separator: str = ", ") -> str:
    names = [frame_name(frame) for frame in frames]
    if len(names) > MAX_LISTED:
        half = MAX_LISTED // 2
        names[half:-half] = [f"({len(names) - MAX_LISTED} more)"]
    return separator.join(names) or "none"
