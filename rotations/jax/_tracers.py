"""Reading tracers, and running the formulas on them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NoReturn

import jax
import jax.numpy as jnp
import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from .._arrays import tracing, xp
from .._arrays.components import batch_shape, common_shape
from .._arrays.errors import InvalidRotationError, RotationError
from .._formulas.scalars import Differentiable
from .._kernels import formulas
from ._stacking import stack_results

# While it is differentiated, the square root of zero is taken at this square. The cube of its root
# is still far from underflow, which second derivatives need.
_LEAST_SQUARE = 1e-100


class _Number(Differentiable, NDArrayOperatorsMixin):
    """One traced component. It sends NumPy's functions to JAX, so any formula can take it."""

    def __init__(self, array: Any) -> None:
        self.array = array

    def __array_ufunc__(
        self, ufunc: Callable[..., object], method: str, *operands: object, **out: object
    ) -> "_Number":
        if method != "__call__":
            raise tracing.UntraceableError
        function = _OWN_FUNCTIONS.get(ufunc.__name__) or getattr(jnp, ufunc.__name__)
        return _Number(function(*map(_bare, operands)))

    def __array_function__(
        self, function: Callable[..., object], types: object, args: Sequence[object], kwargs: Any
    ) -> "_Number | bool":
        if function is np.count_nonzero:
            return True  # This is `anywhere`. Any row may need the work.
        return _Number(_call(function, *jax.tree.map(_bare, args), **kwargs))

    def apply(self, function: Callable[[Any], Any], derivative: Callable[[Any], Any]) -> Any:
        wrapped = jax.custom_jvp(lambda x: function(_Number(x)).array)
        wrapped.defjvps(lambda dx, _, x: derivative(_Number(x)).array * dx)
        return _Number(wrapped(self.array))

    def __array__(self, *args: object, **kwargs: object) -> NoReturn:
        raise tracing.UntraceableError

    def __bool__(self) -> NoReturn:
        raise tracing.UntraceableError


def _bare(item: object) -> Any:
    return item.array if isinstance(item, _Number) else item


def _sqrt_and_derivative(primals: Sequence[Any], tangents: Sequence[Any]) -> Any:
    """Give the length of a zero vector a zero gradient, and its square the right Hessian."""
    (x,) = primals
    return jax.jvp(jnp.sqrt, (x + jnp.where(x == 0.0, _LEAST_SQUARE, 0.0),), tuple(tangents))


def _arctan2_and_derivative(primals: Sequence[Any], tangents: Sequence[Any]) -> Any:
    """Give the angle of a zero vector a zero gradient. A NaN would spread to other results."""
    (y, x), (dy, dx) = primals, tangents
    squared = x * x + y * y
    return _arctan2(y, x), (x * dy - y * dx) / jnp.where(squared == 0.0, 1.0, squared)


def _copysign(size: Any, x: Any) -> Any:
    # The formulas add 0.0 so that -0.0 counts as positive, but XLA drops that addition.
    return jnp.where(x < 0.0, -abs(size), abs(size))


_sqrt = jax.custom_jvp(lambda x: jnp.sqrt(x))
_sqrt.defjvp(_sqrt_and_derivative)
_arctan2 = jax.custom_jvp(lambda y, x: jnp.arctan2(y, x))
_arctan2.defjvp(_arctan2_and_derivative)
_OWN_FUNCTIONS: dict[str, Callable[..., object]] = {
    "sqrt": _sqrt,
    "arctan2": _arctan2,
    "copysign": _copysign,
}


def _apply(formula: Callable[..., Any], *operands: Any) -> Any:
    shape = common_shape(*map(batch_shape, operands))
    result = formula(*[tuple(map(_Number, jnp.unstack(each))) for each in operands])
    if not isinstance(result, tuple):
        return jnp.broadcast_to(_bare(result), shape)
    return stack_results([jnp.broadcast_to(_bare(part), shape) for part in result])


# JAX traces each of these only once. The other formulas are made anew for each call.
_JITTED = {formula: jax.jit(partial(_apply, formula)) for _, formula in formulas()}


def _run(formula: Callable[..., Any], operands: Sequence[Any]) -> Any:
    apply = _JITTED.get(formula) or partial(_apply, formula)
    result = apply(*map(xp.asarray, operands))
    # Under `grad`, a result that does not vary is not a tracer.
    return result if tracing.is_traced(result) else _as_numpy(result, operands)


def _as_numpy(result: Any, operands: Sequence[Any]) -> Any:
    numbers = np.asarray(result)
    if any(map(batch_shape, operands)):
        return numbers
    return tuple(numbers.tolist()) if numbers.ndim else numbers.item()


def _repeat(formula: Callable[..., Any], start: Any, times: int) -> Any:
    return jax.lax.fori_loop(0, times, lambda _, parts: _apply(formula, parts), start)


def _call(function: Callable[..., object], *args: Any, **kwargs: object) -> Any:
    module = jnp if hasattr(jnp, function.__name__) else jnp.linalg
    if function in (np.stack, np.concatenate):
        args = [xp.asarray(item) for item in args[0]], *args[1:]
    return getattr(module, function.__name__)(*args, **kwargs)


def _read(value: object, what: str) -> Any:
    require_double_precision()
    try:
        array = jnp.asarray(value)
    except (TypeError, ValueError) as error:
        raise InvalidRotationError(
            f"{what} is not a regular array of numbers.\nGive every row the same length."
        ) from error
    if not jnp.isdtype(array.dtype, ("real floating", "integral")):
        raise InvalidRotationError(
            f"{what} must hold real numbers, not {array.dtype}.\nConvert it with .astype(float)."
        )
    return array.astype(float)


def require_double_precision() -> None:
    if jnp.result_type(float) != np.float64:
        raise RotationError(
            "rotations.jax needs double precision, which is off in JAX by default.\n"
            'Write jax.config.update("jax_enable_x64", True) at the start of the program.'
        )


def install() -> None:
    tracing.install(tracing.Support(_read, _run, _repeat, _call, jax.lax.stop_gradient))
