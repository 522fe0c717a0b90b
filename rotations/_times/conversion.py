"""Converting times in any form to a NumPy array of numbers, datetime64 or timedelta64.

Several functions take a set `zones`. For each date they add to it whether the date had a time zone.
"""

import datetime
import re
from collections.abc import Iterable, Mapping
from numbers import Number
from typing import Any, TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from .._arrays.array_likes import PLAIN_NUMBER_TYPES, require_plain_numbers
from .._arrays.errors import InvalidRotationError, RotationError, raise_if, warn
from .._arrays.text_cells import decoded, in_blocks
from .._arrays.tracing import require_untraced
from .text import NUMBER, time_of, times_in
from .text import require_common_unit as require_common_unit

Times: TypeAlias = NDArray[Any]
Zoned: TypeAlias = bool | None
"""Whether dates came with a time zone. None for NumPy's own, which cannot have one."""

_KINDS = {"M": "dates", "m": "durations"}
# NumPy converts a timedelta to 64-bit microseconds, which overflow silently past this many days.
_MOST_DAYS_IN_MICROSECONDS = 2**63 // (86_400 * 10**6) - 1


@attrs.frozen(eq=False)
class ReadTimes:
    """Times that are already converted, with whether they had a zone, which NumPy cannot store."""

    times: Times
    zoned: Zoned

    def __array__(self) -> Times:
        return self.times


def kind_of(times: Times) -> str:
    """Return "dates", "durations" or "numbers"."""
    return _KINDS.get(times.dtype.kind, "numbers")


def as_numpy(value: Any, what: str) -> tuple[Times, Zoned]:
    """Convert times to an array, which may share memory with `value`, and say if they had a zone.

    Dates with a zone are converted to UTC.
    """
    if isinstance(value, ReadTimes):
        return value.times, value.zoned
    require_untraced(value)
    zones: set[bool] = set()
    times = _convert(value, what, zones)
    return times, zoned_or_warn(zones, what)


def zoned_or_warn(zones: set[bool], what: str) -> Zoned:
    """Say whether dates had a time zone, and warn if only some did."""
    if len(zones) > 1:
        warn(
            f"{what} mixes dates with and without a time zone, and those without are read as UTC",
            "Give each its zone, as in d.replace(tzinfo=zone), or an offset in the text.",
        )
    return max(zones, default=None)


def raise_if_missing(gaps: Any, what: str) -> None:
    raise_if(gaps, f"{what} holds NaN, NaT or infinity", "Drop those rows.", error=RotationError)


def _convert(value: Any, what: str, zones: set[bool]) -> Times:
    """Convert one time or a container of times.

    Lists are read item by item, since NumPy would silently force mixed items into one kind.
    """
    if type(value) in PLAIN_NUMBER_TYPES:
        return np.array(value)
    if isinstance(value, str | bytes):
        return _from_text(value, what, zones)
    if isinstance(value, datetime.date | datetime.timedelta):
        return _from_python(value, zones)
    if value is None:
        return np.array(np.nan)
    if hasattr(value, "as_py"):  # An Arrow scalar.
        return _convert(value.as_py(), what, zones)
    if hasattr(type(value), "jd1"):  # An astropy Time or TimeDelta.
        raise InvalidRotationError(
            f"{what} holds an astropy {type(value).__name__}, whose time scale would be lost.\n"
            "Give seconds, as (t - start).sec or a TimeDelta's .sec, or dates, as t.utc.datetime64."
        )
    if not isinstance(value, list | tuple | np.generic):
        require_plain_numbers(value, what)
    if hasattr(value, "__array__") or not isinstance(value, Iterable):
        return _from_array(value, what, zones)
    if isinstance(value, Mapping | set | frozenset):
        raise _not_a_time(value, what)
    return _from_list(list(value), what, zones)


def _from_array(value: Any, what: str, zones: set[bool]) -> Times:
    """Convert an array, a table's column or a NumPy scalar."""
    dtype: Any = getattr(value, "dtype", None)
    if getattr(dtype, "kind", None) == "M":
        # Unless it is asked for NumPy's type, pandas returns dates with a zone as objects.
        array = np.asarray(value, getattr(dtype, "numpy_dtype", None) or dtype.base)
    else:
        array = np.asarray(value)
    if array.dtype.kind == "M" and not isinstance(value, np.ndarray | np.generic):
        zones.add(_has_zone(value))
    if array.dtype.kind not in "OSUT":  # Neither objects nor text.
        return array.astype(array.dtype.newbyteorder("="), copy=False)
    if array.ndim or array.item() is not value:
        return _convert(array.tolist(), what, zones)
    # NumPy has only wrapped one object, which may be a number such as a Decimal.
    if not isinstance(value, Number):
        raise _not_a_time(value, what)
    return array


def _has_zone(column: Any) -> bool:
    """Whether a column of dates from pandas, polars or Arrow has a time zone."""
    kind = column.dtype if hasattr(column, "dtype") else getattr(column, "type", None)
    kind = getattr(kind, "pyarrow_dtype", kind)
    return bool(getattr(kind, "tz", None) or getattr(kind, "time_zone", None))


def _from_list(items: list[Any], what: str, zones: set[bool]) -> Times:
    """Convert a list whose items must all have the same kind and shape."""
    if PLAIN_NUMBER_TYPES.issuperset(map(type, items)):
        return np.array(items)
    if set(map(type, items)) <= {str, bytes, np.str_, np.bytes_}:
        times = times_in(list(in_blocks(np.array(items, object))), what, zones)
        if not np.isnat(times).any():
            return times
        # Reading item by item is slow, so first try the one that is likely to raise.
        _from_text(items[np.isnat(times).argmax()], what, zones)
    parts = [_convert(item, what, zones) for item in items]
    if len({part.shape for part in parts}) > 1:
        raise RotationError(
            f"{what} has no regular shape.\n"
            "Give every row the same length, or join the rows with np.concatenate."
        )
    kinds = [kind_of(part) for part in parts]
    if len(set(kinds)) > 1:
        raise_if_missing([np.any(part != part) for part in parts], what)
        row = next(row for row, kind in enumerate(kinds) if kind != kinds[0])
        raise RotationError(
            f"{what} mixes {kinds[0]} and {kinds[row]}, first in row {row}.\nGive only one kind."
        )
    if kinds[0] != "numbers":
        require_common_unit(parts, f"the {kinds[0]} in {what}")
    return np.array([part[()] for part in parts])


def _from_python(time: Any, zones: set[bool]) -> Times:
    """Convert a date, datetime or timedelta, of Python or of pandas."""
    offset = time.utcoffset() if getattr(time, "tzinfo", None) else None
    if isinstance(time, datetime.date):
        zones.add(offset is not None)
    if hasattr(time, "to_numpy"):  # pandas' Timestamp and Timedelta also hold nanoseconds.
        return np.array(time.to_numpy())
    if isinstance(time, datetime.timedelta) and abs(time.days) > _MOST_DAYS_IN_MICROSECONDS:
        return np.array(time.days, "m8[D]")
    if offset is not None:
        time = time.replace(tzinfo=None) - offset
    return np.array(time, "M8" if isinstance(time, datetime.date) else "m8")


def _from_text(written: str | bytes, what: str, zones: set[bool]) -> Times:
    """Convert one date or duration written as text. Empty text is a missing value."""
    text = decoded(written).strip()
    if not text:
        return np.array(np.nan)
    if NUMBER.fullmatch(text):  # Some, such as 17010101, would pass for a date.
        raise InvalidRotationError(
            f"{what} holds the text {text!a}, not real numbers or dates.\nIf it is seconds, "
            'convert it with .astype(float). Write a date with hyphens, as "2024-05-17".'
        )
    time = time_of(text, what, zones)
    if np.isnat(time):
        raise _not_a_time(text, what)
    return time


def _not_a_time(item: object, what: str) -> InvalidRotationError:
    hint = "Read other text with pd.to_datetime(texts, format=...)."
    if re.search(r"[.,]\d{7}", str(item)):
        hint += " A time outside the range of datetime64[ns] can have at most six decimals."
    return InvalidRotationError(
        f"{what} holds {item!a:.60}, which is not a time.\nGive real numbers of seconds, "
        f'durations, dates, or ISO 8601 text such as "2024-05-17T09:30:00Z". {hint}'
    )
