"""LIP files, which time the mouth shapes of a spoken line."""

import struct
from collections.abc import Sequence


def file(keys: Sequence[tuple[float, int]]) -> bytes:
    """Each key is a time and a shape. The last one ends the line."""
    header = struct.pack("<8sfI", b"LIP V1.0", keys[-1][0], len(keys))
    return header + b"".join(struct.pack("<fB", *key) for key in keys)
