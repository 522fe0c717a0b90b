import pickle

import numpy as np
import pymap3d
import pytest

from rotations import (
    EulerAngles,
    Frame,
    FrameMismatchError,
    InvalidRotationError,
    RotationError,
    RotationWarning,
    Vector,
    navigation,
)
from rotations.frames import ECEF, ECI, ENU, LVLH, NED, Body, BodyFLU, Stability, Wind

from .support import HALF, close, same

pytestmark = pytest.mark.usefixtures("both_ways")

RNG = np.random.default_rng(0)
LATITUDES = np.array([90, -90, 0, *RNG.uniform(-90, 90, 47)])
LONGITUDES = RNG.uniform(-180, 360, 50)
U, V = RNG.normal(size=(2, 50, 3))


@pytest.mark.parametrize(
    ("ours", "theirs", "frame"),
    [
        (navigation.ecef_to_ned, pymap3d.ecef2nedv, NED),
        (navigation.ecef_to_enu, pymap3d.ecef2enuv, ENU),
    ],
)
def test_local_frames_against_pymap3d(ours, theirs, frame):
    expected = np.transpose(theirs(*U.T, LATITUDES, LONGITUDES))
    local = ours(latitude=LATITUDES, longitude=LONGITUDES, degrees=True) @ Vector(U, ECEF)
    assert local.frame is frame
    close(local.xyz, expected)
    one = ours(latitude=np.radians(LATITUDES[7]), longitude=np.radians(LONGITUDES[7]))
    close(one @ U[7], expected[7])


def test_down_is_normal_to_the_ellipsoid():
    high, low = (np.transpose(pymap3d.geodetic2ecef(LATITUDES, LONGITUDES, h)) for h in (1e6, 0))
    to_ned = navigation.ecef_to_ned(latitude=LATITUDES, longitude=LONGITUDES, degrees=True)
    close(to_ned.transform(low - high), [[0, 0, 1e6]] * 50, 1e-8)
    close(
        navigation.ecef_to_ned(latitude=45, longitude=0, degrees=True).matrix,
        [[-HALF, 0, HALF], [0, 1, 0], [-HALF, 0, -HALF]],
    )


@pytest.mark.parametrize(
    ("latitude", "degrees", "message"),
    [
        (100, True, "100 deg is beyond a pole.\n.*swapped with the longitude"),
        (45, False, "45 rad is beyond a pole.\nWere degrees meant"),
        (100, False, "100 rad is beyond a pole.\n.*swapped"),
        ([0, 0, -91], True, "-91 deg is beyond a pole in row 2"),
    ],
)
def test_latitudes_beyond_the_poles(latitude, degrees, message):
    with pytest.raises(InvalidRotationError, match=message):
        navigation.ecef_to_ned(latitude=latitude, longitude=0, degrees=degrees)


def test_a_pole_in_float32_is_accepted():
    pole = navigation.ecef_to_ned(latitude=np.float32(np.pi / 2), longitude=0)
    close(pole @ [0, 0, 1], [0, 0, -1], 1e-7)


def test_the_earth_turns_east_once_in_a_sidereal_day():
    day = 86164.1
    greenwich = ~navigation.eci_to_ecef([0, day / 4, day]) @ Vector([1, 0, 0], ECEF)
    assert greenwich.frame is ECI
    close(greenwich.xyz, [[1, 0, 0], [0, 1, 0], [1, 0, 0]], 1e-7)
    start = navigation.eci_to_ecef(0, 90, degrees=True)
    close(start @ [0, 1, 0], [1, 0, 0])
    later = navigation.eci_to_ecef(np.timedelta64(1, "h"), np.pi / 2)
    same(start.advanced(navigation.earth_rate(), 3600), later)


def test_ros_to_flight_axes():
    ros = EulerAngles([30, 20, 10], "321", degrees=True, source=ENU, target=BodyFLU)
    flight = ~navigation.body_to_flu() @ ros @ navigation.ned_to_enu()
    assert (flight.source, flight.target) == (NED, Body)
    close(flight.to_euler("321").degrees, [60, -20, 10], 1e-13)


def test_wind_x_lies_along_the_airspeed():
    velocity = Vector([[0, 5, 0], [-5, 0, 0], [0, 0, 5], *U], Body)
    alpha, beta = navigation.air_angles(velocity)
    to_wind = navigation.body_to_wind(alpha=alpha, beta=beta)
    assert (to_wind @ velocity).frame is Wind
    close((to_wind @ velocity).xyz, np.outer(velocity.norm, [1, 0, 0]))
    close(to_wind.matrix[:, 2, 1], np.zeros(53))  # Lift lies in the plane of symmetry.
    close(beta, np.arcsin(velocity.y / velocity.norm), 1e-14)
    stability = navigation.body_to_stability(alpha=alpha) @ velocity
    assert stability.frame is Stability
    close(stability.xyz[:, 1:], np.outer(velocity.y, [1, 0]))


def test_signs_of_the_air_angles():
    close(navigation.air_angles([50, 0, 50], degrees=True), [45, 0])
    close(navigation.air_angles([50, 50, 0], degrees=True), [0, 45])


def test_lvlh():
    position, velocity = Vector(7e6 * U, ECI), Vector(7e3 * V, ECI)
    to_lvlh = navigation.eci_to_lvlh(position, velocity)
    assert to_lvlh.target is LVLH
    close((to_lvlh @ position.unit()).xyz, [[0, 0, -1]] * 50)
    close((to_lvlh @ position.cross(velocity).unit()).xyz, [[0, -1, 0]] * 50)
    assert ((to_lvlh @ velocity).x > 0).all()


def test_undefined_frames_are_refused():
    with pytest.raises(InvalidRotationError, match="airspeed is zero in row 1"):
        navigation.air_angles([[1, 0, 0], [0, 0, 0]])
    with pytest.raises(InvalidRotationError, match="parallel to the velocity"):
        navigation.eci_to_lvlh(U[0], -0.3 * U[0])
    with pytest.raises(InvalidRotationError, match="velocity is zero"):
        navigation.eci_to_lvlh(U[0], [0, 0, 0])
    with pytest.raises(FrameMismatchError, match="must be in Body"):
        navigation.air_angles(Vector(U, NED))
    with pytest.raises(FrameMismatchError, match="must be in ECI"):
        navigation.eci_to_lvlh(Vector(U, ECEF), V)


class Lens(Frame, axes="right down forward"): ...


PLACE = {"latitude": 0.3, "longitude": -1.0}
ORBIT = {"position": U, "velocity": V}
CALLS = [
    ("earth_rate", {}, ECI, ECEF),
    ("eci_to_ecef", {"seconds": 100}, ECI, ECEF),
    ("ecef_to_ned", PLACE, ECEF, NED),
    ("ecef_to_enu", PLACE, ECEF, ENU),
    ("ned_to_enu", {}, NED, ENU),
    ("body_to_flu", {}, Body, BodyFLU),
    ("body_to_stability", {"alpha": 0.1}, Body, Stability),
    ("stability_to_wind", {"beta": 0.2}, Stability, Wind),
    ("body_to_wind", {"alpha": 0.1, "beta": 0.2}, Body, Wind),
    ("eci_to_lvlh", ORBIT, ECI, LVLH),
    ("lvlh_rate", ORBIT, ECI, LVLH),
]


@pytest.mark.parametrize(("name", "arguments", "source", "target"), CALLS)
def test_a_second_vehicle_has_its_own_frames(name, arguments, source, target):
    function, standard = getattr(navigation, name), {"source": source, "target": target}
    for role, frame in standard.items():
        for own in (type(frame)("Second", (frame,), {}), "Undeclared"):
            got = function(**arguments, **{role: own})
            ends = (got.relative_to, got.of) if "rate" in name else (got.source, got.target)
            assert ends == tuple((standard | {role: own}).values())
            close(np.asarray(got), np.asarray(function(**arguments)))
        for wrong in (Lens, "ENU" if frame is NED else "NED"):
            with pytest.raises(FrameMismatchError, match=f"cannot stand for {frame}"):
                function(**arguments, **{role: wrong})
        with pytest.raises(TypeError, match="must be a Frame subclass"):
            function(**arguments, **{role: 3})
    with pytest.raises(FrameMismatchError, match="cannot stand for"):
        function(**arguments, source=target, target=source)


def test_vectors_of_a_second_vehicle():
    class BodyB(Body): ...

    close(navigation.air_angles(Vector([5, 0, 5], BodyB), frame=BodyB, degrees=True), [45, 0])
    with pytest.raises(FrameMismatchError, match="say so with frame="):
        navigation.air_angles(Vector(U, BodyB))
    with pytest.raises(FrameMismatchError, match="it is Body, or a kind of it"):
        navigation.body_to_wind(alpha=0, beta=0, target=BodyB)
    with pytest.raises(FrameMismatchError, match="must be in BodyB"):
        navigation.air_angles(Vector(U, Body), frame=BodyB)
    with pytest.raises(FrameMismatchError, match="cannot stand for Body"):
        navigation.air_angles(U, frame=BodyFLU)
    with pytest.raises(FrameMismatchError, match="must be in Mars"):
        navigation.lvlh_rate(Vector(U, ECI), V, source="Mars")


def test_azimuth_and_elevation_against_pymap3d():
    east, north, up = U.T
    azimuth, elevation, _ = pymap3d.enu2aer(east, north, up)
    for frame, xyz in [
        (ENU, U.T),
        (NED, (north, east, -up)),
        (BodyFLU, (north, -east, up)),
        (Lens, (east, -up, north)),
    ]:
        v = Vector(np.transpose(xyz), frame)
        got = navigation.azimuth_elevation(v, degrees=True)
        close(got, [(azimuth + 180) % 360 - 180, elevation], 1e-12)
        back = navigation.direction(azimuth=azimuth, elevation=elevation, frame=frame, degrees=True)
        assert back.frame is frame
        close(back.xyz, v.unit().xyz, 1e-14)
    close(navigation.azimuth_elevation([-0.0, 0, -2], frame=NED), [0, np.pi / 2])


def test_what_has_no_azimuth():
    with pytest.raises(InvalidRotationError, match="is zero"):
        navigation.azimuth_elevation(Vector([0, 0, 0], NED))
    with pytest.raises(RotationError, match="ECEF does not declare"):
        navigation.direction(azimuth=0, elevation=0, frame=ECEF)
    with pytest.raises(RotationError, match="untagged"):
        navigation.azimuth_elevation([1, 0, 0])
    with pytest.raises(FrameMismatchError, match="must be in ENU"):
        navigation.azimuth_elevation(Vector(U, NED), frame=ENU)
    with pytest.warns(RotationWarning, match="looks like degrees"):
        navigation.direction(azimuth=0, elevation=5, frame=NED)


def test_lvlh_rate_against_finite_differences():
    def lvlh(t):  # Any force towards the centre keeps the plane.
        return navigation.eci_to_lvlh(U * np.cos(t) + V * np.sin(t), V * np.cos(t) - U * np.sin(t))

    rate = navigation.lvlh_rate(Vector(U, ECI), Vector(V, ECI))
    assert (rate.of, rate.relative_to, rate.frame) == (LVLH, ECI, ECI)
    change = (lvlh(1e-6).matrix - lvlh(-1e-6).matrix) / 2e-6
    close(change, np.cross(rate.xyz[:, None], lvlh(0).matrix), 1e-8)
    with pytest.raises(InvalidRotationError, match="position is zero"):
        navigation.lvlh_rate([0, 0, 0], V)


def test_new_pickles_name_no_private_module():
    functions = [getattr(navigation, name) for name in navigation.__all__]
    stored = pickle.dumps(functions)
    assert b"rotations.navigation._" not in stored
    assert pickle.loads(stored) == functions
