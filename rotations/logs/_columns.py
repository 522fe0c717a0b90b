"""A table's columns: found by name, and read as numbers or times whatever their cells hold."""

import array
import datetime
import difflib
from collections.abc import Hashable
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._arrays.array_likes import real_array, require_plain_numbers
from .._arrays.components import Array, Indices, Mask
from .._arrays.errors import RotationError, warn
from .._arrays.text_cells import decoded, stand_in
from .._arrays.tracing import require_untraced
from .._times.conversion import Times, Zoned, as_numpy
from .._times.units import as_durations
from ._time_text import WITH_COMMA, comma_error, is_placeholder, read_time_text

Name: TypeAlias = str | int


class Table(Protocol):
    """Anything that gives a column for its name."""

    def __getitem__(self, name: Any, /) -> object: ...


class TimedRows(NamedTuple):
    """The indices of the rows that have a time, and those times."""

    rows: Indices
    times: Times
    zoned: Zoned = None


class Column:
    """One column of a table, from any of the libraries that hold tables."""

    def __init__(self, table: Table, name: Name) -> None:
        self.name = _matching_name(table, _python_scalar(name))
        self.title = f"column {self.name!a}"
        cells: Any = computed(table[self.name])
        require_untraced(cells)
        self.unit = _declared_unit(table, self.name, cells)
        if _is_from(cells, "xarray"):
            cells = computed(cells.data)
        if isinstance(cells, list | tuple):
            # Given a mixture, NumPy would round integers to floats, or turn numbers into text.
            plain = set(map(type, cells)) in ({float}, {int})
            cells = np.array(cells) if plain else np.fromiter(cells, object, len(cells))
        is_one_dimensional = not hasattr(cells, "shape") or len(cells.shape) == 1
        if not hasattr(cells, "__len__") or not is_one_dimensional:
            raise self._shape_error()
        self._cells = cells

    def __len__(self) -> int:
        return len(self._cells)

    def cell(self, row: int) -> object:
        cell = getattr(self._cells, "iloc", self._cells)[row]
        return cell.as_py() if hasattr(cell, "as_py") else _python_scalar(cell)

    def numbers(self, degrees: bool = False) -> Array:
        """The cells as floats, with NaN for each cell that holds no number."""
        masked = isinstance(self._cells, np.ma.MaskedArray)
        given = self._cells.data if masked else self._cells
        require_plain_numbers(given, self.title, degrees)
        cells = np.asarray(given)
        if cells.dtype.kind in "OSUT":
            cells = self._parse_floats(cells.tolist())
        numbers = real_array(cells, self.title)
        return np.where(self._cells.mask, np.nan, numbers) if masked else numbers

    def _parse_floats(self, cells: list[Any]) -> Array:
        """Convert in bulk. The loop runs once for each distinct odd cell, such as "n/a"."""
        numbers = array.array("d")
        odd_cells: dict[object, float] = {}
        # Each cell goes to float(), unless it is an odd one whose value is already known.
        rest = map(float, map(odd_cells.get, cells, cells))  # type: ignore[arg-type]
        while len(numbers) < len(cells):
            try:
                numbers.extend(rest)
            except (ValueError, TypeError, OverflowError):
                cell = cells[len(numbers)]
                numbers.append(self._parse_unusual_cell(cell))
                odd_cells[cell] = numbers[-1]
        return np.frombuffer(numbers)

    def _parse_unusual_cell(self, cell: object) -> float:
        """The number in a cell that float() rejects, such as one with a Unicode minus, or NaN."""
        if not isinstance(cell, Hashable):
            raise self._shape_error()
        text = "".join(map(stand_in, decoded(cell)))
        if WITH_COMMA.fullmatch(text):
            raise comma_error(self.title, text)
        try:
            return float(text)
        except ValueError:
            return np.nan

    def _shape_error(self) -> RotationError:
        return RotationError(
            f"{self.title} is not one cell for each row.\n"
            "Give each component a one-dimensional column of its own."
        )

    def times(self) -> TimedRows:
        """The cells as dates, durations or numbers. Integers keep all their digits."""
        present, given = _without_nulls(self._cells)
        require_plain_numbers(given, self.title)
        # np.asarray would turn dates with a time zone into slow Python objects.
        is_dated = getattr(getattr(given, "dtype", None), "kind", None) == "M"
        times = given if is_dated else np.asarray(given)
        zoned = None
        if times.dtype.kind in "mM":
            times, zoned = as_numpy(given, self.title)
        elif times.dtype.kind in "OSUT":
            found, times, zoned = self._parse_times(times)
            present = present[found]
        elif times.dtype.kind not in "fiu":
            times = real_array(times, self.title)
        is_time = np.isfinite(times) & ~is_placeholder(times)
        if not is_time.all():
            present, times = present[is_time], times[is_time]
        return TimedRows(present, times, zoned)

    def _parse_times(self, given: NDArray[Any]) -> tuple[Mask, Times, Zoned]:
        """Read text or objects: which cells hold a time, the times, and if they have a zone."""
        durations = datetime.timedelta, np.timedelta64
        if any(issubclass(kind, durations) for kind in set(map(type, given))):
            found = np.array([isinstance(cell, durations) for cell in given])
            return found, *as_numpy(given[found], self.title)
        return read_time_text(given, self.title)

    def durations(self, counts: Times, unit: str) -> Times:
        """Convert counts of `unit` to timedelta64. Fractions are kept to the nanosecond."""
        are_floats = counts.dtype.kind == "f"
        is_whole = not are_floats or np.array_equal(np.floor(counts), counts)
        tick = unit if is_whole and unit in ("ms", "us") else "ns"
        durations = as_durations(counts, unit, self.title, tick)
        if are_floats and (size := abs(counts).max(initial=0)) > 2**53:
            warn(
                f"{self.title} holds floats, which at {size:.3g} have lost their last digits",
                'Read it as integers or text, with dtype="Int64" or dtype=str in pandas. '
                'To take it as it is, convert it with .astype("Int64").',
            )
        return durations


def column_of_times(table: Table, time: Any) -> Column:
    """The column that `time` names, or `time` itself if it is an array."""
    is_name = isinstance(time, str | bytes) or not hasattr(time, "__len__")
    if isinstance(time, tuple):  # A column under several header rows has a tuple for a name.
        names = _column_names(table)
        is_name = names is None or _normalised(time) in map(_normalised, names)
    if is_name:
        return Column(table, time)
    column = Column({"time=": time}, "time=")
    column.title = "the array of times"
    return column


def _is_from(value: object, library: str) -> bool:
    return type(value).__module__.partition(".")[0] == library


def computed(value: Any) -> Any:
    """A Dask table or column in memory, and anything else as it is."""
    return value.compute() if _is_from(value, "dask") else value


def _declared_unit(table: Any, name: Hashable, cells: Any) -> str:
    """The unit that a netCDF or FITS file keeps beside a column's numbers, or else ""."""
    if _is_from(cells, "xarray"):
        return str(cells.attrs.get("units") or cells.attrs.get("unit") or "")
    if type(table).__name__ == "FITS_rec":
        return str(table.columns[name].unit or "")
    return ""


def _without_nulls(cells: Any) -> tuple[Indices, Any]:
    """The rows that are not null, and their cells. Nulls would turn integers into floats."""
    if isinstance(cells, np.ma.MaskedArray):
        return np.flatnonzero(~np.ma.getmaskarray(cells)), cells.compressed()
    dtype = getattr(cells, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.kind != "O":  # Its only nulls are NaN and NaT.
        return np.arange(len(cells)), cells
    for test, drop in (("isna", "dropna"), ("is_null", "drop_nulls"), ("is_null", "drop_null")):
        if hasattr(cells, drop):  # The methods of pandas, polars and Arrow, in that order.
            null = np.asarray(getattr(cells, test)())
            if null.any():
                return np.flatnonzero(~null), getattr(cells, drop)()
    return np.arange(len(cells)), cells


def _python_scalar(item: Any) -> Any:
    return item.item() if isinstance(item, np.number | np.character) else item


def _column_names(table: Any) -> list[Hashable] | None:
    kind = type(table)
    if hasattr(kind, "collect"):
        raise TypeError(f"this {kind.__name__} has not been read yet.\nPass table.collect().")
    # Only `variables` lists the coordinates of a Dataset, and only `names` names FITS columns.
    for attribute in ("column_names", "variables", "names", "columns", "keys"):
        if hasattr(kind, attribute):
            names = getattr(table, attribute)
            return [_python_scalar(name) for name in (names() if callable(names) else names)]
    if fields := getattr(getattr(table, "dtype", None), "names", None):
        return list(fields)
    if not hasattr(kind, "__getitem__") or isinstance(table, str | list | tuple | np.ndarray):
        raise TypeError(
            f"table must give its columns by name, which this {kind.__name__} does not.\n"
            "Read a file first, as with pd.read_csv(path). Name the columns of an array with "
            "dict(zip(names, array.T)), and those of a list of records with pd.DataFrame(records)."
        )
    return None


def _normalised(name: Hashable) -> str:
    return str(name).replace("\N{ZERO WIDTH NO-BREAK SPACE}", "").strip().casefold()


def _matching_name(table: Table, name: Name) -> Hashable:
    names = _column_names(table)
    if names is None:
        return name
    found: list[Hashable] = [each for each in names if each == name]
    found = found or [each for each in names if _normalised(each) == _normalised(name)]
    if len(found) > 1:
        raise RotationError(
            f"{name!a} could be any of the columns {found!a}.\n"
            "Spell it as the table does, or rename those that are spelled alike."
        )
    if not found:
        raise RotationError(
            f"the table has no column {name!a}.\n{_missing_column_hint(table, names, name)}"
        )
    return found[0]


def _missing_column_hint(table: Table, names: list[Hashable], name: Name | None) -> str:
    """Suggest where a column that was not found may be."""
    if name is None:
        return "For a part that was not logged, add a column of zeros, and give its name."
    wanted = _normalised(name)
    if wanted == _normalised(getattr(getattr(table, "index", None), "name", None)):
        return "That is its index: pass table.reset_index()."
    if len(names) == 1:
        return (
            f"Its only column is {names[0]!a:.80}. Read the file again with the right separator, "
            "skipping any lines above the header."
        )

    def similarity(each: Hashable) -> tuple[bool, float]:
        other = _normalised(each)
        return wanted in other, difflib.SequenceMatcher(None, wanted, other).ratio()

    nearest = sorted(names, key=similarity, reverse=True)[:4]
    return f"Of its {len(names)} columns, the nearest are {nearest!a}."
