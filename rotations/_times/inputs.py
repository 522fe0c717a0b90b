"""Reading and comparing times, which may be seconds, dates or durations.

Times are subtracted before they are converted to floats, so that no digits are lost.
"""

import datetime
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._arrays.array_likes import real_array
from .._arrays.components import Array, Indices, Mask, Singles, set_read_only
from .._arrays.errors import RotationError, raise_if, warn
from .._arrays.inputs import read_finite
from .._arrays.outputs import read_only
from .._arrays.quantiles import median, quantile
from .._arrays.tracing import holds_tracer, require_untraced
from .conversion import ReadTimes, Zoned, as_numpy, raise_if_missing, require_common_unit
from .conversion import Times as Times
from .conversion import kind_of as kind_of

TimeLike: TypeAlias = ArrayLike | datetime.date | datetime.timedelta | Iterable["TimeLike"]
"""One time or an array of them, as a user may write it."""

DurationLike: TypeAlias = float | datetime.timedelta | np.timedelta64
"""One duration. A number is seconds."""

Instant: TypeAlias = DurationLike | datetime.date | np.datetime64 | str
"""One time."""

_SECOND = np.timedelta64(1, "s")
# Larger integers stay integers, because a float64 would round them.
_LARGEST_EXACT_INTEGER = 2**53
# The time since 1970 in each unit passed this in 1973. Even 1e11 seconds would be 3,000 years.
_MIN_EPOCH_COUNTS = {"ns": 1e17, "us": 1e14, "ms": 1e11}
# Rows that are only out of order go back a few steps. A clock that goes back further has jumped.
STEPS_IN_A_JUMP = 10
# Stamps may come in bursts, so the usual step is averaged over this many rows.
_BURST = 32
# In seconds. A longer wait between two bursts hides too much motion to interpolate across.
_LONGEST_WAIT = 0.1
# A short log is averaged over fewer rows, so that a few gaps stay a minority of this many averages.
_AVERAGES = 16
# In shuffled rows about half of the steps go back, and with a wrapping counter very few do.
_SHUFFLED_FRACTION = 1 / 4
# A few operations on a float time, as in start + i * step, move it by up to this many last digits.
_ROUNDING_ULPS = 4.0
# A query further past an end than this fraction of a step is out of range, whatever the rounding.
_MAX_OVERRUN_IN_STEPS = 1e-3
# Nobody extrapolates a history by this many times its length. The nearest wrong unit is 1,000 off.
_FAR_IN_LENGTHS = 100


class TimeAxis(NamedTuple):
    """The increasing times of a history."""

    times: Times
    steps: Array
    """The seconds between neighbours."""
    zoned: Zoned


def read_times(value: Any, what: str) -> Times:
    """Read times of any shape as a new array. Missing times are an error."""
    return _validated_copy(as_numpy(value, what)[0], what)


def _validated_copy(times: Times, what: str) -> Times:
    """Check that no time is missing, and return a copy. Numbers become floats if that is exact."""
    if times.dtype.kind in "mM":
        if np.datetime_data(times.dtype)[0] in "YM":
            if times.dtype.kind == "m":
                raise RotationError(f"{what} counts months or years, which vary.\nUse days.")
            times = times.astype("datetime64[D]")
        gaps = np.isnat(times)
    elif times.dtype.kind in "iu" and _LARGEST_EXACT_INTEGER < _largest_magnitude(times) < 2**63:
        return times.astype(np.int64)
    else:
        times = real_array(times, what)
        gaps = ~np.isfinite(times)
    raise_if_missing(gaps, what)
    return times.copy()


def _largest_magnitude(integers: Times) -> int:
    return int(abs(integers).max(initial=0))


def read_time_axis(value: Any, least: int) -> TimeAxis:
    """Read a one-dimensional array of at least `least` strictly increasing times."""
    given, zoned = as_numpy(value, "times")
    times = _validated_copy(given, "times")
    if times.ndim != 1 or len(times) < least:
        raise RotationError(
            f"times must be one-dimensional, with at least {least} of them, "
            f"but has shape {times.shape}."
            "\nGive the time of each sample, such as np.linspace(0, 10, 101)."
        )
    steps = seconds_between(times[:-1], times[1:])
    if steps.size and steps.min() <= 0:
        row, hint = _diagnose_disorder(given, steps)
        fault = "repeats" if steps[row - 1] == 0 else "comes before"
        raise RotationError(
            f"times must increase, but {times[row]} in row {row} {fault} {times[row - 1]} "
            f"in row {row - 1}.\n{hint}"
        )
    if given.dtype.kind in "iu":
        _warn_of_epoch(int(given[-1]))
    return TimeAxis(set_read_only(times), set_read_only(steps), zoned)


def _diagnose_disorder(times: Times, steps: Array) -> tuple[int, str]:
    """Return the row at which the times go furthest back, and advice for the likely cause."""
    row = int(steps.argmin()) + 1
    back = -steps[row - 1]
    forward = steps[steps > 0]
    keep = "np.unique(times, return_index=True) gives the rows to keep."
    if back == 0:
        finest = forward.min() if forward.size else 0.0
        if times.dtype == np.float32 and finest <= np.spacing(abs(times).max()):
            return row, "float32 is too coarse for these times: read them again as float64."
        return row, f"Drop the repeats: {keep}"
    if not forward.size and len(times) > 2:
        return row, "They run backwards: reverse the times and the samples, with [::-1]."
    split = f"If a second recording starts there, take rows [:{row}] and [{row}:] separately."
    usual = np.median(forward) if forward.size else back
    starts_again = row > 1 and times[row] <= times[0]
    is_shuffled = np.count_nonzero(steps < 0) > 1 + len(steps) * _SHUFFLED_FRACTION
    if (back > STEPS_IN_A_JUMP * usual or starts_again) and not is_shuffled:
        return row, (
            "The clock jumps back. If a counter wrapped, unwrap its raw counts, as "
            f'np.unwrap(counts.astype("int64"), period=2**32) does for 32 bits. {split}'
        )
    return row, f"If the rows are only out of order, sort them: {keep} {split}"


def epoch_unit(count: float) -> str | None:
    """If `count` is too large for seconds, return the unit in which it is a time since 1970."""
    return next((unit for unit, least in _MIN_EPOCH_COUNTS.items() if count >= least), None)


def _warn_of_epoch(count: int) -> None:
    if unit := epoch_unit(count):
        warn(
            f"times holds integers such as {count}, which are read as seconds",
            f"If they count {unit} since 1970, pass "
            f'np.asarray(times).astype("datetime64[{unit}]"); for another clock, '
            '"timedelta64[...]" with its unit. If they are seconds, pass floats.',
        )


def seconds_between(earlier: Times, later: Times) -> Array:
    difference = later - earlier
    seconds: Array = difference / (_SECOND if difference.dtype.kind == "m" else 1.0)
    return seconds


def usual_step(times: Times) -> float:
    """The typical seconds between samples, which neither bursts nor a few gaps affect."""
    span = max(min(_BURST, len(times) // _AVERAGES), 1)
    ends = times[::span]
    return median(seconds_between(ends[:-1], ends[1:])) / span


def longest_wait(times: Times) -> float:
    """The seconds up to which a step may be only the wait between two bursts of stamps."""
    recurring = quantile(seconds_between(times[:-1], times[1:]), 1 - 1 / _BURST)
    return min(2 * recurring, _LONGEST_WAIT)


def read_seconds(value: Any, what: str) -> Singles:
    """Read durations, given as seconds or as timedeltas, as one component in seconds."""
    if not isinstance(value, float) and not holds_tracer(value):
        times = read_times(value, what)
        if times.dtype.kind == "M":
            raise RotationError(f"{what} must be a duration, not a date.\nSubtract the start.")
        value = times / _SECOND if times.dtype.kind == "m" else times
    return read_finite(value, (), what)


def read_span(value: Any, what: str) -> float:
    """Read one positive duration, in seconds."""
    require_untraced(value)
    seconds = read_seconds(value, what)
    if not isinstance(seconds, tuple) or seconds[0] <= 0:
        raise RotationError(
            f"{what} must be one positive duration, not {value!r}.\nGive seconds, such as 0.1."
        )
    return seconds[0]


def rounding_of(times: Times) -> Array:
    """Return the rounding error to allow in each time, in seconds. Only floats have any."""
    return (
        _ROUNDING_ULPS * np.spacing(abs(times))
        if times.dtype.kind == "f"
        else np.zeros(times.shape)
    )


def read_query(value: Any, times: Times, extrapolate: bool, zoned: Zoned = None) -> Times:
    """Read query times. They must be of the kind of `times` and, unless extrapolating, in range."""
    given, query_zoned = as_numpy(value, "t")
    query = _validated_copy(given, "t")
    if query.dtype != times.dtype:
        query = _comparable(query, times)
    if {zoned, query_zoned} == {True, False}:
        if zoned:
            naive, other = "t", "the history's times"
        else:
            naive, other = "the history's times", "t"
        warn(
            f"{other} came with a time zone, but {naive} did not, and UTC is assumed",
            f"Give {naive} a zone, as in d.replace(tzinfo=zone), or use datetime64 for UTC.",
        )
    plain = query[()]  # A scalar if there is one time, which compares faster.
    if extrapolate or not np.count_nonzero((plain < times[0]) | (plain > times[-1])):
        return query
    outside = ~in_range(query, times)
    if outside.any():
        advice = _advice_on_range(query[outside][0], times)
        problem = "t = {} is outside the history's range"
        hint = f"That is {times[0]} to {times[-1]}. {advice}"
        raise_if(outside, problem, hint, query, error=RotationError)
    return np.asarray(query.clip(times[0], times[-1]))


def _advice_on_range(t: Any, times: Times) -> str:
    """Advise extrapolation only for a time near enough to be in the history's own unit."""
    tick, start, end = np.array([t, times[0], times[-1]]).astype(float)
    if max(start - tick, tick - end) <= _FAR_IN_LENGTHS * (end - start):
        return "To go on past it, pass extrapolate=True."
    question = "t is far outside it: is it in the same unit, and counted from the same start?"
    if kind_of(times) != "numbers":
        return question
    return f"{question} A number is read as seconds, so divide nanoseconds by 1e9, for example."


def read_span_end(value: Any, axis: TimeAxis) -> Times:
    """Read the start or end of a time span. A date far outside the times becomes infinity."""
    given, zoned = as_numpy(value, "t")
    if given.ndim:
        raise RotationError(
            "start and end must be one time each.\nFor several spans, index with a mask."
        )
    if given.dtype.kind == "f" and np.isinf(given):
        return given
    given = _validated_copy(given, "t")
    if kind_of(given) == kind_of(axis.times) != "numbers":
        # Subtracting a date such as datetime.min could overflow. No time zone is a day from UTC.
        if _rough_days(given) < _rough_days(axis.times[0]) - 1:
            return np.array(-np.inf)
        if _rough_days(given) > _rough_days(axis.times[-1]) + 1:
            return np.array(np.inf)
    return read_query(ReadTimes(given, zoned), axis.times, True, axis.zoned)


def _rough_days(time: Times) -> float:
    """Return a date or duration as a float number of days, which cannot overflow."""
    tick = np.ones((), time.dtype.str.replace("M", "m"))
    return float(time.astype(np.int64) * (tick / _SECOND)) / 86_400


def at_or_after(times: Times, start: Times) -> Mask:
    """Whether each time is at or after `start`, from `read_span_end`, allowing for rounding."""
    if np.isinf(start):
        return np.full(times.shape, start < 0)
    return seconds_between(start, times) >= -rounding_of(start)


def at_or_before(times: Times, end: Times) -> Mask:
    """Whether each time is at or before `end`, from `read_span_end`, allowing for rounding."""
    if np.isinf(end):
        return np.full(times.shape, end > 0)
    return seconds_between(end, times) <= rounding_of(end)


def _comparable(query: Times, times: Times) -> Times:
    """Return `query`, after checking that it can be compared with `times`."""
    if not query.size:
        return np.empty(query.shape, times.dtype)
    if kind_of(query) != kind_of(times):
        raise RotationError(
            f"t holds {kind_of(query)}, but the history's times are {kind_of(times)}, from "
            f"{times[0]} to {times[-1]}.\n"
            f"Ask with {kind_of(times)}, such as its first time, {times[0]!r}."
        )
    if kind_of(query) != "numbers":
        require_common_unit([query, times[[0, -1]]], "t and the history's times")
    return query


def in_range(query: Times, times: Times) -> Mask:
    """Whether each time lies between the ends of `times`, or misses one only by rounding."""
    inside: Mask = (query >= times[0]) & (query <= times[-1])
    if times.dtype.kind != "f":
        return inside
    rounding = np.spacing(max(abs(times[0]), abs(times[-1])))
    for end, neighbour in ((times[0], times[1]), (times[-1], times[-2])):
        miss = abs(query - end)
        # Larger errors come from adding up the steps, or from storing either time as a float32.
        with np.errstate(over="ignore"):
            single = np.float32(end)
        # A float32 is widened either exactly or through its shortest decimal, as in a CSV file.
        is_float32_end = np.isin(query, [float(single), float(str(single))])
        is_explained = (miss <= len(times) * rounding) | is_float32_end
        is_small = miss <= _MAX_OVERRUN_IN_STEPS * abs(neighbour - end)
        inside |= (miss <= _ROUNDING_ULPS * rounding) | (is_explained & is_small)
    return inside


def interval_of(query: Times, times: Times) -> Indices:
    """Return the index of the step that holds each time. Outside the range, that of the nearest."""
    # The query is rounded down to the type of the times, or NumPy would convert them all.
    if times.dtype.kind == "i" and query.dtype.kind == "f":
        query = np.floor(query.clip(times[0], times[-1]))
    return times[1:-1].searchsorted(query.astype(times.dtype, copy=False), "right")


def read_only_times(times: Times) -> Times:
    # `read_only` uses the buffer protocol, which does not support dates or durations.
    return read_only(times.view(np.int64)).view(times.dtype)
