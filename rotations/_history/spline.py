"""The rates at the samples that make the angular acceleration continuous.

Arrays have shape (components, time, ...).
"""

import numpy as np

from .._arrays.components import Array, Mask
from .._arrays.errors import RotationError
from .._formulas import matrices, quaternions, vectors
from .._formulas.scalars import Quat, Single, Triple
from . import hermite
from .sampling import cumulative_product, end_steps, run_batch

# Radians by which a last correction may move the curve, for each radian that it travels in a step.
SETTLED = 1e-13
# Half turns take some 30 passes.
MOST_PASSES = 200
# Corrections that have grown this many times will not come back.
RUNAWAY = 1e3


def solve(turns: Array, steps: Array, gaps: Mask, rates: Array, given: bool) -> list[Array]:
    """The rates at each sample, then the accelerations to add at the two ends of each step.

    `rates` are a first guess. If they were `given`, they hold at the ends of each stretch, and
    beside a step of over half a turn; if not, an end has the mean rate of its step.
    """
    rates = rates.copy()
    if not given:
        first, last = end_steps(gaps)
        rates[:, first] = turns[:, first] / steps[:, first]
        rates[:, last + 1] = turns[:, last] / steps[:, last]
    joined = ~(gaps[:-1] | gaps[1:]).reshape(steps[:, 1:].shape)
    long = run_batch(vectors.norm, turns) > hermite.HALF_TURN
    held = joined & (long[:-1] | long[1:])
    if joined.any():
        _settle(turns, steps, rates, joined & ~held)
    if not held.any():
        return [rates]
    # A held rate leaves a jump. The shorter step takes it up, as that moves the curve least.
    jumps = np.subtract(*_accelerations(turns, steps, rates)) * held
    shortens, added = steps[:, 1:] < steps[:, :-1], np.zeros((2, *turns.shape))
    added[0, :, 1:], added[1, :, :-1] = jumps * shortens, -jumps * ~shortens
    return [rates, *added]


def _accelerations(turns: Array, steps: Array, rates: Array) -> tuple[Array, Array]:
    """Those of the cubics before and after each inner sample."""

    def at(fraction: float, part: slice) -> Array:
        turn, step, start, end = (x[:, part] for x in (turns, steps, rates[:, :-1], rates[:, 1:]))
        return run_batch(hermite.cubic_acceleration, turn, step, step * fraction, start, end)

    return at(1.0, np.s_[:-1]), at(0.0, np.s_[1:])


def _settle(turns: Array, steps: Array, rates: Array, free: Mask) -> None:
    """Correct the `free` inner `rates` until the accelerations on their two sides balance.

    Each pass solves the equations of a spline about one axis. Neighbouring rates act on each other
    through half the turn between them, so the axes that it solves in make those half turns.
    """
    before, after = steps[:, :-1], steps[:, 1:]
    scale = free / (4.0 / before + 4.0 / after)
    lower, upper, reach = (
        2.0 * scale / before,
        2.0 * scale / after,
        free * np.maximum(before, after),
    )
    axes = np.array(run_batch(quaternions.from_rotation_vector, 0.5 * turns[:, :-1]))
    cumulative_product(axes)
    back, limit = run_batch(quaternions.conjugate, axes), None
    for _ in range(MOST_PASSES):
        left, right = _accelerations(turns, steps, rates)
        unbalanced = run_batch(_seen_from, back, right - left, scale)
        change = run_batch(_seen_from, axes, _tridiagonal(lower, upper, unbalanced), (1.0,))
        rates[:, 1:-1] += change
        moves = abs(change) * reach
        size = moves.max(axis=(0, 1))
        if np.all(size <= SETTLED * (abs(rates[:, 1:-1]) * reach).max(axis=(0, 1), initial=1.0)):
            return
        limit = RUNAWAY * (size + 1.0) if limit is None else limit
        if np.any(size > limit):
            break
    raise RotationError(
        f"no spline was found: the rate at sample {np.argwhere(moves == moves.max())[0, 1] + 1} "
        "does not settle, as the rates nearby are too fast for so long a step.\n"
        'Use method="cubic". Or, for a slew, add waypoints there; for a dropout, set max_gap= '
        "below its length."
    )


def _seen_from(axes: Quat, vector: Triple, factor: Single) -> Triple:
    return vectors.scaled(matrices.transformed(axes, vector), factor)


def _tridiagonal(lower: Array, upper: Array, known: Array) -> Array:
    """Solve lower x[i-1] + x[i] + upper x[i+1] = known, with x = 0 outside, by cyclic reduction."""
    count = known.shape[1]
    if count == 1:
        return known
    if count % 2 == 0:
        padded = (np.concatenate([x, 0.0 * x[:, :1]], axis=1) for x in (lower, upper, known))
        return _tridiagonal(*padded)[:, :-1]
    a, c = lower[:, 1::2], upper[:, 1::2]
    pivot = 1.0 - a * upper[:, :-1:2] - c * lower[:, 2::2]
    rest = known[:, 1::2] - a * known[:, :-1:2] - c * known[:, 2::2]
    odd = _tridiagonal(-a * lower[:, :-1:2] / pivot, -c * upper[:, 2::2] / pivot, rest / pivot)
    x = known.copy()
    x[:, 1::2] = odd
    x[:, 2::2] -= lower[:, 2::2] * odd
    x[:, :-1:2] -= upper[:, :-1:2] * odd
    return x
