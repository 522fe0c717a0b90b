"""Every public operation, as a small function that tests/test_properties.py calls.

An operation is a lambda, and its parameters name what it needs, as a test names its fixtures.
`lambda a, b, k: a.slerp(b, k)` is given two attitudes and a number. Its tests have IDs such as
`test_a_batch_equals_its_rows[Quaternion: a.slerp(b, k)]`. A parameter is one of these:

- an input, from inputs.py: plain numbers, which the tests pass as one row, as a batch, as a list,
  as a pandas table and so on;
- an operand, from operands.py: a value that is built from inputs or from other operands;
- `S`, `T` or `U`: three frames, which the tests also replace with strings and with `Untagged`;
- `cls`: the class that the operation is listed under.

To add a class
--------------
1. Add a file to this folder. It is found automatically. For `Vector`, it could be:

       from rotations import Vector

       from .operation import operations_of

       OPERANDS = {
           "arm": lambda xyz, S: Vector(xyz, S),
       }
       OPERATIONS = [
           *operations_of(
               [Vector],
               lambda arm: arm.norm,
               lambda arm, v: arm.cross(v),
           ),
           # Stacking adds a first axis, so the inputs' batch is on axis 1 of the result.
           *operations_of([Vector], lambda arm: Vector.stack([arm, arm]), batch_axis=1),
           *operations_of([Vector], lambda S: Vector([1, 0, 0], S), batch_axis=None),
       ]

   Write one lambda to a line. For more than one expression, pass a `def`, whose name is its ID.
   A file may also have `INPUTS` of its own. All files share their inputs and operands.
2. Return numbers, something that `np.array` accepts, or a tuple of those. If the class is made of
   several arrays, as `BodyState` is, list its parts in `arrays_in` in tests/test_properties.py.
3. Run `pytest tests/test_properties.py -k "Vector or public_member"`. The test that every public
   member has an operation names those that are missing. If one gives no numbers, add it to your
   file's `EXEMPT`, with the reason: `EXEMPT = {"only text": "describe summary"}`.
"""

import pkgutil
from importlib import import_module

_FILES = [import_module(f"{__name__}.{file.name}") for file in pkgutil.iter_modules(__path__)]


def _merged(name):
    """The dictionaries called `name` in all the files, as one."""
    entries = [entry for file in _FILES for entry in getattr(file, name, {}).items()]
    assert len(dict(entries)) == len(entries), f"two files use one name in {name}"
    return dict(entries)


OPERATIONS = [operation for file in _FILES for operation in getattr(file, "OPERATIONS", [])]
INPUTS = _merged("INPUTS")
OPERANDS = _merged("OPERANDS")
EXEMPT = _merged("EXEMPT")

assert INPUTS.keys().isdisjoint(OPERANDS), "an input and an operand have the same name"
