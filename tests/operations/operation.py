"""The record of one operation, and what can be read from its function."""

import ast
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple


class Operation(NamedTuple):
    owner: object
    function: Callable
    batch_axis: int | None

    def __str__(self):
        """The test ID."""
        return f"{self.owner.__name__}: {text_of(self.function)}"


def operations_of(owners, *functions, batch_axis=0):
    """Each function, as an operation of each class or module in `owners`.

    `batch_axis` is where the inputs' batch lies in the result, or None if there is no batch.
    """
    return [Operation(owner, function, batch_axis) for owner in owners for function in functions]


def text_of(function):
    """A lambda's expression, or a `def`'s name."""
    node = syntax_tree_of(function)
    return ast.unparse(node.body) if isinstance(node, ast.Lambda) else node.name


@cache
def parameters_of(function):
    return tuple(inspect.signature(function).parameters)


@cache
def syntax_tree_of(function):
    # `inspect.getsource` gives whole lines, which for a lambda in a list may not parse.
    path, line = function.__code__.co_filename, function.__code__.co_firstlineno
    found = [node for node in _functions_in(path) if node.lineno == line]
    assert len(found) == 1, f"{path}:{line}: write one lambda to a line, each ending in a comma"
    return found[0]


@cache
def _functions_in(path):
    tree = ast.parse(Path(path).read_text(encoding="utf-8"))
    return [node for node in ast.walk(tree) if isinstance(node, ast.Lambda | ast.FunctionDef)]
