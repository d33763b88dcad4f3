"""GFF files: templates, and the descriptions of a module and its area."""

from __future__ import annotations

import struct
from collections.abc import Mapping
from typing import NamedTuple

from .binary import floats, words
from .space import Turn, V

LIST = 15
HEADER_SIZE = 56


class Value(NamedTuple):
    kind: int
    data: bytes
    # Whether the field holds the data itself, or its offset.
    is_inline: bool = False


class Struct(NamedTuple):
    id: int
    fields: Fields


Fields = Mapping[str, Value | list[Struct]]


def byte(value: int) -> Value:
    return Value(0, struct.pack("<B3x", value), True)


def word(value: int) -> Value:
    return Value(2, struct.pack("<H2x", value), True)


def dword(value: int) -> Value:
    return Value(4, struct.pack("<I", value), True)


def integer(value: int) -> Value:
    return Value(5, struct.pack("<i", value), True)


def real(value: float) -> Value:
    return Value(8, floats(value), True)


def string(text: str) -> Value:
    return Value(10, words(len(text)) + text.encode("cp1252"))


def resource(name: str) -> Value:
    return Value(11, bytes([len(name)]) + name.encode("ascii"))


def english(text: str) -> Value:
    """A localised string that needs no `dialog.tlk`."""
    body = struct.pack("<iII", -1, 1, 0) + string(text).data
    return Value(12, words(len(body)) + body)


def orientation(turn: Turn) -> Value:
    return Value(16, floats(turn.w, *turn.vector))


def vector(point: V) -> Value:
    return Value(17, floats(*point))


def colour(display: V) -> Value:
    return dword(int.from_bytes(bytes(round(255 * channel) for channel in display), "little"))


def file(kind: str, root: Fields) -> bytes:
    structs: list[bytes] = []
    fields: list[bytes] = []
    labels: dict[str, int] = {}
    data, field_indices, list_indices = bytearray(), bytearray(), bytearray()

    def append(block: bytearray, more: bytes) -> bytes:
        block += more
        return words(len(block) - len(more))

    def add_field(label: str, value: Value | list[Struct]) -> int:
        if isinstance(value, list):
            field_kind, content = LIST, append(list_indices, words(len(value), *map(add_struct, value)))
        else:
            field_kind, content = value.kind, value.data if value.is_inline else append(data, value.data)
        fields.append(words(field_kind, labels.setdefault(label, len(labels))) + content)
        return len(fields) - 1

    def add_struct(item: Struct) -> int:
        # The place is taken before the children's, since the root must be first.
        index = len(structs)
        structs.append(b"")
        own = [add_field(*field) for field in item.fields.items()]
        content = words(*own) if len(own) == 1 else append(field_indices, words(*own))
        structs[index] = words(item.id) + content + words(len(own))
        return index

    add_struct(Struct(0xFFFFFFFF, root))
    names = [struct.pack("16s", label.encode("ascii")) for label in labels]
    sections = [(b"".join(rows), len(rows)) for rows in (structs, fields, names)]
    sections += [(bytes(block), len(block)) for block in (data, field_indices, list_indices)]
    header, body = f"{kind:4}V3.2".encode(), b""
    for section, count in sections:
        header += words(HEADER_SIZE + len(body), count)
        body += section
    return header + body
