"""The night round the shrine: a dome, stars, the moon and ranges of mountains."""

import math

from kit.mesh import Mesh, grid, lathe, sheet
from kit.model import GLOWING, Model, Node, surface
from kit.noise import clouds
from kit.space import WHITE, Turn, V, Z, polar, steps

from .layout import FLOOR_RADIUS, TOWARDS_MOON

NAME = "sky"
RADIUS = 300
# The distance, the height and the brightness of each range.
RANGES = (200, 22, 0.95), (130, 9, 0.72), (70, 1.5, 0.5)


def model() -> Model:
    dome = lathe([polar(degrees, RADIUS)[:2] for degrees in range(-90, 91, 15)], 16).inside_out()
    stars = lathe([polar(degrees, 0.95 * RADIUS)[:2] for degrees in range(3, 79, 15)], 16).inside_out()
    facing = Turn.aiming(TOWARDS_MOON * -1, Z)
    moon = sheet(lambda u, v: facing.apply(V(u - 0.5, v - 0.5, 0) * 120) + TOWARDS_MOON * 250, 1, 1)
    crag = lathe([(22, -40), (11, -12), (FLOOR_RADIUS + 0.2, -0.1)], 16)
    parts = [
        ("dome", dome, "sky_dome", 1),
        ("stars", stars.mapped((0, 0), (9, 2)), "sky_stars", 1),
        ("moon", moon, "sky_moon", 1),
        ("crag", crag, "sky_range", 0.4),
        *(
            (f"range{seed}", _range(seed, far, high), "sky_range", shade)
            for seed, (far, high, shade) in enumerate(RANGES)
        ),
    ]
    nodes = [
        Node("trimesh", name, NAME, surface(mesh, texture, {**GLOWING, "selfillumcolor": WHITE * shade}))
        for name, mesh, texture, shade in parts
    ]
    return Model(NAME, "other", nodes, header={"ignorefog": 1})


def _range(seed: int, distance: float, height: float) -> Mesh:
    def summit(share: float) -> float:
        ridged = 1 - math.fabs(2 * clouds(share, 0, 14, 10 * seed) - 1) * 2.2
        return height + 0.1 * distance * (ridged - 1)

    shares = steps(200)
    foot = height - 0.22 * distance
    mesh = grid([[polar(-360 * s, distance, z(s)) for s in shares] for z in (lambda _: foot, summit)])
    # Mist lies at one height, whatever the summits do.
    mesh.uvs = [(0.5, (point.z - foot) / (height - foot)) for point in mesh.points]
    return mesh
