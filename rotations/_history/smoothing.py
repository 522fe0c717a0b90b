"""A parabola fitted to the window around each sample. Arrays have shape (components, time, ...).

Samples go in groups one window long. A group's steady spin is taken out of all the samples that its
windows reach, and what is left is slow enough to fit as a rotation vector. Running sums then give
each window's fit at a cost that does not depend on its length.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._arrays.components import BLOCK_ROWS, Array, Indices, Mask
from .._formulas import vectors
from .._formulas.kinematics import advanced, rotation_vector_body_rates
from .._formulas.quaternions import turn_between
from .._formulas.scalars import Quat, Single, Triple
from .._times.inputs import Times, rounding_of, seconds_between
from .gaps import Gaps
from .hermite import in_rotated_axes
from .sampling import as_column, run_batch

# Running sums start again after about this many rows, so that they keep their digits.
PIECE = 4 * BLOCK_ROWS
# A rotation vector this long, in radians, is too near to wrapping round.
FAR = 2.0
# Moments of time below this, in units of a group's span, are mostly rounding.
LEAST_MOMENT = 1e-8
# Even samples score 0.8 on this measure of how well they show a bend, and two tight bursts 0.
LEAST_SPREAD = 0.02


class Groups(NamedTuple):
    """Some neighbouring groups, with the samples that each one reaches laid end to end."""

    reached: Indices
    sizes: Indices
    own: Indices
    """Where the groups' own samples lie in `reached`. Their windows are `start:stop` of it."""
    start: Indices
    stop: Indices


def fit(
    q: Array, turns: Array, times: Times, gaps: Gaps, window: float
) -> tuple[Array, Array, Mask]:
    """The quaternions, the body rates, and the samples whose windows hold too little to fit."""
    smooth, rates = np.empty(q.shape), np.empty((3, *q.shape[1:]))
    sparse = np.empty(len(times), bool)
    for rows, groups in _pieces(*_windows(times, gaps, window)):
        smooth[:, rows], rates[:, rows], sparse[rows] = _fit(q, turns, times, groups)
    return smooth, rates, sparse


def _windows(times: Times, gaps: Gaps, window: float) -> tuple[Indices, Indices, Indices]:
    """The rows `start:stop` of each sample's window, and the first row of each group."""
    seconds = seconds_between(times[0], times)
    stretches = gaps.stretches()
    first, after = (np.repeat(each, stretches[1] - stretches[0]) for each in stretches)
    # Near an end a window moves inward, so that it keeps its length.
    begin = np.maximum(
        np.minimum(seconds - 0.5 * window, seconds[after - 1] - window), seconds[first]
    )
    slack = rounding_of(times[[0, -1]]).max() + rounding_of(seconds[-1])
    start = np.maximum(seconds.searchsorted(begin - slack), first)
    stop = np.minimum(seconds.searchsorted(begin + (window + slack), "right"), after)
    leads = np.diff(np.floor((seconds - seconds[first]) / window), prepend=0.0) != 0
    leads[stretches[0]] = True
    return start, stop, np.flatnonzero(leads)


def _pieces(start: Indices, stop: Indices, leads: Indices) -> Iterator[tuple[slice, Groups]]:
    bounds = np.append(leads, len(start))
    sizes = stop[bounds[1:] - 1] - start[leads]
    offsets = sizes.cumsum() - sizes
    cuts = np.flatnonzero(np.diff(offsets // PIECE, prepend=-1, append=-1))
    for i, j in pairwise(cuts):
        rows = slice(bounds[i], bounds[j])
        shifts = offsets[i:j] - offsets[i] - start[leads[i:j]]
        reached = np.arange(sizes[i:j].sum()) - shifts.repeat(sizes[i:j])
        shift = shifts.repeat(np.diff(bounds[i : j + 1]))
        own = np.arange(rows.start, rows.stop) + shift
        yield rows, Groups(reached, sizes[i:j], own, start[rows] + shift, stop[rows] + shift)


def _fit(q: Array, turns: Array, times: Times, groups: Groups) -> tuple[Array, Array, Mask]:
    reached, sizes, own, _, _ = groups
    first = sizes.cumsum() - sizes
    last, middle = first + sizes - 1, (first + sizes // 2).repeat(sizes)
    times, run_axes = times[reached], q.ndim - 2
    elapsed = as_column(seconds_between(times[middle], times), run_axes)
    span = elapsed[:, last] - elapsed[:, first]
    span = np.where(span > 0, span, 1.0).repeat(sizes, axis=1)

    turns = turns.take(reached, axis=1, mode="clip")
    turns[:, last] = 0.0
    spin = np.add.reduceat(turns, first, axis=1).repeat(sizes, axis=1) / span
    slow = run_batch(advanced, q.take(reached, axis=1), spin, -elapsed)

    origin = slow.take(middle, axis=1)
    left, at_origin = run_batch(turn_between, origin, slow), np.zeros(spin.shape)
    far = np.maximum.reduceat(run_batch(vectors.norm, left), first).repeat(sizes, axis=0) > FAR
    if far.any():
        # The sum of the steps never wraps, but it gathers noise, so it is only the second choice.
        path = run_batch(turn_between, np.roll(slow, 1, axis=1), slow).cumsum(axis=1)
        left = np.where(far, path, left)
        origin, at_origin = np.where(far, slow, origin), path * far

    value, slope, sparse = _parabolas(elapsed / span, left, groups)
    origin, at_origin, spin, elapsed, span = (
        each.take(own, axis=1) for each in (origin, at_origin, spin, elapsed, span)
    )
    turn = value - at_origin
    smooth = run_batch(_spun_attitude, origin, turn, spin, elapsed)
    return smooth, run_batch(_spun_rates, turn, slope / span, spin, elapsed), sparse


def _spun_attitude(origin: Quat, turn: Triple, spin: Triple, elapsed: Single) -> Quat:
    return advanced(advanced(origin, turn, (1.0,)), spin, elapsed)


def _spun_rates(turn: Triple, slope: Triple, spin: Triple, elapsed: Single) -> Triple:
    slow = rotation_vector_body_rates(turn, slope)
    return vectors.add(in_rotated_axes(vectors.scaled(spin, elapsed), slow), spin)


def _parabolas(x: Array, y: Array, groups: Groups) -> tuple[Array, Array, Mask]:
    """Each window's least-squares value and slope at its own sample, and whether it has none."""
    count = as_column(1.0 * (groups.stop - groups.start), x.ndim - 2)

    def mean(terms: Array) -> Array:
        sums = np.zeros((len(terms), terms.shape[1] + 1, *terms.shape[2:]))
        terms.cumsum(axis=1, out=sums[:, 1:])
        total: Array = sums.take(groups.stop, axis=1) - sums.take(groups.start, axis=1)
        return total / count

    xx = x * x
    centre, x2, x3, x4 = map(mean, (x, xx, xx * x, xx * xx))
    y0, y1, y2 = map(mean, (y, x * y, xx * y))
    # With u = x - centre, the terms 1, u and u^2 - skew u - variance are orthogonal.
    variance = x2 - centre**2
    sparse = (count < 3) | (variance < LEAST_MOMENT)
    variance[sparse] = 1.0
    skew = (x3 - centre * (3.0 * x2 - 2.0 * centre**2)) / variance
    fourth = x4 - centre * (4.0 * x3 - centre * (6.0 * x2 - 3.0 * centre**2))
    spread = fourth - variance * (variance + skew**2)
    spread[spread < np.maximum(LEAST_SPREAD * variance**2, LEAST_MOMENT)] = np.inf
    uy = y1 - centre * y0
    slope = uy / variance
    bend = (y2 - centre * (y1 + uy) - skew * uy - variance * y0) / spread
    u = x.take(groups.own, axis=1) - centre
    value = y0 + slope * u + bend * (u * (u - skew) - variance)
    return value, slope + bend * (2.0 * u - skew), sparse.ravel()
