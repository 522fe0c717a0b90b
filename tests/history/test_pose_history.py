"""`PoseHistory`, against closed forms and SciPy, in map coordinates of 5,000 km."""

import pickle

import attrs
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicHermiteSpline, CubicSpline
from scipy.signal import savgol_filter

from rotations import (
    DCM,
    AttitudeHistory,
    BodyState,
    EulerAngles,
    FrameMismatchError,
    Point,
    Pose,
    PoseHistory,
    Quaternion,
    RotationError,
    RotationWarning,
    Vector,
    logs,
)
from rotations.frames import NED, Body
from rotations.testing import assert_close

MAP = np.array([5e6, 4e5, -300.0])
ULP = np.spacing(5e6)
METHODS = ["slerp", "cubic", "spline"]
TIMES = np.cumsum(np.random.default_rng(0).uniform(0.05, 0.12, 60))
QUERIES = np.random.default_rng(1).uniform(TIMES[0], TIMES[-1], 50)
MOUNT = Pose(EulerAngles([0.1, -0.4, 0.7], source=Body, target="lidar"), [1.0, -0.5, -2.0])
OFFSET = Pose(EulerAngles([0.3, 0.2, -1.1], source="map", target=NED), [-4e6, 200.0, 30.0])


def helix(t):
    """A climbing turn of radius 40 m at 0.5 rad/s, with the nose along the track."""
    t = np.asarray(t, float)
    yaw = 0.5 * t
    xyz = np.stack([40 * np.sin(yaw), -40 * np.cos(yaw), -2 * t], axis=-1)
    velocity = np.stack([20 * np.cos(yaw), 20 * np.sin(yaw), -2 + 0 * t], axis=-1)
    attitude = Quaternion.about("z", yaw, degrees=False, source=NED, target=Body)
    return BodyState(attitude, [0, 0, 0.5], Point(MAP + xyz, NED), Vector(velocity, NED))


def along(times, xyz, **limits):
    return PoseHistory(times, Pose(DCM.identity(source=NED, target=Body), xyz), **limits)


def parabola(t):
    return MAP + np.outer(t, [30, -4, 1]) + np.outer(np.square(t), [0.5, 2, -4.9])


def parabola_velocity(t):
    return np.array([30, -4, 1]) + np.outer(t, [1, 4, -9.8])


# Interpolation


def test_slerp_moves_the_origin_in_a_straight_line(both_ways):
    h = PoseHistory(TIMES, helix(TIMES).pose)
    expected = np.transpose([np.interp(QUERIES, TIMES, x) for x in h.poses.origin.xyz.T])
    assert_allclose(h.at(QUERIES).origin.xyz, expected, rtol=0, atol=2 * ULP)
    assert h.at(QUERIES).attitude.isclose(helix(QUERIES).attitude, 1e-14).all()
    chords = np.diff(h.poses.origin.xyz, axis=0) / np.diff(TIMES)[:, None]
    assert_allclose(h.state(TIMES[:-1] + 0.01, "slerp").velocity.xyz, chords, rtol=1e-14)


def test_a_cubic_is_exact_on_a_parabola_at_uneven_times():
    state = along(TIMES, parabola(TIMES)).state(QUERIES)
    assert_allclose(state.position.xyz, parabola(QUERIES), rtol=0, atol=4 * ULP)
    assert_allclose(state.velocity.xyz, parabola_velocity(QUERIES), rtol=0, atol=100 * ULP)


def test_a_cubic_uses_the_given_velocities():
    samples = helix(TIMES)
    h = PoseHistory(TIMES, samples)
    curve = CubicHermiteSpline(TIMES, samples.position.xyz - MAP, samples.velocity.xyz)
    state = h.state(QUERIES)
    assert_allclose(state.position.xyz - MAP, curve(QUERIES), rtol=0, atol=2 * ULP)
    assert_allclose(state.velocity.xyz, curve(QUERIES, 1), rtol=0, atol=1e-11)
    # The error of Hermite's cubic is at most h^4 max|x''''| / 384.
    assert state.pose.isclose(helix(QUERIES).pose, 0.12**4 * 2.5 / 384).all()
    assert_allclose(state.angular_velocity.xyz, [[0, 0, 0.5]] * 50, atol=1e-13)
    assert_allclose(h.state().velocity.xyz, samples.velocity.xyz, rtol=0, atol=1e-13)


@pytest.mark.parametrize("count", [2, 3, 4, 5, 60])
@pytest.mark.parametrize("given", [False, True])
def test_the_spline_is_scipys_clamped_spline(count, given):
    t, samples = TIMES[:count], helix(TIMES[:count])
    xyz = samples.position.xyz - MAP
    slopes = samples.velocity.xyz if given else np.diff(xyz, axis=0) / np.diff(t)[:, None]
    curve = CubicSpline(t, xyz, bc_type=((1, slopes[0]), (1, slopes[-1])))
    queries = np.linspace(t[0], t[-1], 41)
    state = PoseHistory(t, samples if given else samples.pose).state(queries, "spline")
    assert_allclose(state.position.xyz - MAP, curve(queries), rtol=0, atol=2 * ULP)
    assert_allclose(state.velocity.xyz, curve(queries, 1), rtol=0, atol=1e-11)


@pytest.mark.parametrize("method", METHODS)
def test_the_attitudes_are_those_of_an_attitude_history(method):
    attitudes = EulerAngles(np.sin(np.outer(TIMES, [1, 0.7, 2])), source=NED, target=Body)
    h, plain = (
        PoseHistory(TIMES, Pose(attitudes, parabola(TIMES))),
        AttitudeHistory(TIMES, attitudes),
    )
    assert h.attitude_history == plain
    state = h.state(QUERIES, method)
    assert state.attitude == plain.at(QUERIES, method)
    assert state.angular_velocity == plain.angular_velocity(QUERIES, method)
    assert state.pose == h.at(QUERIES, method)
    assert h.at(QUERIES[3], method).isclose(state.pose[3])
    assert h.state(QUERIES[3], method).velocity.isclose(state.velocity[3])


@pytest.mark.parametrize("method", METHODS)
def test_extrapolation_keeps_the_velocity_of_the_end(method):
    h = PoseHistory(TIMES, helix(TIMES))
    ends, seconds = TIMES[[0, -1]], np.array([-2.0, 3.0])
    with pytest.raises(RotationError, match="extrapolate"):
        h.at(ends + seconds, method)
    at_ends, beyond = h.state(ends, method), h.state(ends + seconds, method, extrapolate=True)
    expected = at_ends.position.xyz + seconds[:, None] * at_ends.velocity.xyz
    assert_allclose(beyond.position.xyz, expected, rtol=0, atol=2 * ULP)
    assert_allclose(beyond.velocity.xyz, at_ends.velocity.xyz, rtol=1e-13)


@pytest.mark.parametrize("kind", ["float64", "timedelta64[ms]"])
def test_many_times_in_any_order_get_their_own_answers(kind):
    rng, count = np.random.default_rng(3), 100_000
    xyz, asked = rng.random((count, 3)), rng.integers(0, 10 * (count - 1), (2, count // 2))
    h = along((10 * np.arange(count)).astype(kind), xyz)
    expected = np.interp(asked, 10 * np.arange(count), xyz[:, 0])
    assert_allclose(h.at(asked.astype(kind)).origin.x, expected, rtol=0, atol=1e-12)


def test_dates_keep_their_nanoseconds():
    stamps = np.datetime64("2024-05-17T09:00", "ns") + np.array([0, 10], "timedelta64[ns]")
    h = along(stamps, [[0, 0, 0], [10, 0, 0]])
    assert h.at(stamps[0] + np.timedelta64(3, "ns")).origin.x == pytest.approx(3)
    assert h.state().velocity.x == pytest.approx([1e9, 1e9])


@pytest.mark.parametrize("method", METHODS)
def test_each_run_is_a_history_of_its_own(method):
    states = helix(TIMES[:, None] * [1, 0.5])
    h = PoseHistory(TIMES, states.pose)
    for t in QUERIES[0], QUERIES.reshape(5, 10):
        for both, one in (
            (h, PoseHistory(TIMES, states.pose[:, 1])),
            (h.smoothed(0.5), PoseHistory(TIMES, states.pose[:, 1]).smoothed(0.5)),
        ):
            assert both.at(t, method).shape == (*np.shape(t), 2)
            assert np.all(both.at(t, method)[..., 1].isclose(one.at(t, method)))
            velocity = both.state(t, method).velocity[..., 1]
            assert np.all(velocity.isclose(one.state(t, method).velocity, 1e-7))


# Gaps


def with_dropout():
    times = np.r_[TIMES[:30], TIMES[30:] + 12]
    xyz = np.r_[parabola(TIMES[:30]), parabola(TIMES[30:])[:, ::-1]]
    return along(times, xyz, max_gap=1)


@pytest.mark.parametrize("method", METHODS)
def test_each_segment_is_a_history_of_its_own(method):
    h = with_dropout()
    assert_array_equal(h.gaps, [h.times[29:31]])
    assert not h.covers(8.0)
    for query in h.at, h.state:
        with pytest.raises(RotationError, match="in the gap"):
            query(8.0, method)
    for rows in np.s_[:30], np.s_[30:]:
        t = np.linspace(*h.times[rows][[0, -1]], 40)
        for whole, part in (h, h[rows]), (h.smoothed(0.6), h[rows].smoothed(0.6)):
            assert whole.at(t, method).isclose(part.at(t, method)).all()
            assert (
                whole.state(t, method).velocity.isclose(part.state(t, method).velocity, 1e-7).all()
            )


def test_the_advice_bridges_a_gap_and_keeps_the_velocities():
    h = PoseHistory([0, 1, 5], helix([0, 1, 5]), max_gap=2)
    with pytest.raises(RotationError, match=r"attrs.evolve\(h, max_gap=None\)"):
        h.at(3)
    assert attrs.evolve(h, max_gap=None) == PoseHistory([0, 1, 5], helix([0, 1, 5]))
    assert attrs.evolve(h, samples=h.poses).velocities is None


def test_a_jump_in_attitude_is_a_gap_for_the_origin_too():
    poses = Pose(Quaternion.about("z", [0, 0, 2, 2]), np.outer([0, 1, 50, 51], [1, 0, 0]))
    assert PoseHistory([0, 1, 2, 3], poses, max_jump=1).state().velocity.x.tolist() == [1] * 4


def test_a_sample_alone_has_a_pose_but_a_velocity_only_if_given():
    times = [0, 1, 5, 9, 10]
    h = PoseHistory(times, helix(times).pose, max_gap=2)
    for method in METHODS:
        assert h.at(5, method).isclose(helix(5).pose)
        with pytest.raises(RotationError, match="no motion is known at 5"):
            h.state(5, method)
    assert PoseHistory(times, helix(times), max_gap=2).state(5).velocity.isclose(helix(5).velocity)


# Smoothing


def test_smoothing_is_savitzky_golay():
    t = np.arange(400) / 128
    xyz = parabola(t) + np.random.default_rng(2).normal(0, 0.02, (400, 3))
    smooth = along(t, xyz).smoothed(32 / 128)
    expected = savgol_filter(xyz - MAP, 33, 2, axis=0)
    assert_allclose(smooth.poses.origin.xyz - MAP, expected, rtol=0, atol=2 * ULP)
    slopes = savgol_filter(xyz - MAP, 33, 2, deriv=1, delta=1 / 128, axis=0)
    assert_allclose(smooth.velocities.xyz, slopes, rtol=0, atol=1e-8)


def test_smoothing_leaves_out_a_short_segment_or_keeps_its_states():
    times = np.r_[TIMES, 20, 20.1, TIMES + 30]
    smooth = along(times, parabola(times), max_gap=1).smoothed(0.5)
    assert_array_equal(smooth.times, np.r_[TIMES, TIMES + 30])
    assert_allclose(smooth.velocities.xyz, parabola_velocity(smooth.times), rtol=0, atol=1e-7)
    kept = PoseHistory(times, helix(times), max_gap=1).smoothed(0.5)
    assert kept.velocities[60:62] == helix(times).velocity[60:62]
    assert kept.poses.origin[60:62] == helix(times).pose.origin[60:62]


# Selecting


@pytest.mark.parametrize("index", [np.s_[5:20], np.s_[::3], TIMES > 2, [1, 4, 9], ...])
def test_indexing_keeps_the_states_and_limits(index):
    h = PoseHistory(TIMES, helix(TIMES), max_gap=0.25)
    assert h[index] == PoseHistory(TIMES[index], helix(TIMES)[index], max_gap=0.25)
    assert h.between(1, 3) == h[(TIMES >= 1) & (TIMES <= 3)]
    assert len(h) == 60


def test_the_advice_on_an_index_speaks_of_poses():
    h = PoseHistory(TIMES, helix(TIMES[:, None] * [1, 0.5]))
    with pytest.raises(TypeError, match=r"use h.poses\[i\]"):
        h[3]
    with pytest.raises(RotationError, match=r"index h\.poses"):
        h[:1]
    with pytest.raises(IndexError, match=r"PoseHistory\(h.times, h.poses\[:, i\]\).*h.state\(\)"):
        h[:, 1]
    assert PoseHistory(h.times, h.state()[:, 1]).velocities.isclose(h.velocities[:, 1]).all()


# Composing


@pytest.mark.parametrize("method", METHODS)
def test_an_offset_commutes_with_interpolation(method):
    h = PoseHistory(TIMES, helix(TIMES))
    moved, state = (h @ OFFSET).state(QUERIES, method), h.state(QUERIES, method)
    assert moved.pose.isclose(state.pose @ OFFSET, 1e-8).all()
    assert moved.velocity.isclose(~OFFSET.attitude @ state.velocity, 1e-7).all()


def test_a_mount_adds_the_velocity_of_its_lever_arm():
    h = MOUNT @ PoseHistory(TIMES, helix(TIMES))
    assert h.poses == MOUNT @ helix(TIMES).pose
    # In body axes the velocity is (20, 0, -2), and (0, 0, 0.5) x (1, -0.5, -2) is added to it.
    assert_allclose((helix(TIMES).attitude @ h.velocities).xyz, [[20.25, 0.5, -2]] * 60, atol=1e-13)
    assert h.at(QUERIES, "cubic").isclose(MOUNT @ helix(QUERIES).pose, 2e-6).all()


def test_a_mounted_origin_cuts_the_arc_by_what_the_docstring_says():
    h = PoseHistory([0, 1], Pose(Quaternion.about("z", [0, 1], degrees=True)))
    mount = Pose(DCM.identity(), [1, 0, 0])
    error = ((mount @ h).at(0.5).origin - (mount @ h.at(0.5)).origin).norm
    assert error == pytest.approx(np.radians(1) ** 2 / 8, rel=1e-4)


def test_only_a_fixed_pose_with_the_right_frames_composes():
    h = PoseHistory(TIMES, helix(TIMES))
    for wrong in (lambda: h @ MOUNT, lambda: OFFSET @ h):
        with pytest.raises(FrameMismatchError):
            wrong()
    for wrong in (lambda: MOUNT.attitude @ h, lambda: h @ OFFSET.attitude):
        with pytest.raises(TypeError, match=r"Pose\(attitude\) if its two frames"):
            wrong()
    for other in h, h.attitude_history, Point(MAP, NED), np.eye(4):
        with pytest.raises(TypeError, match=r"h.at\(t\) @ x"):
            h @ other
    with pytest.raises(RotationError, match=r"compose it with h\.poses"):
        Pose.stack([MOUNT] * 60) @ h


def test_there_is_no_inverse():
    with pytest.raises(TypeError, match=r"~h.at\(t\)"):
        ~PoseHistory(TIMES, helix(TIMES))
    with pytest.raises(FrameMismatchError, match=r"reverse it with ~h.at\(t\)"):
        PoseHistory.from_dict(with_dropout().to_dict(), source=Body, target=NED)


def test_errors_say_how_to_go_between_poses_and_attitudes():
    h = PoseHistory(TIMES, helix(TIMES))
    with pytest.raises(TypeError, match=r"Use PoseHistory, or pass their \.attitude"):
        AttitudeHistory(TIMES, h.poses)
    with pytest.raises(TypeError, match=r"Pass its \.attitude_history"):
        logs.calibrate_gyro(h, TIMES, np.zeros((60, 3)))
    with pytest.raises(TypeError, match=r"h.state\(t\) @ x if x has a velocity"):
        h @ h.state(1).origin
    assert (h.state(1) @ h.state(1).origin).velocity.norm == pytest.approx(0, abs=1e-9)


def test_tags_from_the_vehicle_to_the_world_warn_and_the_advice_is_right():
    samples = ~helix(TIMES).pose
    with pytest.warns(RotationWarning, match=r"PoseHistory\(times, ~samples\)") as caught:
        backwards = PoseHistory(TIMES, samples)
    assert caught[0].filename == __file__
    truth = helix(QUERIES).pose.origin
    assert ((~backwards.at(QUERIES)).origin - truth).norm.max() > 1000
    assert (PoseHistory(TIMES, ~samples).at(QUERIES).origin - truth).norm.max() < 0.02
    # None of these warns again.
    untagged = PoseHistory(TIMES, samples.with_frames(source="a", target="b"))
    assert untagged.with_frames(source=Body, target=NED) == backwards
    assert pickle.loads(pickle.dumps(backwards)) == attrs.evolve(backwards) == backwards[:]


# Input


def test_single_poses_and_states_are_stacked():
    states = helix(TIMES[:4])
    assert PoseHistory(TIMES[:4], iter(states)) == PoseHistory(TIMES[:4], states)
    assert PoseHistory(TIMES[:4], list(states.pose)) == PoseHistory(TIMES[:4], states.pose)


def test_wrong_samples_are_refused():
    states = helix(TIMES)
    with pytest.raises(RotationError, match="60 times, but the samples"):
        PoseHistory(TIMES, states[:5])
    with pytest.raises(RotationError, match="no positions"):
        PoseHistory(TIMES, BodyState(states.attitude, states.angular_velocity))
    for wrong in states.attitude, states.pose.matrix:
        with pytest.raises(TypeError, match=r"Pose\(attitudes, origins\), or Pose.from_matrix"):
            PoseHistory(TIMES, wrong)


# As a value


def test_assert_close_names_the_part_that_differs():
    h = along(TIMES, parabola(TIMES))
    shifted = along(TIMES, parabola(TIMES) + 0.01 * np.eye(3)[2])
    assert_close(shifted, h, atol=0.02)
    for other, problem in (
        (shifted, "origin: the answer is off by 0.01"),
        (attrs.evolve(h, samples=Pose(helix(TIMES).attitude, h.poses.origin)), "in attitude"),
        (attrs.evolve(h, times=TIMES + 0.01), "differs in its times"),
        (attrs.evolve(h, samples=h.state()), "has velocities"),
        (attrs.evolve(h, max_gap=1), "has max_gap"),
        (h.with_frames(source="map", target=Body), "frames differ"),
    ):
        assert other != h
        with pytest.raises(AssertionError, match=problem):
            assert_close(other, h)


def test_a_record_whose_parts_do_not_belong_together_is_refused():
    h = PoseHistory(TIMES, helix(TIMES))
    for part, wrong in (
        ("origins", h.poses.origin[0]),
        ("origins", h.poses.origin.with_frame(Body)),
        ("velocities", h.velocities[1:]),
        ("velocities", h.velocities.with_frame(Body)),
        ("attitude_history", AttitudeHistory(TIMES, h.poses.attitude)),
    ):
        with pytest.raises(RotationError):
            PoseHistory.from_dict(h.to_dict() | {part: wrong.to_dict()})


def test_the_text_and_the_card_give_the_samples():
    h = along([0, 1, 5], [[0, 0, 0], [1, 0, 0], [5000000.25, 2, 3]], max_gap=2)
    for shown in str(h), h._repr_html_():
        assert "3 samples from 0 to 5 s, 1 gap over 2 s" in shown
        assert "at 5: origin (5000000.25, 2, 3)" in shown
    assert len(along(np.arange(10_000), parabola(np.arange(10_000)))._repr_html_()) < 20_000
    assert "PoseHistory" in along([0, 1], np.zeros((2, 0, 3)))._repr_html_()


def test_samples_before_the_times_are_told_the_order():
    poses = Pose.stack([MOUNT, MOUNT])
    with pytest.raises(TypeError, match="times first, and then the poses"):
        PoseHistory(poses, [0, 1])
    with pytest.raises(TypeError, match="times first, and then the attitudes"):
        AttitudeHistory(poses.attitude, [0, 1])
