"""The 12 Euler sequences and their four spellings."""

import re
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from .._arrays.errors import RotationError, warn
from .._formulas.euler import SEQUENCE_FORMULAS, SequenceFormulas
from .._values.value import frozen, set_field

_SPELLING = re.compile(r"(?:(intrinsic|extrinsic) )?([xyz]{3})|([123])(-?)([123])\4([123])")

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
    """Which three turns Euler angles describe, and the order in which they are listed.

    `spelling` is like "XYZ", "extrinsic XYZ", "intrinsic ZYX", "321", 321 or "3-2-1", in any case.
    Two spellings are equal if they give the same numbers the same meaning.

    >>> EulerSequence("321") == EulerSequence("intrinsic ZYX")
    True
    >>> EulerSequence("XYZ").turn_order
    'ZYX'
    """

    _spelling: str
    _formulas: SequenceFormulas
    # As the angles are listed. Only one order of turns has any.
    _flight_names: tuple[str, ...]

    def __init__(self, spelling: str | int) -> None:
        if isinstance(spelling, int | np.integer):
            spelling = str(spelling)
        if not isinstance(spelling, str):
            raise TypeError(f"an Euler sequence is a string, not {spelling!a}.\n{_SPELLINGS}")
        match = _SPELLING.fullmatch(spelling.lower())
        listed = match and (match[2] or "".join(" xyz"[int(match[i])] for i in (3, 5, 6)))
        if not match or not listed or listed[1] in (listed[0], listed[2]):
            raise RotationError(f"{spelling!a} is not an Euler sequence.\n{_SPELLINGS}")
        last_first = bool(match[2]) and match[1] != "intrinsic"
        axes = tuple(map("xyz".index, listed[::-1] if last_first else listed))
        set_field(self, "_spelling", match[0][:-3] + match[0][-3:].upper())
        set_field(self, "_formulas", SEQUENCE_FORMULAS[axes, last_first])
        set_field(self, "_flight_names", _FLIGHT_NAMES[in_turn_order(self)] * (axes == (2, 1, 0)))

    @property
    def turn_order(self) -> str:
        """The moving axes, in the order that the turns are made."""
        return "".join("XYZ"[axis] for axis in self._formulas.axes)

    def _explicit(self) -> str:
        """A spelling that says which axes are meant, fixed or moving."""
        return f"extrinsic {self}" if self._spelling.isalpha() else self._spelling

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, str | EulerSequence):
            return NotImplemented
        try:
            return self._formulas is _parsed(str(other))._formulas
        except RotationError:
            return False

    def __hash__(self) -> int:
        order = self.turn_order
        return hash(order[::-1] if self._formulas.last_first else order.translate(_DIGITS))

    def __reduce__(self) -> tuple[Any, ...]:
        return EulerSequence, (self._spelling,)

    def __str__(self) -> str:
        return self._spelling

    def __repr__(self) -> str:
        return f"EulerSequence({self._spelling!r})"


SequenceLike: TypeAlias = str | int | EulerSequence

_DIGITS = str.maketrans("XYZ", "123")
_parsed = lru_cache(maxsize=256)(EulerSequence)


def sequence_of(spelling: SequenceLike) -> EulerSequence:
    """The sequence that the caller named. Bare capitals mean other turns in SciPy."""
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
    """Takes the angles from the order of listing to the order of turning, or back."""
    return slice(None, None, -1 if sequence._formulas.last_first else 1)
