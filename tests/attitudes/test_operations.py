import numpy as np
import pytest
from scipy.spatial.transform import Rotation, Slerp

from rotations import (
    DCM,
    Attitude,
    EulerAngles,
    InvalidRotationError,
    ModifiedRodrigues,
    Quaternion,
    RotationError,
    RotationVector,
    Tensor,
    Untagged,
    Vector,
)
from rotations.frames import NED, Body

from ..support import HALF, close, every_class, given, same, scipy_rotation, single_axis

pytestmark = pytest.mark.usefixtures("both_ways")


@every_class
def test_the_satellite(cls):
    a = (
        cls.identity()
        .turned("x", -30, degrees=True)
        .turned("z", 50, degrees=True)
        .turned("y", 40, degrees=True, fixed=True)
    )
    close(np.degrees(a.angle), 76.5178, 5e-5)
    close(a.axis, [-0.130495, 0.649529, 0.749055], 5e-7)


@every_class
@pytest.mark.parametrize("axis", "XYZ")
def test_about(cls, axis):
    a = cls.about(axis, [0.3, -2.0])
    assert type(a) is cls
    close(a.matrix, [single_axis(axis, 0.3), single_axis(axis, -2.0)])


@every_class
@pytest.mark.parametrize("batch", [False, True])
def test_hard_cases(cls, batch):
    def through(a):
        return given(cls.from_attitude(a[None] if batch else a))

    def first(array):
        return array[0] if batch else array

    half_turn = through(DCM([[0, 1, 0], [1, 0, 0], [0, 0, -1]])).to_rotation_vector()
    vector = first(half_turn.vector)
    close(vector * np.sign(vector[0]), [2.221441469079183, 2.221441469079183, 0])
    close(first(through(Attitude.about([-1, 2, 2], np.pi - 1e-9)).axis) * 3, [-1, 2, 2], 1e-14)

    for size in (1e-9, 1e-200):
        tiny = through(Quaternion([1, size / 2, 0, 0]))
        close(first(tiny.angle) / size, 1, 5e-16)
        close(first(tiny.angle_to(cls.identity())) / size, 1, 5e-16)

    close(first(through(RotationVector([0, 0, 0])).axis), [1, 0, 0], 0)
    close(first((through(Quaternion([-1, 0, 0, 0])) ** 0.5).matrix), np.eye(3), 0)
    negative = through(Quaternion([-0.999, -0.002, 0, 0])).to_rotation_vector()
    close(first(negative.vector), [0.004003998654651, 0, 0])
    integers = through(DCM([[0, 1, 0], [-1, 0, 0], [0, 0, 1]]))
    close(first(integers.to_quaternion().wxyz), [HALF, 0, 0, HALF])


@every_class
def test_no_drift(cls):
    r, t = cls.random(rng=0), cls.random(rng=1)
    for _ in range(100):
        r = (t @ ~r) @ r
    same(r, t)


def test_a_million_small_steps():
    a, step = Quaternion.identity(), Quaternion.about([1, 2, 2], 1e-6)
    for _ in range(1_000_000):
        a = step @ a
    close(np.linalg.norm(a.wxyz), 1, 5e-16)
    same(a, Quaternion.about([1, 2, 2], 1.0), 1e-10)


@every_class
def test_slerp(cls):
    q = Quaternion.random(rng=2)
    for end in (q, q.negated()):
        same(cls.from_attitude(q).slerp(end, 0.3), q)
    west, east = (cls.about("z", yaw, degrees=True) for yaw in (170, -170))
    same(west.slerp(east, 0.5), cls.about("z", np.pi))

    ends, t = Quaternion.random(2, rng=3), np.linspace(0, 1, 7)
    path = cls.from_attitude(ends[0]).slerp(ends[1], t)
    close(path.active_matrix, Slerp([0, 1], scipy_rotation(ends.wxyz))(t).as_matrix())


@every_class
def test_power(cls):
    a = cls.random(5, rng=4)
    same(a**3, a @ a @ a)
    same(a**-1, ~a)
    same((a**0.5) @ (a**0.5), a)


@every_class
def test_isclose_ignores_class_and_sign(cls):
    q = Quaternion.random(rng=5)
    assert cls.from_attitude(q).isclose(q.negated()) is True
    turned = cls.from_attitude(q.turned("x", [1e-10, 1e-8]))
    assert turned.isclose(q).tolist() == [True, False]
    assert turned.isclose(q, atol=1e-7).all()


def test_rotate_is_active_and_stays_in_the_source_frame():
    turned = Attitude.about("z", np.pi / 2, source=NED, target=Body).rotate(Vector([1, 0, 0], NED))
    assert turned.isclose(Vector([0, 1, 0], NED))


def test_random_is_uniform_and_seeded():
    a = Attitude.random(20_000, rng=6)
    assert a == Attitude.random((20_000,), rng=np.random.default_rng(6))
    angles = np.sort(a.angle)
    close((angles - np.sin(angles)) / np.pi, np.linspace(0, 1, len(a)), 0.015)
    close(a.matrix.mean(axis=0), np.zeros((3, 3)), 0.02)


def test_quaternion_signs():
    q = Quaternion([[-0.6, 0.8, 0, 0], [0, 0, -1, 0]])
    assert q.negated().wxyz.tolist() == [[0.6, -0.8, 0, 0], [0, 0, 1, 0]]
    assert q.canonical() == q.negated()
    assert (q[0].w, q[0].x, q.y.tolist(), q.z.tolist()) == (-0.6, 0.8, [0, -1], [0, 0])
    smooth = Quaternion.about("z", np.linspace(0, 20, 40))
    signs = np.random.default_rng(7).choice([-1, 1], (40, 1))
    close(Quaternion(smooth.wxyz * signs * signs[0]).continuous().wxyz, smooth.wxyz, 0)


def test_dcm_constructors():
    m = single_axis("X", 0.3) @ single_axis("Z", 1.0)
    close(DCM.from_active(m.T).matrix, m, 0)
    close((~DCM(m)).matrix, m.T, 0)
    close(DCM(m).direction_angles, np.arccos(m))
    for names in ("xy", "yz", "zx", "xyz"):
        close(DCM.from_axes(**{name: 5 * m["xyz".index(name)] for name in names}).matrix, m)
    with pytest.raises(TypeError, match="at least two"):
        DCM.from_axes(x=[1, 0, 0])
    with pytest.raises(InvalidRotationError, match="not perpendicular"):
        DCM.from_axes(x=[1, 0, 0], y=[1, 1, 0])
    with pytest.raises(InvalidRotationError, match="reflection"):
        DCM.from_axes(x=[1, 0, 0], y=[0, 1, 0], z=[0, 0, -1])


def test_modified_rodrigues():
    peer = Rotation.random(50, rng=8)
    sigma = ModifiedRodrigues.from_attitude(Quaternion.from_xyzw(peer.as_quat()))
    close(sigma.sigma, peer.as_mrp())
    same(sigma.shadow(), sigma)
    assert np.all(np.linalg.norm(sigma.shadow().sigma, axis=1) > 1)
    close(ModifiedRodrigues([1e-200, 0, 0]).shadow().angle / 4e-200, 1)
    with pytest.raises(InvalidRotationError, match=r"row 1.*infinity"):
        ModifiedRodrigues([[1, 0, 0], [0, 0, 0]]).shadow()


@every_class
def test_indexing_follows_numpy(cls):
    a = given(cls.random((3, 4, 2), rng=9))
    rows = np.arange(24).reshape(3, 4, 2)
    flat = np.asarray(a).reshape(24, *cls.numbers_shape)
    for index in np.s_[
        1,
        -1,
        1:,
        ::-1,
        (..., 0),
        (0, 1, 1),
        ([0, 2], slice(None), [0, 1]),
        None,
        rows > 5,
        rows < 0,
    ]:
        close(np.asarray(a[index]), flat[rows[index]], 0)
    assert len(a) == 3
    assert cls.stack(list(a)) == cls.concatenate([a[:1], a[1:]]) == a
    assert a[rows < 0].matrix.shape == (0, 3, 3)
    with pytest.raises(IndexError):
        a[0, 0][2]


@every_class
def test_a_single_attitude_is_not_a_batch(cls):
    a = cls.identity()
    assert a
    assert a != a[None] == a[..., None] == a[None, ...]
    assert (a[()], a[None, None].shape) == (a, (1, 1))
    assert not a[None][:0]
    for misuse in (len, iter, lambda a: a[0]):
        with pytest.raises(TypeError, match="not a batch"):
            misuse(a)


def test_joining():
    e, q = EulerAngles([7, 0, 0], degrees=False), Quaternion.random(rng=1)
    assert Attitude.stack([e, e]).angles[:, 0].tolist() == [7, 7]
    assert type(Attitude.stack([q, e])) is Quaternion
    close(DCM.stack([e, q]).matrix, [e.matrix, q.matrix])
    for bad, message in [
        (lambda: Attitude.stack([]), "nothing"),
        (lambda: Attitude.stack([q, q[None]]), "concatenate"),
        (lambda: Attitude.concatenate([q, q]), "stack"),
        (lambda: Attitude.random(3) @ Attitude.random(4), "do not broadcast"),
    ]:
        with pytest.raises(RotationError, match=message):
            bad()


@every_class
@pytest.mark.parametrize(
    ("misuse", "spelling"),
    [
        (lambda a: a * a, "b_to_c @ a_to_b"),
        (lambda a: 2 * a, r"a \*\* t"),
        (lambda a: np.ones(3) * a, "a @ vector"),
        (lambda a: a + a, "turned"),
        (lambda a: a - a, "angle_to"),
        (lambda a: a / a, "~b"),
        (lambda a: np.eye(3) @ a, "on the left"),
        (lambda a: Vector([1, 0, 0]) @ a, "on the left"),
        (lambda a: a @ np.eye(3), r"DCM\(matrix\)"),
        (lambda a: a @ np.ones((5, 3)), "transform"),
        (lambda a: a @ Tensor(np.eye(3)), r"transform\(tensor\)"),
        (lambda a: a.angle_to(np.asarray(a)), "constructor"),
    ],
)
def test_misuse_names_the_right_spelling(cls, misuse, spelling):
    with pytest.raises(TypeError, match=spelling):
        misuse(cls.identity())


def test_only_a_quaternion_is_negated():
    with pytest.raises(TypeError, match="For the inverse, write ~a"):
        _ = -DCM.identity()


def test_one_quaternion_is_continuous():
    assert Quaternion([-1, 0, 0, 0]).continuous().wxyz.tolist() == [-1, 0, 0, 0]


def test_untagged_axes_make_an_untagged_matrix():
    made = DCM.from_axes(x=Vector([0, 1, 0]), z=Vector([0, 0, 1]))
    assert made.target is Untagged and made.matrix[1].tolist() == [-1, 0, 0]


def test_batches_that_do_not_broadcast_are_not_called_an_overflow():
    with pytest.raises(RotationError, match="do not broadcast"):
        Quaternion.random(2, rng=0).slerp(Quaternion.random(3, rng=0), 0.5)
