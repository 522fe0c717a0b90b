"""`FrameGraph`, which finds the attitude between any two frames from a set of known ones."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, Self, overload

from .._arrays.components import Shape
from .._arrays.errors import RotationError
from .._arrays.inputs import read_finite
from .._attitudes.quaternion import Quaternion
from .._history.history import Method
from .._quantities.angular_velocity import AngularVelocity
from .._quantities.tensor import Tensor
from .._quantities.vector import Vector
from .._times.inputs import TimeLike
from .._values import text
from .._values.frame import A, B, F, S, T, Tag, frame_arrow, frame_name, read_frame
from .._values.value import State, Value, frozen, set_field
from .edges import MAX_LISTED, Edge, count_run_axes, frames_along, is_history, join_names, read_edge
from .forest import SpanningForest, TreeNode
from .loops import LoopChecks
from .ranking import preference_order
from .routes import Query, RouteChoice, edges_used
from .shapes import check_pairing, without_spare_axes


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
        """Rank the edges and check their loops, reusing what an `earlier` graph has found."""
        if isinstance(edges, Value):
            raise TypeError("FrameGraph takes a list of edges.\nFor one, write FrameGraph([edge]).")
        edges = tuple(read_edge(edge) for edge in edges)
        set_field(self, "edges", edges)
        set_field(self, "_atol", float(read_finite(atol, (), "atol")[0]))

        order = preference_order(edges, earlier._ranked_edges if earlier else [])
        ends = [(edge.source, edge.target) for edge in edges]
        set_field(self, "_ranked_edges", [edges[i] for i in order])
        set_field(self, "_forest", SpanningForest(ends, order))

        # Most graphs have no loop, and then there is nothing to check.
        edges_to_check = self._ranked_edges if self._forest.closing else []
        earlier_checks = earlier._loop_checks if earlier else None
        set_field(self, "_loop_checks", LoopChecks(edges_to_check, self._atol, earlier_checks))

    @property
    def frames(self) -> tuple[Tag, ...]:
        """Every frame, in the order that the edges first name them."""
        return self._forest.frames

    def updated(self, edge: Edge) -> FrameGraph:
        """A new graph with `edge` added, in place of all those between the same two frames."""
        edge = read_edge(edge)
        ends = {edge.source, edge.target}
        replaced = [i for i, old in enumerate(self.edges) if {old.source, old.target} == ends]
        edges = [old for i, old in enumerate(self.edges) if i not in replaced]
        position = replaced[0] if replaced else len(edges)
        edges.insert(position, edge)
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
        """Return a graph of `edges`. Only the loops that differ from this one's are checked."""
        new = object.__new__(FrameGraph)
        new._set_fields(edges, self._atol, self)
        new._loop_checks.require_closed(already_in=self._loop_checks)
        return new

    def path(self, *, source: Tag, target: Tag) -> tuple[Tag, ...]:
        """The frames from `source` to `target`, both included, where every edge has data.

        Fixed edges are preferred, and then the most finely sampled histories.
        """
        return frames_along(self._best_route(source, target), source)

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
        query = Query(source, target, _as_reusable(at), method, extrapolate)
        attitude, _ = self._attitude_and_time_shape(query)
        return attitude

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
        to_frame = motion._replace(source=of, target=frame)
        motion_routes = self._choose_routes(motion)
        to_frame_routes = self._choose_routes(to_frame)
        edges = edges_used(motion_routes + to_frame_routes)
        run_ndim = count_run_axes(edges)
        rate = to_frame.attitude(to_frame_routes, run_ndim) @ motion.rate(motion_routes, run_ndim)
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
        query = Query(x.frame, frame, _as_reusable(at), method, extrapolate)
        attitude, time_shape = self._attitude_and_time_shape(query)
        check_pairing(x.shape, time_shape, runs=attitude.shape[len(time_shape) :])
        return attitude.transform(x)

    def _attitude_and_time_shape(self, query: Query) -> tuple[Quaternion[Any, Any], Shape]:
        choices = self._choose_routes(query)
        edges = edges_used(choices)
        attitude = query.attitude(choices, count_run_axes(edges))
        return without_spare_axes(attitude, edges)

    def _choose_routes(self, query: Query) -> list[RouteChoice]:
        """Return the best route, or a route for each time if the best one lacks some data."""
        route = self._best_route(query.source, query.target)
        has_other_routes = bool(self._forest.closing)
        if has_other_routes and query.misses_some_time(route):
            choices = query.choose_routes(self._ranked_edges)
        else:
            choices = [RouteChoice(route)]
        self._loop_checks.warn_if_open(edges_used(choices))
        return choices

    def _best_route(self, source: Tag, target: Tag) -> list[Edge]:
        """Return the edges from `source` to `target`, for a time when every edge has data."""
        self._require_connected(read_frame(source, "source"), read_frame(target, "target"))
        return [self.edges[i] for i in self._forest.route(source, target)]

    def _require_connected(self, source: Tag, target: Tag) -> None:
        nodes = self._forest.tree_nodes
        for frame in (source, target):
            if frame not in nodes:
                hint = self._unknown_frame_hint(frame)
                raise RotationError(f"the graph has no frame {frame_name(frame)}.\n{hint}")
        if nodes[source].root != nodes[target].root:
            raise RotationError(
                f"no path joins {frame_name(source)} to {frame_name(target)}.\n"
                f"{frame_name(source)} reaches {join_names(self._forest.connected_to(source))}.\n"
                f"{frame_name(target)} reaches {join_names(self._forest.connected_to(target))}.\n"
                "Add an edge between the groups."
            )

    def _unknown_frame_hint(self, frame: Tag) -> str:
        import difflib  # Imported here, since only an error needs it.

        names = {frame_name(known).casefold(): frame_name(known) for known in self.frames}
        matches = difflib.get_close_matches(frame_name(frame).casefold(), names, n=1)
        if matches:
            return f"Did you mean {names[matches[0]]!r}?"
        return f"Its frames are: {join_names(self.frames)}."

    def _state(self) -> State:
        return {"edges": self.edges, "atol": self._atol}

    @classmethod
    def _from_state(cls, state: State) -> Self:
        """Open a stored graph, even if a loop does not close. Answers that use that loop warn."""
        missing_or_extra = state.keys() ^ set(cls._stored_fields)
        if missing_or_extra:
            raise KeyError(*sorted(missing_or_extra))
        new = object.__new__(cls)
        new._set_fields(state["edges"], state["atol"])
        return new

    def __str__(self) -> str:
        def describe(index: tuple[int, ...]) -> str:
            edge = self.edges[index[0]]
            arrow = frame_arrow(edge.source, edge.target)
            return f"{arrow}, changing in time" if is_history(edge) else arrow

        title = f"FrameGraph of {len(self.frames)} frames"
        return text.block(title, text.sample((len(self.edges),), describe, MAX_LISTED))


def tree_nodes_of(graph: FrameGraph) -> dict[Tag, TreeNode]:
    """Return each frame's node in the trees of preferred edges, parents before their children."""
    return graph._forest.tree_nodes


def _as_reusable(at: TimeLike | None) -> TimeLike | None:
    """Make a list of an iterator, since the times are read once for each history."""
    return list(at) if isinstance(at, Iterator) else at
