"""MOD archives."""

import struct
from collections.abc import Mapping

from .binary import words

TYPES = {"are": 2012, "ifo": 2014, "wok": 2016, "git": 2023, "lyt": 3000}
HEADER_SIZE, KEY_SIZE, LOCATION_SIZE = 160, 24, 8


def mod(files: Mapping[str, bytes]) -> bytes:
    locations_at = HEADER_SIZE + KEY_SIZE * len(files)
    data_at = locations_at + LOCATION_SIZE * len(files)
    keys = locations = data = b""
    for index, (file_name, content) in enumerate(files.items()):
        name, extension = file_name.split(".")
        keys += struct.pack("<16sIH2x", name.encode("ascii"), index, TYPES[extension])
        locations += words(data_at + len(data), len(content))
        data += content
    # It has no description and no date.
    header = b"MOD V1.0" + words(0, 0, len(files), HEADER_SIZE, HEADER_SIZE, locations_at, 0, 0, -1)
    return header.ljust(HEADER_SIZE, b"\0") + keys + locations + data
