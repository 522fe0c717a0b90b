"""Checking that the samples, rates and indices given to a history go with its times."""

from collections.abc import Iterable
from typing import Any, NamedTuple, TypeGuard

import numpy as np

from .._arrays.angles import read_angles
from .._arrays.components import Array, Shape, Triples, batch_shape, broadcast
from .._arrays.errors import RotationError
from .._attitudes.attitude import Attitude
from .._attitudes.internals import read_rates, read_vector, run_with_matrix
from .._formulas import matrices
from .._poses.pose import Pose
from .._quantities.vector import Vector
from .._times.inputs import TimeAxis, Times, read_time_axis
from .._values import arguments
from .._values.value import Value


class Wording(NamedTuple):
    """How the advice in an error speaks of one kind of history."""

    sample: str
    samples: str
    one_run: str


def read_times(times: object, wording: Wording) -> TimeAxis:
    """Read a constructor's first argument, where the samples are often put by mistake."""
    if isinstance(times, Value):
        raise TypeError(
            f"the first argument must be the times, not {type(times).__name__}.\n"
            f"Give the times first, and then the {wording.sample}s."
        )
    return read_time_axis(times, 2)


def is_iterable_of_objects(samples: object) -> TypeGuard[Iterable[Any]]:
    """Whether the samples may be single values to stack, and are no batch or array of numbers."""
    holds_objects = getattr(getattr(samples, "dtype", None), "kind", "O") == "O"
    return isinstance(samples, Iterable) and holds_objects and not isinstance(samples, Value)


def read_attitudes(attitudes: Any) -> Attitude:
    """A batch of attitudes, from a batch or from any iterable of them."""
    if is_iterable_of_objects(attitudes):
        attitudes = Attitude.stack(attitudes)
    hint = "Use PoseHistory, or pass their .attitude." if isinstance(attitudes, Pose) else ""
    arguments.require_type(attitudes, Attitude, "attitudes", hint)
    batch: Attitude = attitudes
    return batch


def read_sample_rates(attitudes: Attitude, rates: object) -> Triples:
    """The rates in body axes, checked to give one for each attitude."""
    components, in_body_axes = read_rates(rates, attitudes.source, attitudes.target)
    # The shape is checked first, since a change of frame would broadcast it.
    _require_rates_shape(batch_shape(components), attitudes.shape)
    if in_body_axes:
        return components
    return run_with_matrix(attitudes, matrices.apply, components)


def _require_rates_shape(given: Shape, shape: Shape) -> None:
    # Broadcasting would pair the time axis of such rates with an axis of runs.
    lacks_run_axes = len(given) < len(shape) and given[:1] == shape[:1]
    sizes = zip(reversed(given), reversed(shape), strict=False)
    broadcasts = len(given) <= len(shape) and all(size in (1, wanted) for size, wanted in sizes)
    if broadcasts and not lacks_run_axes:
        return
    hint = "Give one rate for each attitude."
    if lacks_run_axes:
        new_axes = ", ".join("None" for _ in shape[len(given) :])
        hint += f" If the runs share a rate at each time, pass rates[:, {new_axes}]."
    raise RotationError(
        f"the rates are a batch of shape {given}, but the attitudes of {shape}.\n{hint}"
    )


def read_increments(value: object, initial: Attitude, times: Times, degrees: bool | None) -> Array:
    """The angle increment of each step, in radians in body axes, with axes for the runs."""
    if isinstance(value, Vector):
        read_vector(value, "increments", initial.target)
        value = value.xyz
    angles = read_angles(value, (3,), "increments", degrees)
    shape = batch_shape(angles) or (len(times) - 1,)
    if shape[0] != len(times) - 1:
        raise RotationError(
            f"{len(times)} times make {len(times) - 1} steps, but the increments are a batch of "
            f"shape {shape}.\nGive one for each step, along the first axis. If each row holds "
            "the angle accumulated in the step before its time, pass increments[1:]."
        )
    return with_run_axes(np.asarray(broadcast(angles, shape)), initial)


def with_run_axes(samples: Array, initial: Attitude) -> Array:
    """Add axes after time, so that time cannot broadcast against an axis of `initial`."""
    while samples.ndim < len(initial.shape) + 2:
        samples = samples[:, :, np.newaxis]
    return samples


def require_one_for_each(times: Times, shape: Shape, what: str) -> None:
    if shape[:1] != times.shape:
        raise RotationError(
            f"there are {len(times)} times, but the {what} are a batch of shape {shape}.\n"
            "Give one for each time, along the first axis."
        )


def picked_times(times: Times, index: Any, shape: Shape, wording: Wording) -> Times:
    """The times that `index` picks. Raise unless it picks two or more, along time only."""
    is_tuple = isinstance(index, tuple) and len(index) > 0
    first, *rest = index if is_tuple else (index,)
    if first is ... and len(shape) == 1:
        rest = rest[1:]  # With no runs, the last axis is time too.
    if any(part is not ... for part in rest):
        raise IndexError(
            f"a history is indexed along time only.\nFor run i, write {wording.one_run}."
        )
    try:
        picked: Times = times[index]
    except (TypeError, IndexError) as error:
        raise type(error)(
            f"a history is indexed by its {len(times)} rows, not by time: {error}.\nFor a span "
            "of time, use h.between(start, end); for one time, h.at(t)."
        ) from None
    if picked.ndim != 1:
        raise TypeError(
            "a history is not an array or a list of samples: it takes a slice or a mask.\n"
            f"For one sample, use {wording.samples}[i]; for one time, h.at(t); for the numbers, "
            f"np.asarray({wording.samples}) and h.times."
        )
    if len(picked) < 2:
        raise RotationError(
            f"a history needs at least 2 samples, but this picks {len(picked)}.\n"
            f"Pick more, or index {wording.samples}."
        )
    return picked


def require_no_time_axis(fixed: Shape, shape: Shape, wording: Wording) -> None:
    """Raise if a batch of shape `fixed` would broadcast with the time axis of the samples."""
    if len(fixed) >= len(shape):
        raise RotationError(
            f"a batch of shape {fixed} is not fixed: it would pair with the time axis.\n"
            f"If it holds one {wording.sample} for each time, compose it with {wording.samples}."
        )
