"""Poses sampled in time."""

from __future__ import annotations

from collections.abc import Iterable
from types import EllipsisType
from typing import TYPE_CHECKING, ClassVar, Generic, NamedTuple, Never, NoReturn, Self, overload

import attrs
import numpy as np
from numpy.typing import ArrayLike

from .._arrays.components import Mask, Triples, set_read_only
from .._arrays.errors import RotationError, warn
from .._arrays.tracing import require_untraced
from .._attitudes.attitude import Attitude
from .._attitudes.internals import frames_text, new_vector, with_quaternion, xyz_of
from .._dynamics.body_state import BodyState, new_state
from .._poses.pose import Pose
from .._quantities.angular_velocity import AngularVelocity
from .._quantities.point import Point
from .._quantities.vector import Vector
from .._times.inputs import DurationLike, Instant, TimeLike, Times, read_span
from .._values import arguments, text
from .._values.direction import is_vehicle_to_world
from .._values.frame import A, B, OptionalTag, S, T, Tag, frame_name
from .._values.storage import Record
from .._values.value import State, Value, new_unchecked, set_field
from . import formatting, inputs
from .history import AttitudeHistory, gaps_of, history_on, interpolator_of, locate
from .interpolation import Method
from .origins import OriginInterpolator

_WORDING = inputs.Wording(
    sample="pose",
    samples="h.poses",
    one_run="PoseHistory(h.times, h.poses[:, i]), or with h.state()[:, i] if it has velocities",
)


class _Samples(NamedTuple):
    """What `attrs.evolve` passes back to the constructor. There may be rates but no velocities."""

    poses: Pose
    rates: AngularVelocity | None
    velocities: Vector | None


@attrs.frozen(eq=False, repr=False, init=False)
class PoseHistory(Value, Generic[S, T]):
    """A pose as a function of time, from two or more samples: a trajectory.

    Parameters
    ----------
    times : array_like, shape (n,)
        Increasing seconds, dates or durations. They may be uneven.
    samples : Pose, BodyState or an iterable of either, shape (n, ...)
        From the reference (world) frame to the body. Time is the first axis, and any other axes
        are separate runs. The rates and velocities of states are used between the samples.
    max_gap : float or timedelta, optional
        In seconds. A longer step is a gap: a time inside it is an error, and nothing is
        interpolated, differenced or smoothed across it. By default there is no limit.
    max_jump : float, optional
        In radians. A step whose two attitudes are further apart than this is a gap too. The
        origins play no part in that. By default there is no limit.

    Warns
    -----
    RotationWarning
        If the source has a vehicle's axes and the target is a world frame.

    Notes
    -----
    This is an `AttitudeHistory` with an origin at each sample. That class describes the forms of
    time, the gaps and the runs. `attrs.evolve(h, max_gap=...)` makes a copy with any of the
    parameters changed.

    It is the target's origin that is interpolated, in the source frame, so the target should be
    the frame that moves. Seen from a body that turns, the world's origin swings along an arc, and a
    straight line across that arc is metres off in map coordinates. So there is no `~h`: write
    `~h.at(t)`.

    Examples
    --------
    >>> yaws = EulerAngles.about("z", [0, 90], degrees=True, source=NED, target=Body)
    >>> h = PoseHistory([0, 2], Pose(yaws, [[0, 0, 0], [10, 4, 0]]))
    >>> print(h.at(1).origin)
    Point in NED
      (5, 2, 0)
    >>> print(h.state(1).velocity)
    Vector in NED
      (5, 2, 0)
    """

    times: Times
    """The time of each sample, of shape (n,): seconds, datetime64 or timedelta64."""
    _samples: _Samples
    max_gap: float | None = attrs.field(kw_only=True)
    """The longest step that is not a gap, in seconds, or None for no limit."""
    max_jump: float | None = attrs.field(kw_only=True)
    """The largest rotation in a step that is not a gap, in radians, or None for no limit."""
    poses: Pose[S, T] = attrs.field(init=False)
    """The samples, with time as the first axis."""
    velocities: Vector[S] | None = attrs.field(init=False)
    """The velocity given for the target's origin at each sample, in the source frame, or None."""
    attitude_history: AttitudeHistory[S, T] = attrs.field(init=False)
    """The attitudes and any rates, with the same times and gaps."""
    _origins: OriginInterpolator = attrs.field(init=False)

    _stored_fields = ("times", "poses", "velocities", "attitude_history")
    _time_fields = ("times",)
    _changes_frame_with = "a pose"
    _inverted_with = "~h.at(t)"
    __array_ufunc__: ClassVar[None] = None

    def __init__(
        self,
        times: TimeLike,
        samples: Pose[S, T] | BodyState[S, T] | Iterable[Pose[S, T]] | Iterable[BodyState[S, T]],
        *,
        max_gap: DurationLike | None = None,
        max_jump: float | None = None,
    ) -> None:
        axis = inputs.read_times(times, _WORDING)
        poses, rates, velocities = _read_samples(samples)
        require_untraced(poses, rates, velocities)
        inputs.require_one_for_each(axis.times, poses.shape, "samples")
        if not isinstance(samples, _Samples):
            _warn_if_vehicle_to_world(poses.source, poses.target)
        history = history_on(axis, poses.attitude, rates, max_gap, max_jump)
        self._set_fields(history, poses.origin, velocities)

    def _set_fields(
        self, history: AttitudeHistory, origins: Point, velocities: Vector | None
    ) -> None:
        poses = Pose(history.attitudes, origins)
        given = None if velocities is None else np.asarray(xyz_of(velocities))
        path = OriginInterpolator(np.asarray(xyz_of(poses.origin)), given, gaps_of(history))
        set_field(self, "times", history.times)
        set_field(self, "_samples", _Samples(poses, history.rates, velocities))
        set_field(self, "max_gap", history.max_gap)
        set_field(self, "max_jump", history.max_jump)
        set_field(self, "poses", poses)
        set_field(self, "velocities", velocities)
        set_field(self, "attitude_history", history)
        set_field(self, "_origins", path)

    @classmethod
    def _new(
        cls, history: AttitudeHistory, origins: Point, velocities: Vector | None
    ) -> PoseHistory:
        """Make a history from parts that are known to be valid, and of one shape."""
        new: PoseHistory = object.__new__(cls)
        new._set_fields(history, origins, velocities)
        return new

    @property
    def source(self) -> type[S] | str:
        """The reference (world) frame of the poses."""
        return self.poses.source

    @property
    def target(self) -> type[T] | str:
        """The body frame of the poses."""
        return self.poses.target

    def with_frames(self, *, source: type[A] | str, target: type[B] | str) -> PoseHistory[A, B]:
        """Give the same numbers other frames. Nothing is converted or checked, and it never warns.

        Parameters
        ----------
        source : frame class or str
            The reference (world) frame.
        target : frame class or str
            The body frame.

        Returns
        -------
        PoseHistory
            With the same times and gaps.

        Examples
        --------
        >>> h = PoseHistory([0, 1], Pose(DCM.identity(), [[0, 0, 0], [1, 0, 0]]))
        >>> h.with_frames(source=NED, target=Body).at(0.5).origin
        Point([0.5, 0.0, 0.0], frame='NED')
        """
        history = self.attitude_history.with_frames(source=source, target=target)
        velocities = None if self.velocities is None else self.velocities.with_frame(source)
        return self._new(history, self.poses.origin.with_frame(source), velocities)

    # Times

    @property
    def gaps(self) -> Times:
        """The times of the samples before and after each gap, of shape (n, 2)."""
        return self.attitude_history.gaps

    @overload
    def covers(self, t: Instant) -> bool: ...  # type: ignore[overload-overlap]
    @overload
    def covers(self, t: TimeLike) -> Mask: ...
    def covers(self, t: TimeLike) -> bool | Mask:
        """Test whether `at` can answer at a time: whether it is in range, and in no gap.

        Parameters
        ----------
        t : float, date, duration or array_like
            Of the same kind as `times`, in any unit. A history of durations also takes seconds.

        Returns
        -------
        bool or ndarray of bool
            With the shape of `t`.

        Examples
        --------
        >>> h = PoseHistory([0, 1, 5, 6], Pose(Quaternion.random(4)), max_gap=2)
        >>> h.covers([1, 3, 5, 7]).tolist()
        [True, False, True, False]
        """
        return self.attitude_history.covers(t)

    def between(self, start: TimeLike | None, end: TimeLike | None) -> PoseHistory[S, T]:
        """Select the samples in a span of time, with both ends included.

        Parameters
        ----------
        start, end : float, date, duration or None
            Times as in `at`, which may lie outside the range. None or an infinity is an open end.

        Returns
        -------
        PoseHistory
            Of those samples. Nothing is interpolated, and fewer than two samples is an error.

        Examples
        --------
        >>> PoseHistory([0, 1, 2, 3], Pose(Quaternion.random(4))).between(0.5, None).times
        array([1., 2., 3.])
        """
        part = self.attitude_history.between(start, end)
        return self._with_rows(part, self.times.searchsorted(part.times))

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, index: slice | ArrayLike | EllipsisType) -> PoseHistory[S, T]:
        """Select samples by their rows, as in `h[i:j]` or `h[mask]`.

        Parameters
        ----------
        index : slice or array_like
            A slice, a mask or increasing rows, which pick at least two samples. For one sample,
            write `h.poses[i]`.

        Returns
        -------
        PoseHistory
            With the same `max_gap` and `max_jump`, so leaving samples out can make new gaps.

        Examples
        --------
        >>> PoseHistory([0, 1, 2, 3], Pose(Quaternion.random(4)))[::2].times
        array([0., 2.])
        """
        inputs.picked_times(self.times, index, self.poses.shape, _WORDING)
        return self._with_rows(self.attitude_history[index], index)

    def _with_rows(self, part: AttitudeHistory, rows: object) -> PoseHistory:
        """Add their origins to the attitudes of some rows."""
        velocities = None if self.velocities is None else self.velocities[rows]
        return self._new(part, self.poses.origin[rows], velocities)

    # Motion

    def at(self, t: TimeLike, method: Method = "slerp", extrapolate: bool = False) -> Pose[S, T]:
        """Interpolate the pose at one time or many.

        Parameters
        ----------
        t : float, date, duration or array_like
            Of the same kind as `times`, in any unit. A history of durations also takes seconds.
        method : {"slerp", "cubic", "spline"}
            For the attitude, as in `AttitudeHistory.at`. With "slerp" the target's origin moves
            through the source in a straight line, as in tf2. With "cubic" its velocity is
            continuous, and equals any given `velocities` at the samples. With "spline" its
            acceleration is continuous too, and it meets any given `velocities` at the two ends.
        extrapolate : bool
            Whether to continue past either end, at the rate and the velocity there.

        Returns
        -------
        Pose
            Its shape is that of `t`, then that of the runs.

        Raises
        ------
        RotationError
            If a time is in a gap, or is out of range without `extrapolate`.

        Notes
        -----
        A spline carries the velocity of a short, noisy step across a long one, and can swing far
        out there. Only a swing of the attitude warns. For a log with dropouts, set `max_gap` or use
        "cubic".

        Examples
        --------
        >>> falling = Pose(DCM.identity(), [[0, 0, 0], [0, 0, 5], [0, 0, 20]])
        >>> h = PoseHistory([0, 1, 2], falling)
        >>> h.at(0.5).origin.z, h.at(0.5, "cubic").origin.z
        (2.5, 1.25)
        """
        position = locate(self.attitude_history, t, method, extrapolate)
        q = interpolator_of(self.attitude_history).attitude(position, method, extrapolate)
        origin = self._as_point(self._origins.origin(position, method))
        return Pose(with_quaternion(self.poses.attitude, q), origin)

    def state(
        self, t: TimeLike | None = None, method: Method = "cubic", extrapolate: bool = False
    ) -> BodyState[S, T]:
        """Find the pose `at(t, method)`, with its angular velocity and the velocity of its origin.

        Parameters
        ----------
        t : float, date, duration or array_like, optional
            As in `at`. By default, the time of every sample.
        method : {"cubic", "slerp", "spline"}
            As in `at`. At a sample, "cubic" has the given rates and velocities, or else the slopes
            of a parabola through the sample and its neighbours.
        extrapolate : bool
            Whether to continue past either end, at the rate and the velocity there.

        Returns
        -------
        BodyState
            The motion of the target relative to the source. Its shape is that of `t`, then that
            of the runs.

        Notes
        -----
        Differences magnify noise, so use `smoothed` first on measured poses. At a sample with no
        neighbour in its segment it is an error, unless the samples were states and the method is
        not "slerp".

        Examples
        --------
        >>> falling = Pose(DCM.identity(), [[0, 0, 0], [0, 0, 5], [0, 0, 20]])
        >>> PoseHistory([0, 1, 2], falling).state().velocity.z
        array([ 0., 10., 20.])
        """
        history = self.attitude_history
        position = locate(history, self.times if t is None else t, method, extrapolate)
        attitudes, origins = interpolator_of(history), self._origins
        parts = [
            attitudes.rates(position, method),
            origins.origin(position, method),
            origins.velocity(position, method),
        ]
        q = attitudes.attitude(position, method, extrapolate)
        return new_state(history.attitudes, q, parts)

    def smoothed(self, window: DurationLike) -> PoseHistory[S, T]:
        """Smooth the poses, and estimate their rates and velocities, with no lag.

        A parabola is fitted to the window around each sample, for the origins as for the attitudes.
        `AttitudeHistory.smoothed` says what happens at ends, at gaps and in short segments.

        Parameters
        ----------
        window : float or timedelta
            The whole length of the window, in seconds.

        Returns
        -------
        PoseHistory
            With rates and `velocities`, and the same frames, `max_gap` and `max_jump`.

        Examples
        --------
        A steady 2 m/s, with noise of 1 cm that makes the plain differences useless:

        >>> t = np.arange(201) / 100
        >>> xyz = np.outer(t, [2, 0, 0]) + np.random.default_rng(0).normal(0, 0.01, (201, 3))
        >>> h = PoseHistory(t, Pose(DCM.identity(), xyz))
        >>> h.smoothed(1.0).state([0.5, 1, 1.5]).velocity.x.round(1)
        array([2., 2., 2.])
        """
        smooth = self.attitude_history.smoothed(window)
        kept = self if len(smooth) == len(self) else self[self.times.searchsorted(smooth.times)]
        origins, velocities = kept._origins.smoothed(read_span(window, "window"))
        return self._new(smooth, self._as_point(origins), new_vector(self.source, velocities))

    def _as_point(self, xyz: Triples) -> Point[S]:
        return new_unchecked(Point, set_read_only(xyz), self.source)

    # Composing

    def __matmul__(self, fixed: Pose[A, S]) -> PoseHistory[A, T]:
        """Change the reference frame by a fixed pose, as `h @ fixed`.

        Parameters
        ----------
        fixed : Pose
            From the new reference frame to this history's source. A batch broadcasts with the runs.

        Returns
        -------
        PoseHistory
            From the source of `fixed` to this history's target, with any velocities in the new
            axes. At every time it gives `h.at(t) @ fixed`.

        Examples
        --------
        >>> drive = Pose(DCM.identity(source="odom", target=Body), [[0, 0, 0], [1, 0, 0]])
        >>> map_to_odom = Pose(DCM.identity(source="map", target="odom"), [100, 0, 0])
        >>> (PoseHistory([0, 1], drive) @ map_to_odom).at(0.5).origin
        Point([100.5, 0.0, 0.0], frame='map')
        """
        self._require_fixed(fixed)
        history = self.attitude_history @ fixed.attitude
        velocities = None if self.velocities is None else ~fixed.attitude @ self.velocities
        return self._new(history, (self.poses @ fixed).origin, velocities)

    def __rmatmul__(self, fixed: Pose[T, A]) -> PoseHistory[S, A]:
        """Attach a fixed pose, such as a sensor's mount, as `fixed @ h`.

        Parameters
        ----------
        fixed : Pose
            From this history's target to the new body frame. A batch broadcasts with the runs.

        Returns
        -------
        PoseHistory
            From this history's source to the target of `fixed`. Any velocities are those of the
            new origin, and so include the cross product of the rate and the lever arm.

        Notes
        -----
        The result interpolates the new origin, which then cuts across the arc that the lever arm
        sweeps in a step. With "slerp" that is up to `arm * angle**2 / 8` from `fixed @ h.at(t)`:
        0.04 mm for an arm of 1 m and steps of 1°. For coarse samples, write `fixed @ h.at(t)`.

        Examples
        --------
        >>> drive = Pose(DCM.identity(source=NED, target=Body), [[0, 0, 0], [1, 0, 0]])
        >>> mount = Pose(DCM.identity(source=Body, target="lidar"), [0, 0, -2])
        >>> (mount @ PoseHistory([0, 1], drive)).at(0.5).origin
        Point([0.5, 0.0, -2.0], frame='NED')
        """
        self._require_fixed(fixed)
        history = fixed.attitude @ self.attitude_history
        rates, velocities = self.attitude_history.rates, self.velocities
        if rates is not None and velocities is not None:
            states = BodyState(self.poses.attitude, rates, self.poses.origin, velocities)
            velocities = (BodyState.fixed(fixed) @ states).velocity
        return self._new(history, (fixed @ self.poses).origin, velocities)

    def _require_fixed(self, other: object) -> None:
        if not isinstance(other, Pose):
            hint = (
                "Take it at a time first, as in h.at(t) @ x, or h.state(t) @ x if x has a "
                "velocity. To join histories, use a FrameGraph."
            )
            if isinstance(other, Attitude):
                hint = (
                    "Use Pose(attitude, origin), or Pose(attitude) if its two frames share their "
                    "origin. For the rotations alone, use h.attitude_history."
                )
            name = type(other).__name__
            raise TypeError(f"a PoseHistory composes only with a fixed Pose, not {name}.\n{hint}")
        require_untraced(other)
        inputs.require_no_time_axis(other.shape, self.poses.shape, _WORDING)

    def __invert__(self: Never) -> NoReturn:  # type: ignore[misc]
        raise TypeError(
            "a PoseHistory has no inverse: the inverted samples would interpolate the source's "
            "origin as the moving target sees it, which can be metres off.\n"
            "Interpolate first and invert after, as ~h.at(t)."
        )

    # Storage and text

    if TYPE_CHECKING:

        @overload  # type: ignore[override, no-overload-impl]
        @classmethod
        def from_dict(cls, record: Record) -> Self: ...
        @overload
        @classmethod
        def from_dict(
            cls, record: Record, *, source: OptionalTag[A] = ..., target: OptionalTag[B] = ...
        ) -> PoseHistory[A, B]: ...

    def _state(self) -> State:
        return {
            "attitude_history": self.attitude_history,
            "origins": self.poses.origin,
            "velocities": self.velocities,
        }

    def _format(self) -> int:
        return 4

    @classmethod
    def _record_fields(cls) -> tuple[str, ...]:
        return "attitude_history", "origins", "velocities"

    @classmethod
    def _from_state(cls, state: State) -> Self:
        missing_or_extra = state.keys() ^ set(cls._record_fields())
        if missing_or_extra:
            raise KeyError(*sorted(missing_or_extra))
        history, origins = state["attitude_history"], state["origins"]
        velocities = state["velocities"]
        arguments.require_type(history, AttitudeHistory, "'attitude_history'")
        _require_one_at_each_sample(origins, Point, history, "origins")
        if velocities is not None:
            _require_one_at_each_sample(velocities, Vector, history, "velocities")
            if history.rates is None:
                raise TypeError("there are 'velocities', but no 'rates'")
        new = object.__new__(cls)
        new._set_fields(history, origins, velocities)
        return new

    def __str__(self) -> str:
        title = f"PoseHistory {frames_text(self.poses)}, {pose_span_text(self)}"
        return text.block(title, pose_lines(self))


def with_origins(history: AttitudeHistory[S, T], origins: Point[S]) -> PoseHistory[S, T]:
    """Add an origin to each sample of a history, which keeps any rates. Nothing is checked."""
    return PoseHistory._new(history, origins, None)


def pose_span_text(history: PoseHistory) -> str:
    """How many samples there are, from when to when, and what else is known of them."""
    given = "rates" if history.velocities is None else "rates and velocities"
    return formatting.span_text(history.attitude_history, given)


def pose_lines(history: PoseHistory) -> list[str]:
    """A line for each of the first and last few samples."""
    return formatting.sample_lines(history.times, history.poses)


def _read_samples(samples: object) -> _Samples:
    """Split poses or states, given as a batch or as any iterable of them, into their parts."""
    if isinstance(samples, _Samples):
        return samples
    if inputs.is_iterable_of_objects(samples):
        items = list(samples)
        are_states = bool(items) and isinstance(items[0], BodyState)
        samples = BodyState.stack(items) if are_states else Pose.stack(items)
    if isinstance(samples, Pose):
        return _Samples(samples, None, None)
    if not isinstance(samples, BodyState):
        raise TypeError(
            f"the samples must be poses or states, not {type(samples).__name__}.\nWrite "
            "Pose(attitudes, origins), or Pose.from_matrix(m). For attitudes alone, use "
            "AttitudeHistory."
        )
    if samples.position is None:
        raise RotationError(
            "these states have no positions.\n"
            "Use AttitudeHistory(times, states.attitude, states.angular_velocity)."
        )
    return _Samples(samples.pose, samples.angular_velocity, samples.velocity)


def _require_one_at_each_sample(
    part: Point | Vector, kind: type, history: AttitudeHistory, name: str
) -> None:
    arguments.require_type(part, kind, f"'{name}'")
    if part.shape != history.attitudes.shape or part.frame != history.source:
        raise TypeError(f"'{name}' must have the shape of the attitudes, and be in their source")


def _warn_if_vehicle_to_world(source: Tag, target: Tag) -> None:
    if not is_vehicle_to_world(source, target):
        return
    body, world = frame_name(source), frame_name(target)
    warn(
        f"these poses go from {body} to {world}, so the history would interpolate the origin of "
        f"{world} as the turning {body} sees it, which can be metres off",
        f"Write h = PoseHistory(times, ~samples), and ~h.at(t) for a pose from {body} to {world}. "
        f"If the origins are already the positions of {body} in {world}, the tags are backwards: "
        f"give source={world}, target={body}. To keep the history as it is, leave the tags out "
        f"and add .with_frames(source={body}, target={world}), which never warns.",
    )
