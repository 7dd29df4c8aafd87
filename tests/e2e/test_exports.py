"""Projections, maps, formats and engines, read back by other people's decoders."""

import hashlib
import io
import json
import os
import struct
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from readers import (FACES, dds_faces, direction, face_directions, glb, ktx2, linear, magick,
                     sample_panorama)
from support import SMALL, pixels, run, serving, succeed

LATITUDE, LONGITUDE = 25, 65
STORM = direction(LATITUDE, LONGITUDE)
# Where each layout has +X -X +Y -Y +Z -Z, as column and row.
CELLS = {"cross": [(2, 1), (0, 1), (1, 0), (1, 2), (1, 1), (3, 1)],
         "row": [(i, 0) for i in range(6)], "column": [(0, i) for i in range(6)],
         "3x2": [(i % 3, i // 3) for i in range(6)], "2x3": [(i % 2, i // 2) for i in range(6)]}


@pytest.fixture(scope="module")
def spot(server, tmp_path_factory):
    """Exports a grey, ringed planet with one red storm."""
    recipe = tmp_path_factory.mktemp("spot") / "spot.json"
    recipe.write_text(json.dumps({
        "gas_giant": {"resolution": 64, "bands": [{"south": -90, "north": 90, "color": "#404040"}],
                      "eddies": {"speed": 0},
                      "storms": [{"latitude": LATITUDE, "longitude": LONGITUDE, "radius": 7,
                                  "aspect": 1, "color": "#ff0000"}]},
        "rings": {"bands": [{"inner": 1.5, "outer": 2, "color": "#ff0000"},
                            {"inner": 2, "outer": 2.5, "color": "#0000ff"}]}}))
    name = server.succeed("session", "create", recipe).strip()
    return lambda *options: server.json("session", "export", name, *options)


def red(picture):
    rgb = np.asarray(picture.convert("RGB"), float)
    return rgb[..., 0] > 2 * rgb[..., 1] + 40


def place_in(picture):
    """Of the storm, from 0 to 1 across and down."""
    rows, columns = np.nonzero(red(picture))
    return pytest.approx(((columns.mean() + 0.5) / picture.width,
                          (rows.mean() + 0.5) / picture.height), abs=0.008)


def direction_in(faces):
    mean = face_directions(faces[0].width)[np.stack([red(face) for face in faces])].mean(0)
    return pytest.approx(mean / np.linalg.norm(mean), abs=0.025)


def cut(path, layout):
    sheet = Image.open(path)
    side = sheet.width // (max(x for x, _ in CELLS[layout]) + 1)
    return [sheet.crop((x * side, y * side, (x + 1) * side, (y + 1) * side))
            for x, y in CELLS[layout]]


def test_storm_is_in_place_in_every_layout_and_container(spot):
    for layout in CELLS:
        spot("--layout", layout, "--width", 64, "-o", "sheet.png")
        assert direction_in(cut("sheet.png", layout)) == STORM, layout
    spot("--width", 64, "-o", "{face}.png")
    assert direction_in([Image.open(f"{face}.png") for face in FACES]) == STORM
    for compression in ("none", "bc1", "bc7"):
        for path in ("cube.ktx2", "cube.dds"):
            spot("--projection", "cubemap", "--width", 64, "--compression", compression, "-o", path)
        assert direction_in(ktx2("cube.ktx2")[1][0]) == STORM
        assert direction_in(ktx2("cube.ktx2")[1][1]) == STORM
        assert direction_in(dds_faces("cube.dds")) == STORM


U, V = 0.5 + LONGITUDE / 360, 0.5 - LATITUDE / 180
X, Y, Z = STORM


@pytest.mark.parametrize("engine, in_png, in_dds, cube_file, in_cube", [
    ("three", (U, V), (U, 1 - V), "{face}.png", (X, Y, Z)),
    ("godot", (U - 0.25, V), (U - 0.25, V), "2x3.png", (X, Y, Z)),
    ("unity", (U, V), (U, V), "cross.png", (X, Y, -Z)),
    ("unreal", (U, V), (U, V), "cube.dds", (X, Z, Y)),
    ("blender", (U, V), (U, V), "{face}.png", (X, -Z, Y)),
    ("ksp", (0.75 - U, V), (0.75 - U, 1 - V), None, None),
    ("celestia", (U, V), (U, V), None, None),
])
def test_storm_and_rings_are_where_engines_look(spot, engine, in_png, in_dds, cube_file, in_cube):
    for extension, place in (("png", in_png), ("dds", in_dds)):
        spot("--engine", engine, "--width", 256, "--map", "color,rings", "-o", "{map}." + extension)
        assert place_in(Image.open("color." + extension)) == place
        assert red(Image.open("rings." + extension))[0, [10, -10]].tolist() == [
            engine != "ksp", engine == "ksp"]
    if cube_file:
        spot("--engine", engine, "--projection", "cubemap", "--width", 64, "-o", cube_file)
        faces = (dds_faces(cube_file) if cube_file == "cube.dds"
                 else [Image.open(f"{face}.png") for face in FACES] if cube_file == "{face}.png"
                 else cut(cube_file, cube_file[:-4]))
        assert direction_in(faces) == in_cube


def test_model_has_the_storm_in_place_and_faces_outward(spot):
    spot("--width", 256, "-o", "planet.glb")
    document, view = glb("planet.glb")
    assert [node["name"] for node in document["nodes"]] == ["surface", "rings", "planet"]
    vertices = np.frombuffer(view(0), "<f4").reshape(-1, 12)
    texture = document["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"]["index"]
    image = document["images"][document["textures"][texture]["source"]]
    nearest = vertices[np.argmax(vertices[:, :3] @ STORM)]
    assert place_in(Image.open(io.BytesIO(view(image["bufferView"])))) == tuple(nearest[10:])
    a, b, c = vertices[np.frombuffer(view(1), "<u2").reshape(-1, 3).T, :3]
    assert (np.sum(np.cross(b - a, c - a) * a, -1) > 0).all()


def test_cubemap_agrees_with_the_panorama_in_every_map(server):
    planet = ("render", "--preset", "earthlike@1", "--set", "solid.elevation.octaves=3")
    maps = ("color", "height", "normal", "emission", "specular", "roughness", "biome", "clouds")
    server.succeed(*planet, "--map", ",".join(maps), "--width", 512, "-o", "{map}.png")
    server.succeed(*planet, "--map", ",".join(maps), "--width", 96, "-o", "{map}_{face}.png")
    for name in maps:
        def read(path):
            return np.asarray(Image.open(path).convert("RGBA"), float)
        faces = np.stack([read(f"{name}_{face}.png") for face in FACES])
        wanted = sample_panorama(read(f"{name}.png"), face_directions(96))
        assert np.abs(faces - wanted).mean() < 0.3 * np.abs(faces - wanted[::-1]).mean(), name


def test_sheet_wider_than_a_texture_has_no_tile_edge():
    with serving("--max-width", 20000) as server:
        server.succeed("render", "--preset", "marbled", "--width", 16500, "--height", 64,
                       "-o", "a.png")
    steps = np.abs(np.diff(pixels("a.png"), axis=1)).mean(axis=(0, 2))
    assert steps[8240:8260].max() < 1.5 * np.median(steps[8200:8300])
    assert steps[8240:8260].min() > 0.5 * np.median(steps[8200:8300])


def test_normal_map_is_the_slope_of_the_height_map_with_either_green(server):
    planet = ("render", "--preset", "rocky@1", "--set", "solid.craters=0", "--width", 512,
              "--set", "solid.elevation.octaves=3", "--set", "body.relief=60", "--bit-depth", 16)
    result = server.json(*planet, "--map", "height,normal", "-o", "{map}.png")
    scale = 60 * result["files"][0]["scales"]["height_km"] / result["recipe"]["body"]["radius"]
    south, east = np.gradient(scale * magick("height.png")[..., 0], np.pi / 256)
    east /= np.cos(np.radians(np.linspace(90, -90, 513)[1::2]))[:, None]
    normal = 2 * magick("normal.png") - 1
    slopes = (-normal[..., :2] / normal[..., 2:])[8:-8]
    assert np.abs(slopes - np.dstack([east, -south])[8:-8]).mean() < 0.03 * np.abs(slopes).mean()
    server.succeed(*planet, "--map", "normal", "--engine", "unreal", "-o", "down.png")
    assert np.abs((2 * magick("down.png") - 1) * [1, -1, 1] - normal).max() < 1e-3


def test_flow_map_predicts_the_next_frame_across_every_cube_edge(server):
    planet = ("render", "--preset", "hot-jupiter@1", "--steps", 5,
              "--set", "gas_giant.resolution=128")
    server.succeed(*planet, "--width", 1024, "-o", "now.png")
    server.succeed(*planet, "--steps", 6, "--width", 1024, "-o", "next.png")
    result = server.json(*planet, "--map", "flow", "--bit-depth", 16, "--width", 256,
                         "-o", "flow_{face}.png")
    scale = np.radians(result["files"][0]["scales"]["flow_degrees_per_step"])
    flow = (2 * np.stack([magick(f"flow_{face}.png") for face in FACES]) - 1) * scale
    here = face_directions(256)
    east = np.cross([0, 1, 0], here)
    east /= np.linalg.norm(east, axis=-1, keepdims=True)
    move = flow[..., :1] * east + flow[..., 1:2] * np.cross(here, east)
    actual = sample_panorama(pixels("next.png"), here)

    def error(steps):
        moved = sample_panorama(pixels("now.png"), here - steps * move)
        return np.abs(moved - actual).mean(-1)

    right, still, backward = error(1), error(0), error(-1)
    assert right.mean() < 0.5 * still.mean()
    for face in range(6):
        for edge in (np.s_[:3], np.s_[-3:], np.s_[:, :3], np.s_[:, -3:]):
            errors = [each[face][edge].mean() for each in (right, still, backward)]
            assert np.argmin(errors) == 0


@pytest.mark.quick
def test_depths_and_colour_spaces(server):
    planet = ("render", "--preset", "earthlike@1", "--width", 256, "--map", "color,height,clouds")
    server.succeed(*planet, "-o", "{map}8.png")
    server.succeed(*planet, "--bit-depth", 16, "-o", "{map}16.png")
    server.succeed(*planet, "--bit-depth", 16, "-o", "{map}16.exr")
    server.succeed(*planet, "--bit-depth", 32, "-o", "{map}32.exr")
    assert "srgb" in Image.open("color8.png").info and "srgb" not in Image.open("height8.png").info
    assert [Image.open(f"{name}8.png").mode for name in ("color", "height", "clouds")] == [
        "RGB", "L", "RGBA"]
    assert len(np.unique(magick("height16.png"))) > 2000
    assert np.abs(magick("color16.png") - pixels("color8.png") / 255).max() < 1.01 / 255
    for bits in (16, 32):
        assert np.abs(magick(f"color{bits}.exr") - linear(magick("color16.png"))).max() < 1e-3
        # ImageMagick 7 puts a grey EXR in red alone.
        assert np.abs(magick(f"height{bits}.exr")[..., :1] - magick("height16.png")).max() < 1e-3
    alpha = magick("clouds16.png", "rgba")[..., 3]
    assert alpha.std() > 0.1 and np.abs(magick("clouds16.exr", "rgba")[..., 3] - alpha).max() < 1e-3


def test_exr_has_whole_floats_for_height_and_half_for_the_rest(server):
    server.succeed("render", "--preset", "rocky@1", "--width", 16, "--map", "color,height",
                   "-o", "{map}.exr")
    # A channel's name is followed by its type: 1 is half, and 2 is float.
    assert b"R\0\1\0\0\0" in Path("color.exr").read_bytes()[:200]
    assert b"Y\0\2\0\0\0" in Path("height.exr").read_bytes()[:200]


def test_dither_keeps_a_gentle_ramp_from_banding(server):
    Path("ramp.json").write_text(json.dumps({"ridged": {
        "ramp": ["#404040", "#444"], "fractal_amount": 0, "ridge_amount": 0, "storm_amount": 0}}))
    server.succeed("render", "ramp.json", "--width", 512, "-o", "8.png")
    server.succeed("render", "ramp.json", "--width", 512, "--bit-depth", 16, "-o", "16.png")
    assert np.abs(pixels("8.png").mean(1) - 255 * magick("16.png").mean(1)).max() < 0.05


def psnr(a, b):
    return 10 * np.log10(255**2 / np.mean((np.asarray(a, float) - np.asarray(b, float)) ** 2))


def test_block_compression_is_faithful_in_both_containers(server):
    name = server.succeed("session", "create", "--quality", "draft").strip()
    for kind, compression, mode, decibels in (
            ("color", "bc7", "RGB", 42), ("color", "bc1", "RGB", 35), ("color", "bc3", "RGB", 35),
            ("height", "bc4", "L", 42), ("flow", "bc5", "RGB", 42), ("color", "none", "RGB", 50),
            ("height", "none", "L", 50)):
        export = ("session", "export", name, "--width", 1020, "--height", 508, "--map", kind)
        server.succeed(*export, "-o", "a.png")
        for path in ("a.dds", "a.ktx2"):
            server.succeed(*export, "--compression", compression, "-o", path)
        _, levels = ktx2("a.ktx2")
        assert [level[0].size for level in levels][-3:] == [(7, 3), (3, 1), (1, 1)]
        assert np.array_equal(Image.open("a.dds").convert(mode), levels[0][0].convert(mode))
        wanted = np.asarray(Image.open("a.png").convert(mode)) + 1e-3
        assert psnr(levels[0][0].convert(mode), wanted) > decibels, compression


def test_blocks_that_overhang_the_picture_come_with_a_warning(server):
    planet = ("render", "--preset", "rocky@1", "--width", 102, "--server", server.address)
    result = run(*planet, "--compression", "bc7", "-o", "a.dds")
    assert result.returncode == 0 and "multiples of 4; use 104 x 52" in result.stderr
    succeed(*planet, "-o", "a.png")
    assert psnr(pixels("a.dds"), pixels("a.png")) > 35


def test_ksp_gets_the_only_forms_that_kopernicus_reads_well(server):
    planet = ("render", "--preset", "earthlike@1", "--width", 128, "--set", "body.relief=100",
              "--map", "height,normal,clouds")
    server.succeed(*planet, "--mirror", "--center-longitude", -90, "--flip-vertical",
                   "--bit-depth", 16, "-o", "plain-{map}.png")
    server.succeed(*planet, "--engine", "ksp", "-o", "{map}.dds")
    server.succeed(*planet, "--engine", "ksp", "--flip-vertical", "-o", "{map}.png")
    server.succeed(*planet, "--engine", "ksp", "--compression", "none", "-o", "raw-{map}.dds")

    height = Path("height.dds").read_bytes()
    assert struct.unpack_from("<4I", height, 80) == (0x20000, 0, 16, 0xFFFF)  # Luminance.
    samples = np.frombuffer(height, "<u2", offset=128) / 65535
    assert np.array_equal(samples[:128 * 64], magick("plain-height.png")[..., 0].ravel())
    assert samples[-1] == pytest.approx(samples[:128 * 64].mean(), abs=1e-4)

    slopes = 255 * magick("plain-normal.png")[..., :2]
    for path in ("normal.dds", "normal.png", "raw-normal.dds"):
        alpha_and_green = np.asarray(Image.open(path), float)[..., [3, 1]]
        assert np.abs(alpha_and_green - slopes).mean() < 0.25 * np.abs(slopes - 127.5).mean(), path

    assert {Path(path).read_bytes()[84:88] for path in ("normal.dds", "clouds.dds")} == {b"DXT5"}
    cover = 255 * magick("plain-clouds.png", "rgba")[..., 3]
    assert psnr(np.asarray(Image.open("clouds.dds"))[..., 3], cover) > 28
    assert struct.unpack_from("<I", Path("raw-clouds.dds").read_bytes(), 92) == (0xFF,)  # RGBA.


def test_16_bit_dds_keeps_every_channel(server):
    for path in ("a.png", "a.dds"):
        server.succeed("render", "--preset", "rocky@1", "--width", 32, "--bit-depth", 16,
                       "-o", path)
    data = Path("a.dds").read_bytes()
    assert (data[84:88], data[128]) == (b"DX10", 11)  # DXGI_FORMAT_R16G16B16A16_UNORM.
    samples = np.frombuffer(data, "<u2", 32 * 16 * 4, 148) / 65535
    assert np.array_equal(samples, magick("a.png", "rgba").ravel())


def test_celestia_gets_green_down_and_no_grey_dds(server):
    planet = ("render", "--preset", "earthlike@1", "--width", 64, "--map", "normal,specular")
    server.succeed(*planet, "--green-down", "-o", "{map}.png")
    server.succeed(*planet, "--engine", "celestia", "-o", "{map}.dds")
    for name in ("normal", "specular"):
        assert Image.open(f"{name}.dds").mode == "RGBA"
        assert np.array_equal(pixels(f"{name}.dds"), pixels(f"{name}.png"))


def test_ring_strip_has_any_height(spot):
    spot("--engine", "celestia", "--map", "rings", "--height", 1, "-o", "a.png")
    assert Image.open("a.png").size == (2048, 1)
    spot("--map", "color,rings", "--height", 8, "--ring-height", 2, "-o", "{map}.png")
    assert [Image.open(f"{name}.png").size for name in ("color", "rings")] == [(16, 8), (16, 2)]


def test_ring_plane_is_stored_bottom_up_for_three_js(server):
    Path("moon.json").write_text(json.dumps({"warped": {}, "rings": {
        "bands": [{}], "moons": [{"longitude": 60, "gap": 0.3, "waves": 1}]}}))
    for path in ("a.png", "a.dds"):
        server.succeed("render", "moon.json", "--engine", "three", "--map", "ring-plane",
                       "--width", 64, "-o", path)
    png, dds = (np.asarray(Image.open(path), float)[..., 3] for path in ("a.png", "a.dds"))
    assert np.abs(dds[::-1] - png).max() <= 1 and np.abs(dds - png).max() > 50


@pytest.mark.parametrize("options, size", [
    (("--height", 16), (32, 16)), (("--height", 16, "--projection", "globe"), (16, 16)),
    (("--width", "1K", "--height", 2), (1024, 2)), (("--layout", "6x1", "--height", 8), (48, 8))])
def test_sizes_are_read_as_people_type_them(spot, options, size):
    spot(*options, "-o", "a.png")
    assert Image.open("a.png").size == size


def test_mipmaps_are_averaged_in_linear_light(server):
    Path("stripes.json").write_text(json.dumps({"ridged": {
        "ramp": ["#000", "#000", "#fff", "#fff"] * 4, "fractal_amount": 0, "ridge_amount": 0}}))
    server.succeed("render", "stripes.json", "--width", 250, "-o", "a.ktx2")
    vulkan, levels = ktx2("a.ktx2")
    assert vulkan == 43
    means = [linear(np.asarray(level[0].convert("RGB")) / 255).mean() for level in levels]
    assert means == pytest.approx([means[0]] * 8, abs=0.005)
    server.succeed("render", "stripes.json", "--width", 250, "--no-mipmaps", "-o", "a.ktx2")
    assert len(ktx2("a.ktx2")[1]) == 1


def test_manifest_lists_what_an_importer_needs(spot):
    os.mkdir("out")
    spot("--engine", "godot", "--width", 64, "--map", "color,flow,rings", "-o", "out/p_{map}.png")
    manifest = json.loads(Path("out/p.manifest.json").read_text())
    files = {file["map"]: file for file in manifest["files"]}
    for file in files.values():
        assert hashlib.sha256(Path("out", file["path"]).read_bytes()).hexdigest() == file["sha256"]
    assert (files["color"]["color_space"], files["flow"]["color_space"]) == ("srgb", "linear")
    assert files["rings"]["scales"] == {"inner_radius": 1.5, "outer_radius": 2.5}
    assert manifest["recipe"]["gas_giant"]["storms"][0]["latitude"] == LATITUDE
    assert (manifest["manifest_version"], manifest["output"]["center_longitude"]) == (1, 90)


def test_placeholders_may_name_folders_and_a_replaced_file_keeps_its_mode(spot):
    options = ("--engine", "three", "--width", 8, "--map", "color,rings",
               "-o", "o/{map}/{face}.png")
    spot(*options)
    os.chmod("o/color/px.png", 0o600)
    spot(*options)
    assert sorted(os.listdir("o")) == ["color", "manifest.json", "rings"]
    assert os.listdir("o/rings") == ["rings.png"]
    assert os.stat("o/color/px.png").st_mode & 0o777 == 0o600


@pytest.mark.parametrize("options, cause", [
    (("--map", "biome", "-o", "a.png"), "no biome map; it has color, height, normal, flow"),
    (("--map", "colour", "-o", "a.png"), 'did you mean "COLOR"'),
    (("--map", "color,height", "-o", "a.png"), "put {map} in it"),
    (("--projection", "cubemap", "-o", "a.png"), "put {face} in it"),
    (("--frames", 2, "-o", "a.png"), "put {frame} in it"),
    (("--seeds", "1..2", "-o", "a.png"), "put {seed} in it"),
    (("--seeds", "5..1", "-o", "{seed}.png"), "like 1..100"),
    (("--frames", 1001, "-o", "{frame}.png"), "--max-frames is 1000"),
    (("--width", 9000, "-o", "{face}.png"), "--max-face is 8192"),
    (("--bit-depth", 16, "-o", "a.jpg"), "JPEG has 8"),
    (("--compression", "bc7", "-o", "a.png"), "needs KTX2 or DDS"),
    (("--compression", "bc4", "-o", "a.dds"), "too few channels"),
    (("--engine", "ksp", "-o", "{face}.png"), "takes no cubemap"),
    (("--engine", "godot", "-o", "a.ktx2"), "Godot cannot load; use PNG, JPEG, EXR, GLB or DDS"),
    (("--engine", "celestia", "-o", "a.exr"), "use PNG, JPEG or DDS"),
    (("--engine", "three", "--projection", "cubemap", "-o", "a.ktx2"), "use the layout FACES"),
    (("--engine", "three", "--compression", "bc7", "-o", "a.dds"), "use AUTO, NONE, BC1 or BC3"),
    (("--engine", "ksp", "--map", "height", "--compression", "bc1", "-o", "a.dds"), "use AUTO"),
    (("--engine", "ksp", "--map", "normal", "-o", "a.jpg"), "alpha channel of the normal map"),
    (("--engine", "ksp", "--width", 102, "-o", "a.dds"), "multiples of 4; use 104 x 52"),
    (("--engine", "godot", "--width", 96, "-o", "a.dds"), "use 128 x 64, or turn mipmaps off"),
    (("--engine", "godot", "--bit-depth", 16, "-o", "a.dds"), "leave the bit depth out"),
    (("--compression", "dxt5nm", "-o", "a.dds"), "is for normal maps"),
    (("--layout", "row", "--projection", "equirect", "-o", "a.png"), "for a cubemap"),
    (("--preset", "saturn", "--map", "rings", "-o", "a.jpg"), "transparency"),
    (("--mirror", "-o", "{face}.png"), "for a panorama"),
    (("--axes", "z-up-left-handed", "-o", "a.png"), "for a cubemap"),
    (("--manifest", "a.png", "-o", "a.png"), "end its name in .json"),
    (("--manifest", "missing/{seed}.json", "-o", "a.png"), "folder does not exist"),
    (("--loop", "-o", "a.png"), "2 or more frames"),
])
def test_impossible_export_is_refused_with_the_way_out(server, options, cause):
    assert cause in server.fail(2, "render", *SMALL, *options)
    assert os.listdir() == []
