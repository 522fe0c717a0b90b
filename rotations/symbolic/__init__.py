"""Attitudes with symbols for their angles, for deriving formulas. It needs the "symbolic" extra.

An attitude keeps its factors, and neighbours merge or cancel before any matrix is multiplied. That
gives the textbook's form with no search for a simpler one.
"""

from .._values.storage import publish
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
