"""What the rest of the library may know of the inside of a history."""

from __future__ import annotations

from .._arrays.components import Mask
from .._times.inputs import TimeAxis
from .gaps import segment_rows as segment_rows
from .history import AttitudeHistory


def axis_of(history: AttitudeHistory) -> TimeAxis:
    return history._axis


def gap_steps(history: AttitudeHistory) -> Mask:
    """For each step, whether it is a gap."""
    return history._gaps.mask


def has_rate(history: AttitudeHistory) -> Mask:
    """For each sample, whether `angular_velocity` can answer at its time."""
    return history._has_rate()


def span_text(history: AttitudeHistory) -> str:
    """How many samples there are, and from when to when."""
    return history._span_text()


def history_lines(history: AttitudeHistory) -> list[str]:
    """A line for each of the first and last few samples."""
    return history._sample_lines()
