"""What NumPy's functions may do with the numbers of attitudes."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from .._arrays.errors import warn
from .._quantities.quantity import Quantity, require_one_frame
from .._values import mismatch
from .._values.frame import Tag
from .._values.numpy_call import NumpyCall
from .attitude import Attitude

_CHAINS = {"dot", "multi_dot"}
_PRODUCTS = {*_CHAINS, "cross", "einsum", "inner", "matmul", "solve", "tensordot", "vdot", "vecdot"}
_MEANS = {"mean", "nanmean", "average"}

# An operand and one of its axes.
_Index = tuple[Any, int]


def check(call: NumpyCall) -> None:
    attitudes = [item for item in call.tagged() if isinstance(item, Attitude)]
    quantities = [item for item in call.tagged() if isinstance(item, Quantity)]
    if call.name in _MEANS and isinstance(call.operands()[0], Attitude):
        _check_mean(call.name)
    if call.name in _PRODUCTS:
        _check_product(call.name, call.operands(), attitudes, quantities)
        for one, other in _meetings(call):
            _require_same_axes(call.name, one, other)
    elif call.mixes():
        require_one_frame(call.name, quantities)
        _warn_if_unlike(call.name, attitudes)


def _check_mean(name: str) -> None:
    problem = f"np.{name} averages the numbers of attitudes, which does not give their mean"
    fix = "Write a.mean() or a.mean(weights). If the bare numbers are meant, pass np.asarray(a)."
    # NumPy would call `Attitude.mean` with arguments that it does not take.
    if name == "mean":
        raise TypeError(f"{problem}.\n{fix}")
    warn(problem, fix)


def _check_product(
    name: str,
    items: Sequence[object],
    attitudes: Sequence[Attitude],
    quantities: Sequence[Quantity],
) -> None:
    others = [a for a in attitudes if a.numbers_shape != (3, 3)]
    if others and len(others) < len(attitudes) + len(quantities):
        # The numbers of a turn about an axis are a vector, which can be projected on another.
        if hasattr(others[0], "sequence") or others[0].numbers_shape != (3,):
            raise TypeError(
                f"np.{name} would take the numbers of a {type(others[0]).__name__} for a matrix "
                "or a vector, which they are not.\nWrite a @ v to apply it, or b @ a to compose."
            )
        warn(
            f"np.{name} takes the numbers of a {type(others[0]).__name__} as a plain vector",
            "Write a @ v to apply it, or pass np.asarray(a) if that is meant.",
        )
    elif others:
        _warn_if_unlike(name, others)
    elif name in _CHAINS:
        for left, right in pairwise(items):
            _require_link(left, right)
    else:
        # Whichever indices meet, a frame that no matrix has is wrong.
        frames: list[Tag] = [frame for a in attitudes for frame in (a.source, a.target)]
        for quantity in quantities:
            mismatch.require_frame(f"call {name} on ({quantity._title()})", quantity.frame, *frames)


def _meetings(call: NumpyCall) -> Iterator[tuple[_Index, _Index]]:
    """The pairs of indices that a product sums over."""
    if call.name == "inner":
        yield (call.args[0], -1), (call.args[1], -1)
    elif call.name == "tensordot":
        given: dict[str, Any] = dict(zip(("a", "b", "axes"), call.args, strict=False))
        given = {"axes": 2, **given, **call.kwargs}
        axes = given["axes"]
        left, right = axes if np.iterable(axes) else (range(-axes, 0), range(axes))
        for i, j in zip(np.ravel(left), np.ravel(right), strict=False):
            yield (given["a"], i), (given["b"], j)
    elif call.name == "einsum" and isinstance(call.args[0], str):
        terms, _, kept = call.args[0].replace(" ", "").partition("->")
        indices = [
            (letter, place, (operand, axis if "." in term[axis:] else axis - len(term)))
            for place, (term, operand) in enumerate(
                zip(terms.split(","), call.args[1:], strict=False)
            )
            for axis, letter in enumerate(term)
            if letter not in f".{kept}"
        ]
        for (letter, place, one), (other_letter, other_place, other) in combinations(indices, 2):
            if letter == other_letter and place != other_place:
                yield one, other


def _frame_along(item: object, axis: int) -> Tag | None:
    """None for an axis of a batch, or of numbers that are not components in a frame."""
    if isinstance(item, Quantity):
        frames = [item.frame] * len(item.numbers_shape)
    elif isinstance(item, Attitude) and item.numbers_shape == (3, 3):
        frames = [item.target, item.source]
    else:
        return None
    every = [*[None] * len(item.shape), *frames]
    return every[axis] if -len(every) <= axis < len(every) else None


def _require_same_axes(name: str, one: _Index, other: _Index) -> None:
    if isinstance(one[0], Quantity):
        one, other = other, one
    expected, got = _frame_along(*one), _frame_along(*other)
    if expected is None or got is None or expected == got:
        return
    left, right = one[0], other[0]
    if isinstance(left, Attitude) and isinstance(right, Quantity) and expected == left.source:
        _require_link(left, right)
    action = f"sum an index of ({right._title()}) with one of ({left._title()}) in np.{name}"
    mismatch.require_frame(action, got, expected)


def _require_link(left: object, right: object) -> None:
    if isinstance(left, Attitude) and isinstance(right, Attitude):
        if left.source != right.target:
            raise mismatch.composition_error(
                (left.source, left.target), (right.source, right.target)
            )
    elif isinstance(left, Attitude) and isinstance(right, Quantity):
        if left.source != right.frame:
            raise mismatch.application_error(
                (left.source, left.target), right._title(), right.frame
            )
    elif isinstance(left, Quantity) and isinstance(right, Attitude):
        mismatch.require_frame(
            f"put ({left._title()}) left of the matrix", left.frame, right.target
        )


def _warn_if_unlike(name: str, attitudes: Sequence[Attitude]) -> None:
    for first, other in pairwise(attitudes):
        if (first.source, first.target, first._representation) != (
            other.source,
            other.target,
            other._representation,
        ):
            warn(
                f"np.{name} mixes the numbers of ({first._title()}) and ({other._title()})",
                "Attitude.stack and a.isclose(b) check and convert. "
                "If the bare numbers are meant, pass np.asarray(a).",
            )
            return
