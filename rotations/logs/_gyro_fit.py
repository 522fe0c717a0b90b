"""A gyro held against a history of attitudes."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import count
from typing import Any, Generic, overload

import attrs
import numpy as np

from .._arrays.components import Array, batch_shape
from .._arrays.errors import FrameMismatchError, RotationError, warn
from .._attitudes.dcm import DCM
from .._attitudes.internals import read_rates, xyz_of
from .._attitudes.quaternion import Quaternion
from .._estimation import clocks, fit_quality
from .._estimation.delay import Search
from .._estimation.fitting import (
    DUST,
    PARTS,
    Problem,
    means_of,
    nearest_rotation,
    pulls_on,
    spread_of,
)
from .._history.history import AttitudeHistory
from .._quantities.angular_velocity import AngularVelocity
from .._quantities.vector import Bare, Vector
from .._times.inputs import DurationLike, TimeLike, read_time_axis
from .._values import text
from .._values.frame import F, S, T, Tag, frame_name
from .._values.value import as_html
from . import _reports

_Thinned = Callable[[int], clocks.Track]

# A bias alone needs no motion. At rest, misses are under this many rad/s, or over in these seconds.
_DRIFT, _JITTER_SECONDS = 0.02, 0.1
# A gyro's scale may be off by this much.
_SCALE_ERROR = 0.05

_COUNTER = "Check that the times are seconds, not a count of samples or another unit."
_IN_DEGREES = (
    "the rates fit far better as deg/s than as rad/s",
    f"{_COUNTER} A counter near 57 Hz looks the same. If they are seconds, pass "
    "np.radians(rates), or an AngularVelocity made with degrees=True.",
)
_LEFT_HANDED = "If the gyro's axes are left-handed, negate the one that is flipped, or all three."
_OWN_FRAME = 'give the rates a frame of their own, as Vector(xyz, "Gyro").'
_CAUSES = (
    "If the delay may be beyond max_delay, raise max_delay. Check that the rates are a gyro's, in "
    f"rad/s. {_COUNTER} {_LEFT_HANDED} If the body barely turns, record larger turns."
)
_FIT_NONE = "Or fit none, by giving the rates in the history's target frame."


@attrs.frozen(eq=False, repr=False)
class GyroFit(Generic[T, F]):
    """What `calibrate_gyro` found, for a history that ends in T and a gyro with the axes of F."""

    mount: Quaternion[T, F]
    """From the history's target to the gyro's axes. The identity if they are one frame."""
    bias: Vector[F]
    """What the gyro reads at rest, in rad/s."""
    delay: float
    """The seconds by which the gyro is late. Zero if `max_delay` is."""
    max_delay: float
    """How far the delay was sought, in seconds."""
    residual: float
    """The root mean square length of the miss, in rad/s. Some is the history's noise."""

    def _repr_html_(self) -> str | None:
        return as_html(self)

    def __repr__(self) -> str:
        bias = text.rounded_vector(self.bias.xyz, 6)
        lines = [
            f"bias in {frame_name(self.bias.frame)}: {bias} rad/s",
            _reports.turn_line("mount", self.mount, "frames"),
            _reports.delay_line(self.delay, self.max_delay, "gyro"),
        ]
        return text.block(f"GyroFit with residual {self.residual:.3g} rad/s", lines)


@overload
def calibrate_gyro(
    history: AttitudeHistory[S, T],
    times: TimeLike,
    rates: AngularVelocity[Any, Any, F] | Vector[F],
    *,
    max_delay: DurationLike = ...,
) -> GyroFit[T, F]: ...
@overload
def calibrate_gyro(
    history: AttitudeHistory[S, T], times: TimeLike, rates: Bare, *, max_delay: DurationLike = ...
) -> GyroFit[T, T]: ...
def calibrate_gyro(
    history: AttitudeHistory[S, T],
    times: TimeLike,
    rates: AngularVelocity[Any, Any, F] | Vector[F] | Bare,
    *,
    max_delay: DurationLike = 0.1,
) -> GyroFit[T, Any]:
    """Fit `rates(t) = mount @ w(t - delay) + bias`, where `w` is the history's angular velocity.

    `rates` has one reading for each of the gyro's own `times`. Bare numbers are in rad/s, in the
    history's target. `mount` is fitted only if `rates.frame` is another frame, and `delay` only
    within `max_delay` seconds of zero. `w` comes from the attitudes alone, never from
    `history.rates`, and not across a gap.

    The history is one run. Motion that cannot decide the fit is an error, and so is a fit that
    leaves much of it unexplained, or rates that fit far better as degrees per second, mirrored, or
    with the inverse of the history. A barely decided fit, or a wrong scale, gives a warning.
    """
    clocks.require_one_run(history, "history")
    limit, axis = clocks.read_max_delay(max_delay), read_time_axis(times, 2)
    frame, readings = _read_gyro(history, rates, len(axis.times))
    seconds, history_seconds, slack = clocks.on_one_clock(axis, history)
    rate_track = partial(clocks.rate_track, history, history_seconds, slack)
    free = frame != history.target
    given = Problem(seconds, lambda rows: readings[:, rows], rate_track(), partial(_solve, free))
    search = _quietest(Search(given, limit), rate_track)
    problem, track = search.problem, search.problem.track

    def fit(delay: float) -> GyroFit[T, Any]:
        kept, t = problem.covered(delay)
        w = np.hstack([track.values(part) for part in np.array_split(t, 1 + len(t) // 4096)])
        z = np.vstack([readings[:, kept], w, np.ones_like(t)])
        parts = np.array([part @ part.T for part in np.array_split(z, PARTS, axis=1)])
        means = means_of(parts.sum(axis=0))
        m, bias = _solve(free, means)
        misses = z[:3] - m @ w - bias[:, None]
        # A steady spin in the wrong unit fits exactly, with a bias that no gyro has.
        read, turned = np.linalg.norm(means[:6, 6].reshape(2, 3), axis=1)
        if read > 1 and abs(np.radians(read) - turned) < turned / 4:
            raise RotationError(".\n".join(_IN_DEGREES))
        step, floor = (search.step, 0.0) if free or limit else (_JITTER_SECONDS, _DRIFT)
        if trouble := fit_quality.unexplained(misses, t, step, float(spread_of(means)) / 2, floor):
            hint = f" If the gyro is mounted at an angle, {_OWN_FRAME}" * (not free)
            raise RotationError(f"{trouble}.\n{_CAUSES}{hint}")
        if free:
            _judge_the_mount(parts, m, misses)
        _warn_of_scale(means, m)
        mount: Quaternion[T, Any] = DCM(m, source=history.target, target=frame).to_quaternion()
        residual = float(np.linalg.norm(misses) / np.sqrt(len(t)))
        return GyroFit(mount, Vector(bias, frame), delay, limit, residual)

    if search.is_poor():
        inverse = partial(clocks.rate_track, ~history, history_seconds, slack)
        _refuse_another_reading(search, rate_track, inverse)
    delay, error = search.delay(fit)
    result = fit(delay)
    if search.is_poor():
        _warn_of_a_mount(search)
    fit_quality.warn_of_a_loose_delay(error, search.step, "")
    return result


def _quietest(search: Search, rate_track: _Thinned) -> Search:
    """With the history thinned while its noise, once differenced, is most of the misfit."""
    best, delay = search.problem, np.array([search.rough_delay()])
    sums = best.sums(search.some, delay)[0]
    least_count = max(0.8 * sums[-1, -1], 50)
    with suppress(RotationError):  # Too few samples are left.
        for power in count(1):
            thinner = best._replace(track=rate_track(2**power))
            last, sums = sums, thinner.sums(search.some, delay)[0]
            if sums[-1, -1] < least_count or thinner.misfit(sums) >= best.misfit(last) / 2:
                break
            best = thinner
    return search if best is search.problem else Search(best, search.max_delay)


def _read_gyro(history: AttitudeHistory[Any, Any], rates: object, rows: int) -> tuple[Tag, Array]:
    if isinstance(rates, AngularVelocity | Vector):
        frame, xyz = rates.frame, xyz_of(rates)
    else:
        frame, xyz = history.target, read_rates(rates, history.source, history.target)[0]
    if frame == history.source != history.target:
        raise FrameMismatchError(
            f"the rates are in {frame_name(frame)}, the history's source, "
            "but a gyro turns with its "
            "target.\nIf the history points the other way, pass its inverse, ~history. Else give "
            "the rates in the gyro's own axes.",
            history.target,
            frame,
        )
    if batch_shape(xyz) != (rows,):
        raise RotationError(
            f"there are {rows} times, but the rates are a batch of shape {batch_shape(xyz)}.\n"
            "Give one reading for each time, and fit one gyro at a time."
        )
    return frame, np.ascontiguousarray(xyz)


def _refuse_another_reading(search: Search, forward: _Thinned, inverse: _Thinned) -> None:
    def share(problem: Problem, rate_track: _Thinned) -> float:
        other = Search(problem._replace(track=rate_track(1)), search.max_delay)
        return _quietest(other, rate_track).best_share()

    def shares(problem: Problem) -> tuple[float, ...]:
        """As it is, with the inverse, with a mount, and with a mount and any one axis flipped."""
        turned = problem._replace(solve=partial(_solve, True))
        mirrored = turned._replace(observed=lambda rows: -problem.observed(rows))
        others = (problem, forward), (problem, inverse), (turned, forward), (mirrored, forward)
        return tuple(share(*other) for other in others)

    given = search.problem
    radians = shares(given)
    degrees = shares(given._replace(observed=lambda rows: np.radians(given.observed(rows))))
    # In the wrong unit nothing is explained, so a noisy history still tells which is right.
    in_degrees = min(degrees) < 0.8 * min(*radians, 1)
    as_is, inverted, turned, mirrored = degrees if in_degrees else radians
    found = []
    if inverted < min(as_is / 4, 2 * mirrored):
        hint = _reports.INVERSE_MEND.format(name="history")
        signs = "But first check the gyro's signs, as negated rates can look the same."
        found.append(("the inverse of the history fits far better", f"{hint} {signs}"))
    elif mirrored < turned / 4:
        also = " The inverse of the history fits too, but less well." * (inverted < as_is / 4)
        found.append(("the rates fit far better negated or mirrored", _LEFT_HANDED + also))
    if in_degrees:
        found.append(_IN_DEGREES)
    if found:
        causes, hints = zip(*found, strict=True)
        raise RotationError(f"{', and '.join(causes)}.\n{' '.join(hints)}")


def _judge_the_mount(parts: Array, mount: Array, misses: Array) -> None:
    curvature = np.linalg.eigvalsh(_covariance(means_of(parts.sum(axis=0))) @ mount.T)[:2].sum()
    fit_quality.require_two_axes(curvature, misses, "the mount", _FIT_NONE)
    pulls = pulls_on(lambda sums: _solve(True, means_of(sums))[0], parts)
    fit_quality.warn_of_a_loose_turn(
        float(np.linalg.norm(pulls) / np.sqrt(2)), "the mount", _FIT_NONE
    )


def _warn_of_scale(means: Array, mount: Array) -> None:
    """Whichever log holds the noise, the scale lies between the two regressions."""
    shared = float((_covariance(means) * mount).sum())
    read, turned = (means.diagonal() - means[-1] ** 2)[:6].reshape(2, 3).sum(axis=1)
    if shared <= 1e3 * DUST or shared**2 < read * turned / 2:
        return
    if shared / turned > 1 + _SCALE_ERROR or read / shared < 1 - _SCALE_ERROR:
        scale = np.sqrt(read / turned)
        warn(
            f"the rates are {scale:.3g} times as large as the history's, so a unit may be wrong",
            f"{_COUNTER} If they are seconds, the gyro's scale is off: divide by {scale:.3g}.",
        )


def _warn_of_a_mount(search: Search) -> None:
    turned = search.problem._replace(solve=partial(_solve, True))
    if Search(turned, search.max_delay).best_share() < search.best_share() / 10:
        warn(
            "the rates fit far better with a mount, but none is fitted, as they are in the "
            "history's target frame",
            f"To fit one, {_OWN_FRAME}",
        )


def _covariance(means: Array) -> Array:
    """Of the gyro's readings with the history's rates."""
    return means[..., :3, 3:6] - means[..., :3, 6:] * means[..., 6:, 3:6]


def _solve(free: bool, means: Array) -> tuple[Array, Array]:
    covariance = _covariance(means)
    mount = nearest_rotation(covariance) if free else np.broadcast_to(np.eye(3), covariance.shape)
    return mount, (means[..., :3, 6:] - mount @ means[..., 3:6, 6:])[..., 0]
