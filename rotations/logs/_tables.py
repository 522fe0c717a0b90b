"""From a table of named columns to a history, and back."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, Literal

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
from ._columns import NANOSECONDS_IN, Column, Name, Stamps, Table, computed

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
    turns = sequence_of(sequence)
    forms = {"wxyz": wxyz, "euler": euler, "matrix": matrix}
    given = [name for name, names in forms.items() if names is not None]
    if len(given) != 1:
        raise TypeError(
            f"from_table takes one of wxyz=, euler= and matrix=, but got {len(given)}.\n"
            'Name the columns of one, as in wxyz=["qw", "qx", "qy", "qz"].'
        )
    (form,) = given
    table = computed(table)  # Once, so that all the columns have their rows in one order.
    clock, parts = Column(table, time), _columns(table, forms[form], form)
    gyro = [] if rates is None else _columns(table, rates, "rates")
    _require_distinct_and_level([clock, *parts, *gyro])
    _labels.check_order(parts, form, {"wxyz": "wxyz", "euler": _angle_names(turns)}.get(form, "?"))
    if gyro:
        _labels.check_order(gyro, "rates", "xyz")

    numbers, body_rates = _numbers(parts, in_degrees), _numbers(gyro, in_degrees)
    has_attitude = _row_checks.attitude_rows(numbers, in_degrees)
    first_row = int(has_attitude.argmax()) if len(clock) else 0
    for column in [*parts, *gyro] if form == "euler" else gyro:
        _labels.check_angle_unit(column, first_row, in_degrees)
    rows, times, zoned = _stamps(clock, first_row, unit)

    faults = _Faults(len(clock))
    faults.add("with no time", _left_out(rows, len(clock)), [clock])
    needs = [("with no attitude", has_attitude, parts)]
    needs += [("with no rate", np.asarray(np.isfinite(body_rates).all(axis=0)), gyro)] * bool(gyro)
    for cause, has, columns in needs:
        if not (keep := has[rows]).all():
            faults.add(cause, rows[~keep], columns)
            rows, times = rows[keep], times[keep]
    rows, times = _in_order(rows, times, numbers, clock, faults)
    faults.require_two(len(rows))

    attitudes: Attitude
    picked = slice(None) if not faults.found else rows
    if form == "euler":
        if degrees is None and _row_checks.warn_of_degrees(parts[1], numbers[1, picked]):
            degrees = False  # One warning is enough.
        attitudes = EulerAngles(
            numbers[:, picked].T, turns, degrees=degrees, source=source, target=target
        )
    else:
        attitudes = _checked_in_place(numbers, rows, source, target)
    del numbers
    if faults.found and form != "euler":
        attitudes = rearranged(attitudes, lambda every: np.take(every, rows, axis=1))
    usual_step = float(np.median(seconds_between(times[:-1], times[1:]), overwrite_input=True))
    if time_unit is None and times.dtype.kind not in "mM":
        _row_checks.warn_of_counts(clock, times, usual_step)
    if max_gap is None:
        max_gap = _STEPS_IN_A_GAP * usual_step
    kept_rates = None
    if gyro:
        kept_rates = (np.radians(body_rates) if in_degrees else body_rates)[:, picked].T
    faults.report(bad_rows)
    with suppress_warnings():  # Its mend for times that look like nanoseconds is not ours.
        return AttitudeHistory(ReadTimes(times, zoned), attitudes, kept_rates, max_gap=max_gap)


def _require_one_of(value: object, choices: list[str], name: str) -> None:
    if value not in choices:
        raise RotationError(f"{name} cannot be {value!a}.\nGive one of {choices!a}.")


def _columns(table: Table, names: Any, argument: str) -> list[Column]:
    width = _WIDTHS[argument]
    listed = isinstance(names, Iterable) and not isinstance(names, str | set | frozenset)
    if not listed or len(names := list(names)) != width:
        raise RotationError(
            f"{argument} takes the names of {width} columns, not {names!a:.80}.\n"
            "Give them in one flat list."
        )
    return [Column(table, name) for name in names]


def _require_distinct_and_level(columns: list[Column]) -> None:
    for i, column in enumerate(columns):
        if any(column.name == other.name for other in columns[:i]):
            raise RotationError(f"{column.title} is named twice.\nGive each part its own column.")
        if len(column) != len(columns[0]):
            raise RotationError(
                f"{column.title} has {len(column)} rows, but {columns[0].title} has "
                f"{len(columns[0])}.\nGive one cell for each time, with NaN where there is none."
            )


def _numbers(columns: list[Column], degrees: bool) -> Array:
    """A new array, with a row for each column."""
    return np.array([column.numbers(degrees) for column in columns])


def _stamps(clock: Column, first_row: int, unit: str) -> Stamps:
    stamps = clock.stamps()
    if stamps.times.dtype.kind in "mM":
        return stamps
    _labels.check_time_unit(clock, first_row, unit)
    if unit != "s":
        return stamps._replace(times=clock.durations(stamps.times, unit))
    unsigned = stamps.times.dtype.kind == "u"
    return stamps._replace(times=stamps.times.astype(float)) if unsigned else stamps


def _left_out(rows: Indices, count: int) -> Indices:
    if len(rows) == count:
        return rows[:0]
    missing = np.ones(count, bool)
    missing[rows] = False
    return np.flatnonzero(missing)


def _checked_in_place(
    numbers: Array, rows: Indices, source: OptionalTag[A], target: OptionalTag[B]
) -> Attitude[A, B]:
    """An attitude for every row of the table, so that an error names the table's own row."""
    unused = _left_out(rows, numbers.shape[1])
    if len(numbers) == 4:
        numbers[:, unused] = np.eye(4, 1)
        return Quaternion(numbers.T, source=source, target=target)
    numbers[:, unused] = np.eye(3).reshape(9, 1)
    return DCM(numbers.T.reshape(-1, 3, 3), source=source, target=target)


def _in_order(
    rows: Indices, times: Times, numbers: Array, clock: Column, faults: _Faults
) -> tuple[Indices, Times]:
    """Sorted, and with the first of each repeated time."""
    if (times[1:] > times[:-1]).all():
        return rows, times
    peak = np.maximum.accumulate(times)
    if (late := np.flatnonzero(times < peak)).size:
        # Neighbours may change places, however long the step between them.
        further = late[(late > 1) & (times[late] <= peak[late - 2])]
        if further.size:
            _refuse_jump(rows, times, further, peak[further], numbers, clock)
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


def _refuse_jump(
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


class _Faults:
    """The rows that were dropped or moved, by cause."""

    def __init__(self, total: int) -> None:
        self._total = total
        self.found: dict[str, str] = {}

    def add(self, cause: str, rows: Indices, columns: Sequence[Column] = ()) -> None:
        if rows.size:
            row = int(rows.min())
            cells = ", ".join(f"{column.cell(row)!a:.24}" for column in columns)
            first = f"first in row {row}{': ' * bool(cells)}{cells}"
            self.found[cause] = f"{len(rows)} {cause} ({first})"

    def _summary(self) -> str:
        return f"the table's {self._total} rows include {'; '.join(self.found.values())}"

    def _rates_mend(self) -> str:
        return " To keep the attitudes that have no rate, leave out rates=." * (
            "with no rate" in self.found
        )

    def require_two(self, left: int) -> None:
        if left < 2:
            raise RotationError(
                f"a history needs at least 2 rows, but the table has {left} to use"
                f"{f': {self._summary()}' * bool(self.found)}.\n"
                f"Check the columns named, and how the file was read.{self._rates_mend()}"
            )

    def report(self, bad_rows: str) -> None:
        if not self.found or bad_rows == "drop":
            return
        moved = "out of order" in self.found
        remedy = " and ".join(["drop"] * (len(self.found) > moved) + ["sort"] * moved)
        if bad_rows == "raise":
            raise RotationError(
                f'{self._summary()}.\nTo {remedy} them, pass bad_rows="drop".{self._rates_mend()}'
            )
        warn(
            self._summary(),
            f'To {remedy} them, as was done, with no warning, pass bad_rows="drop".'
            + self._rates_mend(),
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
