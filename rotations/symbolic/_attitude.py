"""The class of attitudes whose matrix holds symbols."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from typing import TYPE_CHECKING, ClassVar, Generic, NoReturn, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .._arrays.components import Array
from .._arrays.errors import RotationError
from .._arrays.sympy_values import Formulas, formulas_of
from .._attitudes.attitude import Attitude
from .._attitudes.dcm import DCM
from .._attitudes.quaternion import Quaternion
from .._pictures.scene import readable
from .._values import mismatch, text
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
from ._factors import (
    AxisAngleFactor,
    Factor,
    NumericFactor,
    QuaternionFactor,
    append_factor,
    expanded_product,
)
from ._inputs import (
    angle_coefficients,
    has_only_symbols,
    load_sympy,
    read_expressions,
    read_symbol_value,
)

if TYPE_CHECKING:
    from sympy import Expr, ImmutableMatrix  # type: ignore[import-untyped, unused-ignore]
Key = TypeVar("Key", bound="Expr")

_TEX_ESCAPES = {"\\": r"\backslash ", "^": r"\wedge ", "~": r"\sim "} | {
    c: "\\" + c for c in "#$%&_{}"
}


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
        set_field(self, "_factors", reduce(append_factor, factors, none))

    @property
    def matrix(self) -> ImmutableMatrix:
        """Takes source coordinates to target coordinates. A SymPy matrix of shape (3, 3)."""
        matrices = (factor.matrix() for factor in reversed(self._factors))
        return reduce(expanded_product, matrices, load_sympy().ImmutableMatrix.eye(3))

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
            rates = expanded_product(factor.matrix(), rates) + factor.body_rates(t)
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
            read_symbol_value(value, key, angle_coefficients(name, matrix), degrees)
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
        return _compose(self, _as_symbolic(other))

    def __rmatmul__(self, other: Attitude[T, B]) -> SymbolicAttitude[S, B]:
        return _compose(_as_symbolic(other), self)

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
        indices = f"^{{{_frame_as_tex(self.target)}}}_{{{_frame_as_tex(self.source)}}}"
        indices *= not self.source == self.target == Untagged
        return rf"$\displaystyle C{indices} = {load_sympy().latex(self.matrix)}$"


@formulas_of.register(SymbolicAttitude)
def _formulas(a: SymbolicAttitude) -> Formulas:
    columns = [f.axis for f in a._factors if isinstance(f, AxisAngleFactor)]
    columns += [
        f.v.row_insert(0, f.w * f.v.eye(1)) for f in a._factors if isinstance(f, QuaternionFactor)
    ]
    backwards = SymbolicAttitude(a._factors[::-1], source=a.source, target=a.target)
    return Formulas(a.matrix, tuple(filter(has_only_symbols, columns)), backwards.matrix)


def _as_symbolic(other: object) -> SymbolicAttitude:
    if isinstance(other, SymbolicAttitude):
        return other
    if not isinstance(other, Attitude) or other.shape:
        kind = "a batch" if isinstance(other, Attitude) else type(other).__name__
        raise TypeError(
            f"a SymbolicAttitude composes with one attitude, not with {kind}.\nFor symbols, "
            "multiply a.matrix by a SymPy matrix; for numbers, take a.at(values) first."
        )
    untagged = other.to_dcm().with_frames(source=Untagged, target=Untagged)
    return SymbolicAttitude([NumericFactor(untagged)], source=other.source, target=other.target)


def _compose(left: SymbolicAttitude, right: SymbolicAttitude) -> SymbolicAttitude:
    if right.target != left.source:
        raise mismatch.composition_error((left.source, left.target), (right.source, right.target))
    return SymbolicAttitude(right._factors + left._factors, source=right.source, target=left.target)


def _frame_as_tex(frame: Tag) -> str:
    """What TeX would obey is set as mathematics, since MathJax reads no escapes within text."""
    pieces = re.findall(r"[\\^~#$%&_{}]|[^\\^~#$%&_{}]+", readable(frame))
    return "".join(_TEX_ESCAPES.get(piece) or rf"\text{{{piece}}}" for piece in pieces)
