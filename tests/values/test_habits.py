"""A survey of expressions whose meaning Python's precedence or a NumPy or SciPy habit may change.

Each gives the number that its writer means, or an error, or a warning. The last table holds those
that have one documented meaning here and another in NumPy.
"""

import math
import re

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotations import (
    AngularVelocity,
    BodyState,
    EulerAngles,
    FrameMismatchError,
    Quaternion,
    RotationError,
    RotationWarning,
    Tensor,
    Vector,
)
from rotations.frames import NED, Body

from ..operations.operation import parameters_of, text_of
from ..support import close, every_class

R = Rotation.from_rotvec([0.3, -0.2, 0.5])
U, V, W = np.array([1.0, 2, 3]), np.array([0.5, -1, 2]), np.array([0.1, 0.2, 0.3])
ROWS = np.arange(1.0, 13).reshape(4, 3)

# Capitals are plain arrays.
K = np.array([1.0, 2, 4, 8])
M = R.inv().as_matrix()
J = np.diag([1.0, 2, 3])
u = Vector(U, NED)
v = Vector(V, NED)
in_body = Vector(V, Body)
vs = Vector(ROWS, NED)
w = AngularVelocity(W, of=Body, relative_to=NED)
ws = AngularVelocity(ROWS / 10, of=Body, relative_to=NED)
j = Tensor.diagonal([1, 2, 3], NED)
js = Tensor.diagonal(ROWS, NED)


def power(t):
    return Rotation.from_rotvec(-t * R.as_rotvec()).as_matrix()


def evaluate(function, cls=Quaternion):
    """Call it with the values that it names. `a` and `c` have the matrix M; `c` has one frame."""
    a = cls.from_attitude(Quaternion.from_scipy(R, kind="orientation", source=NED, target=Body))
    values = {
        "a": a,
        "c": a.with_frames(source=NED, target=NED),
        "batch": cls.stack([a, a]),
        "state": BodyState(a, W),
    }
    return function(*[values[name] for name in parameters_of(function)])


def for_cases(names, cases):
    """Parametrise a test, with each case's first function as its ID."""
    return pytest.mark.parametrize(names, cases, ids=[text_of(case[0]) for case in cases])


def compose_in_place(a, c):
    a @= c
    return a.matrix


def add_in_place():
    x = u
    x += v
    return x


def original_after_changes_in_place():
    x = u
    x += v
    x *= 2
    return u


def subtract_in_place():
    x = w
    x -= in_body
    return x


def vector_times_attitude_in_place(a):
    x = u
    x @= a
    return x


def add_to_an_array_in_place():
    x = U.copy()
    x += u
    return x


def unpack_a_batch_of_three():
    x, _y, _z = vs[:3]
    return x


RIGHT = [
    (lambda c: (~(c**0.3)).matrix, power(-0.3)),
    (lambda c: c**-1 @ u, M.T @ U),
    (lambda a, c: (a @ c**2).matrix, M @ M @ M),
    (lambda a: ~a @ in_body, M.T @ V),
    (lambda a, c: (~a @ a @ c).matrix, M),
    (lambda a: a @ -u, -M @ U),
    (lambda a: -(a @ u), -M @ U),
    (lambda a: 2 * (a @ u), 2 * M @ U),
    (lambda a: a @ u * 2, 2 * M @ U),
    (lambda a: a @ u / 2, M @ U / 2),
    (lambda a: a @ u.cross(v), M @ np.cross(U, V)),
    (lambda a: a @ u + in_body, M @ U + V),
    (compose_in_place, M @ M),
    (lambda: -w * 0.1, -0.1 * W),
    (lambda: -j @ u, -J @ U),
    (lambda: 2 * j @ u, 2 * J @ U),
    (lambda: j @ u / 2, J @ U / 2),
    (lambda: -u.cross(v), np.cross(V, U)),
    (lambda: np.sqrt(2.0) * u, np.sqrt(2.0) * U),
    (add_in_place, U + V),
    (original_after_changes_in_place, U),
    (subtract_in_place, W - V),
    (lambda: sum(vs), ROWS.sum(0)),
    (lambda: sum([j, j]), 2 * J),
    (lambda: np.mean(vs, axis=0), ROWS.mean(0)),
    (lambda: np.sum(vs, axis=-1), ROWS.sum(-1)),
    (lambda: vs / vs.norm, ROWS / np.linalg.norm(ROWS, axis=1, keepdims=True)),
    (lambda: K * ws, K[:, None] * ROWS / 10),
]

REFUSED = [
    (lambda a: 2 * a @ u, TypeError, "write 2 * (a @ v)"),
    (lambda a: -a.to_dcm() @ u, TypeError, "write -(a @ v)"),
    (lambda a: ~(a**0.3), FrameMismatchError, "slerp"),
    (lambda a: a**2 @ u, FrameMismatchError, "slerp"),
    (lambda c: c**1 / 2, TypeError, "not divided"),
    (lambda a, c: a * c, TypeError, "SciPy's r * s is s @ r"),
    (lambda a: a * u, TypeError, "a @ vector"),
    (lambda c: math.prod([c, c]), TypeError, "not multiplied"),
    (lambda a: sum([a, a]), TypeError, "not added"),
    (lambda a: a - a, TypeError, "turn_to"),
    (lambda a: u @ a, TypeError, "goes on the left"),
    (lambda a: U @ a, TypeError, "goes on the left"),
    (vector_times_attitude_in_place, TypeError, "goes on the left"),
    (lambda a: a @ M, TypeError, "a @ DCM(matrix)"),
    (lambda a: a @ j @ ~a, TypeError, "a.transform(tensor)"),
    (lambda a: a.T, AttributeError, "~a"),
    (lambda a: a @ u + v, FrameMismatchError, "cannot add"),
    (lambda a: a @ u.cross(in_body), FrameMismatchError, "cross product"),
    (lambda a: ~a.rotate(u), TypeError, "unary ~"),
    (lambda a: ~a.turned("x", 0.1) @ u, FrameMismatchError, "NED"),
    (lambda a: a.advanced(-w, 0.1), FrameMismatchError, "write w * -1"),
    (lambda a: a.turned(w * 0.1), TypeError, "a.advanced(w, dt)"),
    (lambda batch: np.mean(batch, axis=0), TypeError, "a.mean()"),
    (lambda: (w + w) / 2, FrameMismatchError, "w1 + w2.vector"),
    (lambda: sum(ws), TypeError, "w.xyz"),
    (lambda: u * v, TypeError, "a.dot(b)"),
    (lambda: u @ v, TypeError, "@"),
    (lambda: u**2, TypeError, "**"),
    (lambda: j * u, TypeError, "tensor @ vector"),
    (lambda: j**-1, TypeError, "**"),
    (lambda: M @ u, TypeError, "not a.matrix @ v"),
    (add_to_an_array_in_place, TypeError, "Vector"),
    (lambda: vs * U, RotationError, "do not broadcast"),
    (lambda: vs[:, 0], IndexError, "too many indices"),
    (lambda state: state + state, TypeError, "+"),
    (lambda state: 2 * state, TypeError, "*"),
]

# After each: a phrase of the warning, the spelling that it advises, and what that gives.
WARNED = [
    (
        lambda a: -a.to_quaternion() @ u,
        "-(q @ v)",
        lambda a: -(a @ u),
        -M @ U,
    ),
    (
        lambda: u * V,
        "Tensor.diagonal(gains, v.frame) @ v",
        lambda: Tensor.diagonal(V, u.frame) @ u,
        U * V,
    ),
    (
        lambda: M * u,
        "Tensor(m, x.frame) @ x",
        lambda: Tensor(M, u.frame) @ u,
        M @ U,
    ),
    (
        lambda: M * j,
        "Tensor(m, x.frame) @ x",
        lambda: Tensor(M, j.frame) @ j,
        M @ J,
    ),
    (
        lambda: j * M,
        "scale x[None]",
        lambda: j[None] * M,
        M[..., None, None] * J,
    ),
    (
        lambda: vs[:3] * M,
        "np.asarray(x)",
        lambda: np.asarray(vs[:3]) * M,
        ROWS[:3] * M,
    ),
    (
        lambda: vs * K[:, None],
        "leave out [:, None]",
        lambda: vs * K,
        ROWS * K[:, None],
    ),
    (
        lambda: K[:, None] * ws,
        "scale x[None]",
        lambda: K[:, None] * ws[None],
        K[:, None, None] * ROWS / 10,
    ),
    (
        lambda: js * K[:, None, None],
        "the shape (4,)",
        lambda: js * K,
        js.matrix * K[:, None, None],
    ),
    (
        lambda: vs / np.linalg.norm(vs, axis=1, keepdims=True),
        "keepdims=True",
        lambda: vs / np.linalg.norm(vs, axis=1),
        ROWS / np.linalg.norm(ROWS, axis=1, keepdims=True),
    ),
    (
        lambda batch: np.average(batch, axis=0),
        "a.mean()",
        lambda batch: batch.mean().matrix,
        M,
    ),
]

# Indices, axes and factors count the batch axes only, and == compares whole values.
DOCUMENTED = [
    (lambda: vs[..., 2], ROWS[2]),
    (lambda: vs.sum(axis=-1), ROWS.sum(0)),
    (lambda: vs[:3] * U, ROWS[:3] * U[:, None]),
    (unpack_a_batch_of_three, ROWS[0]),
    (lambda: float(u == U), 0.0),
]


@every_class
@for_cases(("written", "meant"), [*RIGHT, *DOCUMENTED])
def test_it_gives_the_number(cls, written, meant):
    close(np.asarray(evaluate(written, cls)), meant, 1e-14)


@every_class
def test_a_rate_times_minus_one_runs_time_backwards(cls):
    a = evaluate(lambda a: a, cls)
    close(a.advanced(w * -1, 0.1).matrix, a.advanced(W, -0.1).matrix, 1e-14)


@every_class
@for_cases(("written", "error", "phrase"), REFUSED)
def test_it_is_refused(cls, written, error, phrase):
    with pytest.raises(error, match=re.escape(phrase)):
        evaluate(written, cls)


@every_class
@for_cases(("written", "phrase", "advised", "meant"), WARNED)
def test_it_warns_and_the_advice_gives_the_number(cls, written, phrase, advised, meant):
    with pytest.warns(RotationWarning, match=re.escape(phrase)):
        evaluate(written, cls)
    close(np.asarray(evaluate(advised, cls)), meant, 1e-14)


@every_class
def test_nanmean_warns_and_the_advice_gives_the_number(cls):
    a, batch = evaluate(lambda a, batch: (a, batch), cls)
    with pytest.warns(RotationWarning, match=re.escape("np.asarray(a)")):
        np.nanmean(batch, axis=0)
    close(np.nanmean(np.asarray(batch), axis=0), np.asarray(a), 1e-14)


def test_the_mean_that_is_advised_is_right_across_the_wrap():
    headings = EulerAngles([[0, 0, 179], [0, 0, -179]], degrees=True)
    with pytest.warns(RotationWarning):
        assert np.average(headings, axis=0)[2] == 0
    close(abs(headings.mean().yaw), np.pi)


@pytest.mark.parametrize(
    "written",
    [
        lambda: K[:, None] * u,
        lambda: vs * K[:2, None],
        lambda: vs[:1] * [[2]],
        lambda: j * U,
    ],
    ids=text_of,
)
def test_other_batches_of_factors_do_not_warn(written):
    assert written().shape
