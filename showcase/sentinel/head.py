"""A hood and a mask. The model's origin is the body's `headhook`."""

from itertools import pairwise

from kit.mesh import Mesh, grid, joined, sheet
from kit.model import GLOWING, Model, Node, surface
from kit.space import V, bell, mix, polar

from . import clips
from .skeleton import place

NAME = "head"


def model() -> Model:
    # Inherited clips find nodes by their path, so the spine is repeated, with no offsets.
    path = [NAME, "hips", "spine", "chest", "neck_g"]
    nodes = [Node("dummy", name, parent) for parent, name in pairwise(path)]
    hood = _hood()
    nodes += [
        Node("dummy", "head_g", "neck_g", {"position": place("head_g") - place("neck_g")}),
        Node("trimesh", "hood", "head_g", surface(hood, "hero_hood")),
        Node("trimesh", "lining", "head_g", surface(_lining(hood), "hero_cloth", {"diffuse": V(0.3, 0.3, 0.3)})),
        Node("trimesh", "mask", "head_g", surface(_both_sides(_mask()), "hero_steel")),
        Node("trimesh", "eyes", "head_g", surface(_both_sides(_eye()), "hero_glow", GLOWING)),
    ]
    return Model(NAME, "character", nodes, supermodel=clips.NAME, header={"headlink": 1})


def _both_sides(right: Mesh) -> Mesh:
    """With a crease between the two."""
    left = right.on_side(-1)
    left.faces = [(a, b, c, mask << 1) for a, b, c, mask in left.faces]
    return joined([right, left])


def _hood() -> Mesh:
    """Pointed arches from the rim to the back."""

    def arch(y: float, width: float, height: float, z: float, peak: float) -> list[V]:
        points = []
        for degrees in range(-90, 271, 18):
            x, up, _ = polar(degrees, 1)
            ridge = max(0, up) * (1 - abs(x)) ** 1.5
            jaw = 1 - 0.22 * max(0, up) ** 2
            reach = peak * (0.55 * max(0, up) ** 2 + 0.45 * ridge)
            points.append(V(x * width * jaw, y + reach, z + up * height + ridge * (0.022 - 0.42 * peak)))
        return points

    sections = [
        (0.085, 0.098, 0.132, 0.058, 0.085),
        (0.068, 0.112, 0.144, 0.06, 0.06),
        (0.02, 0.122, 0.152, 0.062, 0.025),
        (-0.045, 0.116, 0.148, 0.06, 0),
        (-0.105, 0.086, 0.122, 0.055, 0),
        (-0.15, 0.04, 0.07, 0.06, 0),
        (-0.19, 0, 0, 0.05, 0),
    ]
    return grid([arch(*section) for section in sections])


def _lining(hood: Mesh) -> Mesh:
    lining = hood.inside_out()
    lining.faces = [(a, b, c, 4) for a, b, c, _ in lining.faces]
    return lining


def _face(across: float, z: float) -> V:
    """The right half of the mask, from its ridge (0) to its side (1)."""
    width = 0.074 * (1 - 0.75 * bell(z + 0.05, 0.05))
    ridge = 0.112 - 3.2 * (z - 0.05) ** 2
    return V(width * across, ridge - 0.03 * across - 0.045 * across**3, z)


def _mask() -> Mesh:
    return sheet(lambda u, v: _face(1 - u, mix(-0.045, 0.17, v)), 4, 7).mapped((0, 0.2), (0.5, 0.8))


def _eye() -> Mesh:
    def point(u: float, v: float) -> V:
        across = mix(0.8, 0.12, u)
        height = 0.016 * (1 - 0.75 * abs(u - 0.6) / 0.6)
        return _face(across, 0.066 + 0.026 * across + height * (v - 0.7)) + V(0, 0.003, 0)

    return sheet(point, 4, 1)
