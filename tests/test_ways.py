"""The `both_ways` fixture reaches the array code. These formulas have no kernels."""

import numpy as np
import pytest

from rotations._arrays.running import SMALL_BATCH_ROWS, run, validated_or_none

from .ways import run_both_ways


@pytest.mark.parametrize("apply", [run, lambda test, parts: validated_or_none(test, parts, False)])
@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (1, [float, np.ndarray]),
        (SMALL_BATCH_ROWS, [float] * SMALL_BATCH_ROWS + [np.ndarray]),
        (SMALL_BATCH_ROWS + 1, [np.ndarray]),
    ],
)
def test_only_a_small_batch_runs_again(apply, rows, expected):
    seen = []

    def formula(a):
        seen.append(type(a[0]))
        return a[0] > 0

    run_both_ways(apply, formula, np.ones((1, rows)))
    assert seen == expected


@pytest.fixture
def seen():
    types = set()
    yield types
    assert types == {float, np.ndarray}


def test_the_fixture_runs_a_test_by_row_and_by_array(both_ways, seen):
    run(lambda a: seen.add(type(a[0])) or a, np.ones((1, 3)))
