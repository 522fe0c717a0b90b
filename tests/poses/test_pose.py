"""Poses against closed forms and SciPy. Each test of an error follows its advice."""

import json
import pickle
import re

import attrs
import numpy as np
import pandas as pd
import pytest
import scipy.spatial.transform
from scipy.spatial.transform import RigidTransform, Rotation, Slerp

from rotations import (
    DCM,
    AngularVelocity,
    AttitudeHistory,
    BodyState,
    EulerAngles,
    FrameMismatchError,
    NoSuchMemberError,
    Point,
    Pose,
    Quaternion,
    RotationError,
    RotationWarning,
    Tensor,
    Vector,
)
from rotations.frames import ECEF, NED, Body

from ..stored.poses import POSES
from ..support import ROOT, Camera, close, every_class, every_shape, scipy_rotation

ENDS = {"source": NED, "target": Body}
FACING_EAST = DCM([[0, 1, 0], [-1, 0, 0], [0, 0, 1]], **ENDS)
POSE = Pose(FACING_EAST, Point([100, 0, -50], NED))
LEVER = Pose(DCM.identity(source=Body, target=Camera), Point([2, 0, 1], Body))
HERE, NORTH = Point([101, 2, -47], NED), Vector([1, 0, 0], NED)


def random_pair(shape, seed, cls=Quaternion, source=NED, target=Body):
    """A pose, and SciPy's transform from its target to its source, made from the same numbers."""
    q = Quaternion.random(shape, rng=seed).with_frames(source=source, target=target)
    origin = np.random.default_rng(seed).normal(size=(*shape, 3))
    theirs = RigidTransform.from_components(origin, scipy_rotation(q.wxyz))
    return Pose(cls.from_attitude(q), origin), theirs


def test_by_hand():
    assert Point([2, -1, 3], Body) == POSE @ HERE
    assert Vector([0, -1, 0], Body) == POSE @ NORTH
    assert POSE @ POSE.origin == Point.origin(Body)
    close(POSE.matrix, [[0, 1, 0, 0], [-1, 0, 0, 100], [0, 0, 1, 50], [0, 0, 0, 1]], 0)
    assert (LEVER @ POSE).origin == Point([100, 2, -49], NED)
    w = AngularVelocity([1, 0, 0], of=Body, relative_to=NED)
    assert ~POSE @ w == AngularVelocity([0, 1, 0], of=Body, relative_to=NED, frame=NED)


def test_the_origin_may_be_given_in_either_frame():
    assert Pose(FACING_EAST, Point([0, 100, 50], Body)) == POSE
    assert Pose(FACING_EAST, [100, 0, -50]) == POSE
    assert Pose(FACING_EAST).origin == Point.origin(NED)


def test_evolve_replaces_a_part_and_forgets_the_matrix():
    assert POSE.matrix[2, 3] == 50
    assert attrs.evolve(POSE, origin=HERE).matrix[2, 3] == 47


def test_a_caller_cannot_reshape_the_matrix_that_is_kept():
    assert POSE.matrix is not POSE.matrix
    assert np.shares_memory(POSE.matrix, POSE.matrix)


def test_within_one_frame_the_origin_is_in_the_source():
    origin = Point([1, 2, 3], Body)
    assert Pose(FACING_EAST.with_frames(source=Body, target=Body), origin).origin == origin


@every_class
@every_shape
@pytest.mark.usefixtures("both_ways")
def test_against_scipy(cls, shape):
    first, their_first = random_pair(shape, 0, cls)
    second, their_second = random_pair(shape, 1, cls, Body, Camera)
    xyz = np.random.default_rng(2).normal(size=(*shape, 3))
    close(first.matrix, their_first.inv().as_matrix(), 1e-14)
    close((~first).matrix, their_first.as_matrix(), 1e-14)
    close((~(second @ first)).matrix, (their_first * their_second).as_matrix(), 1e-14)
    close((first @ Point(xyz, NED)).xyz, their_first.apply(xyz, inverse=True), 1e-14)
    close((~first @ Vector(xyz, Body)).xyz, their_first.rotation.apply(xyz), 1e-14)
    assert type(first.attitude) is type((~first).attitude) is type((second @ first).attitude) is cls


@pytest.mark.parametrize("shape", [(), (5,), (2, 3)])
def test_kind_means_what_it_means_for_attitudes(shape):
    pose, theirs = random_pair(shape, 0)
    for kind, transform in (("orientation", theirs), ("transform", theirs.inv())):
        close(pose.to_scipy(kind=kind).as_matrix(), transform.as_matrix(), 1e-14)
        loaded = Pose.from_scipy(transform, kind=kind, **ENDS)
        close(loaded.matrix, pose.matrix, 1e-14)
        assert loaded.attitude == Quaternion.from_scipy(transform.rotation, kind=kind, **ENDS)
    with pytest.warns(RotationWarning, match="body to world"):
        Pose.from_scipy(theirs, kind="orientation", source=Body, target=NED)


def test_bad_exchanges_with_scipy(monkeypatch):
    with pytest.raises(RotationError, match="kind must be"):
        POSE.to_scipy(kind="active")
    with pytest.raises(RotationError, match="kind must be"):
        Pose.from_scipy(RigidTransform.identity(), kind="active")
    with pytest.raises(TypeError, match="RigidTransform, not Rotation"):
        Pose.from_scipy(Rotation.identity(), kind="transform")
    monkeypatch.delattr(scipy.spatial.transform, "RigidTransform")
    with pytest.raises(ImportError, match=r"SciPy 1\.16"):
        POSE.to_scipy(kind="transform")


@pytest.mark.usefixtures("both_ways")
def test_the_attitude_and_the_origin_broadcast():
    attitudes = EulerAngles(np.arange(6).reshape(2, 1, 3) / 10, "313", **ENDS)
    for frame in (NED, Body):
        origins = Point(np.arange(12).reshape(4, 3), frame)
        poses = Pose(attitudes, origins)
        assert poses.shape == poses.attitude.shape == poses.origin.shape == (2, 4)
        assert poses.reshape(-1)[7].isclose(Pose(attitudes[1, 0], origins[3]), 1e-14)
    assert Pose(attitudes)[1, 0] == Pose(attitudes[1, 0])
    assert (LEVER @ poses).origin.shape == (~poses @ POSE).attitude.shape == (2, 4)
    with pytest.raises(RotationError, match="do not broadcast"):
        Pose(attitudes[:, 0], origins)


def test_interpolation_is_a_straight_line_and_slerp():
    (start, end), theirs = random_pair((2,), 0)
    t = np.linspace(0, 1, 5)
    between = start.interpolate(end, t)
    close(between.attitude.active_matrix, Slerp([0, 1], theirs.rotation)(t).as_matrix())
    close(between.origin.xyz, np.linspace(*theirs.translation, 5))
    assert start.interpolate(end, 2).origin.isclose(end.origin + (end.origin - start.origin))


def test_isclose_needs_both_parts():
    moved = Pose(FACING_EAST, POSE.origin + 1e-3 * NORTH)
    rotated = Pose(FACING_EAST.turned("x", 1e-3), POSE.origin)
    poses = Pose.stack([POSE, moved, rotated])
    assert poses.isclose(POSE).tolist() == [True, False, False]
    assert poses.isclose(POSE, 2e-3).all()


@pytest.mark.usefixtures("both_ways")
def test_a_millimetre_on_the_earth_survives_a_chain_and_back():
    rng = np.random.default_rng(0)
    up, step = (Vector(rng.normal(size=(2000, 3)), ECEF).unit() for _ in range(2))
    site = Point(6_378_137 * up)
    pair = Point.stack([site, site + 1e-3 * step])
    ecef_to_ned = Pose(Quaternion.random(2000, rng=1, source=ECEF, target=NED), site + 100 * step)
    chain = random_pair((2000,), 2, DCM, Body, Camera)[0] @ POSE @ ecef_to_ned
    for points in (chain @ pair, ~chain @ (chain @ pair), (~chain @ chain) @ pair):
        close((points[1] - points[0]).norm, np.full(2000, 1e-3), 1e-8)
    assert (~chain @ (chain @ pair)).isclose(pair, 2e-8).all()


@pytest.mark.parametrize(
    "mistake",
    [
        lambda a, b: a @ b,
        lambda a, b: b @ ~a,
        lambda a, b: a.isclose(~a),
        lambda a, b: a.stack([a, b]),
        lambda a, b: a.concatenate([a[None], b[None]]),
    ],
)
def test_frame_errors_are_those_of_attitudes(mistake):
    with pytest.raises(FrameMismatchError) as of_attitudes:
        mistake(POSE.attitude, LEVER.attitude)
    with pytest.raises(FrameMismatchError) as of_poses:
        mistake(POSE, LEVER)
    assert str(of_poses.value) == str(of_attitudes.value)


@pytest.mark.parametrize(
    ("mistake", "advice"),
    [
        (lambda: ~POSE @ HERE, r"Invert the pose: ~\(Body -> NED\)"),
        (lambda: ~POSE @ NORTH, "Invert the pose"),
        (lambda: LEVER @ HERE, r"with a pose \(NED -> Body\)"),
        (lambda: POSE @ HERE - HERE, r"with a pose \(NED -> Body\)"),
        (lambda: Pose(LEVER.attitude, HERE), r"must be in Body or Camera.\n.*with a pose"),
        (lambda: Pose(FACING_EAST, Point([1, 2, 3])), "Tag the untagged one"),
        (lambda: POSE.interpolate(~POSE, 0.5), "Invert one"),
        (lambda: np.allclose(POSE, ~POSE), "Invert one"),
    ],
)
def test_frames_must_meet(mistake, advice):
    with pytest.raises(FrameMismatchError, match=advice):
        mistake()


INERTIA = Tensor.diagonal([1, 2, 3], NED)
HISTORY = AttitudeHistory([0, 1], DCM.stack([FACING_EAST] * 2))


@pytest.mark.parametrize(
    ("other", "advice"),
    [
        ([1, 0, 0], r"pose @ Point\(xyz, pose.source\).*pose @ Vector\(xyz, pose.source\)"),
        (np.eye(4), r"Pose\.from_matrix"),
        (pd.DataFrame(np.ones((2, 4))), "bare numbers could be"),
        (INERTIA, r"pose.attitude.transform\(tensor\)"),
        (LEVER.attitude, r"Pose\(attitude, origin\), or Pose\(attitude\).*pose.attitude"),
        (HISTORY, r"h.at\(t\)"),
    ],
)
def test_what_cannot_stand_on_either_side(other, advice):
    with pytest.raises(TypeError, match=advice):
        POSE @ other
    with pytest.raises(TypeError, match=advice):
        other @ POSE


def test_the_advice_on_operands_works():
    assert POSE @ Point([1, 0, 0], POSE.source) == Point([0, 99, 50], Body)
    assert POSE.attitude.transform(INERTIA) == Tensor.diagonal([2, 1, 3], Body)
    assert (Pose(LEVER.attitude) @ POSE).origin == POSE.origin
    assert Pose(HISTORY.at(0.5), POSE.origin).isclose(POSE)
    assert Vector([0, 1, 0], Body) == -(POSE @ NORTH)


@pytest.mark.parametrize(
    ("mistake", "advice"),
    [
        (lambda: HERE @ POSE, "the pose goes on the left"),
        (lambda: -POSE @ NORTH, r"-\(pose @ v\)"),
        (lambda: 2 * POSE @ NORTH, r"2 \* \(pose @ v\)"),
        (lambda: LEVER * POSE, "b_to_c @ a_to_b"),
        (lambda: POSE + NORTH, "not added"),
        (lambda: POSE - POSE, "not added"),
        (lambda: np.dot(LEVER, POSE), "b_to_c @ a_to_b"),
        (lambda: np.allclose(POSE, HERE), "pose @ point"),
        (lambda: Pose(FACING_EAST, NORTH), r"Point\(vector\)"),
        (lambda: Pose(POSE.matrix), r"Pose\.from_matrix"),
        (lambda: Pose(HERE, FACING_EAST), r"Pose\(attitude, origin\)"),
        (lambda: Pose.from_matrix(POSE), "would lose its frames"),
        (lambda: DCM.stack([POSE]), "Call stack on the class of the items"),
        (lambda: POSE.isclose(FACING_EAST), "must be of type Pose"),
        (lambda: POSE.interpolate(FACING_EAST, 0.5), "must be of type Pose"),
    ],
)
def test_other_wrong_types(mistake, advice):
    with pytest.raises(TypeError, match=advice):
        mistake()


def test_a_state_has_a_pose_if_it_has_a_position():
    assert BodyState(FACING_EAST, [0, 0, 1], POSE.origin.vector, NORTH).pose == POSE
    with pytest.raises(NoSuchMemberError, match=r"Pose\(state.attitude\)"):
        _ = BodyState(FACING_EAST, [0, 0, 1]).pose


def test_text():
    title, origin, angles = f"{POSE:.1f}".splitlines()
    assert title == "Pose NED -> Body"
    assert origin == "  the origin of Body is at (100.0, 0.0, -50.0) in NED"
    assert "yaw 90.0 deg" in angles
    assert str(POSE[None]).endswith("[0] origin (100, 0, -50), 90 deg about (0, 0, 1)")
    assert eval(repr(POSE)) == POSE


@pytest.mark.parametrize("name", POSES)
def test_the_stored_samples_open(name):
    value, stored = POSES[name], ROOT / "tests" / "stored"
    record = json.loads((stored / "poses.json").read_text(encoding="utf-8"))[name]
    unpickled = pickle.loads((stored / "poses.pickle").read_bytes())[name]
    assert type(value).from_dict(record) == unpickled == value
    assert hash(unpickled) == hash(value)
    assert value.to_dict() == record


def test_a_users_own_class_called_point_keeps_loading():
    own = type("Point", (Vector,), {"__module__": "survey", "__slots__": ()})
    stored_earlier = {"format": 1, "type": "Point", "xyz": [1.0, 2.0, 3.0], "frame": "NED"}
    assert own.from_dict(stored_earlier) == Vector.from_dict(stored_earlier) == own([1, 2, 3], NED)
    assert Point.from_dict(stored_earlier) == Point([1, 2, 3], NED)


@pytest.mark.parametrize(
    ("name", "advice", "ours", "scipys"),
    [
        ("inv", "~pose", lambda p: (~p).origin.xyz, lambda t: t.inv().translation),
        ("rotation", "pose.attitude", lambda p: p.attitude.angle, lambda t: t.rotation.magnitude()),
        ("translation", "pose.origin", lambda p: p.origin.xyz, lambda t: t.translation),
        ("as_matrix", "(~pose).matrix", lambda p: (~p).matrix, lambda t: t.as_matrix()),
        (
            "apply",
            "~pose @ point",
            lambda p: (~p @ Point([1, 2, 3], p.target)).xyz,
            lambda t: t.apply([1, 2, 3]),
        ),
    ],
)
def test_scipy_names_say_what_to_write(name, advice, ours, scipys):
    with pytest.raises(AttributeError, match=re.escape(f"Write {advice}")):
        getattr(POSE, name)
    close(ours(POSE), scipys(POSE.to_scipy(kind="orientation")), 1e-12)
    assert name not in dir(POSE)
