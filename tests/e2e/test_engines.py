"""Real engines load the files that `--engine` makes, and draw what `gasworks view` does."""

import base64
import json
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageFilter

from browser import THREE_JS, browsing, serving_this_folder
from readers import FACES, direction
from support import CLEAN, pixels, wait_for

SCRIPTS = Path(__file__).parent / "engines"
SIDE = 128
LATITUDE, LONGITUDE = 20, 50
# To the left and above, so that a wrong red and a wrong green would both show.
AZIMUTH, ELEVATION = -45, 35
GIANT = {"resolution": 32, "spin_up": 0, "eddies": {"speed": 0},
         "bands": [{"south": -90, "north": 90, "color": "#606060"}],
         "storms": [{"latitude": 40, "longitude": 25, "radius": 9, "aspect": 1, "color": "#f00"}]}
GROUND = {"saturation": 0, "ice_latitude": 90, "biomes": "rocky"}
PLANETS = {
    "storm": {"gas_giant": GIANT},
    "rings": {"gas_giant": GIANT, "seed": 2,
              "rings": {"bands": [{"inner": 1.4, "outer": 2, "color": "#4060ff"}]}},
    "hills": {"solid": {**GROUND, "elevation": {"octaves": 1, "frequency": 6}, "height_scale": 60},
              "seed": 3},
    "sea": {"solid": {**GROUND, "elevation": {"octaves": 1, "frequency": 4, "range_low": -2}}},
}


class Stage:
    """Exports planets for one engine, and lists the scenes that it is to draw."""

    def __init__(self, server, engine):
        self.server, self.engine, self.scenes = server, engine, {}
        for name, recipe in PLANETS.items():
            Path(f"{name}.json").write_text(json.dumps(recipe))

    def add(self, planet, kind, maps="color", elevation=ELEVATION):
        """`kind` is an extension, and then any options."""
        extension, *options = kind.split()
        name = f"{planet}-{len(self.scenes)}"
        by_face = "faces" in options
        self.server.succeed(
            "render", f"{planet}.json", "--engine", self.engine, "--map", maps, *options,
            "--width", 64 if "--layout" in options else 256,
            "-o", name + "-{map}" + "-{face}" * by_face + "." + extension)
        files = {each: f"{name}-{each}.{extension}" for each in maps.split(",")}
        if extension == "glb":
            files = {"model": f"{name}-model.glb"}
        elif "--layout" in options:
            faces = [f"{name}-color-{face}.{extension}" for face in FACES]
            files = {"cube": faces if by_face else files["color"]}
        eye, east = direction(LATITUDE, LONGITUDE), direction(0, LONGITUDE + 90)
        sun = direction(elevation, AZIMUTH - 90) @ [east, np.cross(eye, east), eye]
        self.scenes[name] = {**files, "side": SIDE, "eye": list(eye), "sun": list(sun),
                             "half": 1.04 * (2 if planet == "rings" else 1)}
        return name

    def view(self, planet):
        self.server.succeed("view", f"{planet}.json", "--width", SIDE, "--latitude", LATITUDE,
                            "--longitude", LONGITUDE, "--sun-azimuth", AZIMUTH,
                            "--sun-elevation", ELEVATION, "-o", "view.png")
        return pixels("view.png")


def draw_in_three(scenes, library=THREE_JS):
    Path("three").symlink_to(library)
    Path("index.html").symlink_to(SCRIPTS / "three.html")
    with serving_this_folder() as url, browsing(url, webgl=True) as page:
        wait_for(lambda: page.driver.execute_script("return 'draw' in window"))
        for name, scene in scenes.items():
            picture = page.driver.execute_script("return draw(arguments[0])", scene)
            Path(f"{name}.out.png").write_bytes(base64.b64decode(picture.split(",")[1]))


def run_engine(scenes, *command, may_crash=False):
    Path("scenes.json").write_text(json.dumps(scenes))
    result = subprocess.run(command, env={**CLEAN, "HOME": str(Path.cwd())}, text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=600)
    assert may_crash or result.returncode == 0, result.stdout


def draw_in_godot(scenes):
    Path("project.godot").touch()
    Path("draw.gd").symlink_to(SCRIPTS / "godot.gd")
    Path("import.gd").symlink_to(SCRIPTS / "godot_import.gd")
    godot = ("xvfb-run", "--auto-servernum", "godot3", "--audio-driver", "Dummy")
    # Godot 3.2's editor often aborts as it shuts down. A failed import shows in the drawing.
    run_engine(scenes, *godot, "--editor", "--script", "import.gd", may_crash=True)
    run_engine(scenes, *godot, "--resolution", "64x64", "--script", "draw.gd")


def draw_in_blender(scenes):
    run_engine(scenes, "/usr/bin/blender", "--background", "--factory-startup",
               "--python-exit-code", "1", "--python", SCRIPTS / "blender.py")


def drawn(name):
    return pixels(f"{name}.out.png")


def storm_in(picture):
    """In pixels; nowhere if it is not there."""
    places = np.argwhere(picture[..., 0] > 1.5 * picture[..., 1] + 20)
    return places.mean(0) if len(places) > 30 else np.full(2, np.inf)


def shading_in(picture):
    """Light and shade on the scale of the hills, where the sun is low but up."""
    grey = Image.fromarray(picture.mean(-1).astype(np.uint8))
    detail = np.asarray(grey, float) - np.asarray(grey.filter(ImageFilter.GaussianBlur(4)))
    return detail[44:84, 44:84].ravel()


def check(stage, draw, kinds, cubes=()):
    """The same storm in the same place, hills lit from the same side, and the same gloss."""
    storms = {kind: stage.add("storm", kind) for kind in (*kinds, *cubes, "glb")}
    hills = {kind: stage.add("hills", kind, "color,normal") for kind in kinds}
    hills["glb"] = stage.add("hills", "glb")
    wrong_green = stage.add("hills", "png --green-down", "color,normal")
    seas = {kind: stage.add("sea", kind, "color,roughness") for kind in kinds}
    matt_sea = stage.add("sea", "png")
    backlit = stage.add("rings", "glb", elevation=-60)
    draw(stage.scenes)

    place = storm_in(stage.view("storm"))
    misses = {kind: np.linalg.norm(storm_in(drawn(name)) - place) for kind, name in storms.items()}
    assert all(miss < 1.5 for miss in misses.values()), misses

    shading = shading_in(stage.view("hills"))
    alike = {name: np.corrcoef(shading_in(drawn(name)), shading)[0, 1]
             for name in (*hills.values(), wrong_green)}
    assert all(alike[name] > 0.8 for name in hills.values()), (hills, alike)
    assert alike[wrong_green] < 0.5

    glints = {kind: np.percentile(drawn(name) - drawn(matt_sea), 99) for kind, name in seas.items()}
    assert glints["png"] > 10
    assert glints == pytest.approx(dict.fromkeys(seas, glints["png"]), rel=0.25)

    # The left end of the rings, which no shadow reaches.
    red, _, blue = drawn(backlit)[62:66, 8:16].mean((0, 1))
    assert blue > 40 and blue > 1.5 * red


def test_three_js(server):
    check(Stage(server, "three"), draw_in_three, ("png", "dds", "dds --compression auto"),
          cubes=("png --layout faces", "dds --layout cube --compression auto"))


def test_godot(server):
    check(Stage(server, "godot"), draw_in_godot,
          ("png", "exr", "dds", "dds --compression auto"))


def test_blender(server):
    check(Stage(server, "blender"), draw_in_blender,
          ("png", "exr", "dds", "dds --compression auto"))
    # Blender would have renamed any that three planets shared.
    materials = json.loads(Path("materials.json").read_text())
    assert {"planet-0-surface", "planet-3-surface", "planet-2-rings"} <= set(materials)
