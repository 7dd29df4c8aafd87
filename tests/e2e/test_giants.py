"""What the layered painter's controls do to the picture, and a giant's own light."""

import json
from pathlib import Path

import numpy as np
import pytest

from readers import direction, magick, sample_panorama
from support import pixels

SMALL = ("--set", "gas_giant.resolution=96")
FROM_THE_SUN = ("--sun-azimuth", 0, "--sun-elevation", 0)


@pytest.fixture
def draw(server):
    """A picture of a preset or a recipe file, with parameters below gas_giant changed."""
    def run(command, planet, *options, **changes):
        edits = [part for path, value in changes.items()
                 for part in ("--set", f"gas_giant.{path.replace('__', '.')}={value}")]
        server.succeed(command, planet, *SMALL, *edits, *options, "-o", "out.png")
        return pixels("out.png").astype(float)
    return run


def still_giant(**more):
    Path("giant.json").write_text(json.dumps({"gas_giant": {
        "painter": "LAYERED", "spin_up": 0, "jets": {"speed": 0}, **more}}))
    return "giant.json"


def roughness(picture):
    """The mean step between rows of pixels."""
    return np.abs(np.diff(picture.mean(-1), axis=0)).mean()


def test_deck_controls_do_what_their_help_says(draw):
    def belt(**changes):
        return draw("view", "jupiter@2", "--width", 256, "--zoom", 4, *FROM_THE_SUN, **changes)

    usual = belt()
    added = (belt(decks__puffs=3) - usual).mean(-1)
    assert (added > 5).sum() > max(4 * (added < -5).sum(), 100)
    assert np.ptp(belt(decks__enhancement=1), axis=-1).mean() > 1.3 * np.ptp(usual, axis=-1).mean()
    hues = belt(decks__hues=3) - usual
    assert np.abs(hues[..., 0] - hues[..., 2]).mean() > 3 * np.abs(hues[..., 1]).mean()


def test_relief_shades_the_cloud_without_dimming_it(draw):
    flat, steep = (draw("view", "jupiter@2", "--width", 256, "--latitude", 45, "--zoom", 6,
                        *FROM_THE_SUN, decks__relief=relief) for relief in (0, 3))
    assert roughness(steep) > 1.5 * roughness(flat)
    assert steep.mean() == pytest.approx(flat.mean(), rel=0.04)


def test_detail_keeps_coming_down_to_the_scale_of_a_64k_map(draw):
    # These are the scales of maps 4K, 16K and 64K wide. A magnified picture would be four times as
    # smooth at each.
    steps = [roughness(draw("view", "jupiter@2", "--width", 340, "--latitude", 48, "--zoom", zoom,
                            *FROM_THE_SUN)) for zoom in (4, 16, 64)]
    assert steps[1] > 0.45 * steps[0] and steps[2] > 0.45 * steps[1]


def test_fine_detail_moves_with_the_flow_map(server, draw):
    now, later = (draw("render", "jupiter@2", "--width", 2048, "--steps", step) for step in (5, 8))
    result = server.json("render", "jupiter@2", *SMALL, "--steps", 5, "--map", "flow",
                         "--width", 2048, "--bit-depth", 16, "-o", "flow.png")
    move = 3 * result["files"][0]["scales"]["flow_degrees_per_step"] * (2 * magick("flow.png") - 1)
    rows, columns = np.indices(now.shape[:2]) + 0.5
    latitude, longitude = 90 - rows * 360 / 2048, columns * 360 / 2048 - 180
    moved = sample_panorama(now, direction(
        latitude - move[..., 1], longitude - move[..., 0] / np.cos(np.radians(latitude))))

    def likeness(picture):
        """Of the steps between columns, which leave the bands out."""
        steps = [np.diff(each[128:-128].mean(-1)).ravel() for each in (picture, later)]
        return np.corrcoef(steps)[0, 1]

    assert likeness(moved) > max(0.75, likeness(now) + 0.2)


def test_cloud_relief_shows_most_near_the_terminator(draw):
    def contrast(sun_azimuth):
        middle = draw("view", "jupiter@2", "--width", 128, "--latitude", 48, "--zoom", 25,
                      "--sun-azimuth", sun_azimuth, "--sun-elevation", 0)
        return np.abs(np.diff(middle.mean(-1), axis=1)).mean() / middle.mean()

    assert contrast(82) > 1.5 * contrast(0)


def test_aurora_rings_each_magnetic_pole_and_shows_only_at_night(draw):
    giant = still_giant(glow={"aurora": 1, "aurora_radius": 20, "magnetic_tilt": 0})
    rows = draw("render", giant, "--map", "emission", "--width", 360).mean((1, 2))
    assert rows[:90].argmax() == pytest.approx(20, abs=2) and rows[50:130].max() < 1
    assert rows[::-1][:90].argmax() == pytest.approx(20, abs=2)

    view = ("view", giant, "--width", 128, "--latitude", 90, "--sun-azimuth", 90)
    glow = (draw(*view) - draw(*view, glow__aurora=0)).max(-1)
    assert glow[:, :56].max() > 60 and glow[:, 80:].max() < 3


def test_lightning_strikes_in_storms_and_anew_at_each_step(draw):
    plume = {"kind": "PLUME", "latitude": 0, "radius": 15, "aspect": 1, "speed": 0}
    giant = still_giant(storms=[plume], glow={"lightning": 2})
    first, second = (draw("render", giant, "--map", "emission", "--width", 1440, "--steps", step)
                     .max(-1) > 40 for step in (1, 2))
    assert first[280:440, 640:800].sum() == first.sum() > 20
    assert (first & second).sum() < 0.2 * first.sum()


@pytest.mark.parametrize("preset", ["brown-dwarf", "hot-jupiter"])
def test_heat_shines_through_thin_cloud_and_lights_the_night_side(draw, preset):
    heat, height = (draw("render", preset, "--map", name, "--width", 256)[..., 0]
                    for name in ("emission", "height"))
    assert np.corrcoef(heat.ravel(), height.ravel())[0, 1] < -0.6
    night = draw("view", preset, "--width", 64, "--sun-azimuth", 180)[16:48, 16:48]
    assert night[..., 0].mean() > max(25, 2 * night[..., 2].mean())
