"""All that the library asks of SciPy, in calls that its oldest supported release has too."""

import numpy as np
import pytest
import scipy
from packaging.version import Version
from scipy.spatial.transform import Rotation

from rotations import EulerAngles, Pose, Quaternion, RotationError

from .support import CLASSES, close

SCIPY = Version(scipy.__version__).release
YAW_PITCH_ROLL = np.random.default_rng(0).uniform(-1.5, 1.5, (20, 3))


@pytest.mark.parametrize("cls", CLASSES)
@pytest.mark.parametrize("rows", [0, slice(1), slice(None)], ids=["single", "one row", "batch"])
def test_both_kinds_in_both_directions(cls, rows):
    angles = YAW_PITCH_ROLL[rows]
    ours = cls.from_attitude(EulerAngles(angles, "321"))
    theirs = Rotation.from_euler("ZYX", angles)
    close(ours.to_scipy(kind="orientation").as_matrix(), theirs.as_matrix())
    close(ours.to_scipy(kind="transform").as_matrix(), ours.matrix)
    close(cls.from_scipy(theirs, kind="orientation").matrix, ours.matrix)
    close(cls.from_scipy(theirs, kind="transform").matrix, theirs.as_matrix())


def test_a_batch_with_several_axes_converts_or_names_the_release_that_it_needs():
    batch = Quaternion.random((2, 3), rng=0)
    if SCIPY >= (1, 17):
        close(batch.to_scipy(kind="transform").as_matrix(), batch.matrix)
        return
    with pytest.raises(RotationError, match=r"needs SciPy 1\.17"):
        batch.to_scipy(kind="transform")
    close(batch[0].to_scipy(kind="transform").as_matrix(), batch.matrix[0])


def test_a_pose_converts_or_names_the_release_that_it_needs():
    pose = Pose(Quaternion.random(rng=0), [1, 2, 3])
    if SCIPY >= (1, 16):
        close(pose.to_scipy(kind="transform").as_matrix(), pose.matrix)
        return
    with pytest.raises(ImportError, match=r"SciPy 1\.16"):
        pose.to_scipy(kind="transform")
