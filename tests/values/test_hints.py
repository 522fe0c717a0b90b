"""Small mistakes whose errors name what to write. Each test then writes it."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotations import (
    DCM,
    AngularVelocity,
    EulerAngles,
    InvalidRotationError,
    ModifiedRodrigues,
    Quaternion,
    RotationVector,
    Tensor,
    Vector,
)
from rotations.frames import NED, Body

from ..support import close, every_class

NAMES = {
    "Vector": Vector,
    "Tensor": Tensor,
    "v": Vector([1, 2, 3], NED),
    "w": AngularVelocity([1, 2, 3], of=Body, relative_to=NED),
    "t": Tensor.diagonal([1, 2, 3], Body),
}


@pytest.mark.parametrize("sign", "+-")
@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("v", ["Vector(numbers, v.frame) + v", "numbers + v.xyz"]),
        ("w", ["Vector(numbers, w.frame) + w.vector", "numbers + w.xyz"]),
        ("t", ["Tensor(numbers, t.frame) + t", "numbers + t.matrix"]),
    ],
)
def test_bare_numbers_on_the_left(name, spellings, sign):
    bare = np.asarray(NAMES[name])
    names = {**NAMES, "numbers": np.ones(bare.shape)}
    with pytest.raises(TypeError, match="bare numbers have no frame") as caught:
        eval(f"numbers {sign} {name}", names)
    for spelling in (each.replace("+", sign) for each in spellings):
        assert spelling in str(caught.value)
        close(np.asarray(eval(spelling, names)), 1 + bare if sign == "+" else 1 - bare)


@pytest.mark.parametrize("start", [np.zeros(3), 0.0, np.float64(0)])
def test_a_sum_starts_from_vector_zeros(start):
    v = NAMES["v"]
    with pytest.raises(TypeError, match=r"Vector.zeros\(v.frame\)"):
        start + v
    assert Vector.zeros(v.frame) + v == v


def test_a_batch_still_extends_a_list():
    items = []
    items += NAMES["v"][None]
    assert items == [NAMES["v"]]


@pytest.mark.parametrize(
    ("value", "spelling"),
    [
        (NAMES["w"], "p, q, r = w.xyz"),
        (NAMES["v"], "x, y, z = v.xyz"),
        (NAMES["t"], "t.matrix"),
        (Quaternion([0.6, 0, 0.8, 0]), "w, x, y, z = q.wxyz"),
        (EulerAngles([0.1, 0.2, 0.3]), "e.angles"),
        (RotationVector([0.1, 0.2, 0.3]), "a.vector"),
        (DCM.about("z", 0.1), "a.matrix"),
    ],
)
def test_unpacking_names_the_member_with_the_numbers(value, spelling):
    with pytest.raises(TypeError, match=spelling):
        _, _, _ = value
    close(getattr(value, spelling.rpartition(".")[2]), np.asarray(value), 0)


@every_class
def test_to_mrp(cls):
    a = cls.about([1, 2, 3], 0.5)
    with pytest.raises(AttributeError, match=r"ModifiedRodrigues.from_attitude\(a\).*sigma"):
        a.to_mrp()
    expected = Rotation.from_rotvec(0.5 * np.array([1, 2, 3]) / np.sqrt(14)).as_mrp()
    close(ModifiedRodrigues.from_attitude(a).sigma, expected)


@pytest.mark.parametrize("build", [DCM, DCM.nearest, DCM.from_active])
@pytest.mark.parametrize("shape", [(4, 4), (3, 4), (2, 4, 4)])
def test_a_homogeneous_transform_names_the_slice(build, shape):
    with pytest.raises(InvalidRotationError, match=r"Pose.from_matrix.*m\[..., :3, :3\]"):
        build(np.ones(shape))


def test_the_slice_rotates_as_the_homogeneous_transform_does():
    m = np.array([[0, -1, 0, 5], [1, 0, 0, 6], [0, 0, 1, 7], [0, 0, 0, 1]])
    close(DCM(m[..., :3, :3]) @ [1, 2, 3] + m[..., :3, 3], (m @ [1, 2, 3, 1])[:3])
