"""A history of durations takes seconds in every query."""

from datetime import timedelta

import numpy as np
import pytest

from rotations import AttitudeHistory, FrameGraph, Quaternion, RotationError

from ..support import close, same
from .test_history import EPOCH, FRAMES, yawed

pytestmark = pytest.mark.usefixtures("both_ways")

# Yaw is 1° for each second past 100 s, with a gap from 130 to 150.
SECONDS = np.array([100, 110, 120, 130, 150, 160, 170])
HISTORY = AttitudeHistory(SECONDS.astype("m8[s]"), yawed(SECONDS - 100), max_gap=15)


@pytest.mark.parametrize("method", ["slerp", "cubic", "spline"])
def test_seconds_in_each_query(method):
    same(HISTORY.at(120.25, method), yawed(20.25), 1e-14)
    same(HISTORY.at((t for t in [100, 130, 170]), method), yawed([0, 30, 70]), 1e-14)
    same(HISTORY.at(180.5, method, extrapolate=True), yawed(80.5), 1e-14)
    close(HISTORY.angular_velocity(150, method).degrees, [0, 0, 1], 1e-12)


def test_covers_and_between():
    assert HISTORY.covers([99.9, 130, 130.5, 170, 1e300]).tolist() == [0, 1, 0, 1, 0]
    assert HISTORY.between(120, 130) == HISTORY[2:4]
    assert HISTORY.between(timedelta(minutes=2), 150.5) == HISTORY[2:5]
    assert HISTORY.between(-1e300, None) == HISTORY


def test_errors_are_in_seconds():
    with pytest.raises(RotationError, match=r"140.0 is in the gap from 130.0 to 150.0"):
        HISTORY.at(140)
    with pytest.raises(RotationError, match=r"outside the history's range.\nThat is 100.0 to 170"):
        HISTORY.at(5)


@pytest.mark.parametrize("start", [0, 112_574_307_000, 1_700_000_000 * 10**9])
def test_the_samples_own_seconds_are_the_samples(start):
    for seed in range(5):
        nanoseconds = start + np.random.default_rng(seed).integers(10**7, 2 * 10**7, 8).cumsum()
        nanoseconds[4:] += 10**9
        times = nanoseconds.astype("m8[ns]")
        h = AttitudeHistory(times, Quaternion.random(8, rng=seed), max_gap=0.1)
        seconds = times / np.timedelta64(1, "s")
        assert h.at(seconds) == h.at(times)
        assert h.angular_acceleration(seconds) == h.angular_acceleration(times)
        assert h.between(seconds[1], seconds[-2]) == h[1:-1]


def test_a_graph_takes_seconds():
    same(FrameGraph([HISTORY]).attitude(**FRAMES, at=125.0), yawed(25), 1e-14)


def test_seconds_are_not_dates():
    with pytest.raises(RotationError, match="t holds numbers"):
        AttitudeHistory(EPOCH + HISTORY.times, HISTORY.attitudes).at(120.0)
