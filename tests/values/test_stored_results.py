"""Pickles that 0.2.0 wrote of results, symbolic attitudes, functions and methods."""

import pickle
from operator import attrgetter

import numpy as np
import pytest
import sympy

import rotations

from ..stored import results
from ..stored.others import OTHERS
from ..support import ROOT, close, output_of, same
from .test_storage import described

STORED = ROOT / "tests" / "stored"


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((STORED / "format2_others.pickle").read_bytes())


def test_a_comparison_opens_whole(stored):
    loaded = stored["comparison"]
    assert (loaded.delay, loaded.max_delay) == (pytest.approx(0.02, abs=1e-6), 0.1)
    same(loaded.mount, results.MOUNT, atol=1e-6)
    close(loaded.source_offset.angle, 0.0)
    close(loaded.times, results.TIMES[20:180:4])
    same(loaded.estimate, results.MOUNT @ results.motion(loaded.times - 0.02))
    same(loaded.truth, loaded.estimate, atol=1e-5)
    assert loaded.rms <= loaded.max < 1e-5
    assert loaded.breaks.size == 0
    close(loaded.heading_errors(), np.zeros(40), atol=1e-5)
    assert "20.000 ms late" in repr(loaded)
    assert "20.000 ms late" in loaded._repr_html_()


def test_a_gyro_fit_opens_whole(stored):
    loaded = stored["gyro fit"]
    close(loaded.bias.xyz, results.BIAS, atol=1e-4)
    same(loaded.mount, results.MOUNT, atol=1e-4)
    assert (loaded.delay, loaded.max_delay) == (pytest.approx(0, abs=1e-4), 0.1)
    assert loaded.residual == pytest.approx(0.000791, abs=1e-6)
    assert "0.010026" in repr(loaded)
    assert "0.010026" in loaded._repr_html_()


@pytest.mark.parametrize("name", ["about", "euler", "quaternion", "mixed"])
def test_a_symbolic_attitude_opens_whole(stored, name):
    loaded, fresh = stored["symbolic"][name], results.symbolic_attitudes()[name]
    assert loaded == fresh
    values = dict.fromkeys(sympy.symbols("a b c d"), 0.5)
    same(loaded.at(values), fresh.at(values))


@pytest.mark.parametrize("name", OTHERS)
def test_everything_else_opens(stored, name):
    assert described(stored["others"][name]) == described(OTHERS[name])


def test_every_public_function_and_method_opens():
    """A pickled `partial` or task names them by the private file that they were written in."""
    loaded = pickle.loads((STORED / "format2_names.pickle").read_bytes())
    assert [name for name, thing in loaded.items() if thing != attrgetter(name)(rotations)] == []


@pytest.mark.parametrize("file", ["format2_others.pickle", "format2_names.pickle"])
def test_they_open_before_anything_is_imported(file):
    code = f"import pickle; print(type(pickle.loads({(STORED / file).read_bytes()!r})))"
    assert output_of("-c", code) == "<class 'dict'>\n"
