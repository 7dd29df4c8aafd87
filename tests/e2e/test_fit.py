"""`gasworks fit`: from a giant's map to a recipe."""

import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw

from support import cie76, pixels


def fitted(server, path):
    """The recipe, having checked that its own map has the picture's colours by latitude."""
    Path("fit.json").write_text(server.succeed("fit", path))
    server.succeed("render", "fit.json", "--width", 720, "--no-antialias", "-o", "fit.png")
    wanted, drawn = (pixels(each).reshape(180, -1, 3).mean(axis=1) for each in (path, "fit.png"))
    assert cie76(wanted, drawn) < 2
    return json.loads(Path("fit.json").read_text())


def degrees_between(storm, latitude, longitude):
    east = (storm["longitude"] - longitude + 180) % 360 - 180
    return np.hypot(east * np.cos(np.radians(latitude)), storm["latitude"] - latitude)


def test_turbulent_map_gives_its_bands_and_its_great_spot(server):
    server.succeed("render", "jupiter@2", "--seed", 5, "--quality", "draft", "--width", 720,
                   "--no-antialias", "-o", "jupiter.jpg")
    giant = fitted(server, "jupiter.jpg")["gas_giant"]
    assert degrees_between(giant["storms"][0], -20.2, -49) < 3
    assert giant["population"]["count"] > 0 and "source" not in giant["clouds"]
    bands = giant["bands"]
    assert [90, *(band["south"] for band in bands)] == [*(band["north"] for band in bands), -90]


@pytest.mark.quick
def test_painted_map_gives_calm_bands_with_jets_and_a_storm_across_the_seam(server):
    picture = Image.new("RGB", (720, 360), "#305080")
    pen = ImageDraw.Draw(picture)
    for top, bottom in ((80, 119), (220, 279)):
        pen.rectangle((0, top, 719, bottom), "#d0e0c0")
    for left in (-34, 686):
        pen.ellipse((left, 234, left + 60, 266), "#c03030")
    picture.save("painted.png")
    giant = fitted(server, "painted.png")["gas_giant"]
    storm, = giant["storms"]
    assert degrees_between(storm, -35, 178) < 1.5
    assert storm["radius"] == pytest.approx(8, rel=0.25) and storm["color"] == "#c03030"
    assert giant["population"]["count"] == 0
    # A bright zone is anticyclonic.
    zone, = (band for band in giant["bands"] if band["south"] < 40 < band["north"])
    assert zone["shear"] > 10


def test_what_is_no_map_is_refused_with_the_cause(server):
    Image.new("RGB", (64, 64), "tan").save("disc.png")
    Path("notes.txt").write_text("bands")
    assert '"disc.png" is 64 x 64, where a map is 2:1' in server.fail(2, "fit", "disc.png")
    assert 'map: "notes.txt"' in server.fail(2, "fit", "notes.txt")
    assert "--layout" in server.fail(2, "fit", "disc.png", "--layout", "ball")
    giant = server.json("fit", "disc.png", "--layout", "panorama")["gas_giant"]
    assert len(giant["bands"]) == 1 and not giant.get("storms")
