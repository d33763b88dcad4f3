"""Fills fuzz/corpus from the project's own models. The arguments are the command that runs `mdl`."""

import io
import struct
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SAMPLES, ASSETS = ROOT / "tests/samples", ROOT / "assets"
# Small seeds matter: the time of a run grows with the size of its input.
SEEDS = SAMPLES / "seeds"
SEPARATOR = b"<FILE>"


def seed(target, name, *files):
    folder = ROOT / "fuzz/corpus" / target
    folder.mkdir(parents=True, exist_ok=True)
    contents = (file.read_bytes() if isinstance(file, Path) else file for file in files)
    (folder / name).write_bytes(SEPARATOR.join(contents))


def words(*numbers):
    return struct.pack(f"<{len(numbers)}I", *numbers)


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
    for model in SEEDS.glob("xbox*.mdl"):
        seed("kotor_binary", model.name, model, model.with_suffix(".mdx"))


def goldsrc():
    seed("goldsrc", "varied", SEEDS / "varied.mdl")
    seed("goldsrc", "companions", *(SEEDS / f"tiny{suffix}.mdl" for suffix in ("", "T", "01")))


def wolfet():
    game = ASSETS / "wolfet"
    character, skin = game / "characters/tinman.char", game / "models/tinman/body_teal.skin"
    table = b"// name first length looping fps speed transition reversed\nstand 0 1 0 10 0 0 0\nwalk 0 4 2 10 7 500 1\n"
    for name, rows in ("inline", table), ("including", b'#include "animations/tinman.aninc"\n'):
        group = b'animgroup {\nanimfile "animations/tinman.mdx" {\n' + rows + b"}\n}\n"
        # The target starts from the character or from the mesh, by whether the length is even.
        for padding in b"", b" ":
            files = character, group + padding, table, skin, SEEDS / "column.mdx", SEEDS / "square.mdm"
            seed("wolfet", f"{name}-{len(padding)}", *files)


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


def pictures():
    for file in [*SAMPLES.glob("pictures/[!.]*"), SAMPLES / "quake/small.pcx"]:
        seed("textures" if file.suffix == ".tga" else "pictures", file.name, file)


def archives():
    name, model = b"base".ljust(16, b"\0"), b"newmodel base"
    path = b"data\\models.bif\0"
    seed("archives", "key", b"KEY V1  " + words(1, 1, 24, 52, 0, 36, len(path)) + path + name + b"\xd2\x07" + words(0))
    seed("archives", "bif", b"BIFFV1  " + words(1, 0, 20, 0, 36, len(model), 2002) + model)
    seed("archives", "erf", b"ERF V1.0" + words(0, 0, 1, 0, 32, 56) + name + words(0, 2002, 64, len(model)) + model)
    seed("archives", "rim", b"RIM V1.0" + words(0, 1, 20) + name + words(2002, 0, 52, len(model)) + model)


def layouts():
    for file in [*SAMPLES.glob("*.*"), *ASSETS.glob("wolfet/*/*.*"), ASSETS / "goldsrc/robot.mdl"]:
        seed("layouts", file.name, file.read_bytes()[:512])
    seed("layouts", "utf-16", (SAMPLES / "area.lyt").read_text().encode("utf-16"))
    seed("layouts", "head-frames", b"// first, length, fps, looping\n0 12 10 12 /* rest */\n12 4 15 0\n")
    seed("layouts", "path", b"./models\\hero/../body.mdl")


def floats(*numbers):
    return struct.pack(f"<{len(numbers)}f", *numbers)


def tables():
    columns = "modeltype race modela texa normalhead walkdist bodyvar weaponwield walk looping".split()
    rows = ["B **** body skin 0x1f 1.5 I 2 1 0".split(), "S beast **** **** -1 2 **** 0 0 1".split()]
    lines = ["2DA V2.0", "DEFAULT: 0", " ".join(columns), *(f"0 {' '.join(row)}" for row in rows), '2 F "a b"']
    seed("tables", "text", "\r\n".join(lines).encode())
    seed("tables", "utf-16", "\n".join(lines).encode("utf-16"))
    pool = "".join(f"{cell}\0" for row in rows for cell in row).encode()
    offsets = [pool.index(f"{cell}\0".encode()) for row in rows for cell in row]
    head = b"2DA V2.b\n" + "\t".join(columns).encode() + b"\t\0" + words(2) + b"0\t1\t"
    seed("tables", "binary", head + struct.pack(f"<{len(offsets) + 1}H", *offsets, len(pool)) + pool)


def gff_file(root):
    """A dict is a struct, and a tuple is a type with its bytes in the field data."""
    structs, fields, labels, data, indices, lists = [], [], [], bytearray(), bytearray(), bytearray()

    def append(section, content):
        section += content
        return len(section) - len(content)

    def add_struct(members):
        index = append(structs, [b""])
        own = [add_field(*member) for member in members.items()]
        structs[index] = words(index, own[0] if len(own) == 1 else append(indices, words(*own)), len(own))
        return index

    def add_field(label, value):
        if isinstance(value, str):
            value = 11, bytes([len(value)]) + value.encode()
        if isinstance(value, tuple):
            kind, word = value[0], words(append(data, value[1]))
        elif isinstance(value, list):
            kind, word = 15, words(append(lists, words(len(value), *map(add_struct, value))))
        elif isinstance(value, dict):
            kind, word = 14, words(add_struct(value))
        else:
            kind, word = (8, floats(value)) if isinstance(value, float) else (4, words(value))
        return append(fields, [words(kind, append(labels, [label.encode().ljust(16, b"\0")])) + word])

    add_struct(root)
    header, body = b"GFF V3.2", bytearray()
    for section in structs, fields, labels, data, indices, lists:
        content = b"".join(section) if isinstance(section, list) else section
        header += words(56 + append(body, content), len(section))
    return header + body


def gff():
    text = words(2) + b"Hi"
    placed = {"TemplateResRef": "guard", "XPosition": 1.0, "XOrientation": -1.0, "YOrientation": 0.5}
    turned = {"Tag": (10, text), "X": 1.0, "Bearing": 0.5, "LinkedToModule": "yard", "LinkedTo": "step"}
    camera = {"CameraID": 1, "Position": (17, floats(1, 2, 3)), "Orientation": (16, floats(1, 0, 0, 1)), "Pitch": 90.0}
    for name, root in {
        "types": {"A": (6, words(1, 2)), "B": (9, words(0, 1)), "C": (12, words(18, 7, 1, 0) + text), "D": {"E": (13, text)}},
        "utc": {"Appearance_Type": 3, "GoodEvil": 50, "WalkRate": 7, "Equip_ItemList": [{"EquippedRes": "mask"}, {}]},
        "uti": {"BaseItem": 2, "ModelVariation": 1, "TextureVar": 4, "PropertiesList": [{"PropertyName": 59, "Subtype": 28}]},
        "utd": {"Tag": (10, text), "Appearance": 0, "GenericType": 4, "AnimationState": 1, "Static": 1},
        "ifo": {"Mod_Area_list": [{"Area_Name": "hall"}], "Mod_Entry_X": 1.0, "Mod_Entry_Dir_Y": -1.0},
        "are": {"SunFogOn": 1, "SunFogFar": 70.0, "IsNight": 0, "WindPower": 1, "Grass_TexName": "lawn", "Grass_Density": 4.0},
        "git": {"Creature List": [placed], "Door List": [turned], "TriggerList": [{"Geometry": [{"PointX": 1.0}]}], "CameraList": [camera]},
    }.items():
        seed("gff", name, gff_file(root))


def walkmeshes():
    wall = 0xFFFFFFFF
    counts = words(4, 136, 2, 184, 208, 0, 0, 0, 0, 0, 2, 216, 4, 240, 1, 272)
    square = floats(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0) + words(0, 1, 2, 0, 2, 3, 1, 10)
    edges = words(wall, wall, 3, 2, wall, wall, 0, wall, 1, 3, 4, wall, 5, wall, 4)
    for name, kind in ("room", 1), ("door", 0):
        seed("walkmeshes", name, b"BWM V1.0" + words(kind) + floats(*range(15)) + counts + square + edges)


def lips():
    keys = b"".join(floats(shape / 8) + bytes([shape]) for shape in range(16))
    seed("lips", "line", b"LIP V1.0" + floats(2) + words(16) + keys)


def quake():
    for file in [*SAMPLES.glob("quake/[!.]*"), ASSETS / "quake/progs/imp.mdl"]:
        seed("quake", file.name, file)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("scripts/a.shader", "one " * 20)
    seed("quake", "small.pk3", packed.getvalue())
    seed("quake", "palette.lmp", bytes(range(256)) * 3)
    seed("quake", "head.cfg", b"// first, length, fps, looping\n0 12 10 12\n12 4 15 0\n")


def source():
    seed("source", "varied", *(SAMPLES / f"source/models/varied.{it}" for it in ("mdl", "vvd", "dx90.vtx", "ani")))
    for file in [SAMPLES / "source/small_dir.vpk", *ASSETS.glob("source/materials/models/*")]:
        seed("source", file.name, file)
    seed("source", "sign", *(ASSETS / f"source/models/sign.{it}" for it in ("mdl", "vvd", "dx90.vtx")))
    tree = b"vmt\0 \0a\0" + words(0, 0x7FFF0000, 0, 2) + b"\xff\xff\0\0\0"
    seed("source", "version-1.vpk", words(0x55AA1234, 1, len(tree)) + tree + b"hi")
    seed("source", "patch.vmt", b'patch { include "a.vmt" insert { $color "{9 9 9}" [!$X360] } replace { "gpu>=1?$alpha" .5 } }')
    for name, minor, pixels, flags, frames in [("dxt3", 1, 14, 0, 1), ("cube", 3, 13, 0x4000, 1), ("frames", 5, 12, 0, 2), ("half", 4, 24, 0, 1)]:
        header = struct.pack("<4s3I2HI2H24xiBi2BH3xI8x", b"VTF\0", 7, minor, 88, 4, 4, flags, frames, 0, pixels, 2, -1, 0, 0, 1, 1)
        seed("source", f"{name}.vtf", header + words(0x30, 88) + bytes(range(160)))


kotor(sys.argv[1:])
for fill in goldsrc, wolfet, textures, pictures, archives, layouts, tables, gff, walkmeshes, lips, quake, source:
    fill()
