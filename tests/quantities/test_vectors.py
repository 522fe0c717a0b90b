import operator

import numpy as np
import pytest

from rotations import FrameMismatchError, InvalidRotationError, Quaternion, Tensor, Vector
from rotations.frames import NED, Body

from ..support import close, every_shape

pytestmark = pytest.mark.usefixtures("both_ways")

RNG = np.random.default_rng(0)


@every_shape
def test_vector_arithmetic_agrees_with_numpy(shape):
    x, y, k = RNG.normal(size=(*shape, 3)), RNG.normal(size=3), RNG.uniform(1, 2, shape)
    a, b = Vector(x, NED), Vector(y, NED)
    close(Tensor.diagonal(x, NED).matrix, x[..., None] * np.eye(3), 0)
    column = np.asarray(k)[..., None]
    for result, expected in [
        (a + b, x + y),
        (a - b, x - y),
        (-a, -x),
        (a * k, x * column),
        (k * a, x * column),
        (a / k, x / column),
        (a.cross(b), np.cross(x, y)),
        (a.unit(), x / np.linalg.norm(x, axis=-1, keepdims=True)),
    ]:
        assert result.frame is NED
        close(result.xyz, expected)
    close(a.dot(b), x @ y)
    close(a.norm, np.linalg.norm(x, axis=-1))
    close(a.skew @ y, np.cross(x, y))
    close(np.stack([a.x, a.y, a.z], axis=-1), x, 0)


@every_shape
def test_tensors(shape):
    m, v = RNG.normal(size=(*shape, 3, 3)), RNG.normal(size=3)
    a = Quaternion.random(shape, rng=1, source=NED, target=Body)
    tensor = a.transform(Tensor(m, NED))
    assert tensor.frame is Body
    close(tensor.matrix, a.matrix @ m @ a.active_matrix)
    close((Tensor(m, NED) @ Vector(v, NED)).xyz, m @ v)
    close((2 * tensor - tensor).matrix, tensor.matrix)


@pytest.mark.parametrize(
    "operation",
    [
        operator.add,
        operator.sub,
        Vector.dot,
        Vector.cross,
        Vector.isclose,
        lambda a, b: Vector.stack([a, b]),
        lambda a, b: Tensor(np.eye(3), a.frame) @ b,
    ],
)
def test_two_operands_need_one_frame(operation):
    with pytest.raises(FrameMismatchError, match="Body -> NED"):
        operation(Vector([1, 2, 3], NED), Vector([1, 2, 3], Body))
    with pytest.raises(TypeError, match="Vector"):
        operation(Vector([1, 2, 3], NED), np.ones(3))


def test_batches_and_relabelling():
    batch = Vector(RNG.normal(size=(4, 3)), NED)
    assert Vector.stack(batch) == Vector.concatenate([batch[:1], batch[1:]]) == batch
    assert batch.with_frame(Body) == Vector(batch.xyz, Body) != batch
    assert Tensor(np.eye(3)).with_frame(Body) == Tensor(np.eye(3), Body)


def test_what_has_no_answer():
    v = Vector([[1, 0, 0], [0, 0, 0]])
    with pytest.raises(InvalidRotationError, match="zero in row 1"):
        v.unit()
    with pytest.raises(InvalidRotationError, match="divisor is zero"):
        v / 0
    with pytest.raises(TypeError, match="dot"):
        v * v


def test_numpy_functions_do_not_mix_frames():
    u, v = Vector([1, 0, 0], "A"), Vector([0, 2, 0], "A")
    close(np.cross(u, v), [0, 0, 2])
    close(np.linalg.norm(v), 2)
    for mix in (np.cross, np.dot, np.allclose, lambda *both: np.stack(both)):
        with pytest.raises(FrameMismatchError, match="the second is in B"):
            mix(u, v.with_frame("B"))
    with pytest.raises(TypeError, match=r"not a\.matrix @ v"):
        np.eye(3) @ u


def test_a_subclass_that_shadows_a_field_keeps_each_value_s_own():
    class Defaulted(Vector):
        frame = "Body"

        def __new__(cls, *given):  # The driver leaves such a class to the plain path.
            return super().__new__(cls)

    assert (-Defaulted([1, 2, 3], "NED")).frame == "NED"
