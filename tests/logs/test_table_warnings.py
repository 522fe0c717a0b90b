"""What from_table keeps but warns of, and that the advice gives the right numbers."""

import attrs
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

from rotations import RotationWarning, Vector
from rotations.frames import NED, Body

from ..support import close
from .test_tables import RPY, Q, W, load

T = np.arange(2000) / 100


def motion(t):
    """SciPy's body-to-world rotations: roll within 20 deg, pitch within 2, yaw from 100 to 200."""
    angles = [20 * np.sin(t), 2 * np.sin(0.7 * t), 150 + 50 * np.sin(0.4 * t)]
    return Rotation.from_euler("xyz", np.column_stack(angles), degrees=True)


TRUTH = motion(T)
RATES = (motion(T - 1e-5).inv() * motion(T + 1e-5)).as_rotvec() / 2e-5


def table_of(rotations=TRUTH, rates=RATES):
    """With the Euler angles in degrees."""
    columns = [T, rotations.as_quat()[:, [3, 0, 1, 2]], rotations.as_euler("xyz", True), rates]
    table = pd.DataFrame(np.column_stack(columns), columns=["t", *Q, *RPY, *W])
    return table.assign(yaw=table["yaw"] % 360)


def is_the_true_flight(h):
    close((~h.attitudes @ Vector([1, 0, 0], Body)).xyz, TRUTH.apply([1, 0, 0]))
    assert (h.rates.frame, h.rates.of, h.rates.relative_to) == (Body, Body, NED)
    close(h.rates.xyz, RATES)


def test_the_advice_on_inverted_attitudes_keeps_the_gyro_with_the_body():
    table = table_of(TRUTH.inv())
    with pytest.warns(RotationWarning, match="not what a gyro measures") as caught:
        load(table, rates=W, source=Body, target=NED)
    (warning,) = caught
    advice = str(warning.message).split("and then take ")[1].removesuffix(".")
    h = load(table, rates=W, max_gap=3)
    fixed = eval(advice, {"attrs": attrs, "h": h, "NED": NED, "Body": Body})
    is_the_true_flight(fixed)
    assert fixed.max_gap == 3
    is_the_true_flight(load(table_of(), rates=W, source=NED, target=Body))


def test_body_to_world_matrices_are_tagged_so_unless_they_come_with_a_gyro():
    table = table_of().join(pd.DataFrame(TRUTH.as_matrix().reshape(-1, 9)))
    h = load(table, matrix=range(9), source=Body, target=NED)
    close((h.attitudes @ Vector([1, 0, 0], Body)).xyz, TRUTH.apply([1, 0, 0]))
    with pytest.warns(RotationWarning, match="column by column.*source=NED, target=Body"):
        load(table, matrix=range(9), rates=W, source=Body, target=NED)
    by_column = [0, 3, 6, 1, 4, 7, 2, 5, 8]
    is_the_true_flight(load(table, matrix=by_column, rates=W, source=NED, target=Body))
