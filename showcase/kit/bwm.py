"""Walkmeshes: WOK for a room, and PWK or DWK for an object."""

from collections.abc import Sequence

from .binary import floats, words
from .mesh import Mesh
from .space import ZERO, V

STONE, NON_WALK = 4, 7
HEADER_SIZE = 136

Face = tuple[int, int, int]
Tables = Sequence[Sequence[bytes]]


def room(points: Sequence[V], walkable: Sequence[Face], blocked: Sequence[Face]) -> bytes:
    """A stone floor that leads to no other room. Faces that meet must share their points."""
    faces = [*walkable, *blocked]
    ends = [(face[k], face[(k + 1) % 3]) for face in walkable for k in range(3)]
    edges = {pair: edge for edge, pair in enumerate(ends)}
    neighbours = [edges.get((end, start), -1) for start, end in ends]

    perimeter: list[int] = []
    loop_ends = []
    for edge, neighbour in enumerate(neighbours):
        if neighbour < 0 and edge not in perimeter:
            while edge not in perimeter:
                perimeter.append(edge)
                edge = _next_on_perimeter(edge, neighbours)
            loop_ends.append(len(perimeter))

    tables = [
        _tree([[points[corner] for corner in face] for face in faces]),
        [words(*neighbours[first : first + 3]) for first in range(0, len(neighbours), 3)],
        [words(edge, -1) for edge in perimeter],
        [words(end) for end in loop_ends],
    ]
    return _file(1, (), points, faces, [STONE] * len(walkable) + [NON_WALK] * len(blocked), tables)


def obstacle(mesh: Mesh, use_points: Sequence[V]) -> bytes:
    """A character stands at one of the use points, of which there are at most two."""
    points = list(dict.fromkeys(mesh.points))
    faces = [tuple(points.index(mesh.points[corner]) for corner in face[:3]) for face in mesh.faces]
    return _file(0, use_points, points, faces, [NON_WALK] * len(faces), [[]] * 4)


def _next_on_perimeter(edge: int, neighbours: Sequence[int]) -> int:
    """Turns about the edge's end until there is no neighbour."""
    while True:
        edge = edge - edge % 3 + (edge + 1) % 3
        if neighbours[edge] < 0:
            return edge
        edge = neighbours[edge]


def _tree(triangles: Sequence[Sequence[V]]) -> list[bytes]:
    nodes: list[bytes] = []

    def add(faces: list[int]) -> int:
        index = len(nodes)
        nodes.append(b"")
        # Rounded, so that every platform breaks ties alike.
        axes = [[round(point[axis], 5) for face in faces for point in triangles[face]] for axis in range(3)]
        if len(faces) == 1:
            links = words(faces[0], 4, 0, -1, -1)
        else:
            axis = max(range(3), key=lambda axis: max(axes[axis]) - min(axes[axis]))
            faces = sorted(faces, key=lambda face: round(sum(point[axis] for point in triangles[face]), 5))
            half = len(faces) // 2
            links = words(-1, 4, 1 << axis, add(faces[:half]), add(faces[half:]))
        nodes[index] = floats(*map(min, axes), *map(max, axes)) + links
        return index

    add(list(range(len(triangles))))
    return nodes


def _file(
    kind: int, uses: Sequence[V], points: Sequence[V], faces: Sequence[Face], materials: Sequence[int], tables: Tables
) -> bytes:
    body = bytearray()

    def offset(rows: Sequence[bytes]) -> bytes:
        start = HEADER_SIZE + len(body)
        body.extend(b"".join(rows))
        return words(start)

    def counted(rows: Sequence[bytes]) -> bytes:
        return words(len(rows)) + offset(rows)

    planes = [((points[b] - points[a]).cross(points[c] - points[a]).unit(), points[a]) for a, b, c in faces]
    first, second = [*uses, ZERO, ZERO][:2]
    tree, *others = tables
    header = [
        b"BWM V1.0" + words(kind),
        # The position is zero, so the relative use points equal those in the model's space.
        floats(*first, *second) * 2 + floats(*ZERO),
        counted([floats(*point) for point in points]),
        counted([words(*face) for face in faces]),
        offset([words(*materials)]),
        offset([floats(*normal) for normal, _ in planes]),
        offset([floats(-normal.dot(point)) for normal, point in planes]),
        counted(tree) + words(0),
        *map(counted, others),
    ]
    return b"".join(header) + body
