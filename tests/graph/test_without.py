import pytest

from rotations import FrameGraph, Quaternion, RotationError
from rotations.frames import ECEF, NED, Body

from ..support import close, single_axis


def yaw(angle, source, target):
    return Quaternion.about("z", angle).with_frames(source=source, target=target)


EDGES = yaw(0.1, ECEF, NED), yaw(0.2, NED, Body), yaw(-0.2, Body, NED)


@pytest.mark.parametrize(("source", "target"), [(NED, Body), ("Body", "NED")])
def test_every_edge_between_the_two_goes(source, target):
    graph = FrameGraph(EDGES, atol=0.01)
    smaller = graph.without(source=source, target=target)
    assert smaller == FrameGraph(EDGES[:1], atol=0.01)
    assert (smaller.frames, graph.edges) == ((ECEF, NED), EDGES)
    assert smaller.without(source=ECEF, target=NED).frames == ()


def test_the_rest_of_a_loop_takes_over():
    graph = FrameGraph([*EDGES, yaw(0.305, ECEF, Body)], atol=0.01).without(source=ECEF, target=NED)
    close(graph.attitude(source=ECEF, target=NED).matrix, single_axis("Z", 0.105))


def test_an_edge_that_is_not_there():
    with pytest.raises(RotationError, match=r"no edge joins ECEF to Body.\n.*ECEF -> NED -> Body"):
        FrameGraph(EDGES).without(source=ECEF, target=Body)
    with pytest.raises(RotationError, match="Did you mean 'Body'"):
        FrameGraph(EDGES).without(source=NED, target="body")
