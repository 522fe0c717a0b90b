"""The warning on tags that run from a vehicle to the world.

People call an attitude "body to world", after what its active matrix does to coordinates. Here the
same angles have `source=world, target=body`, so tags that follow the name give the inverse.
"""

from .._arrays.errors import warn
from .frame import Tag, frame_name, has_kind


def is_vehicle_to_world(source: Tag, target: Tag) -> bool:
    """Return whether the source has a vehicle's axes and the target is a world frame."""
    return has_kind(source, "vehicle") and has_kind(target, "world")


def warn_if_vehicle_to_world(source: Tag, target: Tag) -> None:
    """Warn if the user's angles, quaternion or rotation vector are probably tagged backwards."""
    if not is_vehicle_to_world(source, target):
        return
    body, world = frame_name(source), frame_name(target)
    warn(
        f"source={body}, target={world} says that these numbers rotate the {body} axes onto the "
        f"{world} axes, which is the inverse of a vehicle's usual attitude",
        f'Data called "body to world" is source={world}, target={body} here, and ~a then takes '
        f"{body} coordinates to {world}. If you do mean the inverse, leave the tags out and add "
        f".with_frames(source={body}, target={world}), which never warns.",
    )
