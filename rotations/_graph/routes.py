"""One question to a frame graph: which route each time takes, and the product of its edges."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._arrays.components import Array, Mask, Quats, Triples, broadcast, common_shape
from .._arrays.errors import RotationError
from .._attitudes.internals import new_vector, quaternion_from, quaternion_of, xyz_of
from .._attitudes.quaternion import Quaternion
from .._formulas.scalars import Parts
from .._history.history import AttitudeHistory, Method
from .._history.internals import axis_for
from .._quantities.vector import Vector
from .._times.inputs import TimeLike, Times, read_query, read_times
from .._values.frame import Tag, frame_arrow, read_frame_pair
from .edges import (
    Edge,
    extend_chain,
    histories_in,
    is_history,
    run_shape,
    seconds_from_data,
    sorted_ends,
)
from .forest import SpanningForest
from .shapes import BatchT, with_run_axes


class RouteChoice(NamedTuple):
    """A route, and the times that take it."""

    route: list[Edge]
    mask: Mask | None = None
    """True at those times. None means all of them."""


def edges_used(choices: Sequence[RouteChoice]) -> list[Edge]:
    return [edge for choice in choices for edge in choice.route]


class Query(NamedTuple):
    """The arguments of `FrameGraph.attitude`.

    The results of its methods have the axes of the times, followed by `run_ndim` axes of runs.
    """

    source: Tag
    target: Tag
    at: TimeLike | None
    method: Method = "slerp"
    extrapolate: bool = False

    def misses_some_time(self, route: list[Edge]) -> bool:
        """Return whether a history on the route has no data for one of the times."""
        histories = histories_in(route)
        if self.at is None or not histories:
            return False
        times = self._times()
        return any(seconds_from_data(history, times).any() for history in histories)

    def choose_routes(self, ranked_edges: list[Edge]) -> list[RouteChoice]:
        """Give each time the best route that has data, or else the one whose data is nearest."""
        times = self._times()
        sorted_times, position = np.unique(times.ravel(), return_inverse=True)
        ends = [sorted_ends(edge) for edge in ranked_edges]

        # The fixed edges are ranked first. Each time has its own order for the histories.
        fixed_count = sum(not is_history(edge) for edge in ranked_edges)
        distances = [seconds_from_data(edge, sorted_times) for edge in ranked_edges[fixed_count:]]
        history_orders = np.argsort(distances, axis=0, kind="stable").T + fixed_count

        # A route is searched for only at the times where that order changes.
        order_changes = np.flatnonzero(np.diff(history_orders, axis=0).any(axis=1)) + 1
        route_numbers: dict[tuple[int, ...], int] = {}
        chosen = np.empty(len(sorted_times), int)
        for start, stop in pairwise([0, *order_changes, len(sorted_times)]):
            forest = SpanningForest(ends, [*range(fixed_count), *history_orders[start]])
            route = tuple(forest.route(self.source, self.target))
            chosen[start:stop] = route_numbers.setdefault(route, len(route_numbers))

        number_at_time = chosen[position].reshape(times.shape)
        return [
            RouteChoice([ranked_edges[i] for i in route], number_at_time == number)
            for route, number in route_numbers.items()
        ]

    def attitude(self, choices: list[RouteChoice], run_ndim: int) -> Quaternion:
        """Return the attitude from the source to the target, each time by its own route."""

        def components(query: Query, route: list[Edge]) -> Quats:
            return quaternion_of(query.compose(route, run_ndim))

        wxyz = self._merge_by_time(choices, run_ndim, components)
        return quaternion_from(wxyz, *read_frame_pair(self.source, self.target))

    def rate(self, choices: list[RouteChoice], run_ndim: int) -> Vector:
        """Return the angular velocity of that attitude, in the target frame."""

        def components(query: Query, route: list[Edge]) -> Triples:
            return xyz_of(query._sum_rates(route, run_ndim))

        return new_vector(self.target, self._merge_by_time(choices, run_ndim, components))

    def compose(self, route: Sequence[Edge], run_ndim: int) -> Quaternion:
        """Return the product of the edges of one route."""
        chain: Quaternion = Quaternion.identity(source=self.source, target=self.source)
        for edge in route:
            chain = extend_chain(chain, self._edge_attitude(edge, run_ndim))
        return chain

    def _sum_rates(self, route: Sequence[Edge], run_ndim: int) -> Vector:
        """Add up the angular velocities along one route, taking the sum into each next frame."""
        total: Vector = Vector([0, 0, 0], self.source)
        for edge in route:
            attitude = self._edge_attitude(edge, run_ndim)
            rate = self._edge_rate(edge, run_ndim)
            if edge.source == total.frame:
                total = attitude @ total + rate
            else:
                total = ~attitude @ (total - rate)
        return total

    def _edge_attitude(self, edge: Edge, run_ndim: int) -> Quaternion:
        """Return the attitude of one edge at the times, in the direction that it was given."""
        if not isinstance(edge, AttitudeHistory):
            return edge.to_quaternion()
        attitude = self._sample_history(edge, edge.at)
        return with_run_axes(attitude.to_quaternion(), edge, run_ndim)

    def _edge_rate(self, edge: Edge, run_ndim: int) -> Vector:
        """Return the angular velocity of one edge, in its target frame."""
        if not isinstance(edge, AttitudeHistory):
            return Vector([0, 0, 0], edge.target)
        rate = self._sample_history(edge, edge.angular_velocity)
        return with_run_axes(rate.vector, edge, run_ndim)

    def _sample_history(
        self, history: AttitudeHistory, sample: Callable[[TimeLike, Method, bool], BatchT]
    ) -> BatchT:
        """Call `sample`, a method of `history`, at the times. An error names the edge."""
        name = f"the edge ({frame_arrow(history.source, history.target)})"
        if self.at is None:
            raise RotationError(f"{name} changes in time.\nSay when, with at=.")
        try:
            return sample(self.at, self.method, self.extrapolate)
        except RotationError as error:
            raise type(error)(f"on {name}, {error}") from None

    def _merge_by_time(
        self,
        choices: list[RouteChoice],
        run_ndim: int,
        evaluate: Callable[[Query, list[Edge]], Parts | Array],
    ) -> Parts | Array:
        """Evaluate each route at its own times, and merge the components into one array."""
        if len(choices) == 1:
            return evaluate(self, choices[0].route)
        times = self._times()
        runs = common_shape(*(run_shape(edge) for edge in edges_used(choices)))
        runs = (1,) * (run_ndim - len(runs)) + runs

        parts = []
        for route, mask in choices:
            route_times = times[mask]
            self._check_route(route, route_times, run_ndim)
            components = evaluate(self._replace(at=route_times), route)
            parts.append(broadcast(components, (len(route_times), *runs)))

        merged = np.empty((len(parts[0]), *times.shape, *runs))
        for choice, part in zip(choices, parts, strict=True):
            merged[:, choice.mask] = part
        return merged

    def _check_route(self, route: list[Edge], route_times: Times, run_ndim: int) -> None:
        """Raise and warn in terms of the times that the user gave, not of the route's share."""
        # Try the worst time alone, so that its error quotes no row number of `route_times`.
        distances = np.max([seconds_from_data(edge, route_times) for edge in route], axis=0)
        self._replace(at=route_times[distances.argmax()]).compose(route, run_ndim)
        # `route_times` are already in UTC, so only `at` can show that a time zone is missing.
        for history in histories_in(route):
            axis = axis_for(history, route_times)
            read_query(self.at, axis.times, True, axis.zoned)

    def _times(self) -> Times:
        return read_times(self.at, "t")
