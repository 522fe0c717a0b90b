"""Body rates from attitudes, by finite differences. See `sampling` for the arrays' layout."""

import numpy as np

from .._arrays.components import Array, Mask
from .._arrays.running import run
from .._formulas import vectors
from .._formulas.kinematics import rotation_vector_rate
from .._formulas.scalars import Triple
from .gaps import end_steps
from .sampling import neighbour_weight, run_batch


def estimated_rates(deltas: Array, steps: Array, gaps: Mask) -> Array:
    """The body rates at each sample, from a parabola through it and its two neighbours.

    Steps that are `gaps` are not used. The rate of a sample with no neighbour is meaningless.
    """
    # A rotation vector has the same coordinates in the body axes before and after the rotation,
    # so the slopes on the two sides of a sample can be averaged.
    slopes = deltas / steps
    if slopes.shape[1] == 1:
        return np.repeat(slopes, 2, axis=1)
    before, after = steps[:, :-1], steps[:, 1:]
    slope_change = slopes[:, 1:] - slopes[:, :-1]
    slope_change[:, gaps[:-1] | gaps[1:]] = 0.0

    # The share of that change which each of the two steps adds to its own slope.
    both_steps = before + after
    share_before = run_batch(neighbour_weight, before, after) * before / both_steps
    share_after = run_batch(neighbour_weight, after, before) * after / both_steps
    # The longer step decides, since its slope is the less noisy.
    share = np.where(before > after, share_before, 1.0 - share_after)
    inner_rates = slopes[:, :-1] + share * slope_change
    rates = np.concatenate([slopes[:, :1], inner_rates, slopes[:, -1:]], axis=1)

    # The two end samples of a segment use the parabola of the sample next to them. In a segment
    # of one step, these indices pick a change that was set to zero above.
    first, last = end_steps(gaps)
    i, j = np.minimum(first, len(gaps) - 2), np.maximum(last - 1, 0)
    second_rate = slopes[:, first] + share_before[:, i] * slope_change[:, i]
    last_but_one_rate = slopes[:, last] - share_after[:, j] * slope_change[:, j]
    rates[:, first] = run(_rate_at_other_end, deltas[:, first], slopes[:, first], second_rate)
    rates[:, last + 1] = run(
        _rate_at_other_end, -deltas[:, last], slopes[:, last], last_but_one_rate
    )
    return rates


def _rate_at_other_end(delta: Triple, slope: Triple, rate: Triple) -> Triple:
    """On a parabola, the slope of a step is the mean of the rates at its two ends."""
    return vectors.subtract(vectors.scaled(slope, (2.0,)), rotation_vector_rate(delta, rate))
