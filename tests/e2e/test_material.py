"""Artists' own pictures and tables."""

import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support import SMALL, cie76, pixels, run

RED, WHITE, BLUE = (190, 40, 30), (235, 235, 225), (30, 60, 170)
PLAIN = {"gas_giant": {"resolution": 64, "eddies": {"speed": 0}, "clouds": {
    "contrast": 0, "shades": 0, "haze": 0}}}


def strip():
    """Red in the north, then white, then blue."""
    return Image.fromarray(np.repeat(np.uint8([[RED], [WHITE], [BLUE]]), 32, 0).repeat(16, 1))


def giant(server, *options):
    return json.loads(server.succeed("recipe", *options))["gas_giant"]


def color_at(bands, latitude):
    band = [band for band in bands if band["south"] <= latitude <= band["north"]][-1]
    return list(bytes.fromhex(band["color"][1:]))


def exif(orientation):
    tags = Image.Exif()
    tags[0x112] = orientation
    return tags


TURNS = Image.Transpose
# Saved so that it stands upright again when shown with this EXIF orientation.
STORED = {2: TURNS.FLIP_LEFT_RIGHT, 3: TURNS.ROTATE_180, 4: TURNS.FLIP_TOP_BOTTOM,
          5: TURNS.TRANSPOSE, 6: TURNS.ROTATE_90, 7: TURNS.TRANSVERSE, 8: TURNS.ROTATE_270}


@pytest.mark.parametrize("save", [
    lambda path: strip().save(path, "PNG"),
    lambda path: strip().transpose(TURNS.TRANSPOSE).save(path, "PNG"),
    lambda path: strip().resize((1, 3), Image.Resampling.NEAREST).save(path, "PNG"),
    lambda path: strip().quantize(4).save(path, "PNG", bits=2),
    lambda path: strip().convert("RGBA").save(path, "PNG"),
    lambda path: strip().save(path, "JPEG", progressive=True, quality=95),
    lambda path: strip().convert("CMYK").save(path, "JPEG", quality=95),
    lambda path: strip().transpose(STORED[6]).save(path, "JPEG", exif=exif(6), quality=95),
])
def test_strip_gives_band_colours_from_north_to_south(server, save):
    save("strip")
    for preset in ("jupiter", "classic"):
        bands = giant(server, "--preset", preset, "--colors-from", "strip")["bands"]
        found = [color_at(bands, latitude) for latitude in (60, 1, -60)]
        assert np.abs(np.subtract(found, [RED, WHITE, BLUE])).max() <= 4


def test_grey_pictures_keep_their_brightness(server):
    Image.new("L", (8, 8), 100).save("grey.jpg")
    Image.new("I;16", (8, 8), 100 * 257).save("deep.png")
    for path in ("grey.jpg", "deep.png"):
        found = color_at(giant(server, "--colors-from", path)["bands"], 0)
        assert found == pytest.approx([100] * 3, abs=1)


def test_any_picture_gives_a_palette_and_leaves_winds_and_own_colours_alone(server):
    choice = np.random.default_rng(1).integers(3, size=(64, 64))
    Image.fromarray(np.uint8([RED, WHITE, BLUE])[choice]).save("noise.png")
    before = giant(server)
    after = giant(server, "--colors-from", "noise.png", "--set", "gas_giant.clouds.haze_color=0f0")
    used = {tuple(bytes.fromhex(band["color"][1:])) for band in after["bands"]}
    assert used == {RED, WHITE, BLUE}
    assert color_at(after["bands"], -2) == list(WHITE)
    assert [band["speed"] for band in after["bands"]] == [band["speed"] for band in before["bands"]]
    assert after["clouds"]["haze_color"] == "#00ff00"
    assert after["north_pole"]["color"] != before["north_pole"]["color"]


def smooth_pattern(x, y, z):
    size = np.sqrt(x * x + y * y + z * z)
    return Image.fromarray(np.uint8(128 + 100 * np.dstack([x, y, z]) / size[..., None]))


def panorama():
    longitude, latitude = np.radians(np.meshgrid(np.arange(-179.5, 180), np.arange(89.5, -90, -1)))
    ring = np.cos(latitude)
    return smooth_pattern(ring * np.cos(longitude), np.sin(latitude), -ring * np.sin(longitude))


def test_panorama_or_faces_become_the_clouds_and_the_wind_swirls_them(server):
    Path("plain.json").write_text(json.dumps(PLAIN))

    def difference(*options):
        server.succeed("render", "plain.json", *options, "--width", 360, "-o", "out.png")
        return cie76(pixels("out.png"), np.asarray(panorama(), float))

    for orientation, turn in STORED.items():
        panorama().transpose(turn).save("in.jpg", exif=exif(orientation), quality=98)
        assert difference("--clouds-from", "in.jpg") < 1.2
    s, t = np.meshgrid(*[np.linspace(-63, 63, 64) / 64] * 2)
    one = np.ones_like(s)
    faces = dict(px=(one, -t, -s), nx=(-one, -t, s), py=(s, one, t), ny=(s, -one, -t),
                 pz=(s, -t, one), nz=(-s, -t, -one))
    for face, direction in faces.items():
        smooth_pattern(*direction).save(f"{face}.png")
    assert difference("--clouds-from", "{face}.png") < 1
    assert difference("--clouds-from", "{face}.png", "--set", "gas_giant.jets.speed=100") > 5
    # The recipe in the result holds the pictures.
    server.succeed("render", "out.png", "--width", 360, "-o", "again.png")
    assert Path("again.png").read_bytes() == Path("out.png").read_bytes()


@pytest.mark.parametrize("option", ["--colors-from", "--clouds-from"])
def test_damaged_pictures_are_named(server, option):
    panorama().save("whole.png")
    panorama().save("whole.jpg")
    for name, data in (("cut.png", Path("whole.png").read_bytes()[:500]),
                       ("cut.jpg", Path("whole.jpg").read_bytes()[:1500]),
                       ("text.png", b"hello"), ("empty.png", b"")):
        Path(name).write_bytes(data)
        assert f'"{name}" is' in server.fail(2, "render", *SMALL, option, name, "-o", "out.png")


def test_table_and_strip_can_be_given_to_a_live_session(server, session):
    Path("winds.csv").write_text("Breite;Wind\r\n40;-12,5\r\n-10;80\r\n", "utf-16")
    strip().save("strip.png")
    result = run("session", "set", session, "--server", server.address, "--json",
                 "--winds-from", "winds.csv", "--colors-from", "strip.png")
    assert "2 latitudes from 10 S to 40 N" in result.stderr
    recipe = json.loads(result.stdout)["recipe"]["gas_giant"]
    assert recipe["jets"]["profile"] == [{"latitude": -10, "speed": 80},
                                         {"latitude": 40, "speed": -12.5}]
    assert color_at(recipe["bands"], 60) == list(RED)
