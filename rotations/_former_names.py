"""Pickles of format 1 name private modules, as they were laid out then. This keeps them resolving.

Later pickles name only public classes, so this table never grows.
"""

import sys
from functools import partial
from types import ModuleType

import rotations

from ._values.frame import Frame
from ._values.storage import restore

# A base class is named where one of its methods was pickled. Its subclass has that method too.
_NAMES = {
    "_built": "",
    "_built.alignment": "Alignment align",
    "_built.body_state": "BodyState",
    "_built.diagnosis": "",
    "_built.diagnosis.euler": "euler_convention",
    "_built.diagnosis.quaternion": "quaternion_convention",
    "_built.diagnosis.reading": "Reading",
    "_built.graph": "FrameGraph",
    "_built.history": "AttitudeHistory",
    "_built.rigid_body": "RigidBody",
    "_estimation.comparison": "Comparison",
    "_estimation.reading": "Reading",
    "_numbers": "",
    "_numbers.errors": "NoSuchMemberError",
    "_values.angular_velocity": "AngularVelocity",
    "_values.attitude": "Attitude",
    "_values.dcm": "DCM",
    "_values.euler_angles": "EulerAngles",
    "_values.frame": "frame_named",
    "_values.modified_rodrigues": "ModifiedRodrigues",
    "_values.motion": "Motion=Attitude",
    "_values.quantity": "Quantity=Vector LinearQuantity=Vector",
    "_values.quaternion": "Quaternion",
    "_values.representation": "Representation=Attitude",
    "_values.rotation_vector": "RotationVector",
    "_values.sequence": "EulerSequence",
    "_values.tensor": "Tensor",
    "_values.value": "restore",
    "_values.vector": "Vector Triple=Vector",
}


def register() -> None:
    for path, names in _NAMES.items():
        module = sys.modules.setdefault(f"rotations.{path}", ModuleType(f"rotations.{path}"))
        vars(module)["__getattr__"] = partial(_present, names.split())


def _present(names: list[str], former: str) -> object:
    present = {name.partition("=")[0]: name.rpartition("=")[2] for name in names}
    if former not in present:
        raise AttributeError(former)
    private = {"frame_named": Frame._named, "restore": restore}
    public = rotations if present[former] in rotations.__all__ else rotations.diagnose
    if former == "Comparison":
        public = rotations.logs
    return private.get(former) or getattr(public, present[former])
