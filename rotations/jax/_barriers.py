"""Keeping XLA, JAX's compiler, from merging the formulas of a batch.

On a batch, XLA would merge many formulas into one loop, which computes their shared terms again
for each use. A batch of rigid bodies then runs about a hundred times as slowly. On a single value,
merging is a gain, since most of the time goes to calling each compiled piece.
"""

from collections.abc import Callable, Sequence

import jax
from jax.custom_batching import custom_vmap

_barrier: Callable[[jax.Array], jax.Array] = jax.lax.optimization_barrier


def barrier_if_batched(components: jax.Array) -> jax.Array:
    """Return the components, behind a barrier if they are a batch or `vmap` makes them one."""
    return _barrier(components) if components.ndim > 1 else _single(components)


@custom_vmap
def _barrier_under_vmap(components: jax.Array) -> jax.Array:
    return components


@_barrier_under_vmap.def_vmap
def _vmapped(size: int, is_batched: Sequence[bool], batch: jax.Array) -> tuple[jax.Array, bool]:
    return _barrier(batch), is_batched[0]


@jax.custom_jvp
def _single(components: jax.Array) -> jax.Array:
    result: jax.Array = _barrier_under_vmap(components)
    return result


@_single.defjvp
def _differentiated(
    primals: Sequence[jax.Array], tangents: Sequence[jax.Array]
) -> tuple[jax.Array, jax.Array]:
    """Always use the barrier, because `custom_vmap` has no reverse-mode derivative."""
    return _barrier(primals[0]), _barrier(tangents[0])
