"""Reading the arguments that several navigation functions take."""

import math

from numpy.typing import ArrayLike

from .._arrays.components import Singles
from .._arrays.errors import raise_if
from .._arrays.inputs import read_finite
from .._formulas.scalars import RADIANS_PER_DEGREE, anywhere

# pi/2 rounded to float32 is 4e-8 rad too large, and must still count as the pole.
_HIGHEST_LATITUDE = math.pi / 2 + 1e-7


def read_latitude(latitude: ArrayLike, degrees: bool) -> Singles:
    """Return the latitude in radians. One beyond a pole is an error."""
    latitudes = read_finite(latitude, (), "the latitude", degrees)
    radians = latitudes[0]
    if degrees:
        given, unit = radians / RADIANS_PER_DEGREE, "deg"
    else:
        given, unit = radians, "rad"
    if not degrees and not anywhere(abs(given) > 90):
        hint = "Were degrees meant? Then pass degrees=True."
    else:
        hint = "Latitude lies within 90 deg of the equator. Was it swapped with the longitude?"
    problem = f"the latitude {{:.6g}} {unit} is beyond a pole"
    raise_if(abs(radians) > _HIGHEST_LATITUDE, problem, hint, given)
    return latitudes
