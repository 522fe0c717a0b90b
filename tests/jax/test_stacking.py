"""The barriers that keep XLA's code quick. Speed itself is left to the benchmark."""

import re

import numpy as np
import pytest

from rotations import BodyState, Quaternion, RigidBody, RotationVector, Tensor
from rotations.frames import NED, Body

from ..support import close
from .support import jax, jnp, run_compiled

START = Quaternion([0.8, 0.2, -0.4, 0.4], source=NED, target=Body)
BODY = RigidBody(Tensor.diagonal([2, 3, 4], Body))
RATES = np.random.default_rng(0).normal(size=(2, 3))


def barrier_shapes(function, argument):
    text = jax.jit(function).lower(argument).as_text()
    return re.findall(r"optimization_barrier .*tensor<(\w+)xf64>", text)


def step(rates):
    return BODY.step(BodyState(START, rates), 0.1).attitude.wxyz


def test_a_product_of_single_attitudes_ends_in_a_barrier():
    """Without it, a chain of twenty products does not finish."""
    assert "4" in barrier_shapes(lambda q: (Quaternion(q) @ Quaternion(q)).wxyz, START.wxyz)


def test_one_body_has_its_results_in_short_stacks():
    assert max(map(int, barrier_shapes(step, RATES[0]))) == 8


@pytest.mark.parametrize("function", [step, jax.vmap(step)], ids=["batch", "vmap"])
def test_many_bodies_have_their_results_in_one_stack(function):
    assert {"17x2", "2x17"} & set(barrier_shapes(function, RATES))


def test_a_value_that_only_an_outer_gradient_varies():
    def entry(turn):
        return RotationVector(turn).matrix[0, 1]

    def inner(weight, turn):
        def add(total, _):
            return total + weight * entry(turn), None

        return jax.lax.scan(jax.checkpoint(add), 0.0, length=2)[0]

    gradient = run_compiled(jax.grad(lambda turn: jax.grad(inner)(1.0, turn)), jnp.array(RATES[0]))
    slopes = [(entry(RATES[0] + h) - entry(RATES[0] - h)) / 2e-5 for h in 1e-5 * np.eye(3)]
    close(gradient, 2 * np.array(slopes), 1e-9)


@pytest.mark.parametrize("count", [2, 9])
def test_a_gradient_around_a_compiled_vmap(count):
    turns = np.random.default_rng(1).normal(size=(count, 3))

    def entry(turn):
        return RotationVector(turn).matrix[..., 0, 1]

    total = jax.jit(lambda turns: jax.vmap(entry)(turns).sum())
    slopes = [(entry(turns + h) - entry(turns - h)) / 2e-5 for h in 1e-5 * np.eye(3)]
    close(run_compiled(jax.grad(total), turns), np.transpose(slopes), 1e-9)


def test_second_derivatives_through_a_loop():
    def last(turn):
        def step(turn, _):
            return RotationVector(turn).matrix @ RATES[1], None

        return jax.lax.scan(step, turn, length=2)[0][0]

    slopes = run_compiled(jax.vmap(jax.grad(last)), RATES[0] + [[1e-5, 0, 0], [-1e-5, 0, 0]])
    close(run_compiled(jax.hessian(last), RATES[0])[0], (slopes[0] - slopes[1]) / 2e-5, 1e-9)
