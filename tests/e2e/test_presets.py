"""Every preset draws a seamless planet, and the one that it always has."""

import numpy as np
import pytest

from references import PRESETS, REFERENCES, changed, changes
from support import cie76, pixels


@pytest.mark.parametrize("preset", PRESETS)
def test_preset_is_seamless_and_unchanged(server, preset):
    assert changes(server, preset) == []
    name = server.succeed("session", "create", "--preset", preset, "--seed", 1).strip()
    for width, path in ((512, "map.png"), (256, "small.png")):
        server.succeed("session", "export", name, "--width", width, "-o", path)
    server.succeed("session", "delete", name)
    # A session draws so small a map from finer grids than a render does.
    assert cie76(pixels("small.png"), pixels(REFERENCES / f"{preset}.png")) < 1
    grey = pixels("map.png").mean(-1)
    steps = np.abs(grey - np.roll(grey, 1, axis=1)).mean(0)
    assert steps[0] < 1.3 * steps[[-2, -1, 1, 2]].mean()
    # A pinched pole would have as much variety in the last row as one further down.
    assert grey[0].std() < max(grey[12].std(), 1) and grey[-1].std() < max(grey[-13].std(), 1)


@pytest.mark.quick
def test_random_planets_of_several_kinds_are_unchanged(server):
    kinds = set()
    for path in REFERENCES.glob("random@1.seed-*.png"):
        recipe = server.json("render", "--preset", "random@1", "--seed", path.stem.split("-")[1],
                             "--width", 256, "-o", "map.png")["recipe"]
        kinds.add(("gas_giant" in recipe, recipe.get("solid", {}).get("biomes")))
        assert changed("map.png", path) is None
    assert len(kinds) >= 5
