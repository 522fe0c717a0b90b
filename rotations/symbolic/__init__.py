"""Attitudes with symbols for their angles, for deriving formulas. It needs the "symbolic" extra.

An attitude keeps its factors, and neighbours merge or cancel before any matrix is multiplied. That
gives the textbook's form with no search for a simpler one.
"""

from .._values.storage import publish
from ._attitude import SymbolicAttitude
from ._factors import _Fixed, _Matrix, _Turn, _Versor  # noqa: F401
from ._functions import about, dcm, euler, quaternion, rate_matrix

__all__ = ["SymbolicAttitude", "about", "dcm", "euler", "quaternion", "rate_matrix"]

publish(globals())

# Pickles hold an attitude's factors under these names, in this module.
for _name in ("_Turn", "_Versor", "_Matrix", "_Fixed"):
    globals()[_name].__module__ = __name__
    globals()[_name].__qualname__ = _name
