"""How an attitude changes under an angular velocity."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._arrays.angles import read_radians_per_second
from .._arrays.components import Array, Triples, set_read_only
from .._arrays.errors import NoSuchMemberError
from .._arrays.inputs import read_finite
from .._arrays.outputs import read_only, to_array
from .._arrays.running import run
from .._formulas import kinematics, matrices, vectors
from .._formulas.scalars import Triple
from .._quantities.angular_velocity import AngularVelocity
from .._quantities.vector import Bare, Vector
from .._values import mismatch
from .._values.frame import S, T, Tag
from .._values.value import new_unchecked
from .conversions import numbers_of, run_with_matrix
from .subclasses import guarded, vetted

if TYPE_CHECKING:
    from .attitude import Attitude

RatesLike: TypeAlias = AngularVelocity[T, S, T] | AngularVelocity[T, S, S] | Bare


def read_rates(w: object, source: Tag, target: Tag) -> tuple[Triples, bool]:
    """The components of the target's angular velocity, and whether they are in its own axes."""
    if isinstance(w, AngularVelocity):
        if not (w.of is target is w.frame and w.relative_to is source):
            w._require_motion("turn an attitude by", target, source)
            mismatch.require_frame(f"turn an attitude by ({w._title()})", w.frame, target, source)
        return w._components, w.frame is target or w.frame == target
    if isinstance(w, Vector):
        raise TypeError(
            "a Vector does not say what turns relative to what.\n"
            "Write AngularVelocity(v, of=, relative_to=)."
        )
    return read_radians_per_second(w), True


def read_body_rates(a: Attitude[Any, Any], w: object) -> Triples:
    rates, in_body_axes = read_rates(w, a.source, a.target)
    return rates if in_body_axes else run_with_matrix(a, matrices.apply, rates)


def as_angular_velocity(a: Attitude[S, T], rates: Triples) -> AngularVelocity[T, S, T]:
    """Body rates that are known to be valid, tagged as the motion of `a`."""
    return new_unchecked(AngularVelocity, set_read_only(rates), a.target, a.target, a.source)


def rate(a: Attitude[S, T], w: RatesLike[T, S]) -> Array:
    """The derivative of `np.asarray(a)`, per second, at the angular velocity `w`.

    Parameters
    ----------
    w : AngularVelocity or array_like, shape (..., 3)
        Of the target relative to the source. A bare array holds the body rates (p, q, r) in rad/s.

    Returns
    -------
    ndarray
        In the order of this attitude's own numbers. Euler rates are in rad/s and follow the
        sequence: "321" gives the yaw rate first, then pitch and roll; "XYZ" gives roll first.

    Raises
    ------
    GimbalLockError
        For Euler angles at gimbal lock.

    Examples
    --------
    A level aircraft rolls at 0.1 rad/s and yaws at 0.3 rad/s:

    >>> EulerAngles([0, 0, 0], "321").rate([0.1, 0, 0.3])  # Yaw, pitch and roll rates.
    array([0.3, 0. , 0.1])
    >>> EulerAngles([0, 0, 0], "XYZ").rate([0.1, 0, 0.3])  # Roll, pitch and yaw rates.
    array([0.1, 0. , 0.3])
    """
    rates = read_body_rates(a, w)
    a._require_finite_rates()
    return to_array(run(_rate_formula(a), numbers_of(a), rates), a.numbers_shape, own=True)


def rate_matrix(a: Attitude[Any, Any]) -> Array:
    _require_vector(a, "rate_matrix", ".rate(w)")
    a._require_finite_rates()

    def entries(numbers: tuple[float, ...]) -> tuple[float, ...]:
        columns = [_rate_formula(a)(numbers, axis) for axis in vectors.AXES]
        return tuple([entry for row in zip(*columns, strict=True) for entry in row])

    return to_array(run(entries, numbers_of(a)), (*a.numbers_shape, 3))


def body_rate_matrix(a: Attitude[Any, Any]) -> Array:
    _require_vector(a, "body_rate_matrix", ".angular_velocity(rate)")
    columns = [angular_velocity(a, unit).xyz for unit in np.eye(a.numbers_shape[0])]
    return read_only(np.stack(columns, axis=-1))


def _require_vector(a: Attitude[Any, Any], member: str, instead: str) -> None:
    if len(a.numbers_shape) != 1:
        raise NoSuchMemberError(
            f"the numbers of a {type(a).__name__} are not a vector, so it has no "
            f"{member}.\nUse {instead}."
        )


def angular_velocity(a: Attitude[S, T], rate: ArrayLike) -> AngularVelocity[T, S, T]:
    """The inverse of `rate`: of the target relative to the source, in the target frame.

    `rate` is the derivative of `np.asarray(a)`, per second, in the same shape.
    """
    derivative = read_finite(rate, a.numbers_shape, "the rate", copy=False)
    rates = run(a._inverse_rate, numbers_of(a), derivative)
    return as_angular_velocity(a, vetted(rates, 3, "the angular velocity"))


def inverse_rate(a: Attitude[Any, Any], numbers: Any, rate: Any, /) -> Triple:
    """For a class with no formula of its own."""
    return kinematics.body_rates_by_least_squares(partial(_rate_formula(a), numbers), rate)


def no_rate_formula(a: Attitude[Any, Any]) -> NoSuchMemberError:
    return NoSuchMemberError(
        f"{type(a).__name__} does not say how its numbers change.\nDefine "
        "numbers_rate(self, numbers, body_rates) on it, or use .advanced(w, dt)."
    )


def _rate_formula(a: Attitude[Any, Any]) -> Callable[..., Any]:
    return a.numbers_rate if a._trusted else guarded(a.numbers_rate)
