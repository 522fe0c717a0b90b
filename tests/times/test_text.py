"""Dates and durations as text are read right, alone, in a list and in a table, or refused."""

from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from astropy.time import Time
from astropy.utils import iers

from rotations import AttitudeHistory, Quaternion, RotationError, RotationWarning
from rotations._times.conversion import as_numpy
from rotations.logs import from_table

from ..support import close


def table_times(texts, **options):
    zeros = [0.0] * len(texts)
    table = {"t": texts, "roll": zeros, "pitch": zeros, "yaw": zeros}
    return from_table(table, time="t", euler=["roll", "pitch", "yaw"], **options).times


@pytest.mark.parametrize(
    ("text", "clock", "zoned"),
    [
        ("2024-138T09:30:15", "09:30:15", False),
        ("2024138T093015Z", "09:30:15", True),
        ("2024-138", "00:00", False),
        ("2024-W20-5T09:30", "09:30", False),
        ("2024-05-17T09:30:15.123 +02:00", "07:30:15.123", True),
        ("2024-05-17 09:30:15 UTC", "09:30:15", True),
        ("2024-05-17t09:30:15z", "09:30:15", True),
        ("2024-05-17 09:30:15.123456 GMT-0330", "13:00:15.123456", True),
        ("2024-05-17T09:30:15+00:19:32", "09:10:43", True),
        ("2024-05-17 09:30:15.1234567 PM +02:00", "19:30:15.1234567", True),
        ("2024-05-17 12:30:15 AM", "00:30:15", False),
        ("2024-05-17 12:30:15 PM", "12:30:15", False),
        ("2024-05-17 09:30:15:250", "09:30:15.25", False),
        ("2024-05-17_09:30:15,5", "09:30:15.5", False),
        ("2024-05-17-09:30:15", "09:30:15", False),
        ("2024-05-17-0930", "09:30", False),
        ("2024-05-17T09:30:15.Z", "09:30:15", True),
        ("2024-05-17T09.5", "09:30", False),
        ("2024-05-17T09-05:00", "14:00", True),
        ("2024-05-17-09-05:00", "14:00", True),
        ("2024-05-17T09+05", "04:00", True),
        ("2024-05-17T09:30-05", "14:30", True),
        ("20240517T093015250", "09:30:15.25", False),
        ("2024-05-17 09:30:15.123456  +02:00", "07:30:15.123456", True),
        ("2024-05-17T09:30:15.12345678999999999999", "09:30:15.123456789", False),
        ("2024-05-17 09:30:01:25", "09:30:01.25", False),
        ("20240517T09300125", "09:30:01.25", False),
        ("2024-05-17-09:31", "09:31", False),
        ("2024-05-17-02:00", "02:00", False),  # As is midnight in the zone -02:00.
        ("2024-05-17+09:30Z", "09:30", True),
        ("2024-05-17+09:30:15", "09:30:15", False),
        ("2024-05-17T09:30:15+00:00:00.000000", "09:30:15", True),
        ("2024-05-17T09:30:15+01:00:01.25", "08:30:13.75", True),
        ("2024-05-17T09:30:15-01:00:01.25", "10:30:16.25", True),
        ("2024-05-17 09:30:15.1234567 CEST+02:00", "07:30:15.1234567", True),
        ("20240517_095911.9", "09:59:11.9", False),
        ("20240517 095911", "09:59:11", False),
        ("20240517.09:59:11", "09:59:11", False),  # Not that many days, as in 1.09:59:11.
        ("2024W205T0930", "09:30", False),
        ("2024-05-17 9:30:15", "09:30:15", False),
        ("2024-05-17 9:30 PM", "21:30", False),
        ("2024-05-17 09:30:15 pm", "21:30:15", False),
        ("2024-05-17 12:30 am", "00:30", False),
    ],
)
def test_forms_that_are_read(text, clock, zoned):
    expected = np.datetime64(f"2024-05-17T{clock}")
    assert as_numpy(text, "t") == as_numpy([text], "t") == (expected, zoned)
    assert as_numpy(np.array([text], "S"), "t") == (expected, zoned)
    assert table_times([text, text.replace("2024", "2025")])[0] == expected


@pytest.mark.parametrize(
    "text",
    [
        "2024-05-17 09.30.58",
        "2024-05-17 09.30",
        "2024-05-17T09.30",
        "2024-05-17_09-05",
        "2024-05-17T09-05",
        "2024-05-17 09:30:15:25.5",
        "2024-05-17T9",
        "2024-05-17+02:00",
        "2024-05-17 09:30:15.1234567 CEST",
        "2024-05-17 09:30:15.1234567junk",
        "2024-05-17 13:30:15 AM",
        "2024-05-17T09:3015",
        "2024-05-17T09:30:250",
        "2024-05-17T24:00:00",
        "2024-05-17T09:60:00",
        "2024-05-17T09:30:61",
        "2024-05-17T09:30:15+24:00",
        "2024-05-17T09:30:15+02:60",
        "2023-02-29",
        "1900-02-29",
        "2024-13-01",
        "2024-00-10",
        "2024-05-00",
        "0000-05-17",
        "2023-366",
        "2024-000",
        "2024-W53-1",
        "2024-W00-1",
        "2024-W20-8",
        "2024-W20-0",
    ],
)
def test_forms_that_are_refused(text):
    for read in (
        lambda: as_numpy(text, "t"),
        lambda: as_numpy(["2020-01-01", text], "t"),
        lambda: table_times([text, text]),
    ):
        with pytest.raises(RotationError, match="is not a time"):
            read()
    with pytest.raises(RotationError, match=r"1 with no time \(first in row 2"):
        table_times(["2020-01-01", "2020-01-02", text], bad_rows="raise")


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%Y-%j", "%G-W%V-%u", "%GW%V%u"])
def test_the_calendar_is_python_s(form):
    days = [date(1895, 1, 1) + timedelta(n) for n in range(0, 78_000, 5)] + [date(9999, 12, 26)]
    texts = [day.strftime(form) for day in days]
    assert as_numpy(texts, "t")[0].tolist() == days
    assert [as_numpy(text, "t")[0].item() for text in texts[::50]] == days[::50]


def test_mixed_forms_keep_their_rows_across_blocks():
    times = [datetime(2024, 2, 28) + n * timedelta(seconds=7.25) for n in range(40_000)]
    assert as_numpy([time.isoformat() for time in times], "t")[0].tolist() == times


def test_the_range_of_nanoseconds_ends_in_utc():
    inside = as_numpy("2262-04-12T01:00:00.1234567+05:00", "t")[0]
    assert inside == np.datetime64("2262-04-11T20:00:00.1234567")
    with pytest.raises(RotationError, match="can have at most six decimals"):
        as_numpy("2262-04-11T23:00:00.1234567-05:00", "t")
    outside = as_numpy("2262-04-11T23:00:00.123456-05:00", "t")[0]
    assert outside == np.datetime64("2262-04-12T04:00:00.123456")


def test_a_very_long_text_keeps_its_zone():
    text = "2024-05-17T09:30:15.25" + "0" * 60 + "+02:00"
    expected = np.datetime64("2024-05-17T07:30:15.25"), True
    assert as_numpy(text, "t") == as_numpy([text], "t") == expected


def test_a_leap_second_is_named_and_the_advice_counts_it():
    texts = ["2015-06-30T23:59:59", "2015-06-30T23:59:60", "2015-07-01T00:00:00"]
    yaws = Quaternion.about("z", [0, 0.1, 0.2])
    for read in (lambda: AttitudeHistory(texts, yaws), lambda: table_times(texts)):
        with pytest.raises(RotationError, match=r"leap second.*\n.*elapsed seconds"):
            read()
    with iers.conf.set_temp("auto_download", False), iers.conf.set_temp("auto_max_age", None):
        t = Time(texts)
        h = AttitudeHistory((t - t[0]).sec, yaws)
    close(h.angular_velocity().z, [0.1] * 3, 1e-9)


@pytest.mark.parametrize("write", [str, lambda span: str(pd.Timedelta(span))])
def test_durations_with_and_without_days_in_one_column(write):
    spans = [timedelta(seconds=s) for s in (-90_000, -1, -0.25, 0, 1, 36_000.5, 86_400, 200_000)]
    texts = [write(span) for span in spans]
    assert table_times(texts).tolist() == spans
    h = AttitudeHistory(texts, Quaternion.about("z", 0.1 * np.arange(8)))
    assert h.times.tolist() == spans
    close([h.at(text).angle for text in texts], 0.1 * np.arange(8))


def test_a_sign_with_no_days_is_that_of_the_whole_duration():
    seconds = table_times(["-0:00:01.5", "0:00:01"]) / np.timedelta64(1, "s")
    assert seconds.tolist() == [-1.5, 1]


def test_a_torn_date_is_not_a_duration():
    texts = ["2024-05-17 09:30:14", "09:30:15", "2024-05-17 09:30:16"]
    assert table_times(texts, bad_rows="drop").tolist() == [
        datetime(2024, 5, 17, 9, 30, second) for second in (14, 16)
    ]


@pytest.mark.parametrize(
    ("texts", "seconds"),
    [
        (
            ["23:59:58", "23:59:59", "1.00:00:00", "1.00:00:01.5000000"],
            [86398, 86399, 86400, 86401.5],
        ),
        (["99:59:58", "99:59:59", "100:00:00", "100:00:01"], [359998, 359999, 360000, 360001]),
        (["-1.00:00:01", "-23:59:59", "0:00:00,5"], [-86401, -86399, 0.5]),
    ],
)
def test_a_clock_that_grows_a_field_is_read(texts, seconds):
    for times in (table_times(texts), as_numpy(texts, "t")[0]):
        assert (times / np.timedelta64(1, "s")).tolist() == seconds


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (["59:58", "59:59"], ["1:00:00", "1:00:01"]),
        (["59:58", "59:58.5", "59:59"], ["1:00:00", "1:00:01"]),
        ([f"23:59:{second:02}" for second in range(60)], ["1:00:00:00", "1:00:00:01"]),
        (["23:59:58", "23:59:59"], ["1d 00:00:00", "1d 00:00:01"]),
        (["57.5", "58.5", "59.5"], ["1:00.5", "1:01.5"]),
        (["58.5", "59.5"], ["0:01:00", "0:01:01", "0:01:02"]),
        (
            ["2024-05-17 23:59:57", "2024-05-17 23:59:58"],
            ["2024-05-17 24:00:00", "2024-05-17 24:00:01"],
        ),
    ],
)
def test_a_clock_that_changes_to_another_form_is_an_error(before, after):
    with pytest.raises(RotationError, match=r"mixes times such as .* not a time of that kind"):
        table_times(before + after, bad_rows="drop")


@pytest.mark.parametrize("ending", ["", ".2500000", "Z"])
@pytest.mark.parametrize("row", [0, 5, 10])
@pytest.mark.parametrize(
    "odd",
    [
        ["2024-05-03T09:3"],
        ["2024"],
        ["15,25"],
        ["2024-05-03T09:30:02024-05-03T09:30:05"],
        ["2024-05-03T09:3", "2024-0"],
        ["0001-01-01T00:00:00.0000000"],
        ["0001-01-01T00:00:00"] * 12,
        ["0000-00-00 00:00:00"] * 12,
        ["9999-12-31T23:59:59.9999999"],
        ["9999-12-31"],
    ],
)
def test_torn_dates_and_placeholders_are_dropped_and_counted(odd, row, ending):
    good = [f"2024-05-03T09:30:{second:02}{ending}" for second in range(10)]
    expected = np.array([text.removesuffix("Z") for text in good], "M8[ns]")
    texts = good[:row] + odd + good[row:]
    assert (table_times(texts, bad_rows="drop") == expected).all()
    with pytest.warns(RotationWarning, match=rf"{len(odd)} with no time \(first in row {row}"):
        table_times(texts)


def test_a_log_may_begin_in_the_year_1():
    texts = ["0001-01-01T00:00:00", "0001-01-01T00:00:01"]
    assert table_times(texts).tolist() == [datetime(1, 1, 1), datetime(1, 1, 1, 0, 0, 1)]


def test_an_empty_column_of_text_has_too_few_rows():
    with pytest.raises(RotationError, match="at least 2 rows"):
        table_times(np.array([], str))


@pytest.mark.parametrize("number", ["17010101", "20240517.093015", "20240517e10"])
def test_a_number_is_not_a_date(number):
    with pytest.raises(RotationError, match="not real numbers or dates"):
        as_numpy(["2020-01-01", number], "t")


@pytest.mark.parametrize(
    ("text", "form", "clock"),
    [
        ("17/05/2024 9:30 PM", "%d/%m/%Y %I:%M %p", "21:30"),
        ("2024-05-17_09-05", "%Y-%m-%d_%H-%M", "09:05"),
        ("2024-05-17T09.30", "%Y-%m-%dT%H.%M", "09:30"),
    ],
)
def test_the_advice_for_other_forms_reads_them(text, form, clock):
    texts = [text, text.replace("2024", "2025")]
    for read in (table_times, lambda texts: AttitudeHistory(texts, Quaternion.about("z", [0, 1]))):
        with pytest.raises(RotationError, match=r"pd\.to_datetime\(\w+, format="):
            read(texts)
    assert table_times(pd.to_datetime(texts, format=form))[0] == np.datetime64(
        f"2024-05-17T{clock}"
    )


def test_a_placeholder_among_parsed_dates_is_dropped():
    dates = np.array(["0001-01-01", "NaT", "2024-05-17T09:30", "2024-05-17T09:31"], "M8[ms]")
    assert (table_times(dates, bad_rows="drop") == dates[2:]).all()
