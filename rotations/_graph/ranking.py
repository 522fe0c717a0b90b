"""Which edges a route prefers. The order and direction in which they were given never matter."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from .._history.history import AttitudeHistory
from .._poses.pose import Pose
from .._times.inputs import seconds_between
from .edges import GivenEdge, in_sorted_direction, is_history, run_shape, sorted_ends, starting_from


def preference_order(edges: Sequence[GivenEdge], ranked_before: Sequence[GivenEdge]) -> list[int]:
    """Return the indices of `edges`: single attitudes, batches, then histories from fine to coarse.

    Breaking a tie reads every sample, so edges that are all in `ranked_before` keep that order.
    """
    old_position = {id(edge): position for position, edge in enumerate(ranked_before)}
    keys = [_preference(edge) for edge in edges]
    indices = sorted(range(len(edges)), key=lambda i: keys[i])
    order = []
    for _, group in groupby(indices, key=lambda i: keys[i]):
        tied = list(group)
        if all(id(edges[i]) in old_position for i in tied):
            tied.sort(key=lambda i: old_position[id(edges[i])])
        elif len(tied) > 1:
            tied.sort(key=lambda i: _tie_breaker(edges[i]))
        order += tied
    return order


def _preference(edge: GivenEdge) -> tuple[bool, float, int, tuple[str, str]]:
    """Return a sort key that is cheap to compute. The smaller key is preferred."""
    mean_step = 0.0
    if isinstance(edge, AttitudeHistory):
        mean_step = float(seconds_between(edge.times[0], edge.times[-1])) / (len(edge) - 1)
    return is_history(edge), mean_step, len(run_shape(edge)), sorted_ends(edge)


def _tie_breaker(edge: GivenEdge) -> tuple[object, ...]:
    """Return a sort key made of the edge's numbers. A history with rates comes first."""
    if isinstance(edge, Pose):
        forward = edge if edge.source == sorted_ends(edge)[0] else ~edge
        return _tie_breaker(edge.attitude), forward.origin.xyz.ravel().tolist()
    if not isinstance(edge, AttitudeHistory):
        quaternion = starting_from(sorted_ends(edge)[0], edge)
        # Adding zero changes -0.0 to 0.0, whose bytes differ.
        return quaternion.shape, (quaternion.wxyz + 0.0).tobytes()
    rates = b""
    if edge.rates is not None:
        rates = np.asarray(in_sorted_direction(edge).rates).tobytes()
    gap_limits = edge.max_gap or np.inf, edge.max_jump or np.inf
    sampling = edge.times.dtype.name, edge.times.tobytes(), gap_limits
    lacks_rates = not rates
    return lacks_rates, _tie_breaker(edge.attitudes), sampling, rates
