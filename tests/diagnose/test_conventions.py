import re
import warnings
from contextlib import nullcontext
from itertools import combinations, permutations

import attrs
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

import rotations
from rotations import (
    AngularVelocity,
    EulerAngles,
    FrameMismatchError,
    Quaternion,
    RotationError,
    RotationWarning,
)
from rotations.diagnose import euler_convention, quaternion_convention
from rotations.diagnose._euler_convention import _informative_rows
from rotations.frames import NED, Body

from ..estimation.motions import rates_of, wander
from ..support import close, data_file, every_sequence, same

FRAMES = {"source": NED, "target": Body}
TIMES = np.linspace(0, 20, 2001)


def table(name, **options):
    return np.loadtxt(data_file(name), **{"delimiter": ",", "skiprows": 1} | options)


def px4():
    log = table("px4_vehicle_attitude.csv")
    return log[:, 0] / 1e6, log[:, 4:], log[:, 1:4], False, False


def broad():
    log = table("broad_slow_rotation.csv")
    return log[:, 0], log[:, 4:8], log[:, 1:4], False, False


def xsens():
    log = table("xsens_mt_manager.txt", delimiter=None, skiprows=5)
    return log[:, 0] / 50, log[:, 10:14], log[:, 4:7], False, False


def ngimu():
    log, sensors = table("ngimu_quaternion.csv"), table("ngimu_sensors.csv")
    rates = [np.interp(log[:, 0], sensors[:, 0], sensors[:, i]) for i in (1, 2, 3)]
    return log[:, 0], log[:, 1:], np.transpose(rates), True, True


def made_by_scipy():
    def body(t):
        return Rotation.from_euler("ZYX", np.column_stack([t, np.sin(t / 2), np.cos(2 * t)]))

    rates = (body(TIMES - 1e-5).inv() * body(TIMES + 1e-5)).as_rotvec() / 2e-5
    return TIMES, body(TIMES).as_quat(canonical=True, scalar_first=True), rates, False, False


def check_printed_code(reading, columns):
    misnamed = ["qz", "qx", "qw", "qy"] if reading.sequence is None else ["pitch", "yaw", "roll"]
    for held in (columns, pd.DataFrame(columns, columns=misnamed)):
        names = vars(rotations) | {"np": np, "columns": held}
        result = eval(str(reading).splitlines()[-1].strip(), names)
        same(result, reading.attitudes(source=result.source, target=result.target))


@pytest.mark.parametrize("recording", [px4, broad, xsens, ngimu, made_by_scipy])
@pytest.mark.parametrize("conjugated", [False, True])
def test_recordings_in_any_column_order(recording, conjugated):
    times, wxyz, rates, inverted, degrees = recording()
    truth = Quaternion(wxyz * [1, -1, -1, -1] if inverted else wxyz, **FRAMES)
    logged = wxyz * [1, -1, -1, -1] if conjugated else wxyz
    for order in permutations(range(4)):
        usual = order in [(0, 1, 2, 3), (1, 2, 3, 0)]
        with nullcontext() if usual else pytest.warns(RotationWarning, match="unusual order"):
            best, second, *_ = quaternion_convention(
                logged[:, order], times=times, body_rates=rates
            )
        assert (best.inverted, best.degrees) == (inverted != conjugated, degrees), order
        assert best.residual < 0.3 < second.residual
        same(best.attitudes(**FRAMES)[::50], truth[::50])
        if order[0] == 1:
            check_printed_code(best, logged[:, order])


def test_the_eight_usual_readings_best_first():
    times, wxyz, rates, *_ = made_by_scipy()
    stamps = (times * 1e6).round().astype("timedelta64[us]")
    readings = quaternion_convention(wxyz, times=stamps, body_rates=np.degrees(rates))
    assert str(readings[0]).startswith("columns w, x, y, z; as is; rates in degrees per second")
    residuals = [reading.residual for reading in readings]
    assert (len(readings), residuals) == (8, sorted(residuals))
    for reading in readings:
        assert "if the gyro's axes are the body's" in str(reading)
        check_printed_code(reading, wxyz)


@pytest.mark.parametrize("noise", [0, 1e-3, 3e-2])
@pytest.mark.parametrize("axis", [[0, 0, 1], [0.6, 0, 0.8]])
@pytest.mark.parametrize("speed", [0, 0.5])
def test_quaternions_that_cannot_decide(speed, axis, noise):
    rng = np.random.default_rng(0)
    q = Quaternion.random(rng=rng).turned(axis, speed * TIMES)
    q = q.advanced(rng.normal(size=(len(TIMES), 3)), noise / 100)
    rates = speed * np.array(axis) + noise * rng.normal(size=(len(TIMES), 3))
    with pytest.raises(RotationError, match="one axis only" if speed else "at rest"):
        quaternion_convention(q.wxyz, times=TIMES, body_rates=rates)


def test_quaternions_that_nothing_fits():
    times, wxyz, rates, *_ = made_by_scipy()
    for wrong in ({"body_rates": rates[::-1] * [1, -1, 1] + 2}, {"times": times * 1e6}):
        with pytest.raises(RotationError, match="no reading fits"):
            quaternion_convention(wxyz, **{"times": times, "body_rates": rates} | wrong)
    with pytest.raises(RotationError, match="2001 rows"):
        quaternion_convention(wxyz, times=times, body_rates=rates[1:])
    with pytest.raises(RotationError, match="norm"):
        quaternion_convention(2 * wxyz, times=times, body_rates=rates)


def flight():
    return Quaternion(made_by_scipy()[1], **FRAMES)


def test_a_phone_export():
    truth = flight()
    azimuth, pitch, roll = truth.to_scipy(kind="orientation").as_euler("ZXY", degrees=True).T
    columns = np.column_stack([roll, -azimuth % 360, -pitch]).round(1)
    readings = euler_convention(columns, truth)
    best = readings[0]
    assert (best.sequence, best.order, best.signs) == ("intrinsic ZXY", (1, 2, 0), (-1, -1, 1))
    assert best.degrees
    assert best.attitudes(**FRAMES).isclose(truth, atol=3e-3).all()
    for reading in readings:
        check_printed_code(reading, columns)
    for a, b in combinations(readings, 2):
        assert not a.attitudes().isclose(b.attitudes()).all()


@every_sequence
def test_every_sequence_with_scrambled_columns(sequence):
    rng, truth = np.random.default_rng(list(sequence.encode())), flight()
    degrees, inverted = rng.random(2) < 0.5
    logged = truth.to_scipy(kind="transform" if inverted else "orientation")
    logged = logged * Rotation.from_rotvec(rng.normal(0, 0.01, (len(truth), 3)))
    angles = logged.as_euler(sequence, degrees=bool(degrees)) * rng.choice([-1, 1], 3)
    columns = angles[:, rng.permutation(3)]
    best = euler_convention(columns, truth)[0]
    assert best.attitudes(**FRAMES).isclose(truth, atol=0.06).all()
    check_printed_code(best, columns)


def test_roll_pitch_and_heading_of_a_real_flight():
    truth = Quaternion(px4()[1], **FRAMES)
    columns = truth.to_euler().principal("flight").degrees.round(2)
    best = euler_convention(columns, truth)[0]
    assert best.code == (
        'EulerAngles(np.asarray(columns), "extrinsic XYZ", degrees=True, '
        "source='NED', target='Body')"
    )
    close(best.residual, 0, 1e-3)


@pytest.mark.parametrize(
    ("moving", "message"),
    [([0, 0, 0], "at rest"), ([0, 0, 1], "fit alike"), ([0, 1, 1], "fit alike")],
)
def test_euler_angles_that_cannot_decide(moving, message):
    angles = np.column_stack([TIMES, np.sin(TIMES), TIMES / 3]) * moving
    with pytest.raises(RotationError, match=message):
        euler_convention(angles, EulerAngles(angles, degrees=False))


def test_euler_angles_that_nothing_fits():
    truth = flight()
    with pytest.raises(RotationError, match="no reading fits"):
        euler_convention(np.roll(truth.to_euler().angles, 300, axis=0), truth)
    with pytest.raises(RotationError, match="one known attitude for each row"):
        euler_convention(truth.to_euler().angles, truth[1:])


@pytest.mark.parametrize("scalar", ["first", "last"])
def test_every_square_mounting_of_the_gyro_is_named_and_undone(scalar):
    times, wxyz, rates, *_ = made_by_scipy()
    columns, truth = wxyz if scalar == "first" else np.roll(wxyz, -1, axis=1), flight()
    silent = 0
    for mount in Rotation.create_group("O").as_matrix().round():
        given = {"columns": columns, "times": times, "body_rates": rates @ mount}
        with warnings.catch_warnings(record=True, action="always") as caught:
            best = quaternion_convention(**given)[0]
        if not caught:
            silent += 1
            continue
        lines = str(caught[0].message).splitlines()[1:]
        assert (len(lines), caught[0].filename) == (3, __file__)
        for line in lines:
            code = line.split(", pass ")[1]
            name = "columns" if "columns" in code else "body_rates"
            fixed = quaternion_convention(**given | {name: eval(code, given | {"np": np})})[0]
            close(fixed.residual, best.residual, 1e-12)
            if name == "columns":
                same(fixed.attitudes()[::50], best.attitudes()[::50])
            elif f"scalar is {scalar}" in line:
                same(fixed.attitudes(**FRAMES)[::50], truth[::50])
                along = re.search("the gyro's (.*), pass", line)[1]
                close(eval(along, dict(zip("xyz", np.eye(3), strict=True))), mount, 0)
    # The true mounting, and the one that looks like the other usual order.
    assert silent == 2


@pytest.mark.parametrize("unit", [1, 180 / np.pi])
def test_a_gyro_between_two_square_mountings(unit):
    times, wxyz, rates, *_ = made_by_scipy()
    gyro_to_body = Quaternion.about("z", 45, degrees=True)
    body_rates = (~gyro_to_body).transform(rates) * unit
    with pytest.raises(RotationError, match="turned by at least 45 deg"):
        quaternion_convention(wxyz, times=times, body_rates=body_rates)
    best = quaternion_convention(wxyz, times=times, body_rates=gyro_to_body.transform(body_rates))[
        0
    ]
    same(best.attitudes(**FRAMES), flight())


def test_a_dropout_is_no_evidence():
    times, wxyz, rates = (np.delete(x, slice(400, 1200), 0) for x in made_by_scipy()[:3])
    best = quaternion_convention(wxyz, times=times, body_rates=rates)[0]
    assert (best.order, best.inverted, best.degrees) == ((0, 1, 2, 3), False, False)
    assert best.residual < 1e-3
    stuck = np.eye(4)[(times > 5).astype(int)]
    with pytest.raises(RotationError, match="turn 0 times as far"):
        quaternion_convention(stuck, times=times, body_rates=rates)


@pytest.mark.parametrize(("kept", "residual"), [(20, 1e-3), (4, 0.2)])
def test_many_short_dropouts_are_no_sign_of_wrong_units(kept, residual):
    t = TIMES[np.arange(2001) % (30 + kept) < kept]
    wxyz = wander(1.5 * t).as_quat(scalar_first=True)
    best = quaternion_convention(wxyz, times=t, body_rates=1.5 * rates_of(wander, 1.5 * t))[0]
    assert (best.order, best.inverted, best.degrees) == ((0, 1, 2, 3), False, False)
    assert best.residual < residual


@pytest.mark.parametrize("kept", [slice(None, None, 60), np.arange(2001) % 20 < 3])
def test_slow_logs_and_bursts_are_no_dropouts(kept):
    times, wxyz, rates = (x[kept] for x in made_by_scipy()[:3])
    assert quaternion_convention(wxyz, times=times, body_rates=rates)[0].residual < 0.2


def test_tagged_and_untagged_agree_and_the_table_is_copied():
    times, wxyz, rates, *_ = made_by_scipy()
    gyro, truth = AngularVelocity(rates, of=Body, relative_to=NED), flight()
    angles = np.unwrap(truth.to_euler().angles, axis=0)
    pairs = [
        [quaternion_convention(wxyz, times=times, body_rates=w)[0] for w in (gyro, rates)],
        [euler_convention(angles, known)[0] for known in (truth, Quaternion(wxyz))],
    ]
    check_printed_code(pairs[1][0], angles)
    assert "degrees=False" in pairs[1][0].code
    in_the_world = Quaternion.identity(source=Body, target=NED) @ gyro
    with pytest.raises(FrameMismatchError, match="must be in Body"):
        quaternion_convention(wxyz, times=times, body_rates=in_the_world)
    wxyz[:] = angles[:] = 0.5
    for tagged, untagged in pairs:
        assert tagged.residual == untagged.residual
        same(tagged.attitudes(**FRAMES), truth, 1e-13)
        same(untagged.attitudes(**FRAMES), truth, 1e-13)


def test_eight_euler_readings_in_their_plainest_form():
    readings = euler_convention(flight().to_euler().degrees, flight())
    best = readings[0]
    assert (len(readings), best.sequence, best.order) == (8, "extrinsic XYZ", (0, 1, 2))


def test_brief_motion_in_a_long_log_is_not_missed():
    truth = flight()[np.clip(np.arange(30_000) - 10_010, 0, 100) * 20]
    columns = np.array(truth.to_euler("321").degrees)
    assert euler_convention(columns, truth)[0].sequence == "intrinsic ZYX"
    columns[20_001, 0], columns[20_002, 1] = 999, -999
    assert {*range(10_011, 10_110), 20_001, 20_002} <= set(_informative_rows(columns, truth))


@pytest.mark.parametrize(
    ("recording", "hertz"), [(xsens, 50), (px4, 50), (made_by_scipy, 50), (made_by_scipy, 60)]
)
def test_a_sample_counter_does_not_pass_for_degrees(recording, hertz):
    times, wxyz, rates, *_ = recording()
    counter = times * hertz
    with pytest.warns(RotationWarning, match="Check the unit of the times") as caught:
        assert quaternion_convention(wxyz, times=counter, body_rates=rates)[0].degrees
    second, factor = map(float, re.findall(r"\* (\d+\.\d+)", str(caught[0].message)))
    close(second * hertz, 1, 0.01)
    assert not quaternion_convention(wxyz, times=counter * second, body_rates=rates)[0].degrees
    assert quaternion_convention(wxyz, times=counter, body_rates=rates * factor)[0].degrees


def test_an_ordinary_gyro_is_no_sign_of_wrong_times():
    times, wxyz, rates, *_ = made_by_scipy()
    for gyro in (1.02 * rates, rates + 0.3 * np.sin(7 * times)[:, None]):
        assert not quaternion_convention(wxyz, times=times, body_rates=gyro)[0].degrees


def test_a_reading_evolves():
    times, wxyz, rates, *_ = made_by_scipy()
    best = quaternion_convention(wxyz, times=times, body_rates=rates)[0]
    same(attrs.evolve(best, inverted=True).attitudes(), ~best.attitudes())


def test_a_dead_gyro_decides_nothing():
    columns = Quaternion.random(50, rng=0).wxyz
    with pytest.raises(RotationError, match="rates are all zero"):
        quaternion_convention(columns, times=np.arange(50), body_rates=np.zeros((50, 3)))
