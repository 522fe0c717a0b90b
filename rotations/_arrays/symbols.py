"""SymPy's expressions as numbers. SymPy is known by its methods, and not imported for that."""

from typing import Any


def without_exact_numbers(value: Any) -> Any:
    """With floats for the likes of `pi / 6`, in a matrix or at any depth of nested lists."""
    if isinstance(value, list | tuple):
        return [without_exact_numbers(item) for item in value]
    if getattr(value, "is_Matrix", False):
        return without_exact_numbers(value.tolist())
    return float(value) if getattr(value, "is_number", False) and value.is_real else value
