from rotations import Quaternion, Vector, logs

from .operation import operations_of


def log_columns(log_t, log_q, log_w):
    columns = [*Quaternion(log_q).wxyz.T, *Vector(log_w).xyz.T]
    return dict(zip("wxyzabc", columns, strict=True), t=log_t)


def to_table_without_times(loaded):
    _, *with_quaternions = logs.to_table(loaded).values()
    _, *with_angles = logs.to_table(loaded, "321").values()
    return (*with_quaternions, *with_angles)


OPERANDS = {
    "log": log_columns,
    "loaded": lambda log, tags: logs.from_table(
        log, time="t", wxyz=[*"wxyz"], rates=[*"abc"], **tags
    ),
}

OPERATIONS = operations_of(
    [logs],
    lambda loaded: loaded,
    to_table_without_times,
    batch_axis=None,
)
