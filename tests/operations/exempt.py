"""Public names that need no operation, listed under the reason."""

EXEMPT = {
    "tags, shapes and text": "source target frame of relative_to frames path shape sequence code",
    "for subclasses": "numbers_shape numbers_to_quaternion quaternion_to_numbers numbers_rate",
    "constants": "earth_rate ned_to_enu body_to_flu",
    "no numbers": "Frame Untagged EulerSequence explain plot",
}
