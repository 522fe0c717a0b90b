"""`Vector.zeros` and `Vector.from_components`."""

import numpy as np
import pytest

from rotations import InvalidRotationError, RotationError, Vector
from rotations.frames import NED

from ..support import every_shape


@every_shape
def test_zeros(shape):
    assert Vector.zeros(NED, shape) == Vector(np.zeros((*shape, 3)), NED)


def test_zeros_is_one_vector_unless_given_a_count():
    assert Vector.zeros("NED") == Vector([0, 0, 0], NED)
    assert Vector.zeros(NED, 3).shape == (3,)


@pytest.mark.parametrize("arguments", [(3,), (5, NED), ((5, 3), NED), ([5],), (np.int64(5), "NED")])
def test_zeros_says_that_the_frame_comes_before_the_shape(arguments):
    with pytest.raises(TypeError, match=r"Vector\.zeros\(frame, shape=5\)"):
        Vector.zeros(*arguments)
    assert Vector.zeros(NED, shape=5) == Vector(np.zeros((5, 3)), NED)


def test_components_broadcast_and_are_copied():
    x, y = np.array([[1.0], [2.0]]), [3, 4, 5]
    v = Vector.from_components(x, y, 6, NED)
    expected = Vector(np.stack(np.broadcast_arrays(x, y, 6), axis=-1), NED)
    x[:] = 0
    assert v == expected
    assert Vector.from_components(1, 2, 3, NED) == Vector([1, 2, 3], NED)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Vector.zeros(2.5), TypeError, "frame must be a Frame"),
        (lambda: Vector.zeros(NED, 1e3), TypeError, "whole number"),
        (lambda: Vector.zeros(NED, -1), RotationError, "negative"),
        (lambda: Vector.from_components(0, np.nan, 0, NED), InvalidRotationError, "y component"),
        (lambda: Vector.from_components([1, 2], [1, 2, 3], 0, NED), RotationError, "broadcast"),
        (lambda: Vector.from_components(Vector.zeros(NED), 0, 0, NED), TypeError, "Vector"),
    ],
)
def test_bad_input_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
