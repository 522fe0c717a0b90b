"""Checking that the attitudes and rates given to a history go with its times."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._arrays.angles import read_angles
from .._arrays.components import Array, Shape, Triples, batch_shape, broadcast
from .._arrays.errors import RotationError
from .._attitudes.attitude import Attitude
from .._attitudes.internals import read_rates, read_vector, run_with_matrix
from .._formulas import matrices
from .._quantities.vector import Vector
from .._times.inputs import TimeAxis, Times, read_time_axis
from .._values import arguments
from .._values.value import Value
from .gaps import Gaps, read_max_gap


def read_attitudes(attitudes: Any) -> Attitude:
    holds_objects = getattr(getattr(attitudes, "dtype", None), "kind", "O") == "O"
    if isinstance(attitudes, Iterable) and holds_objects and not isinstance(attitudes, Value):
        attitudes = Attitude.stack(attitudes)
    arguments.require_type(attitudes, Attitude, "attitudes")
    batch: Attitude = attitudes
    return batch


def read_axis_without_gaps(times: object, max_gap: object, what: str) -> tuple[TimeAxis, Gaps]:
    """The times over which to integrate `what`. A gap among them is refused."""
    axis = read_time_axis(times, 2)
    gaps = Gaps(axis, read_max_gap(max_gap))
    gaps.require_none(what)
    return axis, gaps


def body_rates(attitudes: Attitude, rates: object) -> Triples:
    """The shape is checked first, since a change of frame would broadcast it."""
    read, in_body_axes = read_rates(rates, attitudes.source, attitudes.target)
    given, shape = batch_shape(read), attitudes.shape
    lacks_run_axes = len(given) < len(shape) and given[:1] == shape[:1]
    pairs = zip(reversed(given), reversed(shape), strict=False)
    if lacks_run_axes or len(given) > len(shape) or any(n not in (1, m) for n, m in pairs):
        shared = f"rates[:{', None' * (len(shape) - len(given))}]"
        raise RotationError(
            f"the rates are a batch of shape {given}, but the attitudes of {shape}.\n"
            "Give one rate for each attitude."
            + f" If the runs share a rate at each time, pass {shared}."
            * lacks_run_axes
        )
    return read if in_body_axes else run_with_matrix(attitudes, matrices.apply, read)


def increments(value: object, initial: Attitude, times: Times, degrees: bool | None) -> Array:
    """A turn in the body's axes for each step, with an axis for each of `initial`'s."""
    if isinstance(value, Vector):
        read_vector(value, "increments", initial.target)
        value = value.xyz
    angles = read_angles(value, (3,), "increments", degrees)
    shape = batch_shape(angles) or (len(times) - 1,)
    if shape[0] != len(times) - 1:
        raise RotationError(
            f"{len(times)} times make {len(times) - 1} steps, but the increments are a batch of "
            f"shape {shape}.\nGive one for each step, along the first axis. If each row holds "
            "the angle gathered in the step before its time, pass increments[1:]."
        )
    return with_run_axes(np.asarray(broadcast(angles, shape)), initial)


def with_run_axes(samples: Array, initial: Attitude) -> Array:
    """So that time cannot pair with an axis of `initial`."""
    return samples[:, :, *(None,) * (len(initial.shape) + 2 - samples.ndim)]


def require_one_for_each(times: Times, shape: Shape, what: str) -> None:
    if shape[:1] != times.shape:
        raise RotationError(
            f"there are {len(times)} times, but the {what} are a batch of shape {shape}.\n"
            "Give one for each time, along the first axis."
        )
