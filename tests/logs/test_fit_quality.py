"""Fits that explain nothing, or that the motion barely decides."""

import re

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.transform import Rotation

from rotations import AttitudeHistory, Quaternion, RotationError, RotationWarning, Vector
from rotations.frames import Body
from rotations.logs import calibrate_gyro, compare

from ..estimation.motions import TURNS, degrees_off, log, rates_of, rest, swing, wander
from ..support import Camera, close, data_file

T = np.arange(600) / 20
BOTH = {"source": "Map", "target": Camera}
TRUTH, RATES = log(T, wander(T)), rates_of(wander, T)


def drift(degrees, seed, rows=20):
    """Errors that neighbouring rows share."""
    x = gaussian_filter1d(np.random.default_rng(seed).normal(size=(len(T), 3)), rows, axis=0)
    return x / x.std() * np.radians(degrees)


def car(t):
    return swing(t) * Rotation.from_rotvec(0.02 * np.outer(np.sin(0.7 * t), [0, 1, 0]))


@pytest.mark.parametrize("max_delay", [0, 0.1])
@pytest.mark.parametrize("frame", [Body, "Gyro"])
@pytest.mark.parametrize(
    "rates",
    [rates_of(wander, T - 0.6), RATES * 30 / np.pi, wander(T).inv().apply([0, 0, 9.8])],
    ids=["late", "rpm", "accelerometer"],
)
def test_rates_that_explain_little_are_refused(rates, frame, max_delay):
    with pytest.raises(RotationError, match=r"unexplained\.\n.*max_delay.*rad/s.*left-handed"):
        calibrate_gyro(TRUTH, T, Vector(rates, frame), max_delay=max_delay)


def test_a_late_gyro_is_found_by_a_longer_search():
    fit = calibrate_gyro(TRUTH, T, rates_of(wander, T - 0.6), max_delay=1)
    assert abs(fit.delay - 0.6) < 1e-5


@pytest.mark.parametrize("frame", [Body, "Gyro"])
@pytest.mark.parametrize("signs", [[1, 1, -1], [-1, -1, -1]])
def test_left_handed_axes_are_told(signs, frame):
    with pytest.raises(RotationError, match=r"negated or mirrored\.\n.*left-handed"):
        calibrate_gyro(TRUTH, T, Vector(RATES * signs, frame))


def test_a_negated_gyro_and_an_inverse_history_name_each_other():
    def small(t):
        return wander(t / 4) ** 0.1

    rates = rates_of(small, T)
    with pytest.raises(RotationError, match=r"negated.*\n.*inverse of the history fits too"):
        calibrate_gyro(log(T, small(T)), T, -rates)
    with pytest.raises(RotationError, match=r"inverse of the history.*\n.*negated"):
        calibrate_gyro(log(T, small(T).inv()), T, rates)


def test_a_counter_is_named_before_and_after_it_is_taken_for_degrees():
    counter = np.arange(600)
    history, rates = log(counter, wander(counter / 50)), rates_of(wander, counter / 50)
    with pytest.raises(RotationError, match=r"deg/s.*\n.*count of samples"):
        calibrate_gyro(history, counter, rates)
    with pytest.warns(RotationWarning, match=r"0.873 times.*\n.*count of samples"):
        calibrate_gyro(history, counter, np.radians(rates))
    assert (
        calibrate_gyro(log(counter / 50, wander(counter / 50)), counter / 50, rates).residual < 1e-5
    )


def test_a_wrong_scale_is_told_but_vibration_is_not():
    with pytest.warns(RotationWarning, match="divide by 1.2"):
        calibrate_gyro(TRUTH, T, 1.2 * RATES)
    vibration = np.random.default_rng(0).normal(0, 0.7, RATES.shape)
    close(calibrate_gyro(TRUTH, T, RATES + vibration, max_delay=0).bias.xyz, [0, 0, 0], 0.1)


def test_a_bias_at_rest_needs_no_motion_explained():
    fit = calibrate_gyro(log(T, rest(T)), T, 0.01 + drift(0.05, 0), max_delay=0)
    close(fit.bias.xyz, [0.01] * 3, 1e-3)
    table = np.loadtxt(data_file("broad_slow_rotation.csv"), delimiter=",", skiprows=1)[:1000]
    t, rates = table[:, 0], table[:, 1:4]
    fit = calibrate_gyro(AttitudeHistory(t, Quaternion(table[:, 4:8])), t, rates, max_delay=0)
    close(fit.bias.xyz, rates.mean(axis=0), 2e-3)


@pytest.mark.parametrize(("tags", "max_delay"), [({}, 0.1), (BOTH, 0), (BOTH, 0.1)], ids=str)
@pytest.mark.parametrize("delay", [1.5, 8])
def test_a_comparison_that_explains_little_is_refused(delay, tags, max_delay):
    with pytest.raises(RotationError, match=r"unexplained\.\n.*raise max_delay"):
        compare(log(T, wander(T - delay), **tags), TRUTH, max_delay=max_delay)


def test_an_offset_that_is_not_fitted_is_named():
    turned = TURNS[2] * wander(T - 0.02)
    with pytest.raises(RotationError, match="world offset, give the logs different sources"):
        compare(log(T, turned), TRUTH, max_delay=0.1)
    assert abs(compare(log(T, turned, "Map"), TRUTH, max_delay=0.1).delay - 0.02) < 1e-4


def test_one_turn_that_explains_little_warns_unless_the_errors_are_small():
    with pytest.warns(RotationWarning, match=r"unexplained\.\nTo fit a mount"):
        compare(log(T, wander(T) * TURNS[0], "Map"), TRUTH)
    drifting = rest(T) * Rotation.from_rotvec(drift(1, 0))
    assert compare(log(T, drifting, "Map"), log(T, rest(T))).rms < np.radians(2)


def test_an_inverse_is_told_near_one_axis():
    def turns(t):
        return swing(t) * wander(t / 4) ** 0.05

    with pytest.raises(RotationError, match="inverse of the estimate"):
        compare(log(T, turns(T).inv(), noise=1e-3, **BOTH), log(T, turns(T)))


@pytest.mark.parametrize("seed", range(3))
def test_a_delay_that_drift_hides_warns_with_its_size(seed):
    def slow(t):
        return wander(t / 4) ** 0.1

    estimate = log(T, slow(T - 0.02) * Rotation.from_rotvec(drift(0.5, seed)))
    with pytest.warns(RotationWarning, match="barely decides the delay") as caught:
        c = compare(estimate, log(T, slow(T)), max_delay=1)
    assert abs(c.delay - 0.02) < 3e-3 * float(re.search(r"(\d+) ms", str(caught[0].message))[1])


@pytest.mark.parametrize("seed", range(3))
def test_a_mount_that_drift_hides_warns_with_its_size(seed):
    estimate = log(T, car(T) * Rotation.from_rotvec(drift(0.3, seed)) * TURNS[3], **BOTH)
    with pytest.warns(RotationWarning, match="barely decides both") as caught:
        c = compare(estimate, log(T, car(T)))
    error = float(re.search(r"([\d.]+) deg", str(caught[0].message))[1])
    assert degrees_off(c.mount, TURNS[3]) < 3 * error


def test_a_gyro_that_drift_leaves_loose_warns():
    with pytest.warns(RotationWarning, match="barely decides the mount"):
        calibrate_gyro(log(T, car(T)), T, Vector(rates_of(car, T) + drift(0.3, 0), "Gyro"))
    t = 10 * T
    history, rates = log(t, wander(T / 4)), rates_of(wander, T / 4) / 40
    with pytest.warns(RotationWarning, match="barely decides the delay"):
        calibrate_gyro(history, t, rates + drift(0.3, 0), max_delay=5)


def test_one_row_fits_nothing_but_can_be_compared():
    with pytest.raises(RotationError, match="too little"):
        compare(log(T + T[-1], wander(T), "Map"), TRUTH)
    assert len(compare(log(T + T[-1], wander(T)), TRUTH).times) == 1


def test_noise_that_lasts_by_chance_in_a_short_log_is_not_unexplained():
    t = T[:12]
    for seed in range(20):
        rates = np.random.default_rng(seed).normal(0, 0.1, (12, 3))
        bias = calibrate_gyro(log(t, rest(t)), t, rates, max_delay=0).bias.xyz
        close(bias, rates[2:-2].mean(axis=0), 0.05)
