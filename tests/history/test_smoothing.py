import attrs
import numpy as np
import pytest
from scipy.signal import savgol_filter

from rotations import AttitudeHistory, EulerAngles, Quaternion, RotationError, RotationWarning

from ..support import close, data_file, same
from .test_history import EPOCH, FRAMES, coning, uneven, yawed

pytestmark = pytest.mark.usefixtures("both_ways")


def noise(shape, size):
    return np.random.default_rng(0).normal(0, size, shape)


@pytest.mark.parametrize("start", [0, 1.3e9, EPOCH])
def test_about_one_axis_it_is_a_savitzky_golay_filter(start):
    t = np.arange(20_000) / 64
    yaw = 50 * t + 30 * np.sin(t) + noise(len(t), 1)
    times = start + ((t * 1e9).astype("m8[ns]") if start is EPOCH else t)
    h = AttitudeHistory(times, yawed(yaw)).smoothed(20 / 64)
    same(h.attitudes, yawed(savgol_filter(yaw, 21, 2)), 1e-8)
    close(h.rates.degrees[:, 2], savgol_filter(yaw, 21, 2, deriv=1, delta=1 / 64), 1e-5)


@pytest.mark.parametrize("window", [1e-6, 0.1, 3, 1e9])
def test_no_lag_under_steady_acceleration_at_uneven_times(window):
    t = uneven(500, 10)
    given = EulerAngles.from_attitude(yawed(np.degrees(t * t)))
    h = AttitudeHistory(t, given).smoothed(window)
    assert type(h.attitudes) is EulerAngles
    same(h.attitudes, given, 1e-9)
    close(h.rates.z, 2 * t, 1e-8)


def test_coning_keeps_its_shape():
    truth, rates = coning(t := uneven(2000, 2))
    h = AttitudeHistory(t, truth).smoothed(0.02)
    assert h.attitudes.angle_to(truth).max() < 1e-4
    close(h.rates.xyz, rates, 0.03)


@pytest.mark.parametrize("per_step", [0, 2, 8])
def test_a_fast_spin_loses_as_much_noise_as_a_body_at_rest(per_step):
    t, w = np.arange(3000) / 100, np.array([0.6, 0, 0.8]) * per_step * 100
    truth = Quaternion.random(rng=1).advanced(w, t)
    noisy = truth.advanced(noise((3000, 3), 0.01), 1)
    h = AttitudeHistory(t, noisy, w if per_step > 3 else None).smoothed(1)
    assert h.attitudes.angle_to(truth).mean() < 0.2 * noisy.angle_to(truth).mean()
    assert abs(h.rates.xyz - w).mean() < 0.005 + 0.002 * np.linalg.norm(w)


def test_two_bursts_give_a_line():
    t = np.array([0, 1e-4, 2e-4, 0.05, 0.0501, 0.0502])
    h = AttitudeHistory(t, yawed(10 * t + np.array([0, 0.01, 0.02, 0.02, 0.01, 0])))
    close(h.smoothed(0.2).rates.degrees[:, 2], np.full(6, 10), 0.1)


def test_segments_and_runs_are_separate_and_brief_ones_are_left_out():
    t = np.r_[0:30, 35, 40:42, 46:70] / 10
    keys = Quaternion.identity().advanced(noise((len(t), 2, 3), 0.2), 1)
    h = AttitudeHistory(t, keys, max_gap=0.2).smoothed(2)
    assert (h.max_gap, h.gaps.tolist()) == (0.2, [[2.9, 4.6]])
    for rows in (np.s_[:30], np.s_[33:]):
        part = AttitudeHistory(t[rows], keys[rows, 1]).smoothed(2)
        same(h.at(t[rows])[:, 1], part.attitudes, 1e-11)
        close(h.angular_velocity(t[rows]).xyz[:, 1], part.rates.xyz, 1e-10)
    with_rates = AttitudeHistory(t, keys, [0, 0, 1], max_gap=0.2).smoothed(2)
    close(with_rates.rates.xyz[30:33], np.tile([0, 0, 1], (3, 2, 1)))
    same(with_rates.attitudes[30:33], keys[30:33])


def test_what_cannot_be_smoothed():
    with pytest.raises(RotationError, match="every step is a gap"):
        AttitudeHistory([0, 1], yawed([0, 1]), max_gap=0.5).smoothed(1)
    with pytest.raises(RotationError, match="window must be one positive"):
        AttitudeHistory([0, 1], yawed([0, 1])).smoothed(0)
    with pytest.warns(RotationWarning, match="deg/s"):
        AttitudeHistory([0, 1, 2], yawed([0, 10, 20]), [0, 0, 10]).smoothed(2)


def test_motion_capture_gives_calm_rates():
    table = np.loadtxt(data_file("tum_fr2_desk_truth.txt"))
    table = table[np.unique(table[:, 0], return_index=True)[1]]
    raw = AttitudeHistory(table[:, 0], Quaternion(table[:, [7, 4, 5, 6]], **FRAMES), max_gap=0.05)
    h = raw.smoothed(0.1)
    edges = np.r_[h.times[0], h.gaps.ravel(), h.times[-1]]
    away = abs(h.times[:, None] - edges).min(axis=1) > 0.05
    assert len(raw.gaps) == 55
    assert len(raw) - len(h) < 100
    assert np.linalg.norm(h.rates.degrees, axis=1).max() < 50
    assert np.linalg.norm(h.rates.degrees[away], axis=1).max() < 45


def test_rates_do_not_hide_that_every_step_is_a_gap():
    t = np.arange(400) / 100
    keys = Quaternion.about("z", noise(400, 0.01))
    thinned = AttitudeHistory(t, keys, [0, 0, 0], max_gap=0.1)[::20]
    with pytest.raises(RotationError, match=r"every step is a gap.*\n.*evolve"):
        thinned.smoothed(2)
    smooth = attrs.evolve(thinned, max_gap=0.5).smoothed(2).attitudes.to_euler().angles[:, 2]
    close(smooth[5:-5], savgol_filter(noise(400, 0.01)[::20], 11, 2)[5:-5], 1e-9)


@pytest.mark.parametrize("lengths", [(12, 40), (40, 12), (15, 15)])
def test_a_window_longer_than_a_segment_stops_at_the_gap(lengths):
    first, second = lengths
    t = np.r_[0:first, first + 2 : first + 2 + second] / 10
    rate = np.repeat([10, -20], lengths)
    yaw = rate * t + np.repeat([0, 70], lengths)
    h = AttitudeHistory(t, yawed(yaw), max_gap=0.15).smoothed(2)
    same(h.attitudes, yawed(yaw), 1e-9)
    close(h.rates.degrees[:, 2], rate, 1e-8)


def test_the_allowance_for_rounding_does_not_reach_across_a_gap():
    # The last times are so large that their rounding is longer than the first gap.
    t = np.r_[np.r_[0:30, 32:62] / 10, 1e15 + np.arange(30) / 8]
    yaw = np.repeat([0, 70, 0], 30)
    h = AttitudeHistory(t, yawed(yaw), max_gap=0.15).smoothed(2)
    same(h.attitudes[:60], yawed(yaw[:60]), 1e-9)
