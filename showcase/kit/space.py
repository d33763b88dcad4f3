"""Vectors, rotations and blends."""

from __future__ import annotations

import math
from typing import NamedTuple


class V(NamedTuple):
    """A point, a direction or a colour."""

    x: float
    y: float
    z: float

    def __add__(self, other: V) -> V:
        return V(self.x + other.x, self.y + other.y, self.z + other.z)

    def __sub__(self, other: V) -> V:
        return V(self.x - other.x, self.y - other.y, self.z - other.z)

    def __mul__(self, factor: float) -> V:
        return V(self.x * factor, self.y * factor, self.z * factor)

    def dot(self, other: V) -> float:
        return self.x * other.x + self.y * other.y + self.z * other.z

    def cross(self, other: V) -> V:
        (a, b, c), (x, y, z) = self, other
        return V(b * z - c * y, c * x - a * z, a * y - b * x)

    def length(self) -> float:
        return math.sqrt(self.dot(self))

    def unit(self) -> V:
        return self * (1 / self.length())

    def across(self, axis: V) -> V:
        """The direction of this vector's part at right angles to a unit axis."""
        return (self - axis * self.dot(axis)).unit()


ZERO, WHITE = V(0, 0, 0), V(1, 1, 1)
X, Y, Z = V(1, 0, 0), V(0, 1, 0), V(0, 0, 1)


class Turn(NamedTuple):
    """A unit quaternion."""

    vector: V = ZERO
    w: float = 1

    @staticmethod
    def about(axis: V, degrees: float) -> Turn:
        half = math.radians(degrees) / 2
        return Turn(axis * math.sin(half), math.cos(half))

    @staticmethod
    def of(yaw: float, bow: float = 0, tilt: float = 0) -> Turn:
        """In degrees: to a figure's left, forwards, and towards its right."""
        return Turn.about(Z, yaw) @ Turn.about(X, -bow) @ Turn.about(Y, tilt)

    @staticmethod
    def aiming(z: V, y: V) -> Turn:
        """Takes +Z along `z`, and +Y as near to `y` as it can."""
        z = z.unit()
        swing = Turn.about(Z, math.degrees(math.atan2(z.y, z.x)))
        swing = swing @ Turn.about(Y, math.degrees(math.atan2(math.hypot(z.x, z.y), z.z)))
        wanted = swing.inverse().apply(y)
        return swing @ Turn.about(Z, math.degrees(math.atan2(-wanted.x, wanted.y)))

    def __matmul__(self, other: Turn) -> Turn:
        (a, s), (b, t) = self, other
        return Turn(b * s + a * t + a.cross(b), s * t - a.dot(b))

    def inverse(self) -> Turn:
        return Turn(self.vector * -1, self.w)

    def apply(self, point: V) -> V:
        twice = self.vector.cross(point) * 2
        return point + twice * self.w + self.vector.cross(twice)

    def axis_and_angle(self) -> tuple[float, ...]:
        sine = self.vector.length()
        return (*self.vector.unit(), 2 * math.atan2(sine, self.w)) if sine > 1e-9 else (1, 0, 0, 0)


def polar(degrees: float, radius: float, z: float = 0) -> V:
    """Counter-clockwise from +X."""
    angle = math.radians(degrees)
    return V(radius * math.cos(angle), radius * math.sin(angle), z)


def mix(a, b, share: float):
    """Between two numbers or two vectors."""
    return a + (b - a) * share


def clamp(value: float) -> float:
    return min(1.0, max(0.0, value))


def ease(start: float, end: float, value: float) -> float:
    """0 at `start` and 1 at `end`, which may be the lower of the two."""
    share = clamp((value - start) / (end - start))
    return share * share * (3 - 2 * share)


def bell(distance: float, width: float) -> float:
    return math.exp(-((distance / width) ** 2))


def steps(count: int) -> list[float]:
    """From 0 to 1, both included."""
    return [step / count for step in range(count + 1)]
