"""The quick quantiles are NumPy's."""

import numpy as np
import pytest

from rotations._arrays.quantiles import median, quantile

from ..support import close


@pytest.mark.parametrize("count", [1, 2, 3, 10, 33, 1000])
@pytest.mark.parametrize("decimals", [0, 9], ids=["with ties", "without"])
def test_quantiles_are_numpy_s_and_leave_the_values_in_order(count, decimals):
    values = np.random.default_rng(count).normal(size=count).round(decimals)
    given = values.copy()
    shares = [0, 0.1, 0.5, 31 / 32, 1]
    close([quantile(given, share) for share in shares], np.quantile(values, shares))
    close(median(given), np.median(values))
    assert (given == values).all()
