"""Stacking the results of a traced formula, in the form for which XLA's CPU code is quickest.

Every stack ends in a barrier. Without one, XLA merges formulas, and computes their shared terms
again for each use. Each product in a chain of attitudes then makes it four times as slow.

XLA compiles a stack of up to eight parts as one function, and a longer one as a function for each
part. That suits a batch. For a single value, calling those functions is most of the time, so its
parts are stacked in groups. This halves the time of one rigid body's step.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import jax
import jax.numpy as jnp
from jax.custom_batching import custom_vmap

Parts: TypeAlias = Sequence[jax.Array]

_GROUP = 8

_barrier: Callable[[jax.Array], jax.Array] = jax.lax.optimization_barrier


def stack_results(parts: Parts) -> jax.Array:
    """Stack arrays of one shape along a new first axis."""
    if parts[0].shape or len(parts) <= _GROUP:
        return _at_once(parts)
    return _single_value(parts)


def _at_once(parts: Parts) -> jax.Array:
    return _barrier(jnp.stack(parts, dtype=float))


@custom_vmap
def _in_groups(parts: Parts) -> jax.Array:
    groups = [parts[i : i + _GROUP] for i in range(0, len(parts), _GROUP)]
    return jnp.concatenate([_at_once(group) for group in groups])


@_in_groups.def_vmap
def _under_vmap(
    size: int, is_batched: Sequence[list[bool]], parts: Parts
) -> tuple[jax.Array, bool]:
    """What was traced as a single value is a batch after all."""
    axes = [0 if each else None for each in is_batched[0]]
    return jax.vmap(_at_once, in_axes=[axes])(parts), True


@jax.custom_jvp
def _single_value(parts: Parts) -> jax.Array:
    stacked: jax.Array = _in_groups(parts)
    return stacked


@_single_value.defjvp
def _differentiated(
    primals: Sequence[Parts], tangents: Sequence[Parts]
) -> tuple[jax.Array, jax.Array]:
    """Keep the tangents out of `custom_vmap`, which has no reverse mode.

    The value must come from `_single_value` itself. Under `vmap`, JAX assumes that the two put the
    batch on the same axis, and gives wrong derivatives if they do not.
    """
    return _single_value(*primals), _at_once(*tangents)
