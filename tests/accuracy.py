"""The error of every conversion against 40-digit arithmetic, where conversions are hardest.

Input and output are each read exactly, from their definitions, as a matrix. The error is the norm
of the difference over root two, which is the angle between two rotations.
"""

import itertools
import warnings
from collections import defaultdict
from functools import cache

import mpmath
import numpy as np
from scipy.spatial.transform import Rotation

from rotations import DCM, EulerAngles, ModifiedRodrigues, Quaternion, RotationVector

from .support import CLASSES, SEQUENCES

mp = mpmath.mp.clone()
mp.dps = 40

NEAR = np.array([0, 2e-16, 1e-15, 1e-14, 1e-12, 1e-9, 9e-8, 1e-4])
OFFSETS = np.concatenate([NEAR, -NEAR[1:]])
EYE = np.eye(3, dtype=int).astype(object)


def about(vector, angle):
    """Rodrigues' formula, for the passive matrix."""
    size = mp.norm(vector)
    x, y, z = (part / size for part in vector) if size else (0, 0, 0)
    cos, sin = mp.cos_sin(angle)
    k, (u, v, w) = 1 - cos, (sin * x, sin * y, sin * z)
    along = np.outer([k * x, k * y, k * z], [x, y, z])
    return along + np.array([[cos, w, -v], [-w, cos, u], [v, -u, cos]])


@cache
def exact(cls, numbers, sequence):
    x = [mp.mpf(number) for number in numbers]
    if cls is DCM:
        return np.reshape(x, (3, 3))
    if cls is EulerAngles:
        first, middle, last = (
            about(EYE["XYZ".index(a)], t) for a, t in zip(sequence, x, strict=True)
        )
        return last @ middle @ first
    if cls is Quaternion:
        return about(x[1:], 2 * mp.atan2(mp.norm(x[1:]), x[0]))
    return about(x, mp.norm(x) if cls is RotationVector else 4 * mp.atan(mp.norm(x)))


def hard_cases(sequence, draws):
    """Angles at and near both locks, turns at and near 0 and pi, and some anywhere."""
    rng = np.random.default_rng(list(sequence.encode()))
    locks = (0, np.pi) if sequence[0] == sequence[2] else (-np.pi / 2, np.pi / 2)
    middle = np.tile(np.add.outer(locks, OFFSETS).ravel(), draws)
    first, last = rng.uniform(-np.pi, np.pi, (2, len(middle)))
    sizes = np.tile([*NEAR, *(np.pi - NEAR), *rng.uniform(0, np.pi, 4)], draws)
    turns = Quaternion.about(rng.normal(size=(len(sizes), 3)), sizes)
    spelling = f"intrinsic {sequence}"
    at_locks = EulerAngles(np.column_stack([first, middle, last]), spelling)
    return at_locks, turns


def in_form(attitude, cls, sequence):
    converted = attitude.to_euler(f"intrinsic {sequence}") if cls is EulerAngles else None
    return np.array(converted or cls.from_attitude(attitude))


def by_us(numbers, start, end, sequence):
    """Both as a batch and one by one, since they use different functions."""

    def convert(x):
        a = start(x, f"intrinsic {sequence}") if start is EulerAngles else start(x)
        return in_form(a.to_quaternion(), end, sequence)

    return [convert(numbers), [convert(row) for row in numbers]]


def by_scipy(numbers, start, end, sequence):
    make = {
        DCM: lambda: Rotation.from_matrix(numbers.swapaxes(1, 2)),
        EulerAngles: lambda: Rotation.from_euler(sequence, numbers),
        Quaternion: lambda: Rotation.from_quat(numbers, scalar_first=True),
        RotationVector: lambda: Rotation.from_rotvec(numbers),
        ModifiedRodrigues: lambda: Rotation.from_mrp(numbers),
    }
    r = make[start]()
    with warnings.catch_warnings(action="ignore"):  # Of gimbal lock.
        forms = {
            DCM: r.as_matrix().swapaxes(1, 2),
            EulerAngles: r.as_euler(sequence),
            Quaternion: r.as_quat(scalar_first=True),
            RotationVector: r.as_rotvec(),
            ModifiedRodrigues: r.as_mrp(),
        }
    return [forms[end]]


def worst_errors(convert, sequences=SEQUENCES, draws=1):
    """For each pair of classes. A class to itself is the round trip through a quaternion."""
    worst = defaultdict(float)
    for sequence, start in itertools.product(sequences, CLASSES):
        numbers = np.concatenate([in_form(a, start, sequence) for a in hard_cases(sequence, draws)])
        truths = [exact(start, tuple(row.flat), sequence) for row in numbers]
        if start is DCM:
            # A rounded matrix stands for the nearest rotation: one Newton step finds it.
            truths = [m @ (3 * EYE - m.T @ m) / 2 for m in truths]
        for end in CLASSES:
            for truth, *rows in zip(truths, *convert(numbers, start, end, sequence), strict=True):
                for result in {tuple(row.flat) for row in rows}:
                    miss = exact(end, result, sequence) - truth
                    worst[start, end] = max(worst[start, end], float(mp.norm(miss.flat)) / 2**0.5)
    exact.cache_clear()
    return worst
