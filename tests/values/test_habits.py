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

from ..support import close, every_class

R = Rotation.from_rotvec([0.3, -0.2, 0.5])
U, V, W = np.array([1.0, 2, 3]), np.array([0.5, -1, 2]), np.array([0.1, 0.2, 0.3])
ROWS = np.arange(1.0, 13).reshape(4, 3)

# Capitals are plain arrays. `a` and `c` have the matrix M, and `c` stays in one frame.
NAMES = {
    "np": np,
    "math": math,
    "Tensor": Tensor,
    "U": U,
    "V": V,
    "W": W,
    "ROWS": ROWS,
    "K": np.array([1.0, 2, 4, 8]),
    "M": R.inv().as_matrix(),
    "J": np.diag([1.0, 2, 3]),
    "power": lambda t: Rotation.from_rotvec(-t * R.as_rotvec()).as_matrix(),
    "u": Vector(U, NED),
    "v": Vector(V, NED),
    "in_body": Vector(V, Body),
    "vs": Vector(ROWS, NED),
    "w": AngularVelocity(W, of=Body, relative_to=NED),
    "ws": AngularVelocity(ROWS / 10, of=Body, relative_to=NED),
    "j": Tensor.diagonal([1, 2, 3], NED),
    "js": Tensor.diagonal(ROWS, NED),
}


def evaluate(code, cls=Quaternion):
    a = cls.from_attitude(Quaternion.from_scipy(R, kind="orientation", source=NED, target=Body))
    names = {
        **NAMES,
        "a": a,
        "c": a.with_frames(source=NED, target=NED),
        "batch": cls.stack([a, a]),
    }
    names["state"] = BodyState(a, W)
    *statements, last = code.split("; ")
    exec("\n".join(statements), names)
    return eval(last, names)


RIGHT = {
    "(~c ** 0.3).matrix": "power(-0.3)",
    "c ** -1 @ u": "M.T @ U",
    "(a @ c ** 2).matrix": "M @ M @ M",
    "~a @ in_body": "M.T @ V",
    "(~a @ a @ c).matrix": "M",
    "a @ -u": "-M @ U",
    "-(a @ u)": "-M @ U",
    "2 * (a @ u)": "2 * M @ U",
    "a @ u * 2": "2 * M @ U",
    "a @ u / 2": "M @ U / 2",
    "a @ u.cross(v)": "M @ np.cross(U, V)",
    "a @ u + in_body": "M @ U + V",
    "x = a; x @= c; x.matrix": "M @ M",
    "a.advanced(w * -1, 0.1).matrix": "a.advanced(W, -0.1).matrix",
    "-w * 0.1": "-0.1 * W",
    "-j @ u": "-J @ U",
    "2 * j @ u": "2 * J @ U",
    "j @ u / 2": "J @ U / 2",
    "-u.cross(v)": "np.cross(V, U)",
    "np.sqrt(2.0) * u": "np.sqrt(2.0) * U",
    "x = u; x += v; x": "U + V",
    "x = u; x += v; x *= 2; u": "U",
    "x = w; x -= in_body; x": "W - V",
    "sum(vs)": "ROWS.sum(0)",
    "sum([j, j])": "2 * J",
    "np.mean(vs, axis=0)": "ROWS.mean(0)",
    "np.sum(vs, axis=-1)": "ROWS.sum(-1)",
    "vs / vs.norm": "ROWS / np.linalg.norm(ROWS, axis=1, keepdims=True)",
    "K * ws": "K[:, None] * ROWS / 10",
}

REFUSED = {
    "2 * a @ u": (TypeError, "write 2 * (a @ v)"),
    "-a.to_dcm() @ u": (TypeError, "write -(a @ v)"),
    "~a ** 0.3": (FrameMismatchError, "slerp"),
    "a ** 2 @ u": (FrameMismatchError, "slerp"),
    "c ** 1 / 2": (TypeError, "not divided"),
    "a * c": (TypeError, "SciPy's r * s is s @ r"),
    "a * u": (TypeError, "a @ vector"),
    "math.prod([c, c])": (TypeError, "not multiplied"),
    "sum([a, a])": (TypeError, "not added"),
    "a - a": (TypeError, "turn_to"),
    "u @ a": (TypeError, "goes on the left"),
    "U @ a": (TypeError, "goes on the left"),
    "x = u; x @= a; x": (TypeError, "goes on the left"),
    "a @ M": (TypeError, "a @ DCM(matrix)"),
    "a @ j @ ~a": (TypeError, "a.transform(tensor)"),
    "a.T": (AttributeError, "~a"),
    "a @ u + v": (FrameMismatchError, "cannot add"),
    "a @ u.cross(in_body)": (FrameMismatchError, "cross product"),
    "~a.rotate(u)": (TypeError, "unary ~"),
    "~a.turned('x', 0.1) @ u": (FrameMismatchError, "NED"),
    "a.advanced(-w, 0.1)": (FrameMismatchError, "write w * -1"),
    "a.turned(w * 0.1)": (TypeError, "a.advanced(w, dt)"),
    "np.mean(batch, axis=0)": (TypeError, "a.mean()"),
    "(w + w) / 2": (FrameMismatchError, "w1 + w2.vector"),
    "sum(ws)": (TypeError, "w.xyz"),
    "u * v": (TypeError, "a.dot(b)"),
    "u @ v": (TypeError, "@"),
    "u ** 2": (TypeError, "**"),
    "j * u": (TypeError, "tensor @ vector"),
    "j ** -1": (TypeError, "**"),
    "M @ u": (TypeError, "not a.matrix @ v"),
    "x = U.copy(); x += u; x": (TypeError, "Vector"),
    "vs * U": (RotationError, "do not broadcast"),
    "vs[:, 0]": (IndexError, "too many indices"),
    "state + state": (TypeError, "+"),
    "2 * state": (TypeError, "*"),
}

# For each: a phrase of the warning, the spelling that it advises, and what that gives.
WARNED = {
    "-a.to_quaternion() @ u": ("-(q @ v)", "-(a @ u)", "-M @ U"),
    "u * V": ("Tensor.diagonal(gains, v.frame) @ v", "Tensor.diagonal(V, u.frame) @ u", "U * V"),
    "M * u": ("Tensor(m, x.frame) @ x", "Tensor(M, u.frame) @ u", "M @ U"),
    "M * j": ("Tensor(m, x.frame) @ x", "Tensor(M, j.frame) @ j", "M @ J"),
    "j * M": ("scale x[None]", "j[None] * M", "M[..., None, None] * J"),
    "vs[:3] * M": ("np.asarray(x)", "np.asarray(vs[:3]) * M", "ROWS[:3] * M"),
    "vs * K[:, None]": ("leave out [:, None]", "vs * K", "ROWS * K[:, None]"),
    "K[:, None] * ws": ("scale x[None]", "K[:, None] * ws[None]", "K[:, None, None] * ROWS / 10"),
    "js * K[:, None, None]": ("the shape (4,)", "js * K", "js.matrix * K[:, None, None]"),
    "vs / np.linalg.norm(vs, axis=1, keepdims=True)": (
        "keepdims=True",
        "vs / np.linalg.norm(vs, axis=1)",
        "ROWS / np.linalg.norm(ROWS, axis=1, keepdims=True)",
    ),
    "np.average(batch, axis=0)": ("a.mean()", "batch.mean().matrix", "M"),
    "np.nanmean(batch, axis=0)": ("np.asarray(a)", "np.nanmean(np.asarray(batch), axis=0)", "a"),
}

# Indices, axes and factors count the batch axes only, and == compares whole values.
DOCUMENTED = {
    "vs[..., 2]": "ROWS[2]",
    "vs.sum(axis=-1)": "ROWS.sum(0)",
    "vs[:3] * U": "ROWS[:3] * U[:, None]",
    "x, y, z = vs[:3]; x": "ROWS[0]",
    "float(u == U)": "0.0",
}


@every_class
@pytest.mark.parametrize(("code", "meant"), [*RIGHT.items(), *DOCUMENTED.items()])
def test_it_gives_the_number(cls, code, meant):
    close(np.asarray(evaluate(code, cls)), evaluate(meant, cls), 1e-14)


@every_class
@pytest.mark.parametrize("code", REFUSED)
def test_it_is_refused(cls, code):
    error, phrase = REFUSED[code]
    with pytest.raises(error, match=re.escape(phrase)):
        evaluate(code, cls)


@every_class
@pytest.mark.parametrize("code", WARNED)
def test_it_warns_and_the_advice_gives_the_number(cls, code):
    phrase, advised, meant = WARNED[code]
    with pytest.warns(RotationWarning, match=re.escape(phrase)):
        evaluate(code, cls)
    close(np.asarray(evaluate(advised, cls)), np.asarray(evaluate(meant, cls)), 1e-14)


def test_the_mean_that_is_advised_is_right_across_the_wrap():
    headings = EulerAngles([[0, 0, 179], [0, 0, -179]], degrees=True)
    with pytest.warns(RotationWarning):
        assert np.average(headings, axis=0)[2] == 0
    close(abs(headings.mean().yaw), np.pi)


@pytest.mark.parametrize("code", ["K[:, None] * u", "vs * K[:2, None]", "vs[:1] * [[2]]", "j * U"])
def test_other_batches_of_factors_do_not_warn(code):
    assert evaluate(code).shape
