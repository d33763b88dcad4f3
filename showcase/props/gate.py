"""A stone arch with two iron leaves. The way through runs along Y."""

from itertools import pairwise

from kit import bwm
from kit.mesh import Mesh, box, faceted, grid, joined, lathe, tube
from kit.model import GLOWING, MATTE, Model, Node, surface
from kit.space import Turn, V, X, Y, Z, ease, mix, polar, steps
from stage.layout import ARCLIGHT
from stage.masonry import Masonry

from .hinges import held, swung

NAME = "gate"
HALF_WIDTH, SPRINGING, POST = 0.85, 2.1, 0.44
LEAF_WIDTH, HINGE_X = 0.8, 0.81
SIDES = {"r_leaf": 1, "l_leaf": -1}
HINGES = {leaf: Z * side for leaf, side in SIDES.items()}
# The leaves' angle in each state. State 1 opens towards -Y.
ANGLES = 0, 90, -90
SWING_SECONDS = 1.2
# Tinted to match the ruins, which their lightmap darkens.
STONE = {**MATTE, "diffuse": V(0.56, 0.53, 0.62), "ambient": V(0.56, 0.53, 0.62)}


def model() -> Model:
    gem = faceted(lathe([(0, -0.2), (0.09, -0.02), (0, 0.24)], 5)).shifted(Z * (SPRINGING + 1.66))
    nodes = [
        Node("trimesh", "arch", NAME, surface(_arch(), "stage_stone", STONE)),
        Node("trimesh", "glyphs", NAME, surface(_glyphs(), "stage_glyphs", GLOWING)),
        Node("trimesh", "gem", NAME, surface(gem, "stage_crystal", {**GLOWING, "selfillumcolor": ARCLIGHT})),
    ]
    for leaf, side in SIDES.items():
        statements = {"position": X * (side * HINGE_X), **surface(_leaf().on_side(side), "stage_iron")}
        nodes.append(Node("trimesh", leaf, NAME, statements))
    clips = [held("closed", HINGES, 0)]
    for state in 1, 2:
        clips += [
            swung(f"opening{state}", HINGES, 0, ANGLES[state], SWING_SECONDS),
            held(f"opened{state}", HINGES, ANGLES[state]),
            swung(f"closing{state}", HINGES, ANGLES[state], 0, SWING_SECONDS),
        ]
    return Model(NAME, "door", nodes, clips)


def walkmeshes() -> dict[str, bytes]:
    """The posts are in the way in every state."""
    post = box(V(HALF_WIDTH - 0.06, -0.3, 0), V(HALF_WIDTH + POST + 0.06, 0.3, SPRINGING))
    files = {}
    for state, degrees in enumerate(ANGLES):
        leaf = box(V(-HINGE_X, -0.04, 0), V(0, 0.04, SPRINGING)).moved(Turn.of(degrees).apply).shifted(X * HINGE_X)
        mesh = joined((post + leaf).on_side(side) for side in SIDES.values())
        files[f"{NAME}{state}.dwk"] = bwm.obstacle(mesh, [Y * 1.2] if state else [Y * 1.2, Y * -1.2])
    return files


def _on_arch(degrees: float, radius: float, y: float) -> V:
    x, up, _ = polar(degrees, radius)
    return V(x, y, SPRINGING + up)


def _arch() -> Mesh:
    masonry = Masonry()
    for side in SIDES.values():
        foot = X * (side * (HALF_WIDTH + POST / 2))
        masonry.block(foot, 0, V(POST + 0.12, 0.6, 0.3), 0.88)
        for course, (low, high) in enumerate(pairwise(mix(0.3, SPRINGING - 0.18, share) for share in steps(3))):
            masonry.block(foot + Z * low, 2 * side * (course - 1), V(POST, POST, high - low), capped=False)
        masonry.block(foot + Z * (SPRINGING - 0.18), 0, V(POST + 0.01, POST + 0.01, 0.18), 1.22)

    def joint(degrees: float, inner: float, outer: float, depth: float) -> list[V]:
        corners = (inner, -depth), (outer, -depth), (outer, depth), (inner, depth)
        return [_on_arch(degrees, radius, y) for radius, y in corners]

    for first in 0, 98:
        for low, high in pairwise(first + 82 * share for share in steps(4)):
            masonry.stone(*(joint(at, HALF_WIDTH + 0.02, HALF_WIDTH + 0.4, 0.19) for at in (low, high)), capped=False)
    right, left = (joint(at, HALF_WIDTH - 0.05, HALF_WIDTH + 0.54, 0.25) for at in (82, 98))
    masonry.stone(right, left)
    # The keystone stands out, so both its ends show.
    masonry.faces.append(masonry.faces[-1].on_side(-1))
    return joined(masonry.faces)


def _glyphs() -> Mesh:
    rows = [[_on_arch(mix(82, 2, u), HALF_WIDTH + out, -0.2) for u in steps(4)] for out in (0.06, 0.34)]
    quarter = grid(rows)
    face = quarter + quarter.on_side(-1)
    return face + face.moved(Turn.of(180).apply)


def _leaf() -> Mesh:
    """The right one, which reaches along -X from its hinge."""

    def top(share: float) -> V:
        return V(-LEAF_WIDTH * share, 0, mix(1.68, 2.15, ease(0, 1, share)))

    def bar(share: float, radius: float) -> Mesh:
        x, _, z = top(share)
        spear = [(radius, 0.06), (radius, z + 0.08), (radius + 0.02, z + 0.13), (0, z + 0.3)]
        return lathe(spear, 4).shifted(X * x)

    bars = [bar(mix(0.02, 0.96, share), 0.028 if share in (0, 1) else 0.016) for share in steps(5)]
    rails = [tube([V(0.05, 0, z), V(-LEAF_WIDTH, 0, z)], [0.032] * 2, Y, 4) for z in (0.2, 0.55, 1.5)]
    crest = tube([top(share) for share in steps(5)], [0.03] * 6, Y, 4)
    # The two leaves make one ring when they are closed.
    half_circle = (polar(degrees, 0.27) for degrees in range(-90, 91, 30))
    ring = tube([V(x - LEAF_WIDTH, 0, 1.05 + up) for x, up, _ in half_circle], [0.03] * 7, Y, 4)
    return joined([*bars, *rails, crest, ring])
