import numpy as np

from rotations import BodyState, RigidBody, Tensor, Vector
from rotations.frames import NED, Body

from .operation import operations_of

OPERATIONS = [
    *operations_of(
        [BodyState],
        lambda state: state,
        lambda moving: moving,
        lambda state: state.attitude,
        lambda state: state.angular_velocity,
        lambda moving: moving.position,
        lambda moving: moving.velocity,
        lambda moving: moving[None][0],
        lambda moving: BodyState.from_dict(moving.to_dict()),
    ),
    *operations_of(
        [RigidBody],
        lambda moments, T: RigidBody(Tensor(moments, T)).inertia,
        lambda T, k: RigidBody(Tensor(np.eye(3), T), k).mass,
        lambda body, moving, one_dt: RigidBody.from_dict(body.to_dict()).step(moving, one_dt),
        lambda craft, flying, one_dt, xyz2: craft.step(
            flying, one_dt, torque=Vector(xyz2, Body), force=Vector(xyz2, NED)
        ),
        lambda craft, flying, one_dt, xyz2: craft.step(flying, one_dt, gravity=Vector(xyz2, NED)),
        lambda moments, T, w, xyz2: RigidBody(Tensor(moments, T)).angular_acceleration(w, xyz2),
        lambda k, flying, xyz2: RigidBody(Tensor(np.eye(3), Body), k).velocity_rate(
            flying, force=Vector(xyz2, Body)
        ),
        lambda flying, xyz2: RigidBody(Tensor(np.eye(3), Body)).velocity_rate(
            flying, gravity=Vector(xyz2, NED)
        ),
        lambda moments, T, state: RigidBody(Tensor(moments, T)).energy(state),
        lambda moments, T, state: RigidBody(Tensor(moments, T)).angular_momentum(state),
    ),
    *operations_of(
        [RigidBody],
        lambda body, moving, times: body.simulate(moving, times, max_step=0.1),
        batch_axis=1,
    ),
]
