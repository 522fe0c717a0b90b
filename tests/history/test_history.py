import tracemalloc
from datetime import datetime

import attrs
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Slerp

from rotations import (
    DCM,
    AngularVelocity,
    AttitudeHistory,
    EulerAngles,
    FrameMismatchError,
    Quaternion,
    RotationError,
    Vector,
)
from rotations.frames import ECI, NED, Body

from ..support import Camera, close, data_file, every_class, same, scipy_rotation

pytestmark = pytest.mark.usefixtures("both_ways")

FRAMES = {"source": NED, "target": Body}
EPOCH = np.datetime64("2023-06-01T12:00:00", "ns")
either_method = pytest.mark.parametrize("method", ["slerp", "cubic"])


def yawed(degrees):
    return Quaternion.about("z", degrees, degrees=True, **FRAMES)


def coning(t):
    """A 10 deg tilt whose axis circles at 2 Hz, and its body rates, in closed form."""
    tilt, speed = np.radians(10), 4 * np.pi
    c, s, one = np.cos(speed * t), np.sin(speed * t), np.ones_like(t)
    q = np.stack([np.cos(tilt / 2) * one, np.sin(tilt / 2) * c, np.sin(tilt / 2) * s, 0 * one], -1)
    rates = speed * np.stack([-np.sin(tilt) * s, np.sin(tilt) * c, (np.cos(tilt) - 1) * one], -1)
    return Quaternion(q, **FRAMES), rates


def uneven(count, end=1.0):
    steps = np.random.default_rng(0).uniform(0.5, 1.5, count)
    return np.cumsum([0, *steps]) * end / steps.sum()


def test_slerp_agrees_with_scipy():
    times, keys = uneven(20), Quaternion.random(21, rng=1)
    t = np.random.default_rng(2).uniform(0, 1, 100)
    expected = Slerp(times, scipy_rotation(keys.wxyz))(t).as_matrix()
    close(AttitudeHistory(times, keys).at(t).active_matrix, expected, 1e-14)


@either_method
@every_class
def test_sign_flips(cls, method):
    keys = Quaternion(yawed([0, 30, 90, 120]).wxyz * [[1], [-1], [1], [-1]], **FRAMES)
    h = AttitudeHistory([0, 1, 3, 4], cls.from_attitude(keys))
    assert type(h.at(2, method)) is cls
    t = np.linspace(-1, 5, 25)
    same(h.at(t, method, extrapolate=True), yawed(30 * t))
    same(h.at(2, method), yawed(60))
    for w in (h.angular_velocity(method=method), h.angular_velocity(t, method, extrapolate=True)):
        assert (w.of, w.relative_to, w.frame) == (Body, NED, Body)
        close(w.degrees, np.broadcast_to([0, 0, 30], w.xyz.shape), 1e-12)


@pytest.mark.parametrize("with_rates", [False, True])
def test_cubic_passes_through_its_samples_with_a_continuous_rate(with_rates):
    times, keys = uneven(6, 6), Quaternion.random(7, rng=3)
    rates = np.random.default_rng(4).normal(0, 0.5, (7, 3)) if with_rates else None
    h = AttitudeHistory(times, keys, rates)
    same(h.at(times, "cubic"), keys)
    t = np.concatenate([times, times + 0.3, [-1]])
    before, after = (h.at(t + dt, "cubic", extrapolate=True) for dt in (-1e-7, 1e-7))
    measured = (after @ ~before).to_rotation_vector().vector / 2e-7
    close(h.angular_velocity(t, extrapolate=True).xyz, measured, 1e-5)
    close(h.angular_velocity().xyz, rates if with_rates else measured[:7], 1e-5)


def order_of(error):
    return np.log2(error(100) / error(800)) / 3


@pytest.mark.parametrize(("with_rates", "order"), [(False, 3), (True, 4)])
def test_order_of_cubic_interpolation(with_rates, order):
    def error(count):
        times, t = uneven(count), np.linspace(0, 0.999, 5000)
        keys, rates = coning(times)
        h = AttitudeHistory(times, keys, rates if with_rates else None)
        return h.at(t, "cubic").angle_to(coning(t)[0]).max()

    assert order_of(error) > order - 0.3


def test_estimated_rates_are_of_second_order():
    def error(count):
        keys, rates = coning(times := uneven(count))
        return abs(AttitudeHistory(times, keys).angular_velocity().xyz - rates).max()

    assert order_of(error) > 1.7


def integration_error(times, in_source_frame=False):
    truth, rates = coning(times)
    w = AngularVelocity(rates, of=Body, relative_to=NED)
    h = AttitudeHistory.integrate(truth[0], times, ~truth @ w if in_source_frame else w)
    return h.attitudes.angle_to(truth).max()


@pytest.mark.parametrize("in_source_frame", [False, True])
def test_coning(in_source_frame):
    assert integration_error(np.linspace(0, 10, 2001), in_source_frame) < 1e-5
    assert integration_error(uneven(2000, 10), in_source_frame) < 1e-5
    assert order_of(lambda count: integration_error(uneven(count), in_source_frame)) > 3.8


@pytest.mark.parametrize("count", range(2, 12))
def test_integration_is_exact_for_a_polynomial_rate_about_one_axis(count):
    times, power = uneven(count - 1), min(count - 1, 3)
    rates = np.outer((times + 1) ** power, [0, 0, 1])
    h = AttitudeHistory.integrate(yawed(0), times, rates)
    same(h.attitudes, yawed(np.degrees(((times + 1) ** (power + 1) - 1) / (power + 1))))


def test_a_million_samples_do_not_drift():
    times = np.linspace(0, 100, 1_000_000)
    truth, rates = coning(times)
    result = AttitudeHistory.integrate(truth[0], times, rates).attitudes
    assert result.angle_to(truth).max() < 1e-10
    assert abs(np.linalg.norm(result.wxyz, axis=1) - 1).max() < 5e-16


@either_method
def test_axes_after_time_are_separate_runs(method):
    times, starts = uneven(4), Quaternion.random(5, rng=5)
    rates = np.random.default_rng(6).normal(size=(5, 5, 3))
    for initial, given, each in [
        (starts, rates, (starts[2], rates[:, 2])),
        (starts, rates[:, 0], (starts[2], rates[:, 0])),
        (starts[0], rates, (starts[0], rates[:, 2])),
    ]:
        runs = AttitudeHistory.integrate(initial, times, given)
        one = AttitudeHistory.integrate(each[0], times, each[1])
        same(runs.at([0.2, 0.7], method)[:, 2], one.at([0.2, 0.7], method))
        runs, one = (AttitudeHistory(times, h.attitudes) for h in (runs, one))
        same(runs.at(0.2, method)[2], one.at(0.2, method))
        assert runs.at([], method).shape == (0, 5)


def test_bad_queries():
    h = AttitudeHistory([0, 1], list(yawed([0, 1])))
    dated = AttitudeHistory(EPOCH + np.array([0, 1], "m8[s]"), h.attitudes)
    for call, message in [
        (lambda: h.at([0.5, 1.5]), r"(?s)1.5 is outside.*row 1.*0.0 to 1.0.*extrapolate"),
        (lambda: h.angular_velocity(-1), "outside"),
        (lambda: h.at(np.nan, extrapolate=True), "NaN"),
        (lambda: h.at(EPOCH), "t holds dates"),
        (lambda: dated.at(0.5), "t holds numbers"),
        (lambda: h.at(0, "linear"), "slerp"),
        (lambda: AttitudeHistory([0, 1], h.attitudes, np.zeros((3, 3))), "one rate for each"),
        (lambda: h @ DCM.random(2, source=ECI, target=NED), "not fixed"),
    ]:
        with pytest.raises(RotationError, match=message):
            call()


def test_inverse_and_composition_carry_the_rates():
    times = np.linspace(0, 1, 2001)
    h = AttitudeHistory(times, *coning(times))
    mount = DCM.random(rng=7, source=Body, target=Camera)
    site = EulerAngles.random(rng=8, source=ECI, target=NED)
    chain = ~(mount @ h @ site)
    assert (chain.source, chain.target) == (Camera, ECI)
    same(chain.at(0.3), ~(mount @ h.at(0.3) @ site))
    assert chain.rates.isclose(
        AttitudeHistory(times, chain.attitudes).angular_velocity(), 1e-4
    ).all()
    for wrong in (lambda: h @ mount, lambda: site @ h):
        with pytest.raises(FrameMismatchError, match="Swap them"):
            wrong()
    for operand in (h, Vector([1, 0, 0], NED)):
        with pytest.raises(TypeError, match=r"h\.at\(t\)"):
            h @ operand
    assert len(repr(h).splitlines()) == 8


def test_a_real_gyro_ends_near_the_optical_truth():
    table = np.loadtxt(data_file("broad_slow_rotation.csv"), delimiter=",", skiprows=1)
    times, truth = table[:, 0], Quaternion(table[:, 4:8])
    gyro = table[:, 1:4] - table[times < times[0] + 5, 1:4].mean(axis=0)
    turned = AttitudeHistory.integrate(Quaternion.identity(), times, gyro).attitudes
    window = np.searchsorted(times, times[0] + 10)
    ends = turned[window:] @ ~turned[:-window] @ truth[:-window]
    assert np.degrees(ends.angle_to(truth[window:])).max() < 2


def test_rates_from_a_real_log_agree_with_those_logged():
    table = np.loadtxt(data_file("px4_vehicle_attitude.csv"), delimiter=",", skiprows=1)
    h = AttitudeHistory(table[:, 0].astype("m8[us]"), Quaternion(table[:, 4:]))
    logged = table[:, 1:4]
    assert np.linalg.norm(h.angular_velocity().xyz - logged) < 0.1 * np.linalg.norm(logged)


def test_a_part_of_a_history():
    times = np.arange(6.0)
    h = AttitudeHistory(times, Quaternion.about("z", times / 9), np.outer(times, [0, 0, 0.1]))
    assert h[2:5] == h[(times > 1) & (times < 5)]
    close(h[2:5].times, [2, 3, 4])
    close(h[2:5].rates.z, [0.2, 0.3, 0.4])
    close(h[2:5].at(4).angle, 4 / 9)
    with pytest.raises(TypeError, match=r"h.attitudes\[i\]"):
        h[0]


def bare(value):
    return value.with_frames(source="Same", target="Same")


def test_the_inverse_has_rates_in_its_own_axes():
    start = Quaternion.about("z", 90, degrees=True)
    inverse = ~AttitudeHistory.integrate(start, [0, 1, 2], [1, 0, 0])
    close(inverse.rates.xyz, np.tile([0, -1, 0], (3, 1)))


@either_method
@pytest.mark.parametrize("runs", [(), (3,)])
@pytest.mark.parametrize(
    "change",
    [
        lambda h, before, after: ~h,
        lambda h, before, after: h @ before,
        lambda h, before, after: after @ h,
        lambda h, before, after: (~(after @ h @ before))[1:],
        lambda h, before, after: ~AttitudeHistory(h.times, h.attitudes),
    ],
)
def test_one_frame_at_both_ends_gives_the_same_numbers(change, runs, method):
    rates = np.random.default_rng(0).normal(size=(3, *runs, 3))
    start = Quaternion.random(runs, rng=1, **FRAMES)
    before = Quaternion.random(runs, rng=2, source=ECI, target=NED)
    after = Quaternion.random(runs, rng=3, source=Body, target=Camera)
    tagged, untagged = (
        change(AttitudeHistory.integrate(tag(start), [0, 0.3, 0.5], rates), tag(before), tag(after))
        for tag in (lambda a: a, bare)
    )
    t = [0.3, 0.4, 0.5]
    close(untagged.at(t, method).matrix, tagged.at(t, method).matrix)
    close(untagged.angular_velocity(t, method).xyz, tagged.angular_velocity(t, method).xyz)


@pytest.mark.parametrize("frame", [Body, NED])
@pytest.mark.parametrize("count", [3, 4])
def test_rates_for_each_time_do_not_pair_with_runs(frame, count):
    attitudes = Quaternion.random((count, 3), rng=0, **FRAMES)
    xyz = np.random.default_rng(1).normal(size=(count, 3))
    w = AngularVelocity(xyz, of=Body, relative_to=NED, frame=frame)
    with pytest.raises(RotationError, match=r"pass rates\[:, None\]\.$"):
        AttitudeHistory(range(count), attitudes, w)
    h = AttitudeHistory(range(count), attitudes, w[:, None])
    for run in range(3):
        matrix = attitudes[:, run].matrix if frame is NED else np.eye(3)
        close(h.rates.xyz[:, run], (matrix @ xyz[..., None])[..., 0])


@pytest.mark.parametrize("frame", [Body, NED])
def test_the_shapes_that_rates_may_have(frame):
    attitudes = Quaternion.random((4, 2), rng=0, **FRAMES)

    def history(*shape):
        w = AngularVelocity(np.ones((*shape, 3)), of=Body, relative_to=NED, frame=frame)
        return AttitudeHistory(range(4), attitudes, w)

    for shape in [(), (2,), (1, 2), (4, 1)]:
        close(history(*shape).rates.xyz, history(4, 2).rates.xyz)
    for shape in [(3,), (4, 3), (2, 2), (1, 4, 2)]:
        with pytest.raises(RotationError, match=r"one rate for each attitude\.$"):
            history(*shape)


def test_a_fixed_batch_spreads_one_run_into_several():
    h = AttitudeHistory.integrate(yawed([10]), [0, 1, 2], [0.1, 0.2, 0.3])
    sites = Quaternion.random(3, rng=0, source=ECI, target=NED)
    mounts = Quaternion.random(3, rng=1, source=Body, target=Camera)
    same((h @ sites).at(0.5, "cubic"), h.at(0.5, "cubic") @ sites)
    same((mounts @ h).at(0.5, "cubic"), mounts @ h.at(0.5, "cubic"))
    with pytest.raises(RotationError, match="not fixed"):
        mounts[None, None] @ h


@either_method
def test_the_rate_is_the_turn_divided_by_the_step(method):
    h = AttitudeHistory([0, 0.25, 4.25], yawed([0, 5, 85]))
    close(h.angular_velocity([0.1, 3], method).degrees[:, 2], [20, 20], 1e-12)
    same(h.at([0.1, 3], method), yawed([2, 60]))


def test_slerp_rates_at_a_sample_are_those_of_the_step_after_it():
    h = AttitudeHistory([0, 1, 2], yawed([0, 10, 40]))
    close(h.angular_velocity(method="slerp").degrees[:, 2], [10, 30, 30], 1e-12)


@pytest.mark.parametrize("holder", [iter, tuple, lambda items: pd.Series(items, index=[7, 8, 9])])
def test_attitudes_in_any_container(holder):
    same(AttitudeHistory([0, 1, 2], holder(list(yawed([0, 10, 30])))).at(1.5), yawed(20))


def test_attitudes_and_rates_from_columns_of_lists():
    table = pd.DataFrame({"t": [0, 1], "q": yawed([0, 10]).wxyz.tolist(), "w": [[0, 0, 0.2]] * 2})
    h = AttitudeHistory(table["t"], Quaternion(table["q"], **FRAMES), table["w"])
    same(h.at(0.5), yawed(5))
    close(h.rates.z, [0.2, 0.2])


def test_bare_numbers_are_not_attitudes():
    for wrong in (np.eye(4), Vector(np.eye(4, 3), NED), 1.0):
        with pytest.raises(TypeError, match="attitudes must be of type Attitude"):
            AttitudeHistory(range(4), wrong)


def test_bad_indices_get_the_spelling():
    h = AttitudeHistory([0, 1, 2], yawed([0, 10, 20]))
    runs = AttitudeHistory.integrate(yawed([0, 10, 20]), [0, 1, 2], [0, 0, 0.1])
    for call, error, message in [
        (lambda: h[0.5:2.5], TypeError, r"h.between\(start, end\)"),
        (lambda: h[0.5], IndexError, r"h\.at\(t\)"),
        (lambda: h[[True, True]], IndexError, "its 3 rows"),
        (lambda: h[:, 0], IndexError, "along time only"),
        (lambda: runs[:, 0], IndexError, r"h.attitudes\[:, i\]"),
        (lambda: runs[..., [1, 0, 2]], IndexError, "along time only"),
        (lambda: np.asarray(h), TypeError, r"np.asarray\(h.attitudes\)"),
        (lambda: h[None], TypeError, "a slice or a mask"),
        (lambda: h[2:], RotationError, "picks 1"),
        (lambda: h[::-1], RotationError, "must increase"),
    ]:
        with pytest.raises(error, match=message):
            call()
    assert h[(h.times >= 0.5) & (h.times <= 2.5)] == h[..., 1:] == h[1:, ...] == h[1:]
    assert runs[np.nonzero(runs.times)] == runs[1:, ...] == runs[1:]
    one = AttitudeHistory(runs.times, runs.attitudes[:, 1], runs.rates[:, 1])
    same(one.at(0.5, "cubic"), yawed(10 + np.degrees(0.05)))


@either_method
@pytest.mark.parametrize("rates", [None, [0, 0, 1e-3]])
@pytest.mark.parametrize(
    ("kind", "t"),
    [(float, 5), ("M8[ms]", datetime(1970, 1, 1, 0, 0, 5, 1)), ("m8[ms]", np.timedelta64(5, "ns"))],
)
def test_one_query_copies_no_samples(kind, t, rates, method):
    count = 20_000
    h = AttitudeHistory(np.arange(count).astype(kind), yawed(np.zeros(count)), rates)
    h.at(t, method)
    tracemalloc.start()
    h.at(t, method)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * count


def test_text():
    h = AttitudeHistory([-0.0, 1, 2.5], yawed([0, 10, 20]), [0, 0, 0.1])
    title, *lines = str(h).splitlines()
    assert title == "AttitudeHistory NED -> Body, 3 samples from 0 to 2.5 s, with rates"
    assert [line.split(":")[0].split()[-1] for line in lines] == ["0", "1", "2.5"]
    dated = AttitudeHistory(["2024-05-17", "2024-05-18"], yawed([0, 1]))
    assert str(dated).splitlines()[0].endswith("2 samples from 2024-05-17 to 2024-05-18")


def test_a_history_is_a_record():
    h = AttitudeHistory(EPOCH + np.array([0, 2], "m8[s]"), yawed([0, 10]), [0, 0, 0.1])
    middle = EPOCH + np.timedelta64(1, "s")
    same(h.at(middle), yawed(5))
    same(attrs.evolve(h, attitudes=yawed([0, 30])).at(middle), yawed(15))
    match attrs.evolve(h, times=[0, 4], rates=None):
        case AttitudeHistory(times, attitudes, rates):
            assert (list(times), attitudes, rates) == ([0, 4], h.attitudes, None)


def test_a_span_that_misses_the_history_shows_its_range():
    h = AttitudeHistory(1.7e9 + np.arange(30), yawed(np.arange(30)))
    with pytest.raises(
        RotationError, match=r"picks 0 .* 1700000000 to 1700000029 s.\n.*times\[0\]"
    ):
        h.between(10, 20)
    assert h.between(h.times[0] + 10, h.times[0] + 20) == h[10:21]
    h = AttitudeHistory(np.arange(100, 130).astype("m8[s]"), h.attitudes)
    with pytest.raises(RotationError, match=r"100 seconds to 129 seconds.\n.*times\[0\] / np"):
        h.between(10, 20)
    start = h.times[0] / np.timedelta64(1, "s")
    assert h.between(start + 10, start + 20) == h[10:21]
