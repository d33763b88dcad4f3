"""The body: skinned cloth, plates that ride on single bones, and a dangly cape."""

import math
from collections.abc import Callable, Iterator

from kit.mesh import Mesh, faceted, grid, joined, lathe, loft, sheet
from kit.model import GLOWING, Model, Node, surface
from kit.space import Turn, V, X, clamp, ease, mix, polar

from . import clips, skeleton
from .skeleton import ARM_X, ELBOW_Z, KNEE_Z, LEG_X, SHOULDER_Z, SIDES, place

NAME = "hero"
Weights = Callable[[V], dict[str, float]]
# The part of the steel texture that is all gold.
GOLD = (0.0, 0.035), (1.0, 0.045)


def model() -> Model:
    hooks = [
        Node("dummy", "headhook", "chest", {"position": place("neck_g") - place("chest")}),
        Node("dummy", "rhand", "r_fist", {"position": V(0, 0.005, -0.07), "orientation": skeleton.GRIP}),
    ]
    plates = [_riding(f"{bone}_plate", bone, mesh, "hero_steel") for bone, mesh in _plates()]
    parts = [
        _skin("suit", "hero_cloth", list(_suit())),
        _skin("coat", "hero_coat", [(_coat().on_side(sign), _skirt_weights) for sign in SIDES.values()]),
        _skin("tabard", "hero_cape", [(_tabard(), _skirt_weights)]),
        _riding("mantle", "chest", _mantle(), "hero_hood"),
        _riding("heart", "chest", _heart(), "hero_glow", GLOWING),
        _cape(),
    ]
    return Model(NAME, "character", [*skeleton.nodes(NAME), *hooks, *plates, *parts], supermodel=clips.NAME)


def _riding(name: str, bone: str, mesh: Mesh, *look) -> Node:
    return Node("trimesh", name, bone, surface(mesh.shifted(place(bone) * -1), *look))


def _skin(name: str, texture: str, parts: list[tuple[Mesh, Weights]]) -> Node:
    rows = [
        tuple((bone, float(weight)) for bone, weight in weights(point).items() if weight > 0.001)
        for mesh, weights in parts
        for point in mesh.points
    ]
    return Node("skin", name, NAME, {**surface(joined(mesh for mesh, _ in parts), texture), "weights": rows})


def _chain(bones: list[str], joints: list[float], blend: float) -> Weights:
    """Weights for bones from the top down, with the heights of the joints between them."""

    def weights(point: V) -> dict[str, float]:
        below = [1.0, *(ease(z + blend, z - blend, point.z) for z in joints), 0.0]
        return {bone: below[at] - below[at + 1] for at, bone in enumerate(bones)}

    return weights


def _suit() -> Iterator[tuple[Mesh, Weights]]:
    torso = [(0.9, 0.05, 0.05), (0.97, 0.16, 0.105), (1.06, 0.148, 0.1), (1.15, 0.125, 0.09), (1.26, 0.14, 0.1)]
    torso += [(1.42, 0.18, 0.11), (1.54, 0.19, 0.085), (1.6, 0.06, 0.055), (1.7, 0.05, 0.05)]
    yield loft(torso), _chain(["chest", "spine", "hips"], [1.27, 1.11], 0.07)

    arm = [
        (0.93, 0.028),
        (1.05, 0.036),
        (1.17, 0.046),
        (1.22, 0.044),
        (1.27, 0.048),
        (1.38, 0.06),
        (1.52, 0.062),
        (1.57, 0),
    ]
    leg = [
        (0.08, 0.036),
        (0.22, 0.04),
        (0.42, 0.06),
        (0.5, 0.055),
        (0.55, 0.058),
        (0.61, 0.064),
        (0.8, 0.088),
        (0.94, 0.09),
        (1.04, 0.06),
    ]
    for side, sign in SIDES.items():
        for sections, x, weights in (
            (arm, ARM_X, _chain([f"{side}_arm", f"{side}_forearm"], [ELBOW_Z], 0.06)),
            (leg, LEG_X, _chain(["hips", f"{side}_thigh", f"{side}_shin"], [0.98, KNEE_Z], 0.07)),
        ):
            yield lathe([(radius, z) for z, radius in sections], 8).shifted(X * x).on_side(sign), weights


def _skirt_weights(point: V) -> dict[str, float]:
    loose, right = 0.85 * ease(1.06, 0.78, point.z), ease(-0.1, 0.1, point.x)
    return {"hips": 1 - loose, "r_thigh": loose * right, "l_thigh": loose * (1 - right)}


def _coat() -> Mesh:
    """The right half of the skirts, open at the front."""

    def point(u: float, v: float) -> V:
        drop = 1 - v
        x, y, _ = polar(mix(-90, 62 - 22 * drop, u), 1 + 0.06 * drop * math.sin(u * 19))
        flare = drop**0.7
        return V(x * (0.15 + 0.135 * flare), y * (0.11 + 0.13 * flare), 1.09 - drop * (0.6 + 0.12 * u**3))

    return sheet(point, 12, 5).with_back()


def _tabard() -> Mesh:
    def point(u: float, v: float) -> V:
        across, drop = 2 * u - 1, 1 - v
        y = 0.118 + 0.06 * drop**0.6 - 0.018 * across**2
        return V(-across * (0.075 - 0.012 * drop), y, 1.08 - drop * (0.62 - 0.08 * abs(across)))

    return sheet(point, 4, 5).with_back()


def _plates() -> Iterator[tuple[str, Mesh]]:
    breast = [(1.25, 0.148, 0.106), (1.3, 0.166, 0.12, 0.004), (1.38, 0.19, 0.135, 0.008), (1.46, 0.196, 0.13, 0.006)]
    breast += [(1.54, 0.18, 0.1), (1.59, 0.09, 0.07)]
    yield "chest", _dipped(loft(breast, 16, keel=0.2), 0.05, 1.4)
    bands = (
        loft([(z, 0.14 + grow, 0.104 + grow), (z + 0.075, 0.13 + grow, 0.094 + grow)], 16, keel=0.14)
        for z, grow in ((1.135, 0), (1.195, 0.008))
    )
    yield "spine", _dipped(joined(bands), 0.03, 2)
    belt = loft([(1.05, 0.168, 0.122), (1.085, 0.166, 0.124), (1.12, 0.146, 0.108)], 16)
    buckle = _boss(0.045, 0.022).shifted(V(0, 0.122, 1.08))
    yield "hips", belt + buckle.mapped(*GOLD) + joined(_tassets().on_side(sign) for sign in SIDES.values())

    for side, sign in SIDES.items():
        for bone, x, mesh in (
            ("arm", ARM_X, _pauldron()),
            ("forearm", ARM_X, _vambrace()),
            ("fist", ARM_X, _gauntlet()),
            ("shin", LEG_X, _greave()),
            ("foot", LEG_X, _sabaton()),
        ):
            yield f"{side}_{bone}", mesh.shifted(X * x).on_side(sign)


def _dipped(mesh: Mesh, depth: float, below: float) -> Mesh:
    """Draws the front down to a point."""
    return mesh.moved(lambda p: p - V(0, 0, depth * clamp(1 - abs(p.x) / 0.14) * (p.y > 0) * (p.z < below)))


def _boss(radius: float, height: float) -> Mesh:
    """A diamond that faces forwards."""
    return faceted(lathe([(radius, 0), (0, height)], 4)).moved(Turn.about(X, -90).apply)


def _outward(mesh: Mesh) -> Mesh:
    """Turns a shape's keel from the front to the right."""
    return mesh.moved(Turn.of(-90).apply)


def _tassets() -> Mesh:
    lames = ([(z - 0.11, 0.15, reach + 0.04), (z, 0.125, reach)] for z, reach in ((1.06, 0.166), (0.985, 0.19)))
    return _outward(joined(loft(lame, 6, (40, 140), keel=0.1) for lame in lames))


def _pauldron() -> Mesh:
    dome = [(-0.03, 0.104, 0.1), (0.02, 0.1, 0.092), (0.06, 0.08, 0.074), (0.088, 0.042, 0.04), (0.096, 0, 0)]
    cap = loft(dome, 12, keel=0.5).moved(lambda p: p + V(0, 0, 4.2 * max(0, p.y - 0.04) ** 2))
    lames = [
        loft([(z - 0.075, r, r), (z, r - 0.012, r - 0.02)], 8, (-20, 200), keel=0.3)
        for z, r in ((-0.01, 0.094), (-0.065, 0.084))
    ]
    return _outward(joined([cap, *lames])).shifted(V(0.008, 0, SHOULDER_Z))


def _vambrace() -> Mesh:
    """Its keel runs up the back of the arm, to a spike past the elbow."""
    shell = loft([(0.96, 0.04, 0.04), (1.02, 0.04, 0.042), (1.12, 0.053, 0.054), (1.19, 0.058, 0.06)], 8, keel=0.35)
    return shell.moved(lambda p: V(-p.x, -p.y, p.z + (1.1 * max(0, p.y) if p.z > 1.15 else 0)))


def _gauntlet() -> Mesh:
    fist = [(0.838, 0, 0), (0.845, 0.026, 0.04), (0.88, 0.036, 0.052), (0.92, 0.03, 0.045), (0.965, 0.028, 0.03)]
    thumb = lathe([(0, 0.865), (0.016, 0.88), (0.018, 0.92), (0, 0.945)], 5).shifted(V(-0.02, 0.038, 0))
    return (loft(fist, 8) + thumb).mapped((0, 0.2), (1, 0.8))


def _greave() -> Mesh:
    shell = [
        (0.1, 0.054, 0.062),
        (0.17, 0.047, 0.052),
        (0.28, 0.056, 0.06),
        (0.41, 0.071, 0.076, -0.006),
        (0.5, 0.066, 0.068),
    ]
    knee = [
        (0.46, 0.02, 0.02, 0.062),
        (0.52, 0.066, 0.062, 0.022),
        (0.58, 0.068, 0.064, 0.024),
        (0.66, 0.004, 0.004, 0.092),
    ]
    return loft(shell, 12, keel=0.25) + loft(knee, 6, (-10, 190), keel=0.3)


def _sabaton() -> Mesh:
    def arch(y: float, width: float, height: float) -> list[V]:
        return [V(width * p.x, y, height * abs(p.y) ** 0.7) for p in (polar(a, 1) for a in range(180, -1, -30))]

    sections = (
        (-0.075, 0, 0),
        (-0.068, 0.04, 0.1),
        (0.03, 0.052, 0.135),
        (0.1, 0.054, 0.075),
        (0.17, 0.036, 0.04),
        (0.23, 0, 0),
    )
    boot = grid([arch(*section) for section in sections])
    sole = grid([[V(width, y, 0), V(-width, y, 0)] for y, width, _ in sections])
    return (boot + sole).mapped((0, 0.2), (1, 1))


def _heart() -> Mesh:
    return _boss(0.024, 0.014).moved(lambda p: V(p.x, p.y + 0.166, 1.6 * p.z + 1.415))


def _mantle() -> Mesh:
    """Cloth that lies in folds round the neck."""

    def point(u: float, v: float) -> V:
        x, y, _ = polar(360 * u - 90, 1 + 0.07 * math.sin(v * 17 + 2 * math.sin(math.tau * u)))
        swell = math.cos(v * math.pi / 2) ** 0.8 if v < 1 else 0
        z = mix(1.555, 1.675, v) - 0.075 * max(0, y) ** 2 * (1 - 0.5 * v)
        return V(x * (0.085 + 0.095 * swell), y * (0.085 + 0.07 * swell), z)

    return sheet(point, 16, 8)


def _cape() -> Node:
    def point(u: float, v: float) -> V:
        drop = 1 - v
        fold = math.sin(u * 31 + 1.5 * math.sin(u * 9) + drop) * drop**0.7
        x, y, _ = polar(mix(195, 345, u), 1 + 0.11 * fold)
        shoulders = ease(0, 0.14, drop)
        width, depth = 0.14 + 0.1 * shoulders + 0.27 * drop, 0.1 + 0.06 * shoulders + 0.2 * drop
        hem = 1.3 - 0.16 * abs(2 * u - 1) ** 2
        return V(x * width + 0.1 * drop**2, y * depth - 0.03 - 0.13 * drop**1.5, 1.61 - hem * drop**1.15)

    mesh = sheet(point, 28, 11).with_back().shifted(place("cape_root") * -1)
    # 0 pins a vertex. Above that, the higher the stiffer; uneven columns make the cloth ripple.
    stiffness = [0 if v > 0.9 else mix(45 + 25 * math.sin(u * 14), 250, v / 0.9) for u, v in mesh.uvs]
    cloth = {"displacement": 0.24, "tightness": 0.8, "period": 2.2, "constraints": stiffness}
    return Node("danglymesh", "cape", "cape_root", {**surface(mesh, "hero_cape"), **cloth})
