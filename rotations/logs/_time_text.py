"""A column of times written as text: which kind it holds, and which of its cells hold no time."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arrays.components import Mask
from .._arrays.errors import RotationError
from .._arrays.text_cells import Cells, Codes, decoded, in_blocks, text_of
from .._times.conversion import Times, Zoned, zoned_or_warn
from .._times.text import NUMBER, in_extreme_year, times_in

WITH_COMMA = re.compile(r"\s*[-+]?[\d.,]*,\d[\d.]*([eE][-+]?\d+)?\s*")
# A number, or anything with the fields of a clock.
_COULD_BE_TIME = re.compile(rf"{NUMBER.pattern}|\s*-?\d.*[-:]\d.*")
# No log lasts this long.
_MILLENNIUM = np.timedelta64(365_000, "D")


def read_time_text(column: NDArray[Any], what: str) -> tuple[Mask, Times, Zoned]:
    """Return which cells hold a time, those times, and whether they have a zone.

    The column holds dates, durations or numbers: whichever most of its cells are.
    """
    blocks = list(in_blocks(column))
    zones: set[bool] = set()
    times = times_in(blocks, what, zones)
    is_time, is_number = ~np.isnat(times), _like(NUMBER, blocks)
    if np.count_nonzero(is_time) > np.count_nonzero(is_number):
        _require_only_torn(column, blocks, is_time, what)
        return is_time, times[is_time], zoned_or_warn(zones, what)
    if (commas := _like(WITH_COMMA, blocks)).any():
        raise comma_error(what, decoded(column[commas.argmax()]))
    _require_only_torn(column, blocks, is_number, what)
    numbers = [_integers_or_floats(cells.codes[cells.like(NUMBER)]) for cells in blocks]
    return is_number, np.concatenate(numbers), None


def _like(form: re.Pattern[str], blocks: list[Cells]) -> Mask:
    return np.concatenate([cells.like(form) for cells in blocks])


def _require_only_torn(column: NDArray[Any], blocks: list[Cells], found: Mask, what: str) -> None:
    """Raise if no cell was read, or if those that were not are a clock running in another form.

    A placeholder repeats, and torn lines come singly. Two may meet, but seldom of one length.
    """
    advice = (
        'Give numbers, durations, dates, or ISO 8601 text such as "2024-05-17T09:30:00Z", all of '
        "one kind. pd.to_datetime(column, format=...) and pd.to_timedelta(column) read other forms."
    )
    if len(column) and not found.any():
        raise RotationError(
            f"{what} holds {decoded(column[-1])!a:.60}, which is not a time.\n{advice}"
        )
    unread = _like(_COULD_BE_TIME, blocks) & ~found
    for row in np.flatnonzero(unread[:-1] & unread[1:]):
        cell, following = map(decoded, column[row : row + 2])
        goes_on = len(cell) == len(following) or unread[row + 2 : row + 3].any()
        if cell != following and goes_on:
            raise RotationError(
                f"{what} mixes times such as {decoded(column[found.argmax()])!a} with "
                f"{cell!a:.60}, which is not a time of that kind.\n{advice}"
            )


def _integers_or_floats(codes: Codes) -> Times:
    """Read numeric text as integers if only zeros follow the decimal point, to keep every digit."""
    decimals = np.logical_or.accumulate(codes == ord("."), axis=1)
    if not (decimals & (codes > ord("0"))).any():
        with suppress(ValueError, OverflowError):
            return text_of(codes * ~decimals).astype(np.int64)
    return text_of(codes).astype(float)


def is_placeholder(times: Times) -> Mask:
    """Which dates are in the year 1 or 9999, as loggers write for no date, and far from others."""
    if times.dtype not in ("M8[D]", "M8[s]", "M8[ms]", "M8[us]"):  # Finer units cannot hold them.
        return np.zeros(len(times), bool)
    extreme = in_extreme_year(times)
    return extreme & (extreme.any() and np.nanmax(times) - np.nanmin(times) > _MILLENNIUM)


def comma_error(what: str, text: str) -> RotationError:
    return RotationError(
        f"{what} holds {text!a}, with a decimal comma or one between thousands.\n"
        'Read the file again, with decimal="," or thousands="," in pandas, or decimal_comma='
        "True in polars. Skip any row of units, which makes them leave the numbers as text."
    )
