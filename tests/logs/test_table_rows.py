"""Which rows of a table are kept, and in what order."""

import numpy as np
import pytest

from rotations import RotationError, RotationWarning

from .test_tables import RPY, flight, load, log

DEGREES = {"euler": RPY, "degrees": True}


def since_boot():
    return flight(115, 500).assign(t=90_000_000 + 20_000 * np.arange(500))


@pytest.mark.parametrize(
    "stamps",
    [
        {401: 3_100_000_000_000_000},
        {401: 0},
        {401: 91_000_007},
        {401: -(2**63) + 1},
        {0: 2**62},
        {1: 2**62},
        {499: 98},
        {200: 2**62, 201: 2**61, 202: 5, 300: 7, 301: 7},
    ],
)
def test_a_corrupt_time_is_dropped(stamps):
    table = since_boot()
    expected = load(table.drop(list(stamps)), time_unit="us", **DEGREES)
    table.loc[list(stamps), "t"] = list(stamps.values())
    row, stamp = min(stamps.items())
    count = rf"include {len(stamps)} with a time far .* \(first in row {row}: {stamp}\)\."
    with pytest.warns(RotationWarning, match=count):
        assert load(table, time_unit="us", **DEGREES) == expected
    assert load(table[::-1], time_unit="us", bad_rows="drop", **DEGREES) == expected


def test_a_corrupt_time_need_not_fit_a_duration():
    table = since_boot().astype(float)
    table.loc[7, "t"] = 1e300
    assert len(load(table, time_unit="us", bad_rows="drop", **DEGREES)) == 499


def test_a_row_that_is_far_out_of_place_stays_if_the_table_is_sorted_first():
    table = flight(115).iloc[np.r_[:50, 51:150, 50, 150:200]]
    with pytest.raises(RotationError, match=r"first in row 149.*\n.*sort the table first"):
        load(table, bad_rows="raise", **DEGREES)
    assert len(load(table.sort_values("t"), **DEGREES)) == 200


def two_streams(lateness, block):
    """The order of arrival if even and odd rows are sent apart, in blocks, the odd ones late."""
    row = np.arange(200)
    return np.argsort(row // (2 * block) + (row % 2) * (lateness + 0.5), kind="stable")


@pytest.mark.parametrize(
    "order",
    [
        np.r_[1, 2, 0, 3:200],
        np.r_[:50, 51, 50, 52:200][::-1],
        np.r_[1, 0, 2:200][::-1],
        np.arange(200).reshape(-1, 8)[:, ::-1].ravel(),
        *(two_streams(lateness, 1) for lateness in (1, 3, 6)),
        *(two_streams(0, block) for block in (3, 4, 7)),
        np.argsort(np.arange(200) + np.random.default_rng(0).uniform(0, 7, 200)),
    ],
)
def test_late_rows_are_sorted(order):
    table = flight(115)
    with pytest.warns(RotationWarning, match=r"include \d+ out of order \([^;]*$"):
        assert load(table.iloc[order], **DEGREES) == load(table, **DEGREES)


def test_a_reset_is_named_by_its_row_in_the_table():
    table = since_boot()
    table.loc[300:, "t"] -= 50_000_000
    table.loc[[5, 299], "yaw"] = np.nan
    table.loc[100, "t"] = 0
    with pytest.raises(RotationError, match="back in row 300, from 95960000 to 46000000"):
        load(table, time_unit="us", **DEGREES)


def test_a_reset_in_a_short_or_newest_first_table():
    with pytest.raises(RotationError, match="jumps back in row 3"):
        load(log([65_300, 65_400, 65_500, 64, 164, 264]))
    with pytest.raises(RotationError, match="jumps forward in row 4"):
        load(log([364, 264, 164, 64, 65_500, 65_400, 65_300]))
