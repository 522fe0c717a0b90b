"""Calls in another library's style, whose errors say what to write. Each test then writes it."""

import numpy as np
import pytest

from rotations import EulerAngles

from ..support import close


def test_rate_in_degrees():
    a, w = EulerAngles([0, 0, 0], "321"), [10, -5, 20]
    with pytest.raises(TypeError, match=r"not degrees.\n.*np.degrees\(a.rate\(w\)\).*np.radians"):
        a.rate(w, degrees=True)
    close(np.degrees(a.rate(np.radians(w))), [20, -5, 10])
