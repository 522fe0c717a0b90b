import rotations as r

from .table import rows

ROWS = [
    *rows(
        [r.Vector],
        """
        Vector(xyz, S); u.xyz; u.x; u.y; u.z; u.norm; u.skew; u.dot(v); u.cross(v); u.unit()
        u.with_frame(T); u + v; u - v; -u; u * gain; 2 * u; u / gain; u.isclose(v, 1)
        Vector.from_dict(u.to_dict()); Vector(ws, S)[1]
        u.angle_to(v); u.limited(gain); u.outer(v); sum([u, v]); Vector(ws, S).sum()
        Vector(ws, S).mean(); Vector.from_components(k, k2, k3, S); u + Vector.zeros(S)
        """,
    ),
    *rows([r.Vector], "Vector.stack([u, u]); Vector.concatenate([Vector(ws, S)] * 2)", 1),
    *rows(
        [r.Tensor],
        """
        Tensor.diagonal(xyz, S)
        Tensor(m2, S); tensor.matrix; tensor @ u; tensor.with_frame(T); -tensor; tensor * gain
        tensor / gain; tensor + Tensor(m, S); tensor - Tensor(m, S); tensor[None][0]
        tensor.isclose(Tensor(m, S), 1.5); Tensor.from_dict(tensor.to_dict())
        tensor.T; tensor.inverse(); tensor @ Tensor(m, S); (tensor + tensor.T).principal(T)
        """,
    ),
    *rows([r.Tensor], "Tensor.concatenate([Tensor.stack([tensor, tensor])] * 2)", 1),
    *rows(
        [r.AngularVelocity],
        """
        AngularVelocity(xyz, of=T, relative_to=S, degrees=True); w.xyz; w.x; w.y; w.z; w.degrees
        w.norm; w.skew; w.dot(in_body); w.cross(in_body); w.transport(in_body, Vector(xyz3, T))
        w.with_frames(of=U, relative_to=S, frame=S); w + w2; (w + w2) - w2; -w; w * gain; w / gain
        w.isclose(2 * w, 0.8); AngularVelocity.from_dict(w.to_dict()); w[None][0]
        w.vector; w + in_body; w - in_body
        w.transport_acceleration(in_body, Vector(xyz3, T), Vector(xyz4, T), in_body * 2)
        """,
    ),
    *rows(
        [r.AngularVelocity], "AngularVelocity.concatenate([AngularVelocity.stack([w, w])] * 2)", 1
    ),
]
