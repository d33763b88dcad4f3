"""Clips of parts that turn on hinges."""

from collections.abc import Mapping

from kit.model import Clip
from kit.space import Turn, V, ease, mix, steps

# The axis of each node that turns.
Hinges = Mapping[str, V]


def held(name: str, hinges: Hinges, degrees: float) -> Clip:
    """A state, which is one pose and has no length."""
    return Clip(name, 0, {node: {"orientationkey": [(0, Turn.about(axis, degrees))]} for node, axis in hinges.items()})


def swung(name: str, hinges: Hinges, start: float, end: float, seconds: float) -> Clip:
    angles = [(share * seconds, mix(start, end, ease(0, 1, share))) for share in steps(10)]
    keys = {
        node: {"orientationkey": [(time, Turn.about(axis, degrees)) for time, degrees in angles]}
        for node, axis in hinges.items()
    }
    return Clip(name, seconds, keys)
