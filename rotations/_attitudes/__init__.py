"""`Attitude`, and one file for each subclass. Nothing here knows of time series."""

# The base class must load first, because its file ends by importing the subclasses.
from . import attitude as attitude
