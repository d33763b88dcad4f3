"""Bakes light pools, soft shadows and the darkness in corners into one picture."""

import math
from dataclasses import dataclass

from kit.mesh import UV, Mesh
from kit.picture import CLAMPED, Picture
from kit.space import V, Z, clamp, ease, mix

from . import layout
from .masonry import Masonry, Occluder

NAME = "stage_light"
# In texels: the picture, the square at its origin that holds the floor, and a face of a stone.
SIZE, FLOOR, CELL = 256, 180, 4
FLOOR_REACH = layout.FLOOR_RADIUS + 0.1
CELLS = [(x, y) for y in range(0, SIZE, CELL) for x in range(0, SIZE, CELL) if max(x, y) >= FLOOR]
SKY = V(0.016, 0.028, 0.075)


@dataclass(frozen=True)
class Lamp:
    place: V
    # What it gives one metre away.
    power: V
    # The wider, the softer its shadows.
    radius: float
    # Light ends here, which keeps its pool distinct.
    reach: float = 7


LAMPS = [
    Lamp(layout.TOWARDS_MOONLIGHT * 100, V(0.25, 0.48, 1) * 400, 3, reach=1e4),
    Lamp(layout.FIRE + Z * 0.45, V(1, 0.28, 0.04) * 1.7, 0.35),
    Lamp(layout.LAMP, V(1, 0.56, 0.16) * 1.3, 0.15),
    *(Lamp(crystal, V(0.36, 0.16, 1) * 0.8, 0.3) for crystal in layout.CRYSTALS),
]


def floor_uvs(floor: Mesh) -> list[UV]:
    scale = FLOOR / SIZE / (2 * FLOOR_REACH)
    return [((x + FLOOR_REACH) * scale, (y + FLOOR_REACH) * scale) for x, y, _ in floor.points]


def masonry_uvs(masonry: Masonry) -> list[UV]:
    """Corners lie on the centres of texels, so that no cell bleeds into the next."""
    ends = 0.5, CELL - 0.5
    cells = (CELLS[index] for index in range(len(masonry.faces)))
    return [((x + u) / SIZE, (y + v) / SIZE) for x, y in cells for v in ends for u in ends]


def picture(masonry: Masonry) -> Picture:
    faces = dict(zip(CELLS, masonry.faces))

    def paint(u: float, v: float) -> V:
        x, y = int(u * SIZE), int(v * SIZE)
        if max(x, y) < FLOOR:
            point = V(*(FLOOR_REACH * (2 * t * SIZE / FLOOR - 1) for t in (u, v)), 0)
            return _light(point, Z, masonry.occluders) if point.length() < FLOOR_REACH + 0.1 else SKY
        face = faces.get((x - x % CELL, y - y % CELL))
        if face is None:
            return SKY
        (a, b, c, d), across, up = face.points, x % CELL / (CELL - 1), y % CELL / (CELL - 1)
        point = mix(mix(a, b, across), mix(c, d, across), up)
        return _light(point, (d - a).cross(c - b).unit(), masonry.occluders)

    return Picture(NAME, SIZE, SIZE, paint, CLAMPED + "mipmap 0\n")


def _light(point: V, normal: V, occluders: list[Occluder]) -> V:
    """As a display value, which is how the games store it."""
    openness, others = 1.0, []
    for occluder in occluders:
        if math.dist(occluder.start[:2], point[:2]) > 3:
            others.append(occluder)
            continue
        offset = _nearest(occluder, point) - point
        distance = offset.length()
        if distance > 1e-6:
            facing = clamp(0.5 + offset.dot(normal) / distance)
            openness *= 1 - 0.8 * facing * min(1, occluder.radius / distance) ** 2
        # A stone is not shadowed by its own stand-in.
        if distance > 1.5 * occluder.radius or normal == Z:
            others.append(occluder)

    if normal != Z:
        openness *= mix(0.5, 1, ease(-0.1, 1.2, point.z))
    total = SKY * (openness * (0.8 + 0.3 * normal.z))
    for lamp in LAMPS:
        ray = lamp.place - point
        strength = clamp(0.1 + 0.9 * normal.dot(ray.unit())) / (ray.dot(ray) + 0.3)
        strength *= ease(lamp.reach, 0, ray.length())
        if strength * max(lamp.power) > 0.002:
            strength *= math.prod(_visibility(occluder, point, ray, lamp.radius) for occluder in others)
        total += lamp.power * strength
    return V(*((1 - math.exp(-channel)) ** (1 / 2.2) for channel in total))


def _nearest(occluder: Occluder, point: V) -> V:
    axis = occluder.end - occluder.start
    return occluder.start + axis * clamp((point - occluder.start).dot(axis) / axis.dot(axis))


def _visibility(occluder: Occluder, point: V, ray: V, lamp_radius: float) -> float:
    """The share of a lamp that shows past a capsule, judged by how closely the ray passes it."""
    # In plain numbers, since nearly all of the baking time is spent here.
    (sx, sy, sz), (ex, ey, ez), (px, py, pz), (rx, ry, rz) = occluder.start, occluder.end, point, ray
    ax, ay, az, ox, oy, oz = ex - sx, ey - sy, ez - sz, sx - px, sy - py, sz - pz
    aa, ar, rr = ax * ax + ay * ay + az * az, ax * rx + ay * ry + az * rz, rx * rx + ry * ry + rz * rz
    oa, o_r = ox * ax + oy * ay + oz * az, ox * rx + oy * ry + oz * rz
    on_axis = clamp((ar * o_r - oa * rr) / (aa * rr - ar * ar + 1e-9))
    on_ray = (o_r + on_axis * ar) / rr
    if not 0 < on_ray < 1:
        return 1
    gap = math.hypot(ox + ax * on_axis - rx * on_ray, oy + ay * on_axis - ry * on_ray, oz + az * on_axis - rz * on_ray)
    blur = 0.04 + lamp_radius * on_ray
    return 1 - min(1, occluder.radius / blur) * ease(blur, -blur, gap - occluder.radius)
