"""What happens where values meet NumPy, pandas and SciPy."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

from rotations import (
    DCM,
    AngularVelocity,
    FrameMismatchError,
    Quaternion,
    RotationError,
    RotationWarning,
    Tensor,
    Vector,
    algebra,
)
from rotations.frames import NED, Body

from ..support import Camera, close, every_class

A = Quaternion.random(rng=0, source=NED, target=Body)
M, MOUNT = A.to_dcm(), DCM.random(rng=1, source=Body, target=Camera)
NORTH, NOSE = Vector([1, 0, 0], NED), Vector([1, 0, 0], Body)


def test_products_that_are_right_still_work():
    close(np.dot(M, NORTH), (A @ NORTH).xyz)
    close(np.dot(NOSE, M), (~A @ NOSE).xyz)
    close(np.dot(MOUNT, M), (MOUNT @ A).matrix)
    close(np.linalg.multi_dot([MOUNT, M, NORTH]), (MOUNT @ A @ NORTH).xyz)
    close(np.linalg.solve(M, NOSE), (~A @ NOSE).xyz)
    close(np.einsum("ij,j", M, NORTH), (A @ NORTH).xyz)
    close(np.dot(M, [1, 0, 0]), (A @ NORTH).xyz)
    close(np.dot(A, A), 1)
    close(np.inner(NORTH, M), (A @ NORTH).xyz)
    close(np.tensordot(M, NORTH, 1), (A @ NORTH).xyz)
    close(np.tensordot(M, NOSE, axes=(0, 0)), (~A @ NOSE).xyz)
    close(np.einsum("...ji,...j", M, NOSE), (~A @ NOSE).xyz)
    close(np.einsum("nij,nj->ni", DCM.stack([M] * 3), Vector(np.eye(3), NED)), M.matrix.T)
    close(np.einsum("ii", M), np.trace(M.matrix))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: np.dot(M, NOSE), FrameMismatchError, "Invert the attitude"),
        (lambda: np.dot(M, Tensor(np.eye(3), Body)), FrameMismatchError, "Invert the attitude"),
        (lambda: np.dot(NORTH, M), FrameMismatchError, "must be in Body"),
        (lambda: np.inner(M, NOSE), FrameMismatchError, "Invert the attitude"),
        (lambda: np.inner(NOSE, M), FrameMismatchError, "Invert the attitude"),
        (lambda: np.tensordot(M, NOSE, 1), FrameMismatchError, "Invert the attitude"),
        (lambda: np.tensordot(M, NORTH, axes=([0], [0])), FrameMismatchError, "must be in Body"),
        (lambda: np.einsum("...ij,...j->...i", M, NOSE), FrameMismatchError, "Invert the"),
        (lambda: np.einsum("ij,jk", M, MOUNT), FrameMismatchError, "must be in NED"),
        (lambda: np.dot(M, MOUNT), FrameMismatchError, "Swap them"),
        (lambda: np.einsum("ij,j", MOUNT, NORTH), FrameMismatchError, "Body or Camera"),
        (lambda: np.dot(A.to_euler(), NORTH), TypeError, "a @ v"),
        (lambda: np.inner(NORTH, A.to_euler()), TypeError, "a @ v"),
        (lambda: np.dot(MOUNT, A.to_euler()), TypeError, "b @ a"),
        (lambda: np.concatenate([NORTH[None], NOSE[None]]), FrameMismatchError, "Express"),
        (lambda: pd.DataFrame(np.eye(3)) @ M, TypeError, "on the left"),
        (lambda: pd.Series([1, 0, 0]) @ A.to_euler(), TypeError, "on the left"),
    ],
)
def test_products_that_are_wrong(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize(
    ("function", "a", "b"),
    [
        (lambda *both: np.stack(both), A, ~A),
        (lambda *both: np.concatenate(both), A[None], ~A[None]),
        (np.allclose, M, M.with_frames(source=NED, target=Camera)),
        (np.allclose, A.to_euler(), A.to_euler("321")),
        (np.dot, A, ~A),
        (np.dot, A.to_rotation_vector(), NORTH),
    ],
)
def test_unlike_attitudes_warn_and_keep_the_result(function, a, b):
    with pytest.warns(RotationWarning, match=r"np\.asarray") as caught:
        result = function(a, b)
    assert caught[0].filename == __file__
    assert np.array_equal(result, function(np.asarray(a), np.asarray(b)))


def test_columns_side_by_side_are_no_mistake():
    q = Quaternion.random(3, rng=0, source=NED, target=Body)
    w = AngularVelocity(np.eye(3), of=Body, relative_to=NED)
    assert np.column_stack([np.arange(3), q, ~q, w, ~q @ w]).shape == (3, 15)
    assert np.concatenate([q, ~q, w], axis=1).shape == np.hstack([q, ~q, w]).shape == (3, 11)
    assert np.concatenate([A, NORTH, NOSE]).shape == (10,)
    assert np.stack([A, A]).shape == (2, 4)


@every_class
@pytest.mark.usefixtures("both_ways")
@pytest.mark.parametrize("shape", [(), (3,), (2, 2)])
def test_a_computed_array_is_the_callers_own(cls, shape):
    a, v = cls.random(shape, rng=0), np.ones((*shape, 3))
    before, wxyz = np.array(a), a.to_quaternion().wxyz
    vectors = [a.transform(v), a @ [1, 0, 0], a.rotate(v), algebra.unskew(algebra.skew(v))]
    for vector in vectors:
        close(Rotation.identity().apply(vector), vector)
    arrays = [a.rate(v), algebra.conjugate(wxyz), algebra.left_matrix(wxyz)]
    numbers = [a.angle_to(a), Vector(v).dot(Vector(v)), algebra.norm(wxyz)] if shape else []
    for array in vectors + arrays + numbers:
        array[...] = 0
    close(np.asarray(a), before, 0)


@pytest.mark.usefixtures("both_ways")
@pytest.mark.parametrize("shape", [(), (2,)])
@pytest.mark.parametrize(
    "call",
    [
        lambda v: v * 1e10,
        lambda v: v / 1e-10,
        lambda v: 1e8 * v + 1e8 * v,
        lambda v: 1e8 * v - -1e8 * v,
        lambda v: v.cross(Vector([0, 1e10, 0])),
        lambda v: Tensor(1e10 * np.eye(3)) @ v,
        lambda v: AngularVelocity(1e8 * v) + AngularVelocity(1e8 * v),
        lambda v: Quaternion.identity().advanced(v.xyz, 1e10),
        lambda v: Quaternion([0, 1, 0, 0]) ** (1e8 * v.x),
        lambda v: Quaternion.identity().slerp(Quaternion([0, 1, 0, 0]), 1e8 * v.x),
    ],
)
def test_no_value_holds_infinity(call, shape):
    with pytest.raises(RotationError, match="too large for a float"):
        call(Vector(np.broadcast_to([1e300, 2, 3], (*shape, 3))))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Quaternion.random(-1), RotationError, "negative"),
        (lambda: Quaternion.random((2, 2.5)), TypeError, "whole number"),
        (lambda: Quaternion.random(10**15), RotationError, "does not fit in memory"),
        (lambda: Quaternion.random(10**30), RotationError, "does not fit in memory"),
        (lambda: A.isclose(A, -1), RotationError, "atol is negative"),
        (lambda: NORTH.isclose(NORTH, np.nan), RotationError, "atol"),
    ],
)
def test_sizes_and_tolerances(call, error, message):
    with pytest.raises(error, match=message):
        call()
