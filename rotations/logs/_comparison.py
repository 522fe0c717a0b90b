"""An estimate held against the truth."""

from __future__ import annotations

from functools import partial
from typing import Generic

import attrs
import numpy as np
from numpy.typing import NDArray

from .._arrays.components import Array, Indices, take_rows
from .._arrays.errors import RotationError, suppress_warnings, warn
from .._attitudes.attitude import Attitude
from .._attitudes.dcm import DCM
from .._attitudes.internals import quaternion_of, xyz_of
from .._attitudes.quaternion import Quaternion
from .._estimation import clocks, fit_quality
from .._estimation.delay import Search
from .._estimation.fitting import (
    LEAST_OVERLAP,
    Problem,
    means_of,
    nearest_rotation,
    root_mean_square,
    spread_of,
)
from .._history.history import AttitudeHistory
from .._history.internals import axis_of, gap_steps, segment_rows
from .._quantities.vector import Bare, Vector
from .._times.inputs import DurationLike, Times, read_only_times
from .._values import text
from .._values.frame import A, B, S, T, frame_arrow
from .._values.value import as_html
from . import _reports

# The cross-product matrices of the three axes.
_CROSS = np.cross(np.eye(3), np.eye(3)[:, None])
_TRANSPOSED = np.arange(9).reshape(3, 3).T.ravel()
# One turn alone needs no motion, so smaller errors than this are only the estimate's own.
_PLAUSIBLE_ERROR = np.radians(10)
_SETTLED = 1e-14
_FIT_ONE = "Or fit only one, by giving the logs the same source or the same target."


@attrs.frozen(eq=False, repr=False)
class Comparison(Generic[S, T, A, B]):
    """What `compare` found, for an estimate from S to T and a truth from A to B."""

    source_offset: Quaternion[S, A]
    """From the estimate's source to the truth's. The identity if they are one frame."""
    mount: Quaternion[B, T]
    """From the truth's target to the estimate's. The identity if they are one frame."""
    delay: float
    """The seconds by which the estimate is late. Zero if `max_delay` is."""
    max_delay: float
    """How far the delay was sought, in seconds."""
    _times: Times
    estimate: Attitude[S, T]
    """The estimate at `times`."""
    truth: Attitude[S, T]
    """The fitted truth at `times`: `mount @ truth(t - delay) @ source_offset`."""
    errors: Vector[T]
    """The turn from the fitted truth to the estimate at each time, in radians."""
    _breaks: Indices

    @property
    def times(self) -> Times:
        """The estimate's times, where the truth covers them."""
        return read_only_times(self._times)

    @property
    def breaks(self) -> NDArray[np.intp]:
        """The rows of `times` that follow a gap in either log, as `np.split` takes them."""
        return self._breaks.copy()

    @property
    def rms(self) -> float:
        """The root mean square of the error angles, in radians."""
        return root_mean_square(self.errors.norm)

    @property
    def max(self) -> float:
        """The largest error angle, in radians."""
        return float(np.max(self.errors.norm))

    def heading_errors(self, axis: str | Vector[A] | Bare = "z") -> Array:
        """How far the estimate is turned past the truth about an axis of the truth's source.

        One signed angle for each time, in radians.
        """
        return np.asarray(self._in_source().twist(axis))

    def inclination_errors(self, axis: str | Vector[A] | Bare = "z") -> Array:
        """The angle between the two logs' ideas of an axis of the truth's source, in radians."""
        return np.asarray(self._in_source().tilt(axis))

    def _in_source(self) -> Attitude[A, A]:
        return self.source_offset @ ~self.truth @ self.estimate @ ~self.source_offset

    def _repr_html_(self) -> str | None:
        return as_html(self)

    def __repr__(self) -> str:
        frames = frame_arrow(self.estimate.source, self.estimate.target)
        lines = [
            f"error: {np.degrees(self.rms):.3f} deg RMS, {np.degrees(self.max):.3f} deg at most",
            _reports.turn_line("source offset", self.source_offset, "sources"),
            _reports.turn_line("mount", self.mount, "targets"),
            _reports.delay_line(self.delay, self.max_delay, "estimate"),
        ]
        return text.block(f"Comparison of {frames} at {len(self._times)} times", lines)


def compare(
    estimate: AttitudeHistory[S, T], truth: AttitudeHistory[A, B], *, max_delay: DurationLike = 0
) -> Comparison[S, T, A, B]:
    """Fit `estimate(t) = mount @ truth(t - delay) @ source_offset`, and give the errors left.

    The tags say what to fit: `source_offset` only if the sources differ, `mount` only if the
    targets differ, and `delay` only within `max_delay` seconds of zero. No guess is needed. The
    fit has the least squared matrix distance, over the estimate's times that the truth covers.

    Each history is one run. Motion that cannot decide the fit is an error, and so is a fit that
    leaves much of it unexplained, or a log whose inverse fits far better. Motion that barely
    decides the fit gives a warning. With nothing to fit, errors of any size are reported.

    >>> t = np.arange(5.0)
    >>> truth = AttitudeHistory(t, DCM.about("z", t, source=NED, target=Body))
    >>> seen = AttitudeHistory(t, DCM.about("z", t + 0.5, source="Map", target=Body))
    >>> round(logs.compare(seen, truth).source_offset.angle, 9)
    0.5
    """
    clocks.require_one_run(estimate, "estimate")
    clocks.require_one_run(truth, "truth")
    limit = clocks.read_max_delay(max_delay)
    seconds, truth_seconds, slack = clocks.on_one_clock(axis_of(estimate), truth)
    curve, q = clocks.retimed(truth, truth_seconds), quaternion_of(estimate.attitudes)
    starts, ends = (truth_seconds[each] for each in segment_rows(gap_steps(truth)))
    free = estimate.target != truth.target, estimate.source != truth.source

    def observed(picked: Indices) -> Array:
        return clocks.matrix_entries(take_rows(q, picked))

    def modelled(t: Array) -> Array:
        return clocks.matrix_entries(quaternion_of(curve.at(t)))

    track = clocks.Track(truth_seconds, starts, ends, slack, modelled)
    problem = Problem(seconds, observed, track, partial(_solve, free))
    search = Search(problem, limit)
    needs_motion = all(free) or limit > 0
    fits = any(free) or needs_motion

    def fit(delay: float) -> Comparison[S, T, A, B]:
        kept, t = problem.covered(delay, LEAST_OVERLAP if fits else 1)
        with suppress_warnings():
            parts = problem.part_sums(kept, delay)
        means = means_of(parts.sum(axis=0))
        pairing = _pairing(means)
        m, o = _turns(free, pairing)
        mount: Quaternion[B, T] = DCM(
            m, source=truth.target, target=estimate.target
        ).to_quaternion()
        offset: Quaternion[S, A] = DCM(
            o, source=estimate.source, target=truth.source
        ).to_quaternion()
        fitted, seen = mount @ curve.at(t) @ offset, estimate.attitudes[kept]
        errors = fitted.turn_to(seen)
        misses = np.asarray(xyz_of(errors))
        # Each of the two logs' matrices varies by twice the square of its turn.
        motion, floor = float(spread_of(means)) / 4, 0 if needs_motion else _PLAUSIBLE_ERROR
        if fits and (trouble := fit_quality.unexplained(misses, t, search.step, motion, floor)):
            if needs_motion:
                raise RotationError(f"{trouble}.\n{_causes(free)}")
            warn(trouble, _causes(free))
        if all(free):
            _judge_both_turns(parts, m, o, misses)
        stretch = np.append(0, gap_steps(estimate).cumsum())[kept] + starts.searchsorted(t, "right")
        breaks = np.flatnonzero(np.diff(stretch)) + 1
        times = axis_of(estimate).times[kept]
        return Comparison(offset, mount, delay, limit, times, seen, fitted, errors, breaks)

    # Near one axis, two half turns make an inverse fit nearly as well as the log itself.
    if search.is_poor() or (all(free) and 1e-6 < search.best_share() < np.inf):
        _refuse_an_inverse(search)
    delay, error = search.delay(fit)
    comparison = fit(delay)
    fit_quality.warn_of_a_loose_delay(error, search.step, _tags_hint(free))
    return comparison


def _tags_hint(free: tuple[bool, bool]) -> str:
    turns = [
        "a mount, give the logs different targets",
        "a world offset, give the logs different sources",
    ]
    return " ".join(
        f"To fit {turn}." for turn, is_free in zip(turns, free, strict=True) if not is_free
    )


def _causes(free: tuple[bool, bool]) -> str:
    return (
        f"{_tags_hint(free)} If one log is late, raise max_delay. Check the unit of the times and "
        "the order of the columns. If the body barely turns, record larger turns. To see the "
        "errors as they are, fit nothing: give the logs the same tags, and max_delay=0."
    ).strip()


def _judge_both_turns(parts: Array, mount: Array, offset: Array, misses: Array) -> None:
    what = "both the source offset and the mount"
    pairings = _pairing(parts) / misses.shape[1]
    curvature = _slopes(pairings.sum(axis=0), mount, offset)[1]
    fit_quality.require_two_axes(np.linalg.eigvalsh(curvature)[0], misses, what, _FIT_ONE)
    slopes = np.array([_slopes(each, mount, offset)[0] for each in pairings])
    error = float(np.linalg.norm(np.linalg.solve(curvature, slopes.T)[:3]))
    fit_quality.warn_of_a_loose_turn(error, what, _FIT_ONE)


def _refuse_an_inverse(search: Search) -> None:
    problem = search.problem
    inverse = problem.track._replace(values=lambda t: problem.track.values(t)[_TRANSPOSED])
    others = {
        "estimate": problem._replace(observed=lambda picked: problem.observed(picked)[_TRANSPOSED]),
        "truth": problem._replace(track=inverse),
    }
    shares = {name: Search(other, search.max_delay).best_share() for name, other in others.items()}
    if (best := min(shares.values())) < search.best_share() / 10:
        names = [name for name, share in shares.items() if share <= 2 * best + 1e-9]
        raise RotationError(
            f"the inverse of the {' or of the '.join(names)} fits far better, so that log is "
            f"probably the wrong way round.\n{_reports.INVERSE_MEND.format(name=names[0])}"
        )


def _pairing(means: Array) -> Array:
    """The 9 x 9 matrix P for which the mean of <estimate, M truth O> is vec(M) P vec(O)."""
    batch = means.shape[:-2]
    products = means[..., :9, 9:18].reshape(*batch, 3, 3, 3, 3)
    return np.asarray(np.einsum("...ijkl->...iklj", products).reshape(*batch, 9, 9))


def _solve(free: tuple[bool, bool], means: Array) -> tuple[Array, Array]:
    batch = means.shape[:-2]
    both = np.einsum("...ik,...lj->...ijkl", *_turns(free, _pairing(means)))
    return both.reshape(*batch, 9, 9), np.zeros((*batch, 9))


def _turns(free: tuple[bool, bool], pairing: Array) -> tuple[Array, Array]:
    """The matrices of the mount and the offset. A batch, as in a search, is left unpolished."""
    shape = (*pairing.shape[:-2], 3, 3)
    mount = offset = np.broadcast_to(np.eye(3), shape)

    def best(pairing: Array, other: Array) -> Array:
        return nearest_rotation((pairing @ other.reshape(*shape[:-2], 9, 1)).reshape(shape))

    if all(free):
        # With no noise, the leading singular vector is the mount, but for its scale and sign.
        leading = np.linalg.svd(pairing)[0][..., 0].reshape(shape)
        mount = nearest_rotation(leading * np.copysign(1, np.linalg.det(leading))[..., None, None])
    if free[1]:
        offset = best(pairing.swapaxes(-1, -2), mount)
    if free[0]:
        mount = best(pairing, offset)
    # Newton's method: taking the two by turns would crawl where the motion is near one axis.
    for _ in range(8 if all(free) and pairing.ndim == 2 else 0):
        slope, curvature = _slopes(pairing, mount, offset)
        sizes, axes = np.linalg.eigh(curvature)
        step = axes @ (slope @ axes / abs(sizes).clip(1e-12))
        if abs(step).max() < _SETTLED:
            break
        turn = np.eye(3) + np.tensordot(step[:3], _CROSS, 1)
        mount = nearest_rotation(turn @ mount)
        offset = best(pairing.T, mount)
    return mount, offset


def _slopes(pairing: Array, mount: Array, offset: Array) -> tuple[Array, Array]:
    """The downward slope and the curvature of half the squared error, in small turns of both."""
    pair = mount, offset
    pulls = pairing @ offset.ravel(), mount.ravel() @ pairing
    moves = [(_CROSS @ turn).reshape(3, 9) for turn in pair]
    agreements = [pull.reshape(3, 3) @ turn.T for pull, turn in zip(pulls, pair, strict=True)]
    own = [np.trace(each) * np.eye(3) - (each + each.T) / 2 for each in agreements]
    mixed = -moves[0] @ pairing @ moves[1].T
    slope = np.concatenate([move @ pull for move, pull in zip(moves, pulls, strict=True)])
    return slope / 2, np.block([[own[0], mixed], [mixed.T, own[1]]]) / 2
