"""Meshes made of grids of points."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from .space import V, polar, steps

UV = tuple[float, float]
Rows = Sequence[Sequence[V]]


@dataclass
class Mesh:
    points: list[V] = field(default_factory=list)
    uvs: list[UV] = field(default_factory=list)
    # Three points and a smoothing mask.
    faces: list[tuple[int, int, int, int]] = field(default_factory=list)

    def __add__(self, other: Mesh) -> Mesh:
        first = len(self.points)
        faces = [(a + first, b + first, c + first, mask) for a, b, c, mask in other.faces]
        return Mesh(self.points + other.points, self.uvs + other.uvs, self.faces + faces)

    def moved(self, move: Callable[[V], V]) -> Mesh:
        return replace(self, points=[move(point) for point in self.points])

    def shifted(self, offset: V) -> Mesh:
        return self.moved(lambda point: point + offset)

    def mapped(self, low: UV, high: UV) -> Mesh:
        """Shows only a rectangle of the texture."""
        (left, bottom), (right, top) = low, high
        uvs = [(left + u * (right - left), bottom + v * (top - bottom)) for u, v in self.uvs]
        return replace(self, uvs=uvs)

    def inside_out(self) -> Mesh:
        return replace(self, faces=[(a, c, b, mask) for a, b, c, mask in self.faces])

    def on_side(self, side: int) -> Mesh:
        """Itself on the right (1), and its mirror image on the left (-1)."""
        return self if side > 0 else self.moved(lambda p: V(-p.x, p.y, p.z)).inside_out()

    def with_back(self) -> Mesh:
        back = [(a, c, b, mask << 8) for a, b, c, mask in self.faces]
        return replace(self, faces=self.faces + back)


def joined(meshes: Iterable[Mesh]) -> Mesh:
    return sum(meshes, Mesh())


def grid(rows: Rows, mask: int = 1) -> Mesh:
    """Seen from the front, rows run from left to right and the first is at the bottom."""
    width = len(rows[0])
    mesh = Mesh([point for row in rows for point in row])
    mesh.uvs = [(u, v) for v in steps(len(rows) - 1) for u in steps(width - 1)]
    for low, high in pairwise(range(0, len(mesh.points), width)):
        for at in range(width - 1):
            for a, b, c in (low + at, low + at + 1, high + at + 1), (low + at, high + at + 1, high + at):
                if all((mesh.points[i] - mesh.points[j]).length() > 1e-6 for i, j in ((a, b), (b, c), (c, a))):
                    mesh.faces.append((a, b, c, mask))
    return mesh


def sheet(point_at: Callable[[float, float], V], columns: int, rows: int, mask: int = 1) -> Mesh:
    return grid([[point_at(u, v) for u in steps(columns)] for v in steps(rows)], mask)


def loft(sections: Iterable[tuple[float, ...]], sides: int = 12, arc: UV = (-90, 270), keel: float = 0) -> Mesh:
    """Ellipses of (z, half width, half depth, y) from the bottom up. `keel` sharpens their front."""

    def point(degrees: float, z: float, width: float, depth: float, y: float = 0) -> V:
        x, forward, _ = polar(degrees, 1)
        ridge = keel * max(0, forward) * (1 - abs(x)) ** 2
        return V(x * width, y + (forward + ridge) * depth, z)

    angles = [arc[0] + (arc[1] - arc[0]) * step for step in steps(sides)]
    return grid([[point(angle, *section) for angle in angles] for section in sections])


def lathe(profile: Iterable[UV], sides: int = 12) -> Mesh:
    """Turns (radius, z) pairs, from the bottom up, about Z."""
    return loft([(z, radius, radius) for radius, z in profile], sides)


def tube(path: Sequence[V], radii: Sequence[float], across: V, sides: int = 5) -> Mesh:
    """Round a path that never runs along `across`."""
    rows = []
    for at, (centre, radius) in enumerate(zip(path, radii, strict=True)):
        along = (path[min(at + 1, len(path) - 1)] - path[max(at - 1, 0)]).unit()
        x = across.across(along)
        circle = (math.tau * step for step in steps(sides))
        rows.append([centre + (x * math.cos(a) + along.cross(x) * math.sin(a)) * radius for a in circle])
    return grid(rows)


def box(low: V, high: V) -> Mesh:
    """Without a bottom."""
    corners = (low.x, low.y), (high.x, low.y), (high.x, high.y), (low.x, high.y), (low.x, low.y)
    bottom, top = ([V(x, y, z) for x, y in corners] for z in (low.z, high.z))
    return grid([bottom, top], 0) + grid([top[:2], top[3:1:-1]], 0)


def faceted(mesh: Mesh) -> Mesh:
    return replace(mesh, faces=[(a, b, c, 0) for a, b, c, _ in mesh.faces])
