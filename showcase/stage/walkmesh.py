"""The stage's WOK: its floor, less what stands on it."""

from kit import bwm
from kit.space import ZERO, polar
from kit.triangulation import encloses, triangulate

from .layout import WALKABLE_RADIUS, WALKABLE_SIDES
from .masonry import Masonry


def file(ruins: Masonry) -> bytes:
    rim = [polar(360 * side / WALKABLE_SIDES, WALKABLE_RADIUS) for side in range(WALKABLE_SIDES)]
    points, faces = triangulate([rim, *ruins.footprints])
    walkable, blocked = [], []
    for face in faces:
        middle = sum((points[corner] for corner in face), ZERO) * (1 / 3)
        is_blocked = any(encloses(footprint, middle) for footprint in ruins.footprints)
        (blocked if is_blocked else walkable).append(face)
    return bwm.room(points, walkable, blocked)
