"""Frames that declare their axes."""

import gc
import itertools
import pickle
import re

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotations import DCM, Frame, Quaternion, RotationError, Vector, frames, navigation
from rotations.frames import ECEF, ENU, NED, Body, BodyFLU, Untagged

from ..support import close

# In the axes of ROS, which the library does not work in.
POINTS = dict(
    zip(["forward", "left", "up", "back", "right", "down"], [*np.eye(3), *-np.eye(3)], strict=True)
)


def declare(axes, name="Declared", base=Frame):
    return type(Frame)(name, (base,), {}, axes=axes)


def test_the_24_right_handed_sets_are_accepted_and_like_words_meet():
    accepted = 0
    for words in itertools.product(POINTS, repeat=3):
        x, y, z = rows = np.array([POINTS[word] for word in words])
        if not np.array_equal(np.cross(x, y), z):
            with pytest.raises(RotationError, match=r"left-handed|one line"):
                declare(" ".join(words))
            continue
        frame = declare(" ".join(words))
        assert frame.axes == words
        close(DCM.from_directions(source=BodyFLU, target=frame).matrix, rows)
        close(DCM.from_directions(source=frame, target=Body).matrix, (rows * [1, -1, -1]).T)
        accepted += 1
    assert accepted == 24


def test_the_standard_frames():
    assert DCM.from_directions(source=NED, target=ENU) == navigation.ned_to_enu()
    assert DCM.from_directions(source=Body, target=BodyFLU) == navigation.body_to_flu()
    assert Frame.axes is ECEF.axes is frames.Wind.axes is None


@pytest.mark.parametrize(
    ("axes", "error", "message"),
    [
        ("north right down", RotationError, "mix"),
        ("front right down", RotationError, "unknown word 'front'"),
        ("forward right", RotationError, "not three"),
        ("east north down", RotationError, "left-handed"),
        ({"north", "east", "down"}, TypeError, "must be text"),
    ],
)
def test_what_is_refused(axes, error, message):
    with pytest.raises(error, match=message):
        declare(axes)


def test_the_fix_for_left_handed_axes():
    with pytest.raises(RotationError, match="negate y in vectors, and x and z in") as caught:
        declare("right up forward")
    unity = declare(re.search('axes="(.*)"', str(caught.value))[1])
    to_flu = DCM.from_directions(source=unity, target=BodyFLU)
    close(to_flu @ (np.array([1, 2, 3]) * [1, -1, 1]), [3, -1, 2])
    theirs, v = Rotation.from_rotvec([0.3, -0.5, 0.9]), np.array([1.0, 2, 3])
    ours = Quaternion.from_xyzw(theirs.as_quat() * [-1, 1, -1, 1])
    close(~ours @ (v * [1, -1, 1]), theirs.apply(v) * [1, -1, 1], 1e-14)


def test_a_subclass_is_another_frame_with_the_same_axes():
    class NedA(NED): ...

    assert NedA != NED
    assert NedA.axes == ("north", "east", "down")
    assert declare("Forward, Left, Up", base=Body).axes == declare(BodyFLU.axes).axes


def test_a_class_keeps_an_attribute_of_its_own():
    class Rig(Body):
        axes = "uvw"

    class Plain(Frame): ...

    Plain.axes = "forward right down"
    assert (Rig.axes, declare(None, base=Rig).axes) == ("uvw", "uvw")
    close(DCM.from_directions(source=Rig, target=Body).matrix, np.eye(3))
    with pytest.raises(RotationError, match="Plain does not declare"):
        DCM.from_directions(source=Plain, target=Body)


def test_a_string_has_the_axes_of_its_class():
    loaded = Vector.from_dict(Vector([1, 0, 0], ENU).to_dict())
    close(navigation.azimuth_elevation(loaded, degrees=True), [90, 0])
    first, second = declare(Body.axes, "Twice"), declare(BodyFLU.axes, "Twice")
    with pytest.raises(RotationError, match="several classes are named Twice"):
        DCM.from_directions(source="Twice", target=Body)
    close(DCM.from_directions(source=first, target=second).matrix, np.diag([1, -1, -1]))


def test_a_class_with_a_standard_name_borrows_no_axes():
    own = declare(None, "BodyFLU")
    assert own.axes is None
    assert navigation.body_to_flu(target=own) == navigation.body_to_flu()
    with pytest.raises(RotationError, match="does not declare"):
        navigation.azimuth_elevation(Vector([1, 0, 0], own))
    with pytest.raises(RotationError, match="standard frame with the axes forward left up"):
        declare(Body.axes, "BodyFLU")
    del own
    gc.collect()
    assert pickle.loads(pickle.dumps(BodyFLU)) is BodyFLU


@pytest.mark.parametrize(
    ("source", "message"),
    [(NED, "on the compass"), ("Nobody", "does not declare"), (Untagged, "untagged")],
)
def test_frames_with_no_like_words(source, message):
    with pytest.raises(RotationError, match=message):
        DCM.from_directions(source=source, target=Body)
