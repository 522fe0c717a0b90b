"""For the tests of programs that use this library."""

from numpy.typing import ArrayLike

from ._estimation.mistake import mistake
from ._values.value import Value

__all__ = ["assert_close"]


def assert_close(got: Value | ArrayLike | None, expected: Value, atol: float = 1e-9) -> None:
    """Check the frames, then the values, and fail with the sentence of `diagnose.mistake`.

    `expected` is any tagged value, or a batch. `atol` is in radians for an attitude, whatever its
    class, and in its own units for anything else. Bare numbers also pass if each is within it.

    >>> testing.assert_close(Vector([1, 0, 0], NED), Vector([1, 0, 0], Body))
    Traceback (most recent call last):
    AssertionError: The frames differ: the answer is (in NED), but (in Body) is expected.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line.
    if sentence := mistake(got, expected, atol):
        raise AssertionError(sentence)
