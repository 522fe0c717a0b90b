"""Attitudes with symbols for their angles, for deriving formulas. It needs the "symbolic" extra.

An attitude keeps its factors, and neighbours merge or cancel before any matrix is multiplied. That
gives the textbook's form with no search for a simpler one.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, NoReturn, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .._arrays.column_names import check_column_order
from .._arrays.components import Array
from .._arrays.errors import GimbalLockError, RotationError, raise_if
from .._arrays.inputs import read_flag
from .._arrays.sympy_values import Formulas, formulas_of
from .._attitudes.attitude import Attitude
from .._attitudes.dcm import DCM
from .._attitudes.internals import flight_names, in_turn_order, sequence_of
from .._attitudes.quaternion import Quaternion
from .._attitudes.sequence import SequenceLike
from .._formulas.kinematics import SINGULAR
from .._formulas.quaternions import INPUT_TOLERANCE
from .._pictures.scene import readable
from .._quantities.vector import Vector
from .._values import mismatch, text
from .._values.direction import warn_if_vehicle_to_world
from .._values.frame import (
    A,
    B,
    OptionalTag,
    S,
    T,
    Tag,
    Untagged,
    frame_arrow,
    read_frame,
    read_frame_pair,
)
from .._values.value import State, Value, frozen, set_field
from ._inputs import (
    DUST,
    exact,
    is_bare,
    load_sympy,
    multiples_of,
    read_axis,
    read_expressions,
    read_quaternion,
    read_radians,
    read_rotation_matrix,
    read_value,
    unit_error,
)

if TYPE_CHECKING:
    from sympy import Expr, ImmutableMatrix, MatrixBase  # type: ignore[import-untyped, unused-ignore]

__all__ = ["SymbolicAttitude", "about", "dcm", "euler", "quaternion", "rate_matrix"]

Scalar: TypeAlias = "Expr | float"
Scalars: TypeAlias = "Iterable[Scalar] | ImmutableMatrix"
Evaluate: TypeAlias = "Callable[[Iterable[Expr]], Array]"
Key = TypeVar("Key", bound="Expr")

_TEX = {"\\": r"\backslash ", "^": r"\wedge ", "~": r"\sim "} | {c: "\\" + c for c in "#$%&_{}"}


class _Turn(NamedTuple):
    axis: Any
    angle: Any

    def matrix(self) -> Any:
        sp, n = load_sympy(), self.axis
        cos, sin = sp.cos(self.angle), sp.sin(self.angle)
        return cos * sp.eye(3) + n * n.T * (1 - cos) - sin * _skew(n)

    def inverse(self) -> _Turn:
        return _Turn(self.axis, -self.angle)

    def body_rates(self, t: Expr) -> Any:
        sp, n, angle = load_sympy(), self.axis, self.angle
        swing = sp.sin(angle) * n.diff(t) - (1 - sp.cos(angle)) * n.cross(n.diff(t))
        return n * angle.diff(t) + swing

    def numeric(self, evaluate: Evaluate) -> Attitude:
        axis = evaluate(self.axis)
        norm = np.linalg.norm(axis, axis=-1)
        problem, hint = "the axis has norm {:.6g}, not 1", "Give the components of a unit vector."
        raise_if(abs(norm - 1) > INPUT_TOLERANCE, problem, hint, norm)
        return Quaternion.about(axis, evaluate([self.angle])[..., 0], degrees=False)


class _Versor(NamedTuple):
    w: Any
    v: Any

    def matrix(self) -> Any:
        w, v = self
        return (w**2 - v.dot(v)) * load_sympy().eye(3) + 2 * v * v.T - 2 * w * _skew(v)

    def inverse(self) -> _Versor:
        return _Versor(self.w, -self.v)

    def body_rates(self, t: Expr) -> Any:
        w, v = self
        return 2 * (w * v.diff(t) - w.diff(t) * v - v.cross(v.diff(t)))

    def numeric(self, evaluate: Evaluate) -> Attitude:
        return Quaternion(evaluate([self.w, *self.v]))


class _Matrix(NamedTuple):
    entries: Any

    def matrix(self) -> Any:
        return self.entries

    def inverse(self) -> _Matrix:
        return _Matrix(self.entries.T)

    def body_rates(self, t: Expr) -> Any:
        # Poisson's equation: the derivative of the matrix is -skew(rates) times the matrix.
        sp, skew = load_sympy(), -self.entries.diff(t) * self.entries.T
        rates = sp.ImmutableMatrix([skew[2, 1], skew[0, 2], skew[1, 0]])
        return rates.applyfunc(lambda rate: sp.trigsimp(sp.expand(rate)))

    def numeric(self, evaluate: Evaluate) -> Attitude:
        entries = evaluate(self.entries)
        return DCM(entries.reshape(*entries.shape[:-1], 3, 3))


class _Fixed(NamedTuple):
    dcm: DCM

    def matrix(self) -> Any:
        return load_sympy().ImmutableMatrix(3, 3, [*map(exact, self.dcm.matrix.flat)])

    def inverse(self) -> _Fixed:
        return _Fixed(~self.dcm)

    def body_rates(self, t: Expr) -> Any:
        return load_sympy().zeros(3, 1)

    def numeric(self, evaluate: Evaluate) -> Attitude:
        return self.dcm


Factor: TypeAlias = _Turn | _Versor | _Matrix | _Fixed


@frozen
class SymbolicAttitude(Value, Generic[S, T]):
    """One attitude whose matrix holds symbols, from `about`, `euler`, `quaternion` or `dcm`.

    `@` and `~` follow the frame rule of `Attitude`, and a single numeric attitude may stand on
    either side of `@`. A notebook typesets it, with the target above and the source below.

    >>> from sympy.abc import alpha, beta
    >>> (symbolic.about("z", beta) @ symbolic.about("z", alpha)).matrix[0, :]
    Matrix([[cos(alpha + beta), sin(alpha + beta), 0]])
    """

    source: type[S] | str
    """The frame that the attitude starts from: the reference."""
    target: type[T] | str
    """The frame that the attitude ends in: the body."""
    # In the order that the turns are made.
    _factors: tuple[Factor, ...]

    _stored_fields = ("factors", "source", "target")
    __array_ufunc__: ClassVar[None] = None

    def __init__(
        self,
        factors: Sequence[Factor],
        *,
        source: OptionalTag[S] = None,
        target: OptionalTag[T] = None,
    ) -> None:
        if not isinstance(factors, list | tuple) or not all(isinstance(x, Factor) for x in factors):
            raise TypeError(
                "a SymbolicAttitude is not made by calling its class.\nFrom a matrix, write "
                "symbolic.dcm(matrix, source=..., target=...). From angles or a quaternion, use "
                "symbolic.about, symbolic.euler or symbolic.quaternion."
            )
        source, target = read_frame_pair(source, target)
        set_field(self, "source", source)
        set_field(self, "target", target)
        none: tuple[Factor, ...] = ()
        set_field(self, "_factors", reduce(_followed_by, factors, none))

    @property
    def matrix(self) -> ImmutableMatrix:
        """Takes source coordinates to target coordinates. A SymPy matrix of shape (3, 3)."""
        matrices = (factor.matrix() for factor in reversed(self._factors))
        return reduce(_product, matrices, load_sympy().ImmutableMatrix.eye(3))

    def body_rates(self, t: Expr) -> ImmutableMatrix:
        """The angular velocity of the target relative to the source, in the target frame.

        It is a column of shape (3, 1), in radians per unit of the symbol `t`. What moves must be a
        function of `t`, as `Function("psi")(t)` is: a plain symbol is a constant.
        """
        sp = load_sympy()
        if not isinstance(t, sp.Symbol):
            raise TypeError(f't must be a SymPy symbol, not {t!a}.\nWrite sympy.Symbol("t").')
        if any(s.name == t.name and s != t for s in self.matrix.atoms(sp.Symbol)):
            raise RotationError(
                f"the attitude depends on another symbol named {t}, with other assumptions.\n"
                "Pass the very symbol that its angles were made with."
            )
        rates = sp.ImmutableMatrix.zeros(3, 1)
        for factor in self._factors:
            rates = _product(factor.matrix(), rates) + factor.body_rates(t)
        return rates

    def at(
        self, values: Mapping[Key, ArrayLike | Expr], *, degrees: bool | None = None
    ) -> DCM[S, T]:
        """The `DCM`, with these frames, at `values` of the symbols or of functions like `psi(t)`.

        Arrays broadcast, and give a batch. Angles are in radians unless `degrees`, or unless
        the attitude was made in degrees.
        """
        sp, matrix = load_sympy(), self.matrix
        names = {key: sp.Dummy() for key in read_expressions(list(values), None, "the symbols")}
        matrix = matrix.xreplace(names)
        numbers = [
            read_value(value, key, multiples_of(name, matrix), degrees)
            for (key, name), value in zip(names.items(), values.values(), strict=True)
        ]
        try:
            shape = np.broadcast_shapes(*map(np.shape, numbers))
        except ValueError:
            raise RotationError(
                f"values of shapes {', '.join(str(np.shape(x)) for x in numbers)} do not "
                "broadcast.\nGive each symbol one number, or arrays of one shape."
            ) from None

        def evaluate(expressions: Iterable[Expr]) -> Array:
            given = sp.Tuple(*expressions)
            named = given.xreplace(names)
            functions = given.atoms(sp.core.function.AppliedUndef) - {*names}
            if missing := sorted(map(str, functions or named.free_symbols - {*names.values()})):
                raise RotationError(
                    f"there is no value for {', '.join(missing)}.\n"
                    "Give one for each, with the very symbol or function as the key."
                )
            results = sp.lambdify([*names.values()], [*named], "numpy")(*numbers)
            return np.stack([np.broadcast_to(x, shape) for x in results], -1)

        result: Attitude = Quaternion(evaluate(sp.Tuple(1, 0, 0, 0)))
        for factor in self._factors:
            result = factor.numeric(evaluate).to_quaternion() @ result
        return result.to_dcm().with_frames(source=self.source, target=self.target)

    def with_frames(
        self, *, source: type[A] | str, target: type[B] | str
    ) -> SymbolicAttitude[A, B]:
        """Relabel the frames. Nothing is converted, and it never warns.

        Parameters
        ----------
        source, target : frame
            The reference (world) frame and the body frame.

        Returns
        -------
        SymbolicAttitude
            With the same matrix.

        Examples
        --------
        >>> symbolic.about("z", 1).with_frames(source=Body, target=NED).source
        Body
        """
        source, target = read_frame(source, "source"), read_frame(target, "target")
        return SymbolicAttitude(self._factors, source=source, target=target)

    def __matmul__(self, other: SymbolicAttitude[A, S] | Attitude[A, S]) -> SymbolicAttitude[A, T]:
        return _composed(self, _symbolic(other))

    def __rmatmul__(self, other: Attitude[T, B]) -> SymbolicAttitude[S, B]:
        return _composed(_symbolic(other), self)

    def __invert__(self) -> SymbolicAttitude[T, S]:
        factors = [factor.inverse() for factor in reversed(self._factors)]
        return SymbolicAttitude(factors, source=self.target, target=self.source)

    def to_dict(self) -> NoReturn:
        """Refused, since a record holds numbers. Pickling works."""
        raise TypeError("symbols have no record.\nStore a.at(values).to_dict(), or pickle it.")

    def _state(self) -> State:
        return {"source": self.source, "target": self.target, "matrix": self.matrix}

    def _stored_state(self) -> State:
        return {"factors": self._factors, "source": self.source, "target": self.target}

    def __str__(self) -> str:
        title = f"SymbolicAttitude {frame_arrow(self.source, self.target)}"
        return text.block(
            title, self.matrix.table(load_sympy().StrPrinter(), colsep="  ").splitlines()
        )

    def _repr_latex_(self) -> str:
        indices = f"^{{{_tex(self.target)}}}_{{{_tex(self.source)}}}"
        indices *= not self.source == self.target == Untagged
        return rf"$\displaystyle C{indices} = {load_sympy().latex(self.matrix)}$"


@formulas_of.register(SymbolicAttitude)
def _formulas(a: SymbolicAttitude) -> Formulas:
    columns = [f.axis for f in a._factors if isinstance(f, _Turn)]
    columns += [f.v.row_insert(0, f.w * f.v.eye(1)) for f in a._factors if isinstance(f, _Versor)]
    backwards = SymbolicAttitude(a._factors[::-1], source=a.source, target=a.target)
    return Formulas(a.matrix, tuple(filter(is_bare, columns)), backwards.matrix)


def about(
    axis: str | Scalars | Vector[A] | Vector[B],
    angle: Scalar,
    *,
    degrees: bool | None = None,
    source: OptionalTag[A] = None,
    target: OptionalTag[B] = None,
) -> SymbolicAttitude[A, B]:
    """The source axes turned by `angle` (radians unless `degrees`, right-handed) about `axis`.

    `axis` is "x", "y", "z", or three components in either frame: of any length but zero. Bare
    symbols, such as `[x, y, z]`, stand for a unit vector.

    >>> from sympy.abc import psi
    >>> print(symbolic.about("z", psi, source=NED, target=Body))
    SymbolicAttitude NED -> Body
      [ cos(psi)  sin(psi)  0]
      [-sin(psi)  cos(psi)  0]
      [        0         0  1]
    """
    if isinstance(axis, Vector):
        mismatch.require_frame(
            "turn about this Vector", axis.frame, *read_frame_pair(source, target)
        )
        axis = axis.xyz if axis.shape else [*map(exact, axis.unit().xyz)]
    turn = _Turn(read_axis(axis), *read_radians([angle], 1, "the angle", degrees))
    return _from_angles([turn], source, target)


def euler(
    angles: Scalars,
    sequence: SequenceLike = "XYZ",
    *,
    degrees: bool | None = None,
    source: OptionalTag[A] = None,
    target: OptionalTag[B] = None,
) -> SymbolicAttitude[A, B]:
    """With `angles` and `sequence` as in `EulerAngles`: by default roll, pitch, yaw."""
    turns, _ = _euler_turns(angles, sequence, degrees)
    return _from_angles(turns, source, target)


def quaternion(
    wxyz: Scalars, *, source: OptionalTag[A] = None, target: OptionalTag[B] = None
) -> SymbolicAttitude[A, B]:
    """As in `Quaternion`, with the scalar first. Bare symbols stand for a norm of 1."""
    sp = load_sympy()
    check_column_order(wxyz, "wxyz")
    q = sp.ImmutableMatrix(read_expressions(wxyz, 4, "the quaternion"))
    if not q.free_symbols:
        Quaternion([*map(float, q)])  # Refuses what is more than rounding from a norm of 1.
        q /= q.norm()
    q = -q if isinstance(-q[0], sp.cos) else q
    if isinstance(q[0], sp.cos):  # Written with half angles, which the matrix doubles again.
        half = q[0].args[0]
        axis = q[1:, :] / sp.sin(half)
        if not axis.has(sp.sin(half)) and unit_error(axis) < DUST and any(axis):
            return _from_angles([_Turn(axis, 2 * half)], source, target)
    q = read_quaternion(q) if q.free_symbols else q
    return _from_angles([_Versor(q[0], q[1:, :])], source, target)


def dcm(
    matrix: MatrixBase | Iterable[Iterable[Scalar]],
    *,
    source: OptionalTag[A] = None,
    target: OptionalTag[B] = None,
) -> SymbolicAttitude[A, B]:
    """Make an attitude from your own direction cosine matrix.

    Parameters
    ----------
    matrix : SymPy matrix or list of rows, shape (3, 3)
        Takes source coordinates to target coordinates, as in `DCM`. It must be a rotation for
        all values of its symbols.
    source, target : frame, optional
        The reference (world) frame and the body frame.

    Returns
    -------
    SymbolicAttitude
        Its `matrix` holds the same formulas.

    Notes
    -----
    The matrix is checked at several values of its symbols. Like `DCM`, it allows for entries
    rounded to three decimals. Rounded entries are made exact only if there are no symbols.

    Examples
    --------
    >>> from sympy import cos, sin
    >>> from sympy.abc import psi
    >>> rows = [[cos(psi), sin(psi), 0], [-sin(psi), cos(psi), 0], [0, 0, 1]]
    >>> a = symbolic.dcm(rows, source=NED, target=Body)
    >>> a.at({psi: 30}, degrees=True).to_euler().degrees.round(9) + 0
    array([ 0.,  0., 30.])
    """
    entries = read_rotation_matrix(matrix)
    factor: Factor = _Matrix(entries)
    if not entries.free_symbols and entries.has(load_sympy().Float):
        factor = _Fixed(DCM(np.array(entries.tolist(), float)))
    return SymbolicAttitude([factor], source=source, target=target)


def rate_matrix(
    angles: Scalars,
    sequence: SequenceLike = "XYZ",
    inverse: bool = False,
    *,
    degrees: bool | None = None,
) -> ImmutableMatrix:
    """Takes body rates to the rates of the Euler `angles`, in the order of `sequence`: (3, 3).

    With `inverse` it takes those to body rates, and is finite at gimbal lock.

    >>> from sympy.abc import phi, psi, theta
    >>> symbolic.rate_matrix([phi, theta, psi])[0, :]
    Matrix([[1, sin(phi)*tan(theta), cos(phi)*tan(theta)]])
    """
    sp = load_sympy()
    (first, middle, last), order = _euler_turns(angles, sequence, degrees)
    # Before the last turn, the three axes depend on the middle angle alone.
    x = sp.Dummy()
    columns = [_Turn(middle.axis, x).matrix() * first.axis, middle.axis, last.axis]
    axes = sp.ImmutableMatrix.hstack(*columns[order])
    if read_flag(inverse, "inverse"):
        return _product(last.matrix(), axes.subs(x, middle.angle))
    volume = axes[:, 0].dot(axes[:, 1].cross(axes[:, 2]))
    if (size := abs(volume.subs(x, middle.angle))).is_number and size < SINGULAR:
        raise GimbalLockError(
            f"a middle angle of {middle.angle} is gimbal lock, where the angles have no finite "
            "rates.\nThe matrix the other way is finite: pass inverse=True."
        )
    ratios = {sp.sin(x) / sp.cos(x): sp.tan(x), sp.cos(x) / sp.sin(x): sp.cot(x)}
    undone = (axes.adjugate() / volume).xreplace(ratios | {-k: -v for k, v in ratios.items()})
    return _product(undone.subs(x, middle.angle), last.matrix().T)


def _from_angles(
    factors: Sequence[Factor], source: OptionalTag[A], target: OptionalTag[B]
) -> SymbolicAttitude[A, B]:
    """The user's angles or quaternion. Tagged backwards, they give the inverse, as numbers do."""
    attitude = SymbolicAttitude(factors, source=source, target=target)
    warn_if_vehicle_to_world(attitude.source, attitude.target)
    return attitude


def _euler_turns(
    angles: Scalars, spelling: SequenceLike, degrees: bool | None
) -> tuple[list[_Turn], slice]:
    """The turns in the order that they are made, and the slice that lists them as `angles` does."""
    sequence = sequence_of(spelling)
    order = in_turn_order(sequence)
    check_column_order(angles, flight_names(sequence))
    made = read_radians(angles, 3, "the angles", degrees)[order]
    return list(map(_Turn, map(read_axis, sequence.turn_order.lower()), made)), order


def _symbolic(other: object) -> SymbolicAttitude:
    if isinstance(other, SymbolicAttitude):
        return other
    if not isinstance(other, Attitude) or other.shape:
        kind = "a batch" if isinstance(other, Attitude) else type(other).__name__
        raise TypeError(
            f"a SymbolicAttitude composes with one attitude, not with {kind}.\nFor symbols, "
            "multiply a.matrix by a SymPy matrix; for numbers, take a.at(values) first."
        )
    untagged = other.to_dcm().with_frames(source=Untagged, target=Untagged)
    return SymbolicAttitude([_Fixed(untagged)], source=other.source, target=other.target)


def _composed(left: SymbolicAttitude, right: SymbolicAttitude) -> SymbolicAttitude:
    if right.target != left.source:
        raise mismatch.composition_error((left.source, left.target), (right.source, right.target))
    return SymbolicAttitude(right._factors + left._factors, source=right.source, target=left.target)


def _followed_by(factors: tuple[Factor, ...], new: Factor) -> tuple[Factor, ...]:
    match factors[-1] if factors else None, new:
        case _, _Turn(_, angle) if angle.is_zero:
            return factors
        case _, _Fixed(fixed) if fixed.angle < DUST:
            return factors
        case _Turn(axis, angle), _Turn(other, more) if other in (axis, -axis):
            return _followed_by(
                factors[:-1], _Turn(axis, angle + (more if other == axis else -more))
            )
        case _Fixed(first), _Fixed(second):
            return _followed_by(factors[:-1], _Fixed(second @ first))
        case _Versor() as last, _Versor() if last.inverse() == new:
            return factors[:-1]
        case _Matrix(first), _Matrix(second) if second == first.T:
            return factors[:-1]
    match factors[-2:], new:
        # A constant turn may lay one axis on the next, as at gimbal lock.
        case (_Turn(axis, angle), between), _Turn(other) if not between.matrix().free_symbols:
            if (carried := between.matrix() * axis) in (other, -other):
                return reduce(_followed_by, (between, _Turn(carried, angle), new), factors[:-2])
    return (*factors, new)


def _product(left: Any, right: Any) -> Any:
    """With each entry multiplied out into a sum, and no further."""
    sp = load_sympy()
    terms = sp.Add.make_args

    def entry(i: int, j: int) -> Any:
        pairs = zip(left[i, :], right[:, j], strict=True)
        return sp.Add(*(a * b for x, y in pairs for a in terms(x) for b in terms(y)))

    return sp.ImmutableMatrix(3, right.cols, entry)


def _skew(v: Sequence[Expr]) -> Any:
    x, y, z = v
    return load_sympy().ImmutableMatrix([[0, -z, y], [z, 0, -x], [-y, x, 0]])


def _tex(frame: Tag) -> str:
    """What TeX would obey is set as mathematics, since MathJax reads no escapes within text."""
    pieces = re.findall(r"[\\^~#$%&_{}]|[^\\^~#$%&_{}]+", readable(frame))
    return "".join(_TEX.get(piece) or rf"\text{{{piece}}}" for piece in pieces)
