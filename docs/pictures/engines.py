#!/usr/bin/python3 -B
"""Draws engines.jpg here: `gasworks view`, beside its package in each engine that runs."""

import contextlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parents[1] / "tests/e2e"))

from packages import RENDERERS, draw, fitting, shot  # noqa: E402
from support import serving  # noqa: E402

SIDE = 300
TITLES = {"three": "three.js", "godot": "Godot 3", "cycles": "Cycles", "eevee": "Eevee"}
# A preset; the camera's latitude and longitude; the sun's azimuth and elevation.
ROWS = [("jupiter", -8, -35, -30, 10), ("saturn", 24, 0, -55, -5), ("saturn", 24, 0, -75, -35),
        ("earthlike", 20, 0, -75, 10)]


def main() -> None:
    tiles: list[list[str]] = [[] for _ in ROWS]
    with serving("--log-level", "error") as server:
        for number, (preset, *angles) in enumerate(ROWS):
            flags = ("--latitude", "--longitude", "--sun-azimuth", "--sun-elevation")
            server.succeed("view", preset, "--width", SIDE, "-o", f"{number}.png",
                           *(word for pair in zip(flags, angles) for word in pair))
            tiles[number] += ["-label", "" if number < len(ROWS) - 1 else "gasworks view",
                              f"{number}.png"]
        for renderer in sys.argv[1:] or TITLES:
            Path(renderer).mkdir()
            with contextlib.chdir(renderer):
                shots = {}
                for number, (preset, *angles) in enumerate(ROWS):
                    server.succeed("package", preset, "--engine", RENDERERS[renderer][0],
                                   "--width", 1024, "-o", preset)
                    half = fitting(json.loads(Path(preset, "recipe.json").read_text()), angles[0])
                    shots[str(number)] = shot(preset, SIDE, *angles, half)
                    tiles[number] += ["-label", "" if number < len(ROWS) - 1 else TITLES[renderer],
                                      f"{renderer}/{number}.png"]
                draw(renderer, shots)
    subprocess.run(["montage", "-background", "black", "-fill", "white", "-font", "DejaVu-Sans",
                    "-pointsize", "18", *(word for row in tiles for word in row),
                    "-tile", f"x{len(ROWS)}", "-geometry", "+0+0", "-quality", "88",
                    str(HERE / "engines.jpg")], check=True)


with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
    main()
