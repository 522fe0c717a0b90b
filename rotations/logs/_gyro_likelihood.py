"""The likeliest mount, bias and delay of a gyro, for a short log."""

from typing import NamedTuple

import numpy as np

from .._arrays.components import Array, Indices, Mask
from .._attitudes.quaternion import Quaternion
from .._estimation.fitting import CROSS
from .._estimation.joint_fit import MOST_JOINT_ROWS, JointFit, Log, rows_near
from .._estimation.motion import step_rotations
from .._estimation.smooth_path import SmoothPath
from .._history.history import AttitudeHistory
from ._rate_integrals import GyroAngles, HistoryAngles

# Each correction for coning cuts its error several times, even at 1 rad per step.
_CORRECTIONS = 3
# Parts of a step in which the path is integrated. The error falls with their fourth power.
_SUBSTEPS = 8


class Calibration(NamedTuple):
    matrix: Array
    """From the history's rates to the gyro's."""
    bias: Array
    delay: float
    mount_error: float = 0.0
    """The standard error of `matrix` that the noise implies, if that is known."""
    delay_error: float = 0.0


def likeliest(
    first: Calibration,
    share: float,
    gyro: GyroAngles,
    history: HistoryAngles,
    outliers: Mask,
    fits_mount: bool,
    max_delay: float,
) -> Calibration:
    """Improve on a `first` calibration, which leaves this `share` of the motion, if that is quick.

    `outliers` marks the gyro's rows at which either log has a fault.
    """
    seconds, gyro_seconds = history.motion.seconds, gyro.seconds - first.delay
    rows, read = rows_near(seconds, gyro_seconds), rows_near(gyro_seconds, seconds)
    if len(rows) + len(read) > MOST_JOINT_ROWS:
        return first
    t, steps, read = seconds[rows], rows[:-1], read[~outliers[read]]
    at_a_fault = np.interp((t[:-1] + t[1:]) / 2, gyro_seconds, outliers, left=0, right=0) > 0
    joint = JointFit(
        reference=Log(t, _summed(np.diff(history.angles(t))), history.motion.step),
        late=Log(gyro.seconds[read], gyro.readings[:, read].T, gyro.motion.step),
        order=1,
        trends=_trends(t, history.breaks[steps] | at_a_fault, read),
        generators=CROSS if fits_mount else CROSS[:0],
        max_delay=max_delay,
    )
    motion = joint.late.values.var(axis=0).mean()
    start = joint.start(first.matrix, first.delay, motion, share * motion)
    if gyro.robust and joint.has_outlier(start):
        return first
    guess = joint.settled(start)
    parts = _SUBSTEPS * max(len(read) // len(rows), 1)
    for _ in range(_CORRECTIONS):
        angles = _summed(history.rotations[:, steps] - _coning(guess.path, t, parts))
        joint = joint._replace(reference=joint.reference._replace(values=angles))
        guess = joint.settled(joint.guess(guess.rotation, guess.delay, guess.path.sizes))
    variances = joint.covariance(guess.path).diagonal()
    return Calibration(
        matrix=guess.rotation,
        bias=guess.rotation @ guess.path.factors[0],
        delay=guess.delay,
        mount_error=float(np.sqrt(2 * variances[1:].sum())),
        delay_error=float(np.sqrt(variances[0])),
    )


def _summed(turns: Array) -> Array:
    """The angles so far, with a row for each time."""
    return np.vstack([np.zeros(3), turns.T.cumsum(axis=0)])


def _trends(t: Array, breaks: Mask, read: Indices) -> Array:
    """A bias, a steady spin, and the unknown angles at which each segment of the history starts."""
    segments = np.append(0, breaks.cumsum())
    starts = np.equal.outer(segments, np.unique(segments))
    in_angles = np.column_stack([np.zeros_like(t), t - t.mean(), starts])
    in_rates = np.zeros((len(read), in_angles.shape[1]))
    in_rates[:, :2] = 1
    return np.vstack([in_angles, in_rates])


def _coning(path: SmoothPath, t: Array, parts: int) -> Array:
    """From each time to the next, the path's rotation less the integral of its rates."""
    rows = np.arange(len(t))
    fine_t = np.interp(np.arange(rows[-1] * parts + 1) / parts, rows, t)
    angles = path.at(fine_t, 0) + np.outer(fine_t, path.factors[1])
    fine = AttitudeHistory.from_increments(
        Quaternion.identity(), fine_t, np.diff(angles, axis=0), degrees=False
    )
    return np.asarray(step_rotations(fine[::parts]) - np.diff(angles[::parts], axis=0).T)
