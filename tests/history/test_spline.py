import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import RotationSpline

from rotations import AttitudeHistory, Quaternion, RotationError, RotationVector, RotationWarning
from rotations.frames import Body

from ..support import close, data_file, same, scipy_rotation
from .test_history import FRAMES, coning, uneven, yawed

pytestmark = pytest.mark.usefixtures("both_ways")


def fast_top(t):
    nod = Quaternion.about("x", 0.3 * np.sin(t / 2), source="NED", target="Nod")
    spin = Quaternion.about("z", 8 * t, degrees=False, source="Nod", target="Body")
    rates = spin.transform(np.outer(0.15 * np.cos(t / 2), [1, 0, 0])) + np.array([0, 0, 8])
    return spin @ nod, rates


def walk(count, size):
    turns = np.random.default_rng(count).normal(0, size, (count, 3))
    return RotationVector(turns.cumsum(axis=0), **FRAMES).to_quaternion()


@pytest.mark.parametrize("count", [2, 3, 4, 5, 6, 9, 40])
def test_agrees_with_scipy(count):
    times, keys, t = uneven(count - 1, count), walk(count, 0.3), np.linspace(0, count - 1e-9, 99)
    h, theirs = AttitudeHistory(times, keys), RotationSpline(times, scipy_rotation(keys.wxyz))
    close(h.at(t, "spline").active_matrix, theirs(t).as_matrix(), 1e-7)
    close(h.angular_velocity(t, "spline").xyz, theirs(t, 1), 1e-7)
    close(h.angular_acceleration(t).xyz, theirs(t, 2), 1e-7)
    assert h.angular_acceleration(1).frame is Body


def test_a_slew_about_one_axis_is_the_clamped_spline():
    times, yaw, t = uneven(4, 4), [0, 20, 70, 80, 90], np.linspace(0, 3.99, 30)
    h = AttitudeHistory(times, yawed(yaw), np.outer([0.1, 1, 1, 1, 0], [0, 0, 1]))
    expected = CubicSpline(times, np.radians(yaw), bc_type=((1, 0.1), (1, 0)))
    same(h.at(t, "spline"), yawed(np.degrees(expected(t))), 1e-12)
    close(h.angular_acceleration(t).z, expected(t, 2), 1e-12)


SPARSE = np.array([0, 0.5, 1, 2, 2.3, 2.55, 3.7])
CASES = {
    "large turns": lambda: AttitudeHistory(uneven(30, 30), Quaternion.random(31, rng=0)),
    "long steps": lambda: AttitudeHistory([0, 0.2, 0.4, 5, 5.3, 6, 12], walk(7, 0.3)),
    "whole turns": lambda: AttitudeHistory(SPARSE, *fast_top(SPARSE)),
    "at rest": lambda: AttitudeHistory([0, 1, 2], yawed([5, 5, 5])),
    "tiny turns": lambda: AttitudeHistory(uneven(8, 8), walk(9, 0.01)),
}


@pytest.mark.filterwarnings("ignore:the spline swings")
@pytest.mark.parametrize("method", ["cubic", "spline"])
@pytest.mark.parametrize("case", CASES)
def test_derivatives_agree_with_finite_differences(case, method):
    h, dt = CASES[case](), 1e-6
    t = np.r_[-1, h.times + 0.07]
    before, after = (h.at(t + d, method, True) for d in (-dt, dt))
    close(h.angular_velocity(t, method, True).xyz, before.turn_to(after).xyz / (2 * dt), 1e-5)
    before, after = (h.angular_velocity(t + d, method, True).xyz for d in (-dt, dt))
    close(h.angular_acceleration(t, method, True).xyz, (after - before) / (2 * dt), 1e-6)


@pytest.mark.filterwarnings("ignore:the spline swings")
@pytest.mark.parametrize("case", CASES)
def test_the_acceleration_is_continuous(case):
    h = CASES[case]()
    same(h.at(h.times, "spline"), h.attitudes, 1e-13)
    t = h.times[1:-1]
    close(h.angular_velocity(t - 1e-11, "spline").xyz, h.angular_velocity(t, "spline").xyz, 1e-8)
    close(h.angular_acceleration(t - 1e-11).xyz, h.angular_acceleration(t).xyz, 1e-6)


def test_fourth_order_with_rates():
    def error(count):
        times, t = uneven(count), np.linspace(0, 0.999, 2000)
        return AttitudeHistory(times, *coning(times)).at(t, "spline").angle_to(coning(t)[0]).max()

    assert error(50) / error(400) > 8**3.7


BURSTS = (np.arange(20)[:, None] * 0.1 + np.arange(3) * 1e-3).ravel()
STAMPS = {
    "bursts": BURSTS,
    "two bursts": BURSTS[27:33],
    "pairs": np.delete(BURSTS, np.s_[::3]),
    "dropout": np.delete(np.arange(200) / 100, np.s_[91:100]),
    "random": np.random.default_rng(0).exponential(0.02, 100).cumsum(),
}


@pytest.mark.parametrize("stamps", STAMPS)
@pytest.mark.parametrize("turning_point", [0, 0.951])
def test_clean_motion_at_any_stamps_is_scipys_and_silent(stamps, turning_point):
    times = STAMPS[stamps]
    x, t = times - turning_point, np.linspace(times[0], times[-1], 500)
    keys = RotationVector(np.c_[0.1 * np.cos(3 * x), 0.1 * x**3, x * x / 2]).to_quaternion()
    h, theirs = AttitudeHistory(times, keys), RotationSpline(times, scipy_rotation(keys.wxyz))
    close(h.at(t, "spline").active_matrix, theirs(t).as_matrix(), 1e-9)
    close(h.angular_acceleration(t).xyz, theirs(t, 2), 1e-6)


def test_steady_acceleration_in_bursts():
    h = AttitudeHistory(BURSTS, yawed(np.degrees(BURSTS**2 / 2)))
    close(h.angular_acceleration().z[20:40], np.ones(20), 1e-6)


def test_an_uneven_slew_from_rest_and_a_body_at_rest_are_silent():
    t = np.array([0, 1, 21])
    h = AttitudeHistory(t, yawed(90 * (t / 21) ** 2 * (3 - 2 * t / 21)), [0, 0, 0])
    close(h.angular_acceleration(t).z, 3 * np.pi / 21**2 * (1 - 2 * t / 21), 1e-12)
    still = AttitudeHistory(t, yawed([5, 5 + 1e-13, 5 + 1e-13]))
    same(still.at(9, "spline"), yawed(5), 1e-12)


@pytest.mark.parametrize(
    ("times", "yaw", "row"),
    [
        ([0, 0.01, 0.02, 12, 12.01], [0, 0.5, 1, 2, 2.5], 2),
        ([0, 1, 11], [0, 40, 40], 1),
        ([0, 10, 11], [40, 40, 0], 0),
        ([0, 0.01, 0.010001, 0.010002, 0.02], [0, 0, 0.1, 0, 0], 3),
    ],
)
def test_a_swing_warns_and_the_cubic_has_none(times, yaw, row):
    h = AttitudeHistory(times, yawed(np.c_[np.zeros(len(yaw)), yaw]))
    t = np.linspace(times[row], times[row + 1], 50)
    for query in (h.at, h.angular_velocity, h.angular_acceleration):
        with pytest.warns(RotationWarning, match=f"swings .* samples {row} and {row + 1}"):
            query(t[20], "spline")
    same(h.at(times, "spline"), h.attitudes, 1e-9)
    found = h.at(t, "cubic")[:, 1].to_euler().degrees[:, 2]
    assert abs(found - np.interp(t, times, yaw)).max() < 0.1 * np.ptp(yaw)


@pytest.mark.parametrize(
    ("times", "yaw", "rates"),
    [
        ([0, 1, 11], [0, 3, 3], None),
        ([0, 1, 5], [0, 40, 40], None),
        ([0, 1], [0, 0], [[0, 0, 3], [0, 0, -3]]),
    ],
    ids=["under 5 degrees", "under the largest step", "no shorter neighbour"],
)
def test_a_swing_outside_the_rule_is_silent(times, yaw, rates):
    h = AttitudeHistory(times, yawed(yaw), rates)
    t = np.linspace(times[-2], times[-1], 50)
    assert np.degrees(h.at(t, "spline").angle_to(h.at(t))).max() > 3


def test_the_rotation_across_a_gap_does_not_hide_a_swing():
    h = AttitudeHistory([0, 1, 11, 50], yawed([0, 40, 40, 200]), max_gap=20)
    with pytest.warns(RotationWarning, match="about 5[34].* deg .* samples 1 and 2"):
        h.at(4, "spline")


def test_the_fixes_for_a_swing():
    times = np.delete(np.arange(3000) / 1000, np.s_[1400:1600])
    keys = yawed(times + 0.5 * (-1) ** np.arange(len(times)))
    h = AttitudeHistory(times, keys)
    with pytest.warns(RotationWarning, match="(?s)waypoints.*max_gap=.*smoothed"):
        h.at(1.45, "spline")
    same(h.at(1.0005, "spline"), yawed(1.0005), 1e-4)
    same(h.smoothed(1).at(1.45, "cubic"), yawed(1.45), 1e-3)
    cut = AttitudeHistory(times, keys, max_gap=0.1)
    close(cut.angular_acceleration().xyz[:1400], h[:1400].angular_acceleration().xyz, 1e-6)
    slew = AttitudeHistory([0, 1, 2, 4, 11], yawed([0, 40, 40, 40, 40]))
    same(slew.at(3.9, "spline"), yawed(40), 0.01)


def test_motion_capture_warns_in_its_longest_dropout():
    table = np.loadtxt(data_file("tum_fr2_desk_truth.txt"))
    table = table[np.unique(table[:, 0], return_index=True)[1]]
    h = AttitudeHistory(table[:, 0], Quaternion(table[:, [7, 4, 5, 6]], **FRAMES))
    with pytest.warns(RotationWarning, match="swings"):
        h.at(h.times[np.diff(h.times).argmax()] + 4, "spline")


def test_a_spline_that_does_not_settle_is_an_error():
    h = AttitudeHistory([0, 1e-3, 10, 20, 30], Quaternion.random(5, rng=0))
    with pytest.raises(RotationError, match=r"no spline was found: the rate at sample [23]"):
        h.at(15, "spline")
    same(h.at(h.times, "cubic"), h.attitudes, 1e-12)


def test_runs_are_separate():
    times, keys = uneven(4), Quaternion.random((5, 5), rng=2)
    runs, one = AttitudeHistory(times, keys), AttitudeHistory(times, keys[:, 3])
    close(runs.angular_acceleration().xyz[:, 3], one.angular_acceleration().xyz, 1e-9)
    assert runs.angular_acceleration([]).shape == (0, 5)


def test_slerp_has_no_acceleration():
    with pytest.raises(RotationError, match='method="spline"'):
        CASES["at rest"]().angular_acceleration(1, "slerp")
