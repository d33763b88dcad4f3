"""Triangles that fill level outlines."""

from collections.abc import Sequence
from itertools import combinations

from .space import V

TOLERANCE = 1e-6


def triangulate(outlines: Sequence[Sequence[V]]) -> tuple[list[V], list[tuple[int, int, int]]]:
    """Fills the hull of outlines that do not cross, and keeps their edges. Faces are counter-clockwise from above."""
    points: list[V] = []
    edges: set[tuple[int, ...]] = set()
    for outline in outlines:
        first, count = len(points), len(outline)
        edges |= {tuple(sorted((first + at, first + (at + 1) % count))) for at in range(count)}
        points += outline

    def is_free(a: V, b: V) -> bool:
        if any(_crosses(a, b, points[c], points[d]) for c, d in edges):
            return False
        return not any(abs(_side(a, b, p)) < TOLERANCE and (p - a).dot(p - b) < 0 for p in points)

    # Short edges go first, which avoids most slivers.
    pairs = combinations(range(len(points)), 2)
    for a, b in sorted(pairs, key=lambda pair: round((points[pair[0]] - points[pair[1]]).length(), 5)):
        if is_free(points[a], points[b]):
            edges.add((a, b))

    faces = []
    for a, b in sorted(edges):
        for c in range(b + 1, len(points)):
            if (a, c) in edges and (b, c) in edges:
                face = (a, b, c) if _side(points[a], points[b], points[c]) > 0 else (a, c, b)
                if not any(encloses([points[corner] for corner in face], point) for point in points):
                    faces.append(face)
    return points, faces


def encloses(outline: Sequence[V], point: V) -> bool:
    """The outline is convex and counter-clockwise. A point on it is outside."""
    return all(_side(outline[at - 1], end, point) > TOLERANCE for at, end in enumerate(outline))


def _side(start: V, end: V, point: V) -> float:
    """Positive on the left."""
    return (end.x - start.x) * (point.y - start.y) - (end.y - start.y) * (point.x - start.x)


def _crosses(a: V, b: V, c: V, d: V) -> bool:
    return _side(a, b, c) * _side(a, b, d) < 0 and _side(c, d, a) * _side(c, d, b) < 0
