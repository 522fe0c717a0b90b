"""All that the folders below may know of the inside of a value. A test holds them to it.

Components are those of `_arrays.components`. Nothing here checks its arguments: they must be valid
already, and arrays handed in become read-only.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from .._arrays.components import Components, Matrices, Quats, Triples, set_read_only
from .._quantities.tensor import ASYMMETRY, Tensor
from .._quantities.vector import VectorLike, new_vector, read_vector
from .._values.batch import Batch, NumberBatch
from .._values.frame import Tag
from .averaging import read_weights
from .conversions import QUATERNION_KEY, quaternion_of, run_with_matrix, with_quaternion
from .dcm import DCM
from .euler_angles import EulerAngles
from .formatting import turn_text
from .motion import RatesLike, as_angular_velocity, read_body_rates, read_rates
from .quaternion import Quaternion
from .sequence import EulerSequence, in_turn_order, sequence_of

__all__ = [
    "ASYMMETRY",
    "RatesLike",
    "as_angular_velocity",
    "components_of",
    "dcm_from",
    "entries_of",
    "flight_names",
    "frames_text",
    "in_turn_order",
    "new_vector",
    "numbers_text",
    "quaternion_from",
    "quaternion_of",
    "read_body_rates",
    "read_rates",
    "read_vector",
    "read_weights",
    "rearranged",
    "run_with_matrix",
    "sample_lines",
    "sequence_of",
    "turn_text",
    "turn_texts",
    "turns_of",
    "with_quaternion",
    "xyz_of",
]

Like = TypeVar("Like", bound=Batch)


def components_of(value: NumberBatch) -> Components:
    """Those of `np.asarray(value)`."""
    return value._numbers()


def xyz_of(vector: VectorLike[Any]) -> Triples:
    components: Triples = vector._components
    return components


def entries_of(tensor: Tensor[Any]) -> Matrices:
    components: Matrices = tensor._components
    return components


def turns_of(angles: EulerAngles[Any, Any]) -> Triples:
    """The angles in the order that the turns are made."""
    return angles._in_turn_order()


def flight_names(sequence: EulerSequence) -> tuple[str, ...]:
    """Roll, pitch and yaw in the order of listing, or none for other turns."""
    return sequence._flight_names


def quaternion_from(q: Quats, source: Tag, target: Tag) -> Quaternion[Any, Any]:
    return Quaternion._new(None, {QUATERNION_KEY: set_read_only(q)}, source, target)


def dcm_from(m: Matrices, source: Tag, target: Tag) -> DCM[Any, Any]:
    return DCM._new(set_read_only(m), {}, source, target)


def rearranged(value: Like, change: Callable[[Components], Components]) -> Like:
    """A like value, with `change` applied to the batch axes of its components."""
    return value._map_components(change)


def frames_text(value: NumberBatch) -> str:
    return value._frames_text()


def numbers_text(value: NumberBatch) -> str:
    """A single value's numbers, on one line."""
    return value._numbers_text()


def sample_lines(batch: NumberBatch) -> list[str]:
    """A line for each of the first and last few rows."""
    return batch._sample_lines()


def turn_texts(angles: EulerAngles[Any, Any]) -> list[str]:
    """A phrase for each turn of a single attitude, in the order that they are made."""
    return angles._turn_texts()
