"""Stacking the results of a traced formula, in the form for which XLA's CPU code is quickest.

Every result passes a barrier. Without one, XLA merges formulas, and computes their shared terms
again for each use. A chain of attitudes then runs four times as slowly with each added product.

XLA compiles a stack of up to eight parts as one function, and a longer one as a function for each
part. That suits a batch. For a single value, calling those functions is most of the time, so its
parts are stacked in groups of eight. This halves the time of one rigid body's step.
"""

from collections.abc import Callable, Sequence
from typing import Any

import jax
import jax.numpy as jnp
from jax.extend.core import Primitive
from jax.interpreters import ad, batching, mlir

_GROUP = 8

_barrier: Callable[[jax.Array], jax.Array] = jax.lax.optimization_barrier
# JAX gives no types for these modules' functions.
_ad: Any = ad
_batching: Any = batching


def stack_results(parts: Sequence[jax.Array]) -> jax.Array:
    """Stack arrays of one shape along a new first axis."""
    if parts[0].shape or len(parts) <= _GROUP:
        return _barrier(jnp.stack(parts, dtype=float))
    # A `vmap` may yet make this a batch, so both barriers are traced. Only one is compiled.
    regrouped: list[jax.Array] = []
    for start in range(0, len(parts), _GROUP):
        group = jnp.stack(parts[start : start + _GROUP], dtype=float)
        regrouped += jnp.unstack(_barrier_if_single(group))
    return _barrier_if_batch(jnp.stack(regrouped))


def _identity_compiled_as(
    name: str, function: Callable[[jax.Array], jax.Array]
) -> Callable[[jax.Array], jax.Array]:
    """Make an operation that returns its input, and calls `function` only once its shape is final.

    `jax.custom_batching` could do this with less, but it breaks some reverse-mode derivatives.
    """
    primitive: Any = Primitive(name)
    primitive.def_impl(lambda x: x)
    primitive.def_abstract_eval(lambda x: x)
    _ad.deflinear2(primitive, lambda tangent, _: [primitive.bind(_ad.instantiate_zeros(tangent))])
    _batching.defvectorized(primitive)
    mlir.register_lowering(primitive, mlir.lower_fun(function, multiple_results=False))
    return lambda x: primitive.bind(x)


_barrier_if_single = _identity_compiled_as(
    "barrier_if_single", lambda x: _barrier(x) if x.ndim == 1 else x
)
_barrier_if_batch = _identity_compiled_as(
    "barrier_if_batch", lambda x: _barrier(x) if x.ndim > 1 else x
)
