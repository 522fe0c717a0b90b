"""The types of results at run time. Type checkers read result_types.pyi instead."""

import numpy as np

Floats = float | np.ndarray
Flags = bool | np.ndarray
