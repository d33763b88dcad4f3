"""The bones, which at rest are all upright, and how to pose them."""

import math
from dataclasses import dataclass

from kit.model import Node
from kit.space import ZERO, Turn, V, X, Y, Z

SIDES = {"r": 1, "l": -1}
ARM_X, SHOULDER_Z, ELBOW_Z, WRIST_Z = 0.225, 1.52, 1.22, 0.95
LEG_X, HIP_Z, KNEE_Z, ANKLE_Z = 0.098, 1.0, 0.55, 0.1
# How the fist holds a blade: forwards, and a little along the arm.
GRIP = Turn.about(X, -115)

# The parent of each bone, and its place in the model.
BONES: dict[str, tuple[str | None, V]] = {
    "hips": (None, V(0, 0, 1.04)),
    "spine": ("hips", V(0, 0, 1.15)),
    "chest": ("spine", V(0, 0, 1.3)),
    "neck_g": ("chest", V(0, 0, 1.6)),
    "head_g": ("neck_g", V(0, 0.005, 1.68)),
    "cape_root": ("chest", V(0, -0.08, 1.56)),
}
for _side, _sign in SIDES.items():
    BONES |= {
        f"{_side}_arm": ("chest", V(_sign * ARM_X, 0, SHOULDER_Z)),
        f"{_side}_forearm": (f"{_side}_arm", V(_sign * ARM_X, 0, ELBOW_Z)),
        f"{_side}_fist": (f"{_side}_forearm", V(_sign * ARM_X, 0, WRIST_Z)),
        f"{_side}_thigh": ("hips", V(_sign * LEG_X, 0, HIP_Z)),
        f"{_side}_shin": (f"{_side}_thigh", V(_sign * LEG_X, 0, KNEE_Z)),
        f"{_side}_foot": (f"{_side}_shin", V(_sign * LEG_X, 0, ANKLE_Z)),
    }


def place(bone: str | None) -> V:
    return BONES[bone][1] if bone else ZERO


def nodes(root: str) -> list[Node]:
    return [
        Node("dummy", name, parent or root, {"position": at - place(parent)}) for name, (parent, at) in BONES.items()
    ]


@dataclass(frozen=True)
class Pose:
    """Places are in the model's space. Angles are the arguments of `Turn.of`, also in that space."""

    hips: V
    hips_angles: V
    chest_angles: V
    head_angles: V
    cape_angles: V
    r_ankle: V
    r_foot_angles: V
    l_ankle: V
    l_foot_angles: V
    # From the shoulder.
    r_wrist: V
    l_wrist: V
    # The blade's heading, to the left of straight ahead, and its elevation.
    blade_angles: V


def turns(pose: Pose) -> dict[str, Turn]:
    """Each bone's orientation in its parent's space."""
    world = {
        "hips": Turn.of(*pose.hips_angles),
        "spine": Turn.of(*(pose.hips_angles + pose.chest_angles) * 0.5),
        "chest": Turn.of(*pose.chest_angles),
        "neck_g": Turn.of(*(pose.chest_angles + pose.head_angles) * 0.5),
        "head_g": Turn.of(*pose.head_angles),
        "cape_root": Turn.of(*pose.cape_angles),
    }
    for side, sign in SIDES.items():
        foot = world[f"{side}_foot"] = Turn.of(*getattr(pose, f"{side}_foot_angles"))
        hip = pose.hips + world["hips"].apply(place(f"{side}_thigh") - place("hips"))
        reach = getattr(pose, f"{side}_ankle") - hip
        knee = foot.apply(Y) + world["hips"].apply(Y)
        world[f"{side}_thigh"], world[f"{side}_shin"] = _limb(reach, HIP_Z - KNEE_Z, KNEE_Z - ANKLE_Z, knee, 1)

        elbow = world["chest"].apply(V(0.7 * sign, -0.7, -0.5))
        reach = getattr(pose, f"{side}_wrist")
        world[f"{side}_arm"], forearm = _limb(reach, SHOULDER_Z - ELBOW_Z, ELBOW_Z - WRIST_Z, elbow, -1)
        world[f"{side}_forearm"] = world[f"{side}_fist"] = forearm

    heading, elevation, _ = pose.blade_angles
    blade = Turn.of(heading, -elevation).apply(Y)
    world["r_fist"] = Turn.aiming(blade, world["r_forearm"].apply(Z * -1)) @ GRIP.inverse()
    return {name: world.get(parent, Turn()).inverse() @ world[name] for name, (parent, _) in BONES.items()}


def _limb(reach: V, upper: float, lower: float, bend: V, front: int) -> tuple[Turn, Turn]:
    """Two bones that span `reach`. Their joint points to `bend`, which is their front (1) or back (-1)."""
    along = reach.unit()
    span = min(reach.length(), 0.999 * (upper + lower))
    to_joint = (span**2 + upper**2 - lower**2) / (2 * span)
    out = bend.across(along)
    joint = along * to_joint + out * math.sqrt(upper**2 - to_joint**2)
    hinge = along.cross(out) * front
    first, second = (Turn.aiming(up, up.cross(hinge)) for up in (joint * -1, joint - along * span))
    return first, second
