"""The values held in format1.json and format1.pickle, which must open in every later release."""

import numpy as np

import rotations as r
from rotations.frames import NED, Body

FRAMES = {"source": NED, "target": "camera"}
YAWED = r.Quaternion([0.6, 0, 0, -0.8], **FRAMES)

SAMPLES = {
    "quaternion": YAWED,
    "empty": YAWED[None][:0],
    "dcm": r.DCM([[0, 1, 0], [-1, 0, 0], [0, 0, 1]], **FRAMES),
    "converted": YAWED.to_dcm(),
    "euler": r.EulerAngles([[7, 0.2, 0.3], [0, -0.0, 1]], "3-1-3", degrees=False, **FRAMES),
    "rotation vector": r.RotationVector([0.1, 0.2, 7], degrees=False),
    "rodrigues": r.ModifiedRodrigues([0.1, 0.2, 3], **FRAMES),
    "vector": r.Vector([[1, 2, 3]], Body),
    "tensor": r.Tensor(np.arange(9).reshape(3, 3), Body),
}

DATES = np.array(["2023-05-01T00:00:00.000000001", "2023-05-02"], dtype="datetime64[ns]")
TWO = r.Quaternion.stack([YAWED, YAWED.negated()])
NORTH = r.Vector([1, 0, 0], NED)
SAMPLES |= {
    "angular velocity": r.AngularVelocity([1, 2, 3], of=Body, relative_to=NED, frame="camera"),
    "history": r.AttitudeHistory([0.5, 2], TWO),
    "dated history": r.AttitudeHistory(DATES, TWO, [[1, 2, 3], [4, 5, 6]]),
    "turning state": r.BodyState(TWO, [1, 2, 3]),
    "moving state": r.BodyState(YAWED, [1, 2, 3], NORTH, 2 * NORTH),
    "body": r.RigidBody(r.Tensor(np.diag([1, 2, 3]), Body), mass=2),
}
SAMPLES["graph"] = r.FrameGraph([SAMPLES["history"], r.navigation.ned_to_enu()], atol=1e-6)
