"""Reading columns of text quickly.

The pattern of a cell is its text with every digit replaced by 0: "09:30" has the pattern "00:00".
A log with millions of cells has only a few patterns, so a regular expression runs once on each.
"""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .components import Indices, Mask

Codes: TypeAlias = NDArray[np.uint8]
"""A row of ASCII for each cell, padded with zeros."""

# NumPy pads all cells to the same length. Blocks of this many rows keep that to 1 MB at a time.
_BLOCK = 16384
# Longer than any date or number. Cells are cut to this length, and then have an empty pattern.
_MAX_CELL_LENGTH = 64


def text_of(codes: Codes) -> NDArray[np.bytes_]:
    """View rows of ASCII codes as byte strings."""
    return np.ascontiguousarray(codes).view(f"S{codes.shape[1]}")[:, 0]


def decoded(cell: object) -> str:
    """Convert a cell to text. Bytes are read as Latin-1, which cannot fail."""
    return cell.decode("latin-1") if isinstance(cell, bytes) else str(cell)


class Cells(NamedTuple):
    """A block of text cells, with their distinct patterns."""

    codes: Codes
    patterns: list[str]
    pattern_of: Indices
    """For each cell, the index of its pattern in `patterns`."""

    def like(self, form: re.Pattern[str]) -> Mask:
        """Return which cells have a pattern that matches `form` in full."""
        return np.array([bool(form.fullmatch(p)) for p in self.patterns], bool)[self.pattern_of]


def in_blocks(column: NDArray[Any]) -> Iterator[Cells]:
    """Split a column of text into blocks, and find each block's patterns."""
    for start in range(0, len(column) or 1, _BLOCK):
        codes = _ascii(column[start : start + _BLOCK])
        # Subtract each digit's value, which leaves "0". Other characters wrap around to 10 or more.
        values = codes - np.uint8(ord("0"))
        is_digit = values < 10
        zeroed = codes - values * is_digit
        # np.unique sorts, which is slow, so it gets only the first cell of each run of one pattern.
        starts_run = np.arange(len(codes)) == 0
        changed_rows = np.flatnonzero(zeroed[1:] != zeroed[:-1]) // codes.shape[1] + 1
        starts_run[changed_rows] = True
        patterns, pattern_of_run = np.unique(text_of(zeroed[starts_run]), return_inverse=True)
        run_of_cell = starts_run.cumsum() - 1
        uncut = [decoded(each) if len(each) < _MAX_CELL_LENGTH else "" for each in patterns]
        yield Cells(codes, uncut, pattern_of_run[run_of_cell])


def _ascii(block: NDArray[Any]) -> Codes:
    """Return the ASCII codes of the cells, as wide as the longest cell."""
    try:
        codes = block.astype(f"S{_MAX_CELL_LENGTH}").view(np.uint8)
    except (UnicodeError, TypeError):
        wide = block.astype(f"U{_MAX_CELL_LENGTH}").view(np.uint32)
        codes = wide.astype(np.uint8)
        non_ascii = wide > 127
        letters, letter_of = np.unique(wide[non_ascii], return_inverse=True)
        replacements = np.array([ord(stand_in(chr(letter))) for letter in letters.tolist()])
        codes[non_ascii] = replacements[letter_of]
    codes = codes.reshape(-1, _MAX_CELL_LENGTH)
    used_columns = np.flatnonzero(codes.max(axis=0, initial=0))
    return codes[:, : used_columns.max(initial=0) + 1].copy()


def stand_in(letter: str) -> str:
    """Return the ASCII equivalent of a Unicode digit, sign or space, or "?" if there is none."""
    if letter.isdecimal():
        return str(int(letter))
    if "\N{FULLWIDTH EXCLAMATION MARK}" <= letter <= "\N{FULLWIDTH TILDE}":
        return unicodedata.normalize("NFKC", letter)
    others = {"\N{MINUS SIGN}": "-", "\N{NO-BREAK SPACE}": " "}
    return letter if letter.isascii() else others.get(letter, "?")
