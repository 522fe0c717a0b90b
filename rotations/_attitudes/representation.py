"""The types in which an attitude keeps its numbers and names its formulas."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

Cache: TypeAlias = dict[object, Any]
"""The components of one attitude in each representation that has been computed so far."""

# The two keys of a cache that every class uses. Each other class adds its own `_representation`.
QUATERNION_KEY = "quaternion"
MATRIX_KEY = "matrix"


class Formulas(NamedTuple):
    """The functions in `_formulas` behind one of the library's own representations.

    `run` finds a compiled kernel by the function itself, so a method that calls one would not do.
    """

    to_quaternion: Callable[..., Any]
    from_quaternion: Callable[..., Any]
    rate: Callable[..., Any]
