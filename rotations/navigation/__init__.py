"""Attitudes between the standard frames of navigation and flight dynamics.

Angles are in radians unless `degrees=True`. Every argument may be a batch, and they broadcast.

For a second vehicle, `source=` and `target=` (or `frame=`) put your own frames in place of the
standard ones. One whose declared axes contradict the function is refused. A rate takes those of
the attitude whose rate it is.
"""

from .._values.storage import publish
from ._bearings import azimuth_elevation, direction
from ._earth import (
    earth_rate,
    ecef_to_enu,
    ecef_to_ned,
    eci_to_ecef,
    eci_to_lvlh,
    lvlh_rate,
    ned_to_enu,
)
from ._vehicle import air_angles, body_to_flu, body_to_stability, body_to_wind, stability_to_wind

__all__ = [
    "air_angles",
    "azimuth_elevation",
    "body_to_flu",
    "body_to_stability",
    "body_to_wind",
    "direction",
    "earth_rate",
    "ecef_to_enu",
    "ecef_to_ned",
    "eci_to_ecef",
    "eci_to_lvlh",
    "lvlh_rate",
    "ned_to_enu",
    "stability_to_wind",
]

publish(globals())
