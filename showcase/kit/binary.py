"""Little-endian numbers."""

import struct


def words(*values: int) -> bytes:
    """32 bits each, signed or not."""
    return b"".join(value.to_bytes(4, "little", signed=value < 0) for value in values)


def floats(*values: float) -> bytes:
    # Rounding hides the last digits, in which platforms differ, and adding zero hides -0.
    return b"".join(struct.pack("<f", round(value, 5) + 0.0) for value in values)
