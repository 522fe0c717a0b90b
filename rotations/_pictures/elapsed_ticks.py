"""Ticks that count seconds from a start. Importing this module imports Matplotlib.

Only the ticks change. The data keep their times, so more can be drawn on the same axes.
"""

import math
from typing import Any

import numpy as np
from matplotlib.ticker import AutoLocator, Formatter


class ElapsedLocator(AutoLocator):
    """Puts the ticks at round numbers of seconds from `start`."""

    def __init__(self, start: float) -> None:
        super().__init__()
        self._start = start

    def tick_values(self, vmin: float, vmax: float) -> Any:
        elapsed = super().tick_values(vmin - self._start, vmax - self._start)
        return self._start + np.asarray(elapsed)


class ElapsedFormatter(Formatter):
    """Writes a time as the seconds from `start`."""

    def __init__(self, start: float) -> None:
        self._start = start
        # Any further decimal would show the rounding error of a time as large as `start`.
        self._decimals = math.floor(-math.log10(4 * math.ulp(start)))

    def __call__(self, x: float, pos: int | None = None) -> str:
        # Adding zero changes -0.0 to 0.0.
        elapsed = round(x - self._start, self._decimals) + 0.0
        return self.fix_minus(f"{elapsed:.10g}")
