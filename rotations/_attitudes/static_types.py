"""Lets a type checker reject `a ** t` unless the source and target of `a` are the same frame."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol, TypeVar, cast

from numpy.typing import ArrayLike

from .._values.frame import P

if TYPE_CHECKING:
    from .attitude import Attitude

Owner = TypeVar("Owner")


class EqualFramesMethod(Protocol):
    """A method that only an `Attitude[P, P]` has, and that returns the type of that attitude."""

    def __get__(
        self, instance: Attitude[P, P], owner: type[Owner], /
    ) -> Callable[[ArrayLike], Owner]: ...


def needs_equal_frames(method: Callable[..., object]) -> EqualFramesMethod:
    """Change only the static type of `method`. mypy would ignore `self: Attitude[P, P]`."""
    return cast(EqualFramesMethod, method)
