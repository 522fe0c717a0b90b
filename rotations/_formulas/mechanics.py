"""The equations of a rigid body, and the stages of one Runge-Kutta-Munthe-Kaas (RK4) step.

`q` is the attitude at the start of the step, `y` the state vector, and `h` the step in seconds.
Torques are in body axes, and `linear` is the acceleration in inertial axes.
"""

from typing import TypeAlias, TypeVar

from . import matrices, quaternions, vectors
from .kinematics import advanced
from .scalars import TINY, Matrix, Quat, Scalar, Single, Triple, sqrt, sum_of_squares, where
from .vectors import as_parts

RotationState: TypeAlias = tuple[Scalar, Scalar, Scalar, Scalar, Scalar, Scalar]
"""y[:3] is the rotation vector since the step began, and y[3:6] the body rates."""
FullState: TypeAlias = tuple[*RotationState, *RotationState]
"""Those six, then the position in y[6:9] and the velocity in y[9:]."""
Y = TypeVar("Y", RotationState, FullState)
Packed: TypeAlias = tuple[Scalar, ...]
"""Several results in one tuple, as a kernel needs: a quaternion, then y, then any others."""

# No real position or velocity is this large in any units, yet a load can still take its fifth
# power without overflow.
_DIVERGED_SIZE = 1e60

# Under a smooth load, the accelerations at the four stages lie on a line to well within this
# share of their size. Otherwise the load may be stiff, and is probed.
_MAX_NONLINEARITY = 0.05

# The probe pushes this many times as hard as all four stages together. A stiff load responds in
# proportion, while a switch or noise stays about as large as it was.
_PROBE_GAIN = 16.0

# Any weight will do that is too small to cancel the change from the first stage to the last.
_MIDDLE_STAGE_WEIGHT = 0.3

# RK4 is unstable above a stiffness of 2.8, and damps too slowly well before that.
_MAX_STIFFNESS = 0.5


def angular_acceleration(inertia: Matrix, inverse: Matrix, rates: Triple, torque: Triple) -> Triple:
    """Euler's equations, in body axes."""
    gyroscopic = vectors.cross(rates, matrices.apply(inertia, rates))
    return matrices.apply(inverse, vectors.subtract(torque, gyroscopic))


def linear_acceleration(gravity: Triple, force: Triple, mass: Single) -> Triple:
    return vectors.add(gravity, vectors.divided(force, mass))


def kinetic_energy(inertia: Matrix, rates: Triple, mass: Single, velocity: Triple) -> Single:
    rotational = vectors.dot(rates, matrices.apply(inertia, rates))
    return (0.5 * (rotational + mass[0] * vectors.dot(velocity, velocity)),)


def state_derivative(y: Y, inertia: Matrix, inverse: Matrix, torque: Triple, linear: Triple) -> Y:
    """The derivative of y.

    Integrating a rotation vector, as Munthe-Kaas does, keeps the attitude a true rotation and
    makes a steady spin exact.
    """
    rates: Triple = y[3:6]
    angular: Triple = angular_acceleration(inertia, inverse, rates, torque)
    derivative = [*_rotation_vector_rate(y[:3], rates), *angular]
    if len(y) > 6:
        derivative += [*y[9:], *linear]
    return as_parts(derivative)


def rk4_stage(
    q: Quat,
    start: Y,
    y: Y,
    inertia: Matrix,
    inverse: Matrix,
    torque: Triple,
    linear: Triple,
    seconds: tuple[Scalar, Scalar],
) -> Packed:
    """Go from the stage at y to the next. `seconds` holds the time to that stage, and h.

    Returns the next attitude and y, the derivative at this y, and `_squared_step_angle`.
    """
    to_next_stage, h = seconds
    k: Y = state_derivative(y, inertia, inverse, torque, linear)
    next_y: Y = _euler_step(start, k, to_next_stage)
    return *_stage_attitude(q, next_y), *next_y, *k, _squared_step_angle(next_y, h)


def rk4_finish(
    q: Quat,
    start: Y,
    y: Y,
    inertia: Matrix,
    inverse: Matrix,
    torque: Triple,
    linear: Triple,
    k1: Y,
    k2: Y,
    k3: Y,
    seconds: Single,
) -> Packed:
    """Complete the step from its last stage, y, and the derivatives at the first three.

    Returns the final attitude and y, `_squared_step_angle`, and `_excess_nonlinearity` of the
    angular acceleration and of any linear one.
    """
    (h,) = seconds
    stages = k1, k2, k3, state_derivative(y, inertia, inverse, torque, linear)
    total: Y = as_parts([a + d + 2.0 * (b + c) for a, b, c, d in zip(*stages, strict=True)])
    end: Y = _euler_step(start, total, h / 6.0)
    nonlinearities: list[Scalar] = [_excess_nonlinearity(*[k[3:6] for k in stages])]
    if len(y) > 6:
        nonlinearities.append(_excess_nonlinearity(*[k[9:] for k in stages]))
    # The rotation vector moves into the attitude, so the next step starts from zero.
    attitude: Quat = quaternions.compose(q, quaternions.from_rotation_vector(end[:3]))
    return *attitude, *vectors.ZERO, *end[3:], _squared_step_angle(end, h), *nonlinearities


def coast(q: Quat, y: Y, seconds: Single) -> Packed:
    """The attitude and y after any time with no acceleration, and a check for divergence."""
    derivative = [*vectors.ZERO, *vectors.ZERO]
    if len(y) > 6:
        derivative += [*y[9:], *vectors.ZERO]
    end: Y = _euler_step(y, as_parts(derivative), seconds[0])
    return *advanced(q, y[3:6], seconds), *end, _squared_step_angle(end, 0.0)


def stiffness_probe(
    a1: Triple, a2: Triple, a3: Triple, a4: Triple, limit: Single
) -> tuple[Scalar, Scalar, Scalar, Scalar]:
    """A large acceleration that opposes the change over the four stages, and its size."""
    size = _PROBE_GAIN * sum([sqrt(sum_of_squares(a)) for a in (a1, a2, a3, a4)])
    size = where(size < limit[0], size, limit[0])
    # A middle stage counts too, since a spring or a bounce can end the step where it began.
    opposing: Triple = as_parts(
        [(a - d) + _MIDDLE_STAGE_WEIGHT * (a - b) for a, b, d in zip(a1, a2, a4, strict=True)]
    )
    direction = vectors.divided(opposing, (vectors.norm(opposing) + TINY,))
    return *vectors.scaled(direction, (size,)), size


def probed_state(q: Quat, y: Y, angular: Triple, linear: Triple, h: Single) -> Packed:
    """The attitude and y, with h a added to each velocity and h^2 a to each displacement."""
    derivative = [*vectors.scaled(angular, h), *angular]
    if len(y) > 6:
        derivative += [*vectors.scaled(linear, h), *linear]
    end: Y = _euler_step(y, as_parts(derivative), h[0])
    return *_stage_attitude(q, end), *end


def is_stiff(before: Triple, after: Triple, size: Single) -> bool:
    """Whether the acceleration changed too much in response to a probe of this `size`.

    The ratio of the two is h / tau for a damper, plus (h omega)^2 for a spring.
    """
    return vectors.distance(before, after) / (size[0] + TINY) > _MAX_STIFFNESS


def _stage_attitude(q: Quat, y: Y) -> Quat:
    """The attitude that a load sees. It is not renormalized, since no later one is built on it."""
    return quaternions.multiply(q, quaternions.from_rotation_vector(y[:3]))


def _rotation_vector_rate(rotation_vector: Triple, rates: Triple) -> Triple:
    """Bortz's equation, with only the terms of its series that a fourth-order step needs."""
    x, y, z = rates
    a, b, c = vectors.cross(rotation_vector, rates)
    sixth = 1.0 / 6.0
    a, b, c = vectors.cross(rotation_vector, (x + sixth * a, y + sixth * b, z + sixth * c))
    return x + 0.5 * a, y + 0.5 * b, z + 0.5 * c


def _euler_step(y: Y, derivative: Y, seconds: Scalar) -> Y:
    return as_parts([x + seconds * rate for x, rate in zip(y, derivative, strict=True)])


def _squared_step_angle(y: Y, h: Scalar) -> Scalar:
    """The square of the angle rotated in h seconds. It is also large, or NaN, if y has diverged."""
    squared = sum_of_squares(y[3:6]) * h * h
    if len(y) > 6:
        return squared + sum_of_squares(y[6:]) / _DIVERGED_SIZE**2
    return squared


def _excess_nonlinearity(
    a1: tuple[Scalar, ...], a2: tuple[Scalar, ...], a3: tuple[Scalar, ...], a4: tuple[Scalar, ...]
) -> Scalar:
    """Positive if the accelerations at the four stages are far from linear in time."""
    middle_difference = vectors.subtract(a3, a2)  # Both are for the same time.
    curvature = [d - c - c + a for a, c, d in zip(a1, a3, a4, strict=True)]
    allowed = _MAX_NONLINEARITY**2 * sum_of_squares((*a1, *a2))
    return sum_of_squares((*middle_difference, *curvature)) - allowed
