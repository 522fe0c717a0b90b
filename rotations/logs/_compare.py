"""Comparing an estimated history with the true one."""

from __future__ import annotations

from typing import Any, overload

from .._arrays.components import Array
from .._arrays.errors import RotationError, suppress_warnings
from .._arrays.inputs import read_flag
from .._attitudes.quaternion import Quaternion
from .._estimation import clocks
from .._estimation.delay import DelaySearch
from .._history.history import AttitudeHistory, Method
from .._history.pose_history import PoseHistory
from .._poses.pose import Pose
from .._quantities.vector import Bare, Vector
from .._times.inputs import DurationLike
from .._values.frame import A, B, S, T, frame_name
from . import _pose_pair, _reports
from ._comparison import Comparison, PoseComparison
from ._hand_eye import HandEye
from ._likeliest_delay import likeliest_delay
from ._log_pair import LogPair, how_to_fit_more, raise_if_inverted


@overload
def compare(
    estimate: AttitudeHistory[S, T],
    truth: AttitudeHistory[A, B],
    *,
    max_delay: DurationLike = 0,
    offset_axis: str | Vector[S] | Vector[A] | Bare | None = None,
    robust: bool = True,
    method: Method = "slerp",
) -> Comparison[S, T, A, B]: ...
@overload
def compare(
    estimate: PoseHistory[S, T],
    truth: PoseHistory[A, B],
    *,
    max_delay: DurationLike = 0,
    offset_axis: str | Vector[S] | Vector[A] | Bare | None = None,
    robust: bool = True,
    method: Method = "slerp",
    scale: bool = False,
) -> PoseComparison[S, T, A, B]: ...
def compare(
    estimate: AttitudeHistory[S, T] | PoseHistory[S, T],
    truth: AttitudeHistory[A, B] | PoseHistory[A, B],
    *,
    max_delay: DurationLike = 0,
    offset_axis: str | Vector[S] | Vector[A] | Bare | None = None,
    robust: bool = True,
    method: Method = "slerp",
    scale: bool = False,
) -> Comparison[S, T, A, B] | PoseComparison[S, T, A, B]:
    """Compare an estimate with the truth, after aligning their frames and clocks.

    It fits `estimate(t) = mount @ truth(t - delay) @ source_offset` by least squares, with
    outliers left out. The frames say what to fit: `source_offset` only if the sources differ, and
    `mount` only if the targets differ.

    Parameters
    ----------
    estimate, truth : AttitudeHistory or PoseHistory
        Of one class, and one run each. Their times may differ, and their gaps are skipped.
    max_delay : float or timedelta
        How far to search for `delay` on each side of zero, in seconds. With 0, none is fitted.
    offset_axis : {"x", "y", "z"}, Vector or array_like of shape (3,), optional
        Fit `source_offset` about this axis only. For two world frames that share their vertical,
        that is the heading.
    robust : bool
        Whether to leave outliers out of the fit. False is plain least squares, which published
        benchmarks use.
    method : {"slerp", "cubic", "spline"}
        How the truth is interpolated, as in `AttitudeHistory.at`. If its samples are far apart
        for the motion, "slerp" adds errors of its own, which "cubic" makes much smaller.
    scale : bool
        For poses, whether to fit the factor from the estimate's lengths to the truth's. A single
        camera, or another unit of length, needs it.

    Returns
    -------
    Comparison or PoseComparison
        The fit, and the errors at each of the estimate's times that the truth covers.

    Raises
    ------
    RotationError
        If the logs do not overlap, the motion cannot decide the fit, the fit leaves over half of
        the motion unexplained, or the inverse of a log fits far better. With both rotations to
        fit, quaternion columns in the wrong order look like an inverse.

    Notes
    -----
    The fit has the least squared distance between the matrices. Three attitudes about different
    axes are enough. With nothing to fit, errors of any size are reported. A single rotation needs
    no motion, so a poor fit of one only warns, and only if its errors pass 10 degrees.

    It warns if over a tenth of the rows are outliers, if the clocks drift apart, or if the truth
    was stamped in bursts. It also warns if the standard error of a rotation passes 1 degree, or if
    that of the delay passes both 10 ms and half a step of the truth. Standard errors come from how
    far 16 parts of the log disagree, so they miss errors that last longer than a part. If the true
    delay is beyond `max_delay` and the motion nearly repeats, a wrong delay can win.

    If the two logs have at most 256 rows in all where they overlap, and no outliers, the delay
    comes from one smooth path through both, by maximum likelihood. So it does not depend on
    `method`. That can take a second, and warns if the noise leaves a standard error of over 10 ms.
    For attitudes, with `robust`, the rotations are then fitted again with the truth interpolated
    by a cubic, and the better fit is kept.

    For poses, the delay comes from the attitudes. If only the sources differ, the offset has the
    least squared position errors (Umeyama's method), as in the absolute trajectory error. On a
    straight track, the attitudes decide the rotation about its line. With `robust`, any track that
    is narrower than its errors counts as straight. If the targets differ, both rotations come from
    the attitudes, and then both origins from the positions (hand-eye calibration).

    It warns if the standard error of the lever arm passes both 2% of the arm and half the RMS
    position error, or if that of the scale passes 2%. An offset from the positions does not warn if
    it differs from that of the attitudes by less than their RMS error. Otherwise it warns if they
    are 10 degrees apart, or its standard error passes 1 degree. Umeyama's method with
    `robust=False` is the definition that benchmarks use, so its standard errors are not checked.

    At a steady speed, an error in the delay looks like a lever arm along the track, and is not
    counted. Noise in the estimate's positions shrinks the scale: by 1% if its RMS is a tenth of the
    track's radius. If the body only turns about a fixed point, or the truth's positions are all
    zero, nothing shows a wrong unit of length or missing positions, and the lever arm is wrong.

    Examples
    --------
    >>> t = np.arange(5.0)
    >>> truth = AttitudeHistory(t, DCM.about("z", t, source=NED, target=Body))
    >>> seen = AttitudeHistory(t, DCM.about("z", t + 0.5, source="Map", target=Body))
    >>> round(logs.compare(seen, truth).source_offset.angle, 9)
    0.5
    """
    fits_scale = read_flag(scale, "scale")
    if isinstance(estimate, Pose) or isinstance(truth, Pose):
        raise TypeError(
            "compare pairs the logs by time, and a batch of poses has no times.\n"
            "Give each log as PoseHistory(times, poses)."
        )
    options = max_delay, offset_axis, robust, method
    if isinstance(estimate, PoseHistory) and isinstance(truth, PoseHistory):
        pair = _pair(estimate.attitude_history, truth.attitude_history, *options, truth)
        attitudes = _compare_attitudes(pair, _pose_pair.INVERSE_HINT)
        poses = _pose_pair.compare_poses(estimate, truth, pair, attitudes, fits_scale)
        pair.warn_of_many_outliers(poses.times, poses.outliers, poses.delay)
        return poses
    pair = _pair(estimate, truth, *options)
    if fits_scale:
        raise TypeError(
            "scale=True fits lengths, and these histories have only attitudes.\n"
            "Leave it out, or give two PoseHistory objects."
        )
    attitudes = _compare_attitudes(pair, _reports.INVERSE_HINT)
    pair.warn_of_many_outliers(attitudes.times, attitudes.outliers, attitudes.delay)
    return attitudes


def _pair(
    estimate: Any,
    truth: Any,
    max_delay: object,
    offset_axis: object,
    robust: bool,
    method: Method,
    true_track: PoseHistory[Any, Any] | None = None,
) -> LogPair[Any, Any, Any, Any]:
    clocks.require_one_run(estimate, "estimate")
    clocks.require_one_run(truth, "truth")
    limit = clocks.read_max_delay(max_delay)
    model = HandEye(
        fits_mount=estimate.target != truth.target,
        fits_offset=estimate.source != truth.source,
        offset_axis=_read_offset_axis(offset_axis, estimate, truth),
    )
    hint = ""
    if true_track is not None and model.fits_both:
        hint = _pose_pair.one_axis_hint(true_track)
    return LogPair(estimate, truth, model, limit, read_flag(robust, "robust"), method, hint)


def _compare_attitudes(pair: LogPair[S, T, A, B], inverse_hint: str) -> Comparison[S, T, A, B]:
    model, limit = pair.model, pair.max_delay
    if not (model.fits_mount or model.fits_offset or limit):
        return pair.compared_at(0.0)

    search = DelaySearch(pair.problem, limit)
    raise_if_inverted(search, model, inverse_hint)
    delay, error = likeliest_delay(pair, search.refine(pair.compared_at))
    # `error` is above zero only if a smooth path gave the delay. That delay does not make up for
    # SLERP's error, as a least-squares one does in part, so the rotations need a cubic.
    comparison = pair.compared_at(delay, tries_cubic=pair.robust and error > 0)
    search.warn_of_doubts(delay, "estimate", how_to_fit_more(model), error)
    return comparison


def _read_offset_axis(
    axis: Any, estimate: AttitudeHistory[Any, Any], truth: AttitudeHistory[Any, Any]
) -> Array | None:
    if axis is None:
        return None
    if estimate.source == truth.source:
        raise RotationError(
            f"offset_axis is given, but no offset is fitted, as both sources are "
            f"{frame_name(truth.source)}.\n"
            "Give the logs different sources, or leave offset_axis out."
        )
    with suppress_warnings():
        direction = Quaternion.about(axis, 1.0, source=estimate.source, target=truth.source).axis
    if direction.shape != (3,):
        raise RotationError('offset_axis must be one axis, not a batch.\nGive "z", for example.')
    return direction
