"""A user's frame in place of a standard one.

Each default frame has overloads of its own. Were it a type variable's default, mypy would solve
that from the surrounding expression, and so accept any frame there.
"""

from .. import frames
from .._arrays.errors import FrameMismatchError
from .._values.frame import Tag, declarations, frame_name, read_frame
from ..frames import Body, Frame, Stability, Wind

_STANDARD_NAMES = set(frames.__all__) - {"Frame", "Untagged"}


def read_frame_in_place_of(standard: type[Frame], given: Tag) -> Tag:
    """`given`, unless its name, bases or declared axes show that it is another kind of frame."""
    if given is standard:
        return given
    tag: Tag = read_frame(given, f"the frame in place of {standard}")
    # The air axes lean too far to declare these words, but are laid out by them.
    needed = Body.axes if standard in (Stability, Wind) else standard.axes
    if given != standard and (wrong := declarations(given) - {None, needed}):
        has = f"has the axes {' '.join(needed)}" if needed else "is not level, nor on a vehicle"
        raise FrameMismatchError(
            f"{frame_name(given)} cannot stand for {standard}, which {has}: "
            f"it declares {' '.join(min(filter(None, wrong)))}.\n"
            f"Give {standard} or a subclass of it. Between two frames that differ only in the "
            "order and signs of their axes, convert with DCM.from_directions.",
            standard,
            given,
        )
    lineage = [tag] if isinstance(tag, str) else tag.__mro__
    other = next((each for each in lineage if each in _STANDARD_NAMES), standard)
    if other != standard:
        raise FrameMismatchError(
            f"{frame_name(given)} cannot stand for {standard}: it is {other}, or a kind of it.\n"
            "source= and target= only rename the frames. For the other direction, invert the "
            "result: ~a, or -w for a rate. For another frame, compose it with the link.",
            standard,
            given,
        )
    return tag
