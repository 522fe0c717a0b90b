"""Calls in another library's style, whose errors say what to write. Each test then writes it."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotations import EulerAngles
from rotations.navigation import ecef_to_enu, ecef_to_ned, geodetic_to_ecef

from ..support import close


def test_rate_in_degrees():
    a, w = EulerAngles([0, 0, 0], "321"), [10, -5, 20]
    with pytest.raises(TypeError, match=r"not degrees.\n.*np.degrees\(a.rate\(w\)\).*np.radians"):
        a.rate(w, degrees=True)
    close(np.degrees(a.rate(np.radians(w))), [20, -5, 10])


def test_scipy_exchange_without_a_kind():
    r, a = Rotation.from_euler("xyz", [0.1, 0.2, 0.3]), EulerAngles([0.1, 0.2, 0.3])
    for call in (a.to_scipy, lambda: a.to_scipy("transform"), lambda: EulerAngles.from_scipy(r)):
        with pytest.raises(
            TypeError, match=r'needs kind.*\n.*kind="orientation".*kind="transform"'
        ):
            call()
    v = [1, 2, 3]
    close(EulerAngles.from_scipy(r, kind="orientation").angles, a.angles)
    close(a.to_scipy(kind="orientation").apply(v), a.matrix.T @ v)
    close(a.to_scipy(kind="transform").apply(v), a.matrix @ v)


def test_latitude_and_longitude_without_their_names():
    place = {"latitude": 48, "longitude": 11, "degrees": True}
    for function in (ecef_to_ned, ecef_to_enu, geodetic_to_ecef):
        with pytest.raises(TypeError, match="latitude=48, longitude=11, degrees=True"):
            function(48, 11, degrees=True)
    close(ecef_to_ned(**place).matrix[0, 2], np.cos(np.radians(48)))
    close(ecef_to_enu(**place).matrix[2, 2], np.sin(np.radians(48)))
    point = geodetic_to_ecef(**place)
    close(np.arctan2(point.y, point.x), np.radians(11))
