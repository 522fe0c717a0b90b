import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from rotations import DCM, Quaternion, RotationError, RotationVector, Untagged, Vector, align
from rotations.frames import NED, Body

from ..support import AWKWARD, close, every_class, same, scipy_rotation

pytestmark = pytest.mark.usefixtures("both_ways")

FRAMES = {"source": NED, "target": Body}
TRUTH = Quaternion.random(rng=0, **FRAMES)


@every_class
def test_mean_against_scipy(cls):
    rng = np.random.default_rng(0)
    batch, weights = cls.random((7, 2), rng=rng, source=NED, target=Body), rng.random(7)
    mean = batch.mean(weights)
    assert (type(mean), mean.shape, mean.source, mean.target) == (cls, (2,), NED, Body)
    for i in range(2):
        theirs = scipy_rotation(batch[:, i].to_quaternion().wxyz).mean(weights)
        close(mean[i].active_matrix, theirs.as_matrix(), 1e-13)
    same(batch.mean(axis=-1)[3], batch[3, 0].slerp(batch[3, 1], 0.5), 1e-13)
    same(batch.mean(np.outer(weights, [1, 9])), mean, 1e-13)


def test_the_mean_ignores_signs():
    same(Quaternion.stack([TRUTH, TRUTH.negated()]).mean(), TRUTH)


@pytest.mark.parametrize(
    ("shape", "options", "message"),
    [
        (0, {}, "no attitudes"),
        ((), {}, "needs a batch"),
        (3, {"axis": 1}, "The last axis is 0"),
        (3, {"axis": -2}, "axis -2"),
        (3, {"weights": [1, 1]}, "one weight for each"),
        (3, {"weights": [1, -2, 1]}, "sum of the weights"),
        (3, {"weights": [1, np.nan, 1]}, "a weight is nan"),
        (3, {"weights": [1, np.inf, 1]}, "infinite"),
        (3, {"weights": [0, 0, 0]}, "every weight is zero"),
    ],
)
def test_means_that_do_not_exist(shape, options, message):
    with pytest.raises(RotationError, match=message):
        Quaternion.random(shape, rng=0).mean(**options)


@pytest.mark.parametrize("noise", [0, 0.01, 3])
@pytest.mark.parametrize("pairs", [2, 3, 20])
def test_align_against_scipy(pairs, noise):
    rng = np.random.default_rng(pairs)
    known, weights = rng.normal(size=(5, pairs, 3)), rng.random(pairs)
    seen = TRUTH.transform(known) + noise * rng.normal(size=known.shape)
    found = align(Vector(known, NED), Vector(seen, Body), weights)
    assert (found.attitude.source, found.attitude.target) == (NED, Body)
    for i in range(5):
        theirs, _ = Rotation.align_vectors(seen[i], known[i], weights)
        close(found.attitude[i].matrix, theirs.as_matrix(), 1e-12)
        misses = seen[i] - theirs.apply(known[i])
        close(found.residual[i], np.sqrt(weights @ (misses**2).sum(axis=1)), 1e-12)
        same(
            align(Vector(known[i], NED), Vector(seen[i], Body), weights).attitude,
            found.attitude[i],
            1e-13,
        )


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
@pytest.mark.parametrize("weights", [[1, 1], [1, 1e-20], [np.inf, 1], [1, np.inf]])
def test_exact_pairs_give_the_attitude_to_rounding(weights, scale):
    truth, known = Quaternion(AWKWARD), scale * np.array([[1, 2, 3], [-2, 0.5, 1]])
    found = align(known, truth[:, None].transform(known), weights).attitude
    assert found.source is found.target is Untagged
    same(found, truth)


def test_one_pair_gives_the_shortest_turn():
    a, b = Vector(np.random.default_rng(0).normal(size=(2, 20, 1, 3))).unit().xyz
    found = align(a, 3 * b).attitude
    close(found[:, None].transform(a), b)
    close(found.angle, np.arccos((a * b).sum(axis=(1, 2))), 1e-13)
    same(align([a[0, 0], -2 * a[0, 0]], [b[0, 0], -2 * b[0, 0]]).attitude, found[0])
    with pytest.raises(RotationError, match="undetermined"):
        _ = align(a[0, 0], b[0, 0]).covariance


@pytest.mark.parametrize("a", [*np.eye(3), np.array([1, 2, 3]) / np.sqrt(14)], ids=str)
@pytest.mark.parametrize("gap", [0, 1e-12, 1e-7])
def test_opposite_vectors(a, gap):
    b = -a + gap * np.cross(a, [0.3, -0.5, 0.8])
    found = align(a, b).attitude
    close(found @ a, b, 1e-14)
    close(found.angle, np.pi, gap + 1e-15)


def test_flat_and_mirrored_fits_are_rotations():
    flat = np.random.default_rng(0).normal(size=(6, 3)) * [1, 1, 0]
    close(align(flat, flat * [1, -1, 1]).attitude.matrix, np.diag([1, -1, -1]))
    axes = np.diag([3, 2, 1])
    mirrored = align(axes, axes * [1, 1, -1])
    close(mirrored.attitude.matrix, np.eye(3))
    close(mirrored.residual, 2)


def test_an_infinite_weight_is_triad():
    known, seen = np.random.default_rng(0).normal(size=(2, 2, 3))
    first, second = (DCM.from_axes(x=v[0], y=np.cross(*v)).matrix for v in (known, seen))
    close(align(known, seen, [np.inf, 1]).attitude.matrix, second.T @ first)


@pytest.mark.parametrize("sigmas", [[1e-3, 4e-3, 2e-3], [0, 4e-3, 2e-3]])
def test_covariance_against_monte_carlo(sigmas):
    rng, runs = np.random.default_rng(0), 20_000
    known = Vector([[1, 0, 0], [1, 0.4, 0], [2, 0, 1]], NED)
    seen = TRUTH @ known
    weights = [sigma**-2 if sigma else np.inf for sigma in sigmas]
    noisy = seen + Vector(rng.normal(size=(runs, 3, 3)) * np.c_[sigmas], Body)
    errors = RotationVector.from_attitude(TRUTH @ ~align(known, noisy, weights).attitude).vector
    covariance = align(known, seen, weights).covariance
    assert covariance.frame is Body
    sizes, axes = np.linalg.eigh(covariance.matrix)
    # Whitened, so that the small variances are held to 4% as well as the large.
    free = sizes > 1e-12
    white = errors @ axes[:, free] / np.sqrt(sizes[free])
    close(white.T @ white / runs, np.eye(3 if all(sigmas) else 1), 0.04)
    close(errors @ axes[:, ~free], np.zeros((runs, (~free).sum())), 1e-14)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((Vector([1, 0, 0], NED), [1, 0, 0]), TypeError, "only one side"),
        ((np.ones((4, 3)), np.eye(3)[:2]), RotationError, "4 source vectors and 2 target"),
        ((np.empty((0, 3)), np.empty((0, 3))), RotationError, "at least one pair"),
        ((np.eye(3), np.diag([1, 0, 1]), [1, np.inf, 1]), RotationError, "zero vector in row 1"),
        ((np.diag([0, 1, 1]), np.diag([1, 0, 1]), [1, 1, 0]), RotationError, "every pair has"),
        ((np.eye(3), np.diag([1, np.nan, 1])), RotationError, "target_vectors holds NaN.* row 1"),
        ((np.diag([1, np.inf, 1]), np.eye(3)), RotationError, "give them a weight of zero"),
        ((np.eye(3), np.eye(3), [np.inf, np.inf, 1]), RotationError, "two weights are infinite"),
        (([[1, 0, 0]] * 2, [[0, 1, 0], [0, -1, 0]]), RotationError, "cancel out"),
    ],
)
def test_bad_pairs(arguments, error, message):
    with pytest.raises(error, match=message):
        align(*arguments)


def noisy_pairs(known, source_noise, target_noise, runs=400):
    rng = np.random.default_rng(1)
    noise = rng.normal(size=(2, runs, *known.shape))
    seen = TRUTH.transform(known) + target_noise * noise[1]
    weights = np.full(len(known), 1 / (source_noise**2 + target_noise**2))
    return Vector(known + source_noise * noise[0], NED), Vector(seen, Body), weights


def errors_of(found):
    return RotationVector.from_attitude(TRUTH @ ~found.attitude).vector


@pytest.mark.parametrize(
    ("cone", "source_noise", "target_noise"),
    [(0.003, 0, 0.01), (0.003, 0.01, 0), (0.005, 0.007, 0.007), (0.005, 0.004, 0.009)],
)
def test_covariance_in_a_cone_narrower_than_the_noise(cone, source_noise, target_noise):
    known = np.random.default_rng(0).normal([0, 0, 1], [cone, cone, 0], (200, 3))
    known, seen, weights = noisy_pairs(known, source_noise, target_noise)
    axes = TRUTH.matrix
    actual = (errors_of(align(known, seen, weights)) @ axes).std(axis=0)
    stated = axes.T @ align(known[:25], seen[:25], weights).covariance.matrix @ axes
    close(np.median(stated, axis=0).diagonal() ** 0.5 / actual, np.ones(3), 0.12)


@pytest.mark.parametrize("lengths", [[9.81, 50, 2], [0.1, 0.02, 0.5]])
def test_covariance_with_targets_in_units_of_their_own(lengths):
    known = np.array([[0, 0, 1], [0.6, 0, 0.8], [0, 1, 0]])
    seen, sigmas = TRUTH.transform(known) * np.c_[lengths], np.array([1e-4, 3e-4, 2e-4])
    noise = np.random.default_rng(0).normal(size=(10_000, 3, 3)) * np.c_[sigmas]
    errors = errors_of(align(Vector(known, NED), Vector(seen + noise, Body), sigmas**-2))
    root = np.linalg.cholesky(align(known, seen, sigmas**-2).covariance.matrix)
    close(np.cov(np.linalg.solve(root, errors.T)), np.eye(3), 0.05)


@pytest.mark.parametrize("noise", [(0, 0.01), (0.01, 0), (0.01, 0.01)], ids=str)
@pytest.mark.parametrize("down", [[0, 0, 1], [0.3, -0.5, 0.8]], ids=str)
def test_noisy_readings_of_one_direction_give_no_heading(down, noise):
    known, seen, weights = noisy_pairs(np.tile(down, (1000, 1)), *noise, runs=3)
    for a, b in zip(known, seen, strict=True):
        found = align(a, b, weights)
        with pytest.raises(RotationError, match="Add a pair that is far from parallel"):
            _ = found.covariance
        if not all(noise):
            same(
                found.attitude,
                align(a.xyz.mean(0), b.xyz.mean(0)).attitude.with_frames(**FRAMES),
                1e-3,
            )
    east = Vector([[0, 1, 0]], NED)
    a, b = Vector.concatenate([a, east]), Vector.concatenate([b, TRUTH @ east])
    found = align(a, b, np.append(weights, weights[0]))
    assert found.attitude.angle_to(TRUTH) < 3 * np.trace(found.covariance.matrix) ** 0.5 < 0.06


def same_fit(found, expected):
    close(found.attitude.matrix, expected.attitude.matrix, 1e-13)
    close(found.covariance.matrix, expected.covariance.matrix, 1e-12)


def three_by_three():
    """Three problems of three pairs, in which a wrong pairing of axes would still broadcast."""
    rng = np.random.default_rng(0)
    known = rng.normal(size=(3, 3, 3))
    seen = TRUTH.transform(known) + rng.normal(0, 0.01, known.shape)
    return known, seen, rng.uniform(0.5, 2, (3, 3))


@pytest.mark.parametrize(
    ("source", "target", "weight", "miss"),
    [(0, 0, 1, 0), (0, 1, 4, 12), (1, 0, 1, 3), (np.nan, 1, 0, 0), (1e300, -np.inf, 0, 0)],
)
def test_a_pair_that_counts_for_nothing(source, target, weight, miss):
    known, seen, weights = (each[0] for each in three_by_three())
    expected = align(known, seen, weights)
    found = align([*known, [source] * 3], [*seen, [target] * 3], [*weights, weight])
    same_fit(found, expected)
    close(found.residual**2, expected.residual**2 + miss, 1e-13)


@pytest.mark.parametrize("shared", [(), (0,), (1,), (2,), (0, 2), (1, 2)], ids=str)
def test_a_batch_of_problems_equals_its_rows_tagged_or_not(shared):
    known, seen, weights = three_by_three()
    weights[1, 2], weights[2, 0] = np.inf, 0
    given = [known, seen, weights]
    for i in shared:
        if i < 2:
            given[1 - i] = np.ones((3, 1, 1)) * given[1 - i][0] + 0.01 * given[1 - i]
        given[i] = given[i][0]
    found = align(Vector(given[0], NED), Vector(given[1], Body), given[2])
    for row in range(3):
        alone = align(*(each if i in shared else each[row] for i, each in enumerate(given)))
        close(found.attitude[row].matrix, alone.attitude.matrix, 1e-13)
        close(found.covariance[row].matrix, alone.covariance.matrix, 1e-12)
        close(found.residual[row], alone.residual, 1e-13)


@pytest.mark.parametrize("axis", [0, 1, 2, -1, -2, -3])
def test_a_batch_of_means_equals_its_rows(axis):
    batch, weights = Quaternion.random((3, 3, 3), rng=0), np.array([1.0, 0, 5])
    rows = np.moveaxis(batch.wxyz, axis % 3, 2)
    full = np.moveaxis(np.broadcast_to(weights, (3, 3, 3)), 2, axis)
    for found in (batch.mean(weights, axis), batch.mean(full, axis)):
        for row in np.ndindex(3, 3):
            theirs = scipy_rotation(rows[row]).mean(weights)
            close(found[row].active_matrix, theirs.as_matrix(), 1e-13)


def test_an_alignment_neither_changes_nor_follows_its_inputs():
    given = three_by_three()
    found = align(*given)
    for mine, fresh in zip(given, three_by_three(), strict=True):
        close(mine, fresh, 0)
        mine[:] = 1
    same_fit(found, align(*three_by_three()))


@pytest.mark.parametrize("tilt", [0.3, 1.0])
def test_the_heading_about_a_held_pair_in_closed_form(tilt):
    pairs = [[0, 0, 1], [np.sin(tilt), 0, np.cos(tilt)]]
    found = align(pairs, pairs, [np.inf, 0.02**-2])
    close(found.covariance.matrix, np.diag([0, 0, (0.02 / np.sin(tilt)) ** 2]))


def test_a_lone_weight_is_for_a_lone_pair():
    close(align([1, 0, 0], [0, 3, 0], 4).residual, 4)
    with pytest.raises(RotationError, match="one weight for each"):
        align(np.eye(3)[:2], np.eye(3)[:2], 4)
