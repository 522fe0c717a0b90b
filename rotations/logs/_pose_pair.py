"""Fitting the positions of an estimate to those of the truth, and the doubts about that fit."""

from __future__ import annotations

import numpy as np

from .._arrays.components import Array, Mask
from .._arrays.errors import RotationError, warn
from .._attitudes.dcm import DCM
from .._attitudes.quaternion import Quaternion
from .._estimation import fit_quality
from .._estimation.fitting import PARTS, ROUNDING, Fit, root_mean_square
from .._estimation.motion import Motion
from .._estimation.outliers import lengths, outlier_limit
from .._history.internals import retimed_poses
from .._history.pose_history import PoseHistory
from .._poses.pose import Pose
from .._poses.sizes import warn_if_sizes_differ
from .._values import text
from .._values.frame import A, B, S, T, frame_name
from ._comparison import Comparison, PoseComparison
from ._log_pair import PLAUSIBLE_ERROR, LogPair, how_to_fit_more
from ._track_model import TrackModel, TrackSolution, mean_true_matrix, track_rows

# Lengths are fitted in this share of the track's radius, so that an error which the rule for
# outliers calls harmless is under a thousandth of the radius.
_UNIT_IN_RADII = 0.1
# A lever arm or a scale whose standard error is below this share of it is not worth a warning.
_SURE_SHARE = 0.02

INVERSE_HINT = (
    "If whole poses are inverted, write PoseHistory({name}.times, (~{name}.poses).with_frames("
    "source={name}.source, target={name}.target)), with any max_gap. If the positions are right, "
    "invert only the attitudes."
)
_POSITIONS_HINT = (
    "Check the order and the signs of the position columns. Each position must be the target's "
    "origin in the source frame, in the same axes that the attitudes start from."
)
_ATTITUDES_ALONE_HINT = (
    "The attitude errors include any error of this offset. For those of the attitudes alone, "
    "compare each log's .attitude_history."
)
_BENCHMARK_HINT = (
    "For the absolute trajectory error as benchmarks define it, fit only the source offset, with "
    "robust=False."
)


def one_axis_hint(truth: PoseHistory[A, B]) -> str:
    """What a body that turns about one axis leaves open besides the rotations."""
    axis = _main_axis(truth.poses.attitude.matrix.mean(axis=0))
    return (
        f"Turns about one axis also leave the lever arm open along it, which here is {axis} in "
        f"{frame_name(truth.target)}."
    )


def _main_axis(mean_matrix: Array) -> str:
    """The direction in the body that moves least in the world."""
    axis = np.linalg.svd(mean_matrix)[0][:, 0]
    return text.rounded_vector(axis * np.sign(axis[abs(axis).argmax()]), 2)


def compare_poses(
    estimate: PoseHistory[S, T],
    truth: PoseHistory[A, B],
    pair: LogPair[S, T, A, B],
    attitudes: Comparison[S, T, A, B],
    fits_scale: bool,
) -> PoseComparison[S, T, A, B]:
    """Add the positions to a comparison of the attitudes, at the delay that it found."""
    kept, t = pair.rows_at(attitudes.delay)
    seen, true = estimate.poses[kept], retimed_poses(truth, pair.truth_seconds).at(t, pair.method)
    is_flipped = np.isin(attitudes.times, attitudes.outliers)
    tracks = _Tracks(t, seen, true, ~is_flipped, pair, fits_scale)
    found = tracks.solution
    tracks.check(frame_name(truth.target), root_mean_square(attitudes.errors.norm[~is_flipped]))

    mount = Pose(_attitude(found.mount, attitudes.mount), found.arm * tracks.unit)
    offset_origin = found.offset.T @ found.shift * tracks.unit
    offset = Pose(_attitude(found.offset, attitudes.source_offset), offset_origin)
    scaled = Pose(seen.attitude, seen.origin.xyz * tracks.scale)
    fitted = mount @ true @ offset
    return PoseComparison(
        source_offset=offset,
        mount=mount,
        scale=tracks.scale,
        delay=attitudes.delay,
        max_delay=attitudes.max_delay,
        times=attitudes.times,
        estimate=scaled,
        truth=fitted,
        errors=fitted.attitude.turn_to(seen.attitude),
        breaks=attitudes.breaks,
        outliers=np.flatnonzero(~tracks.fit.used if tracks.model.fits_anything else is_flipped),
    )


def _attitude(matrix: Array, like: Quaternion[S, T]) -> Quaternion[S, T]:
    return DCM(matrix, source=like.source, target=like.target).to_quaternion()


class _Tracks:
    """The fit of two batches of poses at the same times, which `t` gives in seconds."""

    def __init__(
        self, t: Array, seen: Pose, true: Pose, is_used: Mask, pair: LogPair, fits_scale: bool
    ) -> None:
        xyz = np.array([true.origin.xyz.T, seen.origin.xyz.T])
        centres = np.median(xyz, axis=2)
        xyz -= centres[..., None]
        distances = np.array([lengths(track) for track in xyz])
        is_far = np.any([outlier_limit(1.0) * np.median(each) < each for each in distances], axis=0)
        radii = np.sqrt(np.mean(distances[:, ~is_far] ** 2, axis=1))
        # Without a scale to fit, both tracks are in one unit.
        units = _UNIT_IN_RADII * (radii if fits_scale else np.full(2, radii.max()))
        units[units == 0] = 1
        xyz /= units[:, None, None]

        z = track_rows(xyz, seen.attitude.matrix, true.attitude.matrix)
        z *= is_used
        self.model = TrackModel(pair.model, fits_scale, centres / units[:, None], pair.robust)
        self.fit = Fit(z, self.model.solve, _activity(t, xyz), pair.robust, suspects=is_far)
        self.solution: TrackSolution = self.model.solution(self.fit.moments)
        self.unit = float(units[0])
        self.scale = float(self.solution.scale * units[0] / units[1])

    def check(self, body: str, attitude_error: float) -> None:
        """Raise or warn if the fit means little. Only the first doubt is given."""
        model, found = self.model, self.solution
        true, seen = (model.travel(self.fit.moments) @ self.fit.z)[..., self.fit.used]
        causes = f"{how_to_fit_more(model.rotations)} {_POSITIONS_HINT}".strip()
        travels = _travels(true) and _travels(seen)
        if model.fits_scale and not (travels and found.scale > 0):
            raise RotationError(
                "the motion cannot decide the scale: the body stays in one place or only turns, or "
                f"the two tracks do not match.\nLeave out scale=True. {causes}"
            )
        if travels and not model.fits_scale and _warn_of_sizes(seen, true):
            return
        motion = np.mean(true**2 + (found.scale * seen) ** 2) * 3 / 2
        # An estimate may drift while the truth rests, but it may not rest while the truth travels.
        has_travel = travels or (_travels(true) and np.sum(true**2) > np.sum(seen**2))
        is_poor = has_travel and self.fit.misfit > fit_quality.MOST_UNEXPLAINED**2 * motion
        if is_poor and model.fits_anything:
            share = np.sqrt(self.fit.misfit / motion)
            left = f"{share:.0%} of the travel" if share < 1 else "more than the travel itself"
            warn(f"the best fit leaves {left} unexplained", causes)
            return
        if model.rotations.fits_mount:
            self._check_arm(body)
        elif model.rotations.fits_offset:
            self._check_offset(attitude_error)
        if model.fits_scale and not self._is_benchmark:
            self._check_scale()

    @property
    def _is_benchmark(self) -> bool:
        """Whether this is Umeyama's fit, which defines the error however uncertain the fit is."""
        rotations = self.model.rotations
        return rotations.fits_offset and not (rotations.fits_mount or self.model.robust)

    def _standard_error(self, part: str) -> float:
        return self.fit.standard_error(lambda moments: getattr(self.model.solution(moments), part))

    def _check_arm(self, body: str) -> None:
        error = self._standard_error("arm")
        # An arm may be zero, so an error that is small beside those of the positions passes too.
        harmless = np.sqrt(self.fit.misfit) / 2 + np.sqrt(ROUNDING)
        if error > max(_SURE_SHARE * np.linalg.norm(self.solution.arm), harmless):
            axis = _main_axis(mean_true_matrix(self.fit.moments))
            warn(
                f"the motion barely decides the lever arm along {axis} in {body}: "
                f"the standard error is {error * self.unit:.2g}",
                "The body turns mostly about that axis, as a car does about its vertical, or too "
                "little for these errors. Record larger turns about two axes. Or measure the "
                "mount, and compare with mount @ truth.",
            )

    def _check_offset(self, attitude_error: float) -> None:
        """`attitude_error` is the RMS error that the attitudes have with their own offset."""
        _, from_attitudes = self.model.from_attitudes(self.fit.moments)
        angle = DCM(self.solution.offset @ from_attitudes.T).angle
        if angle <= attitude_error:  # As with drift: no offset would suit the attitudes far better.
            return
        fix = _ATTITUDES_ALONE_HINT
        if self.model.rotations.offset_axis is None:
            fix += ' If the two sources share their vertical, pass it, as in offset_axis="z".'
        if angle > PLAUSIBLE_ERROR:
            warn(
                f"the positions give a source offset that is {np.degrees(angle):.0f} deg from the "
                "one that the attitudes give",
                f"On a nearly straight track, drift can do that. {fix} On a wide track, there may "
                f"be a mount: to fit it, give the logs different targets. {_POSITIONS_HINT}",
            )
        elif not self._is_benchmark:
            fit_quality.warn_of_an_uncertain_rotation(
                self._standard_error("offset"),
                "the source offset",
                f"{fix} {_BENCHMARK_HINT}",
                "a wider track",
            )

    def _check_scale(self) -> None:
        if (share := self._standard_error("scale") / self.solution.scale) > _SURE_SHARE:
            warn(
                f"the motion barely decides the scale: the standard error is {share:.0%}",
                "Either the scale drifts, as a single camera's does, or the track is too short "
                f"for its errors. {_BENCHMARK_HINT}",
            )


def _activity(t: Array, tracks: Array) -> Array:
    """How much the body moves at each time. Only real motion shows in both tracks."""
    if len(t) < PARTS:
        return np.ones(len(t))
    true, seen = (Motion(t, np.diff(track)).activity(t) for track in tracks)
    return np.minimum(true, seen)


def _travels(track: Array) -> bool:
    """Whether a centred track is more than noise, which averages out over a few rows."""
    count = track.shape[1]
    rows = int(np.clip(count // PARTS, 1, PARTS))
    averaged = track[:, : count - count % rows].reshape(3, -1, rows).mean(axis=2)
    return bool(np.mean(averaged**2) > np.mean(track**2) / 4 + ROUNDING)


def _warn_of_sizes(seen: Array, true: Array) -> bool:
    hint = (
        "If the estimate has another unit of length, or none as with a single camera, pass "
        "scale=True."
    )
    return warn_if_sizes_differ(seen.T, true.T, ("the estimate", "the truth"), hint)
