"""Logs of a few rows, where the ends hold much of the motion and no error averages out."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotations import DCM, AttitudeHistory, Quaternion, RotationError, RotationWarning, Vector
from rotations.logs import calibrate_gyro, compare
from rotations.logs._rate_integrals import GyroAngles

from ..estimation.motions import TURNS, degrees_off, log, rates_of, shake, wander
from ..support import close

BIAS = np.array([0.01, -0.02, 0.03])


def slow(t):
    return wander(t / 6)


def test_five_rows_decide_a_delay():
    t = np.arange(5)
    history = AttitudeHistory(t, DCM.about("z", 0.1 * t**2))
    assert abs(compare(history, history, max_delay=1).delay) < 1e-9
    with pytest.raises(RotationError, match="cannot decide the delay"):
        compare(history[:4], history[:4], max_delay=1)


def test_a_few_noisy_rows_are_shifted_until_the_delay_shows():
    t = np.arange(400) / 200
    own = t[40:360:50]
    for noise in np.geomspace(1e-3, 3e-2, 12):
        estimate = log(own, wander(own - 0.02), noise=noise)
        assert abs(compare(estimate, log(t, wander(t)), max_delay=0.1).delay - 0.02) < noise


def test_six_rows_decide_a_mount():
    t = np.arange(6) / 10
    rates = np.column_stack([np.sin(3 * t), np.cos(2 * t), t])
    history = AttitudeHistory.integrate(Quaternion.identity(), t, rates)
    fit = calibrate_gyro(history, t, Vector(rates + 0.01, "G"))
    close(fit.bias.xyz, [0.01] * 3, 1e-3)


@pytest.mark.parametrize("rows", [10, 15, 20, 30])
@pytest.mark.parametrize("step", [0.5, 1])
@pytest.mark.parametrize("shift", [0, 0.4])
def test_smooth_and_slowly_sampled_logs(rows, step, shift):
    t = np.arange(rows) * step
    own = t + shift * step
    rates = TURNS[2].inv().apply(rates_of(slow, own)) + BIAS
    fit = calibrate_gyro(log(t, slow(t), noise=1e-5), own, Vector(rates, "Gyro"))
    assert abs(fit.delay) < 2e-3
    close(fit.bias.xyz, BIAS, 2e-4)
    assert degrees_off(fit.mount, TURNS[2]) < 0.05


def test_a_spin_is_followed_between_the_samples():
    def spinning(t):
        return Rotation.from_rotvec(np.outer(2 * t + 0.3 * np.sin(0.5 * t), [0, 0, 1]))

    t = np.arange(9) / 2
    own = t + 0.2
    assert abs(calibrate_gyro(log(t, spinning(t)), own, rates_of(spinning, own)).delay) < 1e-4


def test_missing_readings_do_not_magnify_the_noise():
    t = np.delete(np.arange(40) / 10, np.s_[1:4])
    noises = np.random.default_rng(0).normal(size=(50, 3, len(t)))
    across_the_hole = [GyroAngles(t, noise, robust=False).turns[:, 0] for noise in noises]
    assert np.std(across_the_hole) < 1.2 * (t[1] - t[0])


@pytest.mark.parametrize(
    "rows",
    [np.r_[8:13], np.r_[0:8, 12:20], np.r_[0:3, 9:12, 18:20]],
    ids=["five", "a hole", "dropouts"],
)
def test_a_few_readings_are_enough_however_they_are_spaced(rows):
    t = np.arange(20) / 10
    fit = calibrate_gyro(log(t, wander(t)), t[rows], rates_of(wander, t[rows] - 0.02) + BIAS)
    assert abs(fit.delay - 0.02) < 1e-4
    close(fit.bias.xyz, BIAS, 5e-4)


def test_readings_decide_where_the_windows_between_dropouts_cannot():
    t = np.arange(8) / 5
    own = np.delete(np.arange(15) / 10, np.s_[4:10])
    for seed in range(8):
        fit = calibrate_gyro(log(t, wander(t), noise=1e-4, seed=seed), own, rates_of(wander, own))
        assert abs(fit.delay) < 1e-3


def test_the_first_and_last_readings_of_a_noisy_gyro_count_in_full():
    t = np.arange(24) / 10
    errors = np.random.default_rng(0).normal(BIAS, 0.003, (len(t), 3))
    fit = calibrate_gyro(log(t, slow(t)), t, rates_of(slow, t) + errors, max_delay=0)
    close(fit.bias.xyz, errors.mean(axis=0), 1e-6)


def test_three_windows_do_not_win_by_fitting_their_own_noise():
    t = np.arange(20) / 10
    for seed in range(8):
        errors = np.random.default_rng(seed).normal(BIAS, 0.003, (5, 3))
        rates = rates_of(slow, t[8:13]) + errors
        fit = calibrate_gyro(log(t, slow(t)), t[8:13], rates, max_delay=0)
        close(fit.bias.xyz, errors.mean(axis=0), 1e-4)


def test_a_spike_is_left_out_of_a_short_log():
    t = np.arange(20) / 10
    rates = rates_of(wander, t) + BIAS
    rates[9] += 30
    fit = calibrate_gyro(log(t, wander(t)), t, rates)
    close(fit.outliers, t[9:10], 0)
    close(fit.bias.xyz, BIAS, 2e-4)


def test_a_few_rows_of_noise_are_no_scale_error():
    t = np.arange(6) / 5
    for seed in range(12):
        fit = calibrate_gyro(
            log(t, slow(t), noise=1e-4, seed=seed), t, rates_of(slow, t), max_delay=0
        )
        close(fit.bias.xyz, [0, 0, 0], 1e-3)
    t = np.arange(16) / 5
    with pytest.warns(RotationWarning, match="Pass scale=True"):
        calibrate_gyro(log(t, slow(t)), t, 1.02 * rates_of(slow, t), max_delay=0)


def test_six_rows_still_show_a_wrong_unit():
    t = np.arange(6) / 5
    with pytest.warns(RotationWarning, match="1.2 times as large"):
        calibrate_gyro(log(t, slow(t)), t, 1.2 * rates_of(slow, t), max_delay=0)


def test_the_last_two_rows_do_not_win_by_fitting_exactly():
    def swerve(t):
        angles = [np.sin(5 * t), 0.05 * np.sin(3 * t + 1), 0.05 * np.cos(4 * t)]
        return Rotation.from_euler("ZYX", np.column_stack(angles))

    t = np.arange(32) / 50
    estimate = log(t, TURNS[2] * swerve(t) * TURNS[3], "Map", "Camera", noise=1e-4)
    assert abs(compare(estimate, log(t, swerve(t), noise=1e-4, seed=50), max_delay=1).delay) < 1e-3


def test_a_gyro_log_as_short_as_one_step_of_the_history_decides_a_delay():
    def speeding_up(t):
        return Rotation.from_rotvec(np.outer(np.polyval([-2e-6, 1e-5, 3e-3, 0, 0], t), [0, 0, 1]))

    t, own = np.arange(9), np.arange(3, 17) / 10
    fit = calibrate_gyro(log(t, speeding_up(t)), own, rates_of(speeding_up, own - 0.02))
    assert abs(fit.delay - 0.02) < 2e-3


def test_a_delay_that_a_few_rows_show_faintly_warns_and_is_not_refused():
    def speeding_up(t):
        return Rotation.from_rotvec(np.outer(3 * t + t**2, [0, 0, 1]))

    t, own = np.arange(4) / 20, np.arange(16) / 100
    estimate = log(own, speeding_up(own - 0.016), "Map", noise=2e-3, seed=4)
    with pytest.warns(RotationWarning, match="barely decides the delay"):
        assert abs(compare(estimate, log(t, speeding_up(t)), max_delay=1).delay - 0.016) < 0.02


def test_an_exact_fit_between_samples_does_not_tie_with_a_rough_one():
    def swing(t):
        return Rotation.from_rotvec(np.outer(np.cos(3 * (t - 0.12)), [0, 0, 1]))

    t, own = np.arange(9) / 20, np.delete(np.arange(17) / 40, np.s_[8:13])
    assert (
        abs(calibrate_gyro(log(t, swing(t)), own, rates_of(swing, own - 0.02)).delay - 0.02) < 1e-5
    )


def test_repeating_motion_ties_though_one_dip_has_more_exact_rates():
    t = np.arange(190) * 0.00561
    with pytest.raises(RotationError, match="motion repeats"):
        calibrate_gyro(log(t, shake(t)), t, rates_of(shake, t + 0.0147), max_delay=0.13)


def test_exact_logs_decide_a_delay_however_little_the_rate_changes():
    def creeping(t):
        return Rotation.from_rotvec(np.outer(0.01 * t + 1e-7 * t**3, [0, 0, 1]))

    t = np.arange(13) / 5
    rates = np.outer(0.01 + 3e-7 * (t - 0.04) ** 2, [0, 0, 1]) + 0.02
    assert abs(calibrate_gyro(log(t, creeping(t)), t, rates, max_delay=0.1).delay - 0.04) < 1e-3
