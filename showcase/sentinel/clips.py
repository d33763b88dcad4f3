"""The supermodel, which holds the clips that body and head inherit."""

import math
from collections.abc import Callable
from dataclasses import fields, replace

from kit.model import Clip, Model
from kit.space import V, bell, ease, mix, steps

from . import skeleton, speech
from .skeleton import ANKLE_Z, Pose

NAME = "s_sentinel"
IDLE_SECONDS, WALK_SECONDS, RUN_SECONDS = 4.0, 1.2, 0.75
# How far a foot slides back while it carries weight, and for what share of the cycle it does.
STRIDE, STANCE = 0.72, 0.6
RUN_STRIDE, RUN_STANCE = 0.81, 0.3
# The ground that one cycle covers.
WALK_METRES, RUN_METRES = STRIDE / STANCE, RUN_STRIDE / RUN_STANCE

GUARD = Pose(
    hips=V(0, 0, 0.995),
    hips_angles=V(-16, 2, 2),
    chest_angles=V(-8, 0, -2),
    head_angles=V(6, 7, 0),
    cape_angles=V(-8, 5, 4),
    r_ankle=V(0.23, -0.15, ANKLE_Z),
    r_foot_angles=V(-42, 0, 0),
    l_ankle=V(-0.2, 0.16, ANKLE_Z),
    l_foot_angles=V(10, 0, 0),
    r_wrist=V(0.19, 0.08, -0.5),
    l_wrist=V(-0.13, 0.05, -0.51),
    blade_angles=V(-58, -24, 0),
)
WIND_UP = replace(
    GUARD,
    hips=V(0.07, -0.1, 0.94),
    hips_angles=V(-34, 0, 0),
    chest_angles=V(-58, -7, 5),
    head_angles=V(-8, 6, 0),
    cape_angles=V(-40, 2, 0),
    r_wrist=V(0.2, -0.06, 0.3),
    l_wrist=V(0.05, 0.48, -0.1),
    blade_angles=V(-150, 48, 0),
)
CUT = replace(
    GUARD,
    hips=V(0, 0.12, 0.9),
    hips_angles=V(-4, 8, 0),
    chest_angles=V(2, 12, -3),
    cape_angles=V(-14, 20, 0),
    l_ankle=V(-0.27, 0.42, ANKLE_Z + 0.04),
    r_wrist=V(0.08, 0.52, 0.06),
    l_wrist=V(-0.3, 0.12, -0.3),
    blade_angles=V(-25, 26, 0),
)
FOLLOW_THROUGH = replace(
    CUT,
    hips=V(-0.08, 0.2, 0.83),
    hips_angles=V(18, 12, 0),
    chest_angles=V(52, 22, -6),
    head_angles=V(16, 6, 0),
    cape_angles=V(34, 30, -6),
    l_ankle=V(-0.3, 0.5, ANKLE_Z),
    r_ankle=V(0.23, -0.14, ANKLE_Z + 0.04),
    r_foot_angles=V(-30, 20, 0),
    r_wrist=V(-0.4, 0.26, -0.26),
    l_wrist=V(-0.2, -0.36, -0.26),
    blade_angles=V(112, -18, 0),
)
COILED = replace(FOLLOW_THROUGH, r_wrist=V(-0.38, 0.2, -0.16), blade_angles=V(125, 12, 0), cape_angles=V(44, 20, 0))
BACKHAND = replace(
    FOLLOW_THROUGH,
    hips=V(-0.04, 0.18, 0.86),
    hips_angles=V(0, 8, 0),
    chest_angles=V(6, 10, 0),
    head_angles=V(4, 4, 0),
    cape_angles=V(18, 24, 0),
    r_wrist=V(-0.02, 0.46, -0.3),
    l_wrist=V(-0.3, -0.15, -0.34),
    blade_angles=V(20, -38, 0),
)
FLOURISH = replace(
    BACKHAND,
    hips=V(0, 0.14, 0.88),
    hips_angles=V(-18, 4, 0),
    chest_angles=V(-28, 2, -6),
    head_angles=V(-4, 5, 0),
    cape_angles=V(-26, 26, 12),
    r_ankle=GUARD.r_ankle,
    r_foot_angles=GUARD.r_foot_angles,
    r_wrist=V(0.53, 0.08, 0.1),
    l_wrist=V(-0.38, 0.02, -0.34),
    blade_angles=V(-84, 40, 0),
)
HELD = replace(FLOURISH, r_wrist=V(0.53, 0.02, 0.12), blade_angles=V(-94, 48, 0), cape_angles=V(-30, 12, 6))
STEP_BACK = replace(
    GUARD,
    hips=V(0.04, 0.02, 0.96),
    l_ankle=V(-0.24, 0.3, ANKLE_Z + 0.08),
    r_wrist=V(0.38, 0.08, -0.34),
    blade_angles=V(-72, 0, 0),
)
SWING = [
    (0.0, GUARD),
    (0.5, WIND_UP),
    (0.66, CUT),
    (0.82, FOLLOW_THROUGH),
    (1.08, COILED),
    (1.23, BACKHAND),
    (1.4, FLOURISH),
    (1.85, HELD),
    (2.2, STEP_BACK),
    (2.5, GUARD),
]


def model() -> Model:
    blows = [(0.55, "swinglong"), (0.68, "hit"), (0.8, "snd_footstep"), (1.12, "swingshort"), (1.25, "hit")]
    clips = [
        _clip("idle", IDLE_SECONDS, 6, _idle, []),
        _clip("walk", WALK_SECONDS, 25, _walk, _footsteps(WALK_SECONDS)),
        _clip("swing", SWING[-1][0], 30, _swing, blows),
        # The game's name for standing still.
        _clip("pause1", IDLE_SECONDS, 6, _idle, []),
        _clip("run", RUN_SECONDS, 27, _run, _footsteps(RUN_SECONDS)),
        speech.talk(),
    ]
    return Model(NAME, "character", skeleton.nodes(NAME), clips)


def _clip(name: str, length: float, rate: int, pose_at: Callable[[float], Pose], events: list) -> Clip:
    poses = {share * length: pose_at(share * length) for share in steps(round(length * rate))}
    turns = {time: skeleton.turns(pose) for time, pose in poses.items()}
    keys = {bone: {"orientationkey": [(time, turns[time][bone]) for time in poses]} for bone in skeleton.BONES}
    keys["hips"]["positionkey"] = [(time, pose.hips) for time, pose in poses.items()]
    return Clip(name, length, keys, transition=0.25, events=events)


def _footsteps(cycle_seconds: float) -> list[tuple[float, str]]:
    return [(0.0, "snd_footstep"), (cycle_seconds / 2, "snd_footstep")]


def _idle(time: float) -> Pose:
    phase = math.tau * time / IDLE_SECONDS
    sway, breath = math.sin(phase), math.sin(2 * phase)
    return replace(
        GUARD,
        hips=GUARD.hips + V(0.018 * sway, 0, 0.006 * breath),
        chest_angles=GUARD.chest_angles + V(2.5 * sway, -1.5 * breath, -sway),
        head_angles=GUARD.head_angles + V(14 * math.sin(phase - 0.6), breath, 0),
        cape_angles=GUARD.cape_angles + V(3 * sway, 2.5 * math.sin(2 * phase - 1), 2 * sway),
        l_wrist=GUARD.l_wrist + V(-0.01 * breath, 0.015 * sway, 0),
        blade_angles=GUARD.blade_angles + V(4 * math.sin(phase - 1), 2 * breath, 0),
    )


def _walk(time: float) -> Pose:
    cycle = time / WALK_SECONDS
    lead, side = math.cos(math.tau * cycle), math.sin(math.tau * cycle)
    bob = math.cos(2 * math.tau * (cycle - 0.03))
    (r_ankle, r_foot), (l_ankle, l_foot) = _step(cycle % 1, 1), _step((cycle + 0.5) % 1, -1)
    return Pose(
        hips=V(0.02 * side, 0, 1.0 - 0.022 * bob),
        hips_angles=V(7 * lead, 3, -2.5 * side),
        chest_angles=V(-7 * lead, 5, 1.5 * side),
        head_angles=V(0, 6, 0),
        cape_angles=V(-4 * side, 4 + 2 * bob, 2 * lead),
        r_ankle=r_ankle,
        r_foot_angles=r_foot,
        l_ankle=l_ankle,
        l_foot_angles=l_foot,
        r_wrist=V(0.15, 0.04 - 0.09 * lead, -0.51),
        l_wrist=V(-0.09, 0.04 + 0.19 * lead, -0.51 + 0.03 * lead),
        blade_angles=V(-28, -22 - 6 * lead, 0),
    )


def _step(cycle: float, side: int) -> tuple[V, V]:
    """The ankle and the angles of a foot whose heel strikes at 0."""
    swing = max(0.0, (cycle - STANCE) / (1 - STANCE))
    y = STRIDE * (0.46 - min(cycle / STANCE, 1) + ease(0, 1, swing))
    heel = bell(cycle - STANCE - 0.03, 0.15)
    toe = bell(min(cycle, 1 - cycle), 0.08)
    lift = 0.11 * heel + 0.05 * math.sin(math.pi * swing) + 0.015 * toe
    return V(0.11 * side, y, ANKLE_Z + lift), V(-7 * side, 42 * heel - 18 * toe, 0)


def _run(time: float) -> Pose:
    cycle = time / RUN_SECONDS
    lead, side = math.cos(math.tau * (cycle + 0.08)), math.sin(math.tau * cycle)
    dip = math.cos(2 * math.tau * (cycle - RUN_STANCE / 2))
    (r_ankle, r_foot), (l_ankle, l_foot) = _bound(cycle % 1, 1), _bound((cycle + 0.5) % 1, -1)
    return Pose(
        hips=V(0.012 * side, 0, 0.955 - 0.035 * dip),
        hips_angles=V(9 * lead, 10, -2 * side),
        chest_angles=V(-12 * lead, 17, 1.5 * side),
        head_angles=V(0, 8, 0),
        cape_angles=V(-5 * side, 38 + 4 * dip, 3 * lead),
        r_ankle=r_ankle,
        r_foot_angles=r_foot,
        l_ankle=l_ankle,
        l_foot_angles=l_foot,
        r_wrist=V(0.2, -0.06 - 0.14 * lead, -0.42),
        l_wrist=V(-0.06, 0.08 + 0.24 * lead, -0.32 + 0.07 * lead),
        blade_angles=V(-115, -12 - 5 * lead, 0),
    )


def _bound(cycle: float, side: int) -> tuple[V, V]:
    """The ankle and the angles of a running foot that lands at 0."""
    swing = max(0.0, (cycle - RUN_STANCE) / (1 - RUN_STANCE))
    y = RUN_STRIDE * (0.37 - min(cycle / RUN_STANCE, 1) + ease(0, 0.9, swing))
    heel = ease(0.12, RUN_STANCE + 0.05, cycle) * ease(0.9, 0.3, swing)
    lift = 0.13 * heel + 0.22 * math.sin(math.pi * swing)
    return V(0.09 * side, y, ANKLE_Z + lift), V(-4 * side, 55 * heel, 0)


def _swing(time: float) -> Pose:
    """A curve through the poses of `SWING` that never overshoots them, so that planted feet stay."""
    at = max(index for index, (start, _) in enumerate(SWING[:-1]) if start <= time)
    window = [SWING[min(max(index, 0), len(SWING) - 1)] for index in range(at - 1, at + 3)]
    times = [start for start, _ in window]

    def curve(name: str) -> V:
        axes = zip(*(getattr(pose, name) for _, pose in window))
        return V(*(_monotone(times, values, time) for values in axes))

    return Pose(**{part.name: curve(part.name) for part in fields(Pose)})


def _monotone(times: list[float], values: tuple[float, ...], time: float) -> float:
    """The cubic between the middle two of four keys."""
    slopes = [(values[i + 1] - values[i]) / (times[i + 1] - times[i] or 1) for i in range(3)]
    leaving, arriving = (2 * a * b / (a + b) if a * b > 0 else 0 for a, b in (slopes[:2], slopes[1:]))
    span = times[2] - times[1]
    u = (time - times[1]) / span
    return mix(values[1], values[2], ease(0, 1, u)) + span * u * (1 - u) * (leaving * (1 - u) - arriving * u)
