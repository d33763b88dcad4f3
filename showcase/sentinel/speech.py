"""The mouth shapes, and a line that uses them. The mask has no mouth, so each shape is a small nod."""

from kit import lip
from kit.model import Clip
from kit.space import Turn

SHAPES, TALK_SECONDS = 16, 0.5
GREETING = 0, 5, 12, 3, 9, 15, 2, 0, 7, 13, 4, 10, 14, 6, 1, 8, 0
SECONDS_PER_SHAPE = 0.125


def talk() -> Clip:
    """A table of poses, which a LIP file picks from. Its root makes it an overlay."""
    keys = [(TALK_SECONDS * shape / (SHAPES - 1), _nod(shape)) for shape in range(SHAPES)]
    # Inherited clips find nodes by their path, so the head's ancestors are listed too.
    path = {bone: {} for bone in ("hips", "spine", "chest", "neck_g")}
    return Clip("talk", TALK_SECONDS, {**path, "head_g": {"orientationkey": keys}}, transition=0.1, root="neck_g")


def greeting() -> bytes:
    return lip.file([(SECONDS_PER_SHAPE * at, shape) for at, shape in enumerate(GREETING)])


def _nod(shape: int) -> Turn:
    """Shape 0 is the rest pose."""
    return Turn.of(0, 0.6 * shape, (0, 1.5, -1.5)[shape % 3])
