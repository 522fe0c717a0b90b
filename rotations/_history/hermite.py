"""The motion within one step, which makes `turn` from `q`.

`ends` are the body rates at its start and end and then, for a spline, the angular accelerations to
add to the cubic's there.
"""

from .._formulas import matrices, quaternions, vectors
from .._formulas.kinematics import advanced, rotation_vector_body_rates, rotation_vector_rate
from .._formulas.scalars import (
    TINY,
    Quat,
    Single,
    Triple,
    anywhere,
    clamped,
    cos_sin,
    sum_of_squares,
    where,
)

# Rounded up, so that no turn the short way exceeds it.
HALF_TURN = 3.1416


def slerp_rates(turn: Triple, step: Single, elapsed: Single) -> Triple:
    return vectors.divided(turn, step)


def cubic_attitude(q: Quat, turn: Triple, step: Single, elapsed: Single, *ends: Triple) -> Quat:
    fraction = (clamped(elapsed[0] / step[0]),)
    spin, rest = _without_spin(turn, step, *ends)
    q = advanced(q, _hermite_polynomial(step, fraction, *rest)[0], (1.0,))
    return q if spin is None else advanced(q, spin, fraction)


def extended_attitude(q: Quat, turn: Triple, step: Single, elapsed: Single, *ends: Triple) -> Quat:
    """The cubic, which goes on past either end of its step at the rate that it had there."""
    beyond = elapsed[0] - clamped(elapsed[0] / step[0]) * step[0]
    q = cubic_attitude(q, turn, step, elapsed, *ends)
    return advanced(q, cubic_rates(turn, step, elapsed, *ends), (beyond,))


def cubic_rates(turn: Triple, step: Single, elapsed: Single, *ends: Triple) -> Triple:
    fraction = (clamped(elapsed[0] / step[0]),)
    spin, rest = _without_spin(turn, step, *ends)
    rates = rotation_vector_body_rates(*_hermite_polynomial(step, fraction, *rest)[:2])
    if spin is None:
        return rates
    seen = in_rotated_axes(vectors.scaled(spin, fraction), rates)
    return vectors.add(seen, vectors.divided(spin, step))


def cubic_acceleration(turn: Triple, step: Single, elapsed: Single, *ends: Triple) -> Triple:
    fraction = (clamped(elapsed[0] / step[0]),)
    spin, rest = _without_spin(turn, step, *ends)
    vector, rate, second = _hermite_polynomial(step, fraction, *rest)
    result = _body_acceleration(vector, rate, second)
    if spin is None:
        return result
    carried = vectors.cross(rotation_vector_body_rates(vector, rate), vectors.divided(spin, step))
    return in_rotated_axes(vectors.scaled(spin, fraction), vectors.add(result, carried))


def _body_acceleration(vector: Triple, rate: Triple, second: Triple) -> Triple:
    """The derivative of `rotation_vector_body_rates`."""
    x = vectors.norm(vector) + TINY
    axis = vectors.divided(vector, (x,))
    along, across = vectors.dot(axis, rate), vectors.cross(axis, rate)
    cos, sin = cos_sin(0.5 * x)
    sinc = 2.0 * sin / x
    # (x - sin x) / x^2, whose digits cancel at small angles.
    series = x / 6.0 * (1.0 - x * x / 20.0 * (1.0 - x * x / 42.0))
    lag = where(x < 0.04, series, (1.0 - sinc * cos) / x)
    j, k = along * sinc * (sinc - cos), along * (sinc * sin - 3.0 * lag)
    crossed = across, vectors.cross(axis, across), vectors.cross(rate, across)
    terms = zip(rotation_vector_body_rates(vector, second), *crossed, strict=True)
    return vectors.as_parts([a + j * b + k * c + lag * d for a, b, c, d in terms])


def _hermite_polynomial(
    step: Single, fraction: Single, turn: Triple, start: Triple, end: Triple, *added: Triple
) -> tuple[Triple, Triple, Triple]:
    """A rotation vector from 0 to `turn` with body rates `start` and `end`, and two derivatives."""
    (h,), (s,) = step, fraction
    value, rate, second = [], [], []
    for whole, first, last in zip(turn, start, rotation_vector_rate(turn, end), strict=True):
        mean = whole / h
        square, cube = 3.0 * mean - 2.0 * first - last, first + last - 2.0 * mean
        value.append(h * s * (first + s * (square + s * cube)))
        rate.append(first + s * (2.0 * square + 3.0 * s * cube))
        second.append((2.0 * square + 6.0 * s * cube) / h)
    if added:
        # Each of these quintics changes the acceleration at one end, and nothing else at either.
        at_end = rotation_vector_rate(turn, added[1])
        for amount, u, ahead in ((added[0], s, h), (at_end, 1.0 - s, -h)):
            v = 1.0 - u
            for i, part in enumerate(amount):
                value[i] += part * 0.5 * h * h * u * u * v * v * v
                rate[i] += part * ahead * u * v * v * (1.0 - 2.5 * u)
                second[i] += part * v * (1.0 - u * (8.0 - 10.0 * u))
    return vectors.as_parts(value), vectors.as_parts(rate), vectors.as_parts(second)


def in_rotated_axes(turn: Triple, vector: Triple) -> Triple:
    return matrices.transformed(quaternions.from_rotation_vector(turn), vector)


def _without_spin(
    turn: Triple, step: Single, start: Triple, end: Triple, *added: Triple
) -> tuple[Triple | None, tuple[Triple, ...]]:
    """A steady spin for each step of over half a turn, if any, and the turn and rates without it.

    A rotation vector is singular at whole turns, so the cubic gets only the slow motion left over.
    """
    squared = sum_of_squares(turn)
    long = squared > HALF_TURN**2
    if not anywhere(long):
        return None, (turn, start, end, *added)
    axis = vectors.add(start, end)
    spin = vectors.scaled(axis, (long * squared**0.5 / (vectors.norm(axis) + TINY),))
    whole, steady = quaternions.from_rotation_vector(turn), vectors.divided(spin, step)
    left = quaternions.to_rotation_vector(advanced(whole, spin, (-1.0,)))
    left = vectors.as_parts([where(long, a, b) for a, b in zip(left, turn, strict=True)])
    end = in_rotated_axes(vectors.negated(spin), end)
    if added:
        added = added[0], in_rotated_axes(vectors.negated(spin), added[1])
    return spin, (left, vectors.subtract(start, steady), vectors.subtract(end, steady), *added)
