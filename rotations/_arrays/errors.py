"""The library's exceptions and its warning, and the functions that raise and issue them."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import attr
import numpy as np

# A warning points at the first caller outside these folders: ours, NumPy's and attrs'.
_LIBRARY_FOLDERS = tuple(
    os.path.dirname(path) + os.sep
    for path in (os.path.dirname(__file__), np.__file__, attr.__file__)
)
_silent = ContextVar("silent", default=False)


class RotationError(ValueError):
    """The base of the library's errors: a value that cannot be used as asked."""


class InvalidRotationError(RotationError):
    """Numbers that are not a rotation, or not a finite array of the right shape."""


class GimbalLockError(RotationError):
    """Euler angle rates were asked for at the singularity, where none exist."""


class NoSuchMemberError(RotationError, AttributeError):
    """An attribute that only some attitudes have. It is an AttributeError, so hasattr works."""


class FrameMismatchError(RotationError):
    """Two frames that must be the same are not: `.expected` was needed and `.got` was given."""

    def __init__(
        self, message: str, expected: type | str | None = None, got: type | str | None = None
    ) -> None:
        super().__init__(message)
        self.expected = expected
        self.got = got


class RotationWarning(UserWarning):
    """A legal call that is probably a slip. The text gives a spelling that never warns."""


def warn(problem: str, hint: str) -> None:
    """Issue a `RotationWarning` at the user's line, however deep in the library it arises."""
    if _silent.get():
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_LIBRARY_FOLDERS):
        frame, level = frame.f_back, level + 1
    warnings.warn(f"{problem}.\n{hint}", RotationWarning, stacklevel=level)


@contextmanager
def suppress_warnings() -> Iterator[None]:
    """Turn `warn` off in this thread, for numbers that the user did not write, as stored ones."""
    token = _silent.set(True)
    try:
        yield
    finally:
        _silent.reset(token)


def raise_if(
    bad: Any,
    problem: str,
    hint: str,
    *sizes: Any,
    error: type[RotationError] = InvalidRotationError,
) -> None:
    """Raise if `bad` is true in any row, and name the first such row.

    The values of `sizes` in that row fill the `{}` fields of `problem`.
    """
    if bad is False:
        return
    bad = np.asarray(bad)
    if not bad.any():
        return
    first = tuple(int(i) for i in np.unravel_index(bad.argmax(), bad.shape))
    if sizes:
        problem = problem.format(*(np.broadcast_to(size, bad.shape)[first] for size in sizes))
    if first:
        row = first[0] if len(first) == 1 else first
        problem += f" in row {row} (bad rows: {bad.sum()} of {bad.size})"
    raise error(f"{problem}.\n{hint}")
