"""`-q @ v` loses its minus sign, so `-q` warns."""

import pytest

from rotations import Quaternion, RotationWarning, Vector
from rotations.frames import NED, Body

from ..support import close

LEVEL = Quaternion.identity(source=NED, target=Body)
EAST = Quaternion.about("z", 90, degrees=True, source=NED, target=Body)


def test_a_minus_before_a_product_warns_at_the_callers_line():
    gravity = Vector([0, 0, 9.81], NED)
    with pytest.warns(RotationWarning, match=r"-\(q @ v\).*q.negated\(\).*q.canonical") as caught:
        lost = -LEVEL @ gravity
    assert [warning.filename for warning in caught] == [__file__]
    assert lost.z == 9.81
    assert (-(LEVEL @ gravity)).z == -9.81


def test_the_usual_inverse_of_a_pose_warns():
    ahead = Vector([2, 0, 0], Body)
    with pytest.warns(RotationWarning, match="minus sign"):
        _ = -~EAST @ ahead
    close((-(~EAST @ ahead)).xyz, [0, -2, 0])


@pytest.mark.parametrize("shape", [(), (0,), (5,), (2, 3)])
def test_negated_is_what_the_minus_gives_and_does_not_warn(shape):
    q = Quaternion.random(shape, rng=0, source=NED, target=Body)
    close(q.negated().wxyz, -q.wxyz, 0)
    with pytest.warns(RotationWarning):
        assert -q == q.negated()
