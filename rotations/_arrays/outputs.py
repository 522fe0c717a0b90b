"""Handing numbers out to the user: read-only for an attribute, and else the caller's own."""

import math
import struct
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numpy as np
from numpy import asarray, frombuffer, ndarray
from numpy.typing import NDArray

from .._kernels import accelerated
from .components import FLOAT, Array, Components, Shape
from .result_types import Floats

Numbers = TypeVar("Numbers", bound=float | NDArray[np.generic])


@accelerated
def to_array(components: Components, item_shape: Shape, own: bool = False) -> Array:
    """An array of shape (*batch, *tail), through which no value can be changed.

    With `own` it is writable, so nothing else may hold `components`.
    """
    if isinstance(components, tuple):
        pack, row = _packing(item_shape)
        return frombuffer(bytearray(pack(*components)) if own else pack(*components), row)
    if own:
        components.setflags(write=True)
    items = components.T if components.ndim == 2 else np.moveaxis(components, 0, -1)
    if len(item_shape) != 1:
        items = items.reshape(components.shape[1:] + item_shape)
    return items if own else read_only(items)


def component(components: Components, index: int) -> Floats:
    return read_only(cast(Floats, components[index]))


def read_only(numbers: Numbers) -> Numbers:
    """Unlike a plain read-only view, this has no `.base` that could be made writable."""
    if not isinstance(numbers, ndarray):
        return numbers
    return asarray(numbers.data.toreadonly())  # type: ignore[return-value]


@cache
def _packing(item_shape: Shape) -> tuple[Callable[..., bytes], np.dtype[Any]]:
    """An array over bytes cannot be made writable."""
    return struct.Struct(f"{math.prod(item_shape)}d").pack, np.dtype((FLOAT, item_shape[1:]))
