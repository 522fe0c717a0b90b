"""Reading angles and rates, and the signs that degrees were taken for radians."""

from collections.abc import Callable, Sequence
from math import inf, pi, tau
from typing import overload

import numpy as np
from numpy import ndarray

from .._formulas import vectors
from .column_names import names_in, words_of
from .components import Array, Components, Shape, Singles, Tail3, Triples, copied
from .errors import warn
from .inputs import read, read_flag, require_finite, take
from .running import passing

_DEGREES = {"deg", "degree", "degrees", "dps", "\N{DEGREE SIGN}"}
# In rad/s. Few vehicles or limbs make four turns a second.
_FASTEST = 4 * tau


@overload
def read_angles(
    value: object, tail: tuple[()], what: str, degrees: bool | None, limits: Sequence[float] = ...
) -> Singles: ...
@overload
def read_angles(
    value: object, tail: Tail3, what: str, degrees: bool | None, limits: Sequence[float] = ...
) -> Triples: ...
def read_angles(
    value: object, tail: Shape, what: str, degrees: bool | None, limits: Sequence[float] = ()
) -> Components:
    """Angles in radians. With no `degrees` stated, those that look like degrees warn.

    `limits` says how far each component goes in ordinary use, if it does not grow without end.
    """
    if degrees is not None:
        return read(value, tail, what, read_flag(degrees, "degrees"))
    angles = take(value, tail, what)
    # Small angles are finite too, so the usual case costs one check.
    is_small: Callable[..., bool] = vectors.are_within_a_turn if tail else vectors.is_within_a_turn
    small = passing(is_small, angles, True)
    if small is not None and (not limits or limits[0] >= tau):
        return small
    if passing(vectors.has_finite_sum, angles, False) is None:
        require_finite(angles, what)
    check_unit([value], angles, what, limits)
    return copied(angles)


def check_unit(
    values: Sequence[object], angles: Components, what: str, limits: Sequence[float] = ()
) -> None:
    """Warn if `angles`, which were read as radians from `values`, look like degrees."""
    if look_like_degrees(angles, limits) or any(_named_in_degrees(x, angles, tau) for x in values):
        warn(
            f"{what} is taken in radians, but looks like degrees",
            "Pass degrees=True, or degrees=False if radians are meant.",
        )


def read_radians_per_second(value: object) -> Triples:
    """Rates with no unit stated. Those that are named in deg/s, and look it, warn."""
    rates = read(value, (3,), "the angular velocity")
    if type(value) is not ndarray and _named_in_degrees(value, rates, _FASTEST):
        warn(
            f"the angular velocity is taken in rad/s, but is named {names_in(value)!a}",
            "Write AngularVelocity(rates, of=, relative_to=, degrees=True), "
            "or degrees=False if rad/s are meant.",
        )
    return rates


def look_like_degrees(angles: Components, limits: Sequence[float] = ()) -> bool:
    """Radians pass a whole turn by growing. Degrees are round, or jump, or stop short of 360."""
    sizes = [abs(x) if isinstance(x, float) else abs(x).max(initial=0.0) for x in angles]
    for i, size in enumerate(sizes):
        limit = limits[i] if limits else inf
        may_loop = limit > tau
        # A top spins about its outer axes, but tilts by at most half a turn while it does.
        if limit < inf and any(2 * tau < other <= 720 for other in sizes[:i] + sizes[i + 1 :]):
            limit = pi
        if min(limit, tau) < size <= 720 and _like_degrees(angles[i], size, limit, may_loop):
            return True
    return False


def _like_degrees(angle: Array | float, size: float, limit: float, may_loop: bool) -> bool:
    is_round, nearly_360 = size % 0.5 == 0, 355 <= size < 360
    if isinstance(angle, float):
        return size > limit or is_round or nearly_360
    # A spin grows smoothly along at least one axis of its batch.
    along = (np.diff(angle, axis=axis) for axis, length in enumerate(angle.shape) if length > 1)
    steps = min(along, key=lambda each: abs(each).max(), default=np.zeros(1))
    fall, rise = -steps.min(), steps.max()
    grows = min(fall, rise) < 0 and may_loop
    if size > limit and not grows:
        return True
    coarse = max(fall, rise) > pi or not steps.any()
    jumps = max(fall, rise) > 300 or min(fall, rise) > 3 * tau
    # A steady spin may be sampled rarely, but then its steps are equal.
    leaps = abs(steps).min() > 3 * tau and np.ptp(steps) > 1
    return bool((coarse and is_round) or ((jumps or leaps) and size <= 360) or nearly_360)


def _named_in_degrees(value: object, numbers: Components, largest: float) -> bool:
    """Names survive np.radians, so they count only if the numbers are too large to be its work."""
    names = names_in(value)
    if not names or not all(_DEGREES.intersection(words_of(name)) for name in names):
        return False
    return bool(np.abs(numbers).max(initial=0.0) > largest)
