"""Simulated logs. Ten seeds in a row give each vehicle with and without outliers."""

import pytest

from .simulated import FITS, Case, outcome


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("name", FITS)
def test_every_fit_that_can_be_decided_is_right(name, seed):
    has_one_axis = name == "quaternion_convention" and Case.of(seed).kind == "turntable"
    result, why = outcome(name, seed)
    assert result == ("undecidable" if has_one_axis else "right"), why
