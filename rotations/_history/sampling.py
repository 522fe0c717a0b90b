"""Formulas on samples in time. Arrays have shape (components, time, ...).

`steps` holds the seconds between samples, and `turns` the rotation vectors between them.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from .._arrays.components import Array, Components, Indices, Mask, Quats, broadcast, common_shape
from .._arrays.running import run
from .._formulas import quaternions, vectors
from .._formulas.kinematics import rotation_vector_rate
from .._formulas.scalars import Quat, Single, Triple, anywhere, clamped
from .gaps import segment_rows

# A step may be this many times as long as its neighbour before it loses trust in it.
TRUSTED_STEP_RATIO = 3.0


def as_column(values: Array, run_axes: int) -> Array:
    """A number for each time, as one component that broadcasts over the axes after time."""
    return values.reshape(1, *values.shape, *(1,) * run_axes)


def run_batch(formula: Callable[..., object], samples: Array, *others: Components) -> Array:
    """`run`, where the result is known to be a batch."""
    return np.asarray(run(formula, samples, *others))


def trust(step: Single, neighbour: Single) -> float:
    """How much, from 1 to 0, of what a neighbouring step shows may be carried across `step`.

    A slope carried across magnifies noise by the ratio of the steps, and a curvature by its
    square. Trust falls faster than either, so that a long step among short ones stands alone.
    """
    enough = TRUSTED_STEP_RATIO * neighbour[0]
    return clamped(enough / step[0]) ** 4 if anywhere(enough < step[0]) else 1.0


def estimated_rates(turns: Array, steps: Array, gaps: Mask) -> Array:
    """The body rates at each sample, from a parabola through it and its neighbours.

    A turn has the same coordinates in the axes at both of its ends, so neighbours can be mixed.
    The steps in `gaps` take no part, and the rate of a sample alone between them means nothing.
    """
    slopes = turns / steps
    if slopes.shape[1] == 1:
        return np.repeat(slopes, 2, axis=1)
    before, after = steps[:, :-1], steps[:, 1:]
    early, late = slopes[:, :-1], slopes[:, 1:]
    change, span = late - early, before + after
    change[:, gaps[:-1] | gaps[1:]] = 0.0
    # How far each step leans from its own slope towards the other's. The longer one decides.
    forward = run_batch(trust, before, after) * before / span
    back = run_batch(trust, after, before) * after / span
    inner = early + np.where(before > after, forward, 1.0 - back) * change

    def far_end(turn: Triple, slope: Triple, near_end: Triple) -> Triple:
        return vectors.subtract(vectors.scaled(slope, (2.0,)), rotation_vector_rate(turn, near_end))

    rates = np.concatenate([slopes[:, :1], inner, slopes[:, -1:]], axis=1)
    first, last = end_steps(gaps)
    # Where a step has no such neighbour, the pair that stands in for it has a gap and no change.
    i, j = np.minimum(first, len(gaps) - 2), np.maximum(last - 1, 0)
    second = slopes[:, first] + forward[:, i] * change[:, i]
    last_but_one = slopes[:, last] - back[:, j] * change[:, j]
    rates[:, first] = run(far_end, turns[:, first], slopes[:, first], second)
    rates[:, last + 1] = run(far_end, -turns[:, last], slopes[:, last], last_but_one)
    return rates


def end_steps(gaps: Mask) -> tuple[Indices, Indices]:
    """The first step and the last of each stretch that has any."""
    first, last = segment_rows(gaps)
    has_steps = last > first
    return first[has_steps], last[has_steps] - 1


def integrate_rates(initial: Quats, rates: Array, steps: Array) -> Array:
    """The quaternion at each sample of the body rates."""
    return _chained(initial, _over_steps(_increment, rates, steps))


def integrate_increments(initial: Quats, angles: Array, steps: Array) -> tuple[Array, Array]:
    """The quaternion and body rates at each sample, from the rates' integral over each step."""
    rates = estimated_rates(angles, steps, np.zeros(steps.shape[1], bool))
    return _chained(initial, run_batch(_coned, angles, rates[:, :-1], rates[:, 1:], steps)), rates


def _coned(angle: Triple, start: Triple, end: Triple, step: Single) -> Quat:
    coning = vectors.scaled(vectors.cross(angle, vectors.subtract(end, start)), (step[0] / 12.0,))
    return quaternions.from_rotation_vector(vectors.add(angle, coning))


def _chained(initial: Quats, increments: Array) -> Array:
    rest = common_shape(np.shape(initial)[1:], increments.shape[2:])
    result = np.empty((4, increments.shape[1] + 1, *rest))
    result[:, 0] = broadcast(initial, rest)
    result[:, 1:] = increments
    cumulative_product(result)
    return result


def rotations_from_rates(rates: Array, steps: Array) -> Array:
    return _over_steps(_magnus_turn, rates, steps)


def _over_steps(formula: Callable[..., object], rates: Array, steps: Array) -> Array:
    return run_batch(formula, rates[:, :-1], rates[:, 1:], steps, _curvatures(rates, steps))


def _increment(start: Triple, end: Triple, step: Single, bend: Triple) -> Quat:
    return quaternions.from_rotation_vector(_magnus_turn(start, end, step, bend))


def _magnus_turn(start: Triple, end: Triple, step: Single, bend: Triple) -> Triple:
    """The fourth-order Magnus step: the integral of the cubic, plus the coning term."""
    (h,) = step
    half, coning, curved = 0.5 * h, h * h / 12.0, h * h * h / 6.0
    terms = zip(start, end, vectors.cross(start, end), bend, strict=True)
    return vectors.as_parts([half * (a + b) + coning * c - curved * d for a, b, c, d in terms])


def _curvatures(rates: Array, steps: Array) -> Components:
    """Half the second derivative, at each interval's middle, of the cubic through four samples."""
    count = rates.shape[1]
    if count == 2:
        return vectors.ZERO
    second = run_batch(_second_difference, *_neighbours(rates, 3), *_neighbours(steps, 2))
    if count == 3:
        return second * run_batch(trust, steps, steps[:, ::-1])
    result = np.empty((3, count - 1, *rates.shape[2:]))
    for interval, part in enumerate((np.s_[:1], np.s_[1:-1], np.s_[-1:])):
        # The first and last intervals share the four samples of the one beside them.
        stencils = np.s_[:] if interval == 1 else part
        operands = (each[:, stencils] for each in (*_neighbours(second, 2), *_neighbours(steps, 3)))
        result[:, part] = run_batch(partial(_curvature, interval), *operands)
    return result


def _neighbours(samples: Array, count: int) -> list[Array]:
    return [samples[:, i : samples.shape[1] - count + 1 + i] for i in range(count)]


def _second_difference(a: Triple, b: Triple, c: Triple, before: Single, after: Single) -> Triple:
    (h0,), (h1,) = before, after
    k0, k1 = 1.0 / (h0 * (h0 + h1)), 1.0 / (h1 * (h0 + h1))
    return vectors.as_parts([(z - y) * k1 - (y - x) * k0 for x, y, z in zip(a, b, c, strict=True)])


def _curvature(interval: int, early: Triple, late: Triple, *steps: Single) -> Triple:
    (h0,), (h1,), (h2,) = steps
    if interval == 0:
        reach = -0.5 * h0 - h1
    else:
        reach = h0 + 0.5 * h1 if interval == 1 else h0 + 2.0 * h1 + 1.5 * h2
    share = reach / (h0 + h1 + h2)
    own = steps[interval]
    t0, t1, t2 = (1.0 if h is own else trust(own, h) for h in steps)
    # With both trusted this is the cubic; with one, its parabola; with neither, a straight line.
    in_early, in_late = t0 * t1, t1 * t2
    shift = in_early * in_late * share
    j, k = in_early - shift, in_late * (1.0 - in_early) + shift
    return vectors.as_parts([a * j + b * k for a, b in zip(early, late, strict=True)])


def cumulative_product(q: Array) -> None:
    """Replace each sample by the product of all up to it: 2n products, in log n passes."""
    if q.shape[1] < 2:
        return
    pairs = run_batch(quaternions.compose, q[:, :-1:2], q[:, 1::2])
    pairs.setflags(write=True)
    cumulative_product(pairs)
    q[:, 1::2] = pairs
    q[:, 2::2] = run(quaternions.compose, q[:, 1:-1:2], q[:, 2::2])
