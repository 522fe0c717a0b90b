"""Text in bulk. A log has millions of cells, but once its digits are all 0, only a few patterns."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .components import Indices, Mask

Codes: TypeAlias = NDArray[np.uint8]
"""A row of ASCII for each cell, padded with zeros."""

# NumPy pads text to its longest cell, so it is taken in blocks, and cut.
_BLOCK = 16384
_MAX_CELL_LENGTH = 64


def text_of(codes: Codes) -> NDArray[np.bytes_]:
    return np.ascontiguousarray(codes).view(f"S{codes.shape[1]}")[:, 0]


def decoded(cell: object) -> str:
    """As text. Latin-1 takes any bytes."""
    return cell.decode("latin-1") if isinstance(cell, bytes) else str(cell)


class Cells(NamedTuple):
    codes: Codes
    patterns: list[str]
    pattern_of: Indices

    def like(self, form: re.Pattern[str]) -> Mask:
        """The cells whose whole pattern has that form."""
        fits = [
            len(each) < _MAX_CELL_LENGTH and bool(form.fullmatch(each)) for each in self.patterns
        ]
        return np.array(fits, bool)[self.pattern_of]

    def only(self, mask: Mask) -> "Cells":
        return self if mask.all() else Cells(self.codes[mask], self.patterns, self.pattern_of[mask])


def in_blocks(column: NDArray[Any]) -> Iterator[Cells]:
    for start in range(0, len(column) or 1, _BLOCK):
        codes = _ascii(column[start : start + _BLOCK])
        digits = codes - np.uint8(ord("0"))
        written = codes - digits * (digits < 10)
        # Sorting is the cost, so a run of like cells is sorted as one.
        starts = np.arange(len(codes)) == 0
        starts[np.flatnonzero(written[1:] != written[:-1]) // codes.shape[1] + 1] = True
        patterns, of_run = np.unique(text_of(written[starts]), return_inverse=True)
        yield Cells(codes, list(map(decoded, patterns)), of_run[starts.cumsum() - 1])


def _ascii(block: NDArray[Any]) -> Codes:
    try:
        codes = block.astype(f"S{_MAX_CELL_LENGTH}").view(np.uint8)
    except (UnicodeError, TypeError):
        wide = block.astype(f"U{_MAX_CELL_LENGTH}").view(np.uint32)
        codes, foreign = wide.astype(np.uint8), wide > 127
        letters, letter_of = np.unique(wide[foreign], return_inverse=True)
        codes[foreign] = np.array([ord(stand_in(chr(x))) for x in letters.tolist()])[letter_of]
    codes = codes.reshape(-1, _MAX_CELL_LENGTH)
    return codes[:, : np.flatnonzero(codes.max(axis=0, initial=0)).max(initial=0) + 1].copy()


def stand_in(letter: str) -> str:
    """The ASCII that a letter of a number stands for, or else "?"."""
    if letter.isdecimal():
        return str(int(letter))
    if "\N{FULLWIDTH EXCLAMATION MARK}" <= letter <= "\N{FULLWIDTH TILDE}":
        return unicodedata.normalize("NFKC", letter)
    others = {"\N{MINUS SIGN}": "-", "\N{NO-BREAK SPACE}": " "}
    return letter if letter.isascii() else others.get(letter, "?")
