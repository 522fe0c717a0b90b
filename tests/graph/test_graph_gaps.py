import numpy as np
import pytest

from rotations import AttitudeHistory, FrameGraph, Quaternion, RotationError

from ..support import close

# The sample at 5 s is alone between two gaps.
BROKEN = np.r_[0:3:61j, 5, 7:10:61j]
COARSE = np.linspace(0, 10, 26)


def yawing(times, max_gap=None, offset=0.0):
    yaws = Quaternion.about("z", 0.02 * times**2 + offset, source="a", target="b")
    return AttitudeHistory(times, yaws, max_gap=max_gap)


def yaw(graph, at, **how):
    return graph.attitude(source="a", target="b", at=at, method="cubic", **how).angle


def test_a_time_in_a_gap_goes_by_another_edge():
    graph, t = FrameGraph([yawing(BROKEN, 0.5), ~yawing(COARSE)]), np.array([1, 3, 4.1, 6, 8])
    close(yaw(graph, t), 0.02 * t**2, 1e-12)
    close(graph.angular_velocity(of="b", relative_to="a", at=t).z, 0.04 * t, 1e-12)


def test_a_gap_is_not_extrapolated_into_but_another_edge_is():
    broken, short = yawing(BROKEN, 0.5), yawing(COARSE[:6])
    close(yaw(FrameGraph([broken, short]), 3.1, extrapolate=True), 0.08 + 0.08 * 1.1, 1e-12)
    with pytest.raises(RotationError, match=r"on the edge \(a -> b\).* in the gap"):
        yaw(FrameGraph([broken]), 3.1, extrapolate=True)


def test_a_lone_sample_has_no_rate():
    with pytest.raises(RotationError, match=r"on the edge \(a -> b\), no motion"):
        FrameGraph([yawing(BROKEN, 0.5)]).angular_velocity(of="b", relative_to="a", at=5)


@pytest.mark.parametrize("when", [3, 5, 7])
def test_a_loop_is_checked_up_to_the_edge_of_a_gap(when):
    with pytest.raises(RotationError, match=f"fails to close.* at t = {when}"):
        FrameGraph([yawing(BROKEN, 0.5, 0.1 * np.equal(BROKEN, when)), yawing(COARSE)])


def test_a_loop_is_checked_where_only_the_gaps_show_common_times():
    early, late = np.r_[0, 2:3:11j, 10], np.r_[0.5, 2:3:11j, 9]
    FrameGraph([yawing(early, 0.5), yawing(late, 0.5)])
    with pytest.raises(RotationError, match="fails to close"):
        FrameGraph([yawing(early, 0.5), yawing(late, 0.5, 0.1)])


def test_order_does_not_choose_between_histories_that_differ_only_in_gaps():
    times = np.r_[0:3:7j, 7:10:7j]
    wavy = Quaternion.about("z", np.sin(times), source="a", target="b")
    edges = [AttitudeHistory(times, wavy, max_gap=limit) for limit in (None, 1)]
    assert yaw(FrameGraph(edges), 2.8) == yaw(FrameGraph(edges[::-1]), 2.8)


def test_order_does_not_choose_between_histories_that_differ_only_in_jumps():
    times = np.arange(8.0)
    yaws = 0.05 * np.sin(times) + np.where(times > 3, 1.0, 0.0)
    jumping = Quaternion.about("z", yaws, source="a", target="b")
    edges = [AttitudeHistory(times, jumping, max_jump=limit) for limit in (None, 0.5)]
    assert yaw(FrameGraph(edges), 2.8) == yaw(FrameGraph(edges[::-1]), 2.8)


def durations(seconds):
    return np.round(seconds * 1000).astype("m8[ms]")


def in_durations(history, max_gap=None):
    return AttitudeHistory(durations(history.times), history.attitudes, max_gap=max_gap)


def test_seconds_choose_among_histories_of_durations():
    graph = FrameGraph([in_durations(yawing(BROKEN), 0.5), ~in_durations(yawing(COARSE))])
    t = np.array([1, 3, 4.1, 6, 8])
    close(yaw(graph, t), 0.02 * t**2, 1e-12)
    close(yaw(graph, t), yaw(graph, durations(t)), 1e-12)
    close(graph.angular_velocity(of="b", relative_to="a", at=t).z, 0.04 * t, 1e-12)


def test_a_loop_cannot_mix_numbers_and_durations():
    with pytest.raises(RotationError, match="no time in common"):
        FrameGraph([yawing(COARSE), in_durations(yawing(COARSE))])
