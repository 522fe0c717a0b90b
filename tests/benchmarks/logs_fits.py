"""`compare` with a delay, against one pass of SciPy's Slerp over the same logs."""

import tracemalloc

import numpy as np
from scipy.spatial.transform import Slerp

from rotations import logs

from ..estimation.motions import TURNS, log, wander
from .timing import duration, race, ratio, table


def fits(counts=(1_000_000, 10_000_000)):
    head = ["Rows", "Our time", "`Slerp`", "Peak memory, in inputs"]
    table("Comparing two noisy logs at 200 Hz: offset, mount and delay", head, map(_row, counts))


def _row(count):
    t = np.arange(count) / 200
    turns = wander(t)
    truth = log(t, turns, noise=1e-3, seed=1)
    estimate = log(t + 0.0123, TURNS[2] * turns * TURNS[3], "Map", "Camera", noise=5e-3)
    asked = (t + 0.0123).clip(0, t[-1])

    def ours():
        return logs.compare(estimate, truth, max_delay=0.1)

    tracemalloc.start()
    assert abs(ours().delay - 0.0123) < 1e-4
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    held = 2 * (t.nbytes + truth.attitudes.wxyz.nbytes)
    our_time, their_time = race({"ours": ours, "SciPy": lambda: Slerp(t, turns)(asked)}, 3).values()
    return [f"{count:,}", duration(our_time), ratio(their_time / our_time), f"{peak / held:.1f}"]
