"""Every kernel against the formula that it was written from."""

import math
from contextlib import suppress

import numpy as np
import pytest

from rotations._arrays.running import run, validated_or_none
from rotations._formulas import matrices, quaternions
from rotations._kernels import formulas, generator

from ..support import AWKWARD
from .support import alone, identical, kernel, needs_kernels, noise, plain

pytestmark = needs_kernels

FORMULAS = dict(formulas())
every_kernel = pytest.mark.parametrize(
    "k", list(generator.kernels()), ids=lambda k: f"{k.name}{k.widths}".replace(" ", "")
)
ROWS = 320


def operands_of(k):
    """Each awkward rotation against each other one, in the form that fits, and then noise."""
    q = AWKWARD.T
    forms = {
        1: np.array([quaternions.angle(q)]),
        3: np.array(quaternions.to_rotation_vector(q)),
        4: q,
        9: np.array(matrices.from_quaternion(q)),
    }
    for i, width in enumerate(k.widths):
        awkward = forms.get(width, np.resize(forms[3], (width, len(AWKWARD))))
        pairs = np.repeat(awkward, len(AWKWARD), 1) if i % 2 else np.tile(awkward, len(AWKWARD))
        yield np.hstack([pairs, noise(i + 1, width, ROWS - pairs.shape[1])[i]])


def compare(actual, formula, operands, expected, exact):
    """A library function may be an ulp out, which counts for what an ulp in the input would."""
    if exact:
        return identical(actual, expected)
    actual, expected = np.atleast_2d(actual, expected)
    finite = np.isfinite(expected)
    identical(actual[~finite], expected[~finite])
    with np.errstate(all="ignore"):
        allowed = np.spacing(np.where(finite, abs(expected), 0.0).max(axis=0))
        for towards in (-np.inf, np.inf):
            nudged = plain(run)(formula, *(np.nextafter(x, towards) for x in operands))
            change = np.nan_to_num(abs(nudged - expected)).max(axis=0)
            # A jump at a branch cut is no rounding, and excuses nothing.
            allowed = allowed + np.where(change < 1e6 * allowed, change, 0.0)
        assert (abs(actual - expected) <= 8 * allowed)[finite].all()


def calls_a_library(k):
    return any(call in k.body for call in ("by_row(", "cos(", "sin("))


@every_kernel
def test_a_batch(k):
    formula, operands = FORMULAS[k.name], list(operands_of(k))
    expected = plain(run)(formula, *operands)
    if k.kind != "TEST":
        compare(kernel(formula, *operands), formula, operands, expected, not calls_a_library(k))
    elif len(operands) == 1:
        good = operands[0][:, expected == 1.0]
        assert alone(validated_or_none)(formula, good, False) is good
        for bad in operands[0].T[expected == 0.0]:
            assert alone(validated_or_none)(formula, np.column_stack([good, bad]), False) is None


@every_kernel
def test_single_values(k, monkeypatch):
    formula, operands = FORMULAS[k.name], list(operands_of(k))
    lengths, hypot = [], math.hypot
    monkeypatch.setattr(math, "hypot", lambda *parts: lengths.append(parts) or hypot(*parts))
    expected = {}
    rows = list(zip(*(map(tuple, each.T.tolist()) for each in operands), strict=True))
    for i in range(0, ROWS, 3):
        with suppress(ZeroDivisionError):  # A kernel gives infinity, as a batch does.
            expected[i] = formula(*rows[i])
    assert len(expected) > 10
    if k.kind != "TEST":
        actual = [kernel(formula, *rows[i]) for i in expected]
        assert {type(each) for each in actual} == {tuple if k.kind == "TUPLE" else float}
        operands = [each[:, list(expected)] for each in operands]
        exact = not (lengths or calls_a_library(k))
        compare(np.array(actual).T, formula, operands, np.array([*expected.values()]).T, exact)
    elif len(operands) == 1:
        for i, holds in expected.items():
            assert alone(validated_or_none)(formula, *rows[i], True) is (
                rows[i][0] if holds else None
            )


@every_kernel
def test_extreme_numbers(k):
    if k.kind != "TEST" and not calls_a_library(k):
        extremes = [np.nan, np.inf, -np.inf, 1e308, 5e-324, -0.0, 0.0, 1.0, -2.0, 3.0]
        rng = np.random.default_rng(0)
        operands = [rng.choice(extremes, (width, 99)) for width in k.widths]
        identical(kernel(FORMULAS[k.name], *operands), plain(run)(FORMULAS[k.name], *operands))
