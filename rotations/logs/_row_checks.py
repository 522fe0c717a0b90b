"""Warnings about what a log's numbers show: a wrong unit, or a jump in the attitude."""

import numpy as np

from .._arrays.components import Array
from .._arrays.errors import warn
from .._times.inputs import Times, epoch_unit
from ._columns import NANOSECONDS_IN, Column

# Sensor noise and rounding stay well below this rotation, and a reset of the heading seldom does.
SMALLEST_JUMP = np.radians(10)
# It takes this many rows to show what is usual. Fewer may be key frames, which can jump freely.
NEARBY_ROWS = 10
# In seconds. A satellite may report every five minutes, and a 2 kHz log steps by 500 us.
_LONGEST_STEP = 400
# In radians. A file with two decimals may round the end of a range outward by up to this.
_FILE_ROUNDING = 0.01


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
