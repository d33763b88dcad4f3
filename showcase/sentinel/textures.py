"""What the sentinel wears."""

import math

from kit.noise import clouds, noise
from kit.picture import ADDITIVE, CLAMPED, Colour, Picture
from kit.space import WHITE, V, bell, ease, mix

GOLD, CRIMSON, STEEL = V(0.95, 0.72, 0.32), V(0.74, 0.1, 0.13), V(0.36, 0.39, 0.47)
ENERGY = V(0.1, 0.72, 1.0)


def pictures() -> list[Picture]:
    return [
        Picture("hero_steel", 64, 128, _steel, "envmaptexture hero_sheen\n" + CLAMPED),
        Picture("hero_sheen", 64, 64, _sheen, CLAMPED),
        Picture("hero_cloth", 64, 64, _quilting),
        Picture("hero_coat", 64, 128, _coat, CLAMPED),
        Picture("hero_hood", 32, 128, _hood, CLAMPED),
        Picture("hero_cape", 128, 256, cape, CLAMPED),
        Picture("hero_glow", 4, 4, lambda u, v: mix(ENERGY, WHITE, 0.55)),
        Picture("blade_glow", 64, 64, _halo, ADDITIVE),
        Picture("blade_core", 64, 64, lambda u, v: ease(0.28, 0.1, _from_blade(u, v)), ADDITIVE),
    ]


def _line(distance: float, width: float) -> float:
    return ease(width * 1.4, width * 0.6, abs(distance))


def _steel(u: float, v: float) -> Colour:
    """A plate with a gilded lower edge. Low alpha reflects."""
    trim = max(ease(0.1, 0.085, v), 0.7 * _line(v - 0.15, 0.007), ease(0.955, 0.97, v))
    plate = STEEL * (0.75 + 0.4 * clouds(u, v, 6)) * (1 - 0.6 * _line(v - 0.115, 0.018))
    return (*mix(plate, GOLD, trim), mix(0.62, 0.9, trim))


def _sheen(u: float, v: float) -> Colour:
    """A sphere map of the night: the moon above, fire to one side and a cold rim."""
    x, y = 2 * u - 1, 2 * v - 1
    sky = V(0.2, 0.27, 0.45) * ease(-0.15, 0.5, y) + V(0.04, 0.05, 0.08)
    moon = V(0.8, 0.9, 1.0) * bell(math.hypot(x - 0.38, 0.7 * (y - 0.5)), 0.24)
    fire = V(1.0, 0.55, 0.2) * bell(math.hypot(x + 0.62, 0.5 * y), 0.22)
    return sky + moon + fire + V(0.25, 0.42, 0.7) * ease(0.75, 1, math.hypot(x, y)) * ease(-0.8, 0.3, y)


def _quilting(u: float, v: float) -> Colour:
    puff = abs(math.sin(math.pi * 8 * (u + v)) * math.sin(math.pi * 8 * (u - v))) ** 0.4
    return V(0.2, 0.21, 0.27) * (0.6 + 0.4 * puff)


def _coat(u: float, v: float) -> Colour:
    cloth = V(0.17, 0.2, 0.33) * (0.75 + 0.4 * noise(u, v / 8, 12)) * mix(1, 0.6, v)
    trim = max(_line(v - 0.03, 0.014), _line(v - 0.075, 0.005), _line(u - 0.965, 0.018))
    return mix(cloth, GOLD * 0.85, trim)


def _hood(u: float, v: float) -> Colour:
    return mix(CRIMSON * (0.8 + 0.3 * noise(u, v, 6)), GOLD * 0.9, _line(v - 0.04, 0.035))


def cape(u: float, v: float) -> Colour:
    """Crimson, with a hem of chevrons and a crescent under a star."""
    x, y = (u - 0.5) * 0.8, v - 0.56
    crescent = ease(0.124, 0.118, math.hypot(x, y)) * ease(0.1, 0.106, math.hypot(x, y - 0.04))
    star = ease(0.28, 0.26, math.sqrt(abs(x) * 1.5) + math.sqrt(abs(y - 0.06)))
    chevrons = _line(v - 0.055 - 0.06 * abs(u * 9 % 1 - 0.5), 0.005)
    border = max(_line(v - 0.022, 0.01), _line(v - 0.115, 0.004), _line(abs(u - 0.5) - 0.478, 0.01))
    return mix(CRIMSON * mix(0.75, 1.05, v), GOLD * 0.9, max(crescent, star, chevrons, border))


def _from_blade(u: float, v: float) -> float:
    """The distance from the blade's axis, which narrows to a point. It is 1 at the picture's edge."""
    return math.hypot(2 * u - 1, max(0, (0.2 - v) / 0.2, (v - 0.7) / 0.3) ** 1.5)


def _halo(u: float, v: float) -> Colour:
    return V(0.05, 0.55, 1) * (bell(_from_blade(u, v), 0.5) * ease(1, 0.7, _from_blade(u, v)))
