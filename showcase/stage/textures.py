"""Stone, iron, the sky and the sprites."""

import math

from kit.noise import chance, clouds, noise
from kit.picture import ADDITIVE, CLAMPED, Colour, Picture
from kit.space import WHITE, V, bell, ease, mix

STONES_ACROSS = 3
REPEATING_ADDITIVE = "blending additive\ndecal 1\n"
MIST = V(0.2, 0.27, 0.46)


def pictures() -> list[Picture]:
    return [
        Picture("stage_stone", 384, 384, _stone),
        Picture(
            "stage_iron",
            16,
            16,
            lambda u, v: (*V(0.26, 0.22, 0.2) * (0.6 + 0.7 * noise(u, v, 4)), 0.8),
            "envmaptexture hero_sheen\n",
        ),
        Picture(
            "stage_coals", 32, 32, lambda u, v: mix(V(0.2, 0.02, 0), V(1, 0.6, 0.15), ease(0.3, 0.7, noise(u, v, 12)))
        ),
        Picture("stage_crystal", 32, 4, lambda u, v: 0.7 + 0.3 * chance(int(u * 5))),
        Picture("stage_glyphs", 192, 64, _glyphs, REPEATING_ADDITIVE),
        Picture("sky_dome", 4, 256, _dome, CLAMPED),
        Picture("sky_range", 4, 64, lambda u, v: mix(MIST, V(0.09, 0.12, 0.25), ease(0.25, 0.95, v)), CLAMPED),
        Picture("sky_stars", 768, 768, _stars, REPEATING_ADDITIVE),
        Picture("sky_moon", 256, 256, _moon, ADDITIVE),
        Picture("fx_glow", 64, 64, lambda u, v: _falloff(_radius(u, v)) ** 2),
        Picture("fx_flame", 128, 128, _flame),
        Picture("fx_smoke", 64, 64, lambda u, v: (*WHITE, _falloff(_radius(u, v)) * ease(0.25, 0.7, clouds(u, v, 4)))),
        Picture("fx_bolt", 32, 4, lambda u, v: bell(2 * u - 1, 0.12) + 0.4 * _falloff(abs(2 * u - 1)) ** 2),
        Picture("fx_star", 128, 128, _star),
        Picture("fx_ring", 64, 64, lambda u, v: ease(1, 0.88, _radius(u, v)) * (0.14 + 0.14 * _radius(u, v) ** 4)),
    ]


def _radius(u: float, v: float) -> float:
    """1 at the middle of each edge."""
    return 2 * math.hypot(u - 0.5, v - 0.5)


def _falloff(radius: float) -> float:
    return ease(1, -0.15, radius)


def _stone(u: float, v: float) -> Colour:
    """Blocks with chipped edges, stains and cracks."""
    (column, x), (row, y) = divmod(u * STONES_ACROSS, 1), divmod(v * STONES_ACROSS, 1)
    edge = min(x, 1 - x, y, 1 - y) - 0.035 * noise(u, v, 28, 7) ** 2
    grain = 0.55 + 0.75 * clouds(u, v, 9, octaves=5)
    crack = ease(0.012, 0, abs(clouds(u, v, 4, 20) - 0.5)) * ease(0.5, 0.7, noise(u, v, 5, 30))
    bevel = mix(0.35, 1, ease(0, 0.022, edge)) * (1 + 0.12 * bell(edge - 0.035, 0.02))
    return (0.62 + 0.2 * chance(int(column), int(row), 3)) * grain * bevel * (1 - 0.45 * crack)


def _glyphs(u: float, v: float) -> Colour:
    """Signs made of strokes chosen by chance, between two rules."""
    sign, x = divmod(u * 5, 1)
    x, y = (x - 0.5) * 0.64, v - 0.5
    strokes = (
        abs(x),
        abs(x - y) * 0.7,
        abs(x + y - 0.1) * 0.7,
        abs(math.hypot(x, y) - 0.15),
        abs(y + 0.14),
        abs(abs(x) + abs(y - 0.08) - 0.14) * 0.7,
    )
    chosen = sorted(range(len(strokes)), key=lambda stroke: chance(int(sign), stroke, 5))[:2]
    distance = max(min(strokes[stroke] for stroke in chosen), abs(x) - 0.17, abs(y) - 0.22)
    distance = min(distance, abs(abs(y) - 0.38))
    return V(0.1, 0.75, 1) * (0.8 * bell(distance, 0.022) + 0.2 * bell(distance, 0.07))


def _dome(u: float, v: float) -> Colour:
    height = 2 * v - 1
    night = mix(V(0.07, 0.1, 0.24), V(0.015, 0.02, 0.07), ease(0.05, 0.5, height))
    return mix(MIST, night, ease(-0.04, 0.2, height))


def _stars(u: float, v: float) -> Colour:
    (column, x), (row, y) = divmod(u * 32, 1), divmod(v * 32, 1)
    across, up, size = (chance(int(column), int(row), part) for part in range(3))
    distance = math.hypot(x - mix(0.1, 0.9, across), y - mix(0.1, 0.9, up))
    return bell(distance, 0.026) * size**3


def _moon(u: float, v: float) -> Colour:
    radius = _radius(u, v)
    halo = V(0.3, 0.42, 0.66) * (_falloff(radius) ** 1.6)
    if radius > 0.38:
        return halo
    seas = ease(0.42, 0.6, clouds(u, v, 9, 40, 5))
    return mix(halo, mix(V(0.8, 0.79, 0.66), V(0.6, 0.62, 0.54), seas), ease(0.38, 0.368, radius))


def _flame(u: float, v: float) -> Colour:
    """Four ragged tongues."""
    x, y = 2 * (2 * u % 1) - 1, 2 * v % 1
    x += 0.9 * y * (clouds(u, v, 6, 50, 2) - 0.5) * 2
    width = 0.85 * math.sin(math.pi * y**0.6) + 1e-3
    return (
        ease(1, 0.1, abs(x) / width) * ease(0, 0.25, y) * ease(1, 0.8, y) * (0.45 + clouds(u, v / 2, 12, 60, 2) * 0.8)
    )


def _star(u: float, v: float) -> Colour:
    x, y, radius = abs(2 * u - 1), abs(2 * v - 1), _radius(u, v)
    rays = bell(y, 0.018) + 0.6 * bell(x, 0.015) + 0.35 * bell(x - y, 0.02) * _falloff(radius)
    return (0.8 * rays + 0.3 * _falloff(radius) ** 2) * _falloff(radius) + bell(radius, 0.1)
