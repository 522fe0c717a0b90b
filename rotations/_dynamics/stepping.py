"""Stepping a rigid body through time, in pieces as short as its motion needs."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import chain, pairwise
from typing import Generic, NamedTuple, TypeAlias, cast

import numpy as np

from .._arrays.components import (
    Array,
    Components,
    Matrices,
    Singles,
    Triples,
    batch_shape,
    broadcast,
    common_shape,
)
from .._arrays.errors import RotationError
from .._arrays.running import run
from .._attitudes.internals import quaternion_of, read_vector, run_with_matrix
from .._formulas import matrices, mechanics, vectors
from .._formulas.scalars import TINY
from .._quantities.angular_velocity import AngularVelocity
from .._quantities.vector import Vector
from .._values import arguments
from .._values.frame import S, T
from .body_state import BodyState, parts_of, state_from

Load: TypeAlias = (
    Vector[S] | Vector[T] | Callable[[float, BodyState[S, T]], Vector[S] | Vector[T]] | None
)

MOST_STEPS = 1e9

# Pieces are cut for this turn, in radians, and taken again if their reach, the squared turn at the
# rates reached, is too large. The error then grows quickly, and near 2 pi the method breaks down.
_PLANNED_TURN = 0.25
_LARGEST_REACH = 0.3**2

# A piece is halved when it fails, and may then grow by this factor with each success.
_REGROWTH = 1.1
_MOST_PIECES = 1e6

# A runaway is given up once a doubling of its rate takes this many pieces, with this many
# doublings still to come.
_COSTLY_DOUBLING = 2000
_DOUBLINGS_LEFT = 6

_AS_VECTOR = "Use its .vector, as in -0.1 * state.angular_velocity.vector."


class Loads(NamedTuple, Generic[S, T]):
    torque: Load[S, T]
    force: Load[S, T]
    gravity: Load[S, T]


class _Doubling(NamedTuple):
    speed: float
    t: float
    divisions: int


class Stepper(Generic[S, T]):
    """One run from `state`, over `span` seconds that end at `last`.

    It holds the quaternion, and the y of `mechanics.slope`. All bodies take the same pieces.
    """

    def __init__(
        self,
        inertias: tuple[Matrices, Matrices],
        mass: Singles | None,
        loads: Loads[S, T],
        state: BodyState[S, T],
        span: float,
        last: float,
    ) -> None:
        self._inertias, self._mass, self._loads, self._last = inertias, mass, loads, last
        self._loaded = any(load is not None for load in loads)
        self._new_like = state.attitude
        shapes = [load.shape for load in loads if isinstance(load, Vector)]
        if mass is not None and state.position is not None:
            shapes.append(batch_shape(mass))
        shape = common_shape(state.shape, batch_shape(inertias[0]), *shapes)
        self._q: Components = broadcast(quaternion_of(state.attitude), shape)
        parts = [broadcast(part, shape) for part in (vectors.ZERO, *parts_of(state))]
        self._y: Components = np.concatenate(parts) if shape else tuple(chain(*parts))

        speed = _most(state.angular_velocity.norm)
        self._piece = self._first_piece = _PLANNED_TURN / (speed + TINY)
        if not span * speed / _PLANNED_TURN < MOST_STEPS:
            raise RotationError(
                f"turning at {speed:.3g} rad/s for {span:.3g} s takes over a billion steps.\n"
                "Check the units: times are in seconds, and rates in rad/s."
            )
        self._shortest = span / MOST_STEPS
        self._divisions = 0
        self._doublings = [_Doubling(speed, math.nan, 0)]
        self._steady = not self._loaded and not np.any(
            run(mechanics.angular_acceleration, *inertias, self._y[3:6], vectors.ZERO)
        )

    def numbers(self) -> list[Components]:
        """The quaternion, the body rates and, if any, the position and velocity."""
        return [self._q, *_parts(self._y)]

    def advance(self, start: float, end: float, seconds: float, steps: int) -> None:
        """Go on in equal steps. `seconds` is `end - start`, without the rounding of late times."""
        if self._steady:
            coasted: Callable[..., mechanics.Joined] = mechanics.coasted  # For either length of y.
            result = run(coasted, self._q, self._y, (seconds,))
            if not _most(result[-1]) <= _LARGEST_REACH:
                raise _diverged(start)
            self._q, self._y = result[:4], result[4:-1]
            return
        h = seconds / steps
        for i in range(1, steps + 1):
            self._step(
                _towards(start, end, (i - 1) * h), _towards(start, end, i * h, i == steps), h
            )

    def _step(self, start: float, end: float, seconds: float) -> None:
        shortest = max(min(abs(seconds), self._first_piece) / _MOST_PIECES, self._shortest)
        done = 0.0
        while True:
            count = math.ceil(abs(seconds - done) / self._piece) or 1
            h = (seconds - done) / count
            t = _towards(start, end, done)
            reach = self._attempt(t, _towards(start, end, done + h, count == 1), h)
            if reach is None:
                self._piece = abs(h) / 2
            else:
                done += h
                speed = math.sqrt(reach) / (abs(h) + TINY)
                self._piece = min(self._piece * _REGROWTH, _PLANNED_TURN / (speed + TINY))
                self._divisions += count > 1
                if speed > 2 * self._doublings[-1].speed:
                    self._refuse_runaway(speed, t)
                if count == 1:
                    return
            if self._piece <= shortest:
                raise _diverged(t)

    def _attempt(self, t: float, end: float, h: float) -> float | None:
        """Take one Runge-Kutta step and give its reach, unless it proves too long."""
        start = q, y = self._q, self._y
        n, middle, slopes = 4 + len(y), _towards(t, end, h / 2), []
        for now, ahead in ((t, h / 2), (middle, h / 2), (middle, h)):
            loads = self._loads_at(now, q, y)
            result = run(mechanics.stage, *start, y, *self._inertias, *loads, (ahead, h))
            # Checked at each stage, so that no load is asked about a wild state.
            if not _most(result[-1]) <= _LARGEST_REACH:
                return None
            q, y = result[:4], result[4:n]
            slopes.append(result[n:-1])
        loads = self._loads_at(end, q, y)
        result = run(mechanics.finish, *start, y, *self._inertias, *loads, *slopes, (h,))
        reach, *unevenness = _most_of_each(result[n:])
        if not reach <= _LARGEST_REACH:
            return None
        for i, uneven in enumerate(unevenness):
            if uneven > 0.0:
                stages = [k[3 + 6 * i : 6 + 6 * i] for k in slopes]
                stiff = self._stiff(
                    t, abs(h), [*stages, self._acceleration(y, loads, i == 1)], i == 1
                )
                if np.logical_and(stiff, result[n + 1 + i] > 0.0).any():
                    return None
        self._q, self._y = result[:4], result[4:n]
        return reach

    def _stiff(self, t: float, h: float, stages: list[Components], linear: bool) -> bool | Array:
        """Tell a stiff load from a switch or noise, which no shorter piece would smooth."""
        hardest = math.inf if linear else _PLANNED_TURN / (h * h + TINY)
        a1, a2, a3, a4 = stages
        probe = run(mechanics.probe, a1, a2, a3, a4, (hardest,))
        pushes = (vectors.ZERO, probe[:3]) if linear else (probe[:3], vectors.ZERO)
        pushed = run(mechanics.pushed, self._q, self._y, *pushes, (h,))
        q, y = pushed[:4], pushed[4:]
        answer = self._acceleration(y, self._loads_at(t, q, y), linear)
        return run(mechanics.is_stiff, cast("Triples", a1), answer, probe[3:])

    def _acceleration(self, y: Components, loads: tuple[Triples, Triples], linear: bool) -> Triples:
        if linear:
            return loads[1]
        return run(mechanics.angular_acceleration, *self._inertias, y[3:6], loads[0])

    def _refuse_runaway(self, speed: float, t: float) -> None:
        """A rate that keeps doubling on time doubles the work too. A spin-up doubles ever later."""
        marks = self._doublings = [*self._doublings[-4:], _Doubling(speed, t, self._divisions)]
        waits = [abs(b.t - a.t) for a, b in pairwise(marks)]
        if (
            self._divisions - marks[-2].divisions > _COSTLY_DOUBLING
            and all(later < 1.1 * earlier for earlier, later in pairwise(waits))
            and abs(self._last - t) > _DOUBLINGS_LEFT * waits[-1]
        ):
            raise _diverged(t)

    def _loads_at(self, t: float, q: Components, y: Components) -> tuple[Triples, Triples]:
        """The torque in the body's axes, and the acceleration in inertial axes."""
        if not self._loaded:
            return vectors.ZERO, vectors.ZERO
        state = state_from(self._new_like, q, _parts(y))
        torque = _load(self._loads.torque, "the torque", t, state, in_body_axes=True)
        acceleration = _load(self._loads.gravity, "gravity", t, state, in_body_axes=False)
        if self._loads.force is not None and self._mass is not None:
            force = _load(self._loads.force, "the force", t, state, in_body_axes=False)
            acceleration = run(mechanics.with_force, acceleration, force, self._mass)
        return torque, acceleration


def _parts(y: Components) -> list[Components]:
    return [y[i : i + 3] for i in range(3, len(y), 3)]


def _load(
    load: Load[S, T], what: str, t: float, state: BodyState[S, T], in_body_axes: bool
) -> Triples:
    if load is None:
        return vectors.ZERO
    try:
        vector, attitude = load(t, state) if callable(load) else load, state.attitude
    except TypeError as error:
        # A deeper traceback means that the call began, and that the error is the function's own.
        if error.__traceback__ and error.__traceback__.tb_next:
            raise
        raise TypeError(
            f"the function for {what} must take (t, state): {error}.\n"
            "Write lambda t, state: ..., even if it uses only one of them."
        ) from None
    arguments.require_type(
        vector, Vector, what, _AS_VECTOR if isinstance(vector, AngularVelocity) else ""
    )
    components = read_vector(vector, what, attitude.target, attitude.source)
    if (vector.frame == attitude.target) == in_body_axes:
        return components
    formula = matrices.apply if in_body_axes else matrices.apply_transposed
    return run_with_matrix(attitude, formula, components)


def _towards(start: float, end: float, seconds: float, arrived: bool = False) -> float:
    """`start + seconds`, which rounding must take neither past `end` nor, at last, short of it."""
    return end if arrived or abs(seconds) >= abs(end - start) else start + seconds


def _most(values: float | Array) -> float:
    return float(values.max(initial=0.0)) if isinstance(values, np.ndarray) else values


def _most_of_each(rows: Components) -> Sequence[float]:
    if isinstance(rows, tuple):
        return rows
    most: list[float] = rows.reshape(len(rows), -1).max(axis=1, initial=0.0).tolist()
    return most


def _diverged(t: float) -> RotationError:
    return RotationError(
        f"the motion diverged near t = {t:.15g}.\nCheck the loads' signs and units. If they are "
        "right, take much shorter steps, with max_step or dt."
    )
