"""The equations of a rigid body, and one step of their integration."""

from typing import TypeAlias, TypeVar

from . import matrices, quaternions, vectors
from .kinematics import advanced
from .scalars import TINY, Matrix, Quat, Scalar, Single, Triple, sqrt, sum_of_squares, where
from .vectors import as_parts

Pair: TypeAlias = tuple[Scalar, Scalar]
Turning: TypeAlias = tuple[Scalar, Scalar, Scalar, Scalar, Scalar, Scalar]
"""The turn since the step began, and the body rates."""
Moving: TypeAlias = tuple[*Turning, *Turning]
"""Those, then the position and the velocity."""
Y = TypeVar("Y", Turning, Moving)
Joined: TypeAlias = tuple[Scalar, ...]
"""Several results end to end: the attitude, then y, then any others."""

# No position or velocity is this large in any units, and a load can still take its fifth power.
_BOUNDLESS = 1e60

# Stages that stray from a steady change by this share of the acceleration call for a probe.
_UNEVEN = 0.05

# A probe pushes this many times as hard as all the stages together. A stiff load answers in
# proportion, which a switch or noise cannot.
_PROBE = 16.0

# The method is unstable from 2.8, and decays too slowly well before that.
_LARGEST_STIFFNESS = 0.5


def angular_acceleration(inertia: Matrix, inverse: Matrix, rates: Triple, torque: Triple) -> Triple:
    """Euler's equations, in the body's axes."""
    gyroscopic = vectors.cross(rates, matrices.apply(inertia, rates))
    return matrices.apply(inverse, vectors.subtract(torque, gyroscopic))


def energy(inertia: Matrix, rates: Triple, mass: Single, velocity: Triple) -> Single:
    turning = vectors.dot(rates, matrices.apply(inertia, rates))
    return (0.5 * (turning + mass[0] * vectors.dot(velocity, velocity)),)


def slope(y: Y, inertia: Matrix, inverse: Matrix, torque: Triple, linear: Triple) -> Y:
    """The derivative of y, under a torque and a linear acceleration.

    Integrating the turn, as Munthe-Kaas does, keeps a true rotation and makes a steady spin exact.
    """
    angular: Triple = angular_acceleration(inertia, inverse, y[3:6], torque)
    return as_parts([*_small_turn_rate(y[:3], y[3:6]), *angular, *y[9:], *linear][: len(y)])


def stage(
    q: Quat,
    start: Y,
    y: Y,
    inertia: Matrix,
    inverse: Matrix,
    torque: Triple,
    linear: Triple,
    seconds: Pair,
) -> Joined:
    """The next stage, the slope at y, and the reach. `seconds` is to that stage, and in all."""
    ahead, h = seconds
    k: Y = slope(y, inertia, inverse, torque, linear)
    following: Y = _moved(start, k, ahead)
    return *_attitude_at(q, following), *following, *k, _reach(following, h)


def finish(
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
) -> Joined:
    """The end of the classical fourth-order step, its reach, and each acceleration's unevenness."""
    (h,) = seconds
    slopes = k1, k2, k3, slope(y, inertia, inverse, torque, linear)
    total: Y = as_parts([a + d + 2.0 * (b + c) for a, b, c, d in zip(*slopes, strict=True)])
    end: Y = _moved(start, total, h / 6.0)
    uneven: list[Scalar] = [
        _unevenness(*[k[i : i + 3] for k in slopes]) for i in range(3, len(y), 6)
    ]
    last: Quat = quaternions.compose(q, quaternions.from_rotation_vector(end[:3]))
    return *last, *vectors.ZERO, *end[3:], _reach(end, h), *uneven


def coasted(q: Quat, y: Y, seconds: Single) -> Joined:
    """The state after any time with no acceleration, and its reach."""
    drift: Y = as_parts([*vectors.ZERO, *vectors.ZERO, *y[9:], *vectors.ZERO][: len(y)])
    end: Y = _moved(y, drift, seconds[0])
    return *advanced(q, y[3:6], seconds), *end, _reach(end, 0.0)


def with_force(gravity: Triple, force: Triple, mass: Single) -> Triple:
    return vectors.add(gravity, vectors.divided(force, mass))


def probe(
    a1: Triple, a2: Triple, a3: Triple, a4: Triple, hardest: Single
) -> tuple[Scalar, Scalar, Scalar, Scalar]:
    """A large acceleration against the change over four stages, and its size."""
    size = _PROBE * sum([sqrt(sum_of_squares(a)) for a in (a1, a2, a3, a4)])
    size = where(size < hardest[0], size, hardest[0])
    # The middle counts too, since a spring or a bounce can be back where it began by the end.
    against: Triple = as_parts(
        [(a - d) + 0.3 * (a - b) for a, b, d in zip(a1, a2, a4, strict=True)]
    )
    direction = vectors.divided(against, (vectors.norm(against) + TINY,))
    return *vectors.scaled(direction, (size,)), size


def pushed(q: Quat, y: Y, angular: Triple, linear: Triple, h: Single) -> Joined:
    """The state with rates changed by h times these accelerations, and places by h^2 times them."""
    change = [*vectors.scaled(angular, h), *angular, *vectors.scaled(linear, h), *linear]
    end: Y = _moved(y, as_parts(change[: len(y)]), h[0])
    return *_attitude_at(q, end), *end


def is_stiff(before: Triple, after: Triple, size: Single) -> bool:
    """By the answer to a push of `size`: h / tau for a damper, plus (h omega)^2 for a spring."""
    return vectors.distance(before, after) / (size[0] + TINY) > _LARGEST_STIFFNESS


def _attitude_at(q: Quat, y: Y) -> Quat:
    """For a load to see. No later attitude is made from it, so it cannot drift."""
    return quaternions.multiply(q, quaternions.from_rotation_vector(y[:3]))


def _small_turn_rate(turn: Triple, rates: Triple) -> Triple:
    """Bortz's equation, as far in its series as a fourth-order step can tell."""
    x, y, z = rates
    a, b, c = vectors.cross(turn, rates)
    sixth = 1.0 / 6.0
    a, b, c = vectors.cross(turn, (x + sixth * a, y + sixth * b, z + sixth * c))
    return x + 0.5 * a, y + 0.5 * b, z + 0.5 * c


def _moved(y: Y, k: Y, seconds: Scalar) -> Y:
    return as_parts([x + seconds * rate for x, rate in zip(y, k, strict=True)])


def _reach(y: Y, h: Scalar) -> Scalar:
    """The square of the turn in h seconds. It is also large, or NaN, if y has run away."""
    turn = sum_of_squares(y[3:6]) * h * h
    return turn + sum_of_squares(y[6:]) / _BOUNDLESS**2 if len(y) > 6 else turn


def _unevenness(
    a1: tuple[Scalar, ...], a2: tuple[Scalar, ...], a3: tuple[Scalar, ...], a4: tuple[Scalar, ...]
) -> Scalar:
    """Positive where four stages' accelerations are far from changing at a steady rate."""
    gap = vectors.subtract(a3, a2)
    bend = [d - c - c + a for a, c, d in zip(a1, a3, a4, strict=True)]
    return sum_of_squares((*gap, *bend)) - _UNEVEN**2 * sum_of_squares((*a1, *a2))
