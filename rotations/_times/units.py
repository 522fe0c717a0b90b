"""The units that `time_unit` can name, and converting counts of them to durations."""

from typing import Literal, TypeAlias

import numpy as np

from .._arrays.errors import RotationError
from .conversion import Times

TimeUnit: TypeAlias = Literal["s", "ms", "us", "ns", "min", "h", "d"]
NANOSECONDS_IN = {
    "s": 10**9,
    "ms": 10**6,
    "us": 10**3,
    "ns": 1,
    "min": 60 * 10**9,
    "h": 3600 * 10**9,
    "d": 86_400 * 10**9,
}


def as_durations(counts: Times, unit: str, what: str, tick: str = "ns") -> Times:
    """Convert counts of `unit` to a timedelta64 in the unit `tick`, rounding any fractions.

    The result may share memory with `counts`.
    """
    size = max(int(counts.max(initial=0)), -int(counts.min(initial=0)))
    if unit == "d" and (size + 1) * NANOSECONDS_IN[unit] >= 2**63:
        tick = "us"  # Nanoseconds reach 292 years, and a Julian date counts over 6,000.
    scale = NANOSECONDS_IN[unit] // NANOSECONDS_IN[tick]
    if (size + 1) * scale >= 2**63:
        raise RotationError(
            f"{what} reaches {size:.3g} {unit}, which no timedelta64 can hold.\n"
            "Check time_unit, or subtract the first time. If only one time is corrupt, leave "
            "its row out."
        )
    ticks = counts.astype(np.int64, copy=False)
    if scale != 1:
        ticks = ticks * scale + np.rint((counts - ticks) * scale).astype(np.int64)
    return ticks.view(f"m8[{tick}]")
