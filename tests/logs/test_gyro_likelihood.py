"""A short gyro log gives as precise a fit as its noise allows, and says when that is poor."""

import re

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotations import RotationWarning, Vector
from rotations.logs import calibrate_gyro

from ..estimation.motions import TURNS, degrees_off, log, rates_of, rest, wander
from ..support import close

BIAS = np.array([0.01, -0.02, 0.03])


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def noise(size, rows, seed):
    return np.random.default_rng([seed, 1]).normal(0, size, (rows, 3))


def test_seven_exact_rows_decide_a_mount_from_a_nearly_steady_spin():
    def speeding_up(t):
        return Rotation.from_rotvec(np.column_stack([5 * t, 9 * t**2, 3 * t**2 - 20 * t**3]))

    t = np.arange(7) / 20
    own = t + 0.02
    rates = TURNS[2].inv().apply(rates_of(speeding_up, own + 0.04)) + BIAS
    fit = calibrate_gyro(log(t, speeding_up(t)), own, Vector(rates, "Gyro"))
    assert degrees_off(fit.mount, TURNS[2]) < 0.01
    close(fit.bias.xyz, BIAS, 5e-4)


def test_noisy_attitudes_give_a_bias_as_precise_as_the_slope_of_a_line():
    t = np.arange(30) / 50
    rates = rates_of(wander, t) + BIAS
    errors = [
        calibrate_gyro(log(t, wander(t), noise=1e-3, seed=seed), t, rates, max_delay=0).bias.xyz
        - BIAS
        for seed in range(10)
    ]
    of_a_line = 1e-3 / np.linalg.norm(t - t.mean())
    assert rms(errors) < 1.25 * of_a_line


def test_exact_attitudes_at_rest_give_the_mean_reading():
    t = np.arange(12) / 20
    rates = noise(0.1, len(t), 0)
    close(calibrate_gyro(log(t, rest(t)), t, rates, max_delay=0).bias.xyz, rates.mean(axis=0), 1e-6)


def test_turns_of_a_radian_between_attitudes_are_corrected_for_coning():
    t, own = np.arange(10) / 2, np.arange(46) / 10
    fit = calibrate_gyro(log(t, wander(t)), own, rates_of(wander, own - 0.02) + BIAS)
    assert abs(fit.delay - 0.02) < 1e-5
    close(fit.bias.xyz, BIAS, 1e-5)


@pytest.mark.filterwarnings("ignore:.*left out of the fit")
def test_the_path_does_not_cross_a_jump():
    t = np.arange(40) / 20
    reset = Rotation.from_rotvec(np.outer(t > 1, [0, 0, 1.0]))
    fit = calibrate_gyro(log(t, reset * wander(t)), t, rates_of(wander, t - 0.02) + BIAS)
    assert abs(fit.delay - 0.02) < 1e-5
    close(fit.bias.xyz, BIAS, 1e-5)


def test_a_glitch_in_the_first_attitude_counts_for_little():
    t = np.arange(14) / 10
    turns = wander(t)
    turns[0] = turns[0] * Rotation.from_rotvec([0.03, 0, 0])
    fit = calibrate_gyro(log(t, turns, noise=1e-4), t, rates_of(wander, t - 0.01) + BIAS)
    close(fit.bias.xyz, BIAS, 1e-3)


def test_the_path_does_not_cross_a_gap():
    t, own = np.delete(np.arange(40) / 10, np.s_[15:24]), np.arange(40) / 10
    reset_in_the_gap = Rotation.from_rotvec(np.outer(t > 2, [0, 0, 0.002]))
    history = log(t, reset_in_the_gap * wander(t), max_gap=0.2)
    close(calibrate_gyro(history, own, rates_of(wander, own - 0.02) + BIAS).bias.xyz, BIAS, 1e-5)


def slow_logs(seed, size):
    def slow(t):
        return wander(t / 25)

    t = np.arange(24) / 2
    return log(t, slow(t), noise=size, seed=seed), t, rates_of(slow, t) + noise(size, len(t), seed)


def test_a_delay_that_noise_hides_warns_even_if_it_is_far_under_a_step():
    ratios = []
    for seed in range(8):
        with pytest.warns(RotationWarning, match="barely decides the delay") as caught:
            fit = calibrate_gyro(*slow_logs(seed, 3e-4), max_delay=1)
        stated = float(re.search(r"(\d+) ms", str(caught[0].message))[1]) / 1e3
        assert stated < 0.1
        ratios.append(fit.delay / stated)
    assert 0.5 < rms(ratios) < 2
    close(calibrate_gyro(*slow_logs(0, 3e-4), max_delay=0).bias.xyz, [0, 0, 0], 2e-4)
    assert abs(calibrate_gyro(*slow_logs(0, 1e-5), max_delay=1).delay) < 5e-3


@pytest.mark.parametrize("seed", range(6))
def test_a_delay_that_noise_carries_to_its_limit_stays_there_and_warns(seed):
    with pytest.warns(RotationWarning, match="barely decides the delay"):
        assert abs(calibrate_gyro(*slow_logs(seed, 3e-4), max_delay=0.02).delay) <= 0.02


def test_a_mount_that_noise_hides_warns_even_if_a_few_rows_agree_by_chance():
    t = np.arange(8) / 2
    rates = rates_of(wander, t / 10) / 10 + noise(3e-4, len(t), 1)
    with pytest.warns(RotationWarning, match="barely decides the mount"):
        calibrate_gyro(
            log(t, wander(t / 10), noise=3e-4, seed=1), t, Vector(rates, "G"), max_delay=0
        )


@pytest.mark.filterwarnings("ignore:.*left out of the fit")
def test_the_path_does_not_cross_a_reset_that_is_too_small_for_a_jump():
    t = np.arange(40) / 20
    reset = Rotation.from_rotvec(np.outer(t > 1, [0, 0, 0.1]))
    history = log(t, reset * wander(t), noise=1e-4)
    close(calibrate_gyro(history, t, rates_of(wander, t - 0.02) + BIAS).bias.xyz, BIAS, 3e-4)
