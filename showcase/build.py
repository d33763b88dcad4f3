#!/usr/bin/env python3
"""Rebuilds the showcase: compiles its models from text, paints their textures, and writes its module."""

import argparse
import re
import subprocess
import tempfile
from pathlib import Path

import sentinel.textures
import stage.textures
from module import area, tables, templates
from props import chest, gate
from sentinel import blade, body, clips, head, speech
from stage import lightmap, masonry, shrine, sky

ASSETS = Path(__file__).resolve().parents[1] / "assets" / "showcase"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mdl", default="mdl", help="the mdl tool (default: the one on the path)")
    parser.add_argument("--out", type=Path, default=ASSETS, help="the folder to write to")
    parser.add_argument("--text", type=Path, help="a folder in which to keep the text models")
    parser.add_argument("--only", default="", help="a regular expression: build only what has a name that matches")
    args = parser.parse_args()

    ruins = masonry.ruins()
    # The supermodel comes first, since the others take their part numbers from it.
    models = [clips.model(), body.model(), head.model(), blade.model(), sky.model(), shrine.model(ruins)]
    models += [gate.model(), chest.model()]
    pictures = [*sentinel.textures.pictures(), *stage.textures.pictures(), lightmap.picture(ruins)]
    files = tables.files() | templates.files() | gate.walkmeshes() | chest.walkmeshes()
    files |= {"greeting.lip": speech.greeting(), f"{area.NAME}.mod": area.archive(ruins)}

    with tempfile.TemporaryDirectory() as scratch:
        texts = args.text or Path(scratch)
        for folder in texts, args.out:
            folder.mkdir(parents=True, exist_ok=True)
        for model in models:
            source, target = texts / f"{model.name}.mdl.ascii", args.out / f"{model.name}.mdl"
            source.write_text(model.text())
            if re.search(args.only, model.name):
                subprocess.run([args.mdl, "convert", source, target, "--to", "k1", "--force"], check=True)
    for picture in pictures:
        if re.search(args.only, picture.name):
            picture.save(args.out)
    for name, content in files.items():
        if re.search(args.only, name):
            (args.out / name).write_bytes(content)


if __name__ == "__main__":
    main()
