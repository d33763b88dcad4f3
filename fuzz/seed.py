"""Fills fuzz/corpus from the project's own models. The arguments are the command that runs `mdl`."""

import struct
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SAMPLES, ASSETS = ROOT / "tests/samples", ROOT / "assets"
SEPARATOR = b"<FILE>"


def seed(target, name, *files):
    folder = ROOT / "fuzz/corpus" / target
    folder.mkdir(parents=True, exist_ok=True)
    contents = (file.read_bytes() if isinstance(file, Path) else file for file in files)
    (folder / name).write_bytes(SEPARATOR.join(contents))


def words(*numbers):
    return struct.pack(f"<{len(numbers)}I", *numbers)


def patched(data, offset, *numbers):
    return data[:offset] + words(*numbers) + data[offset + 4 * len(numbers):]


def kotor(tool):
    for model in SAMPLES.glob("*.mdl.ascii"):
        seed("kotor_text", model.name, model)
        for game, flags in ("k1", []), ("k2", ["--pack-orientations"]):
            with tempfile.TemporaryDirectory() as folder:
                out = Path(folder, "m.mdl")
                subprocess.run([*tool, "convert", model, out, "--to", game, *flags], check=True)
                seed("kotor_binary", f"{game}-{model.name}", out, out.with_suffix(".mdx"))
    blade = ASSETS / "showcase/blade.mdl"
    seed("kotor_binary", "blade", blade, blade.with_suffix(".mdx"))


def goldsrc():
    robot = (ASSETS / "goldsrc/robot.mdl").read_bytes()
    seed("goldsrc", "robot", robot)
    # The same model in three files. Its header and takes come first, and its textures last.
    sequences, _, groups = struct.unpack_from("<3I", robot, 168)
    first_pixel = struct.unpack_from("<I", robot, 188)[0]
    main = patched(patched(robot[:first_pixel], 172, 2, groups, 0), sequences + 156, 1)
    header = patched(b"IDST" + words(10) + bytes(236), 180, 1, 244, 0, 4, 1, 324)
    pictures = header + b"skin".ljust(64, b"\0") + words(0x40, 8, 8, 332) + bytes(8) + bytes(range(192, 256)) * 13
    seed("goldsrc", "companions", main, pictures, b"IDSQ" + robot[4:groups])
    seed("goldsrc", "bodiless", patched(main, 204, 0)[:8192], pictures, b"IDSQ" + robot[4:groups])


def wolfet():
    game = ASSETS / "wolfet"
    group = (game / "animations/tinman.anim").read_bytes()
    head, rest = group.split(b"// name")
    table = b"//" + rest.split(b"}")[0]
    character, skin = game / "characters/tinman.char", game / "models/tinman/body_teal.skin"
    skeleton, mesh = game / "animations/tinman.mdx", game / "models/tinman/body.mdm"
    including = head + b'#include "animations/tinman.aninc"\n}\n}\n'
    seed("wolfet", "tinman", character, group, table, skin, skeleton, mesh)
    seed("wolfet", "including", character, including, table, skin, skeleton, mesh)
    # Small inputs put more of the mutations into headers and scripts.
    short = patched(skeleton.read_bytes(), 72, 2)
    surface = struct.unpack_from("<I", mesh.read_bytes(), 84)[0]
    few = patched(patched(mesh.read_bytes(), 80, 1, surface, 0), surface + 144, 3)
    few = patched(few, surface + 152, 1, 1024, 1036)[:surface + 1024] + words(0, 1, 2, 0, 0, 1)
    seed("wolfet", "small", character, including, table, skin, short, few)
    seed("wolfet", "scripts", character, including, table, skin)


def textures():
    for picture in (ASSETS / "showcase").glob("*.tga"):
        if picture.stat().st_size < 3000:
            seed("textures", picture.name, picture)
    flipbook = b"proceduretype cycle\nnumx 2\nnumy 2\nfps 8\n"
    for text in (ASSETS / "showcase").glob("*.txi"):
        seed("textures", text.name, ASSETS / "showcase/fx_bolt.tga", text.read_bytes() + flipbook)
    for name, size, height, encoding, levels, length, text in [
        ("dxt1", 32, 8, 2, 4, 56, b"blending additive\nclamp 3\n"),
        ("dxt5", 64, 8, 4, 4, 112, b"envmaptexture sky\nwateralpha 0.5\n"),
        ("cube", 32, 48, 2, 4, 336, b"cube 1\n"),
        ("flipbook", 192, 8, 4, 1, 192, flipbook),
        ("grey", 0, 8, 1, 1, 64, b"isbumpmap 1\nbumpmapscaling 2\n"),
        ("rgb", 0, 8, 2, 2, 240, b""),
        ("xbox", 0, 8, 12, 1, 256, b""),
    ]:
        header = struct.pack("<IfHHBB", size, 1, 8, height, encoding, levels).ljust(128, b"\0")
        seed("textures", name, header + bytes(i * 37 % 256 for i in range(length)) + text)
    for name, width, height, channels, length, texts in [
        ("dds-dxt1", 8, 8, 3, 56, []),
        ("dds-dxt5", 16, 4, 4, 112, []),
        ("dds-flipbook", 8, 8, 4, 64, [flipbook]),
    ]:
        header = struct.pack("<4If", width, height, channels, width * height // (5 - channels), 1)
        seed("textures", name, header + bytes(i * 37 % 256 for i in range(length)), *texts)


def archives():
    name, model = b"base".ljust(16, b"\0"), b"newmodel base"
    path = b"data\\models.bif\0"
    seed("archives", "key", b"KEY V1  " + words(1, 1, 24, 52, 0, 36, len(path)) + path + name + b"\xd2\x07" + words(0))
    seed("archives", "bif", b"BIFFV1  " + words(1, 0, 20, 0, 36, len(model), 2002) + model)
    seed("archives", "erf", b"ERF V1.0" + words(0, 0, 1, 0, 32, 56) + name + words(0, 2002, 64, len(model)) + model)
    seed("archives", "rim", b"RIM V1.0" + words(0, 1, 20) + name + words(2002, 0, 52, len(model)) + model)


def layouts():
    for file in [*SAMPLES.iterdir(), *ASSETS.glob("wolfet/*/*.*"), ASSETS / "goldsrc/robot.mdl"]:
        seed("layouts", file.name, file.read_bytes()[:512])
    seed("layouts", "utf-16", (SAMPLES / "area.lyt").read_text().encode("utf-16"))
    seed("layouts", "head-frames", b"// first, length, fps, looping\n0 12 10 12 /* rest */\n12 4 15 0\n")
    seed("layouts", "path", b"./models\\hero/../body.mdl")


kotor(sys.argv[1:])
for fill in goldsrc, wolfet, textures, archives, layouts:
    fill()
