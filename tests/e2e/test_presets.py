"""Every preset draws a seamless planet, and the one that it always has.

tests/draw_references.sh draws a new revision's picture.
"""

from pathlib import Path

import numpy as np
import pytest

from support import ROOT, cie76, pixels

PRESETS = sorted(path.stem for path in (ROOT / "server/planet").glob("*/presets/*.json"))
PICTURES = Path(__file__).parent / "presets"


@pytest.mark.parametrize("preset", PRESETS)
def test_preset_is_seamless_and_unchanged(server, preset):
    name = server.succeed("session", "create", "--preset", preset, "--seed", 1).strip()
    for width, path in ((512, "map.png"), (256, "small.jpg")):
        server.succeed("session", "export", name, "--width", width, "-o", path)
    grey = pixels("map.png").mean(-1)
    steps = np.abs(grey - np.roll(grey, 1, axis=1)).mean(0)
    assert steps[0] < 1.3 * steps[[-2, -1, 1, 2]].mean()
    # A pinched pole would have as much variety in the last row as one further down.
    assert grey[0].std() < max(grey[12].std(), 1) and grey[-1].std() < max(grey[-13].std(), 1)
    released = pixels(PICTURES / f"{preset}.jpg")
    assert cie76(pixels("small.jpg"), released) < 3


def test_random_planets_of_several_kinds_are_unchanged(server):
    kinds = set()
    for path in PICTURES.glob("random@1.*.jpg"):
        recipe = server.json("render", "--preset", "random@1", "--seed", path.name.split(".")[1],
                             "--width", 256, "-o", "small.jpg")["recipe"]
        kinds.add(("gas_giant" in recipe, recipe.get("solid", {}).get("biomes")))
        assert cie76(pixels("small.jpg"), pixels(path)) < 1, path.name
    assert len(kinds) >= 5
