"""What the fits share: y = A x + b by least squares, with outliers left out.

The data are the columns of z, which holds y, then x, then the factor of b: zero for a column with
no data. All that a fit needs is in the moments of z, which are the sums of z z^T.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from .._arrays.components import Array, Indices, Mask
from .._arrays.errors import RotationError
from .motion import Motion, spread_by
from .outliers import HARMLESS, lengths, outlier_limit

Solver: TypeAlias = Callable[[Array], tuple[Array, Array]]
"""From the moments of z to A and b."""

# What rounding leaves in a mean square that comes from the moments.
ROUNDING = 1e-13
# Three attitudes decide both an offset and a mount.
FEWEST_ROWS = 3
# Neighbouring rows share their errors, so only this many parts of a log count as independent.
PARTS = 16
# The cross-product matrices of the three axes.
CROSS = np.cross(np.eye(3), np.eye(3)[:, None])
# Columns that are worked on at once, so that they stay in the cache.
_BLOCK = 4096
# Cauchy weights at three medians keep nearly all the precision, and settle in three rounds.
_CAUCHY_MEDIANS, _CAUCHY_ROUNDS = 3, 3


class Fit:
    """The least-squares fit to the columns of `z` that are not outliers.

    `activity` says how much the body moves in each column. Unless `robust`, none is an outlier.
    `suspects` are columns whose x is so large that they would pull the first fit onto themselves.
    """

    def __init__(
        self,
        z: Array,
        solve: Solver,
        activity: Array,
        robust: bool = True,
        suspects: Mask | None = None,
    ) -> None:
        self.z, self._solve = z, solve
        covered = z[-1] > 0
        self.used: Mask = covered
        # Among only a few rows, the median says too little.
        robust = robust and covered.sum() > 3 * FEWEST_ROWS
        first = covered & ~suspects if robust and suspects is not None else covered
        errors = self._fit(first)
        is_partial = not np.array_equal(first, covered)
        if robust and (is_partial or errors.max() > HARMLESS):
            moving = spread_by((activity + ROUNDING**2) * covered)

            def median() -> float:
                # Errors grow with speed, so a long rest must not make outliers of all the motion.
                return float(max(np.median(errors[covered]), np.median(errors[moving])))

            if is_partial or errors.max() > outlier_limit(median()):
                for _ in range(_CAUCHY_ROUNDS):
                    scale = max(_CAUCHY_MEDIANS * median(), HARMLESS)
                    errors = self._fit(1 / (1 + (errors / scale) ** 2))
                self.used = covered & (errors <= outlier_limit(median()))
                errors = self._fit(self.used)
        self.outliers: Mask = covered & ~self.used
        self.count = int(np.count_nonzero(self.used))
        self.misfit = float(errors**2 @ self.used) / max(self.count, 1)
        """The mean square of the errors."""

    def _fit(self, weights: Array | Mask) -> Array:
        """Fit with these weights, and return the size of each column's error."""
        blocks = _blocks(self.z.shape[1])
        self.moments = np.sum([_moments(self.z[:, each], weights[each]) for each in blocks], axis=0)
        a, b = self._solve(self.moments)
        self._to_error = np.column_stack([np.eye(len(a)), -a, -b])
        return np.concatenate([lengths(self._to_error @ self.z[:, each]) for each in blocks])

    def errors(self, chosen: Indices) -> Array:
        """y - A x - b for the chosen columns."""
        return np.asarray(self._to_error @ self.z[:, chosen])

    @property
    def motion(self) -> float:
        """The mean square by which y and x vary, averaged over the two."""
        return max(float(np.trace(centred(self.moments))), 0.0) / (2 * max(self.count, 1))

    @property
    def rounding(self) -> float:
        """What rounding may leave in the misfit. It is less if y and x are small."""
        mean_square = float(np.trace(self.moments[:-1, :-1])) / max(self.count, 1)
        return ROUNDING * min(mean_square + ROUNDING, 1.0)

    @property
    def share(self) -> float:
        """The misfit as a share of the motion. Otherwise a body at rest would fit best of all."""
        return (self.misfit + ROUNDING) / (self.motion + ROUNDING)

    def standard_error(self, value: Callable[[Array], Array]) -> float:
        """Of a function of the moments, from how far each part of the log moves it (jackknife).

        A part is halved, not left out, as it may hold all the motion that decides the value.
        """
        parts = np.array_split(np.flatnonzero(self.used), PARTS)
        whole = value(self.moments)
        halved = [value(self.moments - _moments(self.z[:, part], 0.5)) for part in parts]
        return 2 * float(np.linalg.norm(np.subtract(halved, whole)))


class Problem(NamedTuple):
    """A log that gives y, against a reference that gives x at any delay."""

    seconds: Array
    """The time of each column."""
    columns: Callable[[Indices, Array], Array]
    """z for the chosen columns, each with its own delay."""
    solve: Solver
    activity: Array
    """How much the log moves in each column."""
    reference: Motion
    degree: int
    """That of the polynomials which interpolate the reference."""
    robust: bool
    """Whether outliers are left out."""
    is_slope: bool = False
    """Whether x is the slope of those polynomials, whose error is least between samples."""

    def fit(self, chosen: Indices, delay: Array | float) -> Fit:
        delays = np.broadcast_to(delay, chosen.shape)
        first, *others = _blocks(len(chosen))
        z = self.columns(chosen[first], delays[first])
        z = np.pad(z, [(0, 0), (0, len(chosen) - z.shape[1])]) if others else z
        for block in others:
            z[:, block] = self.columns(chosen[block], delays[block])
        # Only real motion shows in both logs.
        in_reference = self.reference.activity(self.seconds[chosen] - delays)
        return Fit(z, self.solve, np.minimum(self.activity[chosen], in_reference), self.robust)

    def no_overlap(self) -> RotationError:
        # To the microsecond, since seconds from 1970 have ten digits before the point.
        start, end, other_end = (
            np.format_float_positional(time, precision=6, trim="-")
            for time in (*self.seconds[[0, -1]], self.reference.seconds[-1])
        )
        return RotationError(
            "the logs do not overlap, or too little outside their gaps: one runs from "
            f"{start} to {end} s, on a clock where the other runs from 0 to {other_end} s.\n"
            f"A fit needs at least {FEWEST_ROWS} rows that both logs cover. Put their times on one "
            "clock and in one unit, or raise max_delay or max_gap."
        )


def _blocks(count: int) -> list[slice]:
    return [slice(start, start + _BLOCK) for start in range(0, count, _BLOCK)]


def _moments(z: Array, weights: Array | Mask | float) -> Array:
    return np.asarray((z * weights) @ z.T)


def means(moments: Array) -> Array:
    """The means of y and x."""
    return np.asarray(moments[:-1, -1] / (moments[-1, -1] or 1))


def centred(moments: Array) -> Array:
    """The moments of y and x about their means."""
    return np.asarray(moments[:-1, :-1] - np.outer(means(moments), moments[-1, :-1]))


def root_mean_square(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def nearest_rotation(m: Array) -> Array:
    """The rotation matrix nearest to `m` (the orthogonal Procrustes problem)."""
    left, _, right = np.linalg.svd(m)
    left[:, -1] *= np.sign(np.linalg.det(left @ right))
    return np.asarray(left @ right)
