"""Which sequence, order, signs and unit a table of Euler angles is in."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations, product

import attrs
import numpy as np
from numpy.typing import ArrayLike

from .._arrays.components import Array, Indices
from .._arrays.errors import RotationError
from .._arrays.outputs import to_array
from .._attitudes.attitude import Attitude
from .._estimation.fit_quality import MOST_UNEXPLAINED
from .._estimation.fitting import root_mean_square
from .._values import arguments, text
from .._values.frame import Untagged
from ._reading import Reading, read_table, require_clear_winner, require_two_axes, spread

_SEQUENCES = ["".join(axes) for axes in product("XYZ", repeat=3) if axes[0] != axes[1] != axes[2]]
_SAMPLES = 256
_RETURNED = 8

# However much the body moves, a reading that is further off than this, in radians, does not fit.
_LARGEST_MISS = np.radians(10)


def euler_convention(columns: ArrayLike, reference: Attitude) -> tuple[Reading, ...]:
    """The eight best readings of a table of Euler angles, judged against known attitudes.

    `columns` has shape (n, 3), and `reference` is a batch of n. Every sequence, column order, sign,
    unit and direction is tried, on about 500 rows spread over the time and the motion. Readings
    that always give the same attitude are listed once, in their plainest form. Data that cannot
    decide, or that no reading fits, raises `RotationError`.

    >>> known = Quaternion.random(100, rng=0, source="N", target="B")
    >>> print(diagnose.euler_convention(known.to_euler("321").degrees, known)[0].code)
    EulerAngles(np.asarray(columns), "intrinsic ZYX", degrees=True, source='N', target='B')
    """
    arguments.require_type(reference, Attitude, "the reference")
    table = to_array(read_table(columns, 3, "columns"), (3,))
    if reference.shape != table.shape[:1]:
        raise RotationError(
            f"columns has {len(table)} rows, but the reference has shape {reference.shape}.\n"
            "Give one known attitude for each row."
        )
    rows = _telling_rows(table, reference)
    known = reference.to_quaternion()[rows].with_frames(source=Untagged, target=Untagged)
    turns = spread(known).to_rotation_vector().vector
    require_two_axes(turns)
    motion = root_mean_square(np.linalg.norm(turns, axis=1))

    misses = [
        (root_mean_square(reading.attitudes().angle_to(known)), reading)
        for reading in _distinct_readings(table[rows])
    ]
    misses.sort(key=lambda pair: pair[0])
    frames = reference.source, reference.target
    readings = tuple(
        attrs.evolve(reading, residual=miss / motion, columns=table, frames=frames)
        for miss, reading in misses[:_RETURNED]
    )
    least = misses[0][0]
    require_clear_winner(
        readings,
        least <= min(MOST_UNEXPLAINED * motion, _LARGEST_MISS),
        f"It is {text.degrees(least)} deg off. Check that the rows line up, and that the reference "
        "is between the same two frames as the table (NED against ENU, for one).",
    )
    return readings


def _telling_rows(table: Array, reference: Attitude) -> Indices:
    """Rows even in time, even along the path, and extreme, so that brief motion is not missed."""
    q = reference.to_quaternion()
    path = np.cumsum(q[1:].angle_to(q[:-1]))
    in_time = np.linspace(0, len(table) - 1, _SAMPLES).astype(np.intp)
    in_motion = path.searchsorted(np.linspace(0, path[-1], _SAMPLES))
    return np.unique(np.concatenate([in_time, in_motion, table.argmin(0), table.argmax(0)]))


def _distinct_readings(columns: Array) -> Iterator[Reading]:
    for axes, order, signs, degrees in product(
        _SEQUENCES, permutations(range(3)), product((1, -1), repeat=3), (False, True)
    ):
        # The same turns in reverse order are about the fixed axes; negated too, they are the
        # inverse. Use those forms where they remove every swap or every minus sign.
        inverted = signs == (-1, -1, -1)
        if inverted:
            axes, order, signs = axes[::-1], order[::-1], (1, 1, 1)
        kind = "intrinsic"
        if order == (2, 1, 0):
            kind, axes, order, signs = "extrinsic", axes[::-1], order[::-1], signs[::-1]
        yield Reading(
            residual=np.nan,
            order=order,
            inverted=inverted,
            degrees=degrees,
            sequence=f"{kind} {axes}",
            signs=signs,
            columns=columns,
        )
