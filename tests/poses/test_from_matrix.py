"""Homogeneous matrices as files hold them. Each test of an error follows its advice."""

import io

import numpy as np
import pytest
from scipy.spatial.transform import RigidTransform, Rotation

from rotations import DCM, InvalidRotationError, Point, Pose
from rotations.frames import NED, Body

from ..support import close

ORIGINS = np.random.default_rng(0).uniform(-500, 500, (50, 3))
MATRICES = RigidTransform.from_components(ORIGINS, Rotation.random(50, rng=0)).as_matrix()

one_and_many = pytest.mark.parametrize("m", [MATRICES[0], MATRICES], ids=["one", "many"])


@one_and_many
@pytest.mark.usefixtures("both_ways")
@pytest.mark.parametrize("rows", [3, 4])
def test_the_matrix_takes_source_coordinates_to_the_target(m, rows):
    pose = Pose.from_matrix(m[..., :rows, :], source=NED, target=Body)
    close((pose @ Point([1, 2, 3], NED)).xyz, (m @ [1, 2, 3, 1])[..., :3], 1e-12)
    close(pose.matrix, m, 1e-12)
    assert pose.attitude == DCM(m[..., :3, :3], source=NED, target=Body)


@pytest.mark.parametrize("number_format", ["%e", "%.6g", "%.6f"])
def test_a_file_printed_to_six_digits_loads(number_format):
    file = io.StringIO()
    np.savetxt(file, MATRICES[:, :3].reshape(-1, 12), number_format)
    rows = np.loadtxt(io.StringIO(file.getvalue()))
    with pytest.raises(InvalidRotationError, match=r"np.reshape\(m, \(-1, 3, 4\)\)"):
        Pose.from_matrix(rows)
    poses = ~Pose.from_matrix(np.reshape(rows, (-1, 3, 4)), source=Body, target=NED)
    close(poses.origin.xyz, rows[:, 3::4], 1e-11)
    close(poses.attitude.active_matrix, MATRICES[:, :3, :3], 2e-6)


def test_an_inverse_in_single_precision_loads():
    inverses = np.linalg.inv(MATRICES.astype(np.float32))
    close(Pose.from_matrix(inverses).origin.xyz, ORIGINS, 1e-3)


@one_and_many
@pytest.mark.parametrize("rows", [3, 4])
def test_a_transposed_matrix(m, rows):
    transposed = np.swapaxes(m[..., :rows, :], -1, -2)
    with pytest.raises(InvalidRotationError, match=r"transposed.*np.swapaxes\(m, -1, -2\)"):
        Pose.from_matrix(transposed)
    close(Pose.from_matrix(np.swapaxes(transposed, -1, -2)).matrix, m, 1e-12)


def test_a_transposed_matrix_with_a_tiny_translation():
    with pytest.raises(InvalidRotationError, match="transposed"):
        Pose.from_matrix(Pose(DCM.random(rng=0), [1e-4, 0, 0]).matrix.T)


@one_and_many
def test_a_scaled_matrix(m):
    with pytest.raises(InvalidRotationError, match=r"(?s)last row.*divide it by its last entry"):
        Pose.from_matrix(2 * m)
    scaled = m * [1.1, 1.1, 1.1, 1]
    with pytest.raises(InvalidRotationError, match=r"(?s)shear or scale.*DCM.nearest"):
        Pose.from_matrix(scaled)
    scaled[..., :3, :3] = DCM.nearest(scaled[..., :3, :3]).matrix
    close(Pose.from_matrix(scaled).matrix, m, 1e-12)


@one_and_many
def test_a_reflection(m):
    with pytest.raises(InvalidRotationError, match="reflection"):
        Pose.from_matrix(m * [1, -1, 1, 1])


def test_a_wrong_last_row_is_named():
    m = MATRICES.copy()
    m[7, 3] = 0
    with pytest.raises(InvalidRotationError, match=r"(?s)(?=.*\b7\b)(?=.*last row is not)"):
        Pose.from_matrix(m)
    close(Pose.from_matrix(m[..., :3, :]).matrix, MATRICES, 1e-12)


@pytest.mark.parametrize("entry", [(0, 0), (1, 3), (3, 1)])
def test_nan(entry):
    m = np.eye(4)
    m[entry] = np.nan
    with pytest.raises(InvalidRotationError, match="NaN"):
        Pose.from_matrix(m)


def test_a_rotation_alone():
    with pytest.raises(InvalidRotationError, match=r"Pose\(DCM\(m\), origin\)"):
        Pose.from_matrix(np.eye(3))
