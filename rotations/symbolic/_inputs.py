"""Reading what the user gives as SymPy's expressions, and the values of their symbols."""

from __future__ import annotations

import math
from collections.abc import Mapping, Set
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays.angles import read_angles
from .._arrays.components import Array
from .._arrays.errors import InvalidRotationError, RotationError
from .._arrays.extras import import_extra
from .._arrays.inputs import read_finite, read_flag, unit_direction
from .._arrays.sympy_values import formulas_in, formulas_of, sampled, without_exact_numbers
from .._attitudes.attitude import Attitude
from .._formulas import matrices
from .._formulas.quaternions import INPUT_TOLERANCE
from .._values.value import Value

if TYPE_CHECKING:
    from sympy import Expr  # type: ignore[import-untyped, unused-ignore]

ROUNDING_TOLERANCE = 1e-14
"""What rounding leaves in the entries of a matrix."""

_LARGEST_MULTIPLE = 4


def load_sympy() -> Any:
    return import_extra("sympy", "symbolic")


def _python_number(item: object) -> object:
    """SymPy 1.12 cannot read the floats of NumPy 2."""
    return float(item) if isinstance(item, np.floating) else item


def read_expressions(items: Any, count: int | None, what: str) -> list[Any]:
    sp = load_sympy()
    try:
        # Strictly, or text would be run as code.
        found = [sp.sympify(_python_number(item), strict=True) for item in items]
    except (TypeError, sp.SympifyError):
        found = [None]
    if isinstance(items, Set | Mapping):
        raise TypeError(
            f"{what} must come in order, not in a {type(items).__name__}.\nGive a list."
        )
    if count not in (None, len(found)) or not all(
        isinstance(x, sp.Expr) and not x.is_Matrix for x in found
    ):
        raise TypeError(
            f"{what} must be {count or 'some'} of SymPy's expressions or numbers, not {items!a}.\n"
            'Make symbols with sympy.symbols("phi theta psi"). For a batch, give arrays to .at.'
        )
    if any(x.is_number and not x.is_real for x in found):
        raise RotationError(f"{what} must be real and finite, not {items!a}.\nCheck its source.")
    return found


def read_radians(items: Any, count: int, what: str, degrees: bool | None) -> list[Any]:
    angles, pi = read_expressions(items, count, what), load_sympy().pi
    for angle in angles:
        # Warns of what looks like degrees, alone or added to a symbol.
        read_angles(float(angle.as_coeff_Add()[0]), (), what, degrees)
    whole = (int(x) if x.is_Float and float(x).is_integer() else x for x in angles)
    return [x * pi / 180 for x in whole] if read_flag(degrees, "degrees") else angles


def read_axis(axis: object) -> Any:
    sp = load_sympy()
    if isinstance(axis, str):
        return sp.ImmutableMatrix([*map(int, Attitude.about(axis, 1).axis.round())])
    column = sp.ImmutableMatrix(read_expressions(axis, 3, "the axis"))
    if column.free_symbols:
        return column if unit_norm_error(column) < ROUNDING_TOLERANCE else column / _norm(column)
    unit_direction(tuple(map(float, column)), "the axis")  # Refuses zero.
    return column / column.norm()


def has_only_symbols(column: Any) -> bool:
    """Whether it holds only symbols and zeros. Those stand for a norm of 1."""
    sp = load_sympy()
    bare = sp.Symbol, sp.core.function.AppliedUndef
    return all(x == 0 or isinstance(x, bare) or isinstance(-x, bare) for x in column)


def unit_norm_error(column: Any) -> float:
    """How far its norm strays from 1."""
    return (
        0.0 if has_only_symbols(column) else float(abs(sampled(column.T * column) ** 0.5 - 1).max())
    )


def _norm(column: Any) -> Any:
    sp = load_sympy()
    return sp.sqrt(sp.trigsimp(column.dot(column)))


def normalized_quaternion(q: Any) -> Any:
    """Of a column with symbols, which is made exact if it is nearly of norm 1."""
    if (error := unit_norm_error(q)) <= INPUT_TOLERANCE:
        return q if error < ROUNDING_TOLERANCE else q / _norm(q)
    raise RotationError(
        f"the quaternion has norm {_norm(q)}, not 1.\nIf it is (cos(t/2), n sin(t/2)), give n a "
        "norm of 1. If only its scale is off, divide it by its norm."
    )


def read_rotation_matrix(given: Any) -> Any:
    """A 3 x 3 SymPy matrix that is a rotation wherever it is sampled."""
    if isinstance(given, Value):
        raise TypeError(
            f"the matrix must be a SymPy matrix or a list of rows, not a {type(given).__name__}.\n"
            "Pass its .matrix. An attitude also composes with a symbolic one as it is, by @."
        )
    formulas = formulas_of(given) or formulas_in(given)
    if formulas is None or formulas.matrix.shape != (3, 3):
        raise TypeError(
            f"the matrix must be 3 by 3, of SymPy's expressions or numbers, not {given!a}.\n"
            "Give a sympy.Matrix, or a list of three rows."
        )
    matrix = load_sympy().ImmutableMatrix(formulas.matrix)
    if any(entry.is_number and not entry.is_real for entry in matrix):
        raise InvalidRotationError(
            "the matrix holds a number that is complex, infinite or NaN.\nCheck its source."
        )
    with np.errstate(all="ignore"):
        (samples,) = sampled(matrix)
        defect = abs(samples.swapaxes(1, 2) @ samples - np.eye(3)).max()
    if not defect <= matrices.INPUT_TOLERANCE:
        raise InvalidRotationError(
            f"the matrix is not a rotation: max |R^T R - I| reaches {defect:.3g}.\n"
            "Check its signs, and that each row has a length of 1 for all values of the symbols. "
            "If they are a unit quaternion or axis, use symbolic.quaternion or symbolic.about."
        )
    if (np.linalg.det(samples).real < 0).any():
        raise InvalidRotationError(
            "the matrix is a reflection (determinant -1).\n"
            "Look for a row or column with the wrong sign, or for two that are swapped."
        )
    return matrix


def angle_coefficients(symbol: Expr, matrix: Any) -> list[Any] | None:
    """Its factor in each sine and cosine, or None if it also appears outside them."""
    sp = load_sympy()
    waves = matrix.atoms(sp.sin, sp.cos)
    if matrix.xreplace(dict.fromkeys(waves, sp.Dummy())).has(symbol):
        return None
    return [abs(wave.args[0].diff(symbol)) for wave in waves if wave.has(symbol)]


def read_symbol_value(
    value: Any, key: Expr, multiples: list[Any] | None, degrees: bool | None
) -> Array | float:
    what, value = f"the value of {key}", without_exact_numbers(value)

    def stands_in(unit: Any, most: int) -> bool:
        """Whether it is an angle in that unit, halved or taken up to `most` times."""
        halves = (load_sympy().nsimplify(2 * k / unit) for k in multiples or ())
        return multiples is not None and all(count in range(2 * most + 1) for count in halves)

    # Twice a symbol may as well be a rate times a time, unless the caller says degrees.
    if stands_in(1, _LARGEST_MULTIPLE if degrees else 1):
        return read_angles(value, (), what, degrees)[0]
    in_degrees = stands_in(load_sympy().pi / 180, _LARGEST_MULTIPLE)
    if in_degrees and degrees is not None and not read_flag(degrees, "degrees"):
        raise RotationError(
            f"degrees=False says radians, but the attitude was made with {key} in degrees.\n"
            "Leave it out, and give the value in degrees, by np.degrees."
        )
    if read_flag(degrees, "degrees") and not in_degrees:
        raise RotationError(
            f"degrees=True is for angles, and {key} is not simply an angle here.\nLeave it out, "
            "and give each value as its formula takes it: in radians, by np.radians, unless that "
            "was made with degrees=True."
        )
    return read_finite(value, (), what)[0]


def exact_if_standard_sine(number: float) -> Any:
    """The sines of multiples of 30 and 45 degrees are exact. Other numbers stay floats."""
    sp, quarters = load_sympy(), round(4 * number**2)
    if abs(abs(number) - math.sqrt(quarters) / 2) < ROUNDING_TOLERANCE:
        return sp.sqrt(quarters) / (2 if number > 0 else -2)
    return sp.Float(_python_number(number))
