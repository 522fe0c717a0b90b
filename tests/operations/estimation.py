from rotations import Alignment, align, diagnose

from .operation import operations_of


def quaternion_convention_result(by_gyro, tags):
    attitudes = by_gyro.attitudes(**tags)
    return attitudes, by_gyro.order, by_gyro.inverted, by_gyro.degrees, by_gyro.residual


def euler_convention_result(by_angles, tags):
    return by_angles.attitudes(**tags), by_angles.signs, by_angles.residual


OPERATIONS = [
    *operations_of(
        [Alignment],
        lambda fit: fit.attitude,
        lambda fit: fit.residual,
        lambda fit: fit.covariance,
        lambda known, seen: align(known, seen).attitude,
    ),
    # A search is slow, so one operation reads all of its result.
    *operations_of(
        [diagnose],
        quaternion_convention_result,
        euler_convention_result,
        batch_axis=None,
    ),
]
