"""Compares a planet with its preset's files in tests/references. See draw.py there."""

import numpy as np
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
