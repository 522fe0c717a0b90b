"""Naming the slip behind a wrong answer: make each usual slip, and see which gives that answer."""

from __future__ import annotations

import reprlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from inspect import ismethod
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from .._arrays.array_likes import real_array
from .._arrays.components import Array, Mask
from .._arrays.errors import RotationError, suppress_warnings
from .._arrays.extras import import_extra
from .._arrays.inputs import read_flag, read_tolerance
from .._arrays.sympy_values import (
    Formulas,
    formulas_in,
    formulas_of,
    sampled,
    without_exact_numbers,
)
from .._attitudes.attitude import Attitude
from .._attitudes.dcm import DCM
from .._attitudes.euler_angles import EulerAngles
from .._attitudes.internals import frames_text, in_turn_order
from .._attitudes.quaternion import Quaternion
from .._attitudes.rotation_vector import RotationVector
from .._history.history import AttitudeHistory
from .._quantities.angular_velocity import AngularVelocity
from .._times.inputs import rounding_of
from .._values.batch import NumberBatch
from .._values.frame import Untagged, frame_arrow, frame_name
from .._values.storage import tags_of
from .._values.text import rounded_vector
from .._values.value import Value

if TYPE_CHECKING:
    from sympy import MatrixBase  # type: ignore[import-untyped, unused-ignore]

# An attitude, or bare numbers in the form of the expected value. Always a batch of rows.
Answer: TypeAlias = Attitude | Array
Edge: TypeAlias = Attitude | AttitudeHistory

# However loose the tolerance, a slip must leave no more than this share of the error unexplained,
_SHARE = 0.1
# and no more than this of an attitude. A looser fit would come about by chance.
_ROUGHEST = 0.03

# Wrong degrees, read as radians, wrap to anywhere. So numbers this large must be right exactly.
_FURTHEST, _EXACT = 2 * np.pi + _ROUGHEST, 1e-9

# A formula's rounding error, relative to the size of its terms. Decimal coefficients have 16
# digits, and this lets algebra on them lose four.
_FORMULA_ROUNDING = 1e-12

# What makes up a history, a state and a body.
_PARTS = (
    *("times", "attitudes", "rates", "max_gap"),
    *("attitude", "angular_velocity", "position", "velocity"),
    *("inertia", "mass"),
)
_TIMES = ("times", "max_gap")

# Seconds. It is the finest step of a date, and more than summing time steps usually loses.
_SAME_TIME = 1e-9

_INVERSE = "The answer is the inverse (the transposed matrix): it goes from target to source"
_DEGREES = "Degrees stand where radians are expected"
_RADIANS = "Radians were taken for degrees"
_NO_ANSWER = "There is no answer yet: put yours in place of the ... or None"

# The same two mistakes, in an answer that should be in degrees.
_FOR_DEGREES = {
    _DEGREES: "Degrees were taken for radians, as when converting to degrees twice",
    _RADIANS: "Radians stand where degrees are expected",
}

# With `degrees=True`, a bare expected value in degrees looks just like an answer left in radians.
_EXPECTED_IN_DEGREES = (
    "The answer is right if the expected value is in degrees. But a bare expected value is read "
    "in radians, even with degrees=True, so give it as np.radians(expected). If it is in radians "
    "already, the answer is in the wrong unit"
)


class _Slip(NamedTuple):
    """It explains the error if `got` and `expected`, one of which it has changed, agree."""

    sentence: str
    got: Answer
    expected: Answer
    size: float = np.inf
    """Of a turn or a vector that is scaled down, and so is near to anything else that is small."""


def mistake(
    got: Value | ArrayLike | None,
    expected: Value | MatrixBase | ArrayLike,
    atol: float = 1e-9,
    *,
    degrees: bool = False,
) -> str | None:
    """Mark an answer, and say what is wrong with it.

    Parameters
    ----------
    got : tagged value, array_like or None
        The answer: a value of the same kind as `expected`, or bare numbers in the form and shape
        of `np.asarray(expected)`, which need not be a rotation.
    expected : tagged value, SymPy matrix or array_like
        The right answer. A bare number or array is compared entry by entry.
    atol : float
        As in `isclose`: radians for angles and rad/s for rates, even with `degrees`. Bare numbers
        of an attitude also agree if each is within `atol`, so 0.02 passes two decimals.
    degrees : bool
        Whether bare angles and rates in `got` are in degrees. It applies if `expected` is an
        `EulerAngles`, a `RotationVector`, an `AngularVelocity`, or bare numbers. A bare
        `expected` is always in radians, so give 30 degrees as `np.radians(30)`.

    Returns
    -------
    str or None
        None if the frames and values agree. Otherwise a sentence that names the mistake, if a
        common one explains the error, or else gives the size of the error.

    Notes
    -----
    The common mistakes are the inverse, the scalar in the wrong place, degrees for radians, the
    angles in the opposite order, fixed for moving axes, one flipped sign, and one constant
    rotation at either end of a batch.

    A tagged batch may be compared with a single value. Formulas are compared entry by entry at
    several values of their symbols. The times of histories must agree to rounding.

    Examples
    --------
    >>> roll = EulerAngles([30, 0, 0], degrees=True)
    >>> diagnose.mistake([30, 0, 0], roll)
    'Degrees stand where radians are expected.'
    >>> print(diagnose.mistake([30, 0, 0], roll, degrees=True))
    None
    >>> diagnose.mistake(-30, roll.angle, degrees=True)
    'The answer has the opposite sign.'
    """
    tolerance = read_tolerance(atol)
    if np.ndim(tolerance):
        raise TypeError("atol must be one number.\nFor a tolerance in each row, use isclose.")
    degrees = read_flag(degrees, "degrees")
    with suppress_warnings(), np.errstate(all="ignore"):
        if isinstance(expected, Value) or formulas_of(expected):
            found = _difference(got, cast(Value, expected), float(tolerance), degrees)
        else:
            found = _of_arrays(got, _expected_numbers(expected), float(tolerance), degrees)
    return found and f"{found}."


def _expected_numbers(expected: object) -> Array:
    try:
        numbers = real_array(without_exact_numbers(expected), "the expected value")
    except (RotationError, TypeError) as error:
        raise TypeError(
            "the expected value must be a tagged value, a SymPy matrix or real numbers, not "
            f"{reprlib.repr(expected)}.\nPut formulas in a matrix, as in sympy.Matrix([formula]), "
            "and tagged values in a batch, as in Vector.stack(vectors)."
        ) from error
    if not np.isfinite(numbers).all():
        raise RotationError("the expected value holds NaN or infinity.\nGive finite numbers.")
    return numbers


def _difference(got: object, expected: Value, atol: float, degrees: bool = False) -> str | None:
    if _is_blank(got):
        return _NO_ANSWER
    if not isinstance(got, Value) and isinstance(expected, NumberBatch):
        return _of_bare_numbers(got, expected, atol, degrees)
    formulas = formulas_of(expected)
    if formulas and not (isinstance(got, Value) and isinstance(expected, Value)):
        if ours := formulas_of(got) or formulas_in(got):
            return _of_formulas(ours, formulas, atol)
        return "The answer cannot be read as a matrix: give a SymPy Matrix, or a list of rows"
    kind = Attitude if isinstance(expected, Attitude) else type(expected)
    if not isinstance(got, kind):
        hint = ": give its .vector" * isinstance(getattr(got, "vector", None), kind)
        return f"The answer is of type {type(got).__name__}, but {kind.__name__} is expected{hint}"
    if tags_of(got) != tags_of(expected):
        return _of_frames(got, expected, atol)
    if formulas and (ours := formulas_of(got)):
        return _of_formulas(ours, formulas, atol)
    if not isinstance(got, NumberBatch) or not isinstance(expected, NumberBatch):
        return _of_parts(got, expected, atol)
    if got.shape != expected.shape and (expected.shape or 0 in got.shape):
        return f"The answer is a batch of shape {got.shape}, but {expected.shape} is expected"
    return _of_values(_untagged(got.reshape(-1)), expected, got.shape, atol)


def _is_blank(got: object) -> bool:
    if isinstance(got, list | tuple):
        return any(map(_is_blank, got))
    return got is None or got is ...


def _answer_numbers(got: Any, shape: tuple[int, ...], kind: str) -> Array | str:
    """The answer as an array of `shape`, or a sentence on why it is not one."""
    try:
        numbers = real_array(without_exact_numbers(got), "it")
    except (RotationError, TypeError) as error:
        return f"The answer cannot be read as numbers: {str(error).splitlines()[0].rstrip('.')}"
    if getattr(got, "is_Matrix", False) and len(shape) == 1 and 1 in numbers.shape:
        numbers = numbers.ravel()  # SymPy's vectors are columns.
    if numbers.shape != shape:
        return f"The answer has shape {numbers.shape}, but the {kind} expected has shape {shape}"
    if not np.isfinite(numbers).all():
        return "The answer holds NaN or infinity"
    return numbers


def _of_bare_numbers(
    got: Any, expected: NumberBatch, atol: float, degrees: bool = False
) -> str | None:
    shape = expected.shape + expected.numbers_shape
    numbers = _answer_numbers(got, shape, type(expected).__name__)
    if isinstance(numbers, str):
        return numbers
    degrees = degrees and isinstance(expected, EulerAngles | RotationVector | AngularVelocity)
    rows = (np.radians(numbers) if degrees else numbers).reshape(-1, *expected.numbers_shape)
    return _of_values(rows, expected, expected.shape, atol, degrees)


def _of_arrays(got: object, expected: Array, atol: float, degrees: bool) -> str | None:
    """For an expected value that is a bare number or array."""
    if _is_blank(got):
        return _NO_ANSWER
    if isinstance(got, Attitude) and _of_bare_numbers(expected, got, atol) is None:
        return None  # Other numbers may be the same attitude.
    in_degrees = degrees and not isinstance(got, NumberBatch)
    if isinstance(got, NumberBatch):
        got = np.asarray(got)
    elif isinstance(got, Value):
        return f"The answer is of type {type(got).__name__}, but numbers are expected"
    numbers = _answer_numbers(got, expected.shape, "value")
    if isinstance(numbers, str):
        return numbers
    if in_degrees:
        numbers = np.radians(numbers)
    errors = abs(numbers - expected)
    wrong = errors > atol
    if not wrong.any():
        return None
    limit = min(atol, _SHARE * errors.max())
    index = ", ".join(map(str, np.unravel_index(errors.argmax(), errors.shape)))
    for slip in _array_mistakes(numbers, expected, wrong, index):
        error = np.max(abs(np.asarray(slip.got) - np.asarray(slip.expected)))
        if error <= min(limit, _SHARE * slip.size):
            if degrees and slip.sentence == _RADIANS:
                return _EXPECTED_IN_DEGREES
            return _reworded(slip.sentence, in_degrees)
    size = f"{errors.max():.3g}"
    if in_degrees:
        size = f"{np.degrees(errors.max()):.3g} deg ({size} rad)"
    sentence = f"The answer is off by {size}, where atol is {atol:.3g}"
    if expected.ndim:
        sentence += f" (wrong entries: {wrong.sum()} of {wrong.size}; the worst is [{index}])"
    if degrees:
        sentence += ". The expected value was read in radians, as a bare one always is"
    return sentence


def _array_mistakes(got: Array, expected: Array, wrong: Mask, worst: str) -> Iterator[_Slip]:
    if expected.ndim and wrong.sum() == 1:
        yield _Slip(f"One sign is flipped: that of entry [{worst}]", -got[wrong], expected[wrong])
    if expected.ndim == 2 and got.T.shape == expected.shape:
        yield _Slip("The answer is the transposed matrix", got.T, expected)
    size = abs(expected).max()
    yield _Slip("The answer has the opposite sign", -got, expected)
    yield _Slip(_DEGREES, np.radians(got), expected, size)
    yield _Slip(_RADIANS, got, np.radians(expected), np.radians(size))


def _reworded(sentence: str, degrees: bool) -> str:
    return _FOR_DEGREES.get(sentence, sentence) if degrees else sentence


def _of_formulas(got: Formulas, expected: Formulas, atol: float) -> str | None:
    if (shape := got.matrix.shape) != (wanted := expected.matrix.shape):
        return f"The answer has shape {shape}, but the matrix expected has shape {wanted}"
    slips = {}
    if expected.backwards is not None:
        order = "The turns are in the opposite order, as when fixed and moving axes are mixed up"
        slips = {_INVERSE: expected.matrix.T, order: expected.backwards}
    units = got.units + expected.units
    matrices = [got.matrix, expected.matrix, *slips.values()]
    values = sampled(*matrices, *_terms(got.matrix), *_terms(expected.matrix), units=units)
    ours, theirs, *slipped = values[: len(matrices)]
    sizes = abs(values[len(matrices) :]).sum(axis=0)
    tolerance = atol + _FORMULA_ROUNDING * np.where(np.isfinite(sizes), sizes, 0.0)
    wrong = ~(abs(ours - theirs) <= tolerance).all(axis=0)
    if not wrong.any():
        return None
    for sentence, rival in zip(slips, slipped, strict=True):
        if (abs(ours - rival) <= tolerance).all():
            return sentence
    entry = "the entry in row {}, column {}".format(*np.argwhere(wrong)[0] + 1)
    if wrong.sum() == 1 and (abs(ours + theirs) <= tolerance)[:, wrong].all():
        return f"One sign is flipped: that of {entry}"
    return f"The matrix differs in {wrong.sum()} of its entries, such as {entry}"


def _terms(matrix: Any) -> list[Any]:
    """Matrices that add up to this one: the first term of each entry, the second, and so on."""
    sp = import_extra("sympy", "symbolic")
    entries = (sp.Add.make_args(entry) for entry in sp.Matrix(matrix.doit()))
    return [sp.Matrix(*matrix.shape, terms) for terms in zip_longest(*entries, fillvalue=0)]


def _of_frames(got: Value, expected: Value, atol: float) -> str:
    def text(value: Value) -> str:
        if isinstance(value, NumberBatch):
            return frames_text(value)
        return " -> ".join(map(frame_name, tags_of(value).values()))

    frames = f"({text(got)}), but ({text(expected)}) is expected"
    if isinstance(got, Attitude) and tags_of(~got) == tags_of(expected):
        if _difference(~got, expected, atol) is None:
            return f"The answer is the inverse: it is {frames}"
        return f"The frames are swapped: the answer is {frames}"
    return f"The frames differ: the answer is {frames}"


def _of_parts(got: Value, expected: Value, atol: float) -> str | None:
    """For a history, a state, a body or a graph."""
    if hasattr(got, "edges") and hasattr(expected, "edges"):
        return _of_edges(got.edges, expected.edges, atol)
    ours, theirs = _parts(got), _parts(expected)
    if odd := ours.keys() ^ theirs.keys():
        return f"Only the {'answer' if min(odd) in ours else 'expected value'} has {min(odd)}"
    for name, part in theirs.items():
        if isinstance(part, Value):
            if found := _difference(ours[name], part, atol):
                return _within(name, found)
        elif not _alike(ours[name], part, _time_tolerance(part) if name in _TIMES else atol):
            return f"The answer differs in its {name}"
    return None


def _parts(value: Value) -> dict[str, Any]:
    members = {name: getattr(value, name, None) for name in _PARTS}
    return {name: x for name, x in members.items() if x is not None and not ismethod(x)}


def _of_edges(got: Sequence[Edge], expected: Sequence[Edge], atol: float) -> str | None:
    """For a graph, in which neither the order nor the direction of the edges means anything."""

    def difference(ours: Edge, theirs: Edge) -> str | None:
        return _difference(ours if ours.source == theirs.source else ~ours, theirs, atol)

    def parallel(a: Edge, b: Edge) -> bool:
        return {a.source, a.target} == {b.source, b.target}

    def agree(ours: Edge, theirs: Edge) -> bool:
        return parallel(ours, theirs) and difference(ours, theirs) is None

    candidates = [[i for i, ours in enumerate(got) if agree(ours, edge)] for edge in expected]
    partners = _matching(candidates)
    extra = [edge for i, edge in enumerate(got) if i not in partners]
    missing = [edge for j, edge in enumerate(expected) if j not in partners.values()]
    if missing:
        name = f"the edge {frame_arrow(missing[0].source, missing[0].target)}"
        for edge in extra:
            if parallel(edge, missing[0]) and (found := difference(edge, missing[0])):
                return _within(name, found)
        return f"Only the expected value has {name}"
    if extra:
        return f"Only the answer has the edge {frame_arrow(extra[0].source, extra[0].target)}"
    return None


def _matching(candidates: list[list[int]]) -> dict[int, int]:
    """A maximum bipartite matching, by augmenting paths: the row that each candidate goes to."""
    partners: dict[int, int] = {}

    def assign(row: int, tried: set[int]) -> bool:
        for candidate in candidates[row]:
            if candidate not in tried:
                tried.add(candidate)
                if candidate not in partners or assign(partners[candidate], tried):
                    partners[candidate] = row
                    return True
        return False

    for row in range(len(candidates)):
        assign(row, set())
    return partners


def _within(part: str, sentence: str) -> str:
    return f"In {part}: {sentence[0].lower()}{sentence[1:]}"


def _time_tolerance(times: Any) -> float:
    """In seconds. `atol` is an angle, so it says nothing of how far times may differ."""
    rounding = rounding_of(np.atleast_1d(times))
    return _SAME_TIME + float(rounding.max(initial=0.0, where=np.isfinite(rounding)))


def _alike(got: Any, expected: Any, atol: float) -> bool:
    got, expected = np.asarray(got), np.asarray(expected)
    kinds = {got.dtype.kind, expected.dtype.kind}
    if got.shape != expected.shape or (len(kinds) > 1 and kinds & {"m", "M"}):
        return False
    unit = np.timedelta64(1, "s") if got.dtype.kind in "mM" else 1
    return bool(np.all((got == expected) | (abs(got - expected) / unit <= atol)))


def _of_values(
    got: Answer, value: NumberBatch, shape: tuple[int, ...], atol: float, degrees: bool = False
) -> str | None:
    expected = _untagged(value.reshape(-1)[np.arange(len(got)) * bool(value.shape)])
    errors = _errors(got, expected)
    wrong = errors > atol
    if not wrong.any():
        return None
    limit = min(atol, _SHARE * errors.max())
    if isinstance(expected, Attitude):
        limit = min(limit, _ROUGHEST)
        slips = _attitude_slips(got[wrong], expected[wrong])
    else:
        slips = _quantity_slips(np.asarray(got)[wrong], expected[wrong])
    worst = int(errors.argmax())
    index = ", ".join(map(str, np.unravel_index(worst, shape)))
    where = f" (wrong rows: {wrong.sum()} of {wrong.size}; the worst is [{index}])" * bool(shape)
    for slip in slips:
        if _errors(slip.got, slip.expected).max() <= min(limit, _SHARE * slip.size):
            return _reworded(slip.sentence, degrees) + where * (not wrong.all())
    if isinstance(expected, Attitude):
        constant = _constant_turn(got, expected, limit)
        if constant:
            return constant
        size = _attitude_error(got[[worst]], expected[[worst]])
    elif degrees:
        size = f"is off by {np.degrees(errors.max()):.3g} deg/s ({errors.max():.3g} rad/s)"
    elif isinstance(value, AngularVelocity):
        size = f"is off by {errors.max():.3g} rad/s"
    else:
        size = f"is off by {errors.max():.3g}"
    return f"The answer {size}, where atol is {atol:.3g}{where}"


def _untagged(rows: NumberBatch) -> Answer:
    if isinstance(rows, Attitude):
        return rows.with_frames(source=Untagged, target=Untagged)
    return np.asarray(rows)


def _new_like(form: Attitude, numbers: Array) -> Attitude | None:
    """The attitude that `numbers` are, or nearly are, in the class and sequence of `form`."""
    with suppress(RotationError):
        if isinstance(form, EulerAngles):
            return EulerAngles(numbers, form.sequence)
        if isinstance(form, DCM | Quaternion):
            near = DCM.nearest(numbers) if isinstance(form, DCM) else Quaternion.normalized(numbers)
            return near if abs(np.asarray(near) - numbers).max() <= _ROUGHEST else None
        return type(form)(numbers)
    return None


def _in_form(form: Attitude, a: Attitude) -> Attitude:
    if isinstance(form, EulerAngles):
        alike = isinstance(a, EulerAngles) and a.sequence == form.sequence
        return a if alike else a.to_quaternion().to_euler(form.sequence)
    return type(form).from_attitude(a)


def _errors(got: Answer, expected: Answer) -> Array:
    """For each row."""
    if not isinstance(expected, Attitude):
        gaps = np.asarray(got) - expected
        return np.asarray(np.hypot.reduce(gaps, axis=tuple(range(1, gaps.ndim))))
    if isinstance(got, Attitude):
        return np.asarray(got.angle_to(expected))
    errors = np.full(len(got), np.inf)
    with suppress(RotationError):  # A user's class may have no numbers for this attitude.
        for sign in (1, -1) if isinstance(expected, Quaternion) else (1,):
            gaps = abs(sign * got - np.asarray(expected))
            errors = np.minimum(errors, gaps.max(axis=tuple(range(1, gaps.ndim))))
    # Three numbers are always a rotation, and other numbers may be the same one.
    if got.shape[1:] == (3,) and (meant := _new_like(expected, got)) is not None:
        angles = np.asarray(meant.angle_to(expected))
        by_chance = (abs(got).max(axis=1) > _FURTHEST) & (angles > _EXACT)
        errors = np.where(by_chance, errors, np.minimum(errors, angles))
    return errors


def _flips(numbers: Array, form: Attitude | None = None) -> Iterator[tuple[str, Array]]:
    for index in np.ndindex(numbers.shape[1:]):
        signs = np.ones(numbers.shape[1:])
        signs[index] = -1
        if len(index) == 2:
            name = f"the entry in row {index[0] + 1}, column {index[1] + 1}"
        elif isinstance(form, EulerAngles):
            order = form.sequence.turn_order.lower()
            turn = range(3)[in_turn_order(form.sequence)][index[0]]
            name = f"the {('first', 'second', 'third')[turn]} turn, about {order[turn]}"
        elif len(signs) == 3 or isinstance(form, Quaternion):
            name = f"the {'wxyz'[-len(signs) :][index[0]]} component"
        else:
            name = f"number {index[0] + 1}"
        yield f"One sign is flipped: that of {name}", signs * numbers


def _quantity_slips(got: Array, expected: Array) -> Iterator[_Slip]:
    size = _errors(0 * expected, expected).max()
    for sentence, flipped in _flips(got):
        yield _Slip(sentence, flipped, expected)
    yield _Slip("The answer has the opposite sign", -got, expected)
    if got.ndim == 2:
        yield _Slip(_DEGREES, np.radians(got), expected, size)
        yield _Slip(_RADIANS, got, np.radians(expected), np.radians(size))


def _attitude_slips(got: Answer, expected: Attitude) -> Iterator[_Slip]:
    form = got if isinstance(got, Attitude) else expected
    for sentence, made, size in _made_slips(form, expected):
        if made is not None:
            yield _Slip(sentence, got, _in_form(form, made), size)
    # Undoing a slip finds it also in numbers that are rounded, or are no rotation.
    numbers = np.asarray(got)
    undone = [(sentence, flipped, np.inf) for sentence, flipped in _flips(numbers, form)]
    if isinstance(form, EulerAngles | RotationVector):
        undone.append((_DEGREES, np.radians(numbers), np.max(expected.angle)))
    for sentence, mended, size in undone:
        answer = _new_like(form, mended) if isinstance(got, Attitude) else mended
        if answer is not None:
            yield _Slip(sentence, answer, expected, size)


def _made_slips(form: Attitude, expected: Attitude) -> Iterator[tuple[str, Attitude | None, float]]:
    """What each slip makes of `expected`, on the way to an answer of `form`."""
    yield _INVERSE, ~expected, np.inf
    # At round angles two slips can give one answer. The likelier is that of the form in hand.
    if isinstance(form, Quaternion):
        yield from _scalar_slips(expected)
    # With no angles on either side, the usual start is roll, pitch and yaw.
    forms = {a.sequence: a for a in (expected, form) if isinstance(a, EulerAngles)}
    eulers: list[Any] = [_in_form(a, expected) for a in forms.values()] or [expected.to_euler()]
    for angles in eulers:
        order = angles.sequence.turn_order
        alike = ", which here is the same as fixed for moving axes" * (order[0] == order[2])
        backwards = _new_like(angles, angles.angles[:, ::-1])
        yield f"The angles are in the opposite order{alike}", backwards, np.inf
        turns = angles.angles[:, in_turn_order(angles.sequence)]
        fixed = EulerAngles(turns, f"extrinsic {order}")
        yield "Fixed and moving axes are mixed up, which reverses the turns", fixed, np.inf
    for angular in (*eulers, expected.to_rotation_vector()):
        numbers = np.asarray(angular)
        wrapped = _new_like(angular, np.degrees(numbers))
        yield _DEGREES, wrapped, np.inf if wrapped is None else np.max(wrapped.angle)
        yield _RADIANS, _new_like(angular, np.radians(numbers)), np.radians(abs(numbers).max())
    for view in (expected, *eulers):
        if not isinstance(view, DCM):
            for sentence, flipped in _flips(np.asarray(view), view):
                yield sentence, _new_like(view, flipped), np.inf
    if not isinstance(form, Quaternion):
        yield from _scalar_slips(expected)


def _scalar_slips(expected: Attitude) -> Iterator[tuple[str, Attitude, float]]:
    q, scalar = expected.to_quaternion(), "The scalar is in the wrong place: "
    yield scalar + "(x, y, z, w) stands for (w, x, y, z)", Quaternion(q.xyzw), np.inf
    yield scalar + "(w, x, y, z) was read as (x, y, z, w)", Quaternion.from_xyzw(q.wxyz), np.inf


def _constant_turn(answer: Answer, expected: Attitude, limit: float) -> str | None:
    got = answer if isinstance(answer, Attitude) else _new_like(expected, answer)
    # Attitudes that hardly differ are off by a constant turn whatever the cause.
    spread = np.max(expected.angle_to(expected[0]))
    if got is None or spread <= limit:
        return None
    got, expected = got.to_quaternion(), expected.to_quaternion()
    offsets = {"target": got @ ~expected, "source": ~expected @ got}
    # Both rows of a pair may be off by the limit.
    most = min(2 * limit, _SHARE * spread)
    ends = [end for end, turns in offsets.items() if np.max(turns.angle_to(turns[0])) <= most]
    if not ends:
        return None
    turn = offsets[ends[0]].mean()
    return (
        f"Every row is off by one constant turn at the {' or the '.join(ends)} end: "
        f"{np.degrees(turn.angle):.3g} deg about {rounded_vector(turn.axis, 3)}"
    )


def _attitude_error(got: Answer, expected: Attitude) -> str:
    """Of one row."""
    meant = got if isinstance(got, Attitude) else _new_like(expected, got)
    entries = f"off by up to {_errors(got, expected)[0]:.3g}"
    if meant is None:
        return f"is no rotation, and its numbers are {entries}"
    angle = np.max(meant.angle_to(expected))
    text = f"is off by {np.degrees(angle):.3g} deg ({angle:.3g} rad)"
    if not isinstance(got, Attitude) and got.shape[1:] != (3,):
        text += f", and its numbers are {entries}"
    elif not isinstance(got, Attitude) and abs(got).max() > _FURTHEST:
        text += ", and numbers past a whole turn must be exact"
    return text
