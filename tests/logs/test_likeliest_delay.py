"""The delay between two short logs is as precise as their noise allows, and warns if poor."""

import re

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotations import AttitudeHistory, Quaternion, RotationWarning
from rotations.logs import compare

from ..estimation.motions import NO_TURN, TURNS, degrees_off, log, wander

T = np.arange(12) / 5
HEADING = Rotation.from_rotvec([0, 0, 2])


@pytest.mark.parametrize(
    ("offset", "mount", "axis"),
    [
        (NO_TURN, NO_TURN, None),
        (TURNS[2], NO_TURN, None),
        (NO_TURN, TURNS[3], None),
        (TURNS[2], TURNS[3], None),
        (HEADING, TURNS[3], "z"),
    ],
)
def test_the_errors_of_slerp_do_not_shift_the_delay(offset, mount, axis):
    own = T + 0.07
    source, target = "NED" if offset is NO_TURN else "Map", "Body" if mount is NO_TURN else "Camera"
    estimate = log(own, offset * wander(own - 0.02) * mount, source, target)
    c = compare(estimate, log(T, wander(T)), max_delay=0.1, offset_axis=axis)
    assert abs(c.delay - 0.02) < 1e-5


def test_the_signs_of_the_quaternions_do_not_matter():
    def flipped(history, every):
        signs = np.where(np.arange(len(T)) % every, 1, -1)[:, None]
        return AttitudeHistory(T, Quaternion(history.attitudes.wxyz * signs))

    estimate, truth = flipped(log(T, wander(T - 0.05)), 2), flipped(log(T, wander(T)), 3)
    assert abs(compare(estimate, truth, max_delay=0.1).delay - 0.05) < 1e-5


def test_an_estimate_made_by_slerp_keeps_its_exact_delay():
    truth, own = log(T, wander(T)), T[1:-1] + 0.07
    estimate = AttitudeHistory(own, truth.at(own - 0.02))
    assert abs(compare(estimate, truth, max_delay=0.1).delay - 0.02) < 1e-8


@pytest.mark.parametrize(("faulty", "row"), [("estimate", 9), ("truth", 45)])
def test_a_flipped_row_stays_out_of_the_delay(faulty, row):
    times = {"estimate": np.arange(20) / 10, "truth": np.arange(100) / 50}
    turns = {"estimate": wander(times["estimate"] - 0.02), "truth": wander(times["truth"])}
    turns[faulty][row] = turns[faulty][row] * TURNS[0]
    estimate, truth = (log(times[name], turns[name], noise=1e-4) for name in times)
    assert abs(compare(estimate, truth, max_delay=0.1).delay - 0.02) < 2e-4


def test_a_flip_in_the_truth_that_no_row_meets_stays_out_of_the_delay():
    t = np.arange(10) / 10
    turns = wander(t)
    turns[0] = turns[0] * TURNS[2]
    c = compare(log(t[2:], wander(t[2:] - 0.01), "Map"), log(t, turns), max_delay=0.1)
    assert abs(c.delay - 0.01) < 1e-3


@pytest.mark.filterwarnings("ignore:.*left out of the fit")
def test_an_estimate_that_freezes_stays_out_of_the_delay():
    t = np.arange(40) / 20
    estimate = log(t, wander(np.minimum(t, 1.7) - 0.02), noise=1e-4)
    assert abs(compare(estimate, log(t, wander(t)), max_delay=0.1).delay - 0.02) < 2e-4


def test_a_delay_that_noise_hides_warns_even_if_it_is_far_under_a_step():
    def compared(seed, noise):
        t = np.arange(24)
        turns = wander(t / 300)
        estimate, truth = log(t, turns, noise=noise, seed=seed), log(t, turns, noise=noise, seed=99)
        return compare(estimate, truth, max_delay=1)

    ratios = []
    for seed in range(8):
        with pytest.warns(RotationWarning, match="barely decides the delay") as caught:
            delay = compared(seed, 5e-4).delay
        ratios.append(1e3 * delay / float(re.search(r"(\d+) ms", str(caught[0].message))[1]))
    assert 0.5 < np.sqrt(np.mean(np.square(ratios))) < 2
    assert abs(compared(0, 2e-5).delay) < 5e-3


def turning_car(t):
    return Rotation.from_rotvec(np.column_stack([0.1 * t**2, 0.1 * t**3, t + t**2]))


def test_the_errors_of_slerp_do_not_turn_the_rotations():
    t = np.arange(7) / 7
    logs = (
        log(t, TURNS[2] * turning_car(t - 0.05) * TURNS[3], "Map", "Camera"),
        log(t, turning_car(t)),
    )
    assert degrees_off(compare(*logs, max_delay=0.1).mount, TURNS[3]) < 0.1


def test_plain_least_squares_keeps_the_rotations_with_the_least_errors():
    logs = log(T, wander(T - 0.07) * TURNS[3], target="Camera"), log(T, wander(T))
    assert compare(*logs, max_delay=0.1, robust=False).rms < compare(*logs, max_delay=0.1).rms


@pytest.mark.filterwarnings("ignore:.*left out of the fit")
def test_a_smooth_fault_that_the_path_could_follow_stays_out_of_the_delay():
    t = np.arange(40) / 20
    bump = Rotation.from_rotvec(np.outer(np.exp(-(((t - 1.5) / 0.15) ** 2)), [0.5, 0, 0]))
    estimate = log(t, wander(t - 0.02) * bump, noise=1e-4)
    assert abs(compare(estimate, log(t, wander(t)), max_delay=0.1).delay - 0.02) < 1e-3


def test_three_rows_are_not_refused_when_the_likeliest_delay_would_leave_two():
    t = np.arange(8) / 5
    estimate = log(t[:3], wander(t[:3]), "Map", noise=1e-4, seed=5)
    assert abs(compare(estimate, log(t, wander(t)), max_delay=0.1).delay) < 1e-3
