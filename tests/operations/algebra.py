from rotations import algebra

from .operation import operations_of

OPERATIONS = [
    *operations_of(
        [algebra],
        lambda q, q2: algebra.multiply(q, q2),
        lambda q, q2: algebra.multiply_jpl(q, q2),
        lambda q: algebra.conjugate(q),
        lambda q: algebra.norm(q),
        lambda q: algebra.inverse(q),
        lambda q: algebra.exp(q),
        lambda q: algebra.log(q),
        lambda q: algebra.left_matrix(q),
        lambda q: algebra.right_matrix(q),
        lambda xyz: algebra.skew(xyz),
        lambda xyz: algebra.unskew(algebra.skew(xyz)),
        lambda xyz: algebra.right_jacobian(xyz),
        lambda xyz: algebra.left_jacobian(xyz, inverse=True, degrees=True),
    ),
]
