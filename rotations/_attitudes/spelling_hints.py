"""Errors for the operators and method names of other libraries, which say what to write here."""

from abc import ABCMeta
from collections.abc import Iterable
from inspect import getattr_static

from .._values.arguments import requires_keywords

NO_MULTIPLICATION = (
    "attitudes are not multiplied with *.\nCompose with b_to_c @ a_to_b: SciPy's r * s is "
    "s @ r. Apply with a @ vector, and take part of a rotation with a ** t or a.slerp(b, t). "
    "Python reads 2 * a @ v as (2 * a) @ v: write 2 * (a @ v)."
)
NO_DIVISION = "attitudes are not divided.\nCompose with the inverse: a @ ~b."
NO_ADDITION = (
    "attitudes are not added or subtracted.\nCompose with b_to_c @ a_to_b, rotate with "
    "a.turned(axis, angle), and find the error as a Vector with a.turn_to(b), "
    "or its size with a.angle_to(b)."
)


def attitude_on_the_right_error(left: object) -> TypeError:
    return TypeError(
        f"cannot compute {type(left).__name__} @ attitude: the attitude goes on the left.\n"
        "Write a @ vector or a.transform(vectors); to compose with a matrix, DCM(matrix) @ a."
    )


requires_scipy_kind = requires_keywords(
    "kind",
    hint=(
        'Pass kind="orientation" if SciPy\'s apply() takes target (body) coordinates to the source '
        '(world), which keeps the angles and the quaternion. Pass kind="transform" if it takes '
        "source coordinates to the target, which keeps the matrix."
    ),
)


# Names that a user may try, mostly SciPy's, and what to write in place of each.
_HINTS = {
    "T": "~a for the inverse, or a.active_matrix for the transposed matrix",
    "inv": "~a",
    "inverse": "~a",
    "conjugate": "~a",
    "magnitude": "a.angle",
    "approx_equal": "a.isclose(b)",
    "apply": (
        "~a @ v to take a Vector from the target (body) frame to the source, or a.rotate(v) to "
        "turn v within the source frame. Both give SciPy's numbers; a @ v is its inverse=True"
    ),
    "as_quat": "a.to_quaternion().xyzw, or .wxyz for the scalar first",
    "as_matrix": "a.active_matrix for SciPy's matrix; a.matrix is its transpose",
    "as_rotvec": "a.to_rotation_vector().vector",
    "as_mrp": "ModifiedRodrigues.from_attitude(a).sigma",
    "as_euler": 'a.to_euler("intrinsic ZYX").angles for "ZYX", or "extrinsic XYZ" for "xyz"',
    "to_mrp": "ModifiedRodrigues.from_attitude(a), whose numbers are .sigma",
    "to_modified_rodrigues": "ModifiedRodrigues.from_attitude(a), whose numbers are .sigma",
    "to_quat": "a.to_quaternion()",
    "to_rotvec": "a.to_rotation_vector()",
    "to_matrix": "a.matrix, which takes source coordinates to the target, or a.active_matrix",
    "from_quat": "Quaternion.from_xyzw(q), or Quaternion(q) for the scalar first",
    "from_matrix": "DCM.from_active(m) for SciPy's matrix; DCM(m) takes its transpose",
    "from_rotvec": "RotationVector(v)",
    "from_mrp": "ModifiedRodrigues(sigma)",
    "from_euler": 'EulerAngles(angles, "intrinsic ZYX") for "ZYX", or "extrinsic XYZ" for "xyz"',
    "roll": "a.to_euler().roll",
    "pitch": "a.to_euler().pitch",
    "yaw": "a.to_euler().yaw",
}


class _Hint:
    """An attribute that raises AttributeError with a hint when it is read.

    A `__getattr__` on the class could do the same, but it would slow down every real attribute.
    """

    def __init__(self, base: type, name: str) -> None:
        self.base = base
        self.name = name

    def __get__(self, instance: object, owner: type) -> object:
        try:
            # A user's mixin may define this name, and come later in the order of base classes.
            return getattr(super(self.base, owner if instance is None else instance), self.name)
        except AttributeError:
            raise AttributeError(
                f"{owner.__name__} has no {self.name}.\nWrite {_HINTS[self.name]}."
            ) from None


def add_hints(base: type) -> None:
    """Add the hints to a finished class, where type checkers do not take them for members."""
    for name in _HINTS:
        setattr(base, name, _Hint(base, name))


def without_hints(kind: type, names: Iterable[str]) -> list[str]:
    """Drop the hints from a `dir` listing, so that tab completion does not offer them."""
    return [name for name in names if not isinstance(getattr_static(kind, name, None), _Hint)]


class AttitudeMeta(ABCMeta):
    """Keeps the hints out of `dir(Attitude)`, and out of `dir` of its subclasses."""

    def __dir__(cls) -> list[str]:
        return without_hints(cls, super().__dir__())
