"""Attitudes with symbols for their angles, for deriving formulas. It needs the "symbolic" extra.

An attitude keeps the list of rotations that it is made of. Neighbouring rotations merge or cancel
before any matrices are multiplied, so the result has the textbook's form without `simplify`.
"""

from .._values.publishing import publish
from . import _factors
from ._attitude import SymbolicAttitude
from ._functions import about, dcm, euler, quaternion, rate_matrix

__all__ = ["SymbolicAttitude", "about", "dcm", "euler", "quaternion", "rate_matrix"]

publish(globals())

# Pickles hold an attitude's factors under these names, in this module.
_Turn = _factors.AxisAngleFactor
_Versor = _factors.QuaternionFactor
_Matrix = _factors.MatrixFactor
_Fixed = _factors.NumericFactor
for _name in ("_Turn", "_Versor", "_Matrix", "_Fixed"):
    globals()[_name].__module__ = __name__
    globals()[_name].__qualname__ = _name
