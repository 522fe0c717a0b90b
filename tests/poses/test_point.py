"""What a point does, and what it refuses to do. Each test of an error follows its advice."""

import numpy as np
import pytest

from rotations import (
    DCM,
    AngularVelocity,
    AttitudeHistory,
    BodyState,
    FrameMismatchError,
    Point,
    Pose,
    RotationError,
    Tensor,
    Vector,
    align,
    explain,
)
from rotations.frames import NED, Body

from ..support import close

P, Q, V = Point([1, 2, 3], NED), Point([5, 8, 3], NED), Vector([10, 0, -1], NED)
FACING_EAST = DCM([[0, 1, 0], [-1, 0, 0], [0, 0, 1]], source=NED, target=Body)


def test_points_and_vectors_combine():
    assert Vector([4, 6, 0], NED) == Q - P
    assert P + V == V + P == Point([11, 2, 2], NED)
    assert Point([-9, 2, 4], NED) == P - V
    assert Point(V) == Point(V, NED) == Point.origin(NED) + V
    assert Point(V).vector == V != Point(V)


def test_the_mean_is_over_batch_axes_and_numpys_is_over_the_numbers():
    xyz = np.arange(24.0).reshape(2, 4, 3)
    points = Point(xyz, NED)
    assert points.mean(-1) == Point(xyz.mean(axis=1), NED)
    assert points.mean(None) == Point(xyz.mean(axis=(0, 1)), NED)
    close(np.mean(points, axis=-1), xyz.mean(axis=-1))
    for axis in (0, None):
        with pytest.raises(RotationError, match=r"Point\.stack"):
            P.mean(axis)


@pytest.mark.parametrize(
    ("mistake", "link"),
    [
        (lambda: P - Q.with_frame(Body), "a pose"),
        (lambda: P.isclose(Q.with_frame(Body)), "a pose"),
        (lambda: Point.stack([P, Q.with_frame(Body)]), "a pose"),
        (lambda: np.allclose(P, Q.with_frame(Body)), "a pose"),
        (lambda: BodyState(FACING_EAST, [0, 0, 0], P.with_frame(Body), V), "a pose"),
        (lambda: P + V.with_frame(Body), "an attitude"),
        (lambda: V.with_frame(Body) + P, "an attitude"),
        (lambda: P - V.with_frame(Body), "an attitude"),
        (lambda: Point(V.with_frame(Body), NED), "an attitude"),
    ],
)
def test_frames_must_match(mistake, link):
    with pytest.raises(FrameMismatchError, match=rf"with {link} \(Body -> NED\)"):
        mistake()


@pytest.mark.parametrize("mistake", [lambda: P + Q, lambda: sum([P, Q])])
def test_points_are_not_added(mistake):
    with pytest.raises(TypeError, match=r"p \+ q.vector.*p \+ \(q - p\) / 2.*points.mean"):
        mistake()
    assert P + Q.vector == Point([6, 10, 6], NED)
    assert P + (Q - P) / 2 == Point.stack([P, Q]).mean() == Point([3, 5, 3], NED)


@pytest.mark.parametrize(
    "mistake", [lambda: 2 * P, lambda: P * 2, lambda: P / 2, lambda: np.float64(2) * P]
)
def test_a_point_is_not_scaled(mistake):
    with pytest.raises(TypeError, match=r"Point\(k \* p.vector\)"):
        mistake()
    assert Point(2 * P.vector) == Point([2, 4, 6], NED)


def test_a_point_is_not_negated():
    with pytest.raises(TypeError, match=r"write -p\.vector.*Point\(-p\.vector\)"):
        _ = -P
    assert -P.vector == Point.origin(NED) - P
    assert Pose(FACING_EAST, Point(-P.vector)).origin == Point([-1, -2, -3], NED)


@pytest.mark.parametrize("left", [V, [10, 0, -1], V.xyz])
def test_a_point_is_subtracted_only_from_a_point(left):
    with pytest.raises(TypeError, match=r"p - v.*Point\(left, p.frame\) - p"):
        left - P
    assert Point(left, P.frame) - P == Vector([9, -2, -4], NED)


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: FACING_EAST @ P,
        lambda: FACING_EAST.transform(P),
        lambda: FACING_EAST.matrix @ P,
        lambda: np.dot(FACING_EAST, P),
        lambda: np.dot(P, ~FACING_EAST),
        lambda: np.einsum("ij,j", FACING_EAST, P),
        lambda: np.linalg.solve(~FACING_EAST, P),
    ],
)
def test_an_attitude_does_not_move_a_point(mistake):
    with pytest.raises(TypeError, match=r"Pose\(attitude, origin\) @ p, or Pose\(attitude\) @ p"):
        mistake()
    assert Pose(FACING_EAST) @ P == Point([2, -1, 3], Body)
    assert Pose(FACING_EAST, Q) @ P == Point([-6, 4, 0], Body)


@pytest.mark.parametrize(
    "use",
    [
        FACING_EAST.rotate,
        FACING_EAST.twist,
        V.dot,
        V.cross,
        V.angle_to,
        lambda x: Tensor(np.eye(3), NED) @ x,
        lambda x: AngularVelocity([0, 0, 1], of=NED, relative_to=Body).transport(x, V),
        lambda x: BodyState(FACING_EAST, [0, 0, 0], V, x),
    ],
)
def test_a_point_is_not_a_vector_argument(use):
    with pytest.raises(TypeError, match=r"\.vector"):
        use(P)
    assert use(P.vector) == use(Vector([1, 2, 3], NED))


def test_a_point_is_not_taken_for_bare_numbers():
    for use in (Vector, Point, lambda p: Point([p, p]), lambda p: Point(p, Body)):
        with pytest.raises(TypeError, match="would lose its frames"):
            use(P)
    for use in (lambda: P + V.xyz, lambda: V.xyz + P, lambda: P - [1, 2, 3]):
        with pytest.raises(TypeError, match="tag bare numbers"):
            use()


def test_a_point_has_no_length_and_no_products():
    assert not {"norm", "dot", "cross", "skew", "unit", "sum"} & set(dir(P))
    with pytest.raises(TypeError, match="Point"):
        AttitudeHistory([0, 1], DCM.stack([FACING_EAST] * 2)) @ P
    with pytest.raises(TypeError, match=r"Pose\.from_points"):
        align(P, Q)


def test_a_batch_extends_a_list():
    items = [P]
    items += Point.stack([Q, Q])
    assert items == [P, Q, Q]


def test_text():
    assert f"{P:.1f}" == "Point in NED\n  (1.0, 2.0, 3.0)"
    assert eval(repr(P)) == P


def test_a_point_is_the_position_of_a_state():
    state = BodyState(FACING_EAST, [0, 0, 0], P, V)
    assert state.position == Vector([1, 2, 3], NED)
    assert state.pose.origin == P


def test_a_pose_takes_a_history_at_a_time():
    history = AttitudeHistory([0, 1], DCM.stack([FACING_EAST] * 2))
    with pytest.raises(TypeError, match=r"Pose\(h\.at\(t\), origin\)"):
        Pose(history, P)
    assert Pose(history.at(0.5), P).isclose(Pose(FACING_EAST, P))


def test_explain_says_to_leave_a_point_out():
    pose = Pose(FACING_EAST, Q)
    with pytest.raises(TypeError, match=r"not a Point\.\n.*leave x out"):
        explain(pose, P)
    assert "The origin of Body is at (5, 8, 3) in NED" in str(explain(pose))


def test_a_distant_point_prints_to_the_millimetre():
    far = Point([4197160.8254, -815845.4186, 1 / 3], NED)
    pose = Pose(FACING_EAST, far)
    for value in (far, far[None], pose, pose[None], explain(pose)):
        assert "(4197160.825, -815845.419, 0.333333)" in str(value)
    assert "4197160.825" in far._repr_html_()
