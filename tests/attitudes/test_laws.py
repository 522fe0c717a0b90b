"""The laws of rotations, over every class and shape."""

import numpy as np
import pytest
from hypothesis import given as for_all
from hypothesis import strategies as st

from rotations import Attitude, Quaternion, Tensor, Vector
from rotations._arrays.components import BLOCK_ROWS

from ..support import (
    AWKWARD,
    CLASSES,
    Gibbs,
    close,
    every_class,
    every_shape,
    given,
    same,
    scipy_rotation,
)

one_quaternion = st.sampled_from(AWKWARD.tolist()) | st.lists(
    st.floats(-1, 1), min_size=4, max_size=4
).filter(any)


def draw(data, cls, shape, source, target):
    size = int(np.prod(shape))
    rows = data.draw(st.lists(one_quaternion, min_size=size, max_size=size))
    q = Quaternion.normalized(np.reshape(rows, (*shape, 4)), source=source, target=target)
    return given(cls.from_attitude(q))


@every_class
@every_shape
@for_all(data=st.data())
def test_group_laws(cls, shape, data):
    a = draw(data, cls, shape, "C", "D")
    b = draw(data, data.draw(st.sampled_from(CLASSES)), shape, "B", "C")
    c = draw(data, data.draw(st.sampled_from(CLASSES)), (), "A", "B")
    v = Vector(np.random.default_rng(0).uniform(-1, 1, (*shape, 3)), "B")

    same(a @ cls.identity(source="C", target="C"), a)
    same(cls.identity(source="D", target="D") @ a, a)
    same(~a @ a, cls.identity(source="C", target="C"))
    same((a @ b) @ c, a @ (b @ c))
    same(~(a @ b), ~b @ ~a)
    close((a @ b).matrix, a.matrix @ b.matrix)
    close((~a).matrix, a.active_matrix)
    close(((a @ b) @ v).xyz, (a @ (b @ v)).xyz)
    close((b @ v).xyz, np.einsum("...ij,...j->...i", b.matrix, v.xyz))
    assert type(a @ b) is type(~a) is cls
    assert (a @ b).shape == shape


OPERATIONS = {
    "numbers": np.asarray,
    "matrix": lambda a: a.matrix,
    "quaternion": lambda a: a.to_quaternion().wxyz,
    "rotation vector": lambda a: a.to_rotation_vector().vector,
    "euler": lambda a: given(a.to_euler("313")).matrix,
    "angle": lambda a: a.angle,
    "axis": lambda a: a.axis,
    "product": lambda a: (a @ a).matrix,
    "power": lambda a: (a**0.3).matrix,
    "turned": lambda a: a.turned([1, 2, 3], 0.4).matrix,
    "transform": lambda a: a @ [0.1, 0.2, 0.3],
    "rotate": lambda a: a.rotate([0.1, 0.2, 0.3]),
    "tensor": lambda a: a.transform(Tensor(np.diag([0.1, 0.2, 0.3]))).matrix,
}


@every_class
@pytest.mark.parametrize("name", OPERATIONS)
def test_single_equals_batched(cls, name):
    rows = Attitude.concatenate([Quaternion(AWKWARD), Quaternion.random(20, rng=0)])
    batch, operation = given(cls.from_attitude(rows)), OPERATIONS[name]
    close(operation(batch), [operation(item) for item in batch])


@every_class
@pytest.mark.parametrize(
    "shape", [(2 * BLOCK_ROWS + 1,), (3, BLOCK_ROWS // 2), (2, BLOCK_ROWS + 1)], ids=str
)
def test_batches_larger_than_a_block_agree_with_scipy(cls, shape):
    a, b = Quaternion.random(shape, rng=1), Quaternion.random(shape[-1], rng=2)
    expected = (scipy_rotation(b.wxyz) * scipy_rotation(a.wxyz)).as_matrix()
    close(given(given(cls.from_attitude(a)) @ b).active_matrix, expected)


@pytest.mark.parametrize("cls", [*CLASSES, Gibbs])
@pytest.mark.parametrize("other", [*CLASSES, Gibbs])
def test_any_two_classes_compose(cls, other):
    a, b = given(cls.random((2, 1), rng=3)), given(other.random(3, rng=4))
    close(given(a @ b).matrix, a.matrix @ b.matrix, 1e-14)


@every_class
def test_conversions_agree_with_scipy(cls):
    wxyz = np.concatenate([AWKWARD, Quaternion.random(200, rng=5).wxyz])
    a, peer = given(cls.from_attitude(Quaternion(wxyz))), scipy_rotation(wxyz)
    close(a.active_matrix, peer.as_matrix())
    close(a.angle, peer.magnitude())
    close(a.rotate([1, 2, 3]), peer.apply([1, 2, 3]), 1e-14)
    generic = slice(len(AWKWARD), None)
    close(a.to_rotation_vector().vector[generic], peer.as_rotvec()[generic])
    close((a.axis * a.angle[:, None])[generic], peer.as_rotvec()[generic])
    close(a.to_quaternion().canonical().xyzw[generic], peer.as_quat(canonical=True)[generic])
