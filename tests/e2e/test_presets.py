"""Every preset draws a seamless planet, and the one that it always has.

tests/draw_references.py draws a new revision's references.
"""

import gzip
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support import ROOT, cie76_of_pixels, pixels

PRESETS = sorted(path.stem for path in (ROOT / "server/planet").glob("*/presets/*.json"))
REFERENCES = ROOT / "tests/references"
# The mean, and the mean of the worst block of 8 x 8 pixels: of CIE76 differences, and of heights
# as a share of the tile's own standard deviation.
COLOR_LIMITS = (1, 3)
HEIGHT_LIMITS = (0.05, 0.2)


def mean_and_worst(errors):
    blocks = errors.reshape(errors.shape[0] // 8, 8, -1, 8).mean((1, 3))
    return blocks.mean(), blocks.max()


def changed(drawn, reference):
    """How the picture is beyond the limits, or None."""
    if ".height." in reference.name:
        ours, released = (np.asarray(Image.open(path), float) for path in (drawn, reference))
        errors, limits = abs(ours - released) / released.std(), HEIGHT_LIMITS
    else:
        errors, limits = cie76_of_pixels(pixels(drawn), pixels(reference)), COLOR_LIMITS
    mean, worst = mean_and_worst(errors)
    if mean > limits[0] or worst > limits[1]:
        return f"{reference.name}: mean {mean:.2f}, worst block {worst:.2f}"
    return None


def changes(server, preset, *edits):
    """How the planet's map and tiles differ from the preset's references."""
    def change(reference, *output):
        server.succeed("render", "--preset", preset, "--seed", 1, *edits, *output, "-o", "ours.png")
        return changed("ours.png", reference)

    found = [change(REFERENCES / f"{preset}.png", "--width", 256)]
    tiles = sorted(REFERENCES.glob(f"{preset}.*.pz-*.png"))
    assert len(tiles) == 3
    for path in tiles:
        name, place = path.name.split(".")[1:3]
        found.append(change(path, "--width", 128, "--tile", place.replace("-", "/"), "--map", name,
                            "--bit-depth", 16 if name == "height" else 8))
    return [change for change in found if change]


def lost_values(released, ours, path=""):
    """The paths of the released recipe's values that ours lacks. It may have new ones."""
    if isinstance(released, dict) and isinstance(ours, dict):
        return [lost for key, value in released.items()
                for lost in lost_values(value, ours.get(key), f"{path}.{key}")]
    if isinstance(released, list) and isinstance(ours, list) and len(released) == len(ours):
        return [lost for index, pair in enumerate(zip(released, ours))
                for lost in lost_values(*pair, f"{path}[{index}]")]
    # Another maths library may round the last digit otherwise.
    same = ours == (pytest.approx(released, rel=1e-9) if isinstance(released, float) else released)
    return [] if same else [path]


def released_recipes(preset):
    return json.loads(gzip.decompress((REFERENCES / f"{preset}.recipes.json.gz").read_bytes()))


@pytest.mark.parametrize("preset", PRESETS)
def test_preset_is_seamless_and_unchanged(server, preset):
    assert changes(server, preset) == []
    server.succeed("render", "--preset", preset, "--seed", 1, "--width", 512, "-o", "map.png")
    grey = pixels("map.png").mean(-1)
    steps = np.abs(grey - np.roll(grey, 1, axis=1)).mean(0)
    assert steps[0] < 1.3 * steps[[-2, -1, 1, 2]].mean()
    # A pinched pole would have as much variety in the last row as one further down.
    assert grey[0].std() < max(grey[12].std(), 1) and grey[-1].std() < max(grey[-13].std(), 1)


@pytest.mark.parametrize("preset", PRESETS)
def test_seeds_resolve_as_released(server, preset):
    for released in released_recipes(preset):
        ours = server.succeed("recipe", "--preset", preset, "--seed", released["seed"])
        assert lost_values(released, json.loads(ours)) == []


def test_random_planets_of_several_kinds_are_unchanged(server):
    kinds = set()
    for path in REFERENCES.glob("random@1.seed-*.png"):
        recipe = server.json("render", "--preset", "random@1", "--seed", path.stem.split("-")[1],
                             "--width", 256, "-o", "map.png")["recipe"]
        kinds.add(("gas_giant" in recipe, recipe.get("solid", {}).get("biomes")))
        assert changed("map.png", path) is None
    assert len(kinds) >= 5


@pytest.mark.parametrize("preset, edit, path", [
    ("jupiter@2", "gas_giant.storms=null", ".gas_giant.storms"),
    ("saturn@2", "gas_giant.painter=traced", ".gas_giant.painter"),
    ("earthlike@2", "solid.world.erosion=0", ".solid.world.erosion")])
def test_references_notice_a_changed_planet(server, preset, edit, path):
    assert changes(server, preset, "--set", edit)
    ours = server.succeed("recipe", "--preset", preset, "--seed", 1, "--set", edit)
    assert path in lost_values(released_recipes(preset)[0], json.loads(ours))


@pytest.mark.parametrize("preset", PRESETS)
def test_references_notice_plain_stripes(preset):
    """Each row of the map in its mean colour, and so of each tile."""
    noticed = []
    for path in (REFERENCES / f"{preset}.png", *REFERENCES.glob(f"{preset}.color.*")):
        picture = pixels(path)
        stripes = np.broadcast_to(picture.mean(1, keepdims=True), picture.shape)
        Image.fromarray(stripes.round().astype(np.uint8)).save("stripes.png")
        noticed.append(changed(Path("stripes.png"), path))
    assert any(noticed)
