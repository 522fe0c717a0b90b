"""Frame tags. A frame is its name."""

import copyreg
from collections.abc import Sequence
from operator import methodcaller
from typing import TYPE_CHECKING, Any, Literal, NoReturn, TypeAlias
from weakref import ref

from .._arrays.errors import RotationError
from .axes import AxisWords, by_compass, read_axes

FrameKind: TypeAlias = Literal["vehicle", "world"]

# World frames whose axes have no compass words.
_EARTH_CENTRED = ("ECI", "ECEF")

_classes_by_name: "dict[str, list[ref[FrameType]]]" = {}
# Lets `has_kind` answer for most strings without looking through the classes.
_kinds_ever_declared: set[tuple[str, FrameKind | None]] = set()


def _classes_named(name: str) -> "list[FrameType]":
    """Those that still exist, oldest first."""
    classes = [reference() for reference in _classes_by_name.get(name, ())]
    return [cls for cls in classes if cls is not None]


def _kind_of(frame: "FrameType") -> FrameKind | None:
    if frame._declared_axes:
        return "world" if by_compass(frame._declared_axes) else "vehicle"
    if any(base.__name__ in _EARTH_CENTRED for base in frame.__mro__):
        return "world"
    return None


class _DeclaredAxes:
    """Unlike a property, this gives way to a class's own attribute of the same name."""

    def __get__(self, frame: object, owner: object = None) -> AxisWords | None:
        return getattr(frame, "_declared_axes", None)


class FrameType(type):
    """Makes a frame class compare, hash and print as its name."""

    axes = _DeclaredAxes()
    _declared_axes: AxisWords | None = None
    # Worked out once, because the attitudes' constructors ask on every call.
    _kind: FrameKind | None

    def __init__(cls, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        same_name = [*_classes_named(cls.__name__), cls]
        _classes_by_name[cls.__name__] = [ref(each) for each in same_name]
        cls._kind = _kind_of(cls)
        _kinds_ever_declared.add((cls.__name__, cls._kind))

    def __eq__(cls, other: object) -> bool:
        if isinstance(other, FrameType):
            return cls.__name__ == other.__name__
        if isinstance(other, str):
            return cls.__name__ == other
        return NotImplemented

    def __hash__(cls) -> int:
        return hash(cls.__name__)

    def __repr__(cls) -> str:
        return cls.__name__

    def __call__(cls, *args: object, **kwargs: object) -> NoReturn:
        raise TypeError(
            "a frame is a class or a string, and has no instances.\n"
            'Declare it with `class Camera(Frame): ...` and pass Camera itself, or pass "Camera".'
        )


class Frame(metaclass=FrameType):
    """The base of frame tags. Subclass it, and say with `axes=` where x, y and z point.

    The words are forward, back, left, right, up, down; or north, south, east, west, up, down. The
    set must be right-handed. `.axes` gives the three words, or None if there are none. A subclass
    is another frame with the same axes, unless it declares its own.

    A plain string is a tag too, but only classes let a type checker see a mismatch. It has the
    axes of the class of that name.

    >>> class Gimbal(Frame, axes="right down forward"): ...
    >>> Gimbal == "Gimbal", Gimbal.axes
    (True, ('right', 'down', 'forward'))
    """

    def __init_subclass__(cls, axes: str | Sequence[str] | None = None, **kwargs: object) -> None:
        super().__init_subclass__(**kwargs)
        if axes is None:
            return
        cls._declared_axes = read_axes(axes)
        # The library's functions would take it for theirs. A user's own may be declared anew.
        for other in _classes_named(cls.__name__):
            if other.__module__ == "rotations.frames" and other.axes not in (None, axes_of(cls)):
                raise RotationError(
                    f"a frame is its name, and {other} is a standard frame with the axes "
                    f"{' '.join(other.axes or ())}.\nGive yours another name."
                )

    @classmethod
    def _named(cls, name: str) -> "FrameType | str":
        """Unpickles a frame, so its name stays. Where no such class is defined, a string serves."""
        classes = _classes_named(name)
        return classes[-1] if classes else name


class Untagged(Frame):
    """The frame of values given no tags. It matches only itself."""


Tag: TypeAlias = type[Frame] | str

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    # A string tag solves no variable, so the default leaves that frame to the run-time check.
    S = TypeVar("S", bound=Frame, default=Any)
    T = TypeVar("T", bound=Frame, default=Any)
    F = TypeVar("F", bound=Frame, default=Any)
    A = TypeVar("A", bound=Frame, default=Any)
    B = TypeVar("B", bound=Frame, default=Any)
    C = TypeVar("C", bound=Frame, default=Any)
    # These have no default, which mypy would fall back on where the operands conflict.
    P = TypeVar("P", bound=Frame)
    Q = TypeVar("Q", bound=Frame)
else:
    from typing import TypeVar

    S, T, F, A, B, C, P, Q = map(TypeVar, "STFABCPQ")

RequiredTag: TypeAlias = type[A] | str
"""A frame as a required argument."""

OptionalTag: TypeAlias = type[A] | str | None
"""A frame as an optional argument: only a class tells a type checker which it is."""


def _reduce_frame(frame: FrameType) -> Any:
    """Pickle a frame by its name, so that it loads even where its class is not defined."""
    if frame is Frame:
        return "Frame"
    return methodcaller("_named", frame.__name__), (Frame,)


copyreg.pickle(FrameType, _reduce_frame)


def read_frame(tag: object, role: str) -> Any:
    if isinstance(tag, FrameType):
        return tag
    if isinstance(tag, str) and tag.strip():
        return str.__str__(tag)
    raise TypeError(f"{role} must be a Frame subclass or a non-empty string, not {tag!a}.")


def read_frame_pair(
    first: object, second: object, roles: tuple[str, str] = ("source", "target")
) -> tuple[Any, Any]:
    if type(first) is FrameType and type(second) is FrameType:
        return first, second
    if first is None and second is None:
        return Untagged, Untagged
    if first is None or second is None:
        given, missing = roles
        if first is None:
            given, missing = missing, given
        raise TypeError(f"{given}= was given without {missing}=.\nGive both frames, or neither.")
    return read_frame(first, roles[0]), read_frame(second, roles[1])


def declarations(tag: Tag) -> set[AxisWords | None]:
    """A class speaks for itself. For a string, every class of that name does."""
    classes = _classes_named(tag) if isinstance(tag, str) else [tag]
    return {cls._declared_axes for cls in classes}


def has_kind(tag: Tag, kind: FrameKind) -> bool:
    """A string has the kind on which all the classes of that name agree."""
    if not isinstance(tag, str):
        return tag._kind == kind
    if (tag, kind) not in _kinds_ever_declared:
        return False
    # A class that is declared again, as in a notebook, replaces its former self.
    latest = {(cls.__module__, cls.__qualname__): cls._kind for cls in _classes_named(tag)}
    return set(latest.values()) == {kind}


def axes_of(tag: Tag) -> AxisWords | None:
    """The declared axes, if there is no doubt about them."""
    found = declarations(tag)
    return found.pop() if len(found) == 1 else None


def required_axes(tag: Tag) -> AxisWords:
    if axes := axes_of(tag):
        return axes
    name = frame_name(tag)
    if tag == Untagged:
        problem = "an untagged value has no axes"
        hint = "Give it a frame that declares them."
    elif len(declarations(tag)) > 1:
        problem = f"several classes are named {name}, and they differ in their axes"
        hint = "Tag the value with the class that you mean, in place of the string."
    else:
        problem = f"{name} does not declare its axes"
        hint = (
            "Use a frame that does, such as NED or Body. Your own says where x, y and z point "
            'as in `class Camera(Frame, axes="right down forward"): ...`.'
        )
    raise RotationError(f"{problem}.\n{hint}")


def frame_name(tag: Tag) -> str:
    """The name in printable ASCII."""
    return "".join(char if " " <= char <= "~" else ascii(char)[1:-1] for char in str(tag))


def frame_arrow(source: Tag, target: Tag) -> str:
    return f"{frame_name(source)} -> {frame_name(target)}"
