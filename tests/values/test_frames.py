import pickle
from functools import partial

import numpy as np
import pytest

from rotations import (
    DCM,
    Attitude,
    EulerAngles,
    Frame,
    FrameMismatchError,
    Quaternion,
    Untagged,
    Vector,
)
from rotations.frames import ECEF, NED, Body

from ..support import Camera, every_class


def link(source, target):
    return Quaternion.random(rng=0, source=source, target=target)


def test_a_frame_is_its_name():
    again = type(Frame)("ECEF", (Frame,), {})
    assert again == ECEF == "ECEF"
    assert len({again, ECEF, "ECEF"}) == 1
    assert Camera != "camera"
    assert Camera != NED
    assert (link(again, NED) @ link("ECI", "ECEF")).source == "ECI"


def test_the_message_for_swapped_operands():
    with pytest.raises(FrameMismatchError) as caught:
        link(NED, Body) @ link(Body, Camera)
    assert str(caught.value) == (
        "cannot compose (NED -> Body) @ (Body -> Camera): the right side ends in Camera, "
        "but the left side starts from NED.\n"
        "Swap them: (Body -> Camera) @ (NED -> Body) gives NED -> Camera."
    )
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (str(copy), copy.expected, copy.got) == (str(caught.value), NED, Camera)


@pytest.mark.parametrize(
    ("left", "right", "fix"),
    [
        ((Camera, Body), (NED, Body), r"~\(Camera -> Body\) @ \(NED -> Body\) gives NED -> Camera"),
        ((Body, Camera), (Body, NED), r"@ ~\(Body -> NED\) gives NED -> Camera"),
        ((Body, Camera), (None, None), "Tag the untagged one"),
        ((None, None), (NED, Body), "Tag the untagged one"),
        ((Body, Camera), (NED, "body "), "'Body' and 'body ' differ only by case or spaces"),
        ((Body, Camera), (ECEF, NED), r"put \(NED -> Body\) between"),
        (("K\u00f6rper", Camera), (ECEF, NED), r"K\\xf6rper"),
    ],
)
def test_fixes(left, right, fix):
    with pytest.raises(FrameMismatchError, match=fix) as caught:
        link(*left) @ link(*right)
    assert str(caught.value).isascii()


@every_class
@pytest.mark.parametrize(
    ("operation", "fix"),
    [
        (lambda a: a @ Vector([1, 0, 0], Body), "Invert the attitude"),
        (lambda a: a.transform(Vector([1, 0, 0], Camera)), "Camera -> NED"),
        (lambda a: a.rotate(Vector([1, 0, 0], Body)), "must be in NED"),
        (lambda a: a.turned(Vector([1, 0, 0], NED), 1), "must be in Body"),
        (lambda a: a.turned(Vector([1, 0, 0], Body), 1, fixed=True), "must be in NED"),
        (lambda a: a**2, "slerp"),
        (lambda a: a.slerp(~a, 0.5), "Invert one"),
        (lambda a: a.angle_to(link(NED, Camera)), "ends in Body"),
        (lambda a: a.isclose(Attitude.identity()), "untagged"),
        (lambda a: Attitude.stack([a, ~a]), "Invert one"),
        (lambda a: Attitude.concatenate([a[None], ~a[None]]), "Invert one"),
    ],
)
def test_every_operation_checks_frames(cls, operation, fix):
    with pytest.raises(FrameMismatchError, match=fix):
        operation(cls.random(rng=0, source=NED, target=Body))


def test_axes_must_be_in_the_source_frame():
    with pytest.raises(FrameMismatchError):
        DCM.from_axes(x=Vector([1, 0, 0], Body), y=[0, 1, 0], source=NED, target=Body)


@every_class
def test_no_operation_loses_a_tag(cls):
    a = cls.random(3, rng=0, source=NED, target=Body)
    for result in (
        a.to_dcm(),
        a.to_euler().principal().unwrapped(),
        a.to_quaternion().canonical().continuous(),
        a.to_rotation_vector(),
        a[0],
        ~~a,
        a.turned("x", 1),
        a.slerp(a, 0.5),
        cls.stack([a, a]),
    ):
        assert result.source is NED
        assert result.target is Body
    relabelled = a.with_frames(source="A", target=Camera)
    assert (relabelled.source, relabelled.target) == ("A", Camera)
    assert relabelled.with_frames(source=NED, target=Body) == a


@every_class
def test_both_tags_or_neither(cls):
    assert cls.identity().source is cls.identity().target is Untagged
    for frames in ({"source": NED}, {"target": NED}):
        with pytest.raises(TypeError, match="both frames, or neither"):
            cls.identity(**frames)
    for bad in (3, "", int):
        with pytest.raises(TypeError, match="Frame subclass"):
            cls.identity(source=bad, target=Body)
    with pytest.raises(TypeError, match="no instances"):
        Frame("Camera")


@pytest.mark.parametrize(
    "make",
    [
        partial(Quaternion.from_xyzw, [0, 0, 0, 1]),
        partial(Quaternion.normalized, [2, 0, 0, 0]),
        partial(DCM.nearest, np.eye(3)),
        partial(DCM.from_active, np.eye(3)),
        EulerAngles.from_roll_pitch_yaw,
        DCM.identity,
        DCM.random,
    ],
)
def test_each_named_constructor_checks_its_tags(make):
    assert make().source is Untagged
    assert type(make(source=np.str_("a"), target="b").source) is str
    with pytest.raises(TypeError, match="without target"):
        make(source="a")
