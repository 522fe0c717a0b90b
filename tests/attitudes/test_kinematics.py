import numpy as np
import pytest

from rotations import (
    DCM,
    AngularVelocity,
    EulerAngles,
    FrameMismatchError,
    GimbalLockError,
    ModifiedRodrigues,
    Quaternion,
    RotationError,
    RotationVector,
    Vector,
)
from rotations.frames import ECI, NED, Body

from ..support import (
    CLASSES,
    SEQUENCES,
    Camera,
    Gibbs,
    close,
    every_class,
    given,
    same,
    scipy_rotation,
)

pytestmark = pytest.mark.usefixtures("both_ways")

FRAMES = {"source": NED, "target": Body}
FORMS = {cls.__name__: cls.from_attitude for cls in CLASSES} | {
    spelling: lambda a, spelling=spelling: a.to_euler(spelling)
    for sequence in SEQUENCES
    for spelling in (f"extrinsic {sequence}", f"intrinsic {sequence}")
}


def spin(of, relative_to, frame=Body, xyz=(1, 2, 3)):
    return AngularVelocity(xyz, of=of, relative_to=relative_to, frame=frame)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("shape", [(), (2, 3)], ids=str)
def test_rates_against_finite_differences(form, shape):
    q = Quaternion.random(shape, rng=1, **FRAMES)
    xyz = np.random.default_rng(2).normal(size=(*shape, 3))
    a, w = given(FORMS[form](q)), spin(Body, NED, xyz=xyz)

    def numbers_at(t):
        peer = scipy_rotation(q.wxyz)
        moved = peer * peer.from_rotvec(xyz * t)
        return np.asarray(FORMS[form](Quaternion.from_xyzw(moved.as_quat())))

    expected = (numbers_at(1e-6) - numbers_at(-1e-6)) / 2e-6
    for rates in (w, ~a @ w, xyz):
        close(a.rate(rates), expected, 1e-7)
        close(np.asarray(a.advanced(rates, 0.3)), numbers_at(0.3), 1e-13)
    assert np.all(a.angular_velocity(a.rate(w)).isclose(w, 1e-13))
    if form != "DCM":
        close(np.einsum("...ij,...j->...i", a.rate_matrix, xyz), expected, 1e-7)


@pytest.mark.parametrize("cls", [RotationVector, ModifiedRodrigues])
@pytest.mark.parametrize("size", [0, 1e-200, 1e-7, 1e-3, np.pi, 5, 8])
def test_rates_of_short_and_long_vectors(cls, size):
    numbers, rate = size * np.array([2, -1, 2]) / 3, np.array([0.3, 0.2, -0.5])
    change = (cls(numbers + 1e-6 * rate).matrix - cls(numbers - 1e-6 * rate).matrix) / 2e-6
    skew = -change @ cls(numbers).active_matrix
    w = cls(numbers).angular_velocity(rate)
    close(w.xyz, [skew[2, 1], skew[0, 2], skew[1, 0]], 1e-9)
    close(cls(numbers).rate(w), rate, 1e-14)


def test_singular_rates():
    locked = EulerAngles([[0, 0, 0], [10, 90, 20]], degrees=True)
    for call in (lambda: locked.rate([1, 0, 0]), lambda: locked.rate_matrix):
        with pytest.raises(GimbalLockError, match=r"(?s)row 1.*advanced"):
            call()
    with pytest.raises(GimbalLockError):
        EulerAngles([1, 0, 2], "313").rate([1, 0, 0])
    close(locked[1].angular_velocity([1, 0, 1]).xyz, [0, 0, 0])
    with pytest.raises(RotationError, match="whole number of turns"):
        RotationVector([0, 0, 2 * np.pi]).rate([1, 0, 0])
    assert not hasattr(DCM.identity(), "rate_matrix")


@pytest.mark.parametrize("cls", [*CLASSES, Gibbs])
def test_which_side_a_gyro_step_goes(cls):
    a = cls.about("y", 80, degrees=True, **FRAMES)
    w = AngularVelocity([30, 0, 0], degrees=True, of=Body, relative_to=NED)
    for dt in (1, np.timedelta64(1000, "ms")):
        assert type(a.advanced(w, dt)) is cls
        close(a.advanced(w, dt).to_euler("321").degrees, [0, 80, 30], 1e-12)
    same(
        a.advanced(w.with_frames(of=Body, relative_to=NED, frame=NED), 1),
        a.turned("x", np.pi / 6, fixed=True),
    )


def test_a_class_without_a_rate_formula_says_so():
    with pytest.raises(RotationError, match="numbers_rate"):
        Gibbs([0, 0, 1]).rate([1, 0, 0])


def test_a_million_gyro_steps_stay_a_rotation():
    a = DCM.random(1000, rng=0)
    start, xyz = a, np.array([0.3, -0.2, 0.1])
    for _ in range(1000):
        a = a.advanced(xyz, 1e-3)
    same(a, start.advanced(xyz, 1), 1e-12)
    close(np.linalg.norm(a.to_quaternion().wxyz, axis=1), np.ones(1000), 5e-16)


@every_class
@pytest.mark.parametrize(
    ("w", "fix"),
    [
        (spin(NED, Body), "Negate it"),
        (spin(Body, ECI), "between NED and ECI"),
        (spin(Camera, NED), "between Body and Camera"),
        (spin(Body, NED, Camera), "must be in Body or NED"),
        (AngularVelocity([1, 2, 3]), "untagged"),
    ],
)
def test_the_wrong_angular_velocity_is_refused(cls, w, fix):
    a = cls.identity(**FRAMES)
    for call in (lambda: a.rate(w), lambda: a.advanced(w, 1)):
        with pytest.raises(FrameMismatchError, match=fix):
            call()
    with pytest.raises(TypeError, match="AngularVelocity"):
        a.advanced(Vector([1, 2, 3], Body), 1)


def test_the_chain_rule():
    cb, ba, ca = spin("c", "b"), spin("b", "a", xyz=[4, 5, 6]), spin("c", "a", xyz=[5, 7, 9])
    assert cb + ba == ba + cb == ca
    assert ca - ba == cb
    assert ca - cb == ba
    assert -cb == spin("b", "c", xyz=[-1, -2, -3])
    assert (cb / 2).xyz.tolist() == [0.5, 1, 1.5]
    for wrong, fix in [
        (lambda: ca + ba, "Use - instead"),
        (lambda: cb - ba, r"Use \+ instead"),
        (lambda: cb + spin("x", "y"), "link is missing"),
        (lambda: cb + spin("b", "a", NED), "Express it in Body"),
        (lambda: cb.isclose(ca), "relative to b"),
        (lambda: AngularVelocity.stack([cb, ba]), "of c"),
    ]:
        with pytest.raises(FrameMismatchError, match=fix):
            wrong()


def test_the_transport_theorem_against_finite_differences():
    a, w = Quaternion.random(rng=3, **FRAMES), spin(Body, NED)
    v, v_rate = Vector([1, -2, 0.5], Body), Vector([0.1, 0.2, 0.3], Body)
    before, after = (~a.advanced(w, t) @ (v + t * v_rate) for t in (-1e-6, 1e-6))
    assert (~a @ w.transport(v, v_rate)).isclose((after - before) / 2e-6, 1e-8)
    with pytest.raises(FrameMismatchError):
        w.transport(v, ~a @ v_rate)


def test_a_vector_brings_its_frame_and_takes_it_back():
    in_eci = Vector([0, 0, 180], ECI)
    w = AngularVelocity(in_eci, of=Body, relative_to=ECI, degrees=True)
    assert w == spin(Body, ECI, ECI, [0, 0, np.pi])
    assert w.vector == Vector([0, 0, np.pi], ECI)
    assert w + in_eci == spin(Body, ECI, ECI, [0, 0, np.pi + 180])
    assert w - in_eci == spin(Body, ECI, ECI, [0, 0, np.pi - 180])
    for wrong in (
        lambda: AngularVelocity(in_eci, of=Body, relative_to=ECI, frame=Body),
        lambda: w + Vector([1, 0, 0], Body),
        lambda: w - Vector([1, 0, 0], Body),
    ):
        with pytest.raises(FrameMismatchError, match="Express it in"):
            wrong()
    for wrong in (lambda: Vector(w, ECI), lambda: in_eci + w, lambda: in_eci.cross(w)):
        with pytest.raises(TypeError, match=r"\.vector"):
            wrong()


def test_the_advice_for_two_values_of_one_motion():
    old, new = spin(Body, NED, xyz=[10, 0, 0]), spin(Body, NED, xyz=[0, 10, 0])
    with pytest.raises(FrameMismatchError, match=r"w1 \+ w2.vector"):
        0.9 * old + 0.1 * new
    assert 0.9 * old + (0.1 * new).vector == spin(Body, NED, xyz=[9, 1, 0])
    with pytest.raises(FrameMismatchError, match=r"their gap, write w1 \+ w2"):
        old - -new
    close((old + -new).xyz, [10, -10, 0])


def test_321_gives_the_yaw_rate_first_and_its_docstring_says_so():
    (yaw, pitch, roll), (p, q, r) = (0.3, 0.2, 0.1), (0.4, -0.5, 0.6)
    turning = q * np.sin(roll) + r * np.cos(roll)
    textbook = [
        turning / np.cos(pitch),
        q * np.cos(roll) - r * np.sin(roll),
        p + turning * np.tan(pitch),
    ]
    close(EulerAngles([yaw, pitch, roll], "321").rate([p, q, r]), textbook)
    assert '"321" gives the yaw rate first' in EulerAngles.rate.__doc__
