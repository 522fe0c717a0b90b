"""The errors and warnings of `calibrate_gyro`: why a fit is poor, and what would improve it."""

from functools import partial

import numpy as np

from .._arrays.components import Array
from .._arrays.errors import RotationError, warn
from .._estimation import fit_quality
from .._estimation.delay import DelaySearch
from .._estimation.fit_quality import far_better
from .._estimation.fitting import FEWEST_ROWS, ROUNDING, Fit, centred, means
from .._estimation.outliers import HARMLESS
from .._formulas.scalars import RADIANS_PER_DEGREE
from . import _reports
from ._gyro_model import inverse_motion, solve_with_scale, solve_without_scale
from ._gyro_windows import GyroWindows

# A gyro's scale is rarely off by more than this, so a larger factor suggests a wrong unit.
_SCALE_ERROR = 0.05
# A cheap gyro's bias wanders by this many rad/s, and its scale by this share, so less is no news.
_NEGLIGIBLE = 5e-4
# Standard errors by which a fitted scale must move the bias. Chance does so once in a hundred.
_WELL_OVER = 3

_COUNTER = "Check that the times are seconds, not a count of samples or another unit."
_IN_DEGREES = (
    "the rates fit far better as deg/s than as rad/s",
    f"{_COUNTER} A counter near 57 Hz looks the same. If they are seconds, pass "
    "np.radians(rates). If the rates are an AngularVelocity already, make it with degrees=True.",
)
_LEFT_HANDED = "If the gyro's axes are left-handed, negate the one that is flipped, or all three."
_OWN_FRAME = 'give the rates a frame of their own, as Vector(xyz, "Gyro").'
_CAUSES = (
    "If the delay may be beyond max_delay, raise max_delay. If the clocks may drift apart, fit a "
    "shorter part. Check that the rates are a gyro's, in rad/s, and the order of the history's "
    f"columns. {_COUNTER} {_LEFT_HANDED} If the body barely turns, record larger turns."
)
_FIT_NONE = "Or fit none, by giving the rates in the history's target frame."


def raise_if_misread(
    windows: GyroWindows, of_inverse: GyroWindows, fits_mount: bool, max_delay: float
) -> None:
    """Raise if the logs fit far better in deg/s, mirrored, or with the history inverted."""

    def share(windows: GyroWindows, fits_mount: bool, factor: float) -> float:
        problem = windows.problem(partial(solve_without_scale, fits_mount), factor)
        return DelaySearch(problem, max_delay).best_share

    def shares(unit: float) -> tuple[float, float, float, float]:
        # Negated rates with a free mount cover every mirror image.
        return (
            share(windows, fits_mount, unit),
            share(of_inverse, fits_mount, unit),
            share(windows, True, unit),
            share(windows, True, -unit),
        )

    radians, degrees = shares(1.0), shares(RADIANS_PER_DEGREE)
    in_degrees = far_better(min(degrees), min(radians))
    as_is, inverted, mounted, mirrored = degrees if in_degrees else radians
    found = []
    if far_better(inverted, as_is) and inverted < 2 * mirrored:
        fix = _reports.INVERSE_HINT.format(name="history")
        if fits_mount:
            fix += f" {_reports.COLUMNS_HINT} {_reports.TELL_BY_THE_MOUNT}"
        signs = "But first check the gyro's signs, as negated rates can look the same."
        found.append(("the inverse of the history fits far better", f"{fix} {signs}"))
    elif far_better(mirrored, mounted):
        fix = _LEFT_HANDED
        if far_better(inverted, as_is):
            fix += " The inverse of the history fits too, but less well."
        fix += f" {_reports.COLUMNS_HINT}"
        found.append(("the rates fit far better negated or mirrored", fix))
    if in_degrees:
        found.append(_IN_DEGREES)
    if found:
        causes, fixes = zip(*found, strict=True)
        raise RotationError(f"{', and '.join(causes)}.\n{' '.join(fixes)}")


def raise_if_poor(fit: Fit, noise: float, fits_mount: bool, needs_motion: bool) -> None:
    # A steady spin in deg/s fits exactly, but with a bias of over 1 rad/s, which no gyro has.
    read, turned = np.linalg.norm(means(fit.moments).reshape(2, 3), axis=1)
    if read > 1 and abs(np.radians(read) - turned) < turned / 4:
        raise RotationError(".\n".join(_IN_DEGREES))
    if trouble := fit_quality.unexplained(fit, noise, 0.0 if needs_motion else HARMLESS**2):
        causes = _CAUSES
        if not fits_mount:
            causes += f" If the gyro is mounted at an angle, {_OWN_FRAME}"
        raise RotationError(f"{trouble}.\n{causes}")


def _mount(moments: Array) -> Array:
    return solve_without_scale(True, moments)[0]


def check_mount(fit: Fit) -> None:
    shared = centred(fit.moments)[:3, 3:] @ _mount(fit.moments).T / fit.count
    fit_quality.require_two_axes(fit, np.linalg.eigvalsh(shared)[:2].sum(), "the mount", _FIT_NONE)


def warn_of_an_uncertain_mount(fit: Fit, known_error: float) -> None:
    """`known_error` is what the noise implies. The jackknife also sees errors that last."""
    error = max(fit.standard_error(_mount), known_error)
    fit_quality.warn_of_an_uncertain_rotation(error, "the mount", _FIT_NONE)


def check_scale(fit: Fit) -> None:
    axes = np.linalg.matrix_rank(inverse_motion(fit.moments)[0])
    fix = "Record faster turns about all three axes, or leave out scale=True."
    if axes == 0:
        raise RotationError(
            "the motion cannot decide the scale, as the rates vary too little for how much the "
            f"logs disagree.\n{fix}"
        )
    if axes < 3:
        warn(f"the motion decides the scale about only {axes} of 3 axes; the rest stays at 1", fix)


def warn_of_a_better_model(fit: Fit, fits_mount: bool) -> None:
    """Warn if a mount or a scale, which the user did not ask for, would change the result."""
    about_means = centred(fit.moments)
    read, turned = about_means.diagonal().reshape(2, 3).sum(axis=1)
    shared = np.sum(about_means[:3, 3:] * solve_without_scale(True, fit.moments)[0])
    with_mount = ((read + turned - 2 * shared) / fit.count + ROUNDING) / (fit.motion + ROUNDING)
    # Whichever log holds the noise, the factor lies between shared / turned and read / shared.
    too_large = shared > (1 + _SCALE_ERROR) * turned
    too_small = read < (1 - _SCALE_ERROR) * shared
    # In a few rows, noise alone moves the factor. This is the standard error of `shared`.
    chance = np.sqrt(abs(turned) * fit.misfit / 3)
    is_clear = abs(shared - turned) > _WELL_OVER * chance

    def bias_with_scale(moments: Array) -> Array:
        return solve_with_scale(fits_mount, moments)[1]

    # Noise in the history also shrinks a fitted scale (regression dilution), by at most this.
    inverse, noise = inverse_motion(fit.moments)
    spin = means(fit.moments)[3:]
    dilution = noise * np.linalg.norm(inverse @ spin)
    change = bias_with_scale(fit.moments) - solve_without_scale(fits_mount, fit.moments)[1]
    moved = np.linalg.norm(change) - dilution
    error = fit.standard_error(bias_with_scale)
    negligible = _NEGLIGIBLE * max(float(np.linalg.norm(spin)), 1)
    # A scale has nine numbers, so among only a few rows it fits their noise too.
    has_spare_rows = fit.count > 3 * FEWEST_ROWS

    if not inverse.any():
        return
    if fit.share > fit_quality.GOOD_SHARE and far_better(with_mount, fit.share):
        warn(
            "the rates fit far better with a mount, but none is fitted, as they are in the "
            "history's target frame",
            f"To fit one, {_OWN_FRAME}",
        )
    elif is_clear and (too_large or too_small):
        factor = np.sqrt(read / turned)
        warn(
            f"the rates are {factor:.3g} times as large as the history's, so a unit may be wrong",
            f"{_COUNTER} If they are seconds, the gyro's scale is off: divide by {factor:.3g}, or "
            "pass scale=True.",
        )
    elif has_spare_rows and moved > max(negligible, _WELL_OVER * error):
        warn(
            f"errors in the gyro's scale or alignment shift the bias by about {moved:.2g} rad/s, "
            "as the body turns more one way than the other",
            "Pass scale=True to fit them too.",
        )
