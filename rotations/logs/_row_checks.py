"""What a log's own numbers show: rows that only fill a hole, a clock set back, a wrong unit."""

import numpy as np

from .._arrays.components import Array, Indices, Mask
from .._arrays.errors import warn
from .._times.inputs import Times, epoch_unit
from ._columns import NANOSECONDS_IN, Column

# Loggers mark a missing row with one number throughout, such as -999 or 9999.
_LEAST_MARK = 999
# Angles leap from zero if they land this far off, in radians and in their own next steps.
_LEAST_LEAP, _STEPS_IN_A_LEAP = np.radians(10), 5
# Fewer rows than this may be key frames, which leap as they please.
_FEWEST_SAMPLES = 10
# In seconds. A satellite may report every five minutes, and a 2 kHz log steps by 500 us.
_LONGEST_STEP = 400
# In radians. A file with two decimals may round the end of a range outward by up to this.
_FILE_ROUNDING = 0.01


def rows_with_an_attitude(numbers: Array, degrees: bool) -> Mask:
    """Those that hold an attitude. `numbers` has a row for each of the table's columns."""
    marked = (numbers[0] >= _LEAST_MARK) | (numbers[0] <= -_LEAST_MARK)
    marked[marked] = (numbers[:, marked] == numbers[0, marked]).all(axis=0)
    found: Mask = np.isfinite(numbers).all(axis=0) & ~marked
    zero: Mask = ~np.asarray(numbers.any(axis=0))
    if len(numbers) == 3 and zero.any():
        angles = np.radians(numbers[:, found]) if degrees else numbers[:, found]
        zero[zero] = _stranded(angles, zero[found])
    return found & ~zero


def _stranded(angles: Array, zero: Mask) -> Mask:
    """For each row of `zero` angles, whether the motion leaps to it on every side that it has."""
    others = np.flatnonzero(~zero)
    after = others.searchsorted(np.flatnonzero(zero))
    if len(others) < _FEWEST_SAMPLES:
        return np.zeros(len(after), bool)

    def size(turns: Array) -> Array:
        return np.asarray(abs((turns + np.pi) % (2 * np.pi) - np.pi).max(axis=0))

    def leaps(side: Indices, outward: int) -> Mask:
        near, beyond = (angles[:, others.take(i, mode="clip")] for i in (side, side + outward))
        return size(near) > np.maximum(_LEAST_LEAP, _STEPS_IN_A_LEAP * size(beyond - near))

    leaps_in, leaps_out = (
        leaps(after - 1, -1) | (after == 0),
        leaps(after, 1) | (after == len(others)),
    )
    return np.asarray(leaps_in & leaps_out)


def warn_if_degrees(column: Column, middle: Array) -> bool:
    """Whether the `middle` angles, as radians, fit neither -pi to pi nor 0 to 2 pi."""
    reach = np.pi + _FILE_ROUNDING
    if beyond := bool(abs(middle).max() > reach and abs(middle - np.pi).max() > reach):
        warn(
            f"{column.title} is taken in radians, but looks like degrees: it runs from "
            f"{middle.min():.3g} to {middle.max():.3g}",
            "Pass degrees=True, or degrees=False if radians are meant.",
        )
    return beyond


def warn_if_not_seconds(clock: Column, times: Times, usual_step: float) -> None:
    """For numbers that were read as seconds, with no unit stated."""
    if likely := epoch_unit(times[-1]):
        sign, hint = f"such as {times[-1]}", f'If they count {likely}, pass time_unit="{likely}"'
    elif usual_step > _LONGEST_STEP:
        choices = (
            f'time_unit="{unit}" for steps of {usual_step * NANOSECONDS_IN[unit] / 1e9:.3g} s'
            for unit in ("ms", "us", "ns")
        )
        sign, hint = f"about {usual_step:.3g} apart", f"Pass {', or '.join(choices)}"
    else:
        return
    warn(
        f"{clock.title} holds numbers {sign}, which are read as seconds",
        f'{hint}. If they are seconds, pass time_unit="s".',
    )
