import pickle

import numpy as np
import pandas as pd
import pytest

from rotations import (
    AngularVelocity,
    AttitudeHistory,
    FrameMismatchError,
    Quaternion,
    RotationError,
    RotationWarning,
    Vector,
)
from rotations.frames import NED, Body
from rotations.logs import calibrate_gyro

from ..estimation.motions import (
    TURNS,
    degrees_off,
    log,
    rates_of,
    rest,
    shaken,
    spin,
    swing,
    wander,
)
from ..support import close, data_file, scipy_rotation

T = np.arange(1000) / 100
BIAS = np.array([0.01, -0.02, 0.005])


def gyro(motion, t, delay=0.0, noise=0.0, seed=100):
    errors = np.random.default_rng(seed).normal(0, noise, (len(t), 3))
    return rates_of(motion, t - delay) + BIAS + errors


@pytest.mark.parametrize("i", range(len(TURNS)))
@pytest.mark.parametrize(("motion", "step"), [(wander, 0.005), (shaken, 0.0003)])
def test_planted_values_are_found_at_uneven_times(i, motion, step):
    rng = np.random.default_rng(i)
    mount, delay = TURNS[i], rng.uniform(-0.09, 0.09)
    t = np.cumsum(rng.uniform(0.5, 1.5, 3000)) * step
    own = np.sort(rng.uniform(0, t[-1], 400))
    rates = mount.inv().apply(rates_of(motion, own - delay, step / 30)) + BIAS
    tagged = AngularVelocity(rates, of="Gyro", relative_to=NED)
    fit = calibrate_gyro(log(t, motion(t)), own, tagged)
    assert abs(fit.delay - delay) < 1e-8
    assert degrees_off(fit.mount, mount) < 1e-6
    close(fit.bias.xyz, BIAS, 1e-6)
    assert (fit.mount.source, fit.mount.target, fit.bias.frame) == (Body, "Gyro", "Gyro")


def test_bare_rates_get_no_mount_and_the_residual_is_the_noise():
    fit = calibrate_gyro(log(T, wander(T)), T, pd.DataFrame(gyro(wander, T, -0.004, 0.01)))
    assert (fit.mount.angle, fit.bias.frame) == (0, Body)
    assert fit.residual == pytest.approx(0.01 * np.sqrt(3), rel=0.05)
    assert "mount: not fitted" in str(fit)
    assert "ms early" in str(fit)
    again = pickle.loads(pickle.dumps(fit))
    assert (str(again), again.bias) == (str(fit), fit.bias)


def test_the_historys_own_rates_are_not_the_truth():
    rates = gyro(wander, T, 0.004)
    history = log(T, wander(T), rates=rates)
    fit = calibrate_gyro(history, history.times, history.rates)
    close([fit.delay, *fit.bias.xyz], [0.004, *BIAS], 1e-6)


@pytest.mark.parametrize("delay", [0.0, 0.003, -0.015])
def test_noise_draws_the_delay_to_no_part_of_a_step(delay):
    t = np.arange(2000) / 100
    rates = gyro(wander, t, delay, 0.01)
    fits = [calibrate_gyro(log(t, wander(t), noise=0.003, seed=i), t, rates) for i in range(4)]
    assert abs(np.mean([fit.delay for fit in fits]) - delay) < 2e-4
    close(np.mean([fit.bias.xyz for fit in fits], axis=0), BIAS, 1e-3)


def test_no_rate_is_taken_across_a_gap_or_within_a_burst():
    t = np.delete(T, np.r_[200:400, 403:450])
    t = np.sort(np.append(t, t[::50] + 1e-6))
    fit = calibrate_gyro(log(t, wander(t), noise=1e-7, max_gap=0.05), T, gyro(wander, T, 0.004))
    assert abs(fit.delay - 0.004) < 1e-6
    assert fit.residual < 1e-4


@pytest.mark.parametrize("noise", [0, 1e-3])
@pytest.mark.parametrize("motion", [rest, spin, swing])
def test_motion_that_cannot_decide(motion, noise):
    history, rates = log(T, motion(T), noise=noise), gyro(motion, T, noise=10 * noise)
    with pytest.raises(RotationError, match="cannot decide the mount"):
        calibrate_gyro(history, T, Vector(rates, "Gyro"))
    if motion is not swing:
        with pytest.raises(RotationError, match="cannot decide the delay"):
            calibrate_gyro(history, T, rates)
    close(calibrate_gyro(history, T, rates, max_delay=0).bias.xyz, BIAS, 2e-3)


@pytest.mark.parametrize("noise", [0, 0.01])
@pytest.mark.parametrize("frame", [Body, "Gyro"])
def test_degrees_are_told(frame, noise):
    rates = Vector(np.degrees(gyro(wander, T)), frame)
    with pytest.raises(RotationError, match=r"^the rates fit far better as deg/s"):
        calibrate_gyro(log(T, wander(T), noise=noise), T, rates)


def test_degrees_are_told_in_a_steady_spin():
    with pytest.raises(RotationError, match="deg/s"):
        calibrate_gyro(log(T, spin(T)), T, np.degrees(gyro(spin, T)), max_delay=0)


def test_a_turned_gyro_with_the_bodys_tag_is_told_to_take_its_own():
    history, rates = log(T, wander(T)), TURNS[0].apply(gyro(wander, T))
    with pytest.raises(RotationError, match=r"unexplained\.\n.*frame of their own"):
        calibrate_gyro(history, T, rates, max_delay=0)
    with pytest.warns(RotationWarning, match="with a mount"):
        calibrate_gyro(history, T, (TURNS[0] ** 0.1).apply(gyro(wander, T)), max_delay=0)
    assert degrees_off(calibrate_gyro(history, T, Vector(rates, "Gyro")).mount, TURNS[0]) < 1e-5


def test_a_fast_history_whose_differences_are_mostly_noise():
    t = np.arange(10_000) / 1000
    fit = calibrate_gyro(log(t, wander(t), noise=0.002), T, Vector(gyro(wander, T, 0.0043), "Gyro"))
    assert abs(fit.delay - 0.0043) < 5e-4
    assert np.degrees(fit.mount.angle) < 0.2


def test_bad_arguments():
    history, rates = log(T, wander(T)), gyro(wander, T, 0.15)
    with pytest.raises(RotationError, match="at the limit"):
        calibrate_gyro(history, T, rates)
    with pytest.raises(RotationError, match="do not overlap"):
        calibrate_gyro(history, T + 20, rates)
    with pytest.raises(RotationError, match="999 times"):
        calibrate_gyro(history, T[1:], rates)
    with pytest.raises(RotationError, match="no 4 samples"):
        calibrate_gyro(history[:3], T, rates)
    with pytest.raises(RotationError, match="only 2 readings"):
        calibrate_gyro(history, T[:2], rates[:2])
    with pytest.raises(RotationError, match="history holds runs"):
        calibrate_gyro(AttitudeHistory(T, history.attitudes[:, None]), T, rates)
    with pytest.raises(FrameMismatchError, match="~history"):
        calibrate_gyro(~history, T, Vector(rates, Body))


def test_an_inverted_log_with_a_gyro_in_degrees():
    q, sensors = (
        np.loadtxt(data_file(f"ngimu_{name}.csv"), delimiter=",", skiprows=1)
        for name in ("quaternion", "sensors")
    )
    wrong = AttitudeHistory(q[:, 0], Quaternion(q[:, 1:], source="World", target=Body))
    t, rates = sensors[:, 0], sensors[:, 1:4]
    with pytest.raises(RotationError, match=r"inverse of the history fits.*deg/s"):
        calibrate_gyro(wrong, t, rates)
    for frame in (Body, "Gyro"):
        with pytest.raises(RotationError, match=r"inverse of the history fits far better\.\n"):
            calibrate_gyro(wrong, t, Vector(np.radians(rates), frame))
    right = ~AttitudeHistory(q[:, 0], Quaternion(q[:, 1:], source=Body, target="World"))
    turns = scipy_rotation(q[:, 1:]).inv()
    differenced = (turns[:-1].inv() * turns[1:]).as_rotvec() / np.diff(q[:, :1], axis=0)
    misses = differenced - np.radians(rates[1:] + rates[:-1]) / 2
    expected = np.linalg.norm(misses) / np.sqrt(len(misses))
    assert calibrate_gyro(right, t, np.radians(rates)).residual == pytest.approx(expected, rel=0.05)
