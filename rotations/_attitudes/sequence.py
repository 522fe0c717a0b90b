"""The 12 Euler sequences and their four spellings."""

import re
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from .._arrays.errors import RotationError, warn
from .._formulas.euler import SEQUENCE_FORMULAS, SequenceFormulas
from .._values.value import frozen, set_field

_LETTERS = re.compile(r"(?:(?P<kind>intrinsic|extrinsic) )?(?P<axes>[xyz]{3})")
_DIGITS = re.compile(r"[123]{3}|[123]-[123]-[123]")
_DIGITS_TO_LETTERS = str.maketrans("123", "xyz", "-")
_CAPITALS_TO_DIGITS = str.maketrans("XYZ", "123")

# The names of the angles about z, then the new y, then the new x.
_FLIGHT_NAMES = ("yaw", "pitch", "roll")

_SPELLINGS = """\
Name three axes, none twice in a row, in one of four ways:
  "XYZ"            the matrix product Rx Ry Rz: the last letter turns first  [roll, pitch, yaw]
  "extrinsic XYZ"  turns about the fixed axes, in that order; equal to "XYZ"  [roll, pitch, yaw]
  "intrinsic ZYX"  turns about the moving axes, in that order                 [yaw, pitch, roll]
  "321", "3-2-1"   the same, as flight dynamics writes it                     [yaw, pitch, roll]
SciPy's and MATLAB's "ZYX" is "321" here."""


@frozen
class EulerSequence:
    """Which three rotations Euler angles describe, and the order in which they are listed.

    Each of the 12 sequences has four spellings. For roll, pitch and yaw they are:

    - "XYZ": the matrix product Rx Ry Rz, so the last letter is applied first. [roll, pitch, yaw]
    - "extrinsic XYZ": about the fixed axes, in that order. It equals "XYZ". [roll, pitch, yaw]
    - "intrinsic ZYX": about the moving axes, in that order. [yaw, pitch, roll]
    - "321", 321 or "3-2-1": the same, as flight dynamics writes it. [yaw, pitch, roll]

    Parameters
    ----------
    spelling : str or int
        One of those forms, with no axis twice in a row. Letter case never changes the meaning.

    Notes
    -----
    Two spellings are equal if they give the same numbers the same meaning.

    "ZYX" means another order in SciPy, so bare capitals other than the default "XYZ" warn when
    they are passed as a `sequence`. Write "intrinsic ZYX" for SciPy's meaning. Lower-case
    sequences mean the same in both.

    Examples
    --------
    >>> EulerSequence("321") == EulerSequence("intrinsic ZYX")
    True
    >>> EulerSequence("XYZ").turn_order
    'ZYX'
    """

    _spelling: str
    _formulas: SequenceFormulas
    # Roll, pitch and yaw, in the order that the angles are listed. Empty for other rotations.
    _flight_names: tuple[str, ...]

    def __init__(self, spelling: str | int) -> None:
        if isinstance(spelling, int | np.integer):
            spelling = str(spelling)
        if not isinstance(spelling, str):
            raise TypeError(f"an Euler sequence is a string, not {spelling!a}.\n{_SPELLINGS}")
        tidied, letters, last_first = _read_spelling(spelling)
        if letters[1] in (letters[0], letters[2]):
            raise _not_a_sequence_error(spelling)
        if last_first:
            letters = letters[::-1]
        axes = tuple("xyz".index(letter) for letter in letters)
        set_field(self, "_spelling", tidied)
        set_field(self, "_formulas", SEQUENCE_FORMULAS[axes, last_first])
        names = _FLIGHT_NAMES[in_turn_order(self)] if letters == "zyx" else ()
        set_field(self, "_flight_names", names)

    @property
    def turn_order(self) -> str:
        """The moving axes, in the order that the rotations are made, such as 'ZYX'."""
        return "".join("XYZ"[axis] for axis in self._formulas.axes)

    def _explicit_spelling(self) -> str:
        """Return a spelling that never warns, since it says whether the axes are fixed."""
        return f"extrinsic {self}" if self._spelling.isalpha() else self._spelling

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, str | EulerSequence):
            return NotImplemented
        try:
            return self._formulas is _parsed(str(other))._formulas
        except RotationError:
            return False

    def __hash__(self) -> int:
        # A sequence equals its spellings, so it hashes as the usual one does: "XYZ" or "321".
        if self._formulas.last_first:
            return hash(self.turn_order[::-1])
        return hash(self.turn_order.translate(_CAPITALS_TO_DIGITS))

    def __reduce__(self) -> tuple[Any, ...]:
        return EulerSequence, (self._spelling,)

    def __str__(self) -> str:
        return self._spelling

    def __repr__(self) -> str:
        return f"EulerSequence({self._spelling!r})"


SequenceLike: TypeAlias = str | int | EulerSequence


@lru_cache(maxsize=256)
def _parsed(spelling: str) -> EulerSequence:
    """Parse each spelling only once, since that takes longer than making an attitude does."""
    return EulerSequence(spelling)


def _read_spelling(spelling: str) -> tuple[str, str, bool]:
    """Return the tidied spelling, its axes as letters, and whether the last is applied first."""
    lower = spelling.lower()
    if match := _LETTERS.fullmatch(lower):
        letters = match["axes"]
        tidied = lower.removesuffix(letters) + letters.upper()
        return tidied, letters, match["kind"] != "intrinsic"
    if _DIGITS.fullmatch(lower):
        return lower, lower.translate(_DIGITS_TO_LETTERS), False
    raise _not_a_sequence_error(spelling)


def _not_a_sequence_error(spelling: str) -> RotationError:
    return RotationError(f"{spelling!a} is not an Euler sequence.\n{_SPELLINGS}")


def sequence_of(spelling: SequenceLike) -> EulerSequence:
    """Read the caller's sequence. Warn on bare capitals, which mean another order in SciPy."""
    if not isinstance(spelling, str):
        return spelling if isinstance(spelling, EulerSequence) else EulerSequence(spelling)
    sequence = _parsed(spelling)
    if spelling != "XYZ" and spelling.isalpha() and not spelling.islower():
        warn(
            f'"{spelling}" is a matrix product here, whose last letter turns first, but in SciPy '
            "and MATLAB the first letter does",
            f'Write "intrinsic {sequence}" for their meaning, or "extrinsic {sequence}" for ours.',
        )
    return sequence


def in_turn_order(sequence: EulerSequence) -> slice:
    """Return the slice that takes angles from their listed order to rotation order, or back."""
    if sequence._formulas.last_first:
        return slice(None, None, -1)
    return slice(None)
