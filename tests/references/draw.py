#!/usr/bin/python3
"""Draws the references that are missing: the self-test's, and those of each preset revision.

A released revision's references never change. To redraw an unreleased one's, delete them first.
GASWORKS_BIN names another folder of programs than build/bin, such as a release's.
"""

import gzip
import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("GASWORKS_BIN", ROOT / "build/bin"), "gasworks")
REFERENCES = ROOT / "tests/references"
# Of tiles of 128 pixels. The first has a 4K map's detail; the second is finer than any map.
MIDDLE_LEVEL, DEEP_LEVEL = 3, 8
RECIPE_SEEDS = (1, 2, 2**64 - 1)
# Seed 1 of random@1 is marbled. These are a simulated giant, three solid worlds and a warped giant.
RANDOM_SEEDS = (2, 4, 9, 17, 21)
SELF_TEST = {
    **{preset: "render --width 128" for preset in (
        "banded@1", "classic@1", "marbled@1", "ridged@1", "rocky@1", "rocky@2", "warped@1")},
    **{preset: "render --width 256" for preset in ("jupiter@1", "jupiter@2")},
    **{preset: "view --width 128 --no-antialias" for preset in (
        "brown-dwarf@1", "earthlike@1", "earthlike@2", "saturn@1")},
    "jupiter@2.normal.pz-11-1280-1066": "render --width 128 --tile pz/11/1280/1066 --map normal",
}


def draw(path: Path, arguments: str, seed: int = 1) -> None:
    """The file's name starts with its preset."""
    if not path.exists():
        subprocess.run([str(PROGRAM), *arguments.split(), "--preset", path.name.split(".")[0],
                        "--seed", str(seed), "-o", str(path)], check=True)


def steepest_deep_tile(preset: str) -> tuple[int, int]:
    """Its column and row on the face pz. A tile of open sea or of calm cloud would pin nothing."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{preset}.png")
        draw(path, f"render --tile pz/0/0/0 --width {2**DEEP_LEVEL} --map height --bit-depth 16")
        heights = np.asarray(Image.open(path), float)
    # Where there is a sea, its top is at the middle height or below.
    slopes = np.hypot(*np.gradient(heights)) * (heights >= np.percentile(heights, 75))
    row, column = divmod(int(slopes.argmax()), slopes.shape[1])
    return column, row


def draw_tiles(preset: str) -> None:
    if any(REFERENCES.glob(f"{preset}.height.*")):
        return
    column, row = steepest_deep_tile(preset)
    for name, level, bits in (("color", MIDDLE_LEVEL, 8), ("color", DEEP_LEVEL, 8),
                              ("height", DEEP_LEVEL, 16)):
        tile = f"pz/{level}/{column >> DEEP_LEVEL - level}/{row >> DEEP_LEVEL - level}"
        draw(REFERENCES / f"{preset}.{name}.{tile.replace('/', '-')}.png",
             f"render --tile {tile} --width 128 --map {name} --bit-depth {bits}")


def write_recipes(preset: str) -> None:
    path = REFERENCES / f"{preset}.recipes.json.gz"
    if not path.exists():
        recipes = [json.loads(subprocess.check_output(
            [str(PROGRAM), "recipe", "--preset", preset, "--seed", str(seed)]))
            for seed in RECIPE_SEEDS]
        path.write_bytes(gzip.compress(json.dumps(recipes).encode(), mtime=0))


def main() -> None:
    for name, arguments in SELF_TEST.items():
        draw(ROOT / f"server/self_test/references/{name}.png", f"{arguments} --quality draft")
    for preset in sorted(path.stem for path in ROOT.glob("server/planet/*/presets/*.json")):
        draw(REFERENCES / f"{preset}.png", "render --width 256")
        draw_tiles(preset)
        write_recipes(preset)
    for seed in RANDOM_SEEDS:
        draw(REFERENCES / f"random@1.seed-{seed}.png", "render --width 256", seed)


if __name__ == "__main__":
    main()
