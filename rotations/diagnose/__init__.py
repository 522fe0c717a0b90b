"""Find out from the data which convention a table of numbers is in, or why it is wrong."""

from .._values.publishing import publish
from ._euler_convention import euler_convention
from ._mistake import mistake
from ._quaternion_convention import quaternion_convention
from ._reading import Reading

__all__ = ["Reading", "euler_convention", "mistake", "quaternion_convention"]

publish(globals())
