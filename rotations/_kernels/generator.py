"""Writes C from the formulas, by running each on symbols that record what is done to them.

A symbol passes for an array, so a formula needs nothing that it does not need for a batch.
"""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar, get_args, get_origin, get_type_hints

from numpy.lib.mixins import NDArrayOperatorsMixin

from . import fingerprint, formulas

# NumPy's name for each operation, and its C. A condition is a double too: 0 or 1.
_C_TEMPLATES = {
    "add": "{} + {}",
    "subtract": "{} - {}",
    "multiply": "{} * {}",
    "divide": "{} / {}",
    "positive": "{}",
    "negative": "-{}",
    "absolute": "fabs({})",
    "copysign": "copysign({}, {})",
    "sqrt": "sqrt({})",
    "cos": "cos({})",
    "sin": "sin({})",
    "maximum": "{0} > {1} ? {0} : {1}",
    "minimum": "{0} < {1} ? {0} : {1}",
    "less": "{} < {} ? 1.0 : 0.0",
    "less_equal": "{} <= {} ? 1.0 : 0.0",
    "greater": "{} > {} ? 1.0 : 0.0",
    "greater_equal": "{} >= {} ? 1.0 : 0.0",
    "equal": "{} == {} ? 1.0 : 0.0",
    "not_equal": "{} != {} ? 1.0 : 0.0",
    "bitwise_and": "{} * {}",
    "bitwise_or": "{} + {} > 0.0 ? 1.0 : 0.0",
    "where": "{} != 0.0 ? {} : {}",
}
# The driver works these a whole row at a time, between the loops of a kernel.
_BY_ROW = ("tan", "arctan2")
# The counts of components for a formula that takes any.
_ANY_WIDTH = (1, 3, 4, 9)


class Symbol(NDArrayOperatorsMixin):
    """A value that a kernel computes, in the loop numbered `stage`."""

    def __init__(self, trace: "Trace", operation: str, operands: "Sequence[Symbol]") -> None:
        self.trace, self.operation, self.operands = trace, operation, operands
        self.name = f"v{len(trace)}"
        self.stage: int = max([each.stage for each in operands], default=0) + (operation in _BY_ROW)

    def __array_ufunc__(
        self, ufunc: Callable[..., object], method: str, *operands: object, **out: object
    ) -> "Symbol":
        return self.trace.apply(ufunc.__name__ if method == "__call__" else method, operands)

    def __array_function__(
        self, function: Callable[..., object], types: object, operands: Sequence[object], _: object
    ) -> "Symbol | bool":
        # `anywhere` skips work that no row needs, and some row may.
        return function.__name__ == "count_nonzero" or self.trace.apply(function.__name__, operands)

    def __bool__(self) -> bool:
        raise TypeError("a formula cannot branch on a value: use where().")


class Trace(dict[tuple[str, ...], Symbol]):
    """Every symbol of one formula, in order. The same work done twice is one symbol."""

    def symbol(self, operation: str, operands: Sequence[Symbol] = ()) -> Symbol:
        key = operation, *(each.name for each in operands)
        return self.setdefault(key, Symbol(self, operation, operands))

    def as_symbol(self, value: object) -> Symbol:
        if isinstance(value, Symbol):
            return value
        if not isinstance(value, float | int):
            raise NotImplementedError(f"{value!r} is not a number")
        return self.symbol(repr(float(value)).replace("inf", "INFINITY").replace("nan", "NAN"))

    def apply(self, operation: str, operands: Sequence[object]) -> Symbol:
        if operation not in _C_TEMPLATES and operation not in _BY_ROW:
            raise NotImplementedError(f"{operation} has no spelling in C")
        symbols = [self.as_symbol(each) for each in operands]
        if operation in _BY_ROW:  # NumPy is shown only the driver's own rows, so inputs are copied.
            symbols = [each if each.operands else +each for each in symbols]
        if operation in ("maximum", "minimum"):  # NaN wins. As one choice it would not vectorise.
            first, second = symbols
            symbols = [first, self.apply("where", [first != first, first, second])]
        return self.symbol(operation, symbols)


class Kernel(NamedTuple):
    name: str
    widths: tuple[int, ...]
    kind: str
    outputs: int
    rows: int
    body: str


def signatures(formula: Callable[..., object]) -> Iterator[tuple[int, ...]]:
    """The count of components in each operand, for each way that the annotations allow."""
    *hints, _ = get_type_hints(formula).values()
    variable = next((hint for hint in hints if isinstance(hint, TypeVar)), None)
    choices = [_width(each) for each in variable.__constraints__] if variable else [0]
    if all(hint is variable or get_origin(hint) is tuple for hint in hints):
        for width in choices or _ANY_WIDTH:
            yield tuple(width if hint is variable else _width(hint) for hint in hints)


def _width(hint: object) -> int:
    if hint is ...:
        raise NotImplementedError("a tuple of any length has no width")
    return sum(map(_width, get_args(hint))) if get_origin(hint) is tuple else 1


def kernel_of(name: str, formula: Callable[..., object], widths: tuple[int, ...]) -> Kernel:
    """Its rows of doubles are the inputs, the outputs, then what a loop leaves for later ones."""
    trace = Trace()
    operands = [tuple(trace.symbol(f"r{len(trace)}[i]") for _ in range(n)) for n in widths]
    result = formula(*operands)
    outputs = [trace.as_symbol(x) for x in (result if isinstance(result, tuple) else [result])]
    symbols, first_spare = list(trace.values()), sum(widths) + len(outputs)
    carried = [s.name for s in symbols if s.operation in _BY_ROW]
    carried += [x.name for s in symbols for x in s.operands if x.operands and x.stage < s.stage]
    spare = {each: f"r{i}" for i, each in enumerate(dict.fromkeys(carried), first_spare)}
    rows = first_spare + len(spare)
    lines = [f"double *__restrict r{i} = row[{i}];" for i in range(rows)]
    for stage in range(max(s.stage for s in symbols) + 1):
        lines += _loop([s for s in symbols if s.stage <= stage], stage, spare)
        done = [(i, s) for i, s in enumerate(outputs, sum(widths)) if s.stage == stage]
        lines += [*(f"r{i}[i] = {s.name};" for i, s in done), "}"]
    is_test = get_type_hints(formula)["return"] is bool
    kind = "TEST" if is_test else "TUPLE" if isinstance(result, tuple) else "NUMBER"
    return Kernel(name, widths, kind, len(outputs), rows, "\n".join(lines))


def _loop(symbols: list[Symbol], stage: int, spare: dict[str, str]) -> Iterator[str]:
    """One stage, left open for its outputs. Every loop spells out the inputs and constants anew."""
    for s in symbols:
        if s.operation in _BY_ROW and s.stage == stage:
            rows = ", ".join(spare[each.name] for each in (s.operands[0], s.operands[-1], s))
            yield f"by_row(batch, {s.operation.upper()}, n, {rows});"
    yield "EACH_ROW {"
    for s in symbols:
        if not s.operands:
            yield f"double {s.name} = {s.operation};"
        elif s.stage == stage and s.operation in _C_TEMPLATES:
            store = f"{spare[s.name]}[i] = " if s.name in spare else ""
            code = _C_TEMPLATES[s.operation].format(*(each.name for each in s.operands))
            yield f"double {s.name} = {store}{code};"
        elif s.name in spare:
            yield f"double {s.name} = {spare[s.name]}[i];"


def kernels() -> Iterator[Kernel]:
    for name, formula in formulas():
        try:
            yield from [kernel_of(name, formula, widths) for widths in signatures(formula)]
        except NotImplementedError:
            continue  # NumPy runs that formula.


def source() -> str:
    """The whole extension, as one C file."""
    functions, table = [], []
    for i, k in enumerate(kernels()):
        functions.append(f"static void k{i}(Batch *batch, int n, double **row) {{\n{k.body}\n}}")
        fits = f"{k.rows} <= MOST_ROWS && {len(k.widths)} <= MOST_OPERANDS"
        functions.append(f"typedef char k{i}_must_fit[{fits} ? 1 : -1];")
        widths = ", ".join(map(str, k.widths))
        counts = f"{len(k.widths)}, {{{widths}}}, {k.outputs}, {k.rows}"
        table.append(f'{{"{k.name}", k{i}, {k.kind}, {counts}}},')
    generated = [f"#define FINGERPRINT {fingerprint()}ul", *functions]
    generated += ["static const Kernel KERNELS[] = {", *table, "{0}};"]
    driver = Path(__file__).with_name("driver.c").read_text(encoding="utf-8")
    return driver.replace("/* GENERATED */", "\n".join(generated))
