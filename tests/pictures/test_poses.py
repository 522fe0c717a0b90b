"""Pictures of poses and points: where things are drawn, read back from the artists and the SVG."""

import numpy as np
import pytest
from matplotlib import pyplot

from rotations import (
    DCM,
    EulerAngles,
    FrameGraph,
    Point,
    Pose,
    RotationError,
    Vector,
    explain,
    plot,
)
from rotations.frames import ECEF, NED, Body

from ..support import Camera, close
from .test_display import PIXEL, lines, shown_text
from .test_plot import legend, points

E = EulerAngles([10, 20, 50], degrees=True, source=NED, target=Body)
FLYING = Pose(E, [4, 3, -12])
MOUNT = Pose(DCM.random(rng=0, source=Body, target=Camera), [2, 0, 1])


def axes_and_origin(ax, frame):
    starts, tips = np.stack([points(ax, f"{frame} {letter}") for letter in "xyz"], axis=1)
    close(starts, starts[[0, 0, 0]])
    return (tips - starts) / np.linalg.norm(tips[0] - starts[0]), starts[0]


@pytest.mark.parametrize("poses", [(FLYING, MOUNT), (~MOUNT, ~FLYING)])
def test_frames_vectors_and_points_are_at_their_coordinates(poses):
    ax = plot.frames(*poses, vectors=Vector([0, 5, 0], Body), points=Point([1, 2, 3], Body))
    expected = {
        NED: (np.eye(3), [0, 0, 0]),
        Body: (E.matrix, [4, 3, -12]),
        Camera: (MOUNT.attitude.matrix @ E.matrix, [4, 3, -12] + E.matrix.T @ [2, 0, 1]),
    }
    rounding = 13 * 4e-15  # The usual tolerance, for coordinates of 13 in place of 1.
    for frame, (axes, origin) in expected.items():
        close(np.vstack(axes_and_origin(ax, frame)), np.vstack([axes, origin]), rounding)
    start, tip = points(ax, "v")
    close(start, [4, 3, -12], rounding)
    close((tip - start) / np.linalg.norm(tip - start), E.matrix[1])
    close(points(ax, "p")[0], [4, 3, -12] + E.matrix.T @ [1, 2, 3], rounding)
    assert [line.get_marker() for line in ax.lines if line.get_gid() == "p"] == ["o"]
    assert legend(ax)[-1] == "p at (1, 2, 3) in Body"
    assert "13" in [label.get_text() for label in ax.texts]


@pytest.mark.parametrize("size", [0, 0.2, 100, 6.4e6])
def test_any_offset_fills_the_picture_with_one_scale_on_all_axes(size):
    pose = Pose(DCM.random(rng=1, source=ECEF, target=Body), np.array([0.6, 0, 0.8]) * size)
    ax = plot.frames(pose)
    low, high = np.transpose([ax.get_xlim(), ax.get_ylim(), ax.get_zlim()])
    drawn = np.concatenate([np.transpose(line.get_data_3d()) for line in ax.lines])
    assert ((low < drawn) & (drawn < high)).all()
    close((high - low) / (high - low)[0], [1, 1, 1])
    assert np.ptp(drawn, axis=0).max() > (high - low)[0] / 4

    flat = plot.frames(pose, ax=pyplot.subplots()[1])
    low, high = np.transpose([flat.get_xlim(), flat.get_ylim()])
    drawn = np.concatenate([line.get_xydata() for line in flat.lines])
    assert ((low < drawn) & (drawn < high)).all()


def test_frames_that_share_an_origin_have_no_distance_between_them():
    ax = plot.frames(Pose(E), Pose(MOUNT.attitude))
    assert "offset" not in [line.get_gid() for line in ax.lines]
    assert len(ax.texts) == 9


def test_what_has_no_origin_or_no_place_is_an_error():
    for call in (
        lambda: plot.frames(FLYING, MOUNT.attitude),
        lambda: plot.frames(E, points=Point([1, 2, 3], NED)),
        lambda: explain(MOUNT, E),
    ):
        with pytest.raises(TypeError, match=r"write Pose\(a\)"):
            call()
    with pytest.raises(TypeError, match="points="):
        plot.frames(FLYING, vectors=Point([1, 2, 3], NED))
    with pytest.raises(TypeError, match="each point must be of type Point"):
        plot.frames(FLYING, points=Vector([1, 2, 3], NED))
    with pytest.raises(TypeError, match="vectors must be a list or a dict, not None"):
        plot.frames(FLYING, vectors=None)
    with pytest.raises(RotationError, match="the point 'p' is in Camera"):
        plot.frames(FLYING, points=Point([1, 2, 3], Camera))
    with pytest.raises(RotationError, match="missing pose"):
        plot.frames(FLYING, Pose.identity(source="a", target="b"))
    batch = Pose(E, [[1, 0, 0], [2, 0, 0]])
    for no_track in (batch[:, None], batch[:0]):
        with pytest.raises(RotationError, match=r"as a track"):
            plot.frames(no_track)
    with pytest.raises(RotationError, match=r"\(3,\) and \(2,\) do not broadcast"):
        plot.frames(batch, Pose.stack([MOUNT] * 3))
    close(axes_and_origin(plot.frames(*batch), "Body (2)")[1], [2, 0, 0])


@pytest.mark.parametrize(("value", "name"), [(FLYING, "Body x"), (FLYING.origin, "point")])
def test_a_card_draws_the_position_in_its_direction(value, name):
    drawn = lines(value)
    offset = drawn[name][0] - drawn["NED x"][0]
    on_screen = np.array([np.diff(drawn[f"NED {letter}"], axis=0)[0] for letter in "xyz"])
    expected = [4, 3, -12] @ on_screen
    expected *= np.linalg.norm(offset) / np.linalg.norm(expected)
    assert abs(offset - expected).max() < 4 * PIXEL
    assert "4 3 -12" in shown_text(value)


def test_cards_of_batches_and_graphs():
    batch = Pose(E, np.arange(300).reshape(50, 2, 3))
    for value in (batch, batch.origin):
        assert "40 points in NED" in shown_text(value)
        assert "batch of shape (0, 2)" in shown_text(value[:0])
    assert "are poses" in shown_text(FrameGraph([FLYING, MOUNT.attitude]))
    assert "are poses" not in shown_text(FrameGraph([E]))
    assert "NED ====&gt; Body" in FrameGraph([FLYING])._repr_html_()


def test_explain_lays_out_a_chain_of_poses():
    words = repr(explain(MOUNT, FLYING))
    assert "T^{Camera}_{Body} T^{Body}_{NED} = T^{Camera}_{NED}" in words
    assert "The origin of Camera is at (2, 0, 1) in Body." in words
    assert all(line.strip() in words for line in str(MOUNT @ FLYING).splitlines())
    assert "(Body -> Camera) @ (NED -> Body) gives NED -> Camera" in repr(explain(FLYING, MOUNT))
    assert "The pose takes NED to Body" in shown_text(explain(FLYING))
    assert "a batch of shape (2,)" in repr(explain(Pose.stack([FLYING] * 2)))
