import re
import runpy

import numpy as np
import pymap3d
import pytest
from scipy.optimize import brentq

from rotations import EulerAngles, navigation
from rotations.frames import NED, Body

from ..support import ROOT, close, output_of

EXAMPLE = ROOT / "examples" / "geolocate.py"
FIX, ANGLES, GIMBAL_ANGLES = (47.3977, 8.5456, 620), (8, 3, 115), (0, -40, 25)
ANTENNA, PIVOT = np.array([-0.6, 0, -0.25]), np.array([0.9, 0.1, 0.3])


@pytest.fixture(scope="module")
def example():
    return runpy.run_path(str(EXAMPLE))


def child_to_parent(roll_pitch_yaw):
    (cr, cp, cy), (sr, sp, sy) = (f(np.radians(roll_pitch_yaw)) for f in (np.cos, np.sin))
    roll = np.array([[1, 0, 0], [0, cr, -sr], [0, sr, cr]])
    pitch = np.array([[cp, 0, sp], [0, 1, 0], [-sp, 0, cp]])
    yaw = np.array([[cy, -sy, 0], [sy, cy, 0], [0, 0, 1]])
    return yaw @ pitch @ roll


def reference(fix, angles, gimbal_angles, column, row, ground_height):
    """The ground point in NED at the antenna, and its range, with none of the library."""
    body = child_to_parent(angles)
    camera = body @ (PIVOT - ANTENNA)
    sight = body @ child_to_parent(gimbal_angles) @ [1400, column - 959.5, row - 539.5]
    sight /= np.linalg.norm(sight)

    def above_ground(distance):
        return pymap3d.ned2geodetic(*(camera + distance * sight), *fix)[2] - ground_height

    distance = brentq(above_ground, 0, 50e3)
    return camera + distance * sight, distance


def pose_of(example, fix=FIX, angles=ANGLES, gimbal_angles=GIMBAL_ANGLES):
    latitude, longitude, height = fix
    return example["camera_pose"](
        navigation.geodetic_to_ecef(
            latitude=latitude, longitude=longitude, height=height, degrees=True
        ),
        EulerAngles(angles, degrees=True, source=NED, target=Body),
        EulerAngles(gimbal_angles, degrees=True, source=Body, target=example["Gimbal"]),
    )


def test_the_report():
    ned, distance = reference(FIX, ANGLES, GIMBAL_ANGLES, 1310, 420, 500)
    printed = np.array(re.findall(r"-?\d+\.\d+", output_of(EXAMPLE)), float)
    close(printed[:2], pymap3d.ned2geodetic(*ned, *FIX)[:2], 0.501e-7)
    close(printed[2], distance, 0.00501)


def test_a_batch_of_pixels_from_anywhere(example):
    rng = np.random.default_rng(0)
    for _ in range(10):
        fix = rng.uniform([-89, -180, 300], [89, 180, 3000])
        angles = rng.uniform([-10, -10, -180], [10, 10, 180])
        gimbal_angles = rng.uniform([0, -90, -180], [0, -50, 180])
        pixels = rng.uniform(0, [1920, 1080], (3, 2))
        seen = example["geolocate"](pose_of(example, fix, angles, gimbal_angles), *pixels.T, 200)
        for point, pixel in zip(seen, pixels, strict=True):
            ned, _ = reference(fix, angles, gimbal_angles, *pixel, 200)
            close(point.xyz, pymap3d.ned2ecef(*ned, *fix), 1e-6)


@pytest.mark.parametrize("tilt", [10, -0.2])  # From 120 m up, the horizon is 0.35 deg down.
def test_a_pixel_above_the_horizon_is_an_error(example, tilt):
    pose = pose_of(example, angles=(0, 0, 0), gimbal_angles=(0, tilt, 0))
    with pytest.raises(ValueError, match="above the horizon"):
        example["geolocate"](pose, 959.5, 539.5, 500)


def test_a_camera_below_the_ground_is_an_error(example):
    with pytest.raises(ValueError, match="below the ground"):
        example["geolocate"](pose_of(example), 959.5, 539.5, 700)


def test_no_coordinates_are_taken_out():
    source = EXAMPLE.read_text(encoding="utf-8")
    assert not re.findall(r"\.(?:xyz|[xyz]|matrix|active_matrix)\b|np\.(?:as)?array", source)
