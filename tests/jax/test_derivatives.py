"""JAX's derivatives, against central differences of the same code on NumPy."""

import numpy as np
import pytest

from rotations import (
    DCM,
    BodyState,
    EulerAngles,
    ModifiedRodrigues,
    MovingPoint,
    Point,
    Pose,
    Quaternion,
    RigidBody,
    RotationVector,
    Tensor,
    Vector,
    algebra,
    navigation,
)
from rotations.frames import ECEF, NED, Body

from ..support import close
from .support import jax, jnp, run_compiled

TAGS = {"source": NED, "target": Body}
LEVEL = Quaternion.identity(**TAGS)
TILTED = Quaternion([0.8, 0.2, -0.4, 0.4], **TAGS)
V = Vector([0.3, -0.5, 0.8], NED)
RATES = [0.2, 0.7, -0.4]
BODY = RigidBody(Tensor.diagonal([2, 3, 4], Body))

DIRECTION = np.array([2, -3, 6]) / 7
NEAR_ZERO = np.outer([0, 1e-17, 1e-9], DIRECTION)
POINTS = np.vstack(
    [
        NEAR_ZERO,
        # On both sides of where each series ends, and near a half turn.
        np.outer([0.031, 0.032, 0.063, 0.064, np.pi - 1e-3], DIRECTION),
        np.random.default_rng(0).uniform(-1, 1, (4, 3)),
    ]
)

# Each of these is smooth at every one of the points, and takes a rotation vector.


def exponential_and_logarithm(e):
    a = LEVEL.turned(Vector(e, Body))
    return a.wxyz, LEVEL.turn_to(a).xyz, LEVEL.slerp(a, 0.3).wxyz


def squared_lengths(e):
    """A length has no derivative at zero, but its square has, and is what a fit minimises."""
    return RotationVector(e).angle ** 2, Vector(e).norm ** 2, Vector(e).limited(0.5).xyz


def conversions(e):
    a = RotationVector(e)
    return DCM(a.matrix).to_euler().degrees / 60, ModifiedRodrigues.from_attitude(a).sigma


def exact_inputs(e):
    """At zero these are exactly unit, or exactly half a turn, which NumPy treats specially."""
    south = EulerAngles(e * np.array([0.1, 0.1, 0.1]) + np.array([0, 0, np.pi]))
    q = Quaternion(np.array([1, 0, 0, 0]) + e @ np.eye(3, 4) / 1000)
    return 1000 * q.wxyz[:3] - np.array([1000, 0, 0]), south.to_dcm().to_euler().matrix


def rates(e):
    a = RotationVector(e)
    return a.rate(RATES), a.angular_velocity(RATES).xyz


def quaternion_algebra(e):
    q = algebra.exp(e @ np.eye(3, 4, 1) / 2 + np.array([0.1, 0, 0, 0]))
    return q, algebra.log(q)


def moving_frames(e):
    a = TILTED.turned(Vector(e, Body))
    state = BodyState(a, e, V, V)
    return (state @ MovingPoint(Point(V * 2), V)).velocity.xyz, (~Pose(a, e)).origin.xyz


def step(e):
    """At zero the body is at rest, where a controller is linearised."""
    end = BODY.step(BodyState(TILTED, e), 0.02)
    return end.attitude.wxyz, end.angular_velocity.xyz


def mean(e):
    """At zero the samples are equal, and so are three eigenvalues."""
    return (TILTED.turned(Vector(e * np.array([[0.2], [0.5], [-0.1]]), Body)).mean().wxyz,)


def nearest(e):
    """At zero all the singular values are equal."""
    return (DCM.nearest(np.eye(3) + e[:, None] * V.xyz / 4).matrix,)


def flattened(function, arrays):
    return lambda e: arrays.concatenate([arrays.ravel(part) for part in function(e)])


def central_differences(function, step):
    """The Jacobian, with the input's axis last."""

    def jacobian(e):
        columns = [function(e + h) - function(e - h) for h in step * np.eye(3)]
        return np.stack(columns, axis=-1) / (2 * step)

    return jacobian


def for_each(*functions):
    return pytest.mark.parametrize("function", functions, ids=lambda each: each.__name__)


def at_each(points, derivative):
    return run_compiled(lambda points: jax.lax.map(derivative, points), points)


@for_each(
    *[exponential_and_logarithm, squared_lengths, conversions, exact_inputs, rates],
    *[quaternion_algebra, moving_frames, step, mean, nearest],
)
def test_forward_and_reverse_derivatives(function):
    """The Jacobian is multiplied by a random vector on each side, which compiles faster."""
    traced = flattened(function, jnp)
    jacobians = np.array(list(map(central_differences(flattened(function, np), 1e-5), POINTS)))
    left, right = map(np.random.default_rng(1).standard_normal, jacobians.shape[1:])

    def products(e):
        return jax.jvp(traced, [e], [right])[1], jax.vjp(traced, e)[1](left)[0]

    forward, reverse = at_each(POINTS, products)
    close(forward, jacobians @ right, 5e-8)
    close(reverse, left @ jacobians, 5e-8)


@for_each(exponential_and_logarithm, squared_lengths, rates, quaternion_algebra, mean)
def test_second_derivatives_at_and_near_zero(function):
    hessians = at_each(NEAR_ZERO, jax.hessian(flattened(function, jnp)))
    expected = central_differences(central_differences(flattened(function, np), 2e-4), 2e-4)
    close(hessians, [expected(e) for e in NEAR_ZERO], 1e-7)


def test_second_derivatives_of_the_exponential_match_closed_forms():
    """The angles lie on both sides of where each series ends."""
    angles = np.array([0, 1e-9, 0.063, 0.064, 1, 3.14, 3.15, 2 * np.pi, 20])

    def quaternion(angle):
        return RotationVector(angle * DIRECTION).to_quaternion().wxyz

    expected = np.column_stack([np.cos(angles / 2), np.outer(np.sin(angles / 2), DIRECTION)])
    close(at_each(angles, jax.hessian(quaternion)), -expected / 4, 1e-13)


def test_the_rate_of_a_rotation_vector_is_smooth_at_a_half_turn():
    def rate(angle):  # This is (angle / 2) cot(angle / 2).
        return RotationVector(angle * np.array([0, 0, 1])).rate([1, 0, 0])[0]

    close(at_each(np.pi - np.array([0, 1e-14]), jax.hessian(rate)), [-0.5, -0.5], 1e-13)


def test_the_values_match_numpy_at_the_same_points():
    """Near zero they come from series, which ordinary inputs never reach."""

    def function(e):
        return *exponential_and_logarithm(e), *rates(e), *quaternion_algebra(e)

    got = at_each(POINTS, flattened(function, jnp))
    close(got, [flattened(function, np)(e) for e in POINTS], 1e-14)


def test_rotations_of_many_turns_match_closed_forms():
    """A traced sine, cosine or arc tangent is a polynomial of a reduced angle."""
    angles = np.concatenate([np.pi * np.arange(1, 9), np.linspace(0.1, 40, 200)])

    def half_angle_functions(angle):
        q = RotationVector(angle * DIRECTION).to_quaternion().wxyz
        return jnp.stack([q[0], q[1:] @ DIRECTION])

    cos, sin = np.cos(angles / 2), np.sin(angles / 2)
    close(at_each(angles, half_angle_functions), np.stack([cos, sin], axis=1), 1e-14)
    slopes = at_each(angles, jax.jacrev(half_angle_functions))
    close(slopes, np.stack([-sin, cos], axis=1) / 2, 1e-14)

    def angle_from_logarithm(angle):
        return algebra.log(3 * jnp.array([jnp.cos(angle), jnp.sin(angle), 0, 0]))[1]

    angles = np.linspace(1e-9, np.pi - 1e-9, 101)
    close(at_each(angles, angle_from_logarithm), angles, 1e-14)
    # The logarithm is singular at pi, where its Jacobian, and so its rounding, grow without bound.
    close(at_each(angles[:-1], jax.grad(angle_from_logarithm)), np.ones(100), 1e-13)


def test_an_angle_keeps_its_derivative_where_it_wraps():
    def yaw(angle):
        return Quaternion.about("z", angle).to_euler().yaw

    value, slope = run_compiled(jax.value_and_grad(yaw), -np.pi)
    close([value, slope], [np.pi, 1])


def test_derivatives_need_no_jit():
    """A result that does not vary is then no tracer, in the midst of others that are."""

    def heading(e):
        assert Vector(e, NED).isclose(Vector.zeros(NED))
        return (Vector(e, NED) + V).x

    close(jax.grad(heading)(np.zeros(3)), [1, 0, 0])


def test_differentiating_does_not_change_euler_angles_at_gimbal_lock():
    def angles(wxyz):
        return Quaternion(wxyz).to_euler("313").angles

    identity = np.array([-1.0, 0, 0, 0])
    close(run_compiled(lambda q: jax.jvp(angles, [q], [q])[0], identity), [0, 0, 0])


def test_an_undefined_angle_does_not_spoil_the_gradient_of_other_results():
    """At a pole there is no longitude, but the height is smooth."""

    def height(xyz):
        return navigation.ecef_to_geodetic(Point(xyz, ECEF))[2]

    close(run_compiled(jax.grad(height), np.array([0, 0, -7e6])), [0, 0, -1])
