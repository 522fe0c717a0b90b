"""A computed attitude from a vehicle to the world raises no warning, wherever it is used.

The test settings turn every warning into an error.
"""

import re

import numpy as np
import pytest
from matplotlib import pyplot

from rotations import (
    AttitudeHistory,
    EulerAngles,
    FrameGraph,
    Quaternion,
    RotationError,
    Vector,
    align,
    diagnose,
    explain,
    logs,
    plot,
)
from rotations.frames import ENU, NED, Body

from ..support import CLASSES, close, same

T = np.linspace(0, 10, 200)
ANGLES = np.stack([np.sin(T), 0.5 * np.sin(1.7 * T), np.cos(0.6 * T)], axis=-1)
USUAL = EulerAngles(ANGLES, source=NED, target=Body)
BACKWARDS = ~USUAL


@pytest.mark.parametrize("cls", CLASSES)
def test_cards_explanations_and_marking(cls):
    batch = cls.from_attitude(BACKWARDS)
    history = AttitudeHistory(T, batch)
    for value in (batch[5], batch, history, FrameGraph([history]), explain(batch[5])):
        assert "NED" in value._repr_html_()
        assert "NED" in repr(value)
    for answer in (batch[7], np.asarray(batch[7])):
        assert "is off by" in diagnose.mistake(answer, batch[50])


def test_plots():
    history = AttitudeHistory(T, BACKWARDS)
    try:
        single = BACKWARDS[5].to_euler()
        drawn = [plot.frames(single), plot.gimbal(single), *plot.euler_steps(single)]
        drawn += [*plot.history(history), *plot.comparison(logs.compare(history, history))]
        assert all(ax.get_children() for ax in drawn)
        assert "image/gif" in plot.animate(history, count=2)._repr_html_()
    finally:
        pyplot.close("all")


def test_a_graph():
    history = AttitudeHistory(T, USUAL)
    graph = FrameGraph([history, ~history])
    same(graph.attitude(source=Body, target=NED, at=T), BACKWARDS)
    rate = graph.angular_velocity(of=NED, relative_to=Body, at=T)
    close(rate.norm, history.angular_velocity(T).norm, 1e-9)


def test_fits():
    history = AttitudeHistory(T, USUAL)
    to_enu = AttitudeHistory(T, BACKWARDS.with_frames(source=Body, target=ENU))
    for truth in (~history, AttitudeHistory(T, BACKWARDS.with_frames(source=ENU, target=Body))):
        comparison = logs.compare(to_enu, truth, max_delay=0.1)
        assert comparison.rms < 1e-6
        assert "Body" in comparison._repr_html_()
    fit = logs.calibrate_gyro(history, T, Vector(history.angular_velocity(T).xyz, ENU))
    assert (fit.mount.source, fit.mount.target) == (Body, ENU)
    assert "ENU" in fit._repr_html_()
    axes = Vector(np.eye(3), Body)
    same(align(axes, BACKWARDS[5] @ axes).attitude, BACKWARDS[5])


@pytest.mark.parametrize("known", [USUAL, BACKWARDS])
@pytest.mark.parametrize("inverted", [False, True])
def test_a_reading_and_its_code(known, inverted):
    columns = (~known if inverted else known).to_euler().degrees
    best = diagnose.euler_convention(columns, known)[0]
    same(best.attitudes(source=known.source, target=known.target), known)
    same(eval(best.code, {"np": np, "EulerAngles": EulerAngles, "columns": columns}), known)


def test_a_reading_of_inverted_quaternions():
    columns, rates = BACKWARDS.to_quaternion().xyzw, AttitudeHistory(T, USUAL).angular_velocity(T)
    best = diagnose.quaternion_convention(columns, times=T, body_rates=rates.xyz)[0]
    same(best.attitudes(source=NED, target=Body), USUAL)
    code = best.code.replace("World", "NED")
    same(eval(code, {"np": np, "Quaternion": Quaternion, "columns": columns}), USUAL)


def test_the_advice_for_a_log_that_was_read_backwards():
    truth = AttitudeHistory(T, USUAL)
    backwards = AttitudeHistory(T, BACKWARDS.with_frames(source=NED, target=Body))
    with pytest.raises(RotationError, match="wrong way round") as error:
        logs.calibrate_gyro(backwards, T, truth.angular_velocity(T).xyz)
    advice = re.search(r"round, pass (.*target\))", str(error.value))[1]
    same(eval(advice, {"history": backwards}).attitudes, USUAL)
