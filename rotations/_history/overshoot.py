"""Long steps in which a spline magnifies what a short neighbour shows, noise and all.

Arrays have shape (components, time, ...), and angles are in radians.
"""

from typing import NamedTuple

import numpy as np

from .._arrays.components import Array, Indices, Mask
from .._arrays.errors import warn
from .._formulas import vectors
from .gaps import segment_rows
from .sampling import TRUSTED_STEP_RATIO, as_column, run_batch

# A body that sets off from rest leaves the straight path by up to this share of its turn.
EASING = 0.25
# Two bends are the same if they differ by less than this share.
SAME_BEND = 0.5
ROUNDING = 1e-9


class Overshoots(NamedTuple):
    """The steps that swing out, and how far each step of each run does."""

    steps: Mask
    size: Array

    def warn_if_used(self, used: Indices) -> None:
        if len(found := used[self.steps[used]]):
            row = found[0]
            warn(
                f"the spline swings about {np.degrees(self.size[row].max()):.3g} deg off the "
                f"straight path between samples {row} and {row + 1}, as it carries a short step's "
                f"rate across a long one, and the samples around do not bear that out (such steps: "
                f"{self.steps.sum()} of {len(self.steps)})",
                'Use method="cubic", which keeps near the path. Or, for a slew, add waypoints in '
                "the long step; for a dropout, set max_gap= below its length; for noise, use "
                'h.smoothed(window).at(t, "cubic"), with a window of several such steps.',
            )


def find(turns: Array, steps: Array, gaps: Mask, rates: Array) -> Overshoots | None:
    """`rates` are the spline's at each sample."""
    seconds = np.where(gaps, np.nan, steps.ravel())
    padded = np.r_[np.nan, seconds, np.nan]
    suspect = seconds > TRUSTED_STEP_RATIO * np.array([padded[:-2], padded[2:]])
    size, swung = np.zeros(turns.shape[1:]), np.zeros(len(seconds), bool)
    rows, slopes = np.flatnonzero(suspect.any(axis=0)), turns / steps
    while rows.size:
        offset = _offset(slopes, rates, suspect, rows) * steps[0, rows]
        allowed = _straying(turns, steps, gaps, rows) + EASING * _norm(turns[:, rows]) + ROUNDING
        size[rows] = offset * ((offset > allowed) & ~_bends_steadily(slopes, padded, rows))
        swung[rows] |= size[rows].any(axis=tuple(range(1, size.ndim)))
        # A swing rings on through the steps after it, however even they are.
        reached = np.array([np.r_[False, swung[:-1]], np.r_[swung[1:], False]]) & ~(gaps | swung)
        rows = np.flatnonzero((reached & ~suspect).any(axis=0))
        suspect |= reached
    return Overshoots(swung, size) if swung.any() else None


def _offset(slopes: Array, rates: Array, suspect: Mask, rows: Indices) -> Array:
    """How far, for each second of a step, the rates at its `suspect` ends bend it from straight."""
    start, end = (
        (rates[:, rows + side] - slopes[:, rows]) * as_column(suspect[side, rows], slopes.ndim - 2)
        for side in (0, 1)
    )
    offsets = (s * (1.0 - s) * ((1.0 - s) * start - s * end) for s in (1 / 3, 1 / 2, 2 / 3))
    furthest: Array = np.max([_norm(each) for each in offsets], axis=0)
    return furthest


def _straying(turns: Array, steps: Array, gaps: Mask, rows: Indices) -> Array:
    """How far the samples within a step's length of it are from its straight path, extended."""
    times, step = np.r_[0.0, steps.cumsum()], steps.ravel()[rows]
    path = np.concatenate([0.0 * turns[:, :1], turns.cumsum(axis=1)], axis=1)
    first, last = (each[np.flatnonzero(gaps).searchsorted(rows)] for each in segment_rows(gaps))
    distances = []
    for edge, reach in ((rows, -1.0), (rows, -0.5), (rows + 1, 0.5), (rows + 1, 1.0)):
        other = np.clip(times.searchsorted(times[edge] + reach * step) - (reach < 0), first, last)
        share = as_column((times[other] - times[edge]) / step, turns.ndim - 2)
        off = path[:, other] - path[:, edge] - share * turns[:, rows]
        distances.append(_norm(off / np.maximum(abs(share), 1.0)))
    furthest: Array = np.max(distances, axis=0)
    return furthest


def _bends_steadily(slopes: Array, padded: Array, rows: Indices) -> Mask:
    """Whether the samples just outside a step bend as the path does at its ends. Noise does not."""
    spans = as_column(padded[:-1] + padded[1:], slopes.ndim - 2)
    # A bend is NaN at the end of a stretch, and then speaks neither for nor against.
    bends = np.diff(slopes, axis=1, prepend=np.nan, append=np.nan) / spans
    inner = bends[:, [rows, rows + 1]]
    outer = bends.take([rows - 1, rows + 2], axis=1, mode="clip")
    excess = np.linalg.norm(outer - inner, axis=0) - SAME_BEND * np.linalg.norm(inner, axis=0)
    steady: Mask = np.fmax(*excess) < 0.0
    return steady


def _norm(each: Array) -> Array:
    return run_batch(vectors.norm, each)
