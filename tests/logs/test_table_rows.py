"""Which rows of a table are kept, and in what order."""

import math
import re

import numpy as np
import pandas as pd
import pytest

from rotations import InvalidRotationError, Quaternion, RotationError, RotationWarning

from ..support import close
from .test_tables import RPY, Q, W, flight, load, log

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
        {3: 0, 495: 2**62},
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


@pytest.mark.parametrize("order", [1, -1], ids=["oldest first", "newest first"])
@pytest.mark.parametrize(
    "stamps",
    [
        {499: 3_100_000_000_000_000},
        {0: -3_100_000_000_000_000},
        {498: 2**61, 499: 2**62},
        {0: -(2**61), 499: 2**61},
    ],
)
def test_a_corrupt_time_at_an_end_is_kept_with_a_warning(stamps, order):
    table = since_boot()
    table.loc[list(stamps), "t"] = list(stamps.values())
    table = table[::order]
    with pytest.warns(RotationWarning, match="far from all the other times") as caught:
        h = load(table, time_unit="us", bad_rows="drop", **DEGREES)
    assert (len(caught), len(h)) == (1, 500)
    stamp, row = re.search(r"holds (\S+) in row (\d+)", str(caught[0].message)).groups()
    assert table["t"].iloc[int(row)] == int(stamp) in stamps.values()
    assert load(table.drop(list(stamps)), time_unit="us", bad_rows="drop", **DEGREES).gaps.size == 0
    max_gap = float(re.search(r"max_gap=(.+)\.$", str(caught[0].message))[1])
    assert load(table, time_unit="us", bad_rows="drop", max_gap=max_gap, **DEGREES) == h


def test_a_date_from_before_the_clock_was_set_warns():
    dates = np.datetime64("2024-05-17") + np.arange(200).astype("m8[s]")
    dates[0] = "1970-01-01"
    with pytest.warns(RotationWarning, match="1970-01-01T00:00:00 in row 0, far from all"):
        load(flight(115), time=dates, **DEGREES)


def test_a_corrupt_last_time_does_not_put_seconds_in_doubt():
    table = flight(115)
    table.loc[199, "t"] = 3.1e15
    with pytest.warns(RotationWarning, match="in row 199, far from all") as caught:
        load(table, **DEGREES)
    assert len(caught) == 1


@pytest.mark.parametrize(("row", "seconds"), [(1, 3600), (499, 3600), (250, 1e7)])
def test_a_long_pause_is_only_a_gap(row, seconds):
    table = since_boot()
    table.loc[row:, "t"] += int(seconds * 1e6)
    h = load(table, time_unit="us", **DEGREES)
    assert (len(h), len(h.gaps)) == (500, 1)


def test_a_corrupt_time_need_not_fit_a_duration():
    table = since_boot().astype(float)
    table.loc[7, "t"] = 1e300
    assert len(load(table, time_unit="us", bad_rows="drop", **DEGREES)) == 499


def test_a_last_time_too_large_for_a_duration_may_be_corrupt():
    table = since_boot()
    table.loc[499, "t"] = 2**63 - 1
    with pytest.raises(RotationError, match=r"9.22e\+18 us.*\n.*corrupt, leave its row out"):
        load(table, time_unit="us", **DEGREES)
    assert len(load(table[:499], time_unit="us", **DEGREES)) == 499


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


def test_a_row_that_is_late_across_a_gap_is_sorted():
    table = flight(115).drop(range(100, 150))
    late = table.iloc[np.r_[:99, 100:108, 99, 108:150]]
    assert load(late, bad_rows="drop", **DEGREES) == load(table, **DEGREES)


def test_a_table_too_short_to_show_a_reset_is_sorted():
    close(load(log([0, 2, 4, 6, 8, 1, 3, 5, 7, 9]), bad_rows="drop").times, np.arange(10))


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


@pytest.mark.parametrize(
    "angles",
    [
        [[0, 0, 30]] * 12 + [[0, 0, 0]] * 5 + [[0, 0, 30]] * 12,
        [[10, 5, 30]] * 12 + [[0, 0, 0]] * 5 + [[-20, 5, 45]] * 12,
        [[0, 0, 0]] * 100 + [[20, 0, 0]] * 100,
        [[0, 0, 0]] * 100 + [[20 + np.sin(i), 0, 0] for i in range(100)],
    ],
)
def test_step_commands_keep_their_zero_rows(angles):
    table = pd.DataFrame(angles, columns=RPY).assign(t=range(len(angles)))
    with pytest.warns(RotationWarning, match="the attitude jumps"):
        h = load(table, bad_rows="raise", **DEGREES)
    close(h.attitudes.degrees, angles)
    close(h.at(14).angle, 0)


@pytest.mark.parametrize("bad_rows", ["warn", "drop", "raise"])
@pytest.mark.parametrize("empty", [[], [7]])
def test_each_advice_on_zero_filled_rows_ends_the_warnings(bad_rows, empty):
    table, zeros = flight(115), [50, 51, 52]
    table.loc[zeros, RPY], table.loc[empty, RPY] = 0, np.nan
    with pytest.raises((RotationError, RotationWarning), match="3 with zero angles") as caught:
        load(table, bad_rows=bad_rows, **DEGREES)
    advice = re.findall(r"pass (.*?)\.(?: |$)", str(caught.value).replace(" and ", ", "))
    to_drop, to_keep = (eval(f"dict({each})", {"math": math}) for each in advice)
    assert load(table, **DEGREES, **to_drop) == load(table.drop(zeros + empty), **DEGREES)
    kept = load(table.drop(empty), **DEGREES, **to_keep)
    close(kept.attitudes.degrees, table.drop(empty)[RPY])


def test_many_step_commands_keep_their_zero_rows():
    yaw = np.tile([30, 0, -45, 0], 10).repeat(12)
    table = pd.DataFrame({"t": range(len(yaw)), "roll": 0, "pitch": 0, "yaw": yaw})
    close(load(table, bad_rows="raise", **DEGREES).attitudes.degrees[:, 2], yaw)


def test_zeros_in_fast_motion_are_dropped_though_they_are_no_jump():
    table = pd.DataFrame({"t": range(30), "roll": 0, "pitch": 0, "yaw": 7 + 5 * np.arange(30)})
    table.loc[6, "yaw"] = 0
    with pytest.warns(RotationWarning, match="1 with zero angles"):
        assert len(load(table, **DEGREES)) == 29


def gyro_flight():
    """A steady turn of 41 deg/s, with rates in the unit of the angles."""
    t = np.arange(200) / 100
    columns = {"t": t, "roll": 0.0, "pitch": 0.0, "yaw": 40 + 41 * t}
    return pd.DataFrame(columns | {"wx": 0.0, "wy": 0.0, "wz": 41.0})


@pytest.mark.parametrize("name", ["wx", "yaw", "pitch"])
@pytest.mark.parametrize("marker", [-9999, 999, -999.25, 32767])
def test_a_marker_in_one_column_warns_and_missing_drops_it(name, marker):
    table = gyro_flight()
    expected = load(table.drop([3, 70, 71]), rates=W, **DEGREES)
    table.loc[3, "roll"] = np.nan
    table.loc[[70, 71], name] = marker
    advice = rf"'{name}' holds {marker} in row 70.*\n.*missing={marker}\."
    with pytest.warns(RotationWarning, match=advice) as caught:
        assert len(load(table, rates=W, bad_rows="drop", **DEGREES)) == 199
    assert len(caught) == 1
    assert load(table, rates=W, missing=marker, bad_rows="drop", **DEGREES) == expected


@pytest.mark.parametrize("wz", [np.arange(800, 1000), [0] * 100 + [1200] * 100, [12_000] * 200])
def test_large_numbers_that_are_no_markers(wz):
    table = gyro_flight().assign(yaw=0, wz=wz)
    close(load(table, rates=W, **DEGREES).rates.z, np.radians(wz))


def test_missing_lists_markers_for_any_column():
    table = gyro_flight().astype({"wy": "float32"})
    table.loc[5, "t"], table.loc[6, "wy"], table.loc[7, RPY] = -1, np.float32(-999.9), 0
    table.loc[8, W] = 0
    counts = "1 with a marker for a time.*1 with no attitude .first in row 7.*1 with no rate"
    with pytest.warns(RotationWarning, match=counts):
        h = load(table, rates=W, missing=[-1, -999.9, 0], **DEGREES)
    close(h.times, table["t"].drop([5, 6, 7]))


def test_no_markers_keeps_every_valid_attitude_and_no_other():
    table = pd.DataFrame(log())
    table.loc[3, RPY], table.loc[4, Q], table.loc[5:12, Q], table.loc[6, W] = 999, 0, -9999, -9999
    assert len(load(table[:5], euler=RPY, degrees=False, missing=()).times) == 5
    assert len(load(table, rates=W, missing=(), bad_rows="drop")) == len(table) - 9


@pytest.mark.parametrize("missing", ["n/a", True, [0, None]])
def test_missing_takes_only_numbers(missing):
    with pytest.raises(RotationError, match="missing takes a number"):
        load(log(), missing=missing)


@pytest.mark.parametrize("form", ["wxyz", "matrix"])
def test_a_few_rows_that_are_no_rotation_are_dropped_but_many_are_an_error(form):
    t = np.arange(2000) / 100
    q = Quaternion.about([1, 2, 3], t / 10)
    numbers = q.wxyz if form == "wxyz" else q.matrix.reshape(-1, 9)
    table, options = pd.DataFrame(numbers.copy()).assign(t=t), {form: range(numbers.shape[1])}
    expected = load(table.drop([2, 50, 900, 901]), **options)
    table.loc[[2, 50, 900, 901], 0] = np.nan, 1e200, 0.2, -40
    with pytest.warns(RotationWarning, match=r"; 3 with a (norm|matrix) .*\(first in row 50: 1e"):
        assert load(table, **options) == expected
    assert load(table, bad_rows="drop", **options) == expected
    assert len(load(table[45:52], bad_rows="drop", **options)) == 6
    table.loc[50:400, 1] = 3
    table.loc[50, 0] = 1
    with pytest.raises(InvalidRotationError, match=r"in row 50 \(bad rows: 353 of 2000\)"):
        load(table, bad_rows="drop", **options)


def test_invalid_rows_that_only_repeat_a_time_are_never_too_many():
    table = pd.DataFrame(log())
    doubled = pd.concat([table.assign(qw=7.0), table]).sort_index(kind="stable")
    assert load(doubled, bad_rows="drop") == load(table)


def test_of_rows_that_share_a_time_the_first_is_kept_when_they_are_sorted():
    newest_first = np.arange(500)[::-1].repeat(2)
    table = pd.DataFrame({"t": newest_first, "roll": 1, "pitch": 2, "yaw": [3, 4] * 500})
    h = load(table, bad_rows="drop", **DEGREES)
    close(h.attitudes.degrees[:, 2], np.full(500, 3))


def steady_turn(hertz, stamp):
    """A turn of 8 deg/s, with times that `stamp` makes from whole seconds and nanoseconds."""
    nanoseconds = 3_456_789 + np.arange(30 * hertz) * (10**9 // hertz + 1_001)
    times = [stamp(*divmod(count, 10**9)) for count in nanoseconds.tolist()]
    return pd.DataFrame({"t": times, "roll": 1, "pitch": 2, "yaw": 8e-9 * nanoseconds})


def unpadded(seconds, nanoseconds):
    return float(f"{seconds}.{nanoseconds}")


def ticking_late(seconds, nanoseconds):
    return seconds - (nanoseconds < 5e7) + nanoseconds / 1e9


@pytest.mark.parametrize("bad_rows", ["warn", "drop"])
@pytest.mark.parametrize(("hertz", "stamp"), [(10, unpadded), (20, unpadded), (5, ticking_late)])
def test_wrong_times_that_sorting_makes_worse_are_named(hertz, stamp, bad_rows):
    table = steady_turn(hertz, stamp)
    with pytest.warns(RotationWarning, match="times longer, so the times are probably") as caught:
        load(table, bad_rows=bad_rows, **DEGREES)
    (warning,) = caught
    assert "bad_rows" not in str(warning.message)
    with pytest.raises(RotationError, match="the times are probably wrong"):
        load(table, bad_rows="raise", **DEGREES)

    advice = re.search(r"time=(.*), for n rows", str(warning.message))[1]
    h = load(table, time=eval(advice, {"np": np, "n": len(table), "rate": hertz}), **DEGREES)
    close(np.degrees(h.angular_velocity().norm), np.full(len(table), 8), 1e-3)
    assert len(load(table.sort_values("t"), max_jump=math.inf, **DEGREES)) == len(table)


@pytest.mark.parametrize(("hertz", "stamp"), [(100, unpadded), (200, ticking_late)])
def test_wrong_times_that_look_like_a_reset_are_named_too(hertz, stamp):
    table = steady_turn(hertz, stamp)
    with pytest.raises(RotationError, match="once a second, the times are wrong") as caught:
        load(table, bad_rows="drop", **DEGREES)
    advice = re.search(r"time=(.*), for n rows", str(caught.value))[1]
    h = load(table, time=eval(advice, {"np": np, "n": len(table), "rate": hertz}), **DEGREES)
    close(np.degrees(h.angular_velocity().norm), np.full(len(table), 8), 1e-2)


def test_a_few_rows_are_too_few_to_doubt_their_times():
    table = pd.DataFrame({"t": [0, 2, 1, 3], "roll": 1, "pitch": 2, "yaw": [5, 5, 50, 50]})
    close(load(table, bad_rows="drop", **DEGREES).attitudes.degrees[:, 2], [5, 50, 5, 50])


@pytest.mark.parametrize("unit", ["us", "ns"])
def test_a_history_shares_no_times_with_its_table(unit):
    table = {"t": np.array([0, 10, 20]), "roll": [0, 0, 0], "pitch": [0, 0, 0], "yaw": [0, 0, 0]}
    h = load(table, euler=RPY, time_unit=unit)
    table["t"][:] = 0
    assert h.times.astype(np.int64).tolist() == [0, 10, 20]
