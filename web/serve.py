#!/usr/bin/env python3
"""Builds the viewer as a static web page, and serves it on this computer."""

import argparse
import functools
import gzip
import http.server
import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
TARGET = "wasm32-unknown-unknown"


def output_of(*command):
    """What a command prints, or None if it is missing or fails."""
    try:
        done = subprocess.run(command, cwd=PROJECT, capture_output=True, text=True)
    except OSError:
        return None
    return done.stdout.strip() if done.returncode == 0 else None


def toolchain_with_target():
    """The words to put before `cargo` to use a toolchain that can build for the web."""
    others = (output_of("rustup", "toolchain", "list") or "").splitlines()
    for prefix in [[]] + [["rustup", "run", line.split()[0]] for line in others]:
        libraries = output_of(*prefix, "rustc", "--print", "target-libdir", "--target", TARGET)
        if libraries and Path(libraries).is_dir():
            return prefix
    sys.exit(f"No Rust toolchain can build for the web. Run: rustup target add {TARGET}")


def wasm_bindgen(version, tools):
    """The path of `wasm-bindgen`. Its version must be that of the library, so it may need installing."""
    own = tools / "bin" / "wasm-bindgen"
    for program in ["wasm-bindgen", own]:
        if output_of(program, "--version") == f"wasm-bindgen {version}":
            return program
    install = ["cargo", "install", "wasm-bindgen-cli", "--version", version, "--bin", "wasm-bindgen"]
    subprocess.run([*install, "--force", "--root", tools], check=True)
    return own


def build(site):
    cargo = [*toolchain_with_target(), "cargo"]
    metadata = json.loads(output_of(*cargo, "metadata", "--format-version", "1", "--filter-platform", TARGET))
    version = next(it["version"] for it in metadata["packages"] if it["name"] == "wasm-bindgen")
    # The toolchain may not be the usual one, and would rebuild what the two share.
    work = Path(metadata["target_directory"]) / "page"
    site = site or work / "site"
    bindgen = wasm_bindgen(version, work / "tools")
    example = ["--example", "viewer", "--profile", "web", "--target", TARGET, "--target-dir", work]
    subprocess.run([*cargo, "build", *example], cwd=PROJECT, check=True)

    program = work / TARGET / "web" / "examples" / "viewer.wasm"
    options = ["--target", "web", "--no-typescript", "--remove-name-section"]
    subprocess.run([bindgen, program, *options, "--out-dir", site], check=True)
    for name in ["index.html", "page.js"]:
        shutil.copy(PROJECT / "web" / name, site)
    shutil.copytree(PROJECT / "assets", site / "assets", dirs_exist_ok=True)
    with zipfile.ZipFile(site / "showcase.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted((PROJECT / "assets" / "showcase").iterdir()):
            archive.write(file, f"showcase/{file.name}")
    sizes = {name: (site / name).stat().st_size for name in ["viewer_bg.wasm", "showcase.zip"]}
    (site / "sizes.js").write_text(f"export default {json.dumps(sizes)};\n")

    packed = sum(len(gzip.compress((site / name).read_bytes(), 6)) for name in sizes)
    print(f"Built {site}: {sum(sizes.values()) / 1e6:.1f} MB to download, or {packed / 1e6:.1f} MB with gzip.")
    return site


class Handler(http.server.SimpleHTTPRequestHandler):
    # Windows may have another type on record, which browsers refuse for a module.
    extensions_map = {".js": "text/javascript", ".wasm": "application/wasm"}

    def log_message(self, *_):
        pass


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=8000, help="0 takes any that is free")
    parser.add_argument("--out", type=Path, metavar="DIR", help="only build, into a folder that any web server can serve")
    arguments = parser.parse_args()
    try:
        site = build(arguments.out and arguments.out.resolve())
    except subprocess.CalledProcessError as failure:
        sys.exit(failure.returncode)
    if not arguments.out:
        handler = functools.partial(Handler, directory=os.fspath(site))
        with http.server.ThreadingHTTPServer(("127.0.0.1", arguments.port), handler) as server:
            print(f"Open http://127.0.0.1:{server.server_port}/ and press Ctrl+C here to stop.", flush=True)
            try:
                server.serve_forever()
            except KeyboardInterrupt:
                pass


if __name__ == "__main__":
    main()
