"""The brazier, the lamp, the crystals and the banners, with their lights and particles."""

import math

from kit.mesh import faceted, grid, joined, lathe, sheet, tube
from kit.model import GLOWING, Clip, Node, Statements, surface
from kit.noise import noise
from kit.space import WHITE, ZERO, Turn, V, X, Y, Z, mix, polar, steps

from . import layout
from .layout import BRAZIER, CRYSTALS, FIRE, LAMP, LAMP_POST, NAME
from .masonry import SPRINGING

LOOP_SECONDS = 12
FIRE_BRIGHTNESS = 1.0


def nodes() -> list[Node]:
    return [*_brazier(), *_fire(), *_lamp(), *_arc(), *_banners(), *_sigil(), *_moonlight()]


def loop() -> Clip:
    """Rooms play the clips named `animloop` by themselves."""

    def keys(count: int, value_at) -> list[tuple]:
        return [(share * LOOP_SECONDS, value_at(share)) for share in steps(count)]

    flicker = keys(120, lambda t: FIRE_BRIGHTNESS * (0.6 + 0.45 * noise(t, 0, 60) + 0.35 * noise(t, 0, 17)))
    spin = {"orientationkey": keys(8, lambda t: Turn.of(720 * t))}
    sigil = {
        "orientationkey": keys(2, lambda t: Turn.of(45 * t)),
        "alphakey": keys(24, lambda t: 0.75 + 0.25 * math.sin(3 * math.tau * t)),
    }
    tracks = {"firelight": {"multiplierkey": flicker}, "crystal0": spin, "crystal1": spin, "sigil": sigil}
    return Clip("animloop1", LOOP_SECONDS, tracks)


def _emitter(name: str, at: V, texture: str, colours: tuple, alphas: tuple, sizes: tuple, **rest: object) -> Node:
    statements = {"position": at, "update": "Fountain", "render": "Normal", "blend": "Lighten", "texture": texture}
    for ramp, values in ("color", colours), ("alpha", alphas), ("size", sizes), ("percent", (0, 0.3, 1)):
        statements |= {ramp + stop: value for stop, value in zip(("Start", "Mid", "End"), values, strict=True)}
    return Node("emitter", name, NAME, statements | rest)


def _halo(name: str, at: V, colour: V, size: float) -> Node:
    """One sprite that lives for ever."""
    return _emitter(name, at, "fx_glow", (colour,) * 3, (1,) * 3, (size,) * 3, update="Single", birthrate=1, lifeExp=-1)


def _light(name: str, at: V, colour: V, radius: float, **rest: object) -> Node:
    """Of dynamic type 2 unless told otherwise: the floor has its share baked."""
    statements = {"position": at, "color": colour, "radius": radius, "ndynamictype": 2, "lightpriority": 2}
    return Node("light", name, NAME, statements | rest)


def _moonlight() -> list[Node]:
    """Lights this wide act as suns. The first gives the sentinel a rim and a shadow."""
    return [
        _light(
            "moonlight", layout.TOWARDS_MOONLIGHT * 40, layout.MOONLIGHT, 200, multiplier=0.62, ndynamictype=1, shadow=1
        ),
        _light("skylight", V(-26, 20, 22), layout.MOONLIGHT, 200, multiplier=0.8),
    ]


def _metal(name: str, at: V, mesh) -> Node:
    return Node("trimesh", name, NAME, {"position": at, **surface(mesh, "stage_iron")})


def _brazier() -> list[Node]:
    bowl = lathe([(0, 0.68), (0.1, 0.7), (0.26, 0.8), (0.35, 0.95), (0.39, 0.97), (0.39, 1.0), (0.33, 0.99)], 12)
    path = [
        V(0.36, 0, 0.14),
        V(0.24, 0, 0.24),
        V(0.12, 0, 0.48),
        V(0.2, 0, 0.7),
        V(0.38, 0, 0.88),
        V(0.45, 0, 1.05),
        V(0.4, 0, 1.24),
    ]
    leg = tube(path, [0.04, 0.03, 0.035, 0.03, 0.03, 0.025, 0], Y, 4)
    legs = (leg.moved(Turn.of(heading).apply) for heading in range(65, 425, 90))
    coals = lathe([(0.34, 0.98), (0.2, 1.03), (0, 1.05)], 8)
    coals.uvs = [(0.5 + p.x, 0.5 + p.y) for p in coals.points]
    return [
        _metal("brazier", BRAZIER, joined([bowl, *legs])),
        Node("trimesh", "coals", "brazier", surface(coals, "stage_coals", GLOWING)),
    ]


def _fire() -> list[Node]:
    flipbook: Statements = {"xgrid": 2, "ygrid": 2, "frameEnd": 3, "random": 1}
    yellow, orange, red = V(1, 0.8, 0.4), V(1, 0.45, 0.1), V(0.8, 0.12, 0.03)
    return [
        _emitter(
            "flames",
            FIRE + Z * 0.08,
            "fx_flame",
            (yellow, orange, red),
            (0.25, 0.7, 0),
            (0.34, 0.42, 0.12),
            **flipbook,
            birthrate=56,
            lifeExp=0.9,
            xsize=28,
            ysize=28,
            velocity=0.35,
            randvel=0.25,
            mass=-0.17,
            particleRot=0.5,
            renderorder=1,
        ),
        _emitter(
            "smoke",
            FIRE + Z * 0.6,
            "fx_smoke",
            (V(0.6, 0.3, 0.14), V(0.34, 0.29, 0.33), V(0.22, 0.25, 0.36)),
            (0, 0.55, 0),
            (0.35, 0.8, 1.7),
            blend="Normal",
            birthrate=6,
            lifeExp=4,
            xsize=20,
            ysize=20,
            velocity=0.6,
            randvel=0.15,
            spread=0.35,
            particleRot=0.4,
            affectedByWind=1,
        ),
        _emitter(
            "sparks",
            FIRE + Z * 0.15,
            "fx_glow",
            (yellow, yellow, orange),
            (1, 1, 0.3),
            (0.03, 0.028, 0.016),
            render="Motion_Blur",
            blurlength=0.03,
            birthrate=22,
            m_fRandomBirthRate=14,
            lifeExp=1.9,
            xsize=30,
            ysize=30,
            velocity=1.1,
            randvel=0.6,
            spread=1.0,
            mass=0.015,
            affectedByWind=1,
            renderorder=2,
        ),
        _halo("fireglow", FIRE + Z * 0.3, orange * 0.4, 2.2),
        _light(
            "firelight",
            FIRE + Z * 0.45,
            layout.FIRELIGHT,
            1.9,
            multiplier=FIRE_BRIGHTNESS,
            ndynamictype=1,
            lightpriority=1,
        ),
        _light("firefill", FIRE + V(0, 1.6, 0.5), layout.FIRELIGHT, 5.5),
    ]


def _lamp() -> list[Node]:
    hang = LAMP - LAMP_POST
    out = V(hang.x, hang.y, 0)
    crook = [
        Z * (hang.z + 0.25) + out * (0.5 - 0.5 * math.cos(math.pi * t)) + Z * (0.36 * math.sin(math.pi * t))
        for t in steps(7)
    ]
    post = tube([Z * 0.4, Z * 0.6, *crook], [0.06, 0.035, *(mix(0.028, 0.012, t) for t in steps(7))], Y, 6)
    roof = lathe([(0, 0.12), (0.16, 0.11), (0.05, 0.2), (0, 0.3)], 6)
    base = lathe([(0, -0.24), (0.03, -0.17), (0.085, -0.13), (0, -0.13)], 6)
    bars = (tube([polar(h, 0.075, -0.13), polar(h, 0.115, 0.12)], [0.007] * 2, X, 3) for h in range(30, 390, 60))
    lantern = (faceted(roof + base) + joined(bars)).shifted(hang)
    flare = {
        "flareradius": 60,
        "texturenames": ["fx_star", "fx_ring", "fx_ring", "fx_ring"],
        "flaresizes": [22, 2.5, 4.5, 8],
        "flarepositions": [1, 0.62, 0.35, -0.55],
        "flarecolorshifts": [ZERO, V(-0.5, -0.4, -0.2), V(-0.8, -0.4, 0), V(-0.6, -0.6, 0)],
    }
    return [
        _metal("lamp", LAMP_POST, post + lantern),
        Node(
            "trimesh",
            "glass",
            NAME,
            {"position": LAMP, **_shining(lathe([(0.065, -0.13), (0.1, 0.12)], 6), layout.LAMPLIGHT)},
        ),
        _light("lamplight", LAMP, layout.LAMPLIGHT, 3, **flare),
    ]


def _shining(mesh, colour: V) -> Statements:
    return surface(mesh, "stage_crystal", {**GLOWING, "selfillumcolor": colour})


def _arc() -> list[Node]:
    start, end = CRYSTALS
    violet, pale = layout.ARCLIGHT, mix(layout.ARCLIGHT, WHITE, 0.45)
    gem = faceted(lathe([(0, -0.3), (0.12, -0.02), (0, 0.34)], 5))
    # Each end of the bolt follows its node's +Z, so aiming high makes it arch.
    aim = Turn.aiming(end - start + Z * 3, Y)
    bolt = _emitter(
        "lightning",
        start,
        "fx_bolt",
        (pale,) * 3,
        (1,) * 3,
        (0.1,) * 3,
        orientation=aim,
        update="Lightning",
        render="Linked",
        birthrate=30,
        lifeExp=1,
        numBranches=3,
        controlptsmoothing=1,
        lightningDelay=0.06,
        lightningRadius=0.15,
        lightningScale=0.7,
        lightningSubDiv=9,
        lightningzigzag=170,
        numcontrolpts=0.8,
        controlptradius=0.3,
        controlptdelay=0.35,
        tangentspread=30,
        tangentlength=1.1,
    )
    target = {
        "position": aim.inverse().apply(end - start),
        "orientation": aim.inverse() @ Turn.aiming(start - end + Z * 3, Y),
        "refModel": "fx_ref",
    }
    nodes = [bolt, Node("reference", "lightning_end", "lightning", target)]
    for index, at in enumerate(CRYSTALS):
        nodes.append(Node("trimesh", f"crystal{index}", NAME, {"position": at, **_shining(gem, pale)}))
        nodes.append(_halo(f"crystalglow{index}", at, violet * 0.7, 1.5))
    return [*nodes, _light("arclight", mix(start, end, 0.5), violet, 5)]


def _banners() -> list[Node]:
    def point(u: float, v: float) -> V:
        return V(0.46 * (0.5 - u), 0.025 * math.sin(9 * u + 3 * v) * (1 - v), (v - 1) * (1.7 - 0.4 * abs(u - 0.5)))

    cloth = sheet(point, 4, 6)
    stiffness = [0 if v == 1 else mix(40, 240, v) for _, v in cloth.uvs]
    look = {"diffuse": WHITE * 0.6, "ambient": WHITE, "selfillumcolor": V(0.22, 0.2, 0.3)}
    dangly = {
        **surface(cloth, "hero_cape", look),
        "displacement": 0.12,
        "tightness": 0.5,
        "period": 0.6,
        "constraints": stiffness,
    }

    def hung(heading: int) -> Node:
        at = polar(heading, layout.COLONNADE_RADIUS - 0.42, SPRINGING - 0.1)
        return Node(
            "danglymesh", f"banner{-heading}", NAME, {"position": at, "orientation": Turn.of(heading + 90), **dangly}
        )

    return [hung(heading) for heading in (-188, -160, -132, -20)]


def _sigil() -> list[Node]:
    """A ring of glyphs that turns slowly on the floor. It repeats every 45 degrees."""
    ring = grid([[polar(360 * step, radius) for step in steps(64)] for radius in (1.6, 1.25)])
    look = {**GLOWING, "position": Z * 0.006}
    return [Node("trimesh", "sigil", NAME, surface(ring.mapped((0, 0), (8, 1)), "stage_glyphs", look))]
