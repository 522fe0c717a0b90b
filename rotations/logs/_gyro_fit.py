"""Calibrating a gyro against a history of attitudes."""

from __future__ import annotations

from functools import partial
from typing import Any, Generic, overload

import attrs
import numpy as np

from .._arrays.components import Array, batch_shape
from .._arrays.errors import FrameMismatchError, RotationError
from .._arrays.inputs import read_flag
from .._arrays.tracing import require_untraced
from .._attitudes.dcm import DCM
from .._attitudes.internals import read_rates, xyz_of
from .._attitudes.quaternion import Quaternion
from .._estimation import clocks, fit_quality
from .._estimation.fitting import FEWEST_ROWS, nearest_rotation, root_mean_square
from .._estimation.motion import MOST_ROWS
from .._estimation.outliers import lengths
from .._history.history import AttitudeHistory
from .._quantities.angular_velocity import AngularVelocity
from .._quantities.tensor import Tensor
from .._quantities.vector import Bare, Vector
from .._times.inputs import DurationLike, TimeLike, Times, read_only_times
from .._times.units import TimeUnit
from .._values import text
from .._values.frame import F, S, T, Tag, frame_name
from . import _gyro_checks, _reports
from ._gyro_likelihood import Calibration, likeliest
from ._gyro_model import solve_with_scale, solve_without_scale
from ._gyro_search import (
    best_for_a_short_log,
    refitted_if_history_is_slow,
    search_over_gyro,
    solved,
)
from ._gyro_windows import GyroWindows
from ._rate_integrals import SHORT, GyroAngles, HistoryAngles


@attrs.frozen(eq=False, repr=False, getstate_setstate=False)
class GyroFit(_reports.FitResult, Generic[T, F]):
    """The result of `calibrate_gyro`, for a history with target T and a gyro in frame F.

    Print it for a report.

    Examples
    --------
    >>> t = np.arange(100) / 10
    >>> still = AttitudeHistory(t, DCM.about("z", 0 * t))
    >>> logs.calibrate_gyro(still, t, [[0.01, 0.02, 0.03]] * 100, max_delay=0).bias.xyz.round(9)
    array([0.01, 0.02, 0.03])
    """

    mount: Quaternion[T, F]
    """From the history's target to the gyro's axes. The identity if they are one frame."""
    bias: Vector[F]
    """What the gyro reads at rest, in rad/s."""
    delay: float
    """The seconds by which the gyro is late. Zero if `max_delay` is."""
    max_delay: float
    """How far the delay was sought, in seconds."""
    residual: float
    """The RMS error of the readings that were fitted, in rad/s.

    It includes the noise of the history's rates, so it can be large even for a precise fit.
    """
    _scale: Tensor[F] | None = None
    _outliers: Times = attrs.field(factory=lambda: np.empty(0))

    @property
    def scale(self) -> Tensor[F]:
        """The scale factors and misalignment, in the gyro's frame. The identity unless fitted."""
        return Tensor(np.eye(3), self.bias.frame) if self._scale is None else self._scale

    @property
    def outliers(self) -> Times:
        """The gyro's times that were left out of the fit, for a fault in either log."""
        return read_only_times(self._outliers)

    def __repr__(self) -> str:
        bias = text.rounded_vector(self.bias.xyz, 6)
        lines = [
            f"bias in {frame_name(self.bias.frame)}: {bias} rad/s",
            _reports.rotation_line("mount", self.mount, "frames"),
            _reports.delay_line(self.delay, self.max_delay, "gyro"),
        ]
        if self._scale is not None:
            lines.append(f"scale factors: {text.rounded_vector(self._scale.matrix.diagonal(), 5)}")
        lines += _reports.outlier_lines(len(self._outliers))
        return text.block(f"GyroFit with residual {self.residual:.3g} rad/s", lines)


@overload
def calibrate_gyro(
    history: AttitudeHistory[S, T],
    times: TimeLike,
    rates: AngularVelocity[Any, Any, F] | Vector[F],
    *,
    max_delay: DurationLike = ...,
    scale: bool = ...,
    time_unit: TimeUnit | None = ...,
    robust: bool = ...,
) -> GyroFit[T, F]: ...
@overload
def calibrate_gyro(
    history: AttitudeHistory[S, T],
    times: TimeLike,
    rates: Bare,
    *,
    max_delay: DurationLike = ...,
    scale: bool = ...,
    time_unit: TimeUnit | None = ...,
    robust: bool = ...,
) -> GyroFit[T, T]: ...
def calibrate_gyro(
    history: AttitudeHistory[S, T],
    times: TimeLike,
    rates: AngularVelocity[Any, Any, F] | Vector[F] | Bare,
    *,
    max_delay: DurationLike = 0.1,
    scale: bool = False,
    time_unit: TimeUnit | None = None,
    robust: bool = True,
) -> GyroFit[T, Any]:
    """Find a gyro's bias, delay, mount and scale from a history of attitudes.

    It fits `rates(t) = scale @ mount @ w(t - delay) + bias` by least squares, with outliers left
    out, where `w` is the angular velocity that the history's attitudes show.

    Parameters
    ----------
    history : AttitudeHistory
        One run. Its gaps are skipped, and its own `rates` are not used.
    times : array_like of shape (n,)
        The gyro's times, which may differ from the history's.
    rates : AngularVelocity, Vector or array_like of shape (n, 3)
        The readings, in rad/s. Bare numbers are in the history's target (body) frame. `mount` is
        fitted only if they are in another frame.
    max_delay : float or timedelta
        How far to search for `delay` on each side of zero, in seconds. With 0, none is fitted.
    scale : bool
        Whether to fit `scale`. It is symmetric if a mount is fitted, and otherwise holds the
        misalignment too.
    time_unit : {"s", "ms", "us", "ns", "min", "h", "d"}, optional
        The unit of `times`, if they are numbers. The default is seconds. Other units become
        `timedelta64`, as in `from_table`.
    robust : bool
        Whether to leave out outliers, the gyro's spikes and the history's jumps. False is plain
        least squares.

    Returns
    -------
    GyroFit

    Raises
    ------
    RotationError
        If the logs do not overlap, the motion cannot decide the fit, or the fit leaves over half
        of the motion unexplained. Also if the rates fit far better in deg/s, mirrored, or against
        the inverse of the history.

    Notes
    -----
    Both logs are integrated over triangular windows about 0.2 s apart: closer for vibration, and
    further for slow motion under noise. A gyro that is much slower than the history is compared
    reading by reading, if that fits better. If the history is slower, and under 15 Hz, the gyro is
    integrated from each of its samples to the next. A dropout of the gyro, which is a step over
    five times the usual one, is skipped. The first and last samples between gaps count for little.

    A log of up to 256 rows is integrated with polynomials through six samples, out to its ends.
    It is also compared reading by reading, and the better fit is kept. So six rows can be enough,
    if they have little noise. With under about a dozen, a small scale error gives no warning.

    If the two logs have at most 256 rows in all where they overlap, and no scale is fitted, that
    fit is only a start. One smooth path is then fitted to both logs by maximum likelihood (Gaussian
    process regression), which can take a second. That also gives the noise of each log, and it
    warns if the noise leaves a standard error of over 10 ms in the delay, or 1 degree in the mount.
    If the path shows an outlier that the first fit missed, the first fit is kept.

    It warns as `compare` does, and also if the rates are over 5% too large or too small, or if a
    mount or a scale that is not fitted would change the result. About an axis with too little
    motion, a fitted scale stays at 1, with a warning. In a steady spin, a scale error cannot be
    told from a bias, and gives no warning.

    Examples
    --------
    >>> t = np.arange(1000) / 100
    >>> history = AttitudeHistory(t, DCM.about("z", np.sin(t)))
    >>> rates = np.outer(np.cos(t - 0.02), [0, 0, 1]) + [0.01, 0.02, 0.03]
    >>> fit = logs.calibrate_gyro(history, t, rates)
    >>> fit.bias.xyz.round(5), round(fit.delay, 5)
    (array([0.01, 0.02, 0.03]), 0.02)
    """
    clocks.require_one_run(history, "history")
    limit, axis = clocks.read_max_delay(max_delay), clocks.read_times_in(time_unit, times)
    require_untraced(rates)
    frame, readings = _read_gyro(history, rates, len(axis.times))
    fits_mount, fits_scale = frame != history.target, bool(read_flag(scale, "scale"))
    seconds, history_seconds, _ = clocks.on_one_clock(axis, history)
    robust = read_flag(robust, "robust")
    gyro = GyroAngles(seconds, readings, robust)
    angles = HistoryAngles(history, history_seconds, robust)
    over_gyro = GyroWindows(gyro, angles)
    solve = partial(solve_with_scale if fits_scale else solve_without_scale, fits_mount)
    search = search_over_gyro(over_gyro, solve, limit)
    # A fitted scale would hide a wrong unit or mirrored axes, so those are judged without it.
    unscaled = search
    if fits_scale:
        unscaled = search_over_gyro(over_gyro, partial(solve_without_scale, fits_mount), limit)
    if fit_quality.GOOD_SHARE < unscaled.best_share < np.inf:
        of_inverse = GyroWindows(gyro, HistoryAngles(~history, history_seconds, robust))
        _gyro_checks.raise_if_misread(over_gyro, of_inverse, fits_mount, limit)
    windows, search = refitted_if_history_is_slow(over_gyro, search)
    if min(len(seconds), len(history_seconds)) <= SHORT:
        windows, search = best_for_a_short_log(windows, search, fits_mount)

    delay, fit = solved(windows, search, fits_mount)
    outliers = windows.outlier_rows(fit.outliers, delay)
    best = Calibration(*solve(fit.moments), delay)
    if not fits_scale:
        best = likeliest(best, fit.share, gyro, angles, outliers, fits_mount, limit)
    if fits_mount:
        _gyro_checks.warn_of_an_uncertain_mount(fit, best.mount_error)
    search.warn_of_doubts(delay, "gyro", known_error=best.delay_error)
    if fits_scale:
        _gyro_checks.check_scale(fit)
    else:
        _gyro_checks.warn_of_a_better_model(fit, fits_mount)

    matrix, bias, delay = best.matrix, best.bias, best.delay
    # The polar decomposition: what is left after the nearest rotation is symmetric.
    mount = nearest_rotation(matrix) if fits_mount else np.eye(3)
    overlap = np.flatnonzero((seconds >= delay) & (seconds - delay <= angles.end))
    fit_quality.warn_of_many_outliers(outliers[overlap], overlap, seconds, "gyro")
    fitted = np.flatnonzero(~outliers & angles.segments.nearest(seconds - delay, 0.0)[1])
    if len(fitted) > MOST_ROWS:
        fitted = np.sort(np.random.default_rng(0).choice(fitted, MOST_ROWS))
    expected = matrix @ angles.rates(seconds[fitted] - delay) + bias[:, None]
    return GyroFit(
        mount=DCM(mount, source=history.target, target=frame).to_quaternion(),
        bias=Vector(bias, frame),
        delay=delay,
        max_delay=limit,
        residual=root_mean_square(lengths(readings[:, fitted] - expected)),
        scale=Tensor(matrix @ mount.T, frame) if fits_scale else None,
        outliers=axis.times[outliers],
    )


def _read_gyro(history: AttitudeHistory[Any, Any], rates: object, rows: int) -> tuple[Tag, Array]:
    if isinstance(rates, AngularVelocity | Vector):
        frame, xyz = rates.frame, xyz_of(rates)
    else:
        frame, xyz = history.target, read_rates(rates, history.source, history.target)[0]
    if frame == history.source != history.target:
        raise FrameMismatchError(
            f"the rates are in {frame_name(frame)}, the history's source, but a gyro turns with "
            "its target.\nIf the history points the other way, pass its inverse, ~history. "
            "Otherwise give the rates in the gyro's own axes.",
            history.target,
            frame,
        )
    if batch_shape(xyz) != (rows,):
        raise RotationError(
            f"there are {rows} times, but the rates are a batch of shape {batch_shape(xyz)}.\n"
            "Give one reading for each time, and fit one gyro at a time."
        )
    if rows < FEWEST_ROWS + 2:
        raise RotationError(f"the gyro has only {rows} readings.\nGive a longer log.")
    return frame, np.ascontiguousarray(xyz)
