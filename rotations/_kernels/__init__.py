"""The optional compiled back end: `generator.py` writes C from the formulas, for `driver.c` to run.

This file finds the result, and `accelerated` is the only way to it.
"""

import importlib
import os
import warnings
from binascii import crc32
from collections.abc import Callable, Iterator
from contextlib import suppress
from types import FunctionType, ModuleType
from typing import Literal, TypeVar

import numpy as np

from .._formulas import euler, kinematics, matrices, mechanics, quaternions, vectors

BACKEND_VARIABLE = "ROTATIONS_BACKEND"

# It stands beside the package, so that a checkout finds the one that was installed from it.
EXTENSION = "_rotations_kernels"

# An edit to any of these files puts the kernels out of date.
SOURCES = (
    "_formulas/__init__.py",
    "_formulas/euler.py",
    "_formulas/kinematics.py",
    "_formulas/matrices.py",
    "_formulas/mechanics.py",
    "_formulas/quaternions.py",
    "_formulas/scalars.py",
    "_formulas/vectors.py",
    "_kernels/__init__.py",
    "_kernels/driver.c",
    "_kernels/generator.py",
    # These hold the functions that the driver stands in for.
    "_arrays/inputs.py",
    "_arrays/outputs.py",
    "_arrays/running.py",
    "_values/value.py",
)

Function = TypeVar("Function", bound=Callable[..., object])


def formulas() -> Iterator[tuple[str, Callable[..., object]]]:
    """Every formula that may have a kernel, by that kernel's name."""
    for module in (vectors, quaternions, matrices, kinematics, mechanics):
        for name, item in vars(module).items():
            if type(item) is FunctionType and item.__module__ == module.__name__ and name[0] != "_":
                yield f"{module.__name__.rpartition('.')[2]}.{name}", item
    for key, turns in euler.SEQUENCE_FORMULAS.items():
        yield f"euler{key}.to_quaternion", turns.to_quaternion
        yield f"euler{key}.from_quaternion", turns.from_quaternion


def fingerprint() -> int:
    """A checksum of `SOURCES`. A file that is missing counts as an edit."""
    package = os.path.dirname(os.path.dirname(__file__))
    total = 0
    for name in SOURCES:
        with suppress(FileNotFoundError), open(os.path.join(package, name), "rb") as file:
            total = crc32(file.read().replace(b"\r", b""), total)
    return total


def kernels_are_enabled() -> bool:
    if (choice := os.environ.get(BACKEND_VARIABLE, "")) not in ("", "numpy"):
        raise ValueError(
            f'{BACKEND_VARIABLE} is {choice!a}.\nSet it to "numpy", or leave it unset.'
        )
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
    if not kernels_are_enabled():
        return None
    try:
        extension = importlib.import_module(EXTENSION)
        # An install of bytecode alone has no source to edit, or to compare.
        has_source = __file__.endswith(".py") and os.path.isfile(__file__)
        is_stale = has_source and extension.fingerprint != fingerprint()
    except (ImportError, OSError):
        return None
    if is_stale:
        warnings.warn(
            "the compiled kernels were made from other source code than this, so NumPy is used.\n"
            f"Install the package again to rebuild them, or set {BACKEND_VARIABLE}=numpy.",
            RuntimeWarning,
            stacklevel=2,
        )
        return None
    arrays = np.empty, np.ndarray, np.frombuffer, np.ndarray.setflags
    types = np.dtype(float), np.dtype((float, 3))
    extension.prepare(
        dict(formulas()), *arrays, *types, np.tan, np.arctan2, _disable_float_warnings
    )
    return extension


def _disable_float_warnings() -> Callable[[None, None, None], object]:
    """Gives the way out, for the driver to call after a whole batch. Once a block is slow."""
    state = np.errstate(all="ignore")
    state.__enter__()
    return state.__exit__


_extension = _load()
