"""`Pose` against SciPy's `RigidTransform`. Each gets its input in its own convention."""

from statistics import geometric_mean

import numpy as np
from scipy.spatial.transform import RigidTransform, Rotation

from rotations import Point, Pose, Quaternion
from rotations.frames import ECEF, NED, Body

from .timing import duration, race, ratio, table

COUNTS = {"1": None, "100": 100, "a million": 1_000_000}


def poses():
    columns = [{job: _times(*pair) for job, pair in _jobs(n).items()} for n in COUNTS.values()]
    rows = []
    for job in columns[0]:
        times = [column[job] for column in columns]
        rows.append(
            [job, *(f"{ratio(theirs / ours)} ({duration(ours)})" for ours, theirs in times)]
        )
    # Returning a matrix that is kept already takes almost no time, which would flatter the mean.
    for column in columns:
        del column["read the matrix again"]
    ratios = [[theirs / ours for ours, theirs in column.values()] for column in columns]
    rows.append(
        ["geometric mean, without the last job", *(ratio(geometric_mean(each)) for each in ratios)]
    )
    table("Poses, against `RigidTransform`, with our time in brackets", ["Job", *COUNTS], rows)
    print(f"\nThe geometric mean over the three sizes is {geometric_mean(np.ravel(ratios)):.1f}.")


def _times(ours, theirs):
    return tuple(race({"ours": ours, "SciPy": theirs}).values())


def _jobs(count):
    """Our way and SciPy's. Both keep the matrix: SciPy from the start, and we once it is read."""
    rng = np.random.default_rng(0)
    rotation = Rotation.random(count, rng=rng)
    wxyz, xyzw = rotation.as_quat(scalar_first=True), rotation.as_quat()
    origin, xyz = rng.normal(size=(2, *rotation.shape, 3))

    def make():
        return Pose(Quaternion(wxyz, source=NED, target=Body), Point(origin, NED))

    def make_scipy():
        return RigidTransform.from_components(origin, Rotation.from_quat(xyzw))

    pose, transform = make(), make_scipy()
    earlier = pose.with_frames(source=ECEF, target=NED)
    point = Point(xyz, NED)
    matrix = transform.as_matrix()
    assert np.allclose((~(pose @ earlier)).matrix, (transform * transform).as_matrix())
    return {
        "make from a quaternion and an origin": (make, make_scipy),
        "make from a matrix": (
            lambda: Pose.from_matrix(matrix, source=NED, target=Body),
            lambda: RigidTransform.from_matrix(matrix),
        ),
        "compose": (lambda: pose @ earlier, lambda: transform * transform),
        "invert": (lambda: ~pose, transform.inv),
        "apply": (lambda: (pose @ point).xyz, lambda: transform.apply(xyz)),
        "make, and read the matrix": (lambda: make().matrix, lambda: make_scipy().as_matrix()),
        "read the matrix again": (lambda: pose.matrix, transform.as_matrix),
    }
