"""What vectors and tensors share: numbers expressed in one frame."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .._arrays.components import (
    Components,
    Shape,
    Singles,
    batch_shape,
    concatenate,
    set_read_only,
    stack,
)
from .._arrays.errors import raise_if, warn
from .._arrays.inputs import read_finite, read_tolerance
from .._arrays.result_types import Flags
from .._arrays.running import run, run_scalar
from .._formulas import vectors
from .._formulas.scalars import Matrix
from .._values import mismatch
from .._values.batch import NumberBatch, read_items
from .._values.frame import F, Tag, Untagged, frame_name, read_frame
from .._values.numpy_call import NumpyCall
from .._values.value import Value, frozen, new_unchecked, set_field


@frozen
class Quantity(NumberBatch, Generic[F]):
    """The base of values whose numbers are expressed in one frame.

    It provides the frame and its checks, batches, `isclose`, and scaling by `*` and `/`. It has no
    `+` or `-`. `attitude.transform` accepts any `Quantity`, and rotates it with `_transformed`.

    A subclass sets `numbers_shape`, `_stored_fields`, `_how_to_unpack` and
    `_add_bare_numbers_hint`, and defines `_transformed`, `_numbers_text` and a constructor that
    calls `_set_fields`. If it has more tags than `frame`, it also overrides `_new_like`,
    `_components_with_same_tags` and `_frames_text`.
    """

    # Floats for a single value, or an array with the components first and the batch axes after.
    _components: Any
    frame: type[F] | str
    """The frame in which the numbers are expressed."""

    # The advice for a user who passes this value where bare numbers are expected.
    _bare_numbers_hint: ClassVar[str] = (
        "To change frame, use attitude.transform(x); to join several, .stack; "
        "to relabel, .with_frame; for the numbers, np.asarray(x)."
    )

    # The advice for `numbers + value`, with a {sign} placeholder for + or -.
    _add_bare_numbers_hint: ClassVar[str]

    def _set_fields(self, components: Components, frame: Tag) -> None:
        set_field(self, "frame", frame)
        set_field(self, "_components", components)

    def _new_like(self, components: Components, frame: Tag) -> Self:
        """Make a value of this class in `frame`, from valid components. Other tags are kept."""
        return new_unchecked(type(self), components, frame)

    @staticmethod
    @abstractmethod
    def _transformed(matrix: Matrix, components: Any, /) -> tuple[float, ...]:
        """Apply a rotation matrix to the components. A subclass sets this to a formula."""

    @property
    def shape(self) -> Shape:
        """The shape of the batch: () for a single value."""
        return batch_shape(self._components)

    def _numbers(self) -> Any:
        return self._components

    def _map_components(self, change: Callable[[Components], Components]) -> Self:
        return self._with_components(set_read_only(change(self._components)))

    def _with_components(self, components: Components) -> Self:
        """Make a value with this class and these tags, from components known to be valid."""
        return self._new_like(components, self.frame)

    def _frames_text(self) -> str:
        return f"in {frame_name(self.frame)}"

    def _components_in_same_frame(self, other: object, verb: str, kind: type | None = None) -> Any:
        """Return the components of `other`, after checking that it is a `kind` in this frame."""
        kind = kind or type(self)
        if not isinstance(other, kind) or not isinstance(other, Quantity):
            if isinstance(getattr(other, "vector", None), kind):
                hint = ": use its .vector"
            elif isinstance(other, Value):
                hint = ""
            else:
                hint = ": tag bare numbers with their frame first"
            raise TypeError(
                f"cannot {verb} {type(self).__name__} and {type(other).__name__}.\n"
                f"The other must be a {kind.__name__}{hint}."
            )
        if other.frame is not self.frame and other.frame != self.frame:
            raise mismatch.different_frames_error(
                verb, self._title(), other._title(), self.frame, other.frame
            )
        return other._components

    def _components_with_same_tags(self, other: Self, verb: str) -> Any:
        """Return the components of `other`, after checking its class and all its tags."""
        return self._components_in_same_frame(other, verb)

    @classmethod
    def stack(cls, items: Iterable[QuantityType]) -> QuantityType:
        """Join values into a batch, along a new first axis.

        Parameters
        ----------
        items : iterable
            One or more values of this class, with the same shape and frames.

        Returns
        -------
        Self
            A batch of shape (n, ...), for n items.

        Examples
        --------
        >>> Vector.stack([Vector([1, 0, 0], NED), Vector([0, 2, 0], NED)]).xyz
        array([[1., 0., 0.],
               [0., 2., 0.]])
        """
        quantities = read_items(items, cls, "stack")
        first = quantities[0]
        parts = [first._components_with_same_tags(item, "stack") for item in quantities]
        return first._with_components(set_read_only(stack(parts)))

    @classmethod
    def concatenate(cls, batches: Iterable[QuantityType]) -> QuantityType:
        """Join batches end to end, along their first axis.

        Parameters
        ----------
        batches : iterable
            One or more batches of this class, with the same frames.

        Returns
        -------
        Self
            One batch, as long as all of them together.

        Examples
        --------
        >>> Vector.concatenate([Vector.zeros(NED, 2), Vector.zeros(NED, 3)]).shape
        (5,)
        """
        quantities = read_items(batches, cls, "concatenate")
        first = quantities[0]
        parts = [first._components_with_same_tags(batch, "concatenate") for batch in quantities]
        return first._with_components(set_read_only(concatenate(parts)))

    def isclose(self, other: Self, atol: float = 1e-9) -> Flags:
        """Test whether two values are equal to within a tolerance.

        Parameters
        ----------
        other : Self
            Must have the same class and frames. Batches broadcast.
        atol : float, optional
            The largest norm that the difference may have, in this value's units.

        Returns
        -------
        bool or ndarray of bool
            One result for each item of the batch.

        Notes
        -----
        `==` compares exactly, and is always False against bare numbers.

        Examples
        --------
        >>> Vector([1, 0, 0], NED).isclose(Vector([1, 0.001, 0], NED), atol=0.01)
        True
        """
        other_components = self._components_with_same_tags(other, "compare")
        distance = run_scalar(vectors.distance, self._components, other_components)
        return distance <= read_tolerance(atol)

    def _check_numpy_call(self, call: NumpyCall) -> None:
        quantities = [item for item in call.tagged() if isinstance(item, Quantity)]
        # If an attitude is among the operands, the frames may differ. It checks the call itself.
        if len(quantities) == len(call.tagged()) and call.mixes():
            require_one_frame(call.name, quantities)

    # These only explain a mistake. They are hidden so that type checkers report it too.
    if not TYPE_CHECKING:

        def __rmatmul__(self, other):
            raise TypeError(
                f"cannot compute {type(other).__name__} @ {type(self).__name__}: the left side "
                "must be an attitude or a Tensor.\nWrite a @ v, not a.matrix @ v; or u.dot(v)."
            )

        def __radd__(self, other):
            return self._raise_if_bare_numbers(other, "+")

        def __rsub__(self, other):
            return self._raise_if_bare_numbers(other, "-")

    def _raise_if_bare_numbers(self, left: object, sign: str) -> Any:
        """Raise for `numbers + self` or `numbers - self`. Otherwise, return NotImplemented."""
        # Lists are left alone, because `items += batch` tries this before it extends the list.
        if not isinstance(left, np.ndarray | np.number | float | int):
            return NotImplemented
        raise TypeError(
            f"cannot compute {type(left).__name__} {sign} {type(self).__name__}: bare numbers "
            f"have no frame.\n{self._add_bare_numbers_hint.format(sign=sign)}"
        )

    def __mul__(self, factor: ArrayLike) -> Self:
        """Scale by a number: `x * factor` or `factor * x`.

        Parameters
        ----------
        factor : array_like
            One number, or one for each item. It broadcasts against the batch axes, and never
            against x, y and z.

        Returns
        -------
        Self
            With the same frames.

        Warns
        -----
        RotationWarning
            If the shape of `factor` suggests that it was meant for the components, as in `v *
            [1, 2, 3]`, `matrix * v` or `vs * k[:, None]`.

        Notes
        -----
        For a gain on each axis, write `Tensor.diagonal(gains, v.frame) @ v`. A batch of exactly
        three vectors times three numbers does not warn: each vector gets one factor.

        Examples
        --------
        >>> print(2 * Vector([1, 2, 3], NED))
        Vector in NED
          (2, 4, 6)
        """
        scalar = self._read_factor(factor)
        return self._with_components(run(vectors.scaled, self._components, scalar, finite=True))

    def __rmul__(self, factor: ArrayLike) -> Self:
        return self * factor

    def __truediv__(self, divisor: ArrayLike) -> Self:
        """Divide by a number: `x / divisor`.

        Parameters
        ----------
        divisor : array_like
            One non-zero number, or one for each item. It broadcasts as a factor does.

        Returns
        -------
        Self
            With the same frames.

        Examples
        --------
        >>> print(Vector([2, 4, 6], NED) / 2)
        Vector in NED
          (1, 2, 3)
        """
        scalar = self._read_factor(divisor)
        raise_if(scalar[0] == 0.0, "the divisor is zero", "Divide by a non-zero number.")
        return self._with_components(run(vectors.divided, self._components, scalar, finite=True))

    def _read_factor(self, factor: ArrayLike) -> Singles:
        """Read the number or numbers by which to multiply or divide."""
        if isinstance(factor, NumberBatch):
            raise TypeError(
                f"a {type(self).__name__} is scaled only by numbers, not by a "
                f"{type(factor).__name__}.\nUse a.dot(b), a.cross(b), tensor @ vector or "
                "attitude @ vector."
            )
        scalar = read_finite(factor, (), "the factor", copy=False)
        if shape := batch_shape(scalar):
            self._warn_if_meant_elementwise(shape)
        return scalar

    def _warn_if_meant_elementwise(self, factors: Shape) -> None:
        """Warn if the factors' shape suggests that they were meant for the components.

        Factors broadcast against the batch axes only. In NumPy they would meet x, y and z too.
        """
        name = type(self).__name__
        array_shape = self.shape + self.numbers_shape
        # The shape that scales the bare array row by row, as k[:, None] does.
        column_shape = self.shape + (1,) * len(self.numbers_shape)
        if factors == (3,) and array_shape == (3,):
            warn(
                f"three numbers scale one {name} into a batch of three, not axis by axis",
                "For a gain on each axis, write Tensor.diagonal(gains, v.frame) @ v. "
                "For the batch, scale v[None].",
            )
        elif factors == (3, 3) and (not self.shape or array_shape == (3, 3)):
            warn(
                f"a 3 x 3 array scales a {name} into a batch of shape (3, 3): this is neither "
                "a matrix product nor entry by entry",
                "For the matrix product, write Tensor(m, x.frame) @ x. For entry by entry, use "
                "np.asarray(x). For the batch, scale x[None].",
            )
        elif math.prod(self.shape) > 1 and factors == column_shape:
            warn(
                f"factors of shape {factors} scale every {name} of a batch of shape {self.shape} "
                "by every factor, not row by row",
                f"For one factor per row, give them the shape {self.shape}: leave out [:, None] or "
                "keepdims=True. For every pair, scale x[None].",
            )


@frozen
class LinearQuantity(Quantity[F]):
    """A quantity with the usual `+` and `-`. Its only tag is its frame, which must match."""

    def __add__(self, other: Self) -> Self:
        """Add two values in the same frame: `x + other`.

        Parameters
        ----------
        other : Self
            Must have the same class and frame. Batches broadcast.

        Returns
        -------
        Self
            The sum, in that frame.

        Notes
        -----
        The built-in `sum` works too. It gives 0 for an empty list, so a type checker needs a
        start, as in `sum(vectors, Vector.zeros(NED))`. `v += u` makes a new value, and does not
        change the old one.

        Examples
        --------
        >>> airspeed, wind = Vector([50, 0, 0], NED), Vector([-5, 3, 0], NED)
        >>> print(airspeed + wind)
        Vector in NED
          (45, 3, 0)
        """
        other_components = self._components_with_same_tags(other, "add")
        total = run(vectors.add, self._components, other_components, finite=True)
        return self._with_components(total)

    def __radd__(self, zero: int) -> Self:
        """Accept `0 + x`, because the built-in `sum` starts from 0, which suits every frame."""
        if type(zero) is int and zero == 0:
            return self
        return self._raise_if_bare_numbers(zero, "+")  # type: ignore[no-any-return]

    def __sub__(self, other: Self) -> Self:
        """Subtract two values in the same frame: `x - other`.

        Parameters
        ----------
        other : Self
            Must have the same class and frame. Batches broadcast.

        Returns
        -------
        Self
            The difference, in that frame.

        Examples
        --------
        >>> print(Vector([45, 3, 0], NED) - Vector([50, 0, 0], NED))
        Vector in NED
          (-5, 3, 0)
        """
        other_components = self._components_with_same_tags(other, "subtract")
        difference = run(vectors.subtract, self._components, other_components, finite=True)
        return self._with_components(difference)

    def __neg__(self) -> Self:
        """Change the sign of every component: `-x`.

        Returns
        -------
        Self
            In the same frame.

        Examples
        --------
        >>> print(-Vector([1, -2, 3], NED))
        Vector in NED
          (-1, 2, -3)
        """
        return self._with_components(run(vectors.negated, self._components))


QuantityType = TypeVar("QuantityType", bound=Quantity[Any])


def frame_or_untagged(frame: object) -> Tag:
    """Check an optional `frame` argument, which defaults to `Untagged`."""
    tag: Tag = Untagged if frame is None else read_frame(frame, "frame")
    return tag


def require_one_frame(function: str, quantities: Sequence[Quantity[Any]]) -> None:
    """Raise unless all the quantities passed to a NumPy function are in the same frame."""
    for quantity in quantities:
        quantities[0]._components_in_same_frame(quantity, f"call {function} on", Quantity)
