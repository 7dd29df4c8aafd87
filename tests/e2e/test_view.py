"""The globe, its light and its rings."""

import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from readers import linear

WHITE = {"ramp": ["#ffffff"]}
RINGS = {"bands": [{"inner": 1.3, "outer": 2, "color": "#ffffff", "opacity": 0.8}], "ringlets": 0}


@pytest.fixture
def draw(server):
    """RGBA from 0 to 1 of a plain white planet."""
    def run(*options, command="view", width=208, **parts):
        Path("planet.json").write_text(json.dumps({"ridged": WHITE, **parts}))
        server.succeed(command, "planet.json", "--width", width, *options, "-o", "out.png")
        return np.asarray(Image.open("out.png").convert("RGBA")) / 255
    return run


@pytest.mark.quick
def test_outline_has_the_area_shape_and_lean_of_the_body(draw):
    alpha = draw("--transparent", "--latitude", 0, body={"oblateness": 0.3, "tilt": 30})[..., 3]
    assert alpha.sum() == pytest.approx(np.pi * 100 * 70, rel=0.005)
    assert ((alpha > 0.1) & (alpha < 0.9)).sum() > 250
    down, right = np.indices(alpha.shape).reshape(2, -1)
    spread = np.cov([right, down], aweights=alpha.ravel())
    lean = np.degrees(np.arctan2(2 * spread[0, 1], spread[0, 0] - spread[1, 1]) / 2)
    assert lean == pytest.approx(30, abs=0.5)


def test_limb_darkening_runs_from_a_flat_disc_to_lamberts_law(draw):
    for darkening, at_sixty_degrees in ((0, 1), (1, 0.5)):
        disc = draw("--sun-azimuth", 0, "--sun-elevation", 0, body={"limb_darkening": darkening})
        assert linear(disc[104, 104 + 86, 0]) == pytest.approx(at_sixty_degrees, abs=0.02)


def test_planet_and_rings_shadow_each_other(draw):
    above = ("--latitude", 90, "--sun-azimuth", 70, "--sun-elevation", 0)
    rings = draw(*above, rings=RINGS)[..., 0]
    assert rings[104, 104 + 80] > 0.5 > 0.15 > rings[104, 104 - 80]
    assert rings[104 + 80, 104] == pytest.approx(rings[104, 104 + 80], abs=0.01)

    # A sun 30 degrees north throws the rings' shadow between 10 and 60 degrees south.
    side = ("--latitude", 0, "--sun-azimuth", 0, "--sun-elevation", 30)
    meridian = np.s_[20:190, 104, 0]
    kept = draw(*side, "--zoom", 2, rings=RINGS)[meridian] / draw(*side)[meridian].clip(0.01)
    shadow = np.nonzero(kept < 0.6)[0] + 20 - 104
    assert shadow.min() / 100 == pytest.approx(np.sin(np.arcsin(1.3 / 2) - np.pi / 6), abs=0.02)


def test_rings_pass_in_front_of_the_planet_and_behind_it(draw):
    red = {**RINGS, "bands": [{"inner": 1.3, "outer": 2, "color": "#ff0000", "opacity": 1}]}
    globe = draw("--latitude", 20, "--sun-azimuth", 0, "--sun-elevation", 0, rings=red)
    assert globe[104 + 28, 104, 1] < 0.05 and globe[104 - 28, 104, 1] > 0.9


def test_sea_glints_and_cities_show_at_night(server):
    def globe(*options):
        server.succeed("view", "--preset", "earthlike@1", "--width", 128, "-o", "out.png",
                       "--set", "cloud_layer.opacity=0", "--set", "atmosphere.height=0",
                       "--set", "body.tilt=0", "--sun-elevation", 0, *options)
        return np.asarray(Image.open("out.png"), float)

    ocean = ("--set", "solid.elevation.range_high=0", "--sun-azimuth", 60)
    glint = (globe(*ocean) - globe(*ocean, "--set", "body.specular=0"))[..., 0]
    assert np.unravel_index(glint.argmax(), glint.shape) == pytest.approx((64, 64 + 31), abs=4)
    night = ("--sun-azimuth", 180, "--zoom", 2, "--set", "solid.elevation.range_low=-1")
    assert globe(*night).max() > 40 and globe(*night, "--set", "body.night_lights=0").max() == 0


def gap_edges(plane, orbit):
    """How far each edge of a gap strays from its mean radius, by degree east."""
    scale = plane.shape[0] / 4
    longitude, radius = np.meshgrid(np.radians(np.arange(-180, 180, 0.25)),
                                    np.linspace(0.02, 0.1, 160))

    def edge(side):
        r = (orbit + side * radius) * scale
        filled = plane[(2 * scale - r * np.sin(longitude)).astype(int),
                       (2 * scale + r * np.cos(longitude)).astype(int), 3].mean(0)
        return np.abs(filled - np.median(filled)).reshape(360, 4).mean(1)
    return edge(-1), edge(1)


def test_moons_wake_leads_inside_and_trails_outside_and_moves_by_keplers_law(draw):
    rings = {**RINGS, "orbit_period": 100, "moons": [{"orbit": 1.6, "gap": 0.1, "waves": 0.6}]}
    for steps in (0, 50):
        plane = draw("--map", "ring-plane", "--steps", steps,
                     command="render", width=1024, rings=rings)
        moon = round(360 * steps / (100 * 1.6**1.5))
        inner, outer = (np.roll(edge, -moon) for edge in gap_edges(plane, 1.6))
        ahead, behind = np.s_[182:215], np.s_[145:178]
        assert inner[ahead].mean() > 4 * inner[behind].mean()
        assert outer[behind].mean() > 4 * outer[ahead].mean()


@pytest.mark.quick
def test_saturns_rings_are_at_their_real_radii(server):
    result = server.json("render", "--preset", "saturn", "--set", "gas_giant.resolution=16",
                         "--map", "rings", "--width", 2000, "-o", "rings.png")
    ends = result["files"][0]["scales"]
    km = 60268 * np.linspace(ends["inner_radius"], ends["outer_radius"], 2000)
    alpha = np.asarray(Image.open("rings.png"))[0, :, 3] / 255
    c, b, cassini, a, encke = (alpha[(km > inner) & (km < outer)].mean() for inner, outer in (
        (74658, 92000), (92000, 117580), (117580, 122170), (122170, 136775), (133500, 133670)))
    assert km[0] == pytest.approx(74658, abs=10)
    assert b > 0.75 > a > 0.4 > 0.2 > c > cassini > encke
