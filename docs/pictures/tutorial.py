#!/usr/bin/python3 -B
"""Follows the tutorial as it is written, with the programs in build/bin, and saves its pictures."""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parents[1] / "tests/e2e"))

from browser import THREE_JS, browsing, serving_this_folder  # noqa: E402
from support import BIN, CLEAN  # noqa: E402

FILES = {"json": "planet.json", "html": "index.html"}
PICTURES = {"first": ["globe.png", "map.png"], "seeds": ["seeds.jpg"],
            "recipe": ["before.png", "after.png"], "scene": ["scene.png"]}


def main() -> None:
    tutorial = (HERE.parent / "tutorial.md").read_text()
    for language, block in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", tutorial):
        if language in FILES:
            Path(FILES[language]).write_text(block)
        elif language == "sh":
            subprocess.run(["bash", "-ec", block], check=True,
                           env={**CLEAN, "PATH": f"{BIN}:{CLEAN['PATH']}"})
    Path("three").symlink_to(THREE_JS)
    with serving_this_folder() as url, browsing(url, "1200,760", webgl=True) as page:
        page.find("canvas").screenshot("scene.png")
    for name, parts in PICTURES.items():
        subprocess.run(["convert", *parts, "+append", "-quality", "86",
                        str(HERE / f"tutorial-{name}.jpg")], check=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        main()
