"""Make classes and functions report the public module that exports them.

Pickles then name `rotations.Vector` and not a private file, so private files are free to move.
"""

from typing import Any, Self


def publish(module: dict[str, Any]) -> None:
    """Set the `__module__` of everything in `__all__`, given the `globals()` of a public module."""
    for name in module["__all__"]:
        item = module.get(name)
        if isinstance(item, type):
            _publish_class(item, module["__name__"])
        elif callable(item):
            item.__module__ = module["__name__"]


def publish_metaclass(cls: type) -> None:
    """Make the metaclass of `cls` pickle as `cls.__class__`, since cloudpickle stores its name."""
    metaclass = type(cls)
    metaclass.__module__ = str(cls.__module__)
    metaclass.__qualname__ = f"{cls.__qualname__}.__class__"


def _publish_class(cls: Any, public: str) -> None:
    if cls.__module__ == public:
        return
    first_line = vars(cls).get("__firstlineno__")
    cls.__module__ = _ModuleName(public, defining=cls.__module__)
    if first_line is not None:
        # `inspect` needs this, and later releases of Python delete it when `__module__` is set.
        cls.__firstlineno__ = first_line


class _ModuleName(str):
    """A string that reads as the public module's name, but hashes as the defining module's.

    Pickle writes the text of `__module__`. `inspect` looks it up in `sys.modules` to find the file.
    """

    defining: str

    def __new__(cls, public: str, defining: str) -> Self:
        name = super().__new__(cls, public)
        name.defining = defining
        return name

    def __hash__(self) -> int:
        return hash(self.defining)

    def __eq__(self, other: object) -> bool:
        return other in (str(self), self.defining)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)


def is_ours(kind: type) -> bool:
    """Return whether a class belongs to this library, and not to a user."""
    return kind.__module__.partition(".")[0] == "rotations"
