"""A hilt, and an energy blade along +Z that its clips switch by scale."""

from kit.mesh import Mesh, grid, joined, lathe, tube
from kit.model import GLOWING, Clip, Model, Node, surface
from kit.space import Turn, V, X, Z

from .body import GOLD

NAME = "blade"
# The kind, the texture and the heading of each. Only saber nodes leave a trail, which so takes the halo's colour.
PLANES = {
    "halo0": ("lightsaber", "blade_glow", 0),
    "halo1": ("lightsaber", "blade_glow", 90),
    "core0": ("trimesh", "blade_core", 45),
    "core1": ("trimesh", "blade_core", 135),
}
HALF_WIDTH = 0.075
# The height and the texture's v at the base's cap, the base, the tip and the tip's cap.
ROWS = (-0.04, 0), (0.02, 0.2), (0.92, 0.7), (1.06, 1)


def model() -> Model:
    grip = lathe(
        [(0, -0.15), (0.022, -0.125), (0.013, -0.105), (0.016, 0), (0.014, 0.06), (0.026, 0.085), (0.012, 0.11)], 8
    )
    horn = tube(
        [V(0, 0.01, 0.075), V(0, 0.05, 0.08), V(0, 0.085, 0.105), V(0, 0.1, 0.155)], [0.014, 0.012, 0.009, 0], X
    )
    guard = joined([horn, horn.moved(Turn.of(180).apply)]).mapped(*GOLD)
    nodes = [Node("trimesh", "hilt", NAME, surface(grip + guard, "hero_steel"))]
    for name, (kind, texture, degrees) in PLANES.items():
        placement = {"position": Z * 0.1, "orientation": Turn.of(degrees), "scale": 0}
        nodes.append(Node(kind, name, NAME, {**placement, **surface(_plane(), texture, GLOWING)}))
    clips = [
        _scaling("off", 0, 0, 0),
        _scaling("powerup", 0.5, 0, 1),
        _scaling("powered", 0, 1, 1),
        _scaling("powerdown", 0.4, 1, 0),
    ]
    return Model(NAME, "lightsaber", nodes, clips)


def _plane() -> Mesh:
    """Two halves, each a column on the axis and a column at the edge."""
    halves = []
    for side in 1, -1:
        half = grid([[V(x, 0, z) for z, _ in ROWS] for x in (0, side * HALF_WIDTH)])
        half.uvs = [(u, v) for u in (0.5, 0.5 + side / 2) for _, v in ROWS]
        halves.append(half)
    return joined(halves)


def _scaling(name: str, length: float, start: float, end: float) -> Clip:
    keys = [(0, start), (length, end)] if length else [(0, end)]
    return Clip(name, length, {plane: {"scalekey": keys} for plane in PLANES})
