"""What the names of a table's columns say about the order of the components."""

import re
from collections.abc import Sequence

from numpy import ndarray

from .errors import warn

_SYNONYMS = {"heading": "yaw", "psi": "yaw", "theta": "pitch", "phi": "roll", "bank": "roll"}
_WORDS = re.compile("[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\N{DEGREE SIGN}")
_LAST_NUMBER = re.compile(r"\d+(?=\D*$)")


def check_column_order(value: object, expected: Sequence[str]) -> None:
    """Warn if a table's columns are named for the `expected` components, in another order."""
    if type(value) is ndarray or not expected:
        return
    names = names_in(value)
    if not names:
        return
    orders = other_orders(names, expected)
    if not orders:
        return
    choices = []
    for order in orders:
        reordered = [names[order.index(component)] for component in expected]
        choice = ascii(reordered)
        if len(orders) > 1:
            choice += f" if {names[order.index('w')]!a} is the scalar"
        choices.append(choice)
    warn(
        f"the columns {names!a} are taken as {', '.join(expected)}",
        f"Select them as {', or as '.join(choices)}. If the names mislead, pass np.asarray(table).",
    )


def other_orders(
    names: Sequence[str], expected: Sequence[str], by_custom: bool = True
) -> list[list[str]]:
    """Return the component orders that the names suggest, or [] if `expected` is one of them.

    With `by_custom`, a column named q0 or e0 is taken to be the scalar.
    """
    readings = _possible_orders(names, expected, by_custom)
    orders = [found for found in readings if sorted(found) == sorted(expected)]
    return [] if list(expected) in orders else orders


def _possible_orders(
    names: Sequence[str], expected: Sequence[str], by_custom: bool
) -> list[list[str]]:
    """Return each list of components that the names could stand for."""
    lettered = [_component_named(name, expected) for name in names]
    numbers = [int(match[0]) for name in names if (match := _LAST_NUMBER.search(name))]
    if all(lettered) or sorted(numbers) not in ([0, 1, 2, 3], [1, 2, 3, 4]):
        return [lettered]
    # By convention q0 is the scalar. In q[0] to q[3], or q1 to q4, it may be first or last.
    customary = by_custom and any(re.search("[qe]0$", name, re.IGNORECASE) for name in names)
    orders = ["wxyz"] if customary else ["wxyz", "xyzw"]
    return [[order[number - min(numbers)] for number in numbers] for order in orders]


def names_in(value: object) -> list[str]:
    """Return the names of a table's columns, of a row's entries, or of a single column."""
    if isinstance(value, ndarray | list | tuple | float | int):
        return list(getattr(value, "_fields", ()))
    for attribute in ("column_names", "columns", "index"):
        names = getattr(value, attribute, None)
        # No value has more than four named components, so a longer index is never copied.
        if names is not None and not callable(names) and len(names) <= 4:
            names = list(names)
            if all(isinstance(name, str) for name in names):
                return names
    name = getattr(value, "name", None)
    return [name] if isinstance(name, str) else []


def words_of(name: str) -> list[str]:
    """Split a name into lower-case words: "YawRate_deg" gives yaw, rate and deg."""
    return [word.lower() for word in _WORDS.findall(name)]


def _component_named(name: str, expected: Sequence[str]) -> str:
    """Return the item of `expected` that a name such as "qw" or "Yaw (deg)" means, or ""."""
    words = (re.sub("^q(uat)?", "", _SYNONYMS.get(word, word)) for word in words_of(name))
    found = set(words).intersection(expected)
    return found.pop() if len(found) == 1 else ""
