"""Two aircraft, each with frames of its own, point their cameras at each other."""

from typing import Generic, TypeVar

from attrs import frozen

from rotations import DCM, Attitude, EulerAngles, Frame, Point, Vector, navigation
from rotations.frames import ECEF, NED, Body


class Camera(Frame, axes="right down forward"): ...


# A subclass is another frame with the same axes.
class NedA(NED): ...


class BodyA(Body): ...


class CameraA(Camera): ...


class NedB(NED): ...


class BodyB(Body): ...


class CameraB(Camera): ...


N = TypeVar("N", bound=NED)
B = TypeVar("B", bound=Body)
C = TypeVar("C", bound=Camera)


@frozen
class Aircraft(Generic[N, B, C]):
    position: Point[ECEF]
    ned_to_body: Attitude[N, B]
    camera: type[C]

    def sight_to(self, position: Point[ECEF]) -> Vector[N]:
        latitude, longitude, _ = navigation.ecef_to_geodetic(self.position)
        ned = self.ned_to_body.source
        ecef_to_ned = navigation.ecef_to_ned(latitude=latitude, longitude=longitude, target=ned)
        return ecef_to_ned @ (position - self.position)


def point_camera(aircraft: Aircraft[N, B, C], sight: Vector[N]) -> DCM[B, C]:
    """The gimbal's attitude that looks along `sight` and keeps the horizon level."""
    ahead = aircraft.ned_to_body @ sight
    down = aircraft.ned_to_body @ Vector([0, 0, 1], aircraft.ned_to_body.source)
    return DCM.from_axes(z=ahead, y=down, exact="z", target=aircraft.camera)


def report(aircraft: Aircraft[N, B, C], sight: Vector[N], gimbal: DCM[B, C]) -> None:
    in_body = aircraft.ned_to_body @ sight
    print(f"{gimbal.source} -> {gimbal.target}, at a range of {sight.norm / 1000:.3f} km")
    for seen in (sight, in_body, gimbal @ in_body):
        azimuth, elevation = navigation.azimuth_elevation(seen, degrees=True)
        print(f"  in {seen.frame!s:8} azimuth {azimuth:z8.3f}, elevation {elevation:z7.3f} deg")


a = Aircraft(
    position=navigation.geodetic_to_ecef(latitude=48.0, longitude=11.0, height=3000, degrees=True),
    ned_to_body=EulerAngles([20, 5, 70], degrees=True, source=NedA, target=BodyA),
    camera=CameraA,
)
b = Aircraft(
    position=navigation.geodetic_to_ecef(latitude=48.4, longitude=11.9, height=9000, degrees=True),
    ned_to_body=EulerAngles([-30, -2, 160], degrees=True, source=NedB, target=BodyB),
    camera=CameraB,
)

# The two NED frames differ by under a degree, so a mix-up would give plausible numbers. Instead,
# mypy and pyright reject point_camera(a, b_to_a), and it raises FrameMismatchError.
a_to_b, b_to_a = a.sight_to(b.position), b.sight_to(a.position)
gimbal_a, gimbal_b = point_camera(a, a_to_b), point_camera(b, b_to_a)

if __name__ == "__main__":
    report(a, a_to_b, gimbal_a)
    report(b, b_to_a, gimbal_b)
