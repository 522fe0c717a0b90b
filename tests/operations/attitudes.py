import rotations as r

from ..support import CLASSES
from .table import rows

ROWS = [
    *rows(
        CLASSES,
        """
        C.about("y", k, **tags); C.about(xyz, k, degrees=True, **tags); C.from_attitude(a)
        C.from_scipy(Rotation.from_quat(np.array(a.to_quaternion().xyzw)), kind="transform", **tags)
        C.from_dict(a.to_dict()); a.to_scipy(kind="orientation").as_matrix()
        a.to_dcm(); a.to_euler("313"); a.to_quaternion(); a.to_rotation_vector()
        a.with_frames(source=T, target=U); a.matrix; a.active_matrix; a.angle; a.axis
        onward @ a; ~b @ a; ~a; (~b @ a) ** k; a @ u; a @ one_vector; a.transform(tensor); ~a @ w
        a.transform(u); a.transform(xyz); a.rotate(u); a.rotate(xyz)
        a.turned("x", k); a.turned(xyz, k, fixed=True); a.turned(in_body, k, degrees=True)
        a.turned(in_body); a.turned(u, degrees=True, fixed=True)
        a.twist("z"); a.twist(u); a.tilt("z"); a.tilt(xyz)
        a.slerp(b, k); a.angle_to(b); a.turn_to(b); a.isclose(b, 0.8)
        a.advanced(w, dt); a.advanced(xyz, dt); a.rate(w); a.rate(xyz)
        a.angular_velocity(a.rate(w)); series.mean(); series.mean(weights); series[1]
        series.mean([2, -1, 2], (0,)); series.covariance(); series.covariance(weights)
        """,
    ),
    *rows(CLASSES, "C.stack([a, a]); C.concatenate([series, series])", 1),
    *rows(CLASSES, "a.sample(Tensor(moments, T) / 100, 2, rng=0); series.mean(axis=None)", None),
    *rows(CLASSES, "C.identity(**tags); C.random(3, rng=0, **tags)", None),
    *rows([cls for cls in CLASSES if cls is not r.DCM], "a.rate_matrix; a.body_rate_matrix"),
    *rows(
        [r.DCM],
        """
        DCM(m, **tags); DCM.nearest(m2, **tags); DCM.from_active(m, **tags); a.direction_angles
        DCM.from_axes(x=xyz, z=np.cross(u.xyz, v.xyz), **tags)
        DCM.from_axes(x=u, z=v, exact="z", target=T)
        """,
    ),
    *rows(
        [r.EulerAngles],
        """
        EulerAngles(xyz, **tags); EulerAngles(xyz, "313", degrees=True, **tags).principal()
        EulerAngles.from_roll_pitch_yaw(roll=k, pitch=k2, yaw=k3, **tags)
        a.angles; a.degrees; a.roll; a.pitch; a.yaw; a.gimbal_margin; a.steps()
        a.angular_velocity(xyz)
        """,
    ),
    *rows([r.EulerAngles], "series.unwrapped(); series.unwrapped(through_lock=True)", 1),
    *rows(
        [r.Quaternion],
        """
        Quaternion(q, **tags); Quaternion.from_xyzw(q, **tags); Quaternion.normalized(q, **tags)
        a.wxyz; a.xyzw; a.w; a.x; a.y; a.z; a.negated(); a.negated().canonical()
        """,
    ),
    *rows([r.Quaternion], "series.continuous()", 1),
    *rows(CLASSES, "a.reshape((*a.shape, 1))"),
    *rows([r.Vector], "u.reshape((*u.shape, 1))"),
    *rows([r.Tensor], "tensor.reshape((*tensor.shape, 1))"),
    *rows([r.AngularVelocity], "w.reshape((*w.shape, 1))"),
    *rows([r.BodyState], "moving.reshape((*moving.shape, 1))"),
    *rows([r.RotationVector], "RotationVector(xyz, **tags); a.vector"),
    *rows([r.ModifiedRodrigues], "ModifiedRodrigues(xyz, **tags); a.sigma; a.shadow()"),
]
EXEMPT = {"listed for every class but DCM, which has none": "body_rate_matrix"}
