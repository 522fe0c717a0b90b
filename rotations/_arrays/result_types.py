"""At run time these are plain floats, bools and arrays. Type checkers read results.pyi."""

import numpy as np

Floats = float | np.ndarray
Flags = bool | np.ndarray
