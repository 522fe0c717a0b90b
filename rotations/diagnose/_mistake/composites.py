"""Marking a history, a state, a body or a graph, part by part."""

from __future__ import annotations

from collections.abc import Sequence
from inspect import ismethod
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ..._attitudes.attitude import Attitude
from ..._history.history import AttitudeHistory
from ..._times.inputs import rounding_of
from ..._values.frame import frame_arrow
from ..._values.value import Value

if TYPE_CHECKING:
    pass  # type: ignore[import-untyped, unused-ignore]
Edge: TypeAlias = Attitude | AttitudeHistory

# What makes up a history, a state and a body.
_PART_NAMES = (
    *("times", "attitudes", "rates", "max_gap"),
    *("attitude", "angular_velocity", "position", "velocity"),
    *("inertia", "mass"),
)
_TIME_PARTS = ("times", "max_gap")

# Seconds. It is the finest step of a date, and more than summing time steps usually loses.
_TIME_TOLERANCE = 1e-9


def mark_parts(got: Value, expected: Value, atol: float) -> str | None:
    """For a history, a state, a body or a graph."""
    from .tagged import mark_tagged  # It imports this module.

    if hasattr(got, "edges") and hasattr(expected, "edges"):
        return _mark_edges(got.edges, expected.edges, atol)
    ours, theirs = _parts_by_name(got), _parts_by_name(expected)
    if odd := ours.keys() ^ theirs.keys():
        return f"Only the {'answer' if min(odd) in ours else 'expected value'} has {min(odd)}"
    for name, part in theirs.items():
        if isinstance(part, Value):
            if found := mark_tagged(ours[name], part, atol):
                return _prefixed_with_part(name, found)
        elif not _numbers_agree(
            ours[name], part, _time_tolerance(part) if name in _TIME_PARTS else atol
        ):
            return f"The answer differs in its {name}"
    return None


def _parts_by_name(value: Value) -> dict[str, Any]:
    members = {name: getattr(value, name, None) for name in _PART_NAMES}
    return {name: x for name, x in members.items() if x is not None and not ismethod(x)}


def _mark_edges(got: Sequence[Edge], expected: Sequence[Edge], atol: float) -> str | None:
    """For a graph, in which neither the order nor the direction of the edges means anything."""
    from .tagged import mark_tagged  # It imports this module.

    def difference(ours: Edge, theirs: Edge) -> str | None:
        return mark_tagged(ours if ours.source == theirs.source else ~ours, theirs, atol)

    def parallel(a: Edge, b: Edge) -> bool:
        return {a.source, a.target} == {b.source, b.target}

    def agree(ours: Edge, theirs: Edge) -> bool:
        return parallel(ours, theirs) and difference(ours, theirs) is None

    candidates = [[i for i, ours in enumerate(got) if agree(ours, edge)] for edge in expected]
    partners = _maximum_matching(candidates)
    extra = [edge for i, edge in enumerate(got) if i not in partners]
    missing = [edge for j, edge in enumerate(expected) if j not in partners.values()]
    if missing:
        name = f"the edge {frame_arrow(missing[0].source, missing[0].target)}"
        for edge in extra:
            if parallel(edge, missing[0]) and (found := difference(edge, missing[0])):
                return _prefixed_with_part(name, found)
        return f"Only the expected value has {name}"
    if extra:
        return f"Only the answer has the edge {frame_arrow(extra[0].source, extra[0].target)}"
    return None


def _maximum_matching(candidates: list[list[int]]) -> dict[int, int]:
    """A maximum bipartite matching, by augmenting paths: the row that each candidate goes to."""
    partners: dict[int, int] = {}

    def assign(row: int, tried: set[int]) -> bool:
        for candidate in candidates[row]:
            if candidate not in tried:
                tried.add(candidate)
                if candidate not in partners or assign(partners[candidate], tried):
                    partners[candidate] = row
                    return True
        return False

    for row in range(len(candidates)):
        assign(row, set())
    return partners


def _prefixed_with_part(part: str, sentence: str) -> str:
    return f"In {part}: {sentence[0].lower()}{sentence[1:]}"


def _time_tolerance(times: Any) -> float:
    """In seconds. `atol` is an angle, so it says nothing of how far times may differ."""
    rounding = rounding_of(np.atleast_1d(times))
    return _TIME_TOLERANCE + float(rounding.max(initial=0.0, where=np.isfinite(rounding)))


def _numbers_agree(got: Any, expected: Any, atol: float) -> bool:
    got, expected = np.asarray(got), np.asarray(expected)
    kinds = {got.dtype.kind, expected.dtype.kind}
    if got.shape != expected.shape or (len(kinds) > 1 and kinds & {"m", "M"}):
        return False
    unit = np.timedelta64(1, "s") if got.dtype.kind in "mM" else 1
    return bool(np.all((got == expected) | (abs(got - expected) / unit <= atol)))
