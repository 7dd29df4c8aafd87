"""Draws packages in real engines, from the camera and sun of `gasworks view`."""

import base64
import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np

from browser import THREE_JS, browsing, serving_this_folder
from readers import direction
from support import CLEAN, pixels, wait_for

SCRIPTS = Path(__file__).parent / "engines"
# To try other versions: a folder with build/three.module.js, and a Python that has the bpy module.
THREE = os.environ.get("GASWORKS_TEST_THREE", THREE_JS)
BPY = os.environ.get("GASWORKS_TEST_BPY")
BLENDER = ("/usr/bin/blender", "--factory-startup", "--python-exit-code", "1", "--python")
XVFB = ("xvfb-run", "--auto-servernum")


def shot(folder, side, latitude, longitude, azimuth, elevation, half, steps=0, turns=0):
    """`half` is half the picture's width, in planet radii. The angles are those of `view`.

    The planet has had so many `steps` of weather, and made so many `turns`.
    """
    recipe = json.loads(Path(folder, "recipe.json").read_text())
    eye, east = direction(latitude, longitude), direction(0, longitude + 90)
    north = np.cross(eye, east)
    sun = direction(elevation, azimuth - 90) @ [east, north, eye]
    # `view` rolls its camera by the tilt. An engine leans the planet clockwise as seen from +Z.
    c, s = (f(np.radians(recipe["body"]["tilt"])) for f in (np.cos, np.sin))
    lean = np.array([[c, s, 0], [-s, c, 0], [0, 0, 1]])
    return {"folder": folder, "side": side, "half": half, "steps": steps, "turns": turns,
            "eye": list(lean @ eye), "up": list(lean @ (c * north - s * east)),
            "sun": list(lean @ sun)}


def fitting(recipe, latitude):
    """The `half` at which `view` fits a planet."""
    outer = max((band["outer"] for band in recipe["rings"].get("bands", ())), default=0)
    minor, tilt = outer * np.sin(np.radians(latitude)), np.radians(recipe["body"]["tilt"])
    return 1.04 * max(1 + recipe["atmosphere"]["height"],
                      np.hypot(outer * np.cos(tilt), minor * np.sin(tilt)),
                      np.hypot(outer * np.sin(tilt), minor * np.cos(tilt)))


def run_engine(*command, may_crash=False):
    """Returns what it printed."""
    result = subprocess.run(command, env={**CLEAN, "HOME": str(Path.cwd())}, text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=600)
    assert may_crash or result.returncode == 0, result.stdout
    return result.stdout


def in_three(shots):
    Path("three").symlink_to(THREE)
    Path("index.html").symlink_to(SCRIPTS / "package.html")
    with serving_this_folder() as url, browsing(url, webgl=True) as page:
        wait_for(lambda: page.driver.execute_script("return 'draw' in window"))
        page.driver.set_script_timeout(600)
        for name, each in shots.items():
            title, picture = page.driver.execute_script("return draw(arguments[0])", each)
            Path(f"{name}.png").write_bytes(base64.b64decode(picture.split(",")[1]))
            Path(f"{name}.txt").write_text(title)


def in_godot(shots):
    """Opens the first package as a project, and copies all into it as their README says."""
    folders = list(dict.fromkeys(each["folder"] for each in shots.values()))
    shutil.copytree(f"{folders[0]}/godot3", "game", ignore=shutil.ignore_patterns(".gdignore"))
    for folder in folders:
        shutil.copytree(f"{folder}/godot3", f"game/{folder}",
                        ignore=shutil.ignore_patterns(".gdignore", "project.godot"))
    godot = (*XVFB, "godot3", "--audio-driver", "Dummy", "--path", "game")
    # Godot 3.2's editor often aborts as it shuts down. A failed import shows in the drawing.
    run_engine(*godot, "--editor", "--script", SCRIPTS / "godot_import.gd", may_crash=True)
    log = run_engine(*godot, "--resolution", "96x64", "--script", SCRIPTS / "package.gd")
    assert "SHADER ERROR" not in log and "SCRIPT ERROR" not in log, log


def in_blender(renderer):
    def draw_all(_):
        blender = (BPY,) if BPY else (BLENDER[0], "--background", *BLENDER[1:])
        log = run_engine(*XVFB, *blender, SCRIPTS / "package_blender.py", "--", renderer)
        assert "error" not in log.lower(), log
    return draw_all


# The engine's package, and what draws it.
RENDERERS = {"three": ("three", in_three), "godot": ("godot", in_godot),
             "cycles": ("blender", in_blender("CYCLES")),
             "eevee": ("blender", in_blender("BLENDER_EEVEE"))}


def draw(renderer, shots):
    """The pictures by name. NAME.txt gets what the engine calls each planet."""
    Path("shots.json").write_text(json.dumps(shots))
    RENDERERS[renderer][1](shots)
    return {name: pixels(f"{name}.png") for name in shots}
