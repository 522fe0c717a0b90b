"""Relabelling a history, and the warning on tags from a vehicle to the world."""

import pickle

import attrs
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotations import AttitudeHistory, EulerAngles, RotationWarning, Vector, logs
from rotations.frames import ENU, NED, Body

from ..support import close

ANGLES = np.array([[0.1, 0.2, 0.3], [0.2, 0.1, 0.4], [0.3, 0.0, 0.6]])
RATES = np.array([[0.1, 0.0, 0.2], [0.0, -0.1, 0.1], [0.1, 0.1, 0.0]])


def history(rates, **frames):
    return AttitudeHistory([0, 1, 5], EulerAngles(ANGLES, **frames), rates, max_gap=2)


@pytest.mark.parametrize("rates", [None, RATES])
@pytest.mark.parametrize("old", [{}, {"source": ENU, "target": "imu"}])
def test_with_frames_is_the_history_made_with_those_frames(old, rates):
    h = history(rates, **old).with_frames(source=NED, target=Body)
    assert h == history(rates, source=NED, target=Body)
    assert h.gaps.tolist() == [[1, 5]]
    assert (h.at(0.5).source, h.at(0.5).target) == (NED, Body)


def test_with_frames_relabels_the_rates():
    h = history(RATES, source=ENU, target="imu").with_frames(source=NED, target=Body)
    for w in (h.rates, h.angular_velocity(h.times)):
        assert (w.of, w.relative_to, w.frame) == (Body, NED, Body)
        close(w.xyz, RATES)


# What a log calls "body to world": these take body coordinates to the world's.
LOGGED = Rotation.from_euler("xyz", ANGLES)
COLUMNS = {
    "euler": ANGLES,
    "wxyz": LOGGED.as_quat()[:, [3, 0, 1, 2]],
    "matrix": LOGGED.as_matrix().reshape(-1, 9),
}
NOSE = Vector([1, 0, 0], Body)


def from_table(form, rates=("p", "q", "r"), **frames):
    columns = dict(zip("abcdefghi", COLUMNS[form].T, strict=False))
    table = {"t": [0, 1, 2], **columns, **dict(zip("pqr", RATES.T, strict=True))}
    return logs.from_table(table, time="t", rates=rates, **{form: list(columns)}, **frames)


@pytest.mark.parametrize("form", ["euler", "wxyz"])
def test_a_table_tagged_body_to_world_warns_once_and_both_fixes_work(form):
    with pytest.warns(RotationWarning, match="source=NED, target=Body.*with_frames") as caught:
        inverse = from_table(form, source=Body, target=NED)
    assert [each.filename for each in caught] == [__file__]
    h = from_table(form, source=NED, target=Body)
    close((~h.attitudes @ NOSE).xyz, LOGGED.apply([1, 0, 0]))
    assert from_table(form).with_frames(source=Body, target=NED) == inverse


def test_a_table_of_matrices_is_right_as_people_tag_it():
    h = from_table("matrix", rates=None, source=Body, target=NED)
    close((h.attitudes @ NOSE).xyz, LOGGED.apply([1, 0, 0]))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", COLUMNS)
def test_no_computed_history_warns_of_its_tags(form):
    h = ~~from_table(form).with_frames(source=Body, target=NED)
    first = h.attitudes[0]
    for made in (
        h[1:],
        h.between(0, 1),
        h.smoothed(3),
        h @ (~first @ first),
        (first @ ~first) @ h,
        attrs.evolve(h, rates=None),
        pickle.loads(pickle.dumps(h)),
        AttitudeHistory.from_dict(h.to_dict()),
        AttitudeHistory(h.times, list(h.attitudes)),
        AttitudeHistory.integrate(first, h.times, h.rates),
        AttitudeHistory.integrate(first, h.times, ~first @ h.rates),
        AttitudeHistory.from_increments(first, h.times, RATES[1:]),
    ):
        assert len(logs.to_table(made, "321")["yaw"]) == len(made)
        for method in ("slerp", "cubic", "spline"):
            a = made.at([1, 1.5, 3], method, extrapolate=True)
            assert (a.source, a.target) == (Body, NED)
