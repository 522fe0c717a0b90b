"""Reading dates and durations written as text.

A regular expression finds the fields in each pattern of text, and all the cells of that pattern are
then read at once. A field that is out of range gives NaT, which carries through to the result.
"""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays.components import Mask
from .._arrays.errors import InvalidRotationError, RotationError
from .._arrays.text_cells import Cells, Codes, decoded, text_of

NUMBER = re.compile(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*")

# A date is a day, then optionally a clock time and a zone. Most separators may be left out.
_DAY = r"""
    (?P<year>\d{4}) (?P<dash>-?)
    (   (?P<month>\d\d) (?P=dash) (?P<day>\d\d)         # 2024-05-17
      | W (?P<week>\d\d) ((?P=dash) (?P<weekday>\d))?   # 2024-W20-5
      | (?P<day_of_year>\d{3})                          # 2024-138
    )
"""
# ISO 8601 reads 09.30 as 09:18, and 09-05 as 09:00 in the zone -05. People mean minutes by both,
# so neither is read.
_CLOCK = r"""
    (?P<hour> \d\d | \d(?=:)) (?! [-.] \d\d (?![\d:]))
    (   (?P<colon>:?) (?P<minute>\d\d)
        (   (?P=colon) (?P<second>\d\d)
            ((?P=colon) (?P<fourth_field>\d+) (?![.,]))?    # 09:30:15:250, as some loggers write it
        )?
    )?
    ([.,] (?P<fraction>\d*))?                               # 09:30:15.25
    (\s* (?P<am_pm>AM|PM|am|pm))?
"""
_ZONE = r"""
    (   \s* (?P<utc>Z|z|UTC|GMT)
      | \s* [A-Z]{3,5} (?=\s* [-+] \d\d :? \d\d)            # Any other name needs its offset
    )?
    (\s* (?P<sign>[-+]) (?P<zone_hour>\d\d)
        (:? (?P<zone_minute>\d\d) (:? (?P<zone_second>\d\d) ([.,] (?P<zone_fraction>\d+))?)?)?
    )?
"""
# A plus is a separator, as in a URL, unless what follows could be a zone: 2024-05-17+02:00.
_SEPARATOR = r"(?! \+ \d\d (:? \d\d)? \s* $) \D"
# A number is no date, though one such as 17010101 could be.
_START = rf"(?! {NUMBER.pattern} $) \s*"
_DATE = re.compile(rf"{_START} {_DAY} ({_SEPARATOR} {_CLOCK} {_ZONE})? \s*", re.VERBOSE | re.ASCII)
_DURATION = re.compile(
    r"""
    \ * (?P<minus>-)? (?=\d)
    (   (?P<days>\d{1,8})
        ((?P<word>\ days?) (,?\ \+?)? | \. (?=\d\d:))       # 1 day, 2:03:04 or 1.02:03:04
    )?
    ((?P<hour>\d{1,6}) : (?P<minute>\d\d) : (?P<second>\d\d) ([.,] (?P<fraction>\d+))?)? \ *
    """,
    re.VERBOSE | re.ASCII,
)
"""A duration as Python, pandas and .NET write it."""

# Decimals are counted in femtoseconds, the finest unit in which an hour fits in 64 bits.
_MAX_DECIMALS = 15


class _Fields(NamedTuple):
    """The fields of all the cells that share one pattern."""

    match: re.Match[str]
    codes: Codes

    def number(self, name: str, most_digits: int | None = None) -> NDArray[np.int64]:
        """Return the integer in a field, or in its first few digits. An absent field is 0."""
        number = np.zeros(len(self.codes), np.int64)
        for column in self.codes.T[slice(*self.match.span(name))][:most_digits]:
            number *= 10
            number += column - np.uint8(ord("0"))
        return number

    def decimals(self, name: str, places: int) -> NDArray[np.int64]:
        """Return a field that follows a decimal point, in units of 10**-places."""
        digits = min(len(self.match[name] or ""), places)
        return np.asarray(self.number(name, digits) * 10 ** (places - digits))


def time_of(text: str, what: str, zones: set[bool]) -> NDArray[Any]:
    """Read one text, of any length, as a column with one cell."""
    codes = np.frombuffer(text.encode("ascii", "replace"), np.uint8)
    return times_in([Cells(codes[None], [text], np.zeros(1, int))], what, zones).reshape(())


def times_in(blocks: list[Cells], what: str, zones: set[bool]) -> NDArray[Any]:
    """Read the cells as dates in UTC or as durations, whichever more are. The others become NaT.

    Whether each date had a time zone is added to `zones`.
    """
    dates = _read_cells(blocks, _DATE, "M8[D]", lambda fields: _dates(fields, zones, what))
    durations = _read_cells(blocks, _DURATION, "m8[us]", _durations)
    return min(dates, durations, key=lambda times: np.count_nonzero(np.isnat(times)))


def _read_cells(
    blocks: list[Cells],
    grammar: re.Pattern[str],
    coarsest: str,
    read: Callable[[_Fields], NDArray[Any]],
) -> NDArray[Any]:
    """Call `read` once for each pattern in each block, and put the results back in row order."""
    parts = []
    first_row = 0
    for cells in blocks:
        for i, match in enumerate(map(grammar.fullmatch, cells.patterns)):
            if match:
                rows = np.flatnonzero(cells.pattern_of == i)
                part = read(_Fields(match, np.asfortranarray(cells.codes.take(rows, axis=0))))
                if not np.isnat(part).all():
                    parts.append((first_row + rows, part))
        first_row += len(cells.codes)
    finest = np.result_type(coarsest, *{part.dtype for _, part in parts})
    times = np.full(first_row, "NaT", finest)
    for rows, part in parts:
        times[rows] = _in_unit(part, finest)
    return times


def _dates(fields: _Fields, zones: set[bool], what: str) -> NDArray[Any]:
    """Compute the dates in UTC, with NaT for those that do not exist.

    NumPy's own parser is not used, because in NumPy 1.26 it can crash on an impossible date.
    """
    match = fields.match
    hour, minute, second = map(fields.number, ("hour", "minute", "second"))
    if np.any(second == 60):
        raise InvalidRotationError(
            f"{what} holds {decoded(text_of(fields.codes)[second == 60][0])!a}, a leap second, "
            "which NumPy's dates cannot hold.\n"
            "Give elapsed seconds, such as (t - t[0]).sec with t = astropy.time.Time(texts). "
            "But for the Earth at a date, give the next second, with the dut1 from before it."
        )
    days = _days(fields)
    if match["am_pm"]:
        days[hour > 12] = "NaT"
        hour = hour % 12 + (12 if match["am_pm"].upper() == "PM" else 0)
    clock = _clock(hour, minute, second)
    if match["sign"]:
        offset = _clock(*map(fields.number, ("zone_hour", "zone_minute", "zone_second")))
        offset = offset + fields.decimals("zone_fraction", 6).view("m8[us]")
        clock = clock - offset if match["sign"] == "+" else clock + offset
    dates = _with_fraction(days + clock, fields) if match["hour"] else days
    if np.any(~np.isnat(dates) & ~in_extreme_year(days)):  # A placeholder's zone means nothing.
        zones.add(bool(match["utc"] or match["sign"]))
    return dates


def _days(fields: _Fields) -> NDArray[Any]:
    """Find the days in NumPy's calendar, whichever way they are written."""
    match, year = fields.match, fields.number("year")
    if match["month"]:
        month = fields.number("month")
        months = (12 * (year - 1970) + month - 1).view("M8[M]")
        months[(year == 0) | (month == 0) | (month > 12)] = "NaT"
        return _nth_day(fields.number("day"), months)
    years = np.where(year > 0, (year - 1970).view("M8[Y]"), np.datetime64("NaT", "Y"))
    if match["day_of_year"]:
        return _nth_day(fields.number("day_of_year"), years)
    # A week belongs to the year of its Thursday. NumPy's weeks, like 1970, begin on a Thursday.
    days_to_thursday = -years.astype("M8[D]").view(np.int64) % 7
    thursdays = _nth_day(1 + days_to_thursday + 7 * (fields.number("week") - 1), years)
    weekday = fields.number("weekday") if match["weekday"] else 1
    return np.asarray(_nth_day(weekday, thursdays.astype("M8[W]")) - np.timedelta64(3, "D"))


def _nth_day(n: Any, periods: NDArray[Any]) -> NDArray[Any]:
    """The nth day of each year, month or week, or NaT if it has no such day."""
    days = periods + np.asarray(n - 1, "m8[D]")
    return np.where(days.astype(periods.dtype) == periods, days, np.datetime64("NaT", "D"))


def in_extreme_year(dates: NDArray[Any]) -> Mask:
    """Which dates are in the year 1 or 9999, as loggers write for no date."""
    return (dates < np.datetime64("0002")) | (dates >= np.datetime64("9999"))


def _clock(hour: Any, minute: Any, second: Any) -> NDArray[Any]:
    """The time since midnight, or NaT if no clock shows it."""
    exists = (hour < 24) & (minute < 60) & (second < 60)
    return np.where(exists, _seconds(0, hour, minute, second), np.timedelta64("NaT", "s"))


def _durations(fields: _Fields) -> NDArray[Any]:
    days, hour, minute, second = map(fields.number, ("days", "hour", "minute", "second"))
    sign = -1 if fields.match["minus"] else 1
    if fields.match["word"]:  # The sign is that of the days alone: "-1 day, 23:59:59" is -1 s.
        return _with_fraction(_seconds(sign * days, hour, minute, second), fields)
    return np.asarray(sign * _with_fraction(_seconds(days, hour, minute, second), fields))


def _seconds(days: Any, hours: Any, minutes: Any, seconds: Any) -> NDArray[Any]:
    return np.asarray(((days * 24 + hours) * 60 + minutes) * 60 + seconds, "m8[s]")


def _with_fraction(whole: NDArray[Any], fields: _Fields) -> NDArray[Any]:
    """Add the decimals of the last field to dates or durations in whole seconds.

    The result is in microseconds, or in nanoseconds if the seconds have more than six decimals.
    """
    match = fields.match
    field = "fourth_field" if match.groupdict().get("fourth_field") else "fraction"
    femtoseconds = fields.decimals(field, _MAX_DECIMALS)
    if not match["second"]:  # The decimals are of a minute or of an hour.
        femtoseconds *= 60 if match["minute"] else 3600
    elif len(match[field] or "") > 6:
        nanoseconds = (femtoseconds // 10**6).view("m8[ns]")
        return np.asarray(_in_unit(whole, np.dtype(f"{whole.dtype.kind}8[ns]")) + nanoseconds)
    microseconds = (femtoseconds + 10**9 // 2) // 10**9
    return np.asarray(whole + microseconds.view("m8[us]"))


def _in_unit(times: NDArray[Any], finer: np.dtype[Any]) -> NDArray[Any]:
    """Convert times to a finer unit, with NaT for those that it cannot hold."""
    if times.dtype == finer:
        return times
    # A count of 1, converted, is the number of finer units in each of the present ones.
    factor = np.ones((), times.dtype).astype(finer).astype(np.int64)
    fits = np.abs(times.astype(np.int64)) < np.iinfo(np.int64).max // factor
    return np.where(fits, times, np.array("NaT", times.dtype)).astype(finer)


def require_common_unit(parts: list[NDArray[Any]], what: str) -> None:
    """Raise if a time does not fit in the finest unit among `parts`. NumPy overflows silently."""
    finest = np.result_type(*{part.dtype for part in parts})
    for part in parts:
        if part.dtype != finest and (np.isnat(_in_unit(part, finest)) & ~np.isnat(part)).any():
            raise RotationError(
                f"{what} cannot be compared: one lies outside the range of {finest}.\n"
                "Give them all in one coarser unit, with .astype."
            )
