"""The values held in poses.json and poses.pickle, which must open in every later release."""

from rotations import DCM, EulerAngles, FrameGraph, Point, Pose
from rotations.frames import NED, Body

QUARTER_TURN = DCM([[0, 1, 0], [-1, 0, 0], [0, 0, 1]], source=Body, target="camera")
ANGLES = EulerAngles([0.1, 0.2, 0.3], "313", source=NED, target=Body)

POSES = {
    "point": Point([100, 0, -50], NED),
    "no points": Point([1, 2, 3])[None][:0],
    "pose": Pose(QUARTER_TURN, Point([0.25, 0, 0.5], "camera")),
    "poses": Pose(ANGLES, [[1, 2, 3], [4, 5, 6]]),
    "graph with origin_atol": FrameGraph(
        [Pose(QUARTER_TURN), Pose(QUARTER_TURN, [1, 0, 0])], origin_atol=2
    ),
}
