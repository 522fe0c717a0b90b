"""The driver on every layout of operand, and each front against its plain function."""

import _thread
import signal
import sys
import threading
from dataclasses import dataclass

import numpy as np
import pytest

from rotations import AngularVelocity, Attitude, InvalidRotationError, Vector
from rotations._arrays.inputs import as_components
from rotations._arrays.outputs import to_array
from rotations._arrays.running import run, validated_or_none
from rotations._formulas import quaternions, vectors
from rotations._values.value import new_unchecked, set_field

from ..support import close, output_of
from .support import alone, identical, kernel, needs_kernels, noise, plain, unaligned

pytestmark = needs_kernels

Q = (0.5, -0.5, 0.5, 0.5)
LAYOUTS = {
    "contiguous": lambda x: x,
    "transposed": np.asfortranarray,
    "strided": lambda x: np.repeat(x, 3, axis=-1)[..., ::3],
    "cropped": lambda x: np.concatenate([x, x], axis=-1)[..., : x.shape[-1]],
    "reversed": np.flip,
    "broadcast": lambda x: np.broadcast_to(x[..., :1], x.shape),
    "one number": lambda x: np.broadcast_to(0.5, x.shape),
    "read-only": lambda x: np.frombuffer(x.tobytes()).reshape(x.shape),
    "unaligned": lambda x: unaligned(x) if x.size else x,
    "packed": lambda x: np.rec.fromarrays([x, x > 0], names="x,flag").view(np.ndarray)["x"],
}
BATCHES = [(0,), (1,), (4,), (1025,), (4099,), (2, 0, 3), (3, 1, 5), (37, 61), (2, 3, 4, 5)]
UNFIT = {
    "short": noise(3, 5),
    "long": noise(5, 5),
    "very long": noise(999, 5),
    "no components": noise(0, 5),
    "other batch": noise(4, 6),
    "no batch": noise(4),
    "no axes": np.array(1.0),
    "masked": np.ma.masked_less(noise(4, 5), 0.0),
    "short tuple": Q[:3],
    "long tuple": Q * 99,
    "empty tuple": (),
    "integers": (1, 0, 0, 0),
    "list": list(Q),
    "bytes": bytes(32),
    "none": None,
    **{
        str(kind): np.ones((4, 5), int).astype(kind)
        for kind in (np.dtype(float).newbyteorder(), "f4", "i8", "c16", "O", "M8[s]")
    },
}


def outcome(function, *given, **named):
    try:
        result = function(*given, **named)
    except Exception as error:
        return type(error), str(error)
    if isinstance(result, np.ndarray):
        return result.dtype, result.shape, result.tobytes(), result.flags.writeable
    return repr(result)


def agrees(front, *given, **named):
    assert outcome(front, *given, **named) == outcome(plain(front), *given, **named)


@pytest.mark.parametrize("batch", BATCHES, ids=str)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout(layout, batch):
    x = LAYOUTS[layout](noise(4, *batch))
    before = x.copy()
    for operands in [(x, before), (Q, x), (x, Q)]:
        result = kernel(quaternions.multiply, *operands)
        identical(result, quaternions.multiply(*operands))
        assert not result.flags.writeable
    close(kernel(quaternions.angle, x), quaternions.angle(before))
    assert alone(validated_or_none)(vectors.has_finite_sum, x, False) is x
    copy = alone(validated_or_none)(vectors.has_finite_sum, x, True)
    assert not copy.flags.writeable and not np.shares_memory(copy, x)
    identical(copy, before)
    identical(x, before)


@pytest.mark.parametrize(
    "batches",
    [((1,), (2000,)), ((50, 1), (50,)), ((4,), (4, 4)), ((2, 1, 3), (5, 1)), ((0, 1), (3,))],
    ids=str,
)
def test_batches_broadcast(batches):
    p, q = (noise(4, *batch) for batch in batches)
    identical(kernel(quaternions.multiply, p, q), quaternions.multiply(p, q))
    identical(kernel(quaternions.multiply, q, p), quaternions.multiply(q, p))


@pytest.mark.parametrize("name", UNFIT)
def test_what_does_not_fit_goes_to_the_plain_function(name):
    for operands in [(noise(4, 5), UNFIT[name]), (UNFIT[name], noise(4, 5))]:
        assert alone(run)(quaternions.multiply, *operands) == "declined"
        agrees(run, quaternions.multiply, *operands)


@pytest.mark.parametrize("count", [0, 1, 3, 40])
def test_a_wrong_count_of_operands(count):
    agrees(run, quaternions.multiply, *[Q] * count)


def test_a_result_too_large_to_hold_is_refused():
    x = np.broadcast_to(1.0, (4, 2**40, 1))
    with pytest.raises(ValueError, match="too big"):
        kernel(quaternions.multiply, x, x.swapaxes(1, 2))


@pytest.mark.parametrize(
    "named", [{"finite": True}, {"finite": 1}, {"finite": False}, {"finte": True}], ids=str
)
def test_overflow_in_the_last_row(named):
    x = noise(3, 5000)
    x[-1, -1] = 1e308
    agrees(run, vectors.add, x, x, **named)
    agrees(run, vectors.add, (1e308,), (1e308,), **named)
    with pytest.raises(InvalidRotationError, match="too large"):
        run(vectors.add, x, x, finite=True)


@pytest.mark.parametrize("copy", [True, False, 1, 0])
@pytest.mark.parametrize("row", [None, 0, 1023, 1024, 4999])
def test_passing(row, copy):
    x = noise(3, 5000)
    if row is not None:
        x[1, row] = np.nan
    agrees(validated_or_none, vectors.has_finite_sum, x, copy)


@pytest.mark.parametrize("tail", [(), (1,), (3,), (4,), (9,), (12,), (3, 3), (3, 4)], ids=str)
def test_take(tail):
    x = noise(*tail) if tail else np.array(0.5)
    others = [x.astype(kind) for kind in (x.dtype.newbyteorder(), "f4", "i8", "c16")]
    others += [layout(x) for layout in LAYOUTS.values() if tail]
    for value in [x, x.T, x.ravel(), x[None], x.tolist(), np.ma.masked_less(x, 9), None, *others]:
        agrees(as_components, value, tail, "it")


@pytest.mark.parametrize("tail", [(1,), (3,), (4,), (12,), (3, 3), (3, 4), (2, 2, 2)], ids=str)
def test_hand_out(tail):
    parts = tuple(noise(*tail).ravel().tolist())
    for components in [parts, parts[1:], parts * 2, (1, *parts[1:]), noise(len(parts), 5)]:
        agrees(to_array, components, tail)
        agrees(to_array, components, tail, mine=True)
        for own in (True, False, 1):
            agrees(to_array, components, tail, own)
            agrees(to_array, components, tail, own=own)
    with pytest.raises(ValueError, match="WRITEABLE"):
        to_array(parts, tail).setflags(write=True)


def test_the_plain_cases_are_not_handed_back():
    assert alone(as_components)(np.array(Q), (4,), "it") == Q
    assert alone(to_array)(Q[:3] * 3, (3, 3), own=True).tolist() == [[0.5, -0.5, 0.5]] * 3
    assert kernel(vectors.negated, (1.0,), finite=True) == (-1.0,)


def test_set_field():
    @dataclass(frozen=True, slots=True)
    class Frozen:
        x: int

    value = Frozen(1)
    assert alone(set_field)(value, "x", 2) is None and value.x == 2
    for given in [(value, "y", 1), (value, 1, 1), (value, "x"), ()]:
        agrees(set_field, *given)


def test_made():
    fields = Q[:3], "Body"
    assert (
        alone(new_unchecked)(Vector, *fields)
        == Vector(*fields)
        == plain(new_unchecked)(Vector, *fields)
    )

    class NoPlainObject(dict):
        _field_names = ("a", "b")

    class NoSuchSlots:
        __slots__ = ()
        _field_names = ("a", "b")

    for kind in (Attitude, AngularVelocity, NoPlainObject, NoSuchSlots, int, "Vector"):
        assert alone(new_unchecked)(kind, *fields) == "declined"
    agrees(new_unchecked, Attitude, None, {}, "a", "b")
    agrees(new_unchecked, Vector, Q[:3], frame="Body")
    agrees(new_unchecked)


def test_no_reference_is_kept_or_lost():
    x, bad, one, tail = noise(4, 300), np.full((4, 300), np.nan), np.array(Q), (4,)
    watched = x, bad, one, tail, Q, NotImplemented, quaternions.angle, np.arctan2

    def counts_after_calls():
        for each in (x, bad, Q, one):
            outcome(run, quaternions.angle, each, finite=True)
            outcome(run, quaternions.multiply, x, each)
            outcome(validated_or_none, vectors.has_finite_sum, each, False)
            outcome(validated_or_none, vectors.has_finite_sum, each, True)
            new_unchecked(Vector, each, tail), outcome(new_unchecked, Vector, each, each, each)
            outcome(as_components, each, tail, "it")
            outcome(to_array, each, tail, own=False)
        return [sys.getrefcount(each) for each in watched]

    counts_after_calls()
    assert counts_after_calls() == counts_after_calls()


def test_equal_rows_give_equal_results_in_every_block():
    result = kernel(quaternions.angle, np.tile(noise(4, 128), 9)).reshape(9, 128)
    assert (result == result[0]).all()


def test_tangents_neither_heed_nor_change_the_error_state():
    x = np.full((3, 300), np.inf)
    with np.errstate(all="raise"):
        assert np.isnan(kernel(quaternions.from_rotation_vector, x)).all()
        assert set(np.geterr().values()) == {"raise"}


def test_a_tangent_that_raises_leaves_sound_views_and_the_error_state():
    program = """
import numpy as np
seen = []
def interrupted(x, out):
    seen.append((x, x.copy()))
    raise KeyboardInterrupt
np.tan = interrupted
from rotations._arrays.running import run
from rotations._formulas import quaternions
before = np.geterr()
for size in (1.0, 2.0):
    try:
        run(quaternions.from_rotation_vector, np.full((3, 5000), size))
    except KeyboardInterrupt:
        print(np.geterr() == before, len(seen), np.array_equal(*seen[0]))
"""
    assert output_of("-c", program) == "True 1 True\nTrue 2 True\n"


def runs_beside(work, other):
    """Whether `other` gets a turn in its thread, when only `work` itself can give up the GIL."""
    gate, ran = threading.Lock(), []
    gate.acquire()
    thread = threading.Thread(target=lambda: gate.acquire() and ran.append(other()))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000.0)
    try:
        thread.start()
        gate.release()
        return any(work() is None or ran for _ in range(2000))
    finally:
        thread.join()
        sys.setswitchinterval(interval)


@pytest.mark.parametrize(("rows", "released"), [(100, False), (100_000, True)])
def test_the_gil_is_released_on_large_batches(rows, released):
    x = noise(4, rows)
    assert runs_beside(lambda: kernel(quaternions.compose, x, x), int) == released


def test_ctrl_c_in_a_batch_leaves_the_error_state():
    x, before = noise(4, 100_000), np.geterr()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            runs_beside(lambda: kernel(quaternions.angle, x), _thread.interrupt_main)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert np.geterr() == before
