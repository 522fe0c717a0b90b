"""Checking a user's own frame that takes the place of a standard one, such as NED.

The navigation functions have an overload for each frame that is left at its default. With a
default on the type variable instead, mypy would infer it from the context and accept any frame.
"""

from .. import frames
from .._arrays.errors import FrameMismatchError
from .._values.frame import Tag, declarations, frame_name, read_frame
from ..frames import Body, Frame, Stability, Wind

_STANDARD_NAMES = set(frames.__all__) - {"Frame", "Untagged"}


def read_frame_in_place_of(standard: type[Frame], given: Tag) -> Tag:
    """Return `given`. Raise if its axes, name or base classes show it is another kind of frame."""
    if given is standard:
        return given
    tag: Tag = read_frame(given, f"the frame in place of {standard}")
    if tag != standard:
        _check_declared_axes(standard, tag)
    _check_standard_ancestor(standard, tag)
    return tag


def _check_declared_axes(standard: type[Frame], given: Tag) -> None:
    # Stability and Wind declare no axes, since they can be far from the body's. But they too are
    # laid out as forward, right, down, so a user's version may declare that.
    needed = Body.axes if standard in (Stability, Wind) else standard.axes
    conflicting = [axes for axes in declarations(given) if axes is not None and axes != needed]
    if not conflicting:
        return
    has = (
        f"has the axes {' '.join(needed)}"
        if needed
        else "is neither a level frame nor a vehicle frame"
    )
    raise FrameMismatchError(
        f"{frame_name(given)} cannot stand for {standard}, which {has}: "
        f"it declares {' '.join(min(conflicting))}.\n"
        f"Give {standard} or a subclass of it. Between two frames that differ only in the "
        "order and signs of their axes, convert with DCM.from_directions.",
        standard,
        given,
    )


def _check_standard_ancestor(standard: type[Frame], given: Tag) -> None:
    """Raise if `given` is a different standard frame, or a subclass of one."""
    ancestors = [given] if isinstance(given, str) else given.__mro__
    standard_ancestors = [each for each in ancestors if each in _STANDARD_NAMES]
    if standard_ancestors and standard_ancestors[0] != standard:
        raise FrameMismatchError(
            f"{frame_name(given)} cannot stand for {standard}: "
            f"it is {standard_ancestors[0]}, or a kind of it.\n"
            "source= and target= only rename the frames. For the other direction, invert the "
            "result: ~a, or -w for a rate. For another frame, compose the result with the "
            "attitude between the two.",
            standard,
            given,
        )
