"""The frames that move with a vehicle: its body axes, stability axes and wind axes."""

from __future__ import annotations

import math
from typing import Any, overload

from numpy.typing import ArrayLike

from .._arrays.angles import read_angles
from .._arrays.errors import raise_if
from .._arrays.inputs import read_flag
from .._arrays.outputs import component
from .._arrays.result_types import Floats
from .._arrays.running import run, run_scalar
from .._attitudes.dcm import DCM
from .._attitudes.internals import read_vector
from .._formulas import vectors
from .._formulas.scalars import Scalar, Triple, atan2, length
from .._quantities.vector import Bare, Vector
from .._values.frame import A, B, RequiredTag, Tag, frame_name
from .._values.mismatch import frame_error
from ..frames import Body, BodyFLU, Stability, Wind
from ._user_frames import read_frame_in_place_of


@overload
def body_to_flu() -> DCM[Body, BodyFLU]: ...
@overload
def body_to_flu(*, target: RequiredTag[B]) -> DCM[Body, B]: ...
@overload
def body_to_flu(*, source: RequiredTag[A]) -> DCM[A, BodyFLU]: ...
@overload
def body_to_flu(*, source: RequiredTag[A], target: RequiredTag[B]) -> DCM[A, B]: ...
def body_to_flu(*, source: Tag = Body, target: Tag = BodyFLU) -> DCM[Any, Any]:
    """Return the fixed attitude from forward-right-down to the forward-left-up of ROS.

    Parameters
    ----------
    source, target : frame, optional
        The reference (world) frame and the body frame of the result: your own frames in
        place of `Body` and `BodyFLU`.

    Returns
    -------
    DCM
        Body -> BodyFLU. It reverses y and z.

    Examples
    --------
    >>> (navigation.body_to_flu() @ Vector([1, 2, 3], Body)).xyz
    array([ 1., -2., -3.])
    """
    source, target = read_frame_in_place_of(Body, source), read_frame_in_place_of(BodyFLU, target)
    return DCM([[1, 0, 0], [0, -1, 0], [0, 0, -1]], source=source, target=target)


@overload
def body_to_stability(*, alpha: ArrayLike, degrees: bool | None = None) -> DCM[Body, Stability]: ...
@overload
def body_to_stability(
    *, alpha: ArrayLike, degrees: bool | None = None, target: RequiredTag[B]
) -> DCM[Body, B]: ...
@overload
def body_to_stability(
    *, alpha: ArrayLike, degrees: bool | None = None, source: RequiredTag[A]
) -> DCM[A, Stability]: ...
@overload
def body_to_stability(
    *, alpha: ArrayLike, degrees: bool | None = None, source: RequiredTag[A], target: RequiredTag[B]
) -> DCM[A, B]: ...
def body_to_stability(
    *, alpha: ArrayLike, degrees: bool | None = None, source: Tag = Body, target: Tag = Stability
) -> DCM[Any, Any]:
    """Return the attitude of the stability axes relative to the body.

    Parameters
    ----------
    alpha : array_like
        The angle of attack. It is positive with the nose above the flight path.
    degrees : bool, optional
        Whether the angles are in degrees. The default is radians.
    source, target : frame, optional
        The reference (world) frame and the body frame of the result: your own frames in
        place of `Body` and `Stability`.

    Returns
    -------
    DCM
        Body -> Stability, in the shape of `alpha`.

    Examples
    --------
    >>> navigation.body_to_stability(alpha=5, degrees=True).to_euler().degrees.round(9) + 0
    array([ 0., -5.,  0.])
    """
    source, target = read_frame_in_place_of(Body, source), read_frame_in_place_of(Stability, target)
    angle = component(read_angles(alpha, (), "alpha", degrees, math.pi), 0)
    return ~DCM.about("y", angle, degrees=False, source=target, target=source)


@overload
def stability_to_wind(*, beta: ArrayLike, degrees: bool | None = None) -> DCM[Stability, Wind]: ...
@overload
def stability_to_wind(
    *, beta: ArrayLike, degrees: bool | None = None, target: RequiredTag[B]
) -> DCM[Stability, B]: ...
@overload
def stability_to_wind(
    *, beta: ArrayLike, degrees: bool | None = None, source: RequiredTag[A]
) -> DCM[A, Wind]: ...
@overload
def stability_to_wind(
    *, beta: ArrayLike, degrees: bool | None = None, source: RequiredTag[A], target: RequiredTag[B]
) -> DCM[A, B]: ...
def stability_to_wind(
    *, beta: ArrayLike, degrees: bool | None = None, source: Tag = Stability, target: Tag = Wind
) -> DCM[Any, Any]:
    """Return the attitude of the wind axes relative to the stability axes.

    Parameters
    ----------
    beta : array_like
        The sideslip angle. It is positive with the air coming from the right.
    degrees : bool, optional
        Whether the angles are in degrees. The default is radians.
    source, target : frame, optional
        The reference (world) frame and the body frame of the result: your own frames in
        place of `Stability` and `Wind`.

    Returns
    -------
    DCM
        Stability -> Wind, in the shape of `beta`.

    Examples
    --------
    >>> navigation.stability_to_wind(beta=3, degrees=True).to_euler().degrees.round(9) + 0
    array([0., 0., 3.])
    """
    source, target = read_frame_in_place_of(Stability, source), read_frame_in_place_of(Wind, target)
    angle = component(read_angles(beta, (), "beta", degrees, math.pi / 2), 0)
    return DCM.about("z", angle, degrees=False, source=source, target=target)


@overload
def body_to_wind(
    *, alpha: ArrayLike, beta: ArrayLike, degrees: bool | None = None
) -> DCM[Body, Wind]: ...
@overload
def body_to_wind(
    *, alpha: ArrayLike, beta: ArrayLike, degrees: bool | None = None, target: RequiredTag[B]
) -> DCM[Body, B]: ...
@overload
def body_to_wind(
    *, alpha: ArrayLike, beta: ArrayLike, degrees: bool | None = None, source: RequiredTag[A]
) -> DCM[A, Wind]: ...
@overload
def body_to_wind(
    *,
    alpha: ArrayLike,
    beta: ArrayLike,
    degrees: bool | None = None,
    source: RequiredTag[A],
    target: RequiredTag[B],
) -> DCM[A, B]: ...
def body_to_wind(
    *,
    alpha: ArrayLike,
    beta: ArrayLike,
    degrees: bool | None = None,
    source: Tag = Body,
    target: Tag = Wind,
) -> DCM[Any, Any]:
    """Return the attitude of the wind axes relative to the body.

    Parameters
    ----------
    alpha : array_like
        The angle of attack. It is positive with the nose above the flight path.
    beta : array_like
        The sideslip angle. It is positive with the air coming from the right.
    degrees : bool, optional
        Whether the angles are in degrees. The default is radians.
    source, target : frame, optional
        The reference (world) frame and the body frame of the result: your own frames in
        place of `Body` and `Wind`.

    Returns
    -------
    DCM
        Body -> Wind, in the broadcast shape of the angles.

    Examples
    --------
    >>> to_wind = navigation.body_to_wind(alpha=30, beta=0, degrees=True)
    >>> drag = Vector([-100, 0, 0], Wind)
    >>> (~to_wind @ drag).xyz.round(1) + 0  # In Body.
    array([-86.6,   0. , -50. ])
    """
    to_wind = stability_to_wind(beta=beta, degrees=degrees, target=target)
    return to_wind @ body_to_stability(alpha=alpha, degrees=degrees, source=source)


@overload
def air_angles(
    velocity: Vector[Body] | Bare, *, degrees: bool = False
) -> tuple[Floats, Floats]: ...
@overload
def air_angles(
    velocity: Vector[A] | Bare, *, degrees: bool = False, frame: RequiredTag[A]
) -> tuple[Floats, Floats]: ...
def air_angles(
    velocity: Vector[Any] | Bare, *, degrees: bool = False, frame: Tag = Body
) -> tuple[Floats, Floats]:
    """Compute the angle of attack and the sideslip angle from a velocity.

    Parameters
    ----------
    velocity : Vector or array_like, shape (..., 3)
        The vehicle's velocity relative to the air, in the body frame.
    degrees : bool, optional
        Whether to return degrees. The default is radians.
    frame : frame, optional
        Your own body frame, in place of `Body`.

    Returns
    -------
    alpha, beta : float or ndarray
        The angle of attack and the sideslip angle, in the shape of the batch.

    Raises
    ------
    InvalidRotationError
        If the airspeed is zero.

    Notes
    -----
    In flight straight sideways, alpha is 0.

    Examples
    --------
    >>> navigation.air_angles(Vector([50, 0, 50], Body), degrees=True)
    (45.0, 0.0)
    """
    if isinstance(velocity, Vector) and frame is Body and velocity.frame != Body:
        raise frame_error(
            f"the velocity is in {frame_name(velocity.frame)}, but must be in Body.",
            Body,
            velocity.frame,
            otherwise="If that is the vehicle's own body frame, say so with frame=. "
            "Otherwise express it in the body frame first, as attitude @ velocity.",
        )
    parts = read_vector(velocity, "the velocity", read_frame_in_place_of(Body, frame))
    raise_if(
        run_scalar(vectors.norm, parts) == 0.0,
        "the airspeed is zero",
        "The angles of attack and sideslip are undefined at rest: leave such rows out.",
    )
    angles = run(_alpha_and_beta, parts)
    if read_flag(degrees, "degrees"):
        angles = run(vectors.to_degrees, angles)
    return component(angles, 0), component(angles, 1)


def _alpha_and_beta(velocity: Triple) -> tuple[Scalar, Scalar]:
    u, v, w = velocity
    # Adding zero changes -0.0 to 0.0, so that alpha is 0 and not pi in flight straight sideways.
    return atan2(w, u + 0.0), atan2(v, length(u, w))
