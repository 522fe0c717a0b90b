"""The optional compiled back end: `generator.py` writes C from the formulas, for `driver.c` to run.

This file finds the result, and `accelerated` is the only way to it.
"""

import importlib
import os
import warnings
from binascii import crc32
from collections.abc import Callable, Iterator
from types import FunctionType, ModuleType
from typing import Literal, TypeVar

import numpy as np

from .._formulas import euler, kinematics, matrices, mechanics, quaternions, vectors

SWITCH = "ROTATIONS_BACKEND"

# It stands beside the package, so that a checkout finds the one that was installed from it.
EXTENSION = "_rotations_kernels"

Function = TypeVar("Function", bound=Callable[..., object])


def formulas() -> Iterator[tuple[str, Callable[..., object]]]:
    """Every formula that may have a kernel, by that kernel's name."""
    for module in (vectors, quaternions, matrices, kinematics, mechanics):
        for name, item in vars(module).items():
            if type(item) is FunctionType and item.__module__ == module.__name__ and name[0] != "_":
                yield f"{module.__name__.rpartition('.')[2]}.{name}", item
    for key, turns in euler.TURNS.items():
        yield f"euler{key}.to_quaternion", turns.to_quaternion
        yield f"euler{key}.from_quaternion", turns.from_quaternion


def fingerprint() -> int:
    """Of all the source that the kernels are made from."""
    total = 0
    for folder in ("_formulas", "_kernels"):
        path = os.path.join(os.path.dirname(os.path.dirname(__file__)), folder)
        for name in sorted(os.listdir(path)):
            if name.endswith((".py", ".c")):
                with open(os.path.join(path, name), "rb") as file:
                    total = crc32(file.read().replace(b"\r", b""), total)
    return total


def is_wanted() -> bool:
    if (choice := os.environ.get(SWITCH, "")) not in ("", "numpy"):
        raise ValueError(f'{SWITCH} is {choice!a}.\nSet it to "numpy", or leave it unset.')
    return not choice


def backend() -> Literal["compiled", "numpy"]:
    """What runs the formulas: kernels compiled on installing, or NumPy where there are none.

    The environment variable ROTATIONS_BACKEND=numpy, set before the import, forces the latter.
    """
    return "compiled" if _extension else "numpy"


def accelerated(function: Function) -> Function:
    """`function`, behind its namesake in the driver, which hands back all but the plain cases."""
    return _extension.accelerated(function.__name__, function) if _extension else function


def _load() -> ModuleType | None:
    if not is_wanted():
        return None
    try:
        extension, ours = importlib.import_module(EXTENSION), fingerprint()
    except (ImportError, OSError):
        return None
    if extension.fingerprint != ours:
        warnings.warn(
            "the compiled kernels were made from other formulas than these, so NumPy is used.\n"
            f"Install the package again to rebuild them, or set {SWITCH}=numpy.",
            RuntimeWarning,
            stacklevel=2,
        )
        return None
    arrays = np.empty, np.ndarray, np.frombuffer, np.ndarray.setflags
    types = np.dtype(float), np.dtype((float, 3))
    extension.prepare(dict(formulas()), *arrays, *types, np.tan, np.arctan2, _silence)
    return extension


def _silence() -> Callable[[None, None, None], object]:
    """Gives the way out, for the driver to call after a whole batch. Once a block is slow."""
    state = np.errstate(all="ignore")
    state.__enter__()
    return state.__exit__


_extension = _load()
