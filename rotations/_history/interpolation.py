"""The motion between samples. A turn is the rotation vector from one sample to the next."""

from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np

from .._arrays.components import Array, Quats, Singles, Triples, take_rows
from .._arrays.running import run
from .._attitudes.attitude import Attitude
from .._attitudes.internals import quaternion_of
from .._formulas import vectors
from .._formulas.kinematics import advanced
from .._formulas.quaternions import turn_between
from .._times.inputs import TimeAxis, Times
from . import hermite, overshoot, sampling, smoothing, spline, winding
from .gaps import Gaps, StepPosition

Method: TypeAlias = Literal["slerp", "cubic", "spline"]


class Interpolator:
    """The motion through `attitudes`. What all queries share is worked out at the first."""

    def __init__(
        self, attitudes: Attitude[Any, Any], axis: TimeAxis, rates: Array | None, gaps: Gaps
    ) -> None:
        self._attitudes, self._steps, self._rates = attitudes, axis.steps, rates
        self._bare_times = axis.times.dtype.kind not in "mM"
        self._gaps, self._run_axes = gaps, len(attitudes.shape) - 1
        self._column = sampling.as_column(axis.steps, self._run_axes)

    def attitude(self, place: StepPosition, method: Method, extrapolate: bool) -> Quats:
        if extrapolate and not self._uses_given_rates(method):
            self._gaps.require_neighbour(place, beyond_only=True)
        self._warn_of_doubts(place, method, at_samples=False)
        start: Quats = take_rows(quaternion_of(self._attitudes), place.row)
        if method == "slerp":
            turn, step, elapsed = self._line(place)
            return run(advanced, start, turn, run(vectors.divided, elapsed, step))
        formula = hermite.extended_attitude if extrapolate else hermite.cubic_attitude
        return run(formula, start, *self._line(place), *self._ends(place, method))

    def rates(self, place: StepPosition, method: Method) -> Triples:
        if not self._uses_given_rates(method):
            self._gaps.require_neighbour(place)
        self._warn_of_doubts(place, method, at_samples=method != "cubic")
        if method == "slerp":
            return run(hermite.slerp_rates, *self._line(place))
        return run(hermite.cubic_rates, *self._line(place), *self._ends(place, method))

    def acceleration(self, place: StepPosition, method: Method) -> Triples:
        self._gaps.require_neighbour(place)
        self._warn_of_doubts(place, method, at_samples=True)
        within = (place.elapsed >= 0) & (place.elapsed <= self._steps[place.row])
        result = run(hermite.cubic_acceleration, *self._line(place), *self._ends(place, method))
        return run(vectors.scaled, result, self._per_time(within.astype(np.float64)))

    def smoothed(self, times: Times, window: float) -> tuple[Array, Array]:
        """The quaternions and body rates. Where there is too little to fit, a sample stays."""
        if doubts := self._turns.doubts:
            doubts.warn_of(np.arange(len(self._steps)), self._bare_times)
        q = np.asarray(quaternion_of(self._attitudes))
        smooth, rates, sparse = smoothing.fit(q, self._turns.vectors, times, self._gaps, window)
        sparse |= self._gaps.too_short_to_smooth(window)
        if sparse.any():
            smooth[:, sparse], rates[:, sparse] = q[:, sparse], self.sample_rates[:, sparse]
        return smooth, rates

    def _uses_given_rates(self, method: Method) -> bool:
        return self._rates is not None and method != "slerp"

    @cached_property
    def sample_rates(self) -> Array:
        if self._rates is not None:
            return self._rates
        return sampling.estimated_rates(self._turns.vectors, self._column, self._gaps.mask)

    @cached_property
    def _turns(self) -> winding.Turns:
        q = np.asarray(quaternion_of(self._attitudes))
        short = sampling.run_batch(turn_between, q[:, :-1], q[:, 1:])
        if self._rates is None:
            return winding.Turns(short)
        return winding.wound(short, self._rates, self._column, self._gaps.mask)

    def _warn_of_doubts(self, place: StepPosition, method: Method, at_samples: bool) -> None:
        """`at_samples` says whether the answer at a sample depends on the turn beside it."""
        doubts, swung = self._turns.doubts, self._swings if method == "spline" else None
        if doubts or swung:
            between = (place.elapsed != 0) & (place.elapsed != self._steps[place.row])
            used = np.extract(between | at_samples, place.row)
            if doubts:
                doubts.warn_of(used, self._bare_times)
            if swung:
                swung.warn_of(used)

    def _line(self, place: StepPosition) -> tuple[Triples, Singles, Singles]:
        turn: Triples = take_rows(self._turns.vectors, place.row)
        return turn, self._per_time(self._steps[place.row]), self._per_time(place.elapsed)

    def _ends(self, place: StepPosition, method: Method) -> list[Triples]:
        rates, *added = self._spline if method == "spline" else [self.sample_rates]
        return [
            take_rows(rates, place.row),
            take_rows(rates, place.row + 1),
            *(take_rows(each, place.row) for each in added),
        ]

    @cached_property
    def _spline(self) -> list[Array]:
        turns, given = self._turns.vectors, self._rates is not None
        return spline.solve(turns, self._column, self._gaps.mask, self.sample_rates, given)

    @cached_property
    def _swings(self) -> overshoot.Swings | None:
        return overshoot.find(self._turns.vectors, self._column, self._gaps, self._spline[0])

    def _per_time(self, values: Array) -> Singles:
        if values.ndim or self._run_axes:
            return sampling.as_column(values, self._run_axes)
        return (float(values),)
