"""Latitude, longitude and height on WGS 84, and points as the positions of navigation."""

import mpmath
import numpy as np
import pymap3d
import pytest

from rotations import (
    FrameMismatchError,
    InvalidRotationError,
    Point,
    Pose,
    RotationWarning,
    Vector,
    navigation,
)
from rotations.frames import ECEF, ECI, ENU, NED
from rotations.navigation import ecef_to_geodetic, geodetic_to_ecef

from .support import close

pytestmark = pytest.mark.usefixtures("both_ways")

GEOSTATIONARY = 35_786e3
RNG = np.random.default_rng(0)
LATITUDES = np.array([90, -90, 0, 90 - 1e-9, 1e-9 - 90, 1e-12, 45, *RNG.uniform(-90, 90, 33)])
LONGITUDES = np.array([0, 0, 180, *RNG.uniform(-180, 180, 37)])
MUNICH = {"latitude": 48, "longitude": 11, "degrees": True}


def exact_ecef(latitude, longitude, height):
    """The point of the ellipse that has this normal, plus the height along it, to 40 digits."""
    with mpmath.workdps(40):
        a = mpmath.mpf(6378137)
        b = a * (1 - 1 / mpmath.mpf("298.257223563"))
        cos, sin = mpmath.cos_sin(mpmath.radians(latitude))
        scale = mpmath.hypot(a * cos, b * sin)
        from_axis, z = (a * a / scale + height) * cos, (b * b / scale + height) * sin
        cos, sin = mpmath.cos_sin(mpmath.radians(longitude))
        return np.array([from_axis * cos, from_axis * sin, z])


@pytest.mark.parametrize("height", [-5_850e3, -10e3, 0, 400e3, 6_000e3, GEOSTATIONARY])
def test_both_directions_against_high_precision(height):
    exact = np.array([exact_ecef(*row, height) for row in zip(LATITUDES, LONGITUDES, strict=True)])
    points = geodetic_to_ecef(latitude=LATITUDES, longitude=LONGITUDES, height=height, degrees=True)
    assert np.abs(points.xyz - exact).max() < 3e-8

    rounded = Point(exact.astype(float), ECEF)
    batch = np.transpose(ecef_to_geodetic(rounded, degrees=True))
    singles = [ecef_to_geodetic(point, degrees=True) for point in rounded]
    for found in batch, singles:
        assert np.abs([exact_ecef(*row) for row in found] - exact).max() < 3e-8
        close(np.array(found)[:, 0], LATITUDES, 1e-13)


def test_against_pymap3d():
    heights = RNG.uniform(-10e3, 100e3, 40)
    theirs = np.transpose(pymap3d.geodetic2ecef(LATITUDES, LONGITUDES, heights))
    radians = {"latitude": np.radians(LATITUDES), "longitude": np.radians(LONGITUDES)}
    close(geodetic_to_ecef(**radians, height=heights).xyz, theirs, 1e-6)
    latitude, longitude, height = ecef_to_geodetic(theirs)
    close([latitude, longitude], list(radians.values()), 1e-13)
    close(height, heights, 1e-6)


@pytest.mark.parametrize("zero", [0.0, -0.0])
@pytest.mark.parametrize("sign", [1, -1])
def test_on_the_axis(sign, zero):
    published_polar_radius = 6356752.314245
    pole = Point([zero, zero, sign * published_polar_radius], ECEF)
    close(ecef_to_geodetic(pole, degrees=True), [sign * 90, 0, 0], 1e-6)


def test_batches_broadcast_and_may_be_empty():
    grid = geodetic_to_ecef(latitude=[[0.1], [0.2]], longitude=[0.3, 0.4, 0.5])
    assert (type(grid), grid.frame, grid.shape) == (Point, ECEF, (2, 3))
    latitude, longitude, height = ecef_to_geodetic(grid)
    close(latitude, [[0.1] * 3, [0.2] * 3])
    close(longitude, [[0.3, 0.4, 0.5]] * 2)
    close(height, np.zeros((2, 3)), 1e-8)
    assert [part.shape for part in ecef_to_geodetic(grid[:0])] == [(0, 3)] * 3


def test_a_vector_is_measured_from_the_centre():
    assert ecef_to_geodetic(Vector([6378137 + 5, 0, 0], ECEF)) == (0, 0, 5)


def test_the_centre_is_an_error_that_names_its_row():
    with pytest.raises(InvalidRotationError, match="only 0 m from the Earth's centre"):
        ecef_to_geodetic(Point.origin(ECEF))
    with pytest.raises(InvalidRotationError, match=r"(?s)in row 1.*rows of zeros"):
        ecef_to_geodetic([[7e6, 0, 0], [0, 0, 0]])


@pytest.mark.parametrize("height", [0, GEOSTATIONARY, 400_000e3])
def test_kilometres_are_an_error(height):
    kilometres = geodetic_to_ecef(**MUNICH, height=height).xyz / 1000
    with pytest.raises(InvalidRotationError, match="multiply kilometres by 1000"):
        ecef_to_geodetic(kilometres)
    close(ecef_to_geodetic(kilometres * 1000, degrees=True), [48, 11, height], 1e-6)


def test_a_point_in_another_frame_is_an_error_whose_advice_works():
    local = Point([100, 200, -50], NED)
    for wrong in local, local.vector:
        with pytest.raises(FrameMismatchError, match=r"(?s)is in NED.*~pose @ point"):
            ecef_to_geodetic(wrong)
    pose = Pose(navigation.ecef_to_ned(**MUNICH), geodetic_to_ecef(**MUNICH))
    expected = pymap3d.ned2geodetic(100, 200, -50, 48, 11, 0)
    close(ecef_to_geodetic(~pose @ local, degrees=True), expected, 1e-8)


def test_a_users_own_earth_frame():
    class Itrf(ECEF): ...

    place = geodetic_to_ecef(**MUNICH, frame=Itrf)
    assert place.frame is Itrf
    with pytest.raises(FrameMismatchError, match="frame="):
        ecef_to_geodetic(place)
    close(ecef_to_geodetic(place, degrees=True, frame=Itrf), [48, 11, 0], 1e-8)
    with pytest.raises(FrameMismatchError, match="Point in ECEF"):
        ecef_to_geodetic(geodetic_to_ecef(**MUNICH), frame=Itrf)
    with pytest.raises(FrameMismatchError, match="cannot stand for ECEF"):
        geodetic_to_ecef(**MUNICH, frame=NED)
    with pytest.raises(FrameMismatchError, match="cannot stand for ECEF"):
        ecef_to_geodetic(Point([7e6, 0, 0], ECI), frame=ECI)


def test_bad_angles_and_heights():
    with pytest.raises(InvalidRotationError, match="swapped"):
        geodetic_to_ecef(latitude=-122.4, longitude=37.8, degrees=True)
    with pytest.raises(InvalidRotationError, match="degrees=True"):
        geodetic_to_ecef(latitude=48, longitude=11)
    with pytest.warns(RotationWarning, match="looks like degrees"):
        geodetic_to_ecef(latitude=0, longitude=90)
    with pytest.raises(InvalidRotationError, match="the height"):
        geodetic_to_ecef(**MUNICH, height=np.nan)
    with pytest.raises(TypeError, match="positional"):
        geodetic_to_ecef(0.8, 0.2)


def test_an_orbits_position_may_be_a_point_but_its_velocity_may_not():
    position, velocity = Point([7500, 0, 0], ECI), Vector([0, 7.5, 0], ECI)
    close(navigation.eci_to_lvlh(position, velocity).matrix, [[0, 1, 0], [0, 0, -1], [-1, 0, 0]])
    close(navigation.lvlh_rate(position, velocity).xyz, [0, 0, 0.001])
    with pytest.raises(FrameMismatchError):
        navigation.eci_to_lvlh(Point([7500, 0, 0], ECEF), velocity)
    with pytest.raises(TypeError, match="Point"):
        navigation.eci_to_lvlh(velocity, position)


def test_a_point_is_seen_from_its_frames_origin():
    assert navigation.azimuth_elevation(Point([1, 0, 1], ENU), degrees=True) == (90, 45)
