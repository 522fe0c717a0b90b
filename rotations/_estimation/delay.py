"""The delay between two logs: a search of every step on some rows, then a root on all of them."""

from collections.abc import Callable

import numpy as np

from .._arrays.components import Array, Indices
from .._arrays.errors import RotationError, suppress_warnings
from .fit_quality import is_loose_delay
from .fitting import DUST, LEAST_OVERLAP, Problem

# A long search takes fewer rows, to keep near this many rows times delays.
_WORK = 100_000
_FEWEST_ROWS, _MOST_ROWS = 256, 2048
_CANDIDATES = 64
# A mean square over n rows strays by less than this over the root of n, as a share of itself.
_CHANCE = 5.0
# A fit that leaves a smaller share of the motion needs no other reading of the logs.
_GOOD = 0.01


class Search:
    """The misfit at each delay within `max_delay`, a step of the track apart."""

    def __init__(self, problem: Problem, max_delay: float) -> None:
        self.problem, self.max_delay = problem, max_delay
        track, rows = problem.track, problem.rows_within(max_delay)
        if not rows.size:
            raise problem.no_overlap()
        self.step = float(np.median(np.diff(track.seconds)))
        first, last = problem.seconds[rows[[0, -1]]]
        low, high = np.clip([first - track.ends[-1], last - track.starts[0]], -max_delay, max_delay)
        steps = np.arange(np.floor(low / self.step), np.ceil(high / self.step) + 1)
        self.delays = np.unique((steps * self.step).clip(-max_delay, max_delay))
        # A short track covers only a part of the rows at each delay.
        sparsity = max((last - first) / ((track.ends - track.starts).sum() + self.step), 1)
        count = np.clip(_WORK / len(self.delays), _FEWEST_ROWS, _MOST_ROWS) * sparsity
        self.rows, self.some = rows, problem.sample(rows, int(count))
        shares, counts = self._shares(self.some, self.delays)
        self.least_count = max(counts.max() / 8, LEAST_OVERLAP)
        self.shares = np.where(counts >= self.least_count, shares, np.inf)

    def _shares(self, rows: Indices, delays: Array) -> tuple[Array, Array]:
        with suppress_warnings():
            pieces = np.array_split(delays, 1 + len(delays) // 1024)
            sums = (self.problem.sums(rows, some) for some in pieces)
            shares, counts = np.hstack([(self.problem.share(s), s[:, -1, -1]) for s in sums])
        return shares, counts

    def best_share(self) -> float:
        return float(self.shares.min())

    def rough_delay(self) -> float:
        return float(self.delays[self.shares.argmin()])

    def is_poor(self) -> bool:
        return _GOOD < self.best_share() < np.inf

    def delay(self, check: Callable[[float], object]) -> tuple[float, float]:
        """The delay and its standard error.

        Before a refusal, `check` may refuse a rough delay, as the trouble may lie elsewhere.
        """
        if not self.max_delay:
            return 0.0, 0.0
        if self.best_share() == np.inf:
            raise self.problem.no_overlap()
        some = self.problem.sample(self.rows, 4 * _MOST_ROWS)
        passes = (some, self.rows)[: 1 + (len(some) < len(self.rows))]
        try:
            with suppress_warnings():
                delays, shares = self._minima()
                reach, rise, misfit = self._basin(some, delays[0])
                self._refuse_a_tie(delays, shares)
                delay = delays[0]
                for rows in passes:
                    error = reach * np.sqrt(misfit / (rise * len(rows)))
                    delay = self._root(rows, delay, reach, 2 * rise / reach, error / 30)
                if abs(delay) >= self.max_delay:
                    raise RotationError(
                        f"the best delay lies at the limit of {self.max_delay:.6g} s, so the true "
                        "one is probably beyond it.\nRaise max_delay."
                    )
                for rows in passes:
                    pulls = self.problem.lead_pulls(rows, delay, reach)
                    error = float(np.linalg.norm(pulls) * reach / (2 * rise))
                    if not is_loose_delay(error, self.step):
                        break
        except RotationError:
            with suppress_warnings():
                check(self.rough_delay())
            raise
        return float(delay), error

    def _minima(self) -> tuple[Array, Array]:
        """The deepest dips, best first. In fast motion, their floors lie well below the grid."""
        padded = np.pad(self.shares, 1, mode="reflect")
        before, after = padded[:-2], padded[2:]
        dips = np.flatnonzero((self.shares <= np.minimum(before, after)) & (self.shares < np.inf))
        floors = _vertex(before[dips], self.shares[dips], after[dips])[1]
        delays = self.delays[dips[floors.argsort()[:_CANDIDATES]]]
        for width in self.step / np.array([2, 8, 64]):
            around = np.add.outer([-width, 0, width], delays)
            shares = self._shares(self.some, around.ravel())[0].reshape(around.shape)
            delays = (delays + width * _vertex(*shares)[0]).clip(-self.max_delay, self.max_delay)
        shares = self._shares(self.some, delays)[0]
        return delays[shares.argsort()], np.sort(shares)

    def _basin(self, rows: Indices, delay: float) -> tuple[float, float, float]:
        """A shift that clearly raises the misfit, the rise, and the misfit with no shift.

        The shift is in whole steps, which leave the interpolated noise as it is.
        """
        track = self.problem.track
        longest = (track.ends - track.starts).max() / (4 * self.step)
        shifts = self.step * 2.0 ** np.arange(max(np.log2(longest + 1), 1))
        sums = self.problem.sums(rows, delay + np.concatenate([[0], -shifts, shifts]))
        misfits, counts = self.problem.misfit(sums), sums[:, -1, -1]
        rises = misfits[1:].reshape(2, -1).mean(axis=0) - misfits[0]
        rises[counts[1:].reshape(2, -1).min(axis=0) < counts[0] / 4] = 0.0
        if rises.max() <= _CHANCE * misfits[0] / np.sqrt(max(counts[0], 1)) + 10 * DUST:
            raise RotationError(
                "the motion cannot decide the delay, as all fit about equally: the body is at "
                "rest, or spins so steadily that a delay looks like an offset, or the logs "
                "disagree by more than its motion varies.\n"
                "Record turns that start and stop, or pass max_delay=0."
            )
        first = (rises > min(misfits[0] + 10 * DUST, rises.max() / 2)).argmax()
        return shifts[first], rises[first], misfits[0]

    def _refuse_a_tie(self, delays: Array, shares: Array) -> None:
        """A dip beyond a ridge ties, if chance or interpolation could explain its height."""
        best, chance = shares[0], _CHANCE / np.sqrt(8 * self.least_count)
        bend = self._bend()
        allowance = chance * best + max(min(best, bend / 8), min(30 * best, bend / 64)) + 1e-9
        for delay, share in zip(delays[1:], shares[1:], strict=True):
            between = (self.delays - delay) * (self.delays - delays[0]) < 0
            ridge = self.shares[between].max(initial=0)
            if ridge > share * (1 + 2 * chance) and share - best < min(
                allowance, (ridge - best) / 4
            ):
                raise RotationError(
                    f"the motion repeats, so delays of {delays[0]:.6g} s and {delay:.6g} s fit "
                    "about equally.\nLower max_delay to leave one of them out, or record motion "
                    "that does not repeat."
                )

    def _bend(self) -> float:
        """The track's squared second differences, as a share of its motion."""
        track = self.problem.track
        nodes = track.seconds[:: 1 + len(track.seconds) // _MOST_ROWS]
        t, covered = track.nearest(np.add.outer([-self.step, 0, self.step], nodes))
        x = track.values(t)
        bends = (np.diff(x, 2, axis=1) ** 2 * covered.all(axis=0)).sum(axis=0).mean()
        return float(bends / (2 * x[:, 1].var(axis=1).sum() + DUST))

    def _root(self, rows: Indices, delay: float, reach: float, slope: float, near: float) -> float:
        """The secant method, held to the slope's known sign and size, as noise makes it rough."""
        lead = self.problem.lead(rows, delay, reach)
        for _ in range(30):
            moved = delay - np.clip(lead / slope, -reach, reach)
            last, delay = delay, float(np.clip(moved, -self.max_delay, self.max_delay))
            if abs(delay - last) <= near + 1e-11:
                break
            last_lead, lead = lead, self.problem.lead(rows, delay, reach)
            secant = (lead - last_lead) / (delay - last)
            slope = float(np.clip(secant, slope / 2, slope * 4)) if secant > 0 else slope
        return delay


def _vertex(before: Array, middle: Array, after: Array) -> tuple[Array, Array]:
    """The lowest place within two steps on the parabola through three values, and its height."""
    with np.errstate(all="ignore"):
        slope, bend = (after - before) / 2, before + after - 2 * middle
        is_dip = (bend > 0) & (bend < np.inf)
        place = np.where(is_dip, -slope / bend, 0.0).clip(-2, 2)
        return place, np.where(is_dip, middle + place * (slope + place * bend / 2), middle)
