"""Check a call against the units and the order that a table's own labels give."""

import re
from collections.abc import Callable, Sequence

from .._arrays.column_names import other_orders, words_of
from .._arrays.errors import RotationError, warn
from .._arrays.text_cells import decoded
from ._columns import NANOSECONDS_IN, Column

_SECONDS = "s(ec(ond)?s?)?"
_TIME_UNITS = {
    "ns": f"(n|nano) ?{_SECONDS}|nano",
    "us": f"(u|micro) ?{_SECONDS}|micro",
    "ms": f"(m|milli) ?{_SECONDS}|milli",
    "s": _SECONDS,
    "minutes": "min(ute)?s?",
    "hours": "h(ou)?rs?",
}
_ANGLE_UNITS = {
    "degrees": "deg(ree)?s?|dps|\N{DEGREE SIGN}",
    "radians": "rad(ian)?s?",
    "another unit": "rpm|[mu]rad|[mc]deg|mdps|arc(sec|min)",
}
_LOOK_ALIKES = str.maketrans("\N{MICRO SIGN}\N{GREEK SMALL LETTER MU}\xba", "uu\N{DEGREE SIGN}")
# Exports put at most a few rows of units and descriptions below the names.
_MOST_HEADER_ROWS = 3


def check_time_unit(column: Column, first_row: int, unit: str) -> None:
    def hint(said: str) -> str:
        return f'Pass time_unit="{said}".' if said in NANOSECONDS_IN else "Convert it to seconds."

    _check_unit(column, first_row, _TIME_UNITS, unit, hint)


def check_angle_unit(column: Column, first_row: int, degrees: bool) -> None:
    unit = "degrees" if degrees else "radians"

    def hint(said: str) -> str:
        if said not in ("degrees", "radians"):
            return f"Convert it to {unit}."
        return (
            f"Pass degrees={not degrees}, which covers angles and rates. If only some are in "
            f"{said}, convert those with np.{unit}."
        )

    _check_unit(column, first_row, _ANGLE_UNITS, unit, hint)


def _check_unit(
    column: Column, first_row: int, units: dict[str, str], unit: str, hint: Callable[[str], str]
) -> None:
    """Raise if a label names a unit other than `unit`. Rows above `first_row` count as labels."""
    # Each label comes with its meaning if it names no known unit: a name need not name one.
    labels = [(str(column.name), unit, "its name", "rename the column")]
    if column.unit:
        labels.append((column.unit, ascii(column.unit), "its declared unit", "change that unit"))
    for row in range(min(first_row, _MOST_HEADER_ROWS)):
        if isinstance(cell := column.cell(row), str | bytes):
            text = decoded(cell)
            labels.append((text, unit, f"{text!a:.40} in row {row}", "drop that row"))
    for label, otherwise, place, remove in labels:
        words = " ".join(words_of(label.translate(_LOOK_ALIKES)))
        found = (name for name, form in units.items() if re.search(rf" ({form}) ", f" {words} "))
        if (said := next(found, otherwise)) != unit:
            raise RotationError(
                f"{column.title} is read in {unit}, but {place} says {said}.\n"
                f"{hint(said)} Once its numbers are in {unit}, {remove}."
            )


def check_order(columns: Sequence[Column], argument: str, expected: Sequence[str]) -> None:
    """Warn if the columns are named for the `expected` components, in another order."""
    names = [column.name for column in columns]
    # Listing q3 first is a deliberate choice of the scalar, so it does not warn.
    if readings := other_orders([str(name) for name in names], expected, by_custom=False):
        choices = ([names[found.index(each)] for each in expected] for found in readings)
        warn(
            f"the columns {names!a} are taken as {', '.join(expected)}",
            f"Pass {' or '.join(f'{argument}={choice!a}' for choice in choices)}. "
            "If the names mislead, rename the columns.",
        )
