"""Calls in another library's style, whose errors say what to write. Each test then writes it."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotations import EulerAngles

from ..support import close


def test_rate_in_degrees():
    a, w = EulerAngles([0, 0, 0], "321"), [10, -5, 20]
    with pytest.raises(TypeError, match=r"not degrees.\n.*np.degrees\(a.rate\(w\)\).*np.radians"):
        a.rate(w, degrees=True)
    close(np.degrees(a.rate(np.radians(w))), [20, -5, 10])


def test_scipy_exchange_without_a_kind():
    r, a = Rotation.from_euler("xyz", [0.1, 0.2, 0.3]), EulerAngles([0.1, 0.2, 0.3])
    for call in (a.to_scipy, lambda: a.to_scipy("transform"), lambda: EulerAngles.from_scipy(r)):
        with pytest.raises(
            TypeError, match=r'needs kind.*\n.*kind="orientation".*kind="transform"'
        ):
            call()
    v = [1, 2, 3]
    close(EulerAngles.from_scipy(r, kind="orientation").angles, a.angles)
    close(a.to_scipy(kind="orientation").apply(v), a.matrix.T @ v)
    close(a.to_scipy(kind="transform").apply(v), a.matrix @ v)
