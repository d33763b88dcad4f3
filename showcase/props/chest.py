"""A chest of crystals. Its lock faces +Y."""

from itertools import pairwise

from kit import bwm
from kit.mesh import Mesh, box, faceted, grid, joined, lathe
from kit.model import GLOWING, MATTE, Model, Node, surface
from kit.space import WHITE, Turn, V, X, Y, mix, polar, steps
from stage.layout import ARCLIGHT
from stage.masonry import as_stone

from .hinges import held, swung

NAME = "chest"
HALF_WIDTH, HALF_DEPTH, BOTTOM, RIM, WALL = 0.45, 0.27, 0.05, 0.42, 0.04
HINGE = V(0, -HALF_DEPTH, RIM)
HINGES = {"lid": X}
OPEN_DEGREES, SWING_SECONDS = 105, 0.8
BANDS = -0.29, 0.29
# Long stones, tinted brown, pass for planks.
WOOD = {**MATTE, "diffuse": V(0.78, 0.47, 0.26), "ambient": V(0.78, 0.47, 0.26)}
CRYSTAL = {**GLOWING, "selfillumcolor": mix(ARCLIGHT, WHITE, 0.3)}


def model() -> Model:
    lock = faceted(lathe([(0, -0.045), (0.032, 0), (0, 0.045)], 4)).shifted(V(0, HALF_DEPTH + 0.025, RIM - 0.04))
    nodes = [
        Node("trimesh", "box", NAME, surface(_box(), "stage_stone", WOOD)),
        Node("trimesh", "box_bands", "box", surface(_box_bands(), "stage_iron")),
        Node("trimesh", "hoard", "box", surface(_hoard(), "stage_crystal", CRYSTAL)),
        Node("trimesh", "lid", NAME, {"position": HINGE, **surface(_lid().shifted(HINGE * -1), "stage_stone", WOOD)}),
        Node("trimesh", "lid_bands", "lid", surface(_lid_bands().shifted(HINGE * -1), "stage_iron")),
        Node("trimesh", "lock", "lid", surface(lock.shifted(HINGE * -1), "stage_crystal", CRYSTAL)),
    ]
    clips = [
        held("default", HINGES, 0),
        held("close", HINGES, 0),
        swung("close2open", HINGES, 0, OPEN_DEGREES, SWING_SECONDS),
        held("open", HINGES, OPEN_DEGREES),
        swung("open2close", HINGES, OPEN_DEGREES, 0, SWING_SECONDS),
    ]
    return Model(NAME, "placeable", nodes, clips)


def walkmeshes() -> dict[str, bytes]:
    x, y = HALF_WIDTH + 0.03, HALF_DEPTH + 0.03
    footprint = grid([[V(-x, row, 0), V(x, row, 0)] for row in (-y, y)])
    return {f"{NAME}.pwk": bwm.obstacle(footprint, [Y * 0.8])}


def _ring(z: float, out: float = 0) -> list[V]:
    x, y = HALF_WIDTH + out, HALF_DEPTH + out
    return [V(-x, -y, z), V(x, -y, z), V(x, y, z), V(-x, y, z), V(-x, -y, z)]


def _planks(rows: list[list[V]]) -> Mesh:
    quads = ([low[at : at + 2], high[at : at + 2]] for low, high in pairwise(rows) for at in range(len(low) - 1))
    return joined(as_stone(grid(quad, 0), seed) for seed, quad in enumerate(quads))


def _box() -> Mesh:
    floor = _ring(RIM - 0.2, -WALL)
    walls = [*(_ring(mix(BOTTOM, RIM, share)) for share in steps(3)), _ring(RIM, -WALL), floor]
    return _planks(walls) + _planks([floor[:2], floor[3:1:-1]])


def _box_bands() -> Mesh:
    y = HALF_DEPTH + 0.012
    plinth = faceted(grid([_ring(0, 0.03), _ring(BOTTOM, 0.03), _ring(BOTTOM + 0.03)]))
    bands = (box(V(x - 0.035, y - 0.02, BOTTOM), V(x + 0.035, y, RIM)) for x in BANDS)
    front = joined(bands)
    return plinth + front + front.moved(Turn.of(180).apply)


def _vault(x: float, out: float = 0) -> list[V]:
    """The lid's outline, from front to back."""
    circle = (polar(180 * share, 1) for share in steps(6))
    return [V(x, forward * (HALF_DEPTH + out), RIM + up * (0.2 + out)) for forward, up, _ in circle]


def _lid() -> Mesh:
    right, left = _vault(HALF_WIDTH), _vault(-HALF_WIDTH)
    end = as_stone(grid([right[:2:-1], right[:4]], 0).inside_out(), 1)
    shell = _planks([list(pair) for pair in zip(right, left, strict=True)])
    return (shell + end + end.on_side(-1)).with_back()


def _lid_bands() -> Mesh:
    def band(x: float) -> Mesh:
        rows = [_vault(x - 0.045), _vault(x - 0.035, 0.012), _vault(x + 0.035, 0.012), _vault(x + 0.045)]
        return grid(rows)

    hasp = box(V(-0.055, HALF_DEPTH, RIM - 0.11), V(0.055, HALF_DEPTH + 0.02, RIM + 0.04))
    return joined([*map(band, BANDS), hasp.with_back()])


def _hoard() -> Mesh:
    shard = faceted(lathe([(0.03, 0), (0.055, 0.2), (0, 0.3)], 4))
    places = (-0.22, 0.02, -22), (-0.06, -0.05, -6), (0.07, 0.06, 12), (0.22, -0.02, 26)
    return joined(shard.moved(Turn.of(90 * x, 0, tilt).apply).shifted(V(x, y, RIM - 0.2)) for x, y, tilt in places)
