"""The delay between two logs: a search on one grid, and then the Gauss-Newton method."""

from collections.abc import Callable

import numpy as np

from .._arrays.components import Array, Indices
from .._arrays.errors import RotationError, suppress_warnings, warn
from .fit_quality import CLEARLY, far_better
from .fitting import FEWEST_ROWS, PARTS, ROUNDING, Problem
from .motion import MOST_ROWS, SAMPLE, spread_by

# Even for slow motion, the grid has this many steps on each side, in case of a faint vibration.
_FEWEST_STEPS = 8
# A delay that leaves under this share of the greatest overlap is skipped, as anything fits there.
_LEAST_OVERLAP = 1 / 8
# With this many rows, enough still overlap after a shift of one step to either side.
_FEWEST_FOR_A_DELAY = FEWEST_ROWS + 2
# Another dip in the misfit is a tie unless it is this many times higher than the lowest.
# Interpolating one of two noisy logs changes the misfit by up to a third.
_STANDS_OUT = 1.5
# Seconds. A standard error under this is usual for slow motion, and is not worth a warning.
_SURE = 0.01
# Seconds. With no more drift than this, one delay is right to a millisecond throughout.
_STEADY = 0.002

_CANNOT_DECIDE = (
    "the motion cannot decide the delay, as all delays fit about equally: the body is at rest, or "
    "spins so steadily that a delay looks like an offset, or the logs disagree by more than its "
    "motion varies.\nRecord turns that start and stop, or pass max_delay=0."
)


class DelaySearch:
    """How well a `Problem` fits at each delay within `max_delay`.

    `best_share` is the share of the motion that is left at the best of them, `rough_delay`.
    """

    def __init__(self, problem: Problem, max_delay: float) -> None:
        self.problem, self.max_delay = problem, max_delay
        reference, seconds = problem.reference, problem.seconds
        reach, end = max_delay + reference.step, reference.seconds[-1]
        self._rows = np.flatnonzero((seconds >= -reach) & (seconds <= end + reach))
        if not self._rows.size:
            raise problem.no_overlap()
        first, last = seconds[self._rows[[0, -1]]]
        # A short reference covers only a part of the rows at each delay.
        self.sample = self._sampled(int(SAMPLE * max((last - first) / end, 1)))

        low, high = np.clip([first - end, last], -max_delay, max_delay)
        self._step = max(min(reference.straight, max_delay / _FEWEST_STEPS), reference.step)
        steps = np.arange(np.floor(low / self._step), np.ceil(high / self._step) + 1)
        self._grid = np.unique((steps * self._step).clip(-max_delay, max_delay))
        fits = (problem.fit(self.sample, delay) for delay in self._grid)
        shares, counts = np.transpose([(fit.share, fit.count) for fit in fits])
        self._fewest_rows = max(_LEAST_OVERLAP * counts.max(), FEWEST_ROWS)
        self._shares = np.where(counts >= self._fewest_rows, shares, np.inf)
        self._dips = sorted(self._lowest_near(point) for point in self._distinct_dips())
        self.best_share, self.rough_delay = min(self._dips, default=(np.inf, 0.0))

    def _sampled(self, count: int) -> Indices:
        """Random rows, so that no motion hides between them. Half go where the body moves."""
        if len(self._rows) <= count:
            return self._rows
        activity = self.problem.activity[self._rows] + ROUNDING
        total = np.cumsum(activity / activity.mean() + 1)
        places = (np.arange(count) + np.random.default_rng(0).random(count)) / count
        return np.unique(self._rows[total.searchsorted(places * total[-1])])

    def _distinct_dips(self) -> list[int]:
        """The low points of the grid that could be the best, with a ridge between any two."""
        shares, dips = self._shares, list[int]()
        padded = np.pad(np.where(shares < np.inf, shares, 0), 1)
        # The floor of a dip lies below its point by less than the rise to the next point.
        rise = (np.maximum(padded[:-2], padded[2:]) - shares).clip(0)
        could_be_best = shares - rise < _STANDS_OUT * shares.min()
        for point in sorted(
            np.flatnonzero(could_be_best).tolist(), key=lambda point: shares[point]
        ):
            ridges = [self._ridge(*self._grid[[point, other]]) for other in dips]
            if min(ridges, default=np.inf) > _STANDS_OUT * shares[point]:
                dips.append(point)
        return dips

    def _ridge(self, one: float, other: float) -> float:
        """The highest share between two delays."""
        between = (self._grid - one) * (self._grid - other) < 0
        return float(self._shares[between & (self._shares < np.inf)].max(initial=0))

    def _lowest_near(self, point: int) -> tuple[float, float]:
        """The share and the delay at the floor of a dip, by fitting parabolas to it."""
        lowest = self._shares[point], self._grid[point]
        if not self.max_delay:
            return lowest
        for width in self._step / np.array([2, 8, 64]):
            middle, delay = lowest
            before, after = self._share_at(delay - width), self._share_at(delay + width)
            if (bend := before + after - 2 * middle) > 0:
                move = np.clip(width * (before - after) / (2 * bend), -self._step, self._step)
                moved = np.clip(delay + move, -self.max_delay, self.max_delay)
                fit = self.problem.fit(self.sample, moved)
                # Otherwise a dip could slide off the end of a short log, where anything fits.
                if fit.count >= self._fewest_rows:
                    lowest = min(lowest, (fit.share, moved))
        return lowest

    def _share_at(self, delay: float) -> float:
        return self.problem.fit(self.sample, delay).share

    def refine(self, check: Callable[[float], object]) -> float:
        """The best delay. If there is none, `check` may first find another cause at a rough one."""
        if not self.max_delay:
            return 0.0
        if not self._dips:
            raise self.problem.no_overlap()
        if self.problem.reference.is_stamped_in_bursts():
            warn(
                "the attitudes seem to be stamped on arrival, in bursts, so the delay may be wrong "
                "by as much as the time between bursts",
                "If they were sampled at a steady rate, with no gaps, replace the times t of each "
                "such log by np.linspace(t[0], t[-1], len(t)).",
            )
        try:
            self._shift = self._clear_shift()
            self._require_no_tie()
            line, self._errors = self._gauss_newton(self.sample, [self.rough_delay])
            if self._errors[0] == np.inf:
                # If the overlap is about one step, a shift of a whole step leaves too little of it.
                self._shift /= 2
                line, self._errors = self._gauss_newton(self.sample, [self.rough_delay])
            if len(self.sample) < len(self._rows):
                line, self._errors = self._gauss_newton(self._sampled(MOST_ROWS), list(line))
            if self._errors[0] == np.inf:
                raise RotationError(_CANNOT_DECIDE)
            beyond = abs(line[0]) - self.max_delay
            if 0 <= beyond < self._errors[0] and self._errors[0] > _SURE:
                # Noise alone can carry an uncertain delay this far past the limit.
                line, self._is_faint = line.clip(-self.max_delay, self.max_delay), True
            elif beyond >= 0:
                raise RotationError(
                    f"the best delay lies at the limit of {self.max_delay:.6g} s, so the true "
                    "one is probably beyond it.\nRaise max_delay."
                )
        except RotationError:
            with suppress_warnings():
                check(self.rough_delay)
            raise
        return float(line[0])

    def _clear_shift(self) -> float:
        """A change of the delay that doubles the misfit or, failing that, raises it most.

        It is a whole number of the reference's steps, which leaves the interpolated noise alike.
        """
        reference = self.problem.reference
        best = self.problem.fit(self.sample, self.rough_delay)
        shift, rises = reference.step, {0.0: 0.0}
        chance = CLEARLY * best.misfit / np.sqrt(best.count) + best.rounding
        enough = max(best.misfit + best.rounding, chance)
        longest = reference.seconds[-1] / 4
        if best.count >= _FEWEST_FOR_A_DELAY:
            longest = max(longest, 2 * reference.step)
        while shift < longest and max(rises.values()) <= enough:
            fits = [self.problem.fit(self.sample, self.rough_delay + s) for s in (-shift, shift)]
            if min(fit.count for fit in fits) < _LEAST_OVERLAP * best.count:
                break
            rises[shift] = (fits[0].misfit + fits[1].misfit) / 2 - best.misfit
            shift *= 2
        highest = max(rises.values())
        # In a few rows, even a doubled misfit may be chance. That gives a warning, not an error.
        self._is_faint = highest <= chance
        if self._is_faint and highest <= best.misfit + best.rounding:
            raise RotationError(_CANNOT_DECIDE)
        return min(shift for shift, rise in rises.items() if rise > highest / 2)

    def _require_no_tie(self) -> None:
        # Of two equal dips, the one that falls between samples has an error from interpolation.
        motion = self.problem.fit(self.sample, self.rough_delay).motion
        allowance = self.problem.reference.interpolation_error(self.problem.degree) ** 2 / motion
        if not self.problem.is_slope:
            # But the best dip shows about how large that error is, unless its rows fall on samples.
            samples = self.problem.reference.seconds
            t = self.problem.seconds[self.sample] - self.rough_delay
            part = np.interp(t, samples, np.arange(len(samples))) % 1
            between = np.mean((4 * part * (1 - part)) ** 2)
            allowance = min(allowance, CLEARLY * self.best_share / (between + ROUNDING))
        for share, delay in self._dips[1:]:
            if share < _STANDS_OUT * (self.best_share + allowance):
                raise RotationError(
                    f"the motion repeats, so delays of {self.rough_delay:.6g} s and {delay:.6g} s "
                    "fit about equally.\nLower max_delay to leave one of them out, or record "
                    "motion that does not repeat."
                )

    def _gauss_newton(self, rows: Indices, guess: list[float]) -> tuple[Array, Array]:
        """The delay, its drift per second if `guess` has one too, and their standard errors.

        It makes the errors uncorrelated with their change from a shift before to a shift after.
        The least misfit would be biased, as interpolated noise is smallest between samples.
        """
        t, line, shift = self.problem.seconds[rows], np.array(guess), self._shift
        basis = np.vander(t - t.mean(), len(line), increasing=True)
        for _ in range(20):
            fits = [self.problem.fit(rows, basis @ line + s) for s in (-shift, 0, shift)]
            used = np.flatnonzero(fits[0].used & fits[1].used & fits[2].used)
            before, now, after = (fit.errors(used) for fit in fits)
            slopes = basis[used].T * (now * (after - before)).sum(axis=0) / (2 * shift)
            bends = (before**2 + after**2 - 2 * now**2).sum(axis=0) / (2 * shift**2)
            curvature = (basis[used].T * bends) @ basis[used]
            if np.linalg.eigvalsh(curvature)[0] <= ROUNDING * abs(curvature).max():
                return line, np.full(len(line), np.inf)
            # Each part holds an equal share of the motion, which may all be in a few seconds.
            so_far = np.maximum.accumulate(bends.cumsum())
            edges = so_far.searchsorted(np.arange(1, PARTS) / PARTS * so_far[-1])
            parts = [part.sum(axis=1) for part in np.split(slopes, edges, axis=1)]
            pulls = np.linalg.solve(curvature, -np.transpose(parts))
            move, errors = pulls.sum(axis=1), np.linalg.norm(pulls, axis=1)
            # No step is longer than the shift over which the curvature was measured.
            line += move * shift / max(abs(basis @ move).max(), shift)
            # A step well under the standard error changes nothing that the data can tell.
            if (abs(move) <= errors / 10 + ROUNDING).all():
                break
        return line, errors

    def warn_of_doubts(
        self, delay: float, name: str, hint: str = "", known_error: float = 0.0
    ) -> None:
        """Warn if the delay is uncertain, or if the clock of the log called `name` drifts.

        `known_error` is the standard error that the noise implies, if that is known.
        """
        if not self.max_delay:
            return
        half_step = self.problem.reference.step / 2
        (middle, drift), _ = self._gauss_newton(self.sample, [delay, 0.0])
        t = self.problem.seconds[self.sample]
        drifting = self.problem.fit(self.sample, middle + drift * (t - t.mean())).share
        change = drift * np.ptp(self.problem.seconds[spread_by(self.problem.activity)])
        fits_better = far_better(drifting, self._share_at(delay))
        if fits_better and abs(change) > max(_STEADY, half_step):
            warn(
                f"the clocks drift apart: the delay changes by {change * 1e3:.3g} ms during the "
                "motion, so no single delay fits",
                f"Correct the {name}'s times t, as t[0] + (t - t[0]) * {1 - drift:.9f}",
            )
        elif self._is_faint or known_error > _SURE or self._errors[0] > max(_SURE, half_step):
            warn(
                "the motion barely decides the delay: the standard error is "
                f"{max(known_error, self._errors[0]) * 1e3:.0f} ms",
                f"Record faster turns, or for longer, or pass max_delay=0. {hint}".strip(),
            )
