"""Fitting the attitudes of an estimate to those of the truth."""

from __future__ import annotations

from functools import cached_property, partial
from typing import Generic

import numpy as np

from .._arrays.components import Array, Indices, Quats, take_rows
from .._arrays.errors import RotationError, suppress_warnings, warn
from .._arrays.running import run
from .._attitudes.dcm import DCM
from .._attitudes.internals import quaternion_of
from .._estimation import clocks, fit_quality
from .._estimation.delay import DelaySearch
from .._estimation.fitting import FEWEST_ROWS, Fit, Problem
from .._estimation.motion import MOST_ROWS, Motion, step_rotations, usual_step
from .._formulas import matrices
from .._history.history import AttitudeHistory, Method
from .._history.internals import axis_of, gap_steps, retimed
from .._times.inputs import Times
from .._values.frame import A, B, S, T
from . import _reports
from ._comparison import Comparison
from ._hand_eye import HandEye

# A single rotation can be fitted at rest, so errors under this are only the estimate's own.
PLAUSIBLE_ERROR = np.radians(10)
# The rows of z in the order that transposes the estimate's matrix, or the truth's.
_TRANSPOSED = np.arange(9).reshape(3, 3).T.ravel()
_INVERTED = {"estimate": np.r_[_TRANSPOSED, 9:19], "truth": np.r_[:9, 9 + _TRANSPOSED, 18]}


class LogPair(Generic[S, T, A, B]):
    """An estimate and the truth, on one clock of seconds.

    `one_axis_hint` says what else is left open if the body turns about one axis.
    """

    def __init__(
        self,
        estimate: AttitudeHistory[S, T],
        truth: AttitudeHistory[A, B],
        model: HandEye,
        max_delay: float,
        robust: bool,
        method: Method,
        one_axis_hint: str,
    ) -> None:
        self.robust, self.method, self._one_axis_hint = robust, method, one_axis_hint
        self.estimate, self.model, self.max_delay = estimate, model, max_delay
        self.seconds, self.truth_seconds, self.slack = clocks.on_one_clock(axis_of(estimate), truth)
        self.segments = clocks.Segments.between(self.truth_seconds, gap_steps(truth))
        with suppress_warnings():
            self.truth = retimed(truth, self.truth_seconds)

    @cached_property
    def problem(self) -> Problem:
        own = Motion(self.seconds, step_rotations(self.estimate))
        reference = Motion(self.truth_seconds, step_rotations(self.truth))
        activity = own.activity(self.seconds)
        degree = 1 if self.method == "slerp" else 3
        columns = partial(self._columns, self.method)
        return Problem(
            self.seconds, columns, self.model.solve, activity, reference, degree, self.robust
        )

    def _columns(self, method: Method, chosen: Indices, delays: Array) -> Array:
        t, covered = self.segments.nearest(self.seconds[chosen] - delays, self.slack)
        estimated: Quats = take_rows(quaternion_of(self.estimate.attitudes), chosen)
        with suppress_warnings():
            true = quaternion_of(self.truth.at(t, method))
        z = np.vstack([*(run(matrices.from_quaternion, q) for q in (estimated, true)), covered])
        # Over root 2, the distance between two matrices is about the angle between them.
        z *= covered / np.sqrt(2)
        return z

    def rows_at(self, delay: float) -> tuple[Indices, Array]:
        """The estimate's rows that the truth covers, and the truth's seconds for each."""
        t, covered = self.segments.nearest(self.seconds - delay, self.slack)
        return np.flatnonzero(covered), t[covered]

    def compared_at(self, delay: float, tries_cubic: bool = False) -> Comparison[S, T, A, B]:
        """With `tries_cubic`, also fit with cubic interpolation, and keep the better rotations."""
        estimate, truth = self.estimate, self.truth
        kept, t = self.rows_at(delay)
        fits_anything = self.model.fits_mount or self.model.fits_offset or self.max_delay
        if len(kept) < (FEWEST_ROWS if fits_anything else 1):
            raise self.problem.no_overlap()
        m, o, outliers = np.eye(3), np.eye(3), kept[:0]
        if fits_anything:
            m, o, outliers = self._fitted(kept, delay, tries_cubic)
        mount = DCM(m, source=truth.target, target=estimate.target).to_quaternion()
        offset = DCM(o, source=estimate.source, target=truth.source).to_quaternion()
        fitted, seen = mount @ truth.at(t, self.method) @ offset, estimate.attitudes[kept]
        own_segment = np.append(0, gap_steps(estimate).cumsum())[kept]
        segment = own_segment + self.segments.starts.searchsorted(t, "right")
        breaks = np.flatnonzero(np.diff(segment)) + 1
        times, errors = axis_of(estimate).times[kept], fitted.turn_to(seen)
        return Comparison(
            offset, mount, delay, self.max_delay, times, seen, fitted, errors, breaks, outliers
        )

    def warn_of_many_outliers(self, times: Times, outliers: Times, delay: float) -> None:
        """Given those of a finished comparison."""
        if outliers.size:
            is_outlier, rows = np.isin(times, outliers), self.rows_at(delay)[0]
            hint = ""
            if self.method == "slerp":
                hint = 'If the outliers lie between the truth\'s samples, pass method="cubic".'
            fit_quality.warn_of_many_outliers(is_outlier, rows, self.seconds, "estimate", hint)

    def _fitted(
        self, kept: Indices, delay: float, tries_cubic: bool
    ) -> tuple[Array, Array, Indices]:
        """The mount, the offset and the outliers, if the fit means anything."""
        model, fit = self.model, self.problem.fit(kept, delay)
        needs_motion = model.fits_both or self.max_delay > 0
        floor = 0.0 if needs_motion else PLAUSIBLE_ERROR**2
        if trouble := fit_quality.unexplained(fit, self._noise(fit, kept), floor):
            causes = (
                f"{how_to_fit_more(model)} If one log is late, raise max_delay. Check the unit "
                "of the times and the order of the columns. If the body barely turns, record "
                "larger turns. To see the errors as they are, fit nothing: give the logs the same "
                "tags, and max_delay=0."
            ).strip()
            if needs_motion:
                raise RotationError(f"{trouble}.\n{causes}")
            warn(trouble, causes)
        if model.fits_both:
            what = "both the source offset and the mount"
            fix = "Or fit only one, by giving the logs the same source or the same target."
            fix = f"{fix} {self._one_axis_hint}".strip()
            fit_quality.require_two_axes(fit, model.weakest(fit.moments) / fit.count, what, fix)
            error = fit.standard_error(lambda moments: model.rotations(moments)[0])
            fit_quality.warn_of_an_uncertain_rotation(error, what, fix)
        if tries_cubic:
            cubic = self.problem._replace(columns=partial(self._columns, "cubic")).fit(kept, delay)
            if cubic.misfit < fit.misfit and cubic.count == fit.count:
                fit = cubic
        return *model.rotations(fit.moments), np.flatnonzero(fit.outliers)

    def _noise(self, fit: Fit, kept: Indices) -> float:
        """The mean square of that part of the errors which lasts under two steps of the truth."""
        used = np.flatnonzero(fit.used)
        lag = round(2 * self.problem.reference.step / usual_step(self.seconds[kept]))
        lag = int(np.clip(lag, 1, len(used) // 2))
        starts = np.arange(0, len(used) - lag, 1 + len(used) // MOST_ROWS)
        changes = fit.errors(used[starts + lag]) - fit.errors(used[starts])
        return float(np.sum(changes**2)) / (2 * len(starts))


def how_to_fit_more(model: HandEye) -> str:
    hints = []
    if not model.fits_mount:
        hints.append("To fit a mount, give the logs different targets.")
    if not model.fits_offset:
        hints.append("To fit a world offset, give the logs different sources.")
    if model.offset_axis is not None:
        hints.append("If the two sources do not share offset_axis, leave it out.")
    return " ".join(hints)


def raise_if_inverted(search: DelaySearch, model: HandEye, hint: str) -> None:
    def share(order: Indices) -> float:
        given = search.problem
        inverse = given._replace(
            columns=lambda chosen, delays: given.columns(chosen, delays)[order]
        )
        # Near one axis, even a log that is the wrong way round fits well, at the right delay.
        if search.best_share < fit_quality.GOOD_SHARE:
            return inverse.fit(search.sample, search.rough_delay).share
        return DelaySearch(inverse, search.max_delay).best_share

    shares = {name: share(order) for name, order in _INVERTED.items()}
    best = min(shares.values())
    if fit_quality.far_better(best, search.best_share):
        names = [name for name in shares if not fit_quality.far_better(best, shares[name])]
        cause, fix = "is probably the wrong way round", hint.format(name=names[0])
        if model.fits_both:
            cause += ", or has its quaternion columns in the wrong order"
            fix += f" {_reports.COLUMNS_HINT} {_reports.TELL_BY_THE_MOUNT}"
        raise RotationError(
            f"the inverse of the {' or of the '.join(names)} fits far better, so that log "
            f"{cause}.\n{fix}"
        )
