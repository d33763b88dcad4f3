"""Textures, as TGA with a TXI."""

import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from .space import clamp

# Grey, RGB or RGBA, from 0 to 1.
Colour = float | Sequence[float]

ADDITIVE = "blending additive\ndecal 1\nclamp 3\n"
CLAMPED = "clamp 3\n"
LONGEST_PACKET = 128


@dataclass(frozen=True)
class Picture:
    name: str
    width: int
    height: int
    # The colour at (u, v), where v = 0 is the bottom.
    paint: Callable[[float, float], Colour]
    txi: str = ""

    def save(self, folder: Path) -> None:
        rows = [
            [_pixel(self.paint((x + 0.5) / self.width, (y + 0.5) / self.height)) for x in range(self.width)]
            for y in range(self.height)
        ]
        size = len(rows[0][0])
        kind, alpha_bits = 11 if size == 1 else 10, 8 if size == 4 else 0
        header = struct.pack("<2xB9xHHBB", kind, self.width, self.height, 8 * size, alpha_bits)
        (folder / f"{self.name}.tga").write_bytes(header + b"".join(map(_packets, rows)))
        if self.txi:
            (folder / f"{self.name}.txi").write_bytes(self.txi.encode())


def _pixel(colour: Colour) -> bytes:
    channels = (*colour[2::-1], *colour[3:]) if isinstance(colour, Sequence) else (colour,)
    return bytes(round(255 * clamp(channel)) for channel in channels)


def _packets(row: list[bytes]) -> bytes:
    """Run-length encoding."""
    runs = [list(run) for _, run in groupby(row)]
    packets = []
    for repeats, alike in groupby(runs, key=lambda run: len(run) > 2):
        stretches = list(alike) if repeats else [[pixel for run in alike for pixel in run]]
        for stretch in stretches:
            for start in range(0, len(stretch), LONGEST_PACKET):
                pixels = stretch[start : start + LONGEST_PACKET]
                packets += [bytes([len(pixels) - 1 + 128 * repeats]), *(pixels[:1] if repeats else pixels)]
    return b"".join(packets)
