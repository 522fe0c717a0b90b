"""Writing C from the formulas, by running each on symbols that record the operations done to them.

A symbol behaves like a NumPy array, so any formula that works on a batch can be traced.

A kernel works on rows of doubles, r0, r1, ..., with one row for each component. It is a loop over
the items of a block. A formula that calls tan or arctan2 is split into several loops, called
stages, and the driver computes those functions on whole rows between the stages.
"""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, TypeVar, get_args, get_origin, get_type_hints

from numpy.lib.mixins import NDArrayOperatorsMixin

from . import fingerprint, formulas

# The C for each NumPy operation. A condition is also stored as a double, 0.0 or 1.0.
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
# The driver computes these between stages, since on long rows NumPy's are faster than C's.
_BY_ROW = ("tan", "arctan2")
# A formula on `Parts` gets a kernel for a number, a vector, a quaternion and a matrix.
_ANY_WIDTH = (1, 3, 4, 9)


class Symbol(NDArrayOperatorsMixin):
    """A value that a kernel computes, in the loop numbered `stage`."""

    def __init__(self, trace: "Trace", operation: str, operands: "Sequence[Symbol]") -> None:
        self.trace, self.operation, self.operands = trace, operation, operands
        self.name = f"v{len(trace)}"
        self.stage: int = max([each.stage for each in operands], default=0)
        if operation in _BY_ROW:
            self.stage += 1

    def __array_ufunc__(
        self, ufunc: Callable[..., object], method: str, *operands: object, **out: object
    ) -> "Symbol":
        return self.trace.apply(ufunc.__name__ if method == "__call__" else method, operands)

    def __array_function__(
        self, function: Callable[..., object], types: object, operands: Sequence[object], _: object
    ) -> "Symbol | bool":
        if function.__name__ == "count_nonzero":
            # This is `anywhere`. A kernel must handle every row, so it never skips the work.
            return True
        return self.trace.apply(function.__name__, operands)

    def __bool__(self) -> bool:
        raise TypeError("a formula cannot branch on a value: use where().")


class Trace(dict[tuple[str, ...], Symbol]):
    """All the symbols of one formula, in order. An operation done twice gives the same symbol."""

    def symbol(self, operation: str, operands: Sequence[Symbol] = ()) -> Symbol:
        """Return the symbol for an operation. With no operands, `operation` is C code."""
        key = operation, *(each.name for each in operands)
        return self.setdefault(key, Symbol(self, operation, operands))

    def as_symbol(self, value: object) -> Symbol:
        """Return a symbol as it is, or make one for a constant."""
        if isinstance(value, Symbol):
            return value
        if not isinstance(value, float | int):
            raise NotImplementedError(f"{value!r} is not a number")
        return self.symbol(repr(float(value)).replace("inf", "INFINITY").replace("nan", "NAN"))

    def apply(self, operation: str, operands: Sequence[object]) -> Symbol:
        """Record a NumPy operation, and return the symbol for its result."""
        if operation not in _C_TEMPLATES and operation not in _BY_ROW:
            raise NotImplementedError(f"{operation} has no C template")
        symbols = [self.as_symbol(each) for each in operands]
        if operation in _BY_ROW:
            # NumPy may see only the driver's scratch rows, so inputs and constants are copied by +.
            symbols = [each if each.operands else +each for each in symbols]
        if operation in ("maximum", "minimum"):
            # NaN must propagate, as in NumPy. That is a separate step, so that the loop vectorises.
            first, second = symbols
            symbols = [first, self.apply("where", [first != first, first, second])]
        return self.symbol(operation, symbols)


class Kernel(NamedTuple):
    """The C code of one formula, for operands of one size each."""

    name: str
    widths: tuple[int, ...]
    """The number of components in each operand."""
    kind: str
    """What the formula returns: "TUPLE", "NUMBER", or "TEST" for a bool."""
    outputs: int
    """The number of components in the result."""
    rows: int
    """The number of rows of doubles that it uses: inputs, then outputs, then scratch rows."""
    body: str


def signatures(formula: Callable[..., object]) -> Iterator[tuple[int, ...]]:
    """Yield the widths of the operands, for each combination that the annotations allow."""
    *hints, _return_hint = get_type_hints(formula).values()
    variable = next((hint for hint in hints if isinstance(hint, TypeVar)), None)
    if not all(hint is variable or get_origin(hint) is tuple for hint in hints):
        return
    if variable is None:
        yield tuple(_width(hint) for hint in hints)
        return
    allowed_widths = [_width(each) for each in variable.__constraints__] or _ANY_WIDTH
    for width in allowed_widths:
        yield tuple(width if hint is variable else _width(hint) for hint in hints)


def _width(hint: object) -> int:
    """Return the number of floats in a tuple annotation."""
    if hint is ...:
        raise NotImplementedError("a tuple of any length has no width")
    return sum(map(_width, get_args(hint))) if get_origin(hint) is tuple else 1


def kernel_of(name: str, formula: Callable[..., object], widths: tuple[int, ...]) -> Kernel:
    """Trace a formula on operands of the given widths, and write its C code."""
    trace = Trace()
    # The inputs are the first symbols, so len(trace) is the number of the next input's row.
    operands = [tuple(trace.symbol(f"r{len(trace)}[i]") for _ in range(n)) for n in widths]
    result = formula(*operands)
    results = result if isinstance(result, tuple) else (result,)
    outputs = [trace.as_symbol(each) for each in results]
    symbols = list(trace.values())

    first_output_row = sum(widths)
    first_scratch_row = first_output_row + len(outputs)
    scratch = _scratch_rows(symbols, first_scratch_row)
    rows = first_scratch_row + len(scratch)

    lines = [f"double *__restrict r{i} = row[{i}];" for i in range(rows)]
    for stage in range(max(symbol.stage for symbol in symbols) + 1):
        lines += _open_loop(symbols, stage, scratch)
        for row, output in enumerate(outputs, first_output_row):
            if output.stage == stage:
                lines.append(f"r{row}[i] = {output.name};")
        lines.append("}")

    if get_type_hints(formula)["return"] is bool:
        kind = "TEST"
    elif isinstance(result, tuple):
        kind = "TUPLE"
    else:
        kind = "NUMBER"
    return Kernel(name, widths, kind, len(outputs), rows, "\n".join(lines))


def _scratch_rows(symbols: list[Symbol], first_row: int) -> dict[str, str]:
    """Assign a row to each computed value that must be kept from one stage for a later one."""
    kept = [symbol.name for symbol in symbols if symbol.operation in _BY_ROW]
    for symbol in symbols:
        for operand in symbol.operands:
            if operand.operands and operand.stage < symbol.stage:
                kept.append(operand.name)
    distinct = dict.fromkeys(kept)
    return {name: f"r{row}" for row, name in enumerate(distinct, first_row)}


def _open_loop(symbols: list[Symbol], stage: int, scratch: dict[str, str]) -> Iterator[str]:
    """Yield the C lines of one stage, up to the point where its outputs are stored."""
    for symbol in symbols:
        if symbol.operation in _BY_ROW and symbol.stage == stage:
            # by_row always takes two operands, so the one operand of tan is given twice.
            arguments = symbol.operands[0], symbol.operands[-1], symbol
            rows = ", ".join(scratch[each.name] for each in arguments)
            yield f"by_row(batch, {symbol.operation.upper()}, n, {rows});"
    yield "EACH_ROW {"
    for symbol in symbols:
        name = symbol.name
        if symbol.stage > stage:
            continue
        if not symbol.operands:  # An input or a constant, which every loop declares again.
            yield f"double {name} = {symbol.operation};"
        elif symbol.stage == stage and symbol.operation in _C_TEMPLATES:
            code = _C_TEMPLATES[symbol.operation].format(*(each.name for each in symbol.operands))
            if name in scratch:
                code = f"{scratch[name]}[i] = {code}"
            yield f"double {name} = {code};"
        elif name in scratch:
            yield f"double {name} = {scratch[name]}[i];"


def kernels() -> Iterator[Kernel]:
    """Yield the kernels of every formula that can be written in C."""
    for name, formula in formulas():
        try:
            yield from [kernel_of(name, formula, widths) for widths in signatures(formula)]
        except NotImplementedError:
            continue  # NumPy runs that formula.


def source() -> str:
    """Return the whole extension as one C file: the driver, with the kernels inserted."""
    functions, table = [], []
    for i, k in enumerate(kernels()):
        functions.append(f"static void k{i}(Batch *batch, int n, double **row) {{\n{k.body}\n}}")
        fits = f"{k.rows} <= MAX_ROWS && {len(k.widths)} <= MAX_OPERANDS"
        # An array of negative size does not compile, so a kernel that is too large fails the build.
        functions.append(f"typedef char k{i}_must_fit[{fits} ? 1 : -1];")
        widths = ", ".join(map(str, k.widths))
        counts = f"{len(k.widths)}, {{{widths}}}, {k.outputs}, {k.rows}"
        table.append(f'{{"{k.name}", k{i}, {k.kind}, {counts}}},')
    generated = [f"#define FINGERPRINT {fingerprint()}ul", *functions]
    generated += ["static const Kernel KERNELS[] = {", *table, "{0}};"]
    driver = Path(__file__).with_name("driver.c").read_text(encoding="utf-8")
    return driver.replace("/* GENERATED */", "\n".join(generated))
