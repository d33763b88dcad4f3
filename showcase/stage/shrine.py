"""The stage as one room."""

from kit.bwm import STONE
from kit.mesh import joined, lathe
from kit.model import Model, Node, lightmapped, surface

from . import fixtures, lightmap, masonry, sky
from .layout import NAME, WALKABLE_RADIUS, WALKABLE_SIDES


def model(ruins: masonry.Masonry) -> Model:
    floor = masonry.floor()
    walkable = lathe([(WALKABLE_RADIUS, 0), (0, 0)], WALKABLE_SIDES)
    nodes = [
        Node(
            "trimesh",
            "floor",
            NAME,
            {**surface(floor, "stage_stone"), **lightmapped(lightmap.NAME, lightmap.floor_uvs(floor)), "shadow": 0},
        ),
        Node(
            "trimesh",
            "ruins",
            NAME,
            {**surface(joined(ruins.faces), "stage_stone"), **lightmapped(lightmap.NAME, lightmap.masonry_uvs(ruins))},
        ),
        Node("aabb", "walkmesh", NAME, surface(walkable, "NULL", {"render": 0}, STONE)),
        Node("reference", "night", NAME, {"refModel": sky.NAME}),
        *fixtures.nodes(),
    ]
    return Model(NAME, "other", nodes, [fixtures.loop()])
