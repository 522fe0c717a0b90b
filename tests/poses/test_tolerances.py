"""The default tolerances allow for rounding on the Earth's surface, and for little more."""

import numpy as np

from rotations import Point, Pose, Vector, navigation
from rotations.frames import ECEF

RNG = np.random.default_rng(0)
SITES = {"latitude": RNG.uniform(-1.5, 1.5, 2000), "longitude": RNG.uniform(-3, 3, 2000)}
EARTH = Pose(navigation.ecef_to_ned(**SITES), navigation.geodetic_to_ecef(**SITES))
NEARBY = EARTH.origin + Vector(RNG.normal(0, 1e3, (2000, 3)), ECEF)
SAME = [
    (~~EARTH, EARTH),
    (~EARTH @ EARTH, Pose.identity(source=ECEF, target=ECEF)),
    (~EARTH @ (EARTH @ NEARBY), NEARBY),
    ((~EARTH @ EARTH) @ Point.origin(ECEF), Point.origin(ECEF)),
]
MOVED = Pose(EARTH.attitude, EARTH.origin + Vector([2e-6, 0, 0], ECEF))
ROTATED = Pose(EARTH.attitude.turned("x", 2e-9), EARTH.origin)
DIFFERENT = [(MOVED, EARTH), (MOVED.origin, EARTH.origin), (ROTATED, EARTH)]


def test_isclose_allows_for_rounding_at_every_site():
    for a, b in SAME:
        assert a.isclose(b).all()
        assert not a.isclose(b, 1e-10).all()


def test_isclose_notices_two_micrometres_and_two_nanoradians():
    for a, b in DIFFERENT:
        assert not a.isclose(b).any()
        assert a.isclose(b, 3e-6).all()
