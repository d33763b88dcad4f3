"""The floor, and the stones that stand on it."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

from kit.mesh import Mesh, grid, joined
from kit.noise import chance
from kit.space import Turn, V, Z, mix, polar, steps

from .layout import BRAZIER, COLONNADE_RADIUS, CRYSTALS, FLOOR_RADIUS, LAMP_POST
from .textures import STONES_ACROSS

SEGMENTS = 72
# The outer radius of each ring of flagstones, and the segments that one stone spans.
RINGS = (0.6, 18), (1.25, 8), (1.6, 3), (2.35, 4), (3.1, 4), (3.9, 3), (4.7, 3), (5.5, 2), (6.4, 2), (FLOOR_RADIUS, 2)
# The heading of each pier, and its courses. Arches join neighbours that still have them all.
COURSES, COURSE_HEIGHT = 5, 0.5
PIERS = (-216, 2), (-188, 5), (-160, 5), (-132, 5), (-104, 5), (-76, 5), (-48, 5), (-20, 5), (8, 3), (36, 1)
SPRINGING = 0.35 + COURSES * COURSE_HEIGHT + 0.22


@dataclass(frozen=True)
class Occluder:
    """A capsule that stands in for stones when shadows are baked."""

    start: V
    end: V
    radius: float


@dataclass
class Masonry:
    # Each is a grid of two by two points.
    faces: list[Mesh] = field(default_factory=list)
    occluders: list[Occluder] = field(default_factory=list)
    # The outlines of the blocks that stand on the floor.
    footprints: list[list[V]] = field(default_factory=list)

    def stone(self, low: list[V], high: list[V], capped: bool = True) -> None:
        """Between two rings of four corners, counter-clockwise from above."""
        quads = [[[low[a], low[b]], [high[a], high[b]]] for a, b in pairwise((0, 1, 2, 3, 0))]
        if capped:
            quads.append([high[:2], high[:1:-1]])
        self.faces += [as_stone(grid(quad, 0), len(self.faces) + at) for at, quad in enumerate(quads)]

    def block(self, foot: V, heading: float, size: V, taper: float = 1, capped: bool = True) -> None:
        turn = Turn.of(heading)
        corners = [turn.apply(V(x * size.x, y * size.y, 0)) * 0.5 for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
        self.stone([foot + c for c in corners], [foot + c * taper + Z * size.z for c in corners], capped)
        if foot.z == 0:
            self.footprints.append([foot + c for c in corners])


def floor() -> Mesh:
    stones, inner = [], 0.0
    for ring, (outer, span) in enumerate(RINGS):
        for first in range(ring, SEGMENTS + ring, span):
            headings = [360 * (first + step) / SEGMENTS for step in range(span + 1)]
            stone = grid([[polar(heading, radius) for heading in headings] for radius in (outer, inner)])
            stones.append(as_stone(stone, 100 * ring + first))
        inner = outer
    return joined(stones)


def ruins() -> Masonry:
    masonry = Masonry()
    for heading, courses in PIERS:
        _pier(masonry, heading, courses)
    for (left, left_courses), (right, right_courses) in pairwise(PIERS):
        if left_courses == COURSES or right_courses == COURSES:
            _half_arch(masonry, left, right, left_courses, right_courses)
            _half_arch(masonry, right, left, right_courses, left_courses)
    for heading in range(0, 360, 10):
        height = 0.3 + 0.3 * chance(heading) ** 2
        masonry.block(polar(heading, FLOOR_RADIUS, -0.1), heading, V(0.45, 1.24, height))
    for crystal in CRYSTALS:
        _obelisk(masonry, V(crystal.x, crystal.y, 0), crystal.z - 0.45)
    for seed, foot in enumerate((V(3.9, -2.6, 0), V(4.3, -2.0, 0), V(-3.6, -3.3, 0), V(-4.9, 1.6, 0), V(4.6, 2.2, 0))):
        size = V(0.6, 0.42, 0.34) * (0.7 + 0.5 * chance(seed, 1))
        masonry.block(foot, 90 * chance(seed), size, 0.92)
        masonry.occluders.append(Occluder(foot, foot + Z * 0.1, size.y * 0.6))
    masonry.block(BRAZIER, 20, V(0.85, 0.85, 0.14), 0.94)
    masonry.block(LAMP_POST, 10, V(0.42, 0.42, 0.4), 0.75)
    masonry.occluders += [
        Occluder(BRAZIER + Z * 0.2, BRAZIER + Z * 0.7, 0.2),
        Occluder(LAMP_POST, LAMP_POST + Z * 0.2, 0.2),
        Occluder(LAMP_POST, LAMP_POST + Z * 2.4, 0.04),
    ]
    return masonry


def as_stone(mesh: Mesh, seed: int) -> Mesh:
    """Shows one of the texture's stones."""
    column, row = (int(chance(seed, axis) * STONES_ACROSS) for axis in range(2))
    low, high = ((((column + end) / STONES_ACROSS), (row + end) / STONES_ACROSS) for end in (0, 1))
    return mesh.mapped(low, high)


def _pier(masonry: Masonry, heading: int, courses: int) -> None:
    foot = polar(heading, COLONNADE_RADIUS)
    masonry.block(foot, heading, V(0.84, 0.84, 0.35), 0.88)
    for course in range(courses):
        width, skew = 0.56 + 0.04 * chance(heading, course), 6 * chance(course, heading) - 3
        size = V(width, width, COURSE_HEIGHT)
        masonry.block(foot + Z * (0.35 + course * COURSE_HEIGHT), heading + skew, size, capped=course == courses - 1)
    if courses == COURSES:
        masonry.block(foot + Z * (SPRINGING - 0.22), heading, V(0.56, 0.56, 0.22), 1.4)
        masonry.block(foot + Z * SPRINGING, heading, V(0.4, 0.3, 1.9), 0.05, capped=False)
    masonry.occluders.append(Occluder(foot, foot + Z * (0.2 + courses * COURSE_HEIGHT), 0.32))


def _half_arch(masonry: Masonry, own: int, other: int, own_courses: int, other_courses: int) -> None:
    """From one pier to the point of the arch, or less far if the other half has fallen."""
    if own_courses < COURSES:
        return
    start, end = (polar(heading, COLONNADE_RADIUS, SPRINGING) for heading in (own, other))
    along, span = (end - start).unit(), (end - start).length()
    depth, radius = Z.cross(along) * 0.23, 0.66 * span

    def point(share: float, outwards: float) -> V:
        reach = radius - 0.16 + outwards
        angle = share * math.acos((radius - span / 2) / reach)
        return start + along * (radius - reach * math.cos(angle)) + Z * (reach * math.sin(angle))

    def joint(share: float) -> list[V]:
        outer, inner = point(share, 0.17), point(share, -0.17)
        return [outer - depth, inner - depth, inner + depth, outer + depth]

    is_whole = other_courses == COURSES
    shares = steps(6)[: None if is_whole else 3]
    for low, high in pairwise(shares):
        masonry.stone(joint(low), joint(high), capped=not is_whole)
    for low, high in pairwise(shares[::2]):
        masonry.occluders.append(Occluder(point(low, 0), point(high, 0), 0.22))


def _obelisk(masonry: Masonry, foot: V, height: float) -> None:
    masonry.block(foot, 45, V(0.8, 0.8, 0.25), 0.9)
    for low, high in pairwise(steps(3)):
        width, above = mix(0.5, 0.2, low), mix(0.5, 0.2, high)
        size = V(width, width, (height - 0.25) / 3)
        masonry.block(foot + Z * mix(0.25, height, low), 45, size, above / width)
    masonry.occluders.append(Occluder(foot, foot + Z * (height - 0.2), 0.2))
