"""The types of a result that is one number for a single value, and an array for a batch.

With a union, users would need a cast at every use. With `Any`, `v / v.norm` would lose its frame.
So each class here is both a number and an array. Its operators accept only plain numbers, so that
a `Vector` on the other side decides the type of the result.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Plain: TypeAlias = float | np.number[Any] | NDArray[np.number[Any] | np.bool_] | list[float]

class Flags(bool, np.ndarray[Any, np.dtype[np.bool_]]):  # type: ignore[misc]
    def __invert__(self) -> Flags: ...
    def __and__(self, other: object, /) -> Flags: ...  # type: ignore[override]
    __or__ = __and__  # type: ignore[assignment]

class Floats(float, np.ndarray[Any, np.dtype[np.float64]]):  # type: ignore[misc]
    def __add__(self, other: _Plain, /) -> Floats: ...  # type: ignore[override]
    def __mul__(self, other: _Plain, /) -> Floats: ...  # type: ignore[override]
    def __lt__(self, other: _Plain, /) -> Flags: ...  # type: ignore[override, misc, unused-ignore]
    def __neg__(self) -> Floats: ...
    def __getitem__(self, index: object, /) -> Floats: ...
    __radd__ = __sub__ = __rsub__ = __rmul__ = __add__  # type: ignore[assignment]
    __truediv__ = __rtruediv__ = __pow__ = __mod__ = __add__  # type: ignore[assignment]
    __le__ = __gt__ = __ge__ = __lt__  # type: ignore[assignment]
    __abs__ = __neg__
