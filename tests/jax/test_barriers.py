"""A batch has barriers between its formulas, and a single value has none."""

import numpy as np
import pytest

from rotations import Quaternion, Vector
from rotations.frames import NED, Body

from ..support import close
from .support import jax, jnp, run_compiled

START = Quaternion([0.8, 0.2, -0.4, 0.4], source=NED, target=Body)
TURNS = np.random.default_rng(0).normal(size=(2, 3))


def in_a_loop(turn):
    """JAX traces a loop's body for one value, and only then learns of a `vmap` around it."""

    def step(attitude, _):
        return attitude.turned(Vector(turn, Body)), None

    return jax.lax.scan(step, START, length=2)[0].wxyz


def in_a_batch(turns):
    return START.turned(Vector(turns, Body)).wxyz


@pytest.mark.parametrize(
    ("function", "argument", "has_barrier"),
    [(in_a_loop, TURNS[0], False), (jax.vmap(in_a_loop), TURNS, True), (in_a_batch, TURNS, True)],
)
def test_only_a_batch_has_barriers(function, argument, has_barrier):
    assert ("optimization_barrier" in jax.jit(function).lower(argument).as_text()) == has_barrier


def test_a_value_that_only_an_outer_gradient_varies():
    """The inner gradient must leave the single value's rule for derivatives in place."""

    def inner(weight, turn):
        def step(total, _):
            return total + weight * in_a_batch(turn)[0], None

        return jax.lax.scan(jax.checkpoint(step), 0.0, length=2)[0]

    def outer(turn):
        return jax.grad(inner)(1.0, turn)

    expected = [in_a_batch(TURNS[0] + h) - in_a_batch(TURNS[0] - h) for h in 1e-5 * np.eye(3)]
    close(
        run_compiled(jax.grad(outer), jnp.asarray(TURNS[0])), np.array(expected)[:, 0] / 1e-5, 1e-9
    )
