"""Numbers that should be a rotation: kept if they are, made exact if nearly, or else refused."""

import numpy as np

from .._formulas import matrices, quaternions, vectors
from .components import Matrices, Quats, copied, locked, split
from .errors import refuse
from .inputs import require_finite
from .outputs import hand_out
from .running import measure, passing, run

_REFLECTION_MEND = (
    "One of the frames is left-handed: look for a flipped sign or two swapped axes. "
    "DCM.nearest cannot repair this."
)


def exact_quaternion(q: Quats, what: str = "the quaternion", copy: bool = False) -> Quats:
    if (exact := passing(quaternions.is_unit, q, copy)) is not None:
        return exact
    if passing(quaternions.is_nearly_unit, q, False) is None:
        require_finite(q, what)
        _refuse_zero(q, what)
        refuse(
            np.logical_not(measure(quaternions.is_nearly_unit, q)),
            what + " has norm {:.6g}, not 1",
            f"Up to {quaternions.PRINTED} off is taken as rounding. If these are the right four "
            "columns, and only their scale is off, use Quaternion.normalized(q).",
            measure(vectors.norm, q),
        )
    return run(quaternions.rescaled, q)


def exact_matrix(
    m: Matrices,
    what: str = "the matrix",
    mend: str = "For the closest rotation, use DCM.nearest(matrix).",
    copy: bool = False,
) -> Matrices:
    if (exact := passing(matrices.is_rotation, m, copy)) is not None:
        return exact
    if passing(matrices.is_nearly_rotation, m, False) is None:
        require_finite(m, what)
        defect, volume = measure(matrices.defect, m), measure(matrices.determinant, m)
        reflection = what + " is a reflection (determinant {:.6g})"
        refuse(volume < 0.0, reflection, _REFLECTION_MEND, volume)
        _refuse_zero(m, what)
        refuse(
            np.logical_not(defect <= matrices.PRINTED),
            what + " has shear or scale: max |R^T R - I| is {:.3g}",
            f"Up to {matrices.PRINTED} is taken as rounding. {mend}",
            defect,
        )
    return run(matrices.polished, m)


def nearest_matrix(m: Matrices) -> Matrices:
    """The orthogonal factor of the polar decomposition."""
    _refuse_zero(m, "the matrix")
    left, sizes, right = np.linalg.svd(hand_out(run(vectors.unit, m), (3, 3)))
    flatness = sizes[..., 2] / sizes[..., 0]
    refuse(
        flatness <= matrices.ROUNDING,
        "the matrix is singular (its least singular value is {:.3g} of its greatest)",
        "Its handedness is undefined. If two axes are known, use DCM.from_axes.",
        flatness,
    )
    rotation = copied(split(left @ right, (3, 3)))
    refuse(
        measure(matrices.determinant, rotation) < 0.0,
        "the matrix is a reflection (determinant {:.6g})",
        _REFLECTION_MEND,
        measure(matrices.determinant, m),
    )
    exact, nearest = measure(matrices.is_rotation, m), run(matrices.polished, rotation)
    return (m if exact else nearest) if type(m) is tuple else locked(np.where(exact, m, nearest))


def _refuse_zero(numbers: Quats | Matrices, what: str) -> None:
    refuse(
        np.logical_not(np.any(numbers, axis=0)),
        f"{what} is zero",
        "Zero is no rotation. In a log it marks a dropout: leave such rows out.",
    )
