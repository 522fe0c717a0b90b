"""A step that rotates further than `max_jump` is a gap."""

import attrs
import numpy as np
import pytest

from rotations import AttitudeHistory, FrameGraph, Quaternion, RotationError, RotationWarning
from rotations.testing import assert_close

from ..support import close, same
from .test_history import FRAMES, coning, yawed

pytestmark = pytest.mark.usefixtures("both_ways")

LIMIT = np.radians(30)
YAWS = [0, 10, 25, 30, 120, 125, 135, -90, 20, 25]
RESET = AttitudeHistory(np.arange(10.0), yawed(YAWS), max_jump=LIMIT)
GAPS = [[3, 4], [6, 7], [7, 8]]


def test_jumps_are_gaps():
    assert (RESET.max_jump, RESET.gaps.tolist()) == (LIMIT, GAPS)
    assert RESET.covers([2.5, 3, 3.5, 4, 7, 7.5]).tolist() == [True, True, False, True, True, False]
    assert "3 gaps over 30 deg" in str(RESET)
    for no_limit in (None, np.inf):
        h = attrs.evolve(RESET, max_jump=no_limit)
        assert (h.max_jump, len(h.gaps), h.to_dict()["format"]) == (None, 0, 1)


@pytest.mark.parametrize("method", ["slerp", "cubic", "spline"])
def test_each_segment_is_a_history_of_its_own(method):
    for rows in (slice(0, 4), slice(4, 7), slice(8, 10)):
        part = AttitudeHistory(RESET.times[rows], RESET.attitudes[rows])
        t = np.linspace(part.times[0], part.times[-1], 9)
        same(RESET.at(t, method), part.at(t, method), 1e-12)
        close(RESET.angular_velocity(t, method).xyz, part.angular_velocity(t, method).xyz, 1e-12)


def test_errors_name_the_limits_and_their_advice_works():
    with pytest.raises(RotationError, match=r"max_jump is 30 deg.*\n.*\(h, max_jump=None\)"):
        RESET.at(3.5)
    both = attrs.evolve(RESET, max_gap=2)
    with pytest.raises(RotationError, match=r"2 s or 30 deg.*\n.*max_gap=None, max_jump=None"):
        both.at(3.5)
    same(attrs.evolve(both, max_gap=None, max_jump=None).at(3.5), yawed(75))
    with pytest.raises(RotationError, match=r"no motion is known at 7.*\n.*raise max_jump"):
        RESET.angular_velocity()
    with pytest.raises(RotationError, match=r"every step is a gap.*\nRaise max_jump"):
        RESET[6:9].smoothed(5)


def test_both_limits_make_gaps():
    h = AttitudeHistory([0, 1, 5, 6], yawed([0, 90, 91, 92]), max_gap=2, max_jump=LIMIT)
    assert h.gaps.tolist() == [[0, 1], [1, 5]]


def test_rounding_and_the_sign_of_a_quaternion_make_no_jump():
    keys = yawed(np.arange(0, 3000, 30)).wxyz * (-1) ** np.arange(100)[:, None]
    assert len(AttitudeHistory(np.arange(100), Quaternion(keys), max_jump=LIMIT).gaps) == 0


def test_every_operation_keeps_the_jumps():
    h, mount = RESET, Quaternion.random(rng=0, source=FRAMES["target"], target="Camera")
    renamed = h.with_frames(source="a", target="b")
    for kept in (h[:], ~h, mount @ h, ~h @ ~mount, renamed, attrs.evolve(h, rates=[0, 0, 0.1])):
        assert (kept.max_jump, kept.gaps.tolist()) == (LIMIT, GAPS)
    assert h.between(2, 5).gaps.tolist() == [[3, 4]]
    assert h[[0, 2, 4]].gaps.tolist() == [[2, 4]]


def test_max_jump_counts_in_comparisons():
    assert RESET[:] == RESET
    assert_close(RESET[:], RESET)
    for other in (
        attrs.evolve(RESET, max_jump=None),
        attrs.evolve(RESET, max_jump=1.0),
        attrs.evolve(RESET, max_jump=None, max_gap=LIMIT),
    ):
        assert other != RESET
        with pytest.raises(AssertionError, match=r"max_(jump|gap)"):
            assert_close(other, RESET)


def test_a_jump_in_one_run_is_a_gap_in_all():
    h = AttitudeHistory([0, 1, 2, 3], yawed([[0, 0], [1, 90], [2, 91], [99, 92]]), max_jump=LIMIT)
    assert h.gaps.tolist() == [[0, 1], [2, 3]]


def test_a_graph_does_not_interpolate_across_a_jump():
    with pytest.raises(RotationError, match=r"in the gap from 3\.0 to 4\.0"):
        FrameGraph([RESET]).attitude(**FRAMES, at=3.5)


def test_smoothing_a_three_row_flip_gives_the_true_rates():
    times = np.arange(400) / 400
    truth, rates = coning(times)
    flips = np.zeros((400, 3))
    flips[200:203, 0] = np.pi
    logged = truth.advanced(flips, 1)
    smooth = AttitudeHistory(times, logged, max_jump=LIMIT).smoothed(0.03)
    assert smooth.max_jump == LIMIT
    assert smooth.times.tolist() == np.delete(times, [200, 201, 202]).tolist()
    close(smooth.angular_velocity(times[10:-10]).xyz, rates[10:-10], 0.01 * abs(rates).max())
    assert AttitudeHistory(times, logged).smoothed(0.03).rates.norm.max() > 10 * abs(rates).max()


def test_smoothing_keeps_a_lasting_jump():
    times = np.arange(200) / 100
    h = AttitudeHistory(times, yawed(10 * times + 90 * (times >= 1)), max_jump=LIMIT).smoothed(0.3)
    assert h.gaps.tolist() == [[0.99, 1]]
    close(h.rates.degrees[:, 2], np.full(200, 10), 1e-9)


def test_a_smoothed_history_has_the_gaps_of_its_own_samples():
    h = AttitudeHistory(np.arange(8.0), yawed([0, 0, 0, -9, 29, 20, 20, 20]), max_jump=0.655)
    smooth = h.smoothed(3.5)
    assert len(h.gaps) == 1
    assert len(smooth.gaps) == len(attrs.evolve(smooth).gaps) == 0


@pytest.mark.parametrize("bad", [0, -1, np.nan, [1, 2], True])
def test_max_jump_is_one_positive_angle(bad):
    with pytest.raises(RotationError, match="max_jump"):
        attrs.evolve(RESET, max_jump=bad)


def test_max_jump_in_degrees_warns():
    with pytest.warns(RotationWarning, match=r"np.radians\(30\)"):
        attrs.evolve(RESET, max_jump=30)
    assert len(attrs.evolve(RESET, max_jump=np.pi).gaps) == 0
