"""Which component comes first, and which way a logged quaternion points."""

from __future__ import annotations

from functools import cache
from itertools import combinations, permutations, product

import numpy as np
from numpy.typing import ArrayLike

from .._arrays.components import Array, Mask
from .._arrays.errors import RotationError, warn
from .._arrays.normalization import validated_quaternion
from .._arrays.outputs import to_array
from .._arrays.running import run
from .._attitudes.internals import quaternion_from
from .._estimation.alignment import align
from .._estimation.fit_quality import MOST_UNEXPLAINED
from .._formulas import quaternions, vectors
from .._formulas.scalars import RADIANS_PER_DEGREE, TINY, Quat, atan2, length, sign
from .._quantities.angular_velocity import AngularVelocity
from .._times.inputs import TimeLike, read_time_axis
from .._values.frame import Untagged
from .._values.mismatch import require_frame
from ._reading import (
    SCALAR_FIRST,
    SCALAR_LAST,
    Reading,
    clearly_better,
    read_table,
    require_clear_winner,
    require_two_axes,
    spread,
    undecidable,
)

_PAIRS = list(combinations(range(4), 2))
_USUAL = SCALAR_FIRST, SCALAR_LAST

# Turns are summed over windows of about this long, so that noise in a fast log averages out.
_WINDOW_SECONDS = 0.05
_LEAST_WINDOWS = 50

# A step this many times longer than the usual one is a dropout.
_DROPOUT = 10
# If the usual steps fill less of the time than this, the rows come in bursts.
_BURSTS = 0.2

# A gyro's scale may be off by this much. A 60 Hz counter, taken for degrees, is off by 0.045.
_SCALE_ERROR = 0.03


def quaternion_convention(
    columns: ArrayLike, *, times: TimeLike, body_rates: AngularVelocity | ArrayLike
) -> tuple[Reading, ...]:
    """The readings of a table of quaternions, best first, judged against a gyro.

    `columns` has shape (n, 4), and `body_rates` (n, 3), in rad/s or deg/s, sampled at the same
    `times`. The eight usual readings are returned: scalar first or last, either direction, either
    unit. Data that cannot decide, or that no reading fits, raises `RotationError`.

    Every reading assumes that the gyro's axes are the body's, since a gyro mounted another way
    round looks exactly like another order of the columns. So an unusual order comes first if it
    clearly fits better, but with a warning that names the mountings that fit as well.

    >>> t = np.linspace(0, 5, 500)
    >>> gyro = np.column_stack([np.sin(t), np.cos(2 * t), 0.2 * t])
    >>> log = (~AttitudeHistory.integrate(Quaternion.identity(), t, gyro).attitudes).xyzw
    >>> diagnose.quaternion_convention(log, times=t, body_rates=gyro)[0].code
    "(~Quaternion.from_xyzw(np.asarray(columns))).with_frames(source='World', target='Body')"
    """
    steps = read_time_axis(times, 2).steps
    if isinstance(body_rates, AngularVelocity):
        require_frame("use the body rates", body_rates.frame, body_rates.of)
        body_rates = body_rates.xyz
    table = read_table(columns, 4, "columns", len(steps) + 1)
    rates = read_table(body_rates, 3, "body_rates", len(steps) + 1)
    q = np.asarray(validated_quaternion(table))
    spread(quaternion_from(q, Untagged, Untagged))

    usual_step = float(np.median(steps))
    width = max(1, min(round(_WINDOW_SECONDS / usual_step), len(steps) // _LEAST_WINDOWS))
    starts = np.arange(0, len(steps), width)
    seen = _outside_dropouts(steps, usual_step)
    minors, measured = (
        np.add.reduceat(turns * seen, starts, axis=1)
        for turns in (run(_minors, q[:, :-1], q[:, 1:]), (rates[:, :-1] + rates[:, 1:]) * steps / 2)
    )
    if not measured.any():
        raise undecidable("the body rates are all zero")

    require_two_axes(measured.T)
    # After this one pass, each reading costs the same for any number of rows.
    triangle = np.asarray(np.linalg.qr(np.concatenate([minors, measured]).T, mode="r"))
    minors, measured = triangle.T[:6], triangle.T[6:]
    readings = _ranked(minors, measured, to_array(table, (4,)))
    best, second = readings[:2]
    if best.residual > MOST_UNEXPLAINED or not clearly_better(best.residual, second.residual):
        _refuse_skewed_gyro(best, minors, measured)
    ratio = np.sqrt(np.sum(minors**2) / np.sum(measured**2))
    require_clear_winner(
        readings,
        best.residual <= MOST_UNEXPLAINED,
        f"The quaternions turn {ratio:.3g} times as far as the rates say: 1 would mean rad/s, and "
        "0.0175 deg/s. Check that times are in seconds, and that the rates are in the body's "
        "axes and at the same times.",
    )
    if best.order not in _USUAL:
        _warn_of_mountings(best)
    # Summing a rate that changes by a share c in each step loses about c^2 / 12 of the turn.
    changes, sizes = (np.sum(x**2 * steps * seen) for x in (np.diff(rates), rates[:, 1:]))
    coarseness = changes / (sizes + TINY)
    _warn_of_scale(best, minors, measured, _SCALE_ERROR + coarseness / 6)
    return readings


def _outside_dropouts(steps: Array, usual_step: float) -> Mask:
    """Stamps within a burst say little, so the short waits between bursts must count."""
    usual, short = (steps <= _DROPOUT * s for s in (usual_step, max(usual_step, _WINDOW_SECONDS)))
    return usual if steps[usual].sum() > _BURSTS * steps[short].sum() else short


def _minors(p: Quat, q: Quat) -> tuple[float, ...]:
    """Six numbers, in which every reading's rotation vector from p to q is linear."""
    minors = tuple(p[i] * q[j] - p[j] * q[i] for i, j in _PAIRS)
    cos, sin = vectors.dot(p, q), length(*minors) + TINY
    return vectors.scaled(minors, (2.0 * sign(cos) * atan2(sin, abs(cos)) / sin,))


@cache
def _mixing(order: tuple[int, ...], inverted: bool) -> Array:
    """The matrix from `_minors` to this reading's rotation vector."""
    basis = [tuple(row) for row in np.eye(4)[:, order].tolist()]
    if inverted:
        basis = list(map(quaternions.conjugate, basis))
    turns = [quaternions.multiply(quaternions.conjugate(basis[i]), basis[j]) for i, j in _PAIRS]
    return np.array(turns)[:, 1:].T


def _ranked(minors: Array, measured: Array, columns: Array) -> tuple[Reading, ...]:
    readings = []
    for order, inverted, degrees in product(permutations(range(4)), (False, True), (False, True)):
        expected = measured * (RADIANS_PER_DEGREE if degrees else 1.0)
        miss = _mixing(order, inverted) @ minors - expected
        residual = float(np.linalg.norm(miss) / np.linalg.norm(expected))
        readings.append(
            Reading(
                residual=residual, order=order, inverted=inverted, degrees=degrees, columns=columns
            )
        )
    readings.sort(key=lambda reading: reading.residual)
    usual = [reading for reading in readings if reading.order in _USUAL]
    if clearly_better(readings[0].residual, usual[0].residual):
        return tuple(readings[: len(usual)])
    return tuple(usual)


def _turns(reading: Reading, minors: Array, measured: Array) -> tuple[Array, Array]:
    """Rows of rotation vectors: those of the quaternions, and those that the rates predict."""
    unit = RADIANS_PER_DEGREE if reading.degrees else 1.0
    return minors.T @ _mixing(reading.order, reading.inverted).T, measured.T * unit


def _warn_of_scale(best: Reading, minors: Array, measured: Array, allowed: float) -> None:
    """Times in another unit can pass for the other unit of the rates, but leave a factor over."""
    turns, expected = _turns(best, minors, measured)
    factor = np.sum(turns * expected) / np.sum(expected**2)
    rest = float(np.linalg.norm(turns - factor * expected) / np.linalg.norm(turns))
    if abs(factor - 1) > allowed and clearly_better(rest, best.residual):
        second = factor * (RADIANS_PER_DEGREE if best.degrees else 1.0)
        warn(
            f"the quaternions turn {factor:.3g} times as far as the best reading's rates say, so "
            "its unit may be wrong",
            "Check the unit of the times, which must be seconds, not a count of samples: rates in "
            f"rad/s would fit with times * {second:.3g}. If the times are right, the gyro's scale "
            f"is off: pass np.asarray(body_rates) * {factor:.3g}",
        )


def _refuse_skewed_gyro(best: Reading, minors: Array, measured: Array) -> None:
    """Name the cause, if the rates would fit once turned by an angle that no reading covers."""
    turns, expected = _turns(best, minors, measured)
    # The quaternions may move only during a dropout, which leaves nothing to align.
    if not (turns.T @ expected).any():
        return
    fit = align(expected, turns)
    residual = fit.residual / np.linalg.norm(expected)
    if residual <= MOST_UNEXPLAINED and clearly_better(residual, best.residual):
        raise RotationError(
            "no reading fits, as the gyro's axes are not the body's: they are turned by at least "
            f"{np.degrees(fit.attitude.angle):.0f} deg.\n"
            "Express the rates in the body's axes first, as gyro_to_body.transform(body_rates)."
        )


def _warn_of_mountings(best: Reading) -> None:
    """Each usual order fits exactly as well as `best`, in one direction and with one mounting."""
    mountings = []
    for order, inverted in product(_USUAL, (False, True)):
        # Either a signed permutation from the gyro's axes to the body's, or zero.
        mount = _mixing(order, inverted) @ _mixing(best.order, best.inverted).T / 2
        if mount.any():
            axes, signs = abs(mount).argmax(axis=1).tolist(), mount.sum(axis=1).astype(int).tolist()
            along = ", ".join("-" * (s < 0) + "xyz"[i] for i, s in zip(axes, signs, strict=True))
            mountings.append(
                f"If the scalar is {'first' if order == SCALAR_FIRST else 'last'} and the body's "
                f"x, y, z are the gyro's {along}, pass np.asarray(body_rates)[:, {axes}] * {signs}"
            )
    reordered = f"np.asarray(columns)[:, {list(best.order)}]"
    warn(
        "the best reading has its columns in an unusual order, and the data cannot tell that from "
        "a gyro that is mounted another way round",
        "\n".join([*mountings, f"If the gyro's axes are the body's, pass {reordered}"]),
    )
