"""Binary 2DA tables."""

import struct
from collections.abc import Mapping, Sequence


def file(rows: Sequence[Mapping[str, object]]) -> bytes:
    """A cell that a row lacks is empty."""
    columns = list(dict.fromkeys(column for row in rows for column in row))
    cells = [_text(row.get(column, "")) for row in rows for column in columns]
    pool, offsets = b"", {}
    for cell in dict.fromkeys(cells):
        offsets[cell] = len(pool)
        pool += cell.encode("ascii") + b"\0"
    return b"".join(
        [
            b"2DA V2.b\n",
            *(f"{column}\t".encode("ascii") for column in columns),
            struct.pack("<xI", len(rows)),
            *(f"{label}\t".encode("ascii") for label in range(len(rows))),
            struct.pack(f"<{len(cells) + 1}H", *(offsets[cell] for cell in cells), len(pool)),
            pool,
        ]
    )


def _text(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)
