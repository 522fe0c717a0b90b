"""Attitudes from gyro samples, by the Magnus method. See `sampling` for the arrays' layout."""

from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np

from .._arrays.components import Array, Components, Quats, broadcast, common_shape
from .._formulas import quaternions, vectors
from .._formulas.scalars import Quat, Single, Triple
from .differences import estimated_rates
from .sampling import cumulative_product, neighbour_weight, run_batch


def integrate_rates(initial: Quats, rates: Array, steps: Array) -> Array:
    """The quaternion at each sample, from the body rates at each sample."""
    return _compose_in_order(initial, _run_on_steps(_magnus_quaternion, rates, steps))


def integrate_increments(initial: Quats, increments: Array, steps: Array) -> tuple[Array, Array]:
    """The quaternion and body rates at each sample, from the rates' integral over each step."""
    no_gaps = np.zeros(steps.shape[1], bool)
    rates = estimated_rates(increments, steps, no_gaps)
    rotations = run_batch(_with_coning, increments, rates[:, :-1], rates[:, 1:], steps)
    return _compose_in_order(initial, rotations), rates


def rotations_from_rates(rates: Array, steps: Array) -> Array:
    """The rotation vector over each step, according to the body rates."""
    return _run_on_steps(_magnus_rotation_vector, rates, steps)


def _with_coning(increment: Triple, start: Triple, end: Triple, step: Single) -> Quat:
    """The rotation over a step: its increment, plus the coning term of the rates at its ends."""
    rate_change = vectors.subtract(end, start)
    coning = vectors.scaled(vectors.cross(increment, rate_change), (step[0] / 12.0,))
    return quaternions.from_rotation_vector(vectors.add(increment, coning))


def _compose_in_order(initial: Quats, rotations: Array) -> Array:
    """`initial`, and then the attitude after each of `rotations`."""
    runs = common_shape(np.shape(initial)[1:], rotations.shape[2:])
    result = np.empty((4, rotations.shape[1] + 1, *runs))
    result[:, 0] = broadcast(initial, runs)
    result[:, 1:] = rotations
    cumulative_product(result)
    return result


def _run_on_steps(formula: Callable[..., object], rates: Array, steps: Array) -> Array:
    """Run `formula(start rate, end rate, step, curvature)` on every step."""
    return run_batch(formula, rates[:, :-1], rates[:, 1:], steps, _curvatures(rates, steps))


def _magnus_quaternion(start: Triple, end: Triple, step: Single, curvature: Triple) -> Quat:
    return quaternions.from_rotation_vector(_magnus_rotation_vector(start, end, step, curvature))


def _magnus_rotation_vector(start: Triple, end: Triple, step: Single, curvature: Triple) -> Triple:
    """The fourth-order Magnus step: the trapezoid rule, a coning term and a curvature term."""
    (h,) = step
    half, coning, curved = 0.5 * h, h * h / 12.0, h * h * h / 6.0
    terms = zip(start, end, vectors.cross(start, end), curvature, strict=True)
    return vectors.as_parts([half * (a + b) + coning * c - curved * d for a, b, c, d in terms])


def _curvatures(rates: Array, steps: Array) -> Components:
    """Half the rates' second derivative in the middle of each step, from four nearby samples."""
    count = rates.shape[1]
    if count == 2:
        return vectors.ZERO
    differences = run_batch(_second_difference, *_shifted(rates, 3), *_shifted(steps, 2))
    if count == 3:
        return differences * run_batch(neighbour_weight, steps, steps[:, ::-1])
    # Each four consecutive samples give the curvature of their middle step. The first four also
    # give that of the first step, and the last four that of the last.
    operands = [*_shifted(differences, 2), *_shifted(steps, 3)]
    result = np.empty((3, count - 1, *rates.shape[2:]))
    result[:, :1] = run_batch(partial(_curvature, 0), *(each[:, :1] for each in operands))
    result[:, 1:-1] = run_batch(partial(_curvature, 1), *operands)
    result[:, -1:] = run_batch(partial(_curvature, 2), *(each[:, -1:] for each in operands))
    return result


def _shifted(samples: Array, count: int) -> list[Array]:
    """`count` views of equal length, each starting one sample later than the one before."""
    length = samples.shape[1] - count + 1
    return [samples[:, i : i + length] for i in range(count)]


def _second_difference(a: Triple, b: Triple, c: Triple, before: Single, after: Single) -> Triple:
    """Newton's second divided difference of three samples."""
    (h0,), (h1,) = before, after
    k0, k1 = 1.0 / (h0 * (h0 + h1)), 1.0 / (h1 * (h0 + h1))
    return vectors.as_parts([(z - y) * k1 - (y - x) * k0 for x, y, z in zip(a, b, c, strict=True)])


def _curvature(which: Literal[0, 1, 2], early: Triple, late: Triple, *steps: Single) -> Triple:
    """The curvature in one of three `steps`, from the second differences of their four samples.

    This is the cubic's if both differences are trusted, a parabola's if one is, and otherwise 0.
    """
    (h0,), (h1,), (h2,) = steps
    if which == 0:
        offset = -0.5 * h0 - h1
    elif which == 1:
        offset = h0 + 0.5 * h1
    else:
        offset = h0 + 2.0 * h1 + 1.5 * h2
    late_share_of_cubic = offset / (h0 + h1 + h2)
    w0, w1, w2 = (1.0 if i == which else neighbour_weight(steps[which], steps[i]) for i in range(3))
    trust_early, trust_late = w0 * w1, w1 * w2
    shift = trust_early * trust_late * late_share_of_cubic
    early_weight = trust_early - shift
    late_weight = trust_late * (1.0 - trust_early) + shift
    pairs = zip(early, late, strict=True)
    return vectors.as_parts([a * early_weight + b * late_weight for a, b in pairs])
