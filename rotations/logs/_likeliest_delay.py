"""The likeliest delay between two short logs of attitudes."""

from contextlib import suppress
from typing import Any

import numpy as np

from .._arrays.components import Array
from .._arrays.errors import RotationError, suppress_warnings
from .._arrays.running import run
from .._attitudes.attitude import Attitude
from .._attitudes.internals import quaternion_of
from .._estimation.fitting import ROUNDING
from .._estimation.joint_fit import MOST_JOINT_ROWS, JointFit, Log, rows_near
from .._estimation.motion import usual_step
from .._formulas.quaternions import multiply
from ._hand_eye import HandEye
from ._log_pair import LogPair


def likeliest_delay(pair: LogPair[Any, Any, Any, Any], delay: float) -> tuple[float, float]:
    """A better `delay` and its standard error, if the logs are short and have no faults.

    Otherwise `delay` as it is, with an error of zero.
    """
    if not pair.max_delay:
        return delay, 0.0
    kept, covered = pair.rows_at(delay)
    if not 0 < len(kept) < MOST_JOINT_ROWS:
        return delay, 0.0
    rows = rows_near(pair.truth_seconds, covered)
    if len(rows) + len(kept) > MOST_JOINT_ROWS:
        return delay, 0.0
    with suppress_warnings():
        first = pair.compared_at(delay)
    is_exact = first.rms**2 < ROUNDING
    if is_exact or first.outliers.size:
        return delay, 0.0

    t = pair.truth_seconds[rows]
    # The path runs through the quaternions, so their signs must agree.
    true = _rows_of(pair.truth.attitudes[rows].to_quaternion().continuous())
    seen = _rows_of(~first.mount @ first.estimate @ ~first.source_offset)
    nearest = abs(np.subtract.outer(covered, t)).argmin(axis=1)
    seen *= np.copysign(1, np.sum(seen * true[nearest], axis=1, keepdims=True))

    step = usual_step(t)
    joint = JointFit(
        reference=Log(t, true, step),
        late=Log(pair.seconds[kept], seen, usual_step(pair.seconds[kept])),
        order=0,
        trends=np.ones((len(rows) + len(kept), 1)),
        generators=_generators(pair.model),
        max_delay=pair.max_delay,
    )
    motion = np.mean(np.diff(true, axis=0) ** 2) / step**2
    left = (first.rms / 2 / step) ** 2 / 3
    start = joint.start(np.eye(4), delay, motion, left)
    if pair.robust and joint.has_outlier(start):
        return delay, 0.0
    guess = joint.settled(start)
    # The new delay may move a row out of the overlap that the rotations cannot do without.
    with suppress(RotationError), suppress_warnings():
        delay = pair.compared_at(guess.delay).delay
    return delay, float(np.sqrt(joint.covariance(guess.path)[0, 0]))


def _rows_of(attitudes: Attitude[Any, Any]) -> Array:
    return np.array(quaternion_of(attitudes)).T


def _generators(model: HandEye) -> Array:
    """How a row that holds a quaternion changes with each angle of the mount and of the offset."""
    units = np.eye(4)
    # The product of any two of 1, i, j and k, with its components along the last axis.
    products = np.array([[run(multiply, tuple(p), tuple(q)) for q in units] for p in units])
    mount_axes = np.eye(3) if model.fits_mount else np.empty((0, 3))
    offset_axes = np.eye(3) if model.fits_offset else np.empty((0, 3))
    if model.offset_axis is not None:
        offset_axes = model.offset_axis[None]
    from_the_right = np.einsum("na,iak->nik", mount_axes, products[:, 1:])
    from_the_left = np.einsum("na,aik->nik", offset_axes, products[1:])
    return np.asarray(np.concatenate([from_the_right, from_the_left]) / 2)
