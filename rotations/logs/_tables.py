"""From a table of named columns to a history, and back."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays.components import Array, Indices, Mask
from .._arrays.errors import RotationError, suppress_warnings, warn
from .._arrays.inputs import read_flag
from .._attitudes.attitude import Attitude
from .._attitudes.dcm import DCM
from .._attitudes.euler_angles import EulerAngles
from .._attitudes.internals import flight_names, in_turn_order, rearranged, sequence_of
from .._attitudes.quaternion import Quaternion
from .._attitudes.sequence import EulerSequence, SequenceLike
from .._history.history import AttitudeHistory
from .._times.conversion import ReadTimes
from .._times.inputs import STEPS_IN_A_JUMP, DurationLike, Times, seconds_between
from .._values import arguments
from .._values.frame import A, B, OptionalTag
from . import _labels, _row_checks
from ._columns import NANOSECONDS_IN, Column, Name, Table, TimedRows, computed

_WIDTHS = {"wxyz": 4, "euler": 3, "matrix": 9, "rates": 3}
_STEPS_IN_A_GAP = 10


def from_table(
    table: Table,
    *,
    time: Name,
    wxyz: Sequence[Name] | None = None,
    euler: Sequence[Name] | None = None,
    matrix: Sequence[Name] | None = None,
    sequence: SequenceLike = "XYZ",
    degrees: bool | None = None,
    rates: Sequence[Name] | None = None,
    time_unit: Literal["s", "ms", "us", "ns"] | None = None,
    max_gap: DurationLike | None = None,
    bad_rows: Literal["warn", "drop", "raise"] = "warn",
    source: OptionalTag[A] = None,
    target: OptionalTag[B] = None,
) -> AttitudeHistory[A, B]:
    """The history, from `source` to `target`, in a DataFrame, Arrow table, dict or record array.

    Name the columns of one of `wxyz` (scalar first), `euler` (as `sequence` lists them) or `matrix`
    (row by row, as `DCM` takes it), and those of the body `rates` if they are wanted. Angles and
    rates are in radians unless `degrees`. `time` holds dates, durations, ISO 8601 text, or numbers
    in `time_unit`, which become timedelta64 unless they are seconds. With `degrees` or `time_unit`
    left out, numbers that are implausible as radians or seconds warn.

    Rows that lack a time, an attitude or a rate, or that repeat a time, are dropped, and rows
    slightly out of order are sorted. `bad_rows` says whether to "warn" of that, "drop" quietly or
    "raise". A step longer than `max_gap` seconds is a gap: by default, ten times the median step.

    >>> log = {"t": [0, 1, 2], "roll": [0, 0, 0], "pitch": [0, 0, 0], "yaw": [10, "n/a", 30]}
    >>> h = logs.from_table(
    ...     log, time="t", euler=["roll", "pitch", "yaw"], degrees=True, bad_rows="drop"
    ... )
    >>> h.at(1).degrees.round(9).tolist()
    [0.0, 0.0, 20.0]
    """
    unit = "s" if time_unit is None else time_unit
    _require_one_of(unit, list(NANOSECONDS_IN), "time_unit")
    _require_one_of(bad_rows, ["warn", "drop", "raise"], "bad_rows")
    in_degrees = read_flag(degrees, "degrees")
    euler_sequence = sequence_of(sequence)
    form, names = _attitude_form(wxyz=wxyz, euler=euler, matrix=matrix)
    columns = _find_columns(table, time, form, names, rates, euler_sequence)

    numbers = _read_numbers(columns.attitude, in_degrees)
    body_rates = _read_numbers(columns.rates, in_degrees)
    has_attitude = _row_checks.rows_with_an_attitude(numbers, in_degrees)
    first_row = int(has_attitude.argmax()) if len(columns.time) else 0
    angle_columns = columns.attitude + columns.rates if form == "euler" else columns.rates
    for column in angle_columns:
        _labels.check_angle_unit(column, first_row, in_degrees)
    rows, times, zoned = _read_times(columns.time, first_row, unit)

    faults = _BadRows(len(columns.time))
    rows, times = _complete_rows(rows, times, has_attitude, body_rates, columns, faults)
    rows, times = _sort_rows(rows, times, numbers, columns.time, faults)
    faults.require_two(len(rows))
    kept = rows if faults.found else slice(None)  # A slice copies nothing.

    attitudes: Attitude[A, B]
    if form == "euler":
        if degrees is None and _row_checks.warn_if_degrees(columns.attitude[1], numbers[1, kept]):
            degrees = False  # One warning is enough.
        attitudes = EulerAngles(
            numbers[:, kept].T, euler_sequence, degrees=degrees, source=source, target=target
        )
    else:
        attitudes = _attitude_for_every_row(numbers, rows, source, target)
    del numbers  # To lower the peak memory.
    if faults.found and form != "euler":
        attitudes = rearranged(attitudes, lambda every: np.take(every, rows, axis=1))

    usual_step = float(np.median(seconds_between(times[:-1], times[1:]), overwrite_input=True))
    if time_unit is None and times.dtype.kind not in "mM":
        _row_checks.warn_if_not_seconds(columns.time, times, usual_step)
    if max_gap is None:
        max_gap = _STEPS_IN_A_GAP * usual_step
    kept_rates = None
    if columns.rates:
        kept_rates = (np.radians(body_rates) if in_degrees else body_rates)[:, kept].T
    faults.report(bad_rows)
    with suppress_warnings():  # Its advice on times that look like nanoseconds does not fit here.
        return AttitudeHistory(ReadTimes(times, zoned), attitudes, kept_rates, max_gap=max_gap)


class _Columns(NamedTuple):
    """The columns that a call names. `rates` is empty if it names none."""

    time: Column
    attitude: list[Column]
    rates: list[Column]


def _attitude_form(**forms: Sequence[Name] | None) -> tuple[str, Sequence[Name]]:
    """Which of wxyz, euler and matrix was given, and its column names."""
    given = [(form, names) for form, names in forms.items() if names is not None]
    if len(given) != 1:
        raise TypeError(
            f"from_table takes one of wxyz=, euler= and matrix=, but got {len(given)}.\n"
            'Name the columns of one, as in wxyz=["qw", "qx", "qy", "qz"].'
        )
    return given[0]


def _find_columns(
    table: Table,
    time: Name,
    form: str,
    names: Sequence[Name],
    rates: Sequence[Name] | None,
    sequence: EulerSequence,
) -> _Columns:
    """Look the columns up, and check their lengths and the order of their names."""
    table = computed(table)  # Once, so that all the columns have their rows in one order.
    time_column = Column(table, time)
    attitude_columns = _named_columns(table, names, form)
    rate_columns = [] if rates is None else _named_columns(table, rates, "rates")
    _require_distinct_and_equally_long([time_column, *attitude_columns, *rate_columns])
    if form == "wxyz":
        _labels.check_order(attitude_columns, form, "wxyz")
    elif form == "euler":
        _labels.check_order(attitude_columns, form, _angle_names(sequence))
    if rate_columns:
        _labels.check_order(rate_columns, "rates", "xyz")
    return _Columns(time_column, attitude_columns, rate_columns)


def _complete_rows(
    rows: Indices,
    times: Times,
    has_attitude: Mask,
    body_rates: Array,
    columns: _Columns,
    faults: _BadRows,
) -> tuple[Indices, Times]:
    """Of the `rows` that have a time, those that also have an attitude and any rates asked for."""
    faults.add("with no time", _other_rows(rows, len(columns.time)), [columns.time])
    needs = [("with no attitude", has_attitude, columns.attitude)]
    if columns.rates:
        has_rate = np.asarray(np.isfinite(body_rates).all(axis=0))
        needs.append(("with no rate", has_rate, columns.rates))
    for cause, has_value, shown in needs:
        keep = has_value[rows]
        if not keep.all():
            faults.add(cause, rows[~keep], shown)
            rows, times = rows[keep], times[keep]
    return rows, times


def _require_one_of(value: object, choices: list[str], name: str) -> None:
    if value not in choices:
        raise RotationError(f"{name} cannot be {value!a}.\nGive one of {choices!a}.")


def _named_columns(table: Table, names: Any, argument: str) -> list[Column]:
    width = _WIDTHS[argument]
    listed = isinstance(names, Iterable) and not isinstance(names, str | set | frozenset)
    if listed:
        names = list(names)
    if not listed or len(names) != width:
        raise RotationError(
            f"{argument} takes the names of {width} columns, not {names!a:.80}.\n"
            "Give them in one flat list."
        )
    return [Column(table, name) for name in names]


def _require_distinct_and_equally_long(columns: list[Column]) -> None:
    for i, column in enumerate(columns):
        if any(column.name == other.name for other in columns[:i]):
            raise RotationError(f"{column.title} is named twice.\nGive each part its own column.")
        if len(column) != len(columns[0]):
            raise RotationError(
                f"{column.title} has {len(column)} rows, but {columns[0].title} has "
                f"{len(columns[0])}.\nGive one cell for each time, with NaN where there is none."
            )


def _read_numbers(columns: list[Column], degrees: bool) -> Array:
    """A new array, with a row for each column."""
    return np.array([column.numbers(degrees) for column in columns])


def _read_times(clock: Column, first_row: int, unit: str) -> TimedRows:
    timed = clock.times()
    if timed.times.dtype.kind in "mM":
        return timed
    _labels.check_time_unit(clock, first_row, unit)
    if unit != "s":
        return timed._replace(times=clock.durations(timed.times, unit))
    if timed.times.dtype.kind == "u":  # Unsigned differences would wrap around.
        return timed._replace(times=timed.times.astype(float))
    return timed


def _other_rows(rows: Indices, count: int) -> Indices:
    if len(rows) == count:
        return rows[:0]
    missing = np.ones(count, bool)
    missing[rows] = False
    return np.flatnonzero(missing)


def _attitude_for_every_row(
    numbers: Array, rows: Indices, source: OptionalTag[A], target: OptionalTag[B]
) -> Attitude[A, B]:
    """An attitude for every row of the table, so that an error names the table's own row."""
    unused = _other_rows(rows, numbers.shape[1])
    if len(numbers) == 4:
        numbers[:, unused] = np.eye(4, 1)
        return Quaternion(numbers.T, source=source, target=target)
    numbers[:, unused] = np.eye(3).reshape(9, 1)
    return DCM(numbers.T.reshape(-1, 3, 3), source=source, target=target)


def _sort_rows(
    rows: Indices, times: Times, numbers: Array, clock: Column, faults: _BadRows
) -> tuple[Indices, Times]:
    """Sorted, and with the first of each repeated time."""
    if (times[1:] > times[:-1]).all():
        return rows, times
    peak = np.maximum.accumulate(times)
    if (late := np.flatnonzero(times < peak)).size:
        # Neighbours may change places, however long the step between them.
        further = late[(late > 1) & (times[late] <= peak[late - 2])]
        if further.size:
            _raise_if_clock_jumps(rows, times, further, peak[further], numbers, clock)
        faults.add("out of order", rows[late])
        order = times.argsort(kind="stable")
        rows, times = rows[order], times[order]
    new: Mask = np.r_[True, times[1:] != times[:-1]]
    if new.all():
        return rows, times
    if times.dtype == np.float32:
        distinct = times[new]
        if np.diff(distinct).min(initial=np.inf) <= np.spacing(abs(distinct).max()):
            raise RotationError(
                f"{clock.title} repeats, since float32 is too coarse for its times.\n"
                "Read them again as float64."
            )
    faults.add("with a repeated time", rows[~new])
    return rows[new], times[new]


def _raise_if_clock_jumps(
    rows: Indices, times: Times, late: Indices, peaks: Times, numbers: Array, clock: Column
) -> None:
    """`peaks` gives the latest time before each `late` one."""
    # In the clock's own unit, since only their ratios count.
    ticks, peaks = (x.view(np.int64) if x.dtype.kind in "mM" else x for x in (times, peaks))
    # As floats, since NumPy is slow to find the median of integers that are nearly all equal.
    steps = np.subtract(ticks[1:], ticks[:-1], out=np.empty(len(ticks) - 1))
    if not (forward := steps[steps > 0]).size:
        return  # The newest row comes first.
    usual_step = np.median(forward, overwrite_input=True)
    far = peaks - ticks[late] > STEPS_IN_A_JUMP * usual_step
    lasting = _row_checks.set_back(times, steps, late, numbers, rows)
    if (jumps := late[far | lasting | (times[late] <= times[0])]).size:
        before, row = rows[jumps[0] - 1 : jumps[0] + 1].tolist()
        raise RotationError(
            f"{clock.title} jumps back in row {row}, from {clock.cell(before)} to "
            f"{clock.cell(row)}: a counter wrapped, the clock was set, or the table holds two "
            "recordings.\n"
            'Unwrap a counter, as np.unwrap(counts.astype("int64"), period=2**32) does for 32 '
            f"bits. Otherwise, take rows [:{row}] and [{row}:] separately. If the rows "
            "are only out of order, sort the table first."
        )


class _BadRows:
    """The rows that were dropped or moved, by cause."""

    def __init__(self, total: int) -> None:
        self._total = total
        self.found: dict[str, str] = {}

    def add(self, cause: str, rows: Indices, columns: Sequence[Column] = ()) -> None:
        """Count `rows` under `cause`, and quote the first one's cells in `columns`."""
        if not rows.size:
            return
        row = int(rows.min())
        first = f"first in row {row}"
        if columns:
            first += ": " + ", ".join(f"{column.cell(row)!a:.24}" for column in columns)
        self.found[cause] = f"{len(rows)} {cause} ({first})"

    def _summary(self) -> str:
        return f"the table's {self._total} rows include {'; '.join(self.found.values())}"

    def _rates_hint(self) -> str:
        if "with no rate" in self.found:
            return " To keep the attitudes that have no rate, leave out rates=."
        return ""

    def require_two(self, left: int) -> None:
        if left >= 2:
            return
        problem = f"a history needs at least 2 rows, but the table has {left} to use"
        if self.found:
            problem += f": {self._summary()}"
        raise RotationError(
            f"{problem}.\nCheck the columns named, and how the file was read.{self._rates_hint()}"
        )

    def report(self, bad_rows: str) -> None:
        if not self.found or bad_rows == "drop":
            return
        if "out of order" not in self.found:
            remedy = "drop"
        elif len(self.found) == 1:
            remedy = "sort"
        else:
            remedy = "drop and sort"
        if bad_rows == "raise":
            raise RotationError(
                f'{self._summary()}.\nTo {remedy} them, pass bad_rows="drop".{self._rates_hint()}'
            )
        warn(
            self._summary(),
            f'To {remedy} them, as was done, with no warning, pass bad_rows="drop".'
            + self._rates_hint(),
        )


def _angle_names(sequence: EulerSequence) -> Sequence[str]:
    """In the order that the sequence lists them."""
    axes = sequence.turn_order[in_turn_order(sequence)].lower()
    return flight_names(sequence) or [f"angle{i}_{axis}" for i, axis in enumerate(axes, 1)]


def to_table(
    h: AttitudeHistory[Any, Any], sequence: SequenceLike | None = None, degrees: bool = False
) -> dict[str, NDArray[Any]]:
    """New plain columns of shape (n,), for `pd.DataFrame` or `pl.DataFrame`.

    They are `time`; then `qw qx qy qz` or, with a `sequence`, its angles; then the body rates
    `wx wy wz`, if `h` has any. The angles of "XYZ" and "321" are `roll`, `pitch` and `yaw`, and
    others are like `angle1_z`. Angles and rates are in radians unless `degrees`. The frames and
    `max_gap` are not in the table: give them to `from_table` again.

    >>> h = AttitudeHistory([0, 1], EulerAngles.about("z", [0, 0.5]))
    >>> list(logs.to_table(h, "321"))
    ['time', 'yaw', 'pitch', 'roll']
    """
    arguments.require_type(h, AttitudeHistory, "h")
    in_degrees = read_flag(degrees, "degrees")
    if len(h.attitudes.shape) > 1:
        raise RotationError(
            f"a table holds one run, but the attitudes have shape {h.attitudes.shape}.\n"
            "For run i, pass AttitudeHistory(h.times, h.attitudes[:, i]), with h.rates[:, i] as "
            "well if it has rates."
        )
    kind = h.times.dtype.kind
    # polars has no unit coarser than the millisecond.
    times = h.times.astype(
        np.result_type(h.times, f"{kind}8[ms]") if kind in "mM" else h.times.dtype
    )
    if sequence is None:
        names, numbers = ["qw", "qx", "qy", "qz"], h.attitudes.to_quaternion().wxyz
    else:
        angles = h.attitudes.to_euler(sequence)
        names = list(_angle_names(angles.sequence))
        numbers = angles.degrees if in_degrees else angles.angles
    columns = dict(zip(names, numbers.T, strict=True))
    if h.rates is not None:
        rates = np.degrees(h.rates.xyz) if in_degrees else h.rates.xyz
        columns |= zip(("wx", "wy", "wz"), rates.T, strict=True)
    return {"time": times, **{name: column.copy() for name, column in columns.items()}}
