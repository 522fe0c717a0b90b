"""What the rest of the library may use of a history's private parts."""

from __future__ import annotations

from .._arrays.components import Mask
from .._times.inputs import TimeAxis
from .formatting import history_lines as history_lines
from .formatting import span_text as span_text
from .gaps import segment_rows as segment_rows
from .history import AttitudeHistory


def axis_of(history: AttitudeHistory) -> TimeAxis:
    """The times, with the seconds between them and whether they came with a time zone."""
    return history._axis


def gap_steps(history: AttitudeHistory) -> Mask:
    """For each step, whether it is a gap."""
    return history._gaps.mask


def has_rate(history: AttitudeHistory) -> Mask:
    """For each sample, whether `angular_velocity` can answer at its time."""
    return ~history._gaps.isolated_samples() | (history.rates is not None)
