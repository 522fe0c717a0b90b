"""Attitudes sampled in time."""

from __future__ import annotations

from collections.abc import Iterable
from types import EllipsisType
from typing import TYPE_CHECKING, ClassVar, Generic, Self, overload

import attrs
import numpy as np
from numpy.typing import ArrayLike

from .._arrays.components import Mask, Triples, batch_shape, broadcast
from .._arrays.errors import RotationError, suppress_warnings
from .._arrays.inputs import read_flag
from .._arrays.tracing import require_untraced
from .._attitudes.attitude import Attitude
from .._attitudes.internals import (
    RatesLike,
    as_angular_velocity,
    frames_text,
    new_vector,
    quaternion_of,
    read_rates,
    run_with_matrix,
    with_quaternion,
    xyz_of,
)
from .._formulas import matrices, quaternions
from .._quantities.angular_velocity import AngularVelocity
from .._quantities.vector import Bare, Vector
from .._times.conversion import ReadTimes, as_numpy, kind_of
from .._times.inputs import (
    DurationLike,
    Instant,
    TimeAxis,
    TimeLike,
    Times,
    at_or_after,
    at_or_before,
    in_range,
    read_only_times,
    read_query,
    read_span,
    read_span_end,
    read_time_axis,
)
from .._values import arguments, text
from .._values.frame import A, B, OptionalTag, S, T
from .._values.storage import Record
from .._values.value import State, Value, set_field
from . import formatting, inputs, integration, sampling, winding
from .gaps import (
    Gaps,
    StepPosition,
    find_gaps,
    limits_text,
    read_max_gap,
    read_max_jump,
    require_no_gaps,
)
from .interpolation import Interpolator
from .interpolation import Method as Method

_WORDING = inputs.Wording(
    sample="attitude",
    samples="h.attitudes",
    one_run=(
        "AttitudeHistory(h.times, h.attitudes[:, i]), with h.rates[:, i] as well if it has rates"
    ),
)


@attrs.frozen(eq=False, repr=False, init=False)
class AttitudeHistory(Value, Generic[S, T]):
    """An attitude as a function of time, from two or more samples.

    Parameters
    ----------
    times : array_like, shape (n,)
        Increasing seconds, dates or durations. They may be uneven.
    attitudes : Attitude or iterable of Attitude, shape (n, ...)
        Time is the first axis. Any other axes are separate runs that share the times.
    rates : AngularVelocity or array_like, shape (n, ..., 3), optional
        The angular velocity at each time, in either frame. Bare numbers are body rates in rad/s.
    max_gap : float or timedelta, optional
        In seconds. A longer step is a gap: a time inside it is an error, and nothing is
        interpolated, differenced or smoothed across it. By default there is no limit.
    max_jump : float, optional
        In radians. A step whose two samples are further apart than this is a gap too, as at a
        heading reset or a flipped marker. By default there is no limit.

    Notes
    -----
    Between samples the body takes the short way, unless `rates` show a longer one. Without `rates`,
    sample more often than every 180°. A query warns, and takes the short way, if the rates and the
    attitudes of its step disagree on the number of revolutions, or would agree in another unit.

    Each segment between gaps acts as a history of its own, and includes the samples at its edges.
    A step that exceeds a limit only by rounding, even that of float32 times, is not a gap. Runs
    share their gaps, so a jump in one run is a gap in all. A sample with no neighbour in its
    segment has an attitude, but no rate unless `rates` gives one.

    `rates` broadcast to the attitudes. If runs share a rate at each time, pass `rates[:, None]`.

    Numbers are always seconds: for microseconds, pass `stamps.astype("timedelta64[us]")`. Integers
    of 1e11 or more warn. Dates may be ISO 8601 text. Dates with a time zone are converted to UTC,
    and those without are read as UTC. Mixing the two warns, but datetime64 goes with either.

    A history remembers whether its dates had a zone through slices, `~` and `@`, but not through
    storage or `attrs.evolve`, whose results take both sorts with no warning.

    As text, a date is `2024-05-17`, `2024-138` (day of the year) or `2024-W20-5`. The hyphens may
    be left out, unless the text is then a number. A time may follow a `T`, a space or another
    separator: `09`, `9:30` or `09:30:15`, and optionally `AM` or `pm`. The colons may be left out
    if the hour has two digits. The last field may have decimals, `.25` or `,25`, of which nine are
    kept for seconds. A fourth field, as in `09:30:15:25`, is read as decimals too, so convert a
    video's frame counts first. A zone may come last: `Z`, `UTC`, `GMT`, `+02`, `+0200`, `+02:00`
    or `CEST+02:00`. Text with two readings is an error, such as `2024-05-17 09.30` or
    `2024-05-17+02:00`. So is a leap second, `23:59:60`.

    As text, a duration is `26:03:04.5`, `1 day, 2:03:04.5` or `1.02:03:04.5`. `03:04` is an error,
    since it could be minutes and seconds, or hours and minutes.

    `attrs.evolve(h, max_gap=...)` makes a copy with any of the parameters changed.

    Examples
    --------
    >>> yaws = EulerAngles.about("z", [0, 30, 90], degrees=True, source=NED, target=Body)
    >>> print(AttitudeHistory([0, 1, 3], yaws).at(2))
    EulerAngles NED -> Body, sequence XYZ
      yaw 60 deg about z, then pitch 0 deg about the new y, then roll 0 deg about the new x
    >>> AttitudeHistory([0, 1, 3], yaws, max_jump=np.radians(45)).gaps
    array([[1., 3.]])
    """

    times: Times
    """The time of each sample, of shape (n,): seconds, datetime64 or timedelta64.

    Seconds are float64, or int64 if they were given as integers beyond 2**53.
    """
    attitudes: Attitude[S, T]
    """The samples, with time as the first axis."""
    rates: AngularVelocity[T, S, T] | None
    """The angular velocity given for each sample, in the target frame, or None."""
    max_gap: float | None = attrs.field(kw_only=True)
    """The longest step that is not a gap, in seconds, or None for no limit."""
    max_jump: float | None = attrs.field(kw_only=True)
    """The largest rotation in a step that is not a gap, in radians, or None for no limit."""
    _axis: TimeAxis = attrs.field(init=False)
    _gaps: Gaps = attrs.field(init=False)
    _interpolator: Interpolator = attrs.field(init=False)

    _stored_fields = ("times", "attitudes", "rates", "max_gap", "max_jump")
    _time_fields = ("times", "max_gap")
    __array_ufunc__: ClassVar[None] = None

    def __init__(
        self,
        times: TimeLike,
        attitudes: Attitude[S, T] | Iterable[Attitude[S, T]],
        rates: RatesLike[T, S] | None = None,
        *,
        max_gap: DurationLike | None = None,
        max_jump: float | None = None,
    ) -> None:
        self._read_fields(inputs.read_times(times, _WORDING), attitudes, rates, max_gap, max_jump)

    def _read_fields(
        self, axis: TimeAxis, attitudes: object, rates: object, max_gap: object, max_jump: object
    ) -> None:
        samples = inputs.read_attitudes(attitudes)
        require_untraced(samples, rates)
        inputs.require_one_for_each(axis.times, samples.shape, "attitudes")
        body_rates = None if rates is None else inputs.read_sample_rates(samples, rates)
        gaps = find_gaps(axis, samples, read_max_gap(max_gap), read_max_jump(max_jump))
        self._set_fields(axis, samples, body_rates, gaps)

    def _set_fields(
        self, axis: TimeAxis, attitudes: Attitude, body_rates: Triples | None, gaps: Gaps
    ) -> None:
        rate_array = rates = None
        if body_rates is not None:
            # Taking one row of a broadcast array would copy all of it, at every query.
            rate_array = np.ascontiguousarray(broadcast(body_rates, attitudes.shape))
            rates = as_angular_velocity(attitudes, rate_array)
        set_field(self, "times", read_only_times(axis.times))
        set_field(self, "attitudes", attitudes)
        set_field(self, "rates", rates)
        set_field(self, "max_gap", gaps.max_gap)
        set_field(self, "max_jump", gaps.max_jump)
        set_field(self, "_axis", axis)
        set_field(self, "_gaps", gaps)
        set_field(self, "_interpolator", Interpolator(attitudes, axis, rate_array, gaps))

    @classmethod
    def _new(
        cls, axis: TimeAxis, attitudes: Attitude, body_rates: Triples | None, gaps: Gaps
    ) -> AttitudeHistory:
        """Make a history from parts that are known to be valid."""
        new: AttitudeHistory = object.__new__(cls)
        new._set_fields(axis, attitudes, body_rates, gaps)
        return new

    @staticmethod
    def integrate(
        initial: Attitude[A, B],
        times: TimeLike,
        rates: RatesLike[B, A],
        *,
        max_gap: DurationLike | None = None,
    ) -> AttitudeHistory[A, B]:
        """Integrate a gyro's rates, by the fourth-order Magnus method.

        Parameters
        ----------
        initial : Attitude
            The attitude at the first time. A batch starts one run for each of its attitudes.
        times : array_like, shape (n,)
            Increasing seconds, dates or durations.
        rates : AngularVelocity or array_like, shape (n, ..., 3)
            The rates at those instants, in either frame. Bare numbers are body rates in rad/s.
            Axes after time broadcast with `initial`. A single rate is constant.
        max_gap : float or timedelta, optional
            In seconds. A longer step is an error, since the rotation in it is unknown.

        Returns
        -------
        AttitudeHistory
            With the class and frames of `initial`, and with these rates in the body frame.

        Warns
        -----
        RotationWarning
            If the times are numbers but seem not to be seconds: a step rotates over 100 rad, and
            in most steps the change of rate alone amounts to over 180°.

        Notes
        -----
        The order holds where neighbouring steps are within three times each other. A longer step
        relies less on its neighbours, whose noise it would magnify.

        Examples
        --------
        >>> h = AttitudeHistory.integrate(Quaternion.identity(), [0, 1, 2], [[0, 0, 0.25]] * 3)
        >>> round(h.at(2).angle, 9)
        0.5
        """
        arguments.require_type(initial, Attitude, "initial")
        require_untraced(initial, rates)
        axis, longest_step = read_time_axis(times, 2), read_max_gap(max_gap)
        require_no_gaps(axis, longest_step, "rates")
        components, in_body_axes = read_rates(rates, initial.source, initial.target)
        given = np.asarray(broadcast(components, batch_shape(components) or axis.times.shape))
        inputs.require_one_for_each(axis.times, batch_shape(given), "rates")
        given = inputs.with_run_axes(given, initial)
        steps = sampling.as_column(axis.steps, given.ndim - 2)
        if axis.times.dtype.kind not in "mM":
            winding.warn_if_times_are_not_seconds(given, steps)
        if in_body_axes:
            q = integration.integrate_rates(quaternion_of(initial), given, steps)
        else:
            # Seen from the body, the source frame rotates the other way about its own axes.
            inverse = integration.integrate_rates(quaternion_of(~initial), -given, steps)
            q = sampling.run_batch(quaternions.conjugate, inverse)
        attitudes = with_quaternion(initial, q)
        given = np.asarray(broadcast(given, attitudes.shape))
        body_rates = given if in_body_axes else run_with_matrix(attitudes, matrices.apply, given)
        gaps = find_gaps(axis, attitudes, longest_step, None)
        return AttitudeHistory._new(axis, attitudes, body_rates, gaps)

    @staticmethod
    def from_increments(
        initial: Attitude[A, B],
        times: TimeLike,
        increments: Vector[B] | Bare,
        *,
        degrees: bool | None = None,
        max_gap: DurationLike | None = None,
    ) -> AttitudeHistory[A, B]:
        """Integrate a gyro's angle increments (delta angles), with a coning correction.

        Parameters
        ----------
        initial : Attitude
            The attitude at the first time. A batch starts one run for each of its attitudes.
        times : array_like, shape (n,)
            Increasing seconds, dates or durations.
        increments : Vector or array_like, shape (n - 1, ..., 3)
            Row i is the integral of the body rates from `times[i]` to `times[i + 1]`, in the body
            frame. Axes after time broadcast with `initial`.
        degrees : bool, optional
            Whether the increments are in degrees. By default they are radians, and warn if they
            look like degrees.
        max_gap : float or timedelta, optional
            In seconds. A longer step is an error, since the rotation in it is unknown.

        Returns
        -------
        AttitudeHistory
            With the class and frames of `initial`, and with rates estimated from the increments.

        Notes
        -----
        The error is of fourth order at even times, and of third order at uneven times.

        Examples
        --------
        >>> h = AttitudeHistory.from_increments(Quaternion.identity(), [0, 2], [[0, 0, 0.5]])
        >>> round(h.at(2).angle, 9)
        0.5
        """
        arguments.require_type(initial, Attitude, "initial")
        require_untraced(initial, increments)
        axis, longest_step = read_time_axis(times, 2), read_max_gap(max_gap)
        require_no_gaps(axis, longest_step, "increments")
        angles = inputs.read_increments(increments, initial, axis.times, degrees)
        steps = sampling.as_column(axis.steps, angles.ndim - 2)
        q, rates = integration.integrate_increments(quaternion_of(initial), angles, steps)
        attitudes = with_quaternion(initial, q)
        gaps = find_gaps(axis, attitudes, longest_step, None)
        return AttitudeHistory._new(axis, attitudes, rates, gaps)

    @property
    def source(self) -> type[S] | str:
        """The reference (world) frame of the attitudes."""
        return self.attitudes.source

    @property
    def target(self) -> type[T] | str:
        """The body frame of the attitudes."""
        return self.attitudes.target

    def with_frames(self, *, source: type[A] | str, target: type[B] | str) -> AttitudeHistory[A, B]:
        """Give the same numbers other frames. Nothing is converted, so nothing is checked.

        Parameters
        ----------
        source : frame class or str
            The reference (world) frame.
        target : frame class or str
            The body frame.

        Returns
        -------
        AttitudeHistory
            With the same times and gaps. Any `rates` become those of `target` relative to
            `source`, in the axes of `target`.

        Examples
        --------
        >>> h = AttitudeHistory([0, 1], Quaternion.about("z", [0, 0.5]), rates=[0, 0, 0.5])
        >>> h.with_frames(source=NED, target=Body).rates.frame is Body
        True
        """
        attitudes = self.attitudes.with_frames(source=source, target=target)
        rates = None if self.rates is None else xyz_of(self.rates)
        return self._new(self._axis, attitudes, rates, self._gaps)

    @property
    def gaps(self) -> Times:
        """The times of the samples before and after each gap, of shape (n, 2)."""
        return self._gaps.spans()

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
        >>> h = AttitudeHistory([0, 1, 5, 6], Quaternion.random(4), max_gap=2)
        >>> h.covers([1, 3, 5, 7]).tolist()
        [True, False, True, False]
        """
        t, gaps = self._gaps_for(t)
        times, _, zoned = gaps.axis
        query = read_query(t, times, True, zoned)
        covered: Mask = in_range(query, times) & ~gaps.contain(query)
        return covered if query.ndim else bool(covered)

    def between(self, start: TimeLike | None, end: TimeLike | None) -> AttitudeHistory[S, T]:
        """Select the samples in a span of time, with both ends included.

        Parameters
        ----------
        start, end : float, date, duration or None
            Times as in `at`, which may lie outside the range. None or an infinity is an open end.

        Returns
        -------
        AttitudeHistory
            Of those samples. Nothing is interpolated, and fewer than two samples is an error.

        Examples
        --------
        >>> h = AttitudeHistory([0, 1, 2, 3], EulerAngles.about("z", [0, 10, 30, 60], degrees=True))
        >>> h.between(0.5, None).times
        array([1., 2., 3.])
        """
        first, times = self._read_span_end(-np.inf if start is None else start)
        after_start = at_or_after(times, first)
        last, times = self._read_span_end(np.inf if end is None else end)
        before_end = at_or_before(times, last)
        inside = after_start & before_end
        count = np.count_nonzero(inside)
        if count >= 2:
            return self[inside]
        if not (after_start | before_end).all():
            hint = "Give the earlier time first."
        elif after_start.any() and before_end.any():
            hint = "Widen the span, or use h.at(t) at any time in it."
        elif kind_of(self.times) == "durations":
            hint = (
                "Give times on the history's own clock. To count seconds from its start, add "
                'h.times[0] / np.timedelta64(1, "s").'
            )
        else:
            hint = "Give times on the history's own clock. To count from its start, add h.times[0]."
        raise RotationError(
            f"a history needs at least 2 samples, but {start!s} to {end!s} picks {count} of its "
            f"{formatting.span_text(self)}.\n{hint}"
        )

    def _read_span_end(self, t: TimeLike) -> tuple[Times, Times]:
        """One end of a span, and the samples' times in a form that compares with it."""
        t, gaps = self._gaps_for(t)
        return read_span_end(t, gaps.axis), gaps.axis.times

    def smoothed(self, window: DurationLike) -> AttitudeHistory[S, T]:
        """Smooth the attitudes and estimate their rates, with no lag.

        A parabola is fitted to the window around each sample. About one axis at even times, this
        is a Savitzky-Golay filter. Uneven times and fast spins are allowed.

        Parameters
        ----------
        window : float or timedelta
            The whole length of the window, in seconds.

        Returns
        -------
        AttitudeHistory
            With `rates`, and the same frames, `max_gap` and `max_jump`.

        Notes
        -----
        At an end or a gap the window moves inward, and the rates are a few times noisier. A segment
        shorter than the window is fitted whole.

        A segment that lasts at most half the window, and half the longest segment, is too short to
        smooth. It is left out, and the step that replaces it is a gap only if it exceeds `max_gap`
        or `max_jump`. If the history has `rates`, the segment is kept unchanged instead.

        A sample with fewer than three in its window is unchanged, with the rate that
        `angular_velocity` gives. Motion that comes and goes within a window is flattened, as noise
        is. If it reaches a radian or so about changing axes, the rates also show small kinks.

        Examples
        --------
        A steady yaw of 10°/s, with noise of 0.1° that makes the plain rates useless:

        >>> t = np.arange(201) / 100
        >>> yaws = 10 * t + np.random.default_rng(0).normal(0, 0.1, 201)
        >>> h = AttitudeHistory(t, EulerAngles.about("z", yaws, degrees=True))
        >>> h.smoothed(1.0).angular_velocity([0.5, 1, 1.5]).degrees[:, 2].round()
        array([10., 10., 10.])
        """
        seconds = read_span(window, "window")
        if self._gaps.mask.all():
            limits = limits_text(self.max_gap, self.max_jump)
            raise RotationError(
                f"every step is a gap, over {limits}, so nothing can be smoothed."
                f"\nRaise {self._gaps.raise_limits_hint()}."
            )
        kept = self
        if self.rates is None:
            too_short = self._gaps.too_short_to_smooth(seconds)
            if too_short.any():
                kept = self[~too_short]
        q, rates = kept._interpolator.smoothed(kept._axis.times, seconds)
        attitudes = with_quaternion(kept.attitudes, q)
        # Smoothing changes the rotation in each step, so the jumps are found again.
        gaps = find_gaps(kept._axis, attitudes, self.max_gap, self.max_jump)
        return self._new(kept._axis, attitudes, rates, gaps)

    def __len__(self) -> int:
        return len(self._axis.times)

    def __getitem__(self, index: slice | ArrayLike | EllipsisType) -> AttitudeHistory[S, T]:
        """Select samples by their rows, as in `h[i:j]` or `h[mask]`.

        Parameters
        ----------
        index : slice or array_like
            A slice, a mask or increasing rows, which pick at least two samples. For one sample,
            write `h.attitudes[i]`.

        Returns
        -------
        AttitudeHistory
            With the same `max_gap` and `max_jump`, so leaving samples out can make new gaps.

        Examples
        --------
        >>> h = AttitudeHistory([0, 1, 2, 3], EulerAngles.about("z", [0, 10, 30, 60], degrees=True))
        >>> h[::2].times
        array([0., 2.])
        """
        times = inputs.picked_times(self._axis.times, index, self.attitudes.shape, _WORDING)
        with suppress_warnings():
            axis = read_time_axis(times, 2)._replace(zoned=self._axis.zoned)
        rates = None if self.rates is None else xyz_of(self.rates[index])
        attitudes = self.attitudes[index]
        gaps = find_gaps(axis, attitudes, self.max_gap, self.max_jump)
        return AttitudeHistory._new(axis, attitudes, rates, gaps)

    def at(
        self, t: TimeLike, method: Method = "slerp", extrapolate: bool = False
    ) -> Attitude[S, T]:
        """Interpolate the attitude at one time or many.

        Parameters
        ----------
        t : float, date, duration or array_like
            Of the same kind as `times`, in any unit. A history of durations also takes seconds.
        method : {"slerp", "cubic", "spline"}
            "slerp" rotates at a constant rate between samples. "cubic" has a continuous angular
            velocity, which equals any given `rates` at the samples. "spline" has a continuous
            angular acceleration too, and meets any given `rates` at the two ends.
        extrapolate : bool
            Whether to continue past either end, at the rate there.

        Returns
        -------
        Attitude
            Of the samples' class and frames. Its shape is that of `t`, then that of the runs.

        Raises
        ------
        RotationError
            If a time is in a gap, or is out of range without `extrapolate`.

        Warns
        -----
        RotationWarning
            In a step over three times as long as a neighbour, if "spline" leaves the SLERP path
            there by more than 5° and by more than the history rotates in any one step.

        Notes
        -----
        In seconds, a time that misses an end by rounding counts as that end. That includes the
        rounding of `t += dt` and of float32, up to a thousandth of the step.

        Without `rates`, "spline" is SciPy's `RotationSpline`. With them, it also meets them beside
        any step of over 180°. If no spline is found, because the rates are too fast for a long
        step, every "spline" query is an error.

        Examples
        --------
        >>> h = AttitudeHistory([0, 1, 2, 3], EulerAngles.about("z", [0, 10, 30, 60], degrees=True))
        >>> h.at([0.5, 2.5]).degrees[:, 2].round(9)
        array([ 5., 45.])
        >>> h.at([0.5, 2.5], "cubic").degrees[:, 2].round(9)
        array([ 3.75, 43.75])
        """
        q = self._interpolator.attitude(self._locate(t, method, extrapolate), method, extrapolate)
        return with_quaternion(self.attitudes, q)

    def angular_velocity(
        self, t: TimeLike | None = None, method: Method = "cubic", extrapolate: bool = False
    ) -> AngularVelocity[T, S, T]:
        """Find the angular velocity of `at(t, method)`.

        Parameters
        ----------
        t : float, date, duration or array_like, optional
            As in `at`. By default, the time of every sample.
        method : {"cubic", "slerp", "spline"}
            As in `at`. At a sample, "cubic" has the given `rates`, or else the slope of a parabola
            through the sample and its neighbours.
        extrapolate : bool
            Whether to continue past either end, at the rate there.

        Returns
        -------
        AngularVelocity
            Of the body relative to the source, in the body frame, in rad/s. Its shape is that of
            `t`, then that of the runs.

        Notes
        -----
        Differences magnify noise, so use `smoothed` first on measured attitudes. At a sample with
        no neighbour in its segment it is an error, unless `rates` were given and the method is
        not "slerp".

        Examples
        --------
        >>> h = AttitudeHistory([0, 1, 2, 3], EulerAngles.about("z", [0, 10, 30, 60], degrees=True))
        >>> h.angular_velocity().degrees[:, 2].round(9)
        array([ 5., 15., 25., 35.])
        """
        if t is None and method == "cubic" and not self._gaps.rows.size:
            return as_angular_velocity(self.attitudes, self._interpolator.sample_rates)
        position = self._locate(self._axis.times if t is None else t, method, extrapolate)
        return as_angular_velocity(self.attitudes, self._interpolator.rates(position, method))

    def angular_acceleration(
        self, t: TimeLike | None = None, method: Method = "spline", extrapolate: bool = False
    ) -> Vector[T]:
        """Find the rate of change of `angular_velocity(t, method)`.

        Parameters
        ----------
        t : float, date, duration or array_like, optional
            As in `at`. By default, the time of every sample.
        method : {"spline", "cubic"}
            As in `at`. The acceleration of "cubic" jumps at each sample, where that of the later
            step is returned. "slerp" has none.
        extrapolate : bool
            Whether to allow times past either end, where the acceleration is zero.

        Returns
        -------
        Vector
            In the body frame, in rad/s². Its shape is that of `t`, then that of the runs.

        Examples
        --------
        >>> slew = AttitudeHistory([0, 1], Quaternion.about("z", [0, 1]), rates=[0, 0, 0])
        >>> slew.angular_acceleration([0, 0.5, 1]).z.round(9).tolist()
        [6.0, 0.0, -6.0]
        """
        if method == "slerp":
            raise RotationError(
                '"slerp" has no angular acceleration: its rate jumps at each sample.\n'
                'Use method="spline", here and in at().'
            )
        position = self._locate(self._axis.times if t is None else t, method, extrapolate)
        return new_vector(self.target, self._interpolator.acceleration(position, method))

    def _locate(self, t: TimeLike, method: str, extrapolate: bool) -> StepPosition:
        """Check the arguments of a query, and find the step that holds each time."""
        if method not in ("slerp", "cubic", "spline"):
            raise RotationError(f'method must be "slerp", "cubic" or "spline", not {method!a}.')
        t, gaps = self._gaps_for(t)
        times, _, zoned = gaps.axis
        query = read_query(t, times, read_flag(extrapolate, "extrapolate"), zoned)
        return gaps.locate(query)

    def _gaps_for(self, t: TimeLike) -> tuple[TimeLike, Gaps]:
        """`t`, and the gaps to look it up in. Numbers are seconds to a history of durations."""
        if self._axis.times.dtype.kind != "m":
            return t, self._gaps
        # `t` may be a generator, so what was read is passed on in its place.
        query = ReadTimes(*as_numpy(t, "t"))
        if kind_of(query.times) == "numbers":
            return query, self._gaps.in_seconds
        return query, self._gaps

    def __invert__(self) -> AttitudeHistory[T, S]:
        """Invert every sample, as `~h`.

        Returns
        -------
        AttitudeHistory
            From the target to the source, with the same gaps, and any rates converted to match.

        Examples
        --------
        >>> yaws = Quaternion.about("z", [0, 0.5], source=NED, target=Body)
        >>> (~AttitudeHistory([0, 1], yaws)).source is Body
        True
        """
        inverse = ~self.attitudes
        rates = None if self.rates is None else xyz_of(inverse @ -self.rates)
        return self._new(self._axis, inverse, rates, self._gaps)

    # Frames that are fixed to each other share their angular velocity. Only its axes change.

    def __matmul__(self, fixed: Attitude[A, S]) -> AttitudeHistory[A, T]:
        """Change the reference frame by a fixed attitude, as `h @ fixed`.

        Parameters
        ----------
        fixed : Attitude
            From the new reference frame to this history's source. A batch broadcasts with the runs.

        Returns
        -------
        AttitudeHistory
            From the source of `fixed` to this history's target, with the same gaps and body rates.

        Examples
        --------
        >>> yaws = Quaternion.about("z", [0, 0.5], source=NED, target=Body)
        >>> (AttitudeHistory([0, 1], yaws) @ ~navigation.ned_to_enu()).source is ENU
        True
        """
        self._require_fixed(fixed)
        rates = None if self.rates is None else xyz_of(self.rates)
        return self._new(self._axis, self.attitudes @ fixed, rates, self._gaps)

    def __rmatmul__(self, fixed: Attitude[T, A]) -> AttitudeHistory[S, A]:
        """Attach a fixed attitude, such as a sensor's mount, as `fixed @ h`.

        Parameters
        ----------
        fixed : Attitude
            From this history's target to the new body frame. A batch broadcasts with the runs.

        Returns
        -------
        AttitudeHistory
            From this history's source to the target of `fixed`, with any rates in the new axes.

        Examples
        --------
        >>> yaws = Quaternion.about("z", [0, 0.5], source=NED, target=Body)
        >>> mount = Quaternion.about("y", -0.3, source=Body, target="camera")
        >>> (mount @ AttitudeHistory([0, 1], yaws)).target
        'camera'
        """
        self._require_fixed(fixed)
        attitudes = fixed @ self.attitudes
        rates = None if self.rates is None else xyz_of(fixed @ self.rates)
        return self._new(self._axis, attitudes, rates, self._gaps)

    def _require_fixed(self, other: object) -> None:
        if not isinstance(other, Attitude):
            raise TypeError(
                f"a history composes only with a fixed attitude, not {type(other).__name__}.\n"
                "Take it at a time first, as in h.at(t) @ x or Pose(h.at(t), origin), or join "
                "histories in a FrameGraph."
            )
        require_untraced(other)
        inputs.require_no_time_axis(other.shape, self.attitudes.shape, _WORDING)

    if TYPE_CHECKING:

        @overload  # type: ignore[override, no-overload-impl]
        @classmethod
        def from_dict(cls, record: Record) -> Self: ...
        @overload
        @classmethod
        def from_dict(
            cls, record: Record, *, source: OptionalTag[A] = ..., target: OptionalTag[B] = ...
        ) -> AttitudeHistory[A, B]: ...

    def _state(self) -> State:
        times = self._axis.times
        counts = times.view(np.int64) if times.dtype.kind in "mM" else times
        fields: State = {"attitudes": self.attitudes, "rates": self.rates}
        if self.max_jump is not None:
            # Equality compares fields by position, so max_gap keeps its place even if it is None.
            fields |= {"max_gap": self.max_gap, "max_jump": self.max_jump}
        elif self.max_gap is not None:
            fields["max_gap"] = self.max_gap
        return {"times": counts, "time_type": times.dtype.name, **fields}

    def _format(self) -> int:
        if self.max_jump is not None:
            return 3
        return 1 if self.max_gap is None else 2

    @classmethod
    def _from_state(cls, state: State) -> Self:
        rest = dict(state)
        times = np.asarray(rest.pop("times")).astype(rest.pop("time_type"))
        if "max_jump" in rest and rest["max_gap"] is None:
            del rest["max_gap"]
        for name in ("max_gap", "max_jump"):
            if name in rest and (type(rest[name]) not in (float, int) or rest[name] == np.inf):
                raise TypeError(f"'{name}' must be a finite number")
        return super()._from_state({"times": times, "max_gap": None, "max_jump": None, **rest})

    def __str__(self) -> str:
        title = f"AttitudeHistory {frames_text(self.attitudes)}, {formatting.span_text(self)}"
        return text.block(title, formatting.history_lines(self))


# What `PoseHistory` builds on.


def history_on(
    axis: TimeAxis, attitudes: Attitude[S, T], rates: object, max_gap: object, max_jump: object
) -> AttitudeHistory[S, T]:
    """Do what the constructor does, with times that are already read."""
    new: AttitudeHistory[S, T] = object.__new__(AttitudeHistory)
    new._read_fields(axis, attitudes, rates, max_gap, max_jump)
    return new


def locate(history: AttitudeHistory, t: TimeLike, method: str, extrapolate: bool) -> StepPosition:
    return history._locate(t, method, extrapolate)


def interpolator_of(history: AttitudeHistory) -> Interpolator:
    return history._interpolator


def gaps_of(history: AttitudeHistory) -> Gaps:
    return history._gaps
