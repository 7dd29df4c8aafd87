"""Seeds resolve as they were released, and the references notice a planet that has changed."""

import gzip
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from references import PRESETS, REFERENCES, changed, changes
from support import pixels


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
def test_seeds_resolve_as_released(server, preset):
    for released in released_recipes(preset):
        ours = server.succeed("recipe", "--preset", preset, "--seed", released["seed"])
        assert lost_values(released, json.loads(ours)) == []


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
