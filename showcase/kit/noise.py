"""Chance that is the same on every run."""

import math

from .space import ease, mix


def chance(*seeds: int) -> float:
    """From 0 to 1."""
    state = 0x9E3779B9
    for seed in (*seeds, 0):
        state = (state ^ seed) * 0x85EBCA6B & 0xFFFFFFFF
        state ^= state >> 15
    return state / 0xFFFFFFFF


def noise(u: float, v: float, cells: int, seed: int = 0) -> float:
    """Smooth, from 0 to 1. It repeats when u or v grows by 1."""
    x, y = math.floor(u * cells), math.floor(v * cells)
    across, up = ease(0, 1, u * cells - x), ease(0, 1, v * cells - y)
    low, high = (
        mix(chance(seed, x % cells, row), chance(seed, (x + 1) % cells, row), across)
        for row in (y % cells, (y + 1) % cells)
    )
    return mix(low, high, up)


def clouds(u: float, v: float, cells: int, seed: int = 0, octaves: int = 4) -> float:
    """Noise with finer noise on top."""
    weights = [0.6**octave for octave in range(octaves)]
    layers = (w * noise(u, v, cells << octave, seed + octave) for octave, w in enumerate(weights))
    return sum(layers) / sum(weights)
