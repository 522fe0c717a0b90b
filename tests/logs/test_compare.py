import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation, Slerp

from rotations import AttitudeHistory, Quaternion, RotationError, RotationWarning, Untagged
from rotations.frames import NED, Body
from rotations.logs import compare

from ..estimation.motions import (
    NO_TURN,
    TURNS,
    degrees_off,
    log,
    rest,
    shake,
    shaken,
    spin,
    swing,
    wander,
)
from ..support import Camera, close, data_file, scipy_rotation

T = np.arange(1000) / 100
BOTH = {"source": "Map", "target": Camera}


def pair(motion, delay=0.0, noise=0.0, seed=0, t=T, tags=BOTH):
    offset, mount = (
        TURNS[2] if "source" in tags else NO_TURN,
        TURNS[3] if "target" in tags else NO_TURN,
    )
    estimate = log(t, offset * motion(t - delay) * mount, noise=noise, seed=seed, **tags)
    return estimate, log(t, motion(t), noise=noise, seed=seed + 1000)


@pytest.mark.parametrize("i", range(len(TURNS)))
@pytest.mark.parametrize("motion", [wander, shaken])
def test_planted_values_are_found_at_uneven_times(i, motion):
    rng = np.random.default_rng(i)
    offset, mount, delay = TURNS[i], TURNS[i - 1], rng.uniform(-0.45, 0.45)
    t, own = np.cumsum(rng.uniform(0.002, 0.008, 1500)), np.sort(rng.uniform(1, 6, 400))
    estimate = log(own, offset * Slerp(t, motion(t))(own - delay) * mount, **BOTH)
    c = compare(estimate, log(t, motion(t)), max_delay=0.5)
    assert abs(c.delay - delay) < 1e-8
    assert max(degrees_off(c.source_offset, offset), degrees_off(c.mount, mount)) < 1e-6
    assert np.degrees(c.max) < 1e-6
    assert (c.source_offset.source, c.source_offset.target) == ("Map", NED)
    assert (c.mount.source, c.mount.target, c.errors.frame) == (Body, Camera, Camera)


@pytest.mark.parametrize("tags", [{}, {"source": "Map"}, {"target": Camera}, BOTH], ids=str)
def test_the_tags_say_what_is_fitted(tags):
    c = compare(*pair(wander, 0.0123, tags=tags), max_delay=0.1)
    assert abs(c.delay - 0.0123) < 1e-6
    assert degrees_off(c.source_offset, TURNS[2] if "source" in tags else NO_TURN) < 1e-3
    assert degrees_off(c.mount, TURNS[3] if "target" in tags else NO_TURN) < 1e-3
    assert ("source offset: not fitted" in str(c)) == ("source" not in tags)
    assert ("mount: not fitted" in str(c)) == ("target" not in tags)
    assert "the estimate is 12.300 ms late" in str(c)


def test_untagged_logs_are_told_that_nothing_was_fitted():
    turned = TURNS[2] * wander(T)
    c = compare(log(T, turned, Untagged, Untagged), log(T, wander(T), Untagged, Untagged))
    assert (c.delay, c.mount.angle, c.source_offset.angle) == (0, 0, 0)
    assert c.rms == pytest.approx(TURNS[2].magnitude())
    assert str(c).count("not fitted") == 3
    assert "tag them differently" in str(c)


def test_the_fit_is_the_least_squares_one_near_one_axis():
    def car(t):
        return swing(t) * wander(t) ** 0.05

    estimate, truth = pair(car, noise=0.01)
    seen, known = (scipy_rotation(h.attitudes.wxyz) for h in (estimate, truth))

    def turns(x):
        return TURNS[2] * Rotation.from_rotvec(x[:3]), TURNS[3] * Rotation.from_rotvec(x[3:])

    def misses(x):
        offset, mount = turns(x)
        return ((offset * known * mount).as_matrix() - seen.as_matrix()).ravel()

    offset, mount = turns(least_squares(misses, np.zeros(6), xtol=1e-14, ftol=1e-14).x)
    c = compare(estimate, truth)
    assert max(degrees_off(c.source_offset, offset), degrees_off(c.mount, mount)) < 1e-4


@pytest.mark.parametrize("delay", [0.0, 0.002, -0.0175])
def test_noise_draws_the_delay_to_no_half_step(delay):
    t = np.arange(3000) / 100
    found = [compare(*pair(wander, delay, 0.01, seed, t), max_delay=0.1).delay for seed in range(6)]
    assert abs(np.mean(found) - delay) < 2e-4


def test_long_logs_and_long_delays():
    t = np.arange(20_000) / 500
    c = compare(*pair(wander, 0.3217, 0.002, t=t), max_delay=0.5)
    assert abs(c.delay - 0.3217) < 1e-4
    assert abs(compare(*pair(wander, 6.543, 0.002), max_delay=1e6).delay - 6.543) < 1e-3


def test_the_errors_are_the_turn_to_the_estimate_and_split_about_the_truths_source():
    tip = Rotation.from_euler("ZX", [0.02, 0.03])
    c = compare(log(T, tip * wander(T)), log(T, wander(T)))
    close(c.errors.xyz, wander(T).inv().apply(tip.as_rotvec()), 1e-12)
    close(c.heading_errors(), np.full(1000, 0.02), 1e-12)
    close(c.inclination_errors(), np.full(1000, 0.03), 1e-12)
    drift = 0.01 * np.sin(np.linspace(0, 2 * np.pi, 1000))
    drifting = TURNS[2] * Rotation.from_rotvec(np.outer(drift, [0, 1, 0])) * wander(T)
    c = compare(log(T, drifting, source="Map"), log(T, wander(T)))
    close(c.heading_errors("y"), drift, 1e-9)
    close(c.inclination_errors("y"), 0 * drift, 1e-9)
    close([c.rms, c.max], [np.sqrt(np.mean(drift**2)), abs(drift).max()], 1e-9)


def test_the_gaps_of_both_logs_are_respected():
    own, t = np.delete(T, np.s_[700:800]), np.delete(T, np.s_[200:400])
    estimate = log(own, wander(own - 0.025), max_gap=0.05)
    c = compare(estimate, log(t, wander(t), max_gap=0.05), max_delay=0.1)
    assert abs(c.delay - 0.025) < 1e-6
    assert c.max < 1e-3
    spans = [part[[0, -1]] for part in np.split(c.times, c.breaks)]
    close(spans, [[0.03, 2.01], [4.03, 6.99], [8, 9.99]], 1e-12)
    assert c.estimate.shape == c.truth.shape == c.errors.shape == c.times.shape


@pytest.mark.parametrize("noise", [0, 1e-4, 0.02])
@pytest.mark.parametrize("max_delay", [0, 0.1])
@pytest.mark.parametrize("motion", [rest, swing, spin])
def test_one_axis_cannot_decide_both_turns(motion, noise, max_delay):
    with pytest.raises(RotationError, match="cannot decide both"):
        compare(*pair(motion, noise=noise), max_delay=max_delay)
    c = compare(*pair(motion, noise=noise, tags={"source": "Map"}))
    assert degrees_off(c.source_offset, TURNS[2]) < 0.3


def test_drift_that_both_logs_share_by_chance_is_not_motion():
    for seed in range(10):
        drifts = np.random.default_rng(seed).normal(0, 1e-3, (2, 1000, 3)).cumsum(axis=1)
        a, b = (swing(T) * Rotation.from_rotvec(drift) for drift in drifts)
        with pytest.raises(RotationError, match="cannot decide both"):
            compare(log(T, a, **BOTH), log(T, b))


@pytest.mark.parametrize("noise", [0, 1e-4, 0.02])
@pytest.mark.parametrize(
    ("motion", "tags"), [(rest, {}), (spin, {"source": "Map"}), (spin, {"target": Camera})]
)
def test_rest_or_a_steady_spin_cannot_decide_the_delay(motion, tags, noise):
    with pytest.raises(RotationError, match="cannot decide the delay"):
        compare(*pair(motion, 0.02, noise, tags=tags), max_delay=0.1)


def test_logs_far_out_of_step_are_told_to_search_further():
    logs = pair(wander, 2.0)
    with pytest.raises(RotationError, match="raise max_delay"):
        compare(*logs, max_delay=0.1)
    assert abs(compare(*logs, max_delay=3).delay - 2) < 1e-6


def test_a_shaken_body_decides_the_delay_under_noise():
    logs = pair(shaken, 0.2123, 0.005, t=np.arange(3000) / 400)
    assert abs(compare(*logs, max_delay=0.5).delay - 0.2123) < 2e-5


def test_a_steady_spin_decides_the_delay_where_no_turn_is_fitted():
    assert abs(compare(*pair(spin, 0.023, tags={}), max_delay=0.1).delay - 0.023) < 1e-9


@pytest.mark.parametrize("noise", [0, 0.005])
def test_motion_that_repeats_needs_a_shorter_search(noise):
    logs = pair(shake, 0.0113, noise, t=T / 5)
    with pytest.raises(RotationError, match=r"repeats.*\nLower max_delay"):
        compare(*logs, max_delay=0.3)
    # Half a period on, the motion is the same but for a half turn of both frames.
    assert abs(compare(*logs, max_delay=0.02).delay - 0.0113) < 5e-5


@pytest.mark.parametrize("noise", [0, 0.01])
@pytest.mark.parametrize("delay", [-0.3, 0.11])
def test_a_delay_at_the_limit_is_refused(delay, noise):
    logs = pair(wander, delay, noise)
    with pytest.raises(RotationError, match=r"at the limit.*\nRaise max_delay"):
        compare(*logs, max_delay=0.1)
    assert abs(compare(*logs, max_delay=0.5).delay - delay) < 1e-3


@pytest.mark.parametrize("max_delay", [0, 0.1])
@pytest.mark.parametrize("own", [T + 100, T / 10 + 4])
def test_logs_that_do_not_overlap_are_refused(own, max_delay):
    t = np.delete(T, np.s_[300:600])
    with pytest.raises(RotationError, match="do not overlap"):
        compare(log(own, wander(own)), log(t, wander(t), max_gap=0.1), max_delay=max_delay)


@pytest.mark.parametrize("tags", [{}, {"source": "Map"}, BOTH], ids=str)
@pytest.mark.parametrize("which", [0, 1])
def test_a_log_read_the_wrong_way_round_is_told_so(tags, which):
    logs = list(pair(wander, 0.02, 0.003, tags=tags))
    right = logs[which]
    numbers = (~right.attitudes).wxyz
    logs[which] = AttitudeHistory(T, Quaternion(numbers, source=right.source, target=right.target))
    with pytest.raises(RotationError, match=f"inverse of.* the {['estimate', 'truth'][which]}"):
        compare(*logs, max_delay=0.1)
    logs[which] = (~logs[which]).with_frames(source=right.source, target=right.target)
    assert compare(*logs, max_delay=0.1).rms < 0.01


def test_kinds_of_time():
    estimate, truth = pair(wander, 0.0123)
    spans = (np.arange(1000) * 10).astype("m8[ms]")
    dates = np.datetime64("2024-05-17", "ns") + spans

    def timed(own, others):
        logs = AttitudeHistory(own, estimate.attitudes), AttitudeHistory(others, truth.attitudes)
        return compare(*logs, max_delay=np.timedelta64(100, "ms"))

    epoch = T + 1.7e9
    for own, others in [(T, spans), (spans, T), (dates, dates.astype("M8[ms]")), (epoch, epoch)]:
        c = timed(own, others)
        assert abs(c.delay - 0.0123) < 1e-6
        assert np.array_equal(c.times, own[2:])
    with pytest.raises(RotationError, match="are dates, and the other's are numbers"):
        timed(dates, T)
    with pytest.warns(RotationWarning, match="time zone"):
        timed(pd.Series(dates).dt.tz_localize("UTC"), pd.Series(dates))


def test_bad_arguments():
    estimate, truth = pair(wander)
    with pytest.raises(RotationError, match=r"truth holds runs of shape \(1,\)"):
        compare(estimate, AttitudeHistory(T, truth.attitudes[:, None]))
    with pytest.raises(TypeError, match="AttitudeHistory"):
        compare(estimate.attitudes, truth)
    for bad in (-1, [1, 2]):
        with pytest.raises(RotationError, match="max_delay must be one number"):
            compare(estimate, truth, max_delay=bad)


def test_a_comparison_pickles():
    c = compare(*pair(wander, 0.01, 0.01), max_delay=0.1)
    again = pickle.loads(pickle.dumps(c))
    assert (str(again), again.errors, again.mount) == (str(c), c.errors, c.mount)
    assert not again.times.flags.writeable


@pytest.mark.parametrize(
    ("target", "max_delay", "rms"), [(Body, 0, 0.864), (Camera, 0, 0.358), (Camera, 0.1, 0.344)]
)
def test_orb_slam_against_motion_capture(target, max_delay, rms):
    def load(name, **tags):
        table = np.loadtxt(data_file(f"tum_fr2_desk_{name}.txt"))
        table = table[np.unique(table[:, 0], return_index=True)[1]]
        return table[:, 0], Quaternion.from_xyzw(table[:, 4:], **tags)

    truth = AttitudeHistory(*load("truth", source="Room", target=Body), max_gap=0.05)
    estimate = AttitudeHistory(*load("orb_slam", source="Map", target=target))
    c = compare(estimate, truth, max_delay=max_delay)
    assert np.degrees(c.rms) == pytest.approx(rms, abs=0.0005)


def test_a_span_of_epoch_seconds_is_given_with_enough_digits():
    t = np.linspace(0, 2.5, 26)
    turning = Quaternion.about("z", t, source=NED, target=Body)
    with pytest.raises(RotationError, match=r"from 1700000000 to 1700000002\.5 s, .* 0 to 2\.5 s"):
        compare(AttitudeHistory(1.7e9 + t, turning), AttitudeHistory(t, turning))
