"""The plain numbers that operations and operands ask for by name."""

from typing import NamedTuple

import numpy as np

from rotations import AttitudeHistory, Quaternion

from ..support import scipy_rotation


class Input(NamedTuple):
    """Numbers with three cases along `batch_axis`, or just one if that is None."""

    numbers: np.ndarray
    batch_axis: int | None = 0


_rng = np.random.default_rng(0)


def _normal(*shape):
    return _rng.normal(size=shape)


def _unit(*shape):
    q = _normal(*shape, 4) + np.array([3, 0, 0, 0])
    return q / np.linalg.norm(q, axis=-1, keepdims=True)


def _log():
    t = np.arange(60) / 20
    gyro = np.column_stack([np.sin(t), np.cos(2 * t), 0.2 * t])
    attitudes = AttitudeHistory.integrate(Quaternion.identity(), t, gyro).attitudes
    angles = attitudes[::5].to_euler().angles
    return {"log_t": t, "log_w": gyro, "log_q": attitudes.wxyz, "log_e": angles}


_known = np.eye(3) + _normal(3, 3, 3) / 10

INPUTS = {
    **{name: Input(_unit(3)) for name in ("q", "q2")},
    **{name: Input(_normal(3, 3) / 2) for name in ("xyz", "xyz2", "xyz3", "xyz4")},
    **{name: Input(_rng.uniform(0.2, 1.2, 3)) for name in ("k", "k2", "k3", "gain")},
    "m": Input(scipy_rotation(_unit(3)).as_matrix()),
    "m2": Input(np.eye(3) + _normal(3, 3, 3) / 10),
    "moments": Input(np.array([np.diag([2, 3, 4 + i / 4]) + 0.1 for i in range(3)])),
    "dt": Input(np.array([0.025, 0.05, 0.075])),
    "one_dt": Input(np.array(0.025), None),
    "one_vector": Input(np.array([0.3, -0.2, 0.9]), None),
    "t": Input(np.array([0.125, 0.25, 0.625])),
    # Series in time, or along the axis that an operation works on.
    "qs": Input(_unit(3, 3), 1),
    "ws": Input(_normal(3, 3, 3) / 2, 1),
    "weights": Input(np.array([1.0, 2.0, 0.5]), None),
    "times": Input(np.array([0.0, 0.375, 0.75]), None),
    "asked": Input(np.array([0.125, 0.25, 0.5]), None),
    "one_run": Input(_unit(3), None),
    "three_runs": Input(_unit(3, 3), None),
    # Pairs of vectors, whose batch axis comes first.
    "known": Input(_known),
    "trust": Input(_rng.uniform(1, 2, (3, 3))),
    "seen": Input(_known[..., [1, 2, 0]] + _normal(3, 3, 3) / 100),
    **{name: Input(numbers, None) for name, numbers in _log().items()},
}
# Inputs in seconds. The tests also pass both kinds as durations, and the instants as dates.
INSTANTS = {"t", "times", "asked", "log_t"}
DURATIONS = {"dt", "one_dt"}
# Where an operation uses all of a set, it refuses a batch of only some.
BATCHED_TOGETHER = [{"qs", "ws"}, {"known", "trust"}]
