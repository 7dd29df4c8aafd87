"""Regions, tiles and levels."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from api import SMALL, Api, files_in, refusal
from support import pixels

PYRAMID = "tiles/{face}/{level}/{x}_{y}.png"


def draw(server, recipe, **output):
    """The raw pixels of each file."""
    events = Api(server).Render(recipe=recipe, output={"antialias": False, **output})
    return [np.asarray(Image.open(io.BytesIO(data))) for data in files_in(events)]


@pytest.mark.parametrize("recipe, maps, side, tile", [
    # Large enough for a prepass.
    (SMALL, ["COLOR", "NORMAL", "FLOW"], 640, {"face": "PZ", "level": 3, "x": 2, "y": 5}),
    # Tiles of an odd width start in the middle of the whole map's 2x2 blocks.
    ({"preset": "earthlike"}, ["COLOR", "HEIGHT", "NORMAL", "CLOUDS"], 108,
     {"face": "NY", "level": 2, "x": 1, "y": 1}),
    ({"preset": "marbled"}, ["COLOR"], 128, {"face": "NX", "level": 2, "x": 2, "y": 1}),
], ids=["giant", "solid", "instant"])
def test_tile_has_the_pixels_of_a_whole_face(server, recipe, maps, side, tile):
    faces = draw(server, recipe, projection="CUBEMAP", width=side, maps=maps)
    first = ["PX", "NX", "PY", "NY", "PZ", "NZ"].index(tile["face"]) * len(maps)
    width = side >> tile["level"]
    for border in (0, 3):
        left, top = tile["x"] * width - border, tile["y"] * width - border
        size = width + 2 * border
        parts = draw(server, recipe, tile=tile, width=width, maps=maps, border=border)
        for whole, part in zip(faces[first:first + len(maps)], parts, strict=True):
            assert np.array_equal(part, whole[top:top + size, left:left + size])


def test_border_continues_onto_the_next_face(server):
    recipe = {"preset": "banded"}
    front, = draw(server, recipe, tile={"face": "PZ"}, width=128, border=1)
    right, = draw(server, recipe, tile={"face": "PX"}, width=128)
    beyond = front[1:-1, -1].astype(float)
    assert abs(beyond - right[:, 0]).mean() < abs(beyond - right[::-1, 0]).mean() / 3


@pytest.mark.parametrize("options, region, rows, columns", [
    ({}, (-31, -61, 10, 20), (80, 121), (119, 200)),
    ({}, (-10, 170, 30, -150), (60, 100), (350, 390)),
    ({}, (-10, 170, 30, 210), (60, 100), (350, 390)),
    ({"mirror": True, "flip_vertical": True, "center_longitude": 90}, (0, 0, 45, 60), (90, 135),
     (210, 270)),
    ({"projection": "EQUAL_AREA"}, (0, -180, 30, 180), (45, 90), (0, 360)),
])
def test_region_has_the_pixels_of_a_whole_panorama(server, options, region, rows, columns):
    options = {"maps": ["COLOR", "NORMAL"], "antialias": True, **options}
    wholes = draw(server, SMALL, width=360, **options)
    parts = draw(server, SMALL, width=columns[1] - columns[0], border=2,
                 region=dict(zip(("south", "west", "north", "east"), region)), **options)
    for whole, part in zip(wholes, parts, strict=True):
        assert np.array_equal(part, whole[rows[0] - 2:rows[1] + 2].take(
            range(columns[0] - 2, columns[1] + 2), axis=1, mode="wrap"))


def test_finest_tiles_of_a_giant_have_no_terraces(server):
    height, = draw(server, SMALL, maps=["HEIGHT"], bit_depth=16,
                   tile={"face": "PZ", "level": 8, "x": 100, "y": 160})
    # Of a smooth surface, a pixel's slope is close to its neighbour's.
    slopes = np.diff(height.astype(float))
    assert abs(np.diff(slopes)).mean() < 0.5 * abs(slopes).mean()


def test_levels_write_a_pyramid(server):
    planet = "render", "--preset", "banded", "--width", 16
    server.succeed(*planet, "--levels", "0..2", "-o", PYRAMID, "--manifest", "tiles.json")
    files = json.loads(Path("tiles.json").read_text())["files"]
    assert len(files) == len(list(Path("tiles").rglob("*.png"))) == 6 * (1 + 4 + 16)
    assert all(file["path"] == PYRAMID.format(**{**file["tile"], "face": file["face"]})
               for file in files)
    server.succeed(*planet, "--tile=-y/2/3/1", "-o", "one.png")
    assert Path("one.png").read_bytes() == Path("tiles/ny/2/3_1.png").read_bytes()

    server.succeed(*planet, "--levels", "1..2", "--tile", "ny/1/1/0", "-o", "{level}_{x}_{y}.png")
    assert {path.stem for path in Path().glob("?_?_?.png")} == {
        "1_1_0", "2_2_0", "2_3_0", "2_2_1", "2_3_1"}
    assert Path("2_3_1.png").read_bytes() == Path("one.png").read_bytes()


def test_session_exports_parts(server, session):
    export = "session", "export", session
    server.succeed(*export, "--width", 360, "-o", "whole.png")
    server.succeed(*export, "--region", "-30,-60,-10,-30", "--width", 30, "-o", "part.png")
    assert np.array_equal(pixels("part.png"), pixels("whole.png")[100:120, 120:150])


@pytest.mark.parametrize("output, words", [
    ({"region": {"south": 20, "north": 10}}, "output.region.south is 20"),
    ({"region": {"north": 91}}, "output.region.north is 91"),
    ({"region": {"west": 5, "east": 5}}, "more than 0 and at most 360"),
    ({"region": {"west": 0, "east": 0.01}}, "too small for its pixels"),
    ({"region": {"west": 0, "east": 1}, "width": 1024}, "--max-width"),
    ({"region": {}, "projection": "GLOBE"}, "part of a panorama"),
    ({"region": {}, "format": "GLB"}, "whole planet"),
    ({"tile": {}}, "output.tile.face is missing"),
    ({"tile": {"face": "PX", "level": 2, "y": 4}}, "output.tile.y is 4"),
    ({"tile": {"face": "PX", "level": 11}}, "the finest is 10"),
    ({"tile": {"face": "PX"}, "layout": "CROSS"}, "separate faces"),
    ({"tile": {"face": "PX"}, "maps": ["RINGS"]}, "no regions or tiles"),
    ({"levels": {"first": 2, "last": 1}}, "output.levels.last is 1"),
    ({"levels": {"last": 6}}, "32766 files"),
    ({"levels": {"within": {"face": "PX", "level": 1}}}, "output.levels.first is 0"),
    ({"border": 2}, "output.border"),
])
def test_impossible_part_is_refused(server, output, words):
    error = refusal(lambda: draw(server, {"preset": "saturn"}, **output))
    assert error.startswith("INVALID_ARGUMENT") and words in error


@pytest.mark.parametrize("flags, words", [
    (("--region", "1,2,3"), "SOUTH,WEST,NORTH,EAST"),
    (("--region", "1,2,x,4"), "region.north"),
    (("--tile", "px/1/0"), "FACE/LEVEL/X/Y"),
    (("--tile", "top/1/0/0"), "tile.face"),
    (("--levels", "1.."), "--levels"),
    (("--levels", "1", "--region", "1,2,3,4"), "cannot go with"),
    (("--levels", "1", "--tile", "px/0/0/0"), "put {x} in it"),
])
def test_mistyped_part_is_explained(server, flags, words):
    assert words in server.fail(2, "render", "--preset", "banded", *flags, "-o", "part.png")
