"""Whether a fit means anything: how much motion it leaves, and how well that decides it."""

import numpy as np

from .._arrays.components import Array
from .._arrays.errors import RotationError, warn
from .fitting import DUST, PARTS

# On recordings, right readings leave up to 0.3 of the motion unexplained, and wrong ones 0.8.
FITS = 0.5

# A standard error under these is not worth a warning.
_SURE_RADIANS = np.radians(1)
_SURE_SECONDS = 0.01


def unexplained(misses: Array, t: Array, step: float, motion: float, floor: float) -> str | None:
    """The trouble, if the misses are over `floor` and are much of `motion`, a mean square.

    Only what lasts for a `step` of the track counts, as noise does not. `misses` has a column for
    each time.
    """
    lag = int(np.clip(np.round(step / np.median(np.diff(t))), 1, len(t) // 2))
    left = np.einsum("ij,ij", misses[:, lag:], misses[:, :-lag]) / (len(t) - lag)
    chance = 2 * np.einsum("ij,ij", misses, misses) / len(t) ** 1.5
    if left <= max(FITS**2 * motion, floor**2, chance, 1e3 * DUST):
        return None
    size = np.sqrt(left / (motion + DUST))
    share = f"{size:.0%} of the motion" if size < 1 else "more than the motion itself"
    return f"the best fit leaves {share} unexplained"


def require_two_axes(curvature: float, errors: Array, what: str, hint: str) -> None:
    """`curvature` is the mean square of the motion that both logs show off its main axis.

    Noise alone gives about a third of the errors' mean square, over the root of the number of
    independent rows. `errors` has a column for each row.
    """
    square = float(np.einsum("ij,ij", errors, errors)) / errors.shape[1]
    parts = np.array_split(errors, min(PARTS, errors.shape[1]), axis=1)
    drift = sum(float((part.mean(axis=1) ** 2).sum()) for part in parts) / len(parts) ** 2
    chance = np.sqrt(square * max(drift, square / errors.shape[1]))
    if curvature <= 2 * chance + 1e3 * DUST:
        raise RotationError(
            f"the motion cannot decide {what}: the body is at rest or turns about one axis, or "
            f"the logs disagree by more than it turns about any other.\nRecord turns about two "
            f"axes. {hint} If one log is late, raise max_delay."
        )


def warn_of_a_loose_turn(error: float, what: str, hint: str) -> None:
    if error > _SURE_RADIANS:
        warn(
            f"the motion barely decides {what}: the standard error is {np.degrees(error):.1f} deg",
            f"Record larger turns about two axes, or for longer. {hint}",
        )


def is_loose_delay(error: float, step: float) -> bool:
    return error > max(_SURE_SECONDS, step / 2)


def warn_of_a_loose_delay(error: float, step: float, hint: str) -> None:
    if is_loose_delay(error, step):
        warn(
            f"the motion barely decides the delay: the standard error is {error * 1e3:.0f} ms",
            f"Record faster turns, or for longer, or pass max_delay=0. {hint}".strip(),
        )
