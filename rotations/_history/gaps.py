"""Steps too long to say what the body did in them. A stretch is the samples between two gaps."""

import math
from typing import NamedTuple

import numpy as np

from .._arrays.components import Array, Indices, Mask
from .._arrays.errors import RotationError, raise_if
from .._times.inputs import TimeAxis, Times, interval_of, read_span, rounding_of, seconds_between

# The relative error of a max_gap that was given as a float32.
_LIMIT_ROUNDING = 2.0**-24


class StepPosition(NamedTuple):
    """The step that holds each time of a query, and the seconds since that step began."""

    row: Indices
    elapsed: Array


def read_max_gap(value: object) -> float | None:
    if value is None or (isinstance(value, float) and value == math.inf):
        return None
    return read_span(value, "max_gap")


def segment_rows(gaps: Mask) -> tuple[Indices, Indices]:
    """The first sample and the last of each stretch, given which steps are `gaps`."""
    before = np.flatnonzero(gaps)
    return np.append(0, before + 1), np.append(before, len(gaps))


class Gaps:
    """`mask` says which steps of `axis` are longer than `limit` seconds, by more than rounding."""

    def __init__(self, axis: TimeAxis, limit: float | None) -> None:
        self._times, self._steps, self.limit = axis.times, axis.steps, limit
        self.mask: Mask = np.zeros(len(axis.steps), bool)
        self.rows: Indices = np.empty(0, np.intp)
        if limit is not None:
            long = np.flatnonzero(axis.steps > limit * (1.0 + _LIMIT_ROUNDING))
            slack = np.maximum(self._rounding(long), self._float32_rounding(long, limit))
            self.rows = long[axis.steps[long] > limit + slack]
            self.mask[self.rows] = True

    def _rounding(self, row: Indices) -> Array:
        return np.maximum(rounding_of(self._times[row]), rounding_of(self._times[row + 1]))

    def _float32_rounding(self, row: Indices, limit: float) -> Array:
        """Told from the numbers, not their type, so that it survives slicing and storage."""
        if self._times.dtype.kind != "f":
            return np.zeros(len(row))
        ends = self._times[[row, row + 1]]
        with np.errstate(over="ignore", invalid="ignore"):
            singles = ends.astype(np.float32)
            # Half a step at most, so that a lost sample is a gap however coarse the times are.
            rounding = np.minimum(2.0 * np.spacing(abs(singles).max(axis=0)), 0.5 * limit)
        # Whole seconds fit a float32 too, but were not rounded.
        was_rounded = (singles == ends).all(axis=0) & (ends % 1 != 0).any(axis=0)
        return np.where(was_rounded, rounding, 0.0)

    def spans(self) -> Times:
        return np.column_stack([self._times[self.rows], self._times[self.rows + 1]])

    def stretches(self) -> tuple[Indices, Indices]:
        """The first sample of each, and the one after its last."""
        first, last = segment_rows(self.mask)
        return first, last + 1

    def isolated_samples(self) -> Mask:
        """The samples that are a stretch by themselves."""
        alone: Mask = np.r_[True, self.mask] & np.r_[self.mask, True]
        return alone

    def too_short_to_smooth(self, window: float) -> Mask:
        """The samples of stretches that last at most half of `window`, and half of the longest."""
        first, last = segment_rows(self.mask)
        lengths = seconds_between(self._times[first], self._times[last])
        return np.repeat(lengths <= 0.5 * min(window, lengths.max()), last + 1 - first)

    def contain(self, query: Times) -> Mask:
        return self._inside(self._step_of(query))

    def _step_of(self, query: Times) -> StepPosition:
        row = interval_of(query, self._times)
        return StepPosition(row, seconds_between(self._times[row], query[()]))

    def _inside(self, place: StepPosition) -> Mask:
        row, elapsed = place
        slack = self._rounding(row)
        inside: Mask = self.mask[row] & (elapsed > slack) & (elapsed < self._steps[row] - slack)
        return inside

    def locate(self, query: Times) -> StepPosition:
        """A sample at a gap's edge goes with the step on its other side, unless it is alone."""
        row, elapsed = place = self._step_of(query)
        if not self.rows.size or not self.mask[row].any():
            return place
        raise_if(
            self._inside(place),
            f"t = {{}} is in the gap from {{}} to {{}} (max_gap is {self.limit:g} s)",
            "Ask only at t[h.covers(t)]. To bridge the gaps, use attrs.evolve(h, max_gap=None).",
            query,
            self._times[row],
            self._times[row + 1],
            error=RotationError,
        )
        early = elapsed < 0.5 * self._steps[row]
        other = np.clip(np.where(early, row - 1, row + 1), 0, len(self._steps) - 1)
        moves = self.mask[row] & ~self.mask[other]
        return StepPosition(
            np.where(moves, other, row)[()],
            np.where(moves, early * self._steps[other], elapsed)[()],
        )

    def require_neighbour(self, place: StepPosition, beyond_only: bool = False) -> None:
        """For what takes a neighbour: a rate or, with `beyond_only`, going on past an end."""
        if not self.rows.size:
            return
        row, elapsed = place
        step, alone = self._steps[row], self.mask[row]
        if beyond_only:
            alone = alone & ((elapsed < 0) | (elapsed > step))
        raise_if(
            alone,
            "no motion is known at {}, where gaps leave a sample alone",
            "Leave such samples out, as h.smoothed(window) does if h has no rates, or raise "
            "max_gap with attrs.evolve(h, max_gap=...).",
            self._times[row + (elapsed > 0.5 * step)],
            error=RotationError,
        )

    def require_none(self, what: str) -> None:
        if self.rows.size:
            row, (start, end) = self.rows[0] + 1, self.spans()[0]
            raise RotationError(
                f"the {what} have a gap from {start} to {end}, in which the turn is unknown "
                f"(steps over {self.limit:g} s: {len(self.rows)}).\nIntegrate rows [:{row}] and "
                f"[{row}:] of the times separately, each from a known attitude, or leave max_gap "
                "out to bridge the gaps."
            )
