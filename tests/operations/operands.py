"""The values that operations ask for by name. Each is built from inputs or other operands."""

from rotations import (
    AngularVelocity,
    AttitudeHistory,
    BodyState,
    FrameGraph,
    Quaternion,
    RigidBody,
    Tensor,
    Vector,
    align,
    diagnose,
)
from rotations.frames import NED, Body

OPERANDS = {
    "tags": lambda S, T: {"source": S, "target": T},
    "a": lambda cls, q, tags: cls.from_attitude(Quaternion(q, **tags)),
    "b": lambda cls, q2, tags: cls.from_attitude(Quaternion(q2, **tags)),
    "onward": lambda q2, T, U: Quaternion(q2, source=T, target=U),
    "series": lambda cls, qs, tags: cls.from_attitude(Quaternion(qs, **tags)),
    "u": lambda xyz, S: Vector(xyz, S),
    "v": lambda xyz2, S: Vector(xyz2, S),
    "in_body": lambda xyz2, T: Vector(xyz2, T),
    "w": lambda xyz, T, S: AngularVelocity(xyz, of=T, relative_to=S),
    "w2": lambda xyz2, U, T: AngularVelocity(xyz2, of=U, relative_to=T, frame=T),
    "ws_in_ned": lambda ws: AngularVelocity(ws, of=Body, relative_to=NED, frame=NED),
    "tensor": lambda m2, S: Tensor(m2, S),
    "h": lambda times, qs, tags: AttitudeHistory(times, Quaternion(qs, **tags)),
    "with_rates": lambda times, qs, tags, ws: AttitudeHistory(times, Quaternion(qs, **tags), ws),
    "runs": lambda times, three_runs, tags: AttitudeHistory(times, Quaternion(three_runs, **tags)),
    "mount": lambda T, U: Quaternion([0.6, 0, 0.8, 0], source=T, target=U),
    "base": lambda U, S: Quaternion([0.6, 0.8, 0, 0], source=U, target=S),
    "body": lambda moments, T, k: RigidBody(Tensor(moments, T), k),
    "state": lambda q, tags, xyz: BodyState(Quaternion(q, **tags), xyz),
    "moving": lambda q, tags, xyz, xyz3, S, xyz4: BodyState(
        Quaternion(q, **tags), xyz, Vector(xyz3, S), Vector(xyz4, S)
    ),
    "ned_to_body": lambda q: Quaternion(q, source=NED, target=Body),
    # Loads are refused without frames.
    "craft": lambda moments, k: RigidBody(Tensor(moments, Body), k),
    "flying": lambda ned_to_body, xyz, xyz3, xyz4: BodyState(
        ned_to_body, xyz, Vector(xyz3, NED), Vector(xyz4, NED)
    ),
    "graph": lambda ned_to_body, q2: FrameGraph(
        [ned_to_body, Quaternion(q2, source="Camera", target=Body)]
    ),
    "plain_edge": lambda times, one_run: AttitudeHistory(
        times, Quaternion(one_run, source=NED, target=Body)
    ),
    "runs_edge": lambda times, three_runs: AttitudeHistory(
        times, Quaternion(three_runs, source=Body, target="Camera")
    ),
    "fixed_edge": lambda one_run: Quaternion(one_run, source=Body, target="Camera"),
    "fit": lambda known, S, seen, T, trust: align(Vector(known, S), Vector(seen, T), trust),
    "by_gyro": lambda log_q, log_t, log_w: diagnose.quaternion_convention(
        log_q, times=log_t, body_rates=log_w
    )[0],
    "by_angles": lambda log_e, log_q, tags: diagnose.euler_convention(
        log_e, Quaternion(log_q[::5], **tags)
    )[0],
}
