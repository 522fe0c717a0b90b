"""Relabelling a history."""

import numpy as np
import pytest

from rotations import AttitudeHistory, EulerAngles
from rotations.frames import ENU, NED, Body

from ..support import close

ANGLES = np.array([[0.1, 0.2, 0.3], [0.2, 0.1, 0.4], [0.3, 0.0, 0.6]])
RATES = np.array([[0.1, 0.0, 0.2], [0.0, -0.1, 0.1], [0.1, 0.1, 0.0]])


def history(rates, **frames):
    return AttitudeHistory([0, 1, 5], EulerAngles(ANGLES, **frames), rates, max_gap=2)


@pytest.mark.parametrize("rates", [None, RATES])
@pytest.mark.parametrize("old", [{}, {"source": ENU, "target": "imu"}])
def test_with_frames_is_the_history_made_with_those_frames(old, rates):
    h = history(rates, **old).with_frames(source=NED, target=Body)
    assert h == history(rates, source=NED, target=Body)
    assert h.gaps.tolist() == [[1, 5]]
    assert (h.at(0.5).source, h.at(0.5).target) == (NED, Body)


def test_with_frames_relabels_the_rates():
    h = history(RATES, source=ENU, target="imu").with_frames(source=NED, target=Body)
    for w in (h.rates, h.angular_velocity(h.times)):
        assert (w.of, w.relative_to, w.frame) == (Body, NED, Body)
        close(w.xyz, RATES)
