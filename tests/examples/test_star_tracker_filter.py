import re

import numpy as np
import pytest
from scipy.stats import chi2

from ..support import ROOT, close, output_of

EXAMPLE = ROOT / "examples" / "star_tracker_filter.py"
PARTS = {"whole": slice(6), "attitude": slice(3), "bias": slice(3, 6)}
TAIL = 1e-3
BACKWARDS_MOUNT = "MOUNT.with_frames(source=Tracker, target=Body)"


def last_errors(source):
    example = {"__name__": __name__}
    exec(compile(source, EXAMPLE, "exec"), example)
    estimate, turn_error, bias_error = example["simulate"](seed=1)
    return np.hstack([turn_error.xyz, bias_error.xyz]), estimate.covariance


def squares(errors, covariance):
    return (errors * np.linalg.solve(covariance, errors[..., None])[..., 0]).sum(axis=1)


def verdict(errors, covariance):
    """The runs are independent, so their total is chi-squared if the covariance is true."""
    total = squares(errors, covariance).sum()
    low, high = chi2.ppf([TAIL, 1 - TAIL], errors.size)
    return "too cautious" if total < low else "consistent" if total < high else "too sure"


@pytest.fixture(scope="module")
def result():
    return last_errors(EXAMPLE.read_text(encoding="utf-8"))


@pytest.mark.parametrize("part", PARTS.values(), ids=PARTS)
def test_the_errors_match_the_covariance(result, part):
    errors, covariance = result
    assert verdict(errors[:, part], covariance[:, part, part]) == "consistent"


def test_it_beats_one_fix_and_learns_the_bias(result):
    arcsec = np.degrees(result[0]) * 3600
    assert np.sqrt(np.mean(arcsec[:, :3] ** 2)) < np.sqrt(np.mean(np.square([5, 5, 40]))) / 3
    assert np.sqrt(np.mean(arcsec[:, 3:] ** 2)) < 20 / 10


MISTAKES = {
    "mount backwards in the fix": ("~MOUNT @ fix", f"{BACKWARDS_MOUNT} @ fix", "too sure"),
    "mount backwards in the noise": ("(~MOUNT).trans", f"{BACKWARDS_MOUNT}.trans", "too sure"),
    "mount off by 10 arcsec": ("~MOUNT @", '~MOUNT.turned("x", 10 * ARCSEC) @', "too sure"),
    "sign of the turn": ("(attitude @ ~old.attitude)", "(old.attitude @ ~attitude)", "too sure"),
    "sign of the bias": ("-DT * right_jacobian", "DT * right_jacobian", "too sure"),
    "gyro noise without the step": ("GYRO_NOISE * DT,", "GYRO_NOISE,", "too cautious"),
}


@pytest.mark.parametrize(("right", "wrong", "expected"), MISTAKES.values(), ids=MISTAKES)
def test_a_filter_with_one_mistake_fails(right, wrong, expected):
    source = EXAMPLE.read_text(encoding="utf-8")
    assert source.count(right) == 1
    assert verdict(*last_errors(source.replace(right, wrong))) == expected


def test_the_report(result):
    errors, covariance = result
    *table, mean, _ = map(float, re.findall(r"\d+\.\d+", output_of(EXAMPLE)))
    variances = np.hstack([np.mean(errors**2, axis=0), covariance.mean(axis=0).diagonal()])
    close(table, np.degrees(np.sqrt(variances)) * 3600, 0.00501)
    close(mean, squares(errors, covariance).mean(), 0.00501)
