"""`format(x, ".2f")` is `str(x)` with every number in that format."""

import re

import pytest

from rotations import AngularVelocity, EulerAngles, RotationError, Tensor, Vector
from rotations.frames import NED, Body

from ..support import CLASSES, Gibbs

ANGLES = EulerAngles([10, 20, 30], degrees=True, source=NED, target=Body)
VALUES = [
    Vector([1, 2 / 3, -1e-17], NED),
    Tensor.diagonal([1, 2 / 3, 3], Body),
    AngularVelocity([0.1, 0, 1], of=Body, relative_to=NED),
    *(cls.from_attitude(ANGLES) for cls in [*CLASSES, Gibbs]),
]
NUMBER = re.compile(r"-?\d+\.?\d*")


def numbers_in(text):
    """Without the title and the row labels."""
    return NUMBER.findall(re.sub(r"\[\d+\] ", "", text.partition("\n")[2]))


@pytest.mark.parametrize("single", VALUES, ids=lambda value: type(value).__name__)
def test_every_number_takes_the_format(single):
    for value in (single, single[None]):
        assert f"{value}" == str(value)
        text = format(value, ".2f")
        assert text.splitlines()[0] == str(value).splitlines()[0]
        assert numbers_in(text) == [f"{float(x):.2f}" for x in numbers_in(str(value))] != []


def test_the_text_keeps_its_frames_and_units():
    assert f"{VALUES[0]:+.1e}" == "Vector in NED\n  (+1.0e+00, +6.7e-01, +0.0e+00)"
    assert f"{VALUES[2]:.1f}".endswith("(5.7, 0.0, 57.3) deg/s")
    assert "yaw 30.0 deg about z, then pitch 20.0 deg about the new y" in f"{ANGLES:.1f}"


@pytest.mark.parametrize("spec", ["d", "s", ".2q"])
def test_a_format_that_floats_lack_is_refused(spec):
    with pytest.raises(RotationError, match="Give one for floats"):
        format(ANGLES, spec)
