import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotations import (
    AngularVelocity,
    Attitude,
    EulerAngles,
    FrameMismatchError,
    Quaternion,
    RotationError,
    RotationWarning,
    Vector,
)
from rotations.frames import NED, Body

from ..support import Camera, close, every_class, same, scipy_rotation

pytestmark = pytest.mark.usefixtures("both_ways")

FRAMES = {"source": NED, "target": Body}
A = Quaternion.random(5, rng=0, **FRAMES)
B = Quaternion.random(5, rng=1, source=NED, target=Camera)
XYZ = np.random.default_rng(2).normal(size=(5, 3))


@every_class
def test_turned_undoes_turn_to(cls):
    a = cls.from_attitude(A)
    close(a.turned(a.turn_to(B)).matrix, B.matrix, 1e-14)


def test_subtracting_points_to_turn_to():
    with pytest.raises(TypeError, match=r"a\.turn_to\(b\)"):
        A - B


@every_class
def test_turned_by_a_vector_against_scipy(cls):
    a, start, turn = cls.from_attitude(A), scipy_rotation(A.wxyz), Rotation.from_rotvec(XYZ)
    moved = a.turned(Vector(XYZ, Body))
    assert (type(moved), moved.source, moved.target) == (cls, NED, Body)
    close(moved.active_matrix, (start * turn).as_matrix(), 1e-14)
    close(a.turned(Vector(XYZ, NED), fixed=True).active_matrix, (turn * start).as_matrix(), 1e-14)
    same(a.turned(Vector(np.degrees(XYZ), Body), degrees=True), moved, 1e-14)
    same(a.turned(Vector([0, 0, 0], Body)), a)


def test_a_turn_is_a_vector_in_the_right_frame():
    for frame, fixed in [(NED, False), (Body, True)]:
        with pytest.raises(FrameMismatchError, match="Express it in"):
            A.turned(Vector(XYZ, frame), fixed=fixed)
    for turn in ["x", [1, 0, 0], AngularVelocity(XYZ, of=Body, relative_to=NED)]:
        with pytest.raises(TypeError, match="with no angle"):
            A.turned(turn)
    with pytest.warns(RotationWarning, match="looks like degrees"):
        A.turned(Vector([0, 0, 90], Body))


@pytest.mark.parametrize("tilt", [0, 1e-9, 0.4, np.pi / 2, 3.1])
def test_twist_and_tilt_undo_a_twist_and_then_a_tip(tilt):
    twist = np.linspace(-3, 3, 5)
    axis = Vector(XYZ, NED)
    a = Attitude.about(axis, twist, **FRAMES).turned(np.cross(XYZ, [1, 2, 3]), tilt)
    for attitude, given in [(a, axis), (a.negated(), XYZ), (a, a @ axis)]:
        close(attitude.twist(given), twist, 1e-13)
        close(attitude.tilt(given), np.full(5, tilt))
    close(a.twist(-axis), -twist, 1e-13)


def test_heading_and_inclination_in_closed_form():
    roll, pitch, yaw = angles = np.random.default_rng(3).uniform(-1.5, 1.5, (3, 9))
    a = EulerAngles(angles.T)
    close(a.tilt("z"), np.arccos(np.cos(roll) * np.cos(pitch)), 1e-14)
    close(a.twist("z"), yaw - 2 * np.arctan(np.tan(roll / 2) * np.tan(pitch / 2)))
    loop = EulerAngles([[0, pitch, 30] for pitch in (89, 90, 91, 170)], degrees=True)
    close(loop.twist("z"), np.full(4, np.pi / 6))
    assert Quaternion([0, 0, 0, 1]).twist("z") == Quaternion([0, 0, 0, -1]).twist("z") == np.pi


def test_upside_down_has_a_tilt_and_no_twist():
    a = EulerAngles([[0, 0, 30], [180, 0, 30]], degrees=True)
    close(a.tilt("z"), [0, np.pi])
    with pytest.raises(RotationError, match="upside down in row 1"):
        a.twist("z")
    close(a[a.tilt("z") < 3.14].twist("z"), [np.pi / 6])
    close(a[1].turned("x", 180, degrees=True).twist("z"), np.pi / 6)


@pytest.mark.parametrize("part", [A.twist, A.tilt])
def test_the_axis_is_in_one_of_the_two_frames(part):
    with pytest.raises(FrameMismatchError, match="NED or Body"):
        part(Vector([0, 0, 1], Camera))
