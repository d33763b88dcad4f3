"""KotOR text models."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from .mesh import UV, Mesh
from .space import WHITE, ZERO, Turn

# A keyword's value is a word, a number, a tuple of them, or a list of rows.
Statements = Mapping[str, object]

MATTE = {"diffuse": WHITE, "ambient": WHITE, "shadow": 1}
GLOWING = {"diffuse": ZERO, "ambient": ZERO, "selfillumcolor": WHITE}


@dataclass(frozen=True)
class Node:
    kind: str
    name: str
    parent: str | None
    statements: Statements = field(default_factory=dict)

    def lines(self) -> Iterator[str]:
        yield f"node {self.kind} {self.name}"
        yield f"  parent {self.parent or 'NULL'}"
        yield from _lines(self.statements)
        yield "endnode"


@dataclass(frozen=True)
class Clip:
    name: str
    length: float
    # For each node, lists such as `positionkey`.
    keys: Mapping[str, Statements]
    transition: float = 0
    events: Sequence[tuple[float, str]] = ()
    # The node below which it plays, if not the model's root.
    root: str | None = None


@dataclass(frozen=True)
class Model:
    """Its root, which has its name, is implied."""

    name: str
    classification: str
    nodes: Sequence[Node]
    clips: Sequence[Clip] = ()
    supermodel: str = "NULL"
    header: Statements = field(default_factory=dict)

    def text(self) -> str:
        name = self.name
        parents = {node.name: node.parent for node in self.nodes}
        lines = [f"newmodel {name}", f"setsupermodel {name} {self.supermodel}"]
        lines += _lines({"classification": self.classification, **self.header})
        lines.append(f"beginmodelgeom {name}")
        for node in Node("dummy", name, None), *self.nodes:
            lines += node.lines()
        lines.append(f"endmodelgeom {name}")
        for clip in self.clips:
            lines.append(f"newanim {clip.name} {name}")
            lines += _lines({"length": clip.length, "transtime": clip.transition, "animroot": clip.root or name})
            lines += [f"  event {_words(event)}" for event in clip.events]
            for target, keys in clip.keys.items():
                lines += Node("dummy", target, parents[target], keys).lines()
            lines.append(f"doneanim {clip.name} {name}")
        return "\n".join([*lines, f"donemodel {name}", ""])


def surface(mesh: Mesh, texture: str, look: Statements = MATTE, material: int = 0) -> Statements:
    """The statements of a mesh node."""
    faces = [(a, b, c, mask, a, b, c, material) for a, b, c, mask in mesh.faces]
    return {"bitmap": texture, **look, "verts": mesh.points, "faces": faces, "tverts": mesh.uvs}


def lightmapped(texture: str, uvs: list[UV]) -> Statements:
    return {"lightmapped": 1, "bitmap2": texture, "tverts1": uvs}


def _lines(statements: Statements) -> Iterator[str]:
    for keyword, value in statements.items():
        if isinstance(value, list):
            yield f"  {keyword} {len(value)}"
            yield from (f"    {_words(row)}" for row in value)
        else:
            yield f"  {keyword} {_words(value)}"


def _words(value: object) -> str:
    if isinstance(value, Turn):
        return _words(value.axis_and_angle())
    if isinstance(value, tuple):
        return " ".join(map(_words, value))
    # Rounding hides the last digits, in which platforms differ, and adding zero hides -0.
    return str(round(value, 5) + 0.0 if isinstance(value, float) else value)
