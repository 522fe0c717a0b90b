from datetime import datetime, timedelta

import attrs
import numpy as np
import pandas as pd
import pytest

from rotations import AttitudeHistory, Quaternion, RotationError
from rotations._history import internals

from ..support import close, same
from .test_history import EPOCH, FRAMES, yawed

pytestmark = pytest.mark.usefixtures("both_ways")

every_method = pytest.mark.parametrize("method", ["slerp", "cubic", "spline"])
TIMES = np.array([0, 0.8, 1.5, 2.4, 4, 4.5, 7, 9, 9.7, 10.2, 12])
SEGMENTS = [slice(0, 4), slice(4, 6), slice(6, 7), slice(7, 10), slice(10, 11)]
KEYS = Quaternion.random(11, rng=0, **FRAMES)
GAPPED = AttitudeHistory(TIMES, KEYS, max_gap=1)


def test_gaps_and_what_is_covered():
    assert GAPPED.gaps.tolist() == [[2.4, 4], [4.5, 7], [7, 9], [10.2, 12]]
    assert GAPPED.covers(TIMES).all()
    assert GAPPED.covers([[-1, 1, 3], [8, 11, 13]]).tolist() == [[0, 1, 0], [0, 0, 0]]
    assert GAPPED.covers(1) is True
    assert GAPPED.covers(3) is False
    assert np.flatnonzero(internals.gap_steps(GAPPED)).tolist() == [3, 5, 6, 9]
    assert np.flatnonzero(~internals.has_rate(GAPPED)).tolist() == [6, 10]
    for none in (None, np.inf):
        bridged = attrs.evolve(GAPPED, max_gap=none)
        assert (bridged.gaps.shape, bridged.max_gap, bridged.covers(3)) == ((0, 2), None, True)


@every_method
@pytest.mark.parametrize("runs", [(), (11,)])
def test_each_segment_is_a_history_of_its_own(method, runs):
    keys = Quaternion.random((11, *runs), rng=1)
    h = AttitudeHistory(TIMES, keys, max_gap=1)
    same(h.at(TIMES, method), keys, 1e-13)
    for rows in (SEGMENTS[i] for i in (0, 1, 3)):
        part = AttitudeHistory(TIMES[rows], keys[rows])
        for t in (np.linspace(*part.times[[0, -1]], 20), part.times[-1]):
            same(h.at(t, method), part.at(t, method), 1e-11)
            close(h.angular_velocity(t, method).xyz, part.angular_velocity(t, method).xyz, 1e-11)


@every_method
def test_a_time_in_a_gap_is_refused(method):
    t = np.array([1.0, 3.0])
    for ask in (GAPPED.at, GAPPED.angular_velocity):
        with pytest.raises(RotationError, match=r"3.0 is in the gap from 2.4 to 4.0.*\n.*covers"):
            ask(t, method, extrapolate=True)
        assert ask(t[GAPPED.covers(t)], method).shape == (1,)


def test_a_sample_alone_has_only_the_rate_that_it_was_given():
    for ask in (
        lambda: GAPPED.angular_velocity(),
        lambda: GAPPED.angular_acceleration(7),
        lambda: GAPPED.angular_velocity(7, "slerp"),
        lambda: GAPPED.at(13, extrapolate=True),
    ):
        with pytest.raises(RotationError, match=r"at (7|12).0, where gaps leave a sample alone"):
            ask()
    same(GAPPED.at(12, extrapolate=True), KEYS[-1], 1e-14)
    h = AttitudeHistory([0, 50], yawed([0, 10]), [0, 0, 1], max_gap=1)
    close(h.angular_velocity().xyz, [[0, 0, 1]] * 2, 1e-14)
    same(h.at(51, "cubic", extrapolate=True), yawed(10 + np.degrees(1)), 1e-13)


def test_a_gap_does_not_hide_rates_in_degrees():
    t = np.r_[0:10, 1000:1010] / 10
    h = AttitudeHistory(t, yawed(np.r_[0:20]), [0, 0, 10], max_gap=1)
    with pytest.warns(UserWarning, match="deg/s"):
        h.at(0.05)


@pytest.mark.parametrize("start", [0, 1.3e9])
def test_rounding_makes_no_gap_and_misses_no_edge(start):
    times = start + np.r_[0:4, 7:11] * 0.1
    h = AttitudeHistory(times, KEYS[:8], max_gap=0.1)
    assert len(h.gaps) == 1
    edges = np.nextafter(h.gaps[0], start + 0.5)
    assert h.covers(edges).all()
    close(h.angular_velocity(edges).xyz, h.angular_velocity().xyz[3:5], 1e-12)
    assert h.between(start + 0.1, start + 0.3) == h[1:4]


def test_every_operation_keeps_the_gaps():
    h, fixed = GAPPED, Quaternion.identity(source=FRAMES["target"], target="Camera")
    for kept in (h[:], h[TIMES >= 0], ~h, fixed @ h, ~h @ ~fixed, attrs.evolve(h, rates=[0, 0, 1])):
        assert (kept.max_gap, kept.gaps.tolist()) == (1, h.gaps.tolist())
    assert h.between(-5, 4.2).gaps.tolist() == [[2.4, 4]]
    assert h == h[:] != attrs.evolve(h, max_gap=None)
    assert h != attrs.evolve(h, max_gap=2)
    assert "4 gaps over 1 s" in str(h)


def test_gaps_between_dates():
    dates = EPOCH + (TIMES * 1000).astype("m8[ms]")
    h = AttitudeHistory(dates, KEYS, max_gap=timedelta(seconds=1))
    assert h.max_gap == 1
    assert (h.gaps[0] == dates[3:5]).all()
    assert h.covers(dates[3] + np.array([0, 1], "m8[ns]")).tolist() == [True, False]
    assert h.between("2023-06-01T12:00:04", "2023-06-02") == h[4:]


def test_integrate_refuses_to_cross_a_gap():
    with pytest.raises(RotationError, match=r"gap from 2.4 to 4.0.*\n.*\[:4\] and \[4:\]"):
        AttitudeHistory.integrate(yawed(0), TIMES, [0, 0, 1], max_gap=1)
    assert AttitudeHistory.integrate(yawed(0), TIMES[:4], [0, 0, 1], max_gap=1).max_gap == 1


@pytest.mark.parametrize("bad", [0, -1, np.nan, [1, 2], EPOCH])
def test_max_gap_is_one_positive_duration(bad):
    with pytest.raises(RotationError, match="max_gap"):
        AttitudeHistory(TIMES, KEYS, max_gap=bad)


def test_between_needs_one_span_with_two_samples():
    with pytest.raises(RotationError, match="one time each"):
        GAPPED.between(TIMES, 20)
    with pytest.raises(RotationError, match="at least 2 samples"):
        GAPPED.between(5, 8)


@pytest.mark.parametrize(
    ("times", "earliest", "latest"),
    [
        (TIMES, -np.inf, np.inf),
        (EPOCH + (TIMES * 1e9).astype("m8[ns]"), -np.inf, np.inf),
        (EPOCH + (TIMES * 1e9).astype("m8[ns]"), pd.Timestamp.min, pd.Timestamp.max),
        (EPOCH + (TIMES * 1e9).astype("m8[ns]"), datetime.min, datetime.max),
        ((TIMES * 1e9).astype("m8[ns]"), pd.Timedelta.min, pd.Timedelta.max),
        ((TIMES * 1e3).astype("m8[ms]"), timedelta.min, timedelta.max),
    ],
)
def test_between_with_open_ends(times, earliest, latest):
    h = AttitudeHistory(times, KEYS)
    assert h.between(times[2], latest) == h[2:]
    assert h.between(earliest, times[2]) == h[:3]
    assert h.between(earliest, latest) == h
    assert h.between(times[2], None) == h[2:]
    assert h.between(None, times[2]) == h[:3]
    assert h.between(None, None) == h
    with pytest.raises(RotationError, match="earlier time first"):
        h.between(latest, earliest)


def test_the_advice_of_between_fits_the_span():
    h = AttitudeHistory([0, 10, 20], yawed([0, 10, 20]))
    for span in ((2, 3), (5, 15), (10, 10)):
        with pytest.raises(RotationError, match=r"\nWiden the span, or use h.at\(t\)"):
            h.between(*span)
    same(h.at([2, 3]), yawed([2, 3]))
    with pytest.raises(RotationError, match="earlier time first"):
        h.between(15, 5)
    with pytest.raises(RotationError, match="own clock"):
        h.between(30, np.inf)
    with pytest.raises(RotationError, match="NaN"):
        h.between(0, np.nan)


def test_messages_tell_epoch_seconds_apart():
    times = 1.7e9 + np.array([0, 0.25, 2.5, 2.75])
    h = AttitudeHistory(times, KEYS[:4], max_gap=1)
    for call, text in [
        (lambda: h.at(1.7e9 + 1), "1700000000.25 to 1700000002.5"),
        (lambda: h.at(0), "1700000000.0 to 1700000002.75"),
        (lambda: h.between(1.7e9 + 1, 1.7e9 + 2), "1700000001.0 to 1700000002.0"),
        (lambda: h.integrate(KEYS[0], times, [0, 0, 1], max_gap=1), "0.25 to 1700000002.5"),
    ]:
        with pytest.raises(RotationError, match=text):
            call()


@pytest.mark.parametrize("start", [0, -5, 3600, 50_000])
@pytest.mark.parametrize("max_gap", [0.01, np.float32(0.01)])
def test_float32_times_have_gaps_only_where_a_sample_is_lost(start, max_gap):
    times = np.delete(start + np.arange(1001) / 100, 500).astype(np.float32)
    h = AttitudeHistory(times, yawed(np.zeros(1000)), max_gap=max_gap)
    for same_times in (h, h[1:], attrs.evolve(h), AttitudeHistory.from_dict(h.to_dict())):
        assert same_times.gaps.tolist() == [times[499:501].tolist()]


def test_a_float32_max_gap_equal_to_the_step():
    h = AttitudeHistory(np.arange(11) / 100, KEYS, max_gap=np.float32(0.01))
    assert len(h.gaps) == 0


@pytest.mark.parametrize("times", [[1e7, 1e7 + 10, 1e7 + 21], [1e6 + 0.1, 1e6 + 10.1, 1e6 + 20.11]])
def test_exact_times_get_no_allowance_for_float32(times):
    assert AttitudeHistory(times, KEYS[:3], max_gap=10).gaps.tolist() == [times[1:]]
