"""The warning for a spline that swings far out in a long step.

The rule: a step over three times as long as a neighbour overshoots if the spline leaves the SLERP
path by more than 5° and by more than the history rotates in any one step.
See `sampling` for the arrays' layout.
"""

from typing import NamedTuple

import numpy as np

from .._arrays.components import Array, Indices, Mask
from .._arrays.errors import warn
from .._formulas import vectors
from .sampling import TRUSTED_STEP_RATIO, run_batch

# Real motion often curves by a few degrees within a dropout, and the spline rightly follows it.
_MIN_OVERSHOOT = np.radians(5.0)


class Overshoots(NamedTuple):
    """The steps in which the spline overshoots."""

    steps: Mask
    angles: Array
    """How far the spline leaves the SLERP path in each step of each run, in radians."""

    def warn_if_used(self, used_steps: Indices) -> None:
        found = used_steps[self.steps[used_steps]]
        if not len(found):
            return
        row = found[0]
        warn(
            f"the spline swings about {np.degrees(self.angles[row].max()):.3g} deg off the "
            f"straight path between samples {row} and {row + 1}, because it carries the rate of a "
            f"short step across a long one (such steps: {self.steps.sum()} of {len(self.steps)})",
            'Use method="cubic", which keeps near the path. Or, for a slew, add waypoints in '
            "the long step; for a dropout, set max_gap= below its length; for noise, use "
            'h.smoothed(window).at(t, "cubic"), with a window of several such steps.',
        )


def find(deltas: Array, steps: Array, gaps: Mask, rates: Array) -> Overshoots | None:
    """Apply the rule to the spline that has these `rates` at the samples."""
    is_long = _is_much_longer_than_a_neighbour(steps.ravel(), gaps)
    if not is_long.any():
        return None
    angles = np.zeros(deltas.shape[1:])
    rows = np.flatnonzero(is_long)
    angles[rows] = _distance_from_slerp(
        deltas[:, rows], steps[:, rows], rates[:, rows], rates[:, rows + 1]
    )
    largest_step = run_batch(vectors.norm, deltas)[~gaps].max(axis=0)
    too_far = angles > np.maximum(largest_step, _MIN_OVERSHOOT)
    in_any_run = too_far.reshape(len(gaps), -1).any(axis=1)
    return Overshoots(in_any_run, angles) if in_any_run.any() else None


def _is_much_longer_than_a_neighbour(seconds: Array, gaps: Mask) -> Mask:
    padded = np.r_[np.inf, np.where(gaps, np.inf, seconds), np.inf]
    shorter_neighbour = np.minimum(padded[:-2], padded[2:])
    is_long: Mask = ~gaps & (seconds > TRUSTED_STEP_RATIO * shorter_neighbour)
    return is_long


def _distance_from_slerp(deltas: Array, steps: Array, start: Array, end: Array) -> Array:
    """About how far a cubic with the rates `start` and `end` leaves the SLERP path, at most."""
    start_excess, end_excess = start * steps - deltas, end * steps - deltas
    # The furthest point is a third of the way from one end if only its rate differs from SLERP's,
    # and in the middle if the two differ oppositely.
    distances = [
        run_batch(vectors.norm, s * (1.0 - s) * ((1.0 - s) * start_excess - s * end_excess))
        for s in (1 / 3, 1 / 2, 2 / 3)
    ]
    furthest: Array = np.max(distances, axis=0)
    return furthest
