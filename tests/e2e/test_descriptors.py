"""Gaia Sky descriptors, as people write them."""

import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support import pixels, run

WORLD = """{objects: [
  { name: Textured, impl: a.b.Planet, model: {material: {diffuse: "tex/a.jpg"}} }
  { // The one that we want.
    "name" : "Kell b", size: 3000.0, ct: Planets, color: [.71, .3, .1, 1.0]
    rotation: {axialtilt: -12.5, period: 30}
    model: { args: [true], material: {
      height: generate, "diffuse": "generate", night: generate /* cities */
      biomelut: lut.png
      biomehueshift: -15.0, heightScaleM: 14000,
      noise: { seed: 993390, type: Voronoi, scale: [1.0, 2.0, .4], octaves: 6, frequency: 2
               numTerraces: 3, terraceSmoothness: 15.0, range: [-1.4, 1.0], power: 1.5, ridge: false
               fractalType: billow },
    } }
    cloud: { size: 3030.0, cloud: "generate"
             params: {quality: 200}
             noise: {seed: 0.25, baseLevel: 0.5, remap: true, warpStrength: .3} }
    atmosphere: { size: 3090.0, wavelengths: [.6, .5, .4], m_Kr: .003, fogcolor: [1.0, 0.0, 0.0] }
  },
]}"""


@pytest.fixture
def translate(server):
    """The resolved recipe and the notes."""
    def call(text, *options, encoding="utf-8"):
        Path("world.json").write_text(text, encoding)
        result = run("recipe", "world.json", *options, "--server", server.address)
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout), result.stderr
    return call


def has(group, **wanted):
    return {name: group[name] for name in wanted} == pytest.approx(wanted)


def test_keys_of_both_versions_become_parameters_and_the_rest_are_named(translate):
    recipe, notes = translate(WORLD)
    solid = recipe["solid"]
    assert has(solid["elevation"], type="VORONOI", scale_x=1, scale_y=0.4, scale_z=2, octaves=6,
               frequency=2, terraces=3, terrace_smoothness=15, range_low=-1.4, power=1.5,
               ridge=False, turbulence=True, seed="993390")
    assert has(solid["moisture"], type="PERLIN", scale_y=0.4, terraces=0, range_low=0)
    assert has(solid, hue_shift=-15, height_scale=14) and solid["cities"] > 0
    assert has(recipe["body"], radius=3000, tilt=-12.5)
    assert has(recipe["cloud_layer"]["noise"], range_low=-1, range_high=1, warp=0.3, smoothing=True)
    assert has(recipe["atmosphere"], height=0.03, blue_wavelength=0.4, kr=0.003,
               fog_color="#ff0000")
    assert ("ignored ct, color, rotation.period, model.args, model.material.noise.fractalType, "
            "cloud.params\n") in notes
    assert 'no file "lut.png"' in notes
    from_windows = translate(WORLD.replace("\n", "\r\n"), "--object", "kell b", encoding="utf-16")
    assert from_windows[0] == recipe


def test_biome_table_beside_the_descriptor_colours_the_world(server):
    table = np.uint8([[[0, 255, 0]] * 2] * 15 + [[[0, 0, 255]] * 2])
    Image.fromarray(table).save("lut.png")
    Path("world.json").write_text(WORLD.replace("-15.0", "120").replace("-1.4", "-0.4"))
    assert run("render", "world.json", "--map", "color,specular", "--width", 128,
               "-o", "{map}.png", "--server", server.address).returncode == 0
    color, sea = pixels("color.png"), pixels("specular.png")[..., 0]
    # The hue shift turns the blue sea red and the green land blue.
    assert (color[sea == 255].mean(0).argmax(), color[sea == 0].mean(0).argmax()) == (0, 2)


def test_randomize_matches_seeds_by_position_and_falls_back_to_the_first(translate):
    def randomized(layers, seeds):
        return translate(f"{{name: X, randomize: {layers}, seed: {seeds}}}")[0]

    full = randomized("[surface, cloud, atmosphere]", "[111, 222, -333]")
    assert (full["seed"], full["seeds"]["clouds"]) == ("111", "222")
    assert full == randomized("[atmosphere, model, cloud]", "[-333, 111, 222]")
    assert full == randomized("[surface, cloud, atmosphere]", "[111.0, 2.22e2, -333.0]")
    assert randomized("[surface, atmosphere]", "[7]")["seeds"]["atmosphere"] == "7"
    bare = randomized("surface", 111)
    assert bare["atmosphere"]["height"] == bare["cloud_layer"]["opacity"] == 0
    assert full["atmosphere"]["height"] > 0


def test_clouds_without_noise_take_the_bodys_seed(translate):
    recipe, _ = translate("""{name: X, seed: 77, cloud: {cloud: generate},
        model: {material: {diffuse: generate, noise: {type: simplex}}}}""")
    assert recipe["seeds"]["clouds"] == "77"


@pytest.mark.parametrize("text, options, cause", [
    (WORLD, ("--object", "Textured"), "world.json:2: there is nothing to generate for Textured"),
    (WORLD, ("--object", "Kel b"), 'did you mean "Kell b"'),
    (WORLD.replace('"tex/a.jpg"', "generate"), (), "--object: Textured, Kell b"),
    ("{name: X, randomize: [surfce]}", (), 'did you mean "surface"'),
    (WORLD.replace("size: 3000.0", "size: big"), (), 'world.json:4: size is "big"'),
    (WORLD.replace("octaves: 6", "octaves: 60"), (), ":10: solid.elevation.octaves is 60"),
    (WORLD.replace("period: 30}", "period: 30]"), (), "world.json:5: missing"),
])
def test_errors_name_the_line_and_the_way_out(server, text, options, cause):
    Path("world.json").write_text(text)
    result = run("render", "world.json", *options, "-o", "a.png", "--server", server.address)
    assert result.returncode == 2 and cause in result.stderr.splitlines()[-1]
