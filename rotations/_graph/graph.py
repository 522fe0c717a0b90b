"""Any frame from any other, across a set of known attitudes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, Self, overload

from .._arrays.components import Shape
from .._arrays.errors import RotationError, warn
from .._arrays.inputs import read_finite
from .._attitudes.attitude import Attitude
from .._attitudes.quaternion import Quaternion
from .._history.history import AttitudeHistory, Method
from .._quantities.angular_velocity import AngularVelocity
from .._quantities.tensor import Tensor
from .._quantities.vector import Vector
from .._times.inputs import TimeLike
from .._values import text
from .._values.frame import A, B, F, S, T, Tag, frame_arrow, frame_name, read_frame
from .._values.value import State, Value, frozen, set_field
from .forest import SpanningForest, TreeNode
from .loops import LoopChecks
from .routes import (
    MAX_LISTED,
    Edge,
    Query,
    RouteChoice,
    count_run_axes,
    edges_used,
    frames_along,
    is_history,
    join_names,
    preference_order,
    without_spare_axes,
)


@frozen
class FrameGraph(Value):
    """Frames joined by `edges`: attitudes or histories, each given in either direction.

    An edge that closes a loop must agree with it within `atol` radians, and what
    interpolating its histories can explain. The order of the edges changes no answer.

    >>> ned_to_body = Quaternion.about("z", 30, degrees=True, source=NED, target=Body)
    >>> graph = FrameGraph([navigation.ned_to_enu(), ned_to_body])
    >>> graph.path(source=Body, target=ENU)
    (Body, NED, ENU)
    >>> print(graph.express(Vector([1, 0, 0], Body), ENU))
    Vector in ENU
      (0.5, 0.866025, 0)
    """

    edges: tuple[Edge, ...]
    """The attitudes and histories, as given."""
    _atol: float
    _ranked_edges: list[Edge]
    _forest: SpanningForest
    _loop_checks: LoopChecks

    _stored_fields = ("edges", "atol")

    def __init__(self, edges: Iterable[Edge] = (), *, atol: float = 1e-9) -> None:
        self._set_fields(edges, atol)
        self._loop_checks.require_closed()

    def _set_fields(
        self, edges: Iterable[Edge], atol: float, earlier: FrameGraph | None = None
    ) -> None:
        if isinstance(edges, Value):
            raise TypeError("FrameGraph takes a list of edges.\nFor one, write FrameGraph([edge]).")
        every = tuple(map(_checked_edge, edges))
        set_field(self, "edges", every)
        set_field(self, "_atol", float(read_finite(atol, (), "atol")[0]))
        order = preference_order(every, earlier._ranked_edges if earlier else [])
        set_field(self, "_ranked_edges", [every[i] for i in order])
        set_field(self, "_forest", SpanningForest([(e.source, e.target) for e in every], order))
        to_check = self._ranked_edges if self._forest.closing else []
        set_field(
            self,
            "_loop_checks",
            LoopChecks(to_check, self._atol, earlier._loop_checks if earlier else None),
        )

    @property
    def frames(self) -> tuple[Tag, ...]:
        """Every frame, in the order that the edges first name them."""
        return self._forest.frames

    def updated(self, edge: Edge) -> FrameGraph:
        """A new graph with `edge` added, in place of all those between the same two frames."""
        ends = {_checked_edge(edge).source, edge.target}
        replaced = [i for i, old in enumerate(self.edges) if {old.source, old.target} == ends]
        edges = [old for i, old in enumerate(self.edges) if i not in replaced]
        edges.insert(replaced[0] if replaced else len(edges), edge)
        return self._with_edges(edges)

    def without(self, *, source: Tag, target: Tag) -> FrameGraph:
        """A new graph with no edge between the two frames, in either direction."""
        path = self.path(source=source, target=target)
        edges = [edge for edge in self.edges if {edge.source, edge.target} != {source, target}]
        if len(edges) == len(self.edges):
            raise RotationError(
                f"no edge joins {frame_name(source)} to {frame_name(target)}.\n"
                f"Name two frames that are next to each other, as on {join_names(path, ' -> ')}."
            )
        return self._with_edges(edges)

    def _with_edges(self, edges: list[Edge]) -> FrameGraph:
        new = object.__new__(FrameGraph)
        new._set_fields(edges, self._atol, self)
        new._loop_checks.require_closed(but=self._loop_checks)
        return new

    def path(self, *, source: Tag, target: Tag) -> tuple[Tag, ...]:
        """The frames from `source` to `target`, both included, where every edge has data.

        Fixed edges are preferred, and then the most finely sampled histories.
        """
        return frames_along(self._route(source, target), source)

    def attitude(
        self,
        *,
        source: type[S] | str,
        target: type[T] | str,
        at: TimeLike | None = None,
        method: Method = "slerp",
        extrapolate: bool = False,
    ) -> Quaternion[S, T]:
        """The attitude from `source` to `target`.

        Histories on the way are taken `at` a time or an array of times, as in their own `at`.
        Each time goes by edges that have data for it, or else by those whose data is nearest.
        The axes of `at` come first, then those of runs and fixed batches, which broadcast.
        Where the way has no history, `at` is not needed and adds no axis.
        """
        return self._attitude_and_time_shape(Query(source, target, at, method, extrapolate))[0]

    @overload
    def angular_velocity(
        self,
        *,
        of: type[T] | str,
        relative_to: type[S] | str,
        frame: None = None,
        at: TimeLike | None = None,
        method: Method = "cubic",
        extrapolate: bool = False,
    ) -> AngularVelocity[T, S, T]: ...
    @overload
    def angular_velocity(
        self,
        *,
        of: type[T] | str,
        relative_to: type[S] | str,
        frame: type[F] | str,
        at: TimeLike | None = None,
        method: Method = "cubic",
        extrapolate: bool = False,
    ) -> AngularVelocity[T, S, F]: ...
    def angular_velocity(
        self,
        *,
        of: Tag,
        relative_to: Tag,
        frame: Tag | None = None,
        at: TimeLike | None = None,
        method: Method = "cubic",
        extrapolate: bool = False,
    ) -> AngularVelocity[Any, Any, Any]:
        """How fast `of` turns relative to `relative_to`, in rad/s, in `frame` (by default `of`).

        It is the rate of `attitude(source=relative_to, target=of)` with the same `at`, `method` and
        `extrapolate`, by the same routes and with the same axes. A fixed edge adds nothing.
        As for a history's rates, the default method is "cubic".
        """
        of, relative_to = read_frame(of, "of"), read_frame(relative_to, "relative_to")
        frame = of if frame is None else read_frame(frame, "frame")
        motion = Query(relative_to, of, _as_reusable(at), method, extrapolate)
        view = motion._replace(source=of, target=frame)
        motion_ways, view_ways = self._choose_routes(motion), self._choose_routes(view)
        edges = edges_used(motion_ways + view_ways)
        run_ndim = count_run_axes(edges)
        rate = view.attitude(view_ways, run_ndim) @ motion.rate(motion_ways, run_ndim)
        rate, _ = without_spare_axes(rate, edges)
        return AngularVelocity(rate, of=of, relative_to=relative_to, degrees=False)

    @overload
    def express(
        self,
        x: Vector[Any],
        frame: type[T] | str,
        at: TimeLike | None = None,
        method: Method = "slerp",
        extrapolate: bool = False,
    ) -> Vector[T]: ...
    @overload
    def express(
        self,
        x: Tensor[Any],
        frame: type[T] | str,
        at: TimeLike | None = None,
        method: Method = "slerp",
        extrapolate: bool = False,
    ) -> Tensor[T]: ...
    @overload
    def express(
        self,
        x: AngularVelocity[A, B, Any],
        frame: type[T] | str,
        at: TimeLike | None = None,
        method: Method = "slerp",
        extrapolate: bool = False,
    ) -> AngularVelocity[A, B, T]: ...
    def express(
        self,
        x: Any,
        frame: Tag,
        at: TimeLike | None = None,
        method: Method = "slerp",
        extrapolate: bool = False,
    ) -> Any:
        """A vector, tensor or angular velocity, in `frame`. The rest is as in `attitude`.

        A batch broadcasts with that attitude: it pairs with the runs if there are any, and else
        with the times. Beside runs, `x[:, None]` is one for each time.
        """
        if not isinstance(x, Vector | Tensor | AngularVelocity):
            raise TypeError(
                f"a {type(x).__name__} does not say which frame it is in.\n"
                "Pass a Vector, a Tensor or an AngularVelocity."
            )
        attitude, times = self._attitude_and_time_shape(
            Query(x.frame, frame, at, method, extrapolate)
        )
        _check_pairing(x.shape, times, attitude.shape[len(times) :])
        return attitude.transform(x)

    def _attitude_and_time_shape(self, query: Query) -> tuple[Quaternion[Any, Any], Shape]:
        """The attitude, and the shape of its time axes."""
        query = query._replace(at=_as_reusable(query.at))
        choices = self._choose_routes(query)
        edges = edges_used(choices)
        return without_spare_axes(query.attitude(choices, count_run_axes(edges)), edges)

    def _choose_routes(self, query: Query) -> list[RouteChoice]:
        route = self._route(query.source, query.target)
        choices: list[RouteChoice] = [(route, None)]
        if self._forest.closing and query.misses_some_time(route):
            choices = query.choices(self._ranked_edges)
        self._loop_checks.warn_if_open(edges_used(choices))
        return choices

    def _route(self, source: Tag, target: Tag) -> list[Edge]:
        ends = read_frame(source, "source"), read_frame(target, "target")
        for frame in ends:
            if frame not in self._forest.tree_nodes:
                raise RotationError(
                    f"the graph has no frame {frame_name(frame)}.\n{self._unknown_frame_hint(frame)}"
                )
        if self._forest.tree_nodes[source].root != self._forest.tree_nodes[target].root:
            reaches = (
                f"{frame_name(end)} reaches {join_names(self._forest.connected_to(end))}."
                for end in ends
            )
            problem = f"no path joins {frame_name(source)} to {frame_name(target)}."
            raise RotationError("\n".join([problem, *reaches, "Add an edge between the groups."]))
        return [self.edges[i] for i in self._forest.route(source, target)]

    def _unknown_frame_hint(self, frame: Tag) -> str:
        import difflib  # Only an error needs it.

        names = {frame_name(known).casefold(): frame_name(known) for known in self.frames}
        if matches := difflib.get_close_matches(frame_name(frame).casefold(), names, n=1):
            return f"Did you mean {names[matches[0]]!r}?"
        return f"Its frames are: {join_names(self.frames)}."

    def _state(self) -> State:
        return {"edges": self.edges, "atol": self._atol}

    @classmethod
    def _from_state(cls, state: State) -> Self:
        """What was stored opens even if a loop fails to close. Answers that rest on it warn."""
        new = object.__new__(cls)
        if wrong := state.keys() ^ set(cls._stored_fields):
            raise KeyError(*sorted(wrong))
        new._set_fields(state["edges"], state["atol"])
        return new

    def __str__(self) -> str:
        def describe(index: tuple[int, ...]) -> str:
            edge = self.edges[index[0]]
            return (
                f"{frame_arrow(edge.source, edge.target)}{', changing in time' * is_history(edge)}"
            )

        title = f"FrameGraph of {len(self.frames)} frames"
        return text.block(title, text.sample((len(self.edges),), describe, MAX_LISTED))


def tree_nodes_of(graph: FrameGraph) -> dict[Tag, TreeNode]:
    """Each frame's place in the trees of the best edges, every parent before its children."""
    return graph._forest.tree_nodes


def _checked_edge(edge: object) -> Edge:
    if not isinstance(edge, Attitude | AttitudeHistory):
        raise TypeError(f"an edge is an attitude or a history, not {type(edge).__name__}.")
    if edge.source == edge.target:
        raise RotationError(
            f"the edge ({frame_arrow(edge.source, edge.target)}) joins a frame to itself.\n"
            "Tag it with two different frames."
        )
    return edge


def _as_reusable(at: TimeLike | None) -> TimeLike | None:
    return list(at) if isinstance(at, Iterator) else at


def _check_pairing(batch: Shape, times: Shape, runs: Shape) -> None:
    """Broadcasting pairs a batch with the runs, even if it has the shape of the times."""
    whole = times + runs
    if not (times and runs and len(batch) < len(whole)) or set(batch) <= {1}:
        return
    if batch[: len(times)] != times[: len(batch)]:
        return
    problem = f"x has shape {batch}, as the times do, but pairs with the runs, of shape {runs}"
    missing = ["None"] * (len(whole) - len(batch))
    hint = f"For one at each time, pass x[{', '.join([':'] * len(batch) + missing)}]"
    if any(1 != a != b != 1 for a, b in zip(batch[::-1], whole[::-1], strict=False)):
        raise RotationError(f"{problem}.\n{hint}.")
    warn(problem, f"{hint}; for one in each run, x[{', '.join(missing)}].")
