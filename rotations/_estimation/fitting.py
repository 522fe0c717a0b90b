"""What both fits share: y(t) = A x(t - delay) + b, solved from sums over the rows.

The sums are those of z z^T, where z holds y, then x, then 1.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from .._arrays.components import Array, Indices, Mask
from .._arrays.errors import RotationError
from .clocks import Track

# What rounding leaves in a mean square that comes from the sums.
DUST = 1e-13
_BLOCK = 8192
# With fewer rows than this, almost anything fits.
LEAST_OVERLAP = 5
# Neighbouring rows share their errors, so only this many parts of a log count as independent.
PARTS = 16


class Problem(NamedTuple):
    seconds: Array
    observed: Callable[[Indices], Array]
    """The components of y."""
    track: Track
    solve: Callable[[Array], tuple[Array, Array]]
    """A, which is orthogonal, and b, from the sums divided by their count. It takes batches."""

    def sums(self, rows: Indices, delays: Array) -> Array:
        """One matrix for each delay, over the rows that the track covers at that delay."""
        total: Array = sum((self._sums(part, delays) for part in _blocks(rows)), np.zeros(()))
        return total

    def part_sums(self, rows: Indices, delay: float) -> Array:
        return np.concatenate([self.sums(part, np.array([delay])) for part in _parts(rows)])

    def _sums(self, rows: Indices, delays: Array) -> Array:
        y, sums = self.observed(rows), []
        for some in np.array_split(delays, -(-len(delays) * len(rows) // _BLOCK)):
            t, covered = self.track.nearest(self.seconds[rows] - some[:, None])
            z = _stacked(y[:, None], self.track.values(t), covered).swapaxes(0, 1)
            sums.append(z @ z.swapaxes(1, 2))
        return np.concatenate(sums)

    def misfit(self, sums: Array) -> Array:
        """The mean of |y - A x - b|^2."""
        means = means_of(sums)
        miss = _miss(*self.solve(means))
        return np.asarray(((miss @ means) * miss).sum(axis=(-2, -1)).clip(0))

    def share(self, sums: Array) -> Array:
        """The misfit as a share of the motion, or a stretch at rest would fit best of all."""
        return np.asarray((self.misfit(sums) + DUST) / (spread_of(means_of(sums)) + DUST))

    def lead(self, rows: Indices, delay: float, reach: float) -> float:
        """The mean of the miss times the change of x from `reach` before to `reach` after.

        It rises through zero at the true delay. The misfit's own slope would not: interpolated
        noise is least between samples, which draws the least misfit there. The noise in this
        change is as often with the miss as against it, whichever rows are covered.
        """
        return _lead(self, self._lead_sums(rows, delay, reach))

    def lead_pulls(self, rows: Indices, delay: float, reach: float) -> Array:
        parts = np.array([self._lead_sums(part, delay, reach) for part in _parts(rows)])
        return pulls_on(partial(_lead, self), parts)

    def _lead_sums(self, rows: Indices, delay: float, reach: float) -> Array:
        total = np.zeros(())
        for part in _blocks(rows):
            asked = np.add.outer([0, -reach, reach], self.seconds[part] - delay)
            t, covered = self.track.nearest(asked)
            x, before, after = self.track.values(t).swapaxes(0, 1)
            z = _stacked(self.observed(part), x, np.asarray(covered.all(axis=0)))
            total = total + np.hstack([z @ z.T, z @ (after - before).T])
        return total

    def rows_within(self, max_delay: float) -> Indices:
        reach = max_delay + self.track.slack
        earliest, latest = self.track.starts[0] - reach, self.track.ends[-1] + reach
        return np.flatnonzero((self.seconds >= earliest) & (self.seconds <= latest))

    def sample(self, rows: Indices, count: int) -> Indices:
        """Irregular rows, so that no motion hides between them, and more of them where y moves."""
        if len(rows) <= count:
            return rows
        rows = rows[:: max(len(rows) // (8 * count), 1)]
        moves = np.linalg.norm(np.gradient(self.observed(rows), axis=1), axis=0) + DUST
        chances = (moves / moves.mean() + 1) / (2 * len(rows))
        return np.sort(np.random.default_rng(0).choice(rows, count, replace=False, p=chances))

    def covered(self, delay: float, least: int = LEAST_OVERLAP) -> tuple[Indices, Array]:
        """The rows that the track covers, and its time for each."""
        t, covered = self.track.nearest(self.seconds - delay)
        rows = np.flatnonzero(covered)
        if rows.size < least:
            raise self.no_overlap()
        return rows, t[rows]

    def no_overlap(self) -> RotationError:
        # To the microsecond, since seconds from 1970 have ten digits before the point.
        start, end, other_end = (
            np.format_float_positional(time, precision=6, trim="-")
            for time in (self.seconds[0], self.seconds[-1], self.track.seconds[-1])
        )
        return RotationError(
            "the logs do not overlap, or too little outside their gaps: one runs from "
            f"{start} to {end} s, on a clock where the other runs from 0 to {other_end} s.\n"
            "Put their times on one clock and in one unit, or raise max_delay or max_gap."
        )


def _lead(problem: Problem, total: Array) -> float:
    sums, changes = np.hsplit(total, [len(total)])
    a, b = problem.solve(means_of(sums))
    return float((a * (_miss(a, b) @ changes)).sum() / max(sums[-1, -1], 1))


def pulls_on(value: Callable[[Array], Array | float], parts: Array) -> Array:
    """How far each part's sums move a value. The norm of them all is its standard error.

    A part is only halved, as it may hold all the motion that decides the value.
    """
    total = parts.sum(axis=0)
    halved = np.array([value(total - part / 2) for part in parts])
    return np.asarray(2 * (halved - value(total)))


def _parts(rows: Indices) -> list[Indices]:
    return np.array_split(rows, min(PARTS, len(rows)))


def _blocks(rows: Indices) -> Iterator[Indices]:
    return (rows[start : start + _BLOCK] for start in range(0, len(rows), _BLOCK))


def _stacked(y: Array, x: Array, covered: Mask) -> Array:
    z = np.concatenate([np.broadcast_to(y, x.shape), x, covered[None]])
    z[:, ~covered] = 0.0
    return z


def _miss(a: Array, b: Array) -> Array:
    """The matrix that takes z to y - A x - b."""
    return np.concatenate([np.broadcast_to(np.eye(a.shape[-1]), a.shape), -a, -b[..., None]], -1)


def means_of(sums: Array) -> Array:
    return np.asarray(sums / sums[..., -1:, -1:].clip(1))


def spread_of(means: Array) -> Array:
    """The variance of y plus that of x."""
    squares = np.trace(means, axis1=-2, axis2=-1) - (means[..., -1] ** 2).sum(axis=-1)
    return np.asarray(squares.clip(0))


def root_mean_square(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def nearest_rotation(m: Array) -> Array:
    left, _, right = np.linalg.svd(m)
    left[..., 2] *= np.sign(np.linalg.det(left @ right))[..., None]
    return np.asarray(left @ right)
