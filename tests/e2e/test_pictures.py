"""The forms in which artists' pictures come, written by Pillow and ImageMagick."""

import base64
import io
import json
import struct
import subprocess
import zlib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageCms, PngImagePlugin

from api import Api, files_in
from support import SMALL, cie76, pixels, run
from test_material import STORED, exif

PROFILES = Path("/usr/share/color/icc/ghostscript")
SRGB, PROPHOTO, CMYK, GREY = (
    PROFILES / f"{name}.icc" for name in ("srgb", "rommrgb", "default_cmyk", "ps_gray"))
# A planet that shows its cloud picture as it is.
STILL = {"gas_giant": {"resolution": 16, "spin_up": 0, "eddies": {"speed": 0},
                       "clouds": {"contrast": 0, "shades": 0, "haze": 0}}}
NO_STORMS = "--set", "gas_giant.storms=null", "--set", "gas_giant.population.count=0"
RELEASED = Path(__file__).parent / "stored/pictures"


def pattern(x, y, z):
    """Smooth, different in every direction, and within a printer's gamut."""
    size = np.sqrt(x * x + y * y + z * z)
    return np.uint8([150, 130, 110] + 45 * np.dstack([x, y, z]) / size[..., None])


def panorama():
    longitude, latitude = np.radians(
        np.meshgrid(np.arange(-178.5, 180, 3), np.arange(88.5, -90, -3)))
    ring = np.cos(latitude)
    return Image.fromarray(
        pattern(ring * np.cos(longitude), np.sin(latitude), -ring * np.sin(longitude)))


def faces():
    s, t = np.meshgrid(*[np.linspace(-31, 31, 32) / 32] * 2)
    one = np.ones_like(s)
    return [pattern(*direction) for direction in (
        (one, -t, -s), (-one, -t, s), (s, one, t), (s, -one, -t), (s, -t, one), (-s, -t, -one))]


def sheet(rows, empty=0):
    """Digits are faces, 'u' is the last upside down, and '.' is an empty cell."""
    cells = {**dict(zip("012345", faces())), "u": faces()[5][::-1, ::-1],
             ".": np.full((32, 32, 3), empty, np.uint8)}
    return Image.fromarray(np.vstack([np.hstack([cells[c] for c in row]) for row in rows.split()]))


def with_gloss(picture):
    """Alpha that is 0 nearly everywhere, over whole colour."""
    alpha = np.zeros(picture.size[::-1], np.uint8)
    alpha[20:40, 30:70] = 255
    return Image.fromarray(np.dstack([picture, alpha]))


def magick(arguments):
    panorama().save("clean.png")
    subprocess.run(["convert", "clean.png", *arguments.split()], check=True)


def message(path):
    return {"name": path, "data": base64.b64encode(Path(path).read_bytes()).decode()}


@pytest.fixture
def draw(server):
    """Gives the planet's map, and the notices."""
    Path("still.json").write_text(json.dumps(STILL))

    def drawn(*options, recipe="still.json"):
        result = run("render", recipe, *options, "--width", 120, "-o", "out.png",
                     "--server", server.address)
        assert result.returncode == 0, result.stderr
        return pixels("out.png"), result.stderr
    return drawn


def error_of(found, wanted=None):
    return cie76(found, np.asarray(wanted or panorama(), float))


@pytest.mark.parametrize("arguments", [
    "-interlace PNG -depth 16 PNG48:in",
    "-define webp:lossless=true WEBP:in",
    "-quality 98 WEBP:in",
    "( +clone -negate ) TIFF:in",
    "-compress LZW -depth 16 -define tiff:endian=msb TIFF:in",
    "-compress Zip -define tiff:tile-geometry=32x48 TIFF64:in",
    "-compress LZW -interlace plane -define tiff:rows-per-strip=7 TIFF:in",
    "-depth 32 -define quantum:format=floating-point -compress Zip TIFF:in",
    "-colorspace YCbCr -compress JPEG -quality 98 TIFF:in",
    "-colorspace CMYK TIFF:in",
    *(f"-profile {SRGB} -profile {PROPHOTO} -quality 99 {rest}:in"
      for rest in ("PNG24", "-depth 16 -interlace PNG PNG48", "JPEG", "-depth 16 TIFF")),
    *(f"-profile {SRGB} -profile {CMYK} -quality 99 {kind}:in" for kind in ("JPEG", "TIFF")),
    "-rotate 90 -orient LeftBottom TIFF:in",
    "-rotate 180 -orient BottomRight -colorspace YCbCr -compress JPEG -quality 98 TIFF:in",
])
def test_files_from_imagemagick_give_the_same_planet(draw, arguments):
    magick(arguments)
    found, notices = draw("--clouds-from", "in")
    # ImageMagick's own conversion to YCbCr is that far off, in any decoder.
    lossy = str(CMYK) in arguments or "YCbCr" in arguments
    assert error_of(found) < (2.5 if lossy else 1.2) and notices == ""


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "WEBP", "TIFF"])
def test_profile_and_orientation_count_in_every_format(draw, kind):
    wide = ImageCms.profileToProfile(panorama(), str(SRGB), str(PROPHOTO))
    assert error_of(np.asarray(wide, float)) > 5
    for orientation in (3, 6, 7):
        wide.transpose(STORED[orientation]).save(
            "in", kind, icc_profile=PROPHOTO.read_bytes(), exif=exif(orientation), lossless=True,
            **({"quality": 100} if kind == "JPEG" else {}))
        assert error_of(draw("--clouds-from", "in")[0]) < 1.2


def test_png_orientation_is_found_after_the_pixels_and_in_text(draw):
    turned, tags = panorama().transpose(STORED[8]), exif(8).tobytes()
    text = PngImagePlugin.PngInfo()
    text.add_text("Raw profile type exif", f"\nexif\n{len(tags):8}\n{tags.hex()}\n", zip=True)
    turned.save("text.png", pnginfo=text)
    for name, chunk in (("late.png", (b"eXIf", tags[6:])), ("magick.png", (b"orNT", b"\x08"))):
        turned.save(name)
        with open(name, "r+b") as file:
            file.seek(-12, io.SEEK_END)
            PngImagePlugin.putchunk(file, *chunk)
            PngImagePlugin.putchunk(file, b"IEND", b"")
    for name in ("text.png", "late.png", "magick.png"):
        assert error_of(draw("--clouds-from", name)[0]) < 1, name


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF"])
def test_grey_profile_counts_and_one_for_other_pixels_does_not(draw, kind):
    grey = Image.new("L", (8, 4), 60)
    converted = ImageCms.profileToProfile(grey, str(GREY), str(SRGB), outputMode="RGB")
    wanted = converted.getpixel((0, 0))
    assert abs(wanted[0] - 60) > 10
    for profile, level in ((GREY.read_bytes(), wanted[0]), (CMYK.read_bytes(), 60), (b"junk", 60)):
        grey.save("in", kind, icc_profile=profile)
        assert draw("--clouds-from", "in")[0].mean() == pytest.approx(level, abs=2)


@pytest.mark.parametrize("kind", ["PNG", "TIFF"])
def test_alpha_is_a_mask_over_whole_colour_and_a_hole_over_none(draw, kind):
    with_gloss(panorama()).save("gloss", kind)
    found, notices = draw("--clouds-from", "gloss")
    assert error_of(found) < 1 and "ignored as a mask" in notices
    assert error_of(draw("--clouds-from", "gloss", "--clouds-alpha", "opacity")[0]) > 10
    for blank in (0, 255):
        holed = np.array(panorama().convert("RGBA"))
        holed[10:50, 40:80] = blank, blank, blank, 0
        Image.fromarray(holed).save("holed", kind)
        mean = ((holed[holed[..., 3] > 0][:, :3] / 255)**2.2).mean(0)**(1 / 2.2) * 255
        found, notices = draw("--clouds-from", "holed")
        assert found[30, 60] == pytest.approx(mean, abs=6) and "transparent parts" in notices


def test_linear_png_is_read_by_its_gamma(draw):
    # ImageMagick 7 leaves the gamma out of such a file, so it is put in here.
    magick("-colorspace RGB -set colorspace sRGB -depth 16 -define png:exclude-chunks=all PNG48:in")
    assert error_of(draw("--clouds-from", "in")[0]) > 10
    png, gamma = Path("in").read_bytes(), b"gAMA" + struct.pack(">I", 100000)
    chunk = struct.pack(">I", 4) + gamma + struct.pack(">I", zlib.crc32(gamma))
    Path("in").write_bytes(png[:33] + chunk + png[33:])
    assert error_of(draw("--clouds-from", "in")[0]) < 1.2


def test_premultiplied_colour_is_restored(draw):
    # ImageMagick 7 would multiply the alpha by itself too, so the tag ExtraSamples is set here.
    colour = (np.asarray(panorama()) * (128 / 255)).round()
    Image.fromarray(np.uint8(np.dstack([colour, np.full(colour.shape[:2], 128)]))).save("in.tif")
    straight, associated = (struct.pack("<HHIH", 338, 3, 1, kind) for kind in (2, 1))
    Path("in.tif").write_bytes(Path("in.tif").read_bytes().replace(straight, associated))
    assert error_of(draw("--clouds-from", "in.tif")[0]) < 1.2


def test_hidden_background_of_a_cut_out_gives_no_colours(server):
    picture = np.full((32, 32, 4), (30, 160, 60, 0), np.uint8)
    picture[8:24, 8:24] = 190, 40, 30, 255
    Image.fromarray(picture).save("in.png")
    bands = json.loads(server.succeed("recipe", "--colors-from", "in.png"))["gas_giant"]["bands"]
    assert {band["color"] for band in bands} == {"#be281e"}


@pytest.mark.parametrize("layout, rows", {
    "cross": ".2.. 1405 .3..", "cross_reversed": "..2. 5140 ..3.", "row": "012345",
    "vertical_cross": ".2. 140 .3. .u.", "vertical_cross_upright": ".2. 140 .3. .5.",
    "column": "0 1 2 3 4 5", "grid_3x2": "012 345", "grid_2x3": "01 23 45"}.items())
def test_cube_in_one_picture_is_recognised(draw, layout, rows):
    with_gloss(sheet(rows)).save("in.png")
    sheet(rows, empty=255).transpose(STORED[6]).save("in.jpg", quality=98, exif=exif(6),
                                                     subsampling=0)
    for name in ("in.png", "in.jpg"):
        found, notices = draw("--clouds-from", name)
        assert error_of(found) < 1.2 and f"the layout {layout} is" in notices


@pytest.mark.parametrize("size", [(120, 90), (90, 120), (120, 80), (80, 120), (100, 100)])
def test_other_pictures_of_those_shapes_are_stretched_with_a_notice(draw, size):
    panorama().resize(size).save("in.png")
    found, notices = draw("--clouds-from", "in.png")
    assert error_of(found) < 1 and "is %d x %d, where a panorama is 2:1" % size in notices
    y, x = np.indices(size[::-1])
    disc = np.hypot(x - size[0] / 2, y - size[1] / 2) < 0.4 * min(size)
    Image.fromarray(np.asarray(Image.open("in.png")) * disc[..., None]).save("photo.png")
    assert "where a panorama is 2:1" in draw("--clouds-from", "photo.png")[1]


def test_layout_can_be_stated(server, draw):
    panorama().resize((180, 30)).save("in.png")
    found, notices = draw("--clouds-from", "in.png", "--clouds-layout", "panorama")
    assert error_of(found) < 1 and notices == ""
    for layout, words in (("grid_2x3", None), ("1x6", None), ("vertical_cross", "3 x 4 cells"),
                          ("faces", "takes six pictures"), ("sphere", "panorama")):
        options = "--clouds-from", "in.png", "--clouds-layout", layout
        if words is None:
            assert error_of(draw(*options)[0]) > 10
        else:
            error = server.fail(2, "render", "still.json", *options, "-o", "out.png")
            assert words in error.lower()
    assert "needs --clouds-from" in server.fail(2, "recipe", "--clouds-mirror")


@pytest.mark.parametrize("names", [
    "px nx py ny pz nz", "PosX NegX PosY NegY PosZ NegZ", "+x -x +y -y +z -z",
    "x_pos x_neg y_pos y_neg z_pos z_neg", "xplus xminus yplus yminus zplus zminus",
    "positive-x negative-x positive-y negative-y positive-z negative-z",
    "right left top bottom front back", "left right up down front back", "rt lf up dn ft bk",
    "east west top bottom front back", "1 3 4 5 0 2"])
def test_faces_are_matched_by_name_or_by_their_edges_in_any_order(draw, names):
    files = [f"jupiter_64px_{name}.png" for name in names.split()]
    for file, face in zip(files, faces()):
        Image.fromarray(face).save(file)
    found, notices = draw("--clouds-from", *sorted(files, reverse=True))
    assert error_of(found) < 1 and notices == ""


@pytest.mark.parametrize("names, order", [("f e d c b a", 1), ("px nx py ny pz nz", -1),
                                          ("right left top bottom front back", -1)])
def test_faces_that_do_not_join_go_by_name_or_else_in_order(server, names, order):
    files = [f"{name}.png" for name in names.split()]
    for file, color in zip(files, ("red", "cyan", "lime", "magenta", "blue", "yellow")):
        Image.new("RGB", (4, 4), color).save(file)
    recipe = json.loads(server.succeed("recipe", "--preset", "classic", "--clouds-from",
                                       *files[::order], *NO_STORMS))
    assert [face["name"] for face in recipe["gas_giant"]["clouds"]["source"]] == files


def test_face_that_is_given_twice_is_named(server):
    files = [f"{name}.png" for name in "px nx py ny pz pz".split()]
    for file, face in zip(files, faces()):
        Image.fromarray(face).save(file)
    assert "named for the face pz" in server.fail(2, "recipe", "--clouds-from", *files)


def test_only_cloud_pictures_can_be_turned(server):
    panorama().save("in.png")
    Path("world.json").write_text(server.succeed("recipe", "--biome-table", "in.png"))
    assert "only a cloud picture" in server.fail(2, "recipe", "world.json",
                                                 "--set", "solid.biome_table.mirror=true")


def test_flags_undo_those_of_an_export(server, draw):
    panorama().save("in.png")
    draw("--clouds-from", "in.png", "--center-longitude", 70, "--mirror", "--flip-vertical")
    Path("out.png").rename("turned.png")
    assert error_of(draw("--clouds-from", "turned.png")[0]) > 10
    assert error_of(draw("--clouds-from", "turned.png", "--clouds-longitude", 70, "--clouds-mirror",
                         "--clouds-flip")[0]) < 1
    sheet("012345").save("row.png")
    east = Image.fromarray(np.roll(panorama(), 30, axis=1))
    assert error_of(draw("--clouds-from", "row.png", "--clouds-longitude", 90)[0], east) < 1


def test_notice_of_the_presets_storms_says_how_to_drop_them(server):
    panorama().save("in.png")
    options = "recipe", *SMALL, "--clouds-from", "in.png"
    notice = run(*options, "--server", server.address).stderr
    assert "storms stay" in notice and notice.count("\n") == 1
    giant = json.loads(server.succeed(*options, *notice.split(", add ")[1].split()))["gas_giant"]
    assert not giant.get("storms") and giant["population"]["count"] == 0


@pytest.mark.parametrize("kind", ["WEBP", "TIFF"])
def test_damaged_and_oversized_files_are_refused(server, kind):
    panorama().save("whole", kind, lossless=True)
    whole = Path("whole").read_bytes()
    if kind == "WEBP":
        huge = whole[:21] + struct.pack("<I", 0xFFFFFFF) + whole[25:]
    else:
        huge = whole
        for tag, side in ((256, 120), (257, 60), (278, 60)):
            huge = huge.replace(struct.pack("<HHII", tag, 4, 1, side),
                                struct.pack("<HHII", tag, 4, 1, 16384))
    for data, words in ((whole[:len(whole) // 2], "ends too soon"), (whole[:16], "damaged"),
                        (huge, "16384 x 16384 pixels; the limit is 16384 x 8192")):
        Path("bad").write_bytes(data)
        assert words in server.fail(2, "recipe", "--clouds-from", "bad")


def test_floats_on_another_scale_are_refused(server):
    panorama().convert("F").save("in.tif")
    assert "far above 1" in server.fail(2, "recipe", "--clouds-from", "in.tif")


def test_api_reads_a_picture_in_the_new_way_unless_the_recipe_was_resolved(server):
    api = Api(server)
    with_gloss(sheet("012 345")).save("in.png")
    clouds = {**STILL["gas_giant"]["clouds"],
              "source": [message("in.png")]}
    recipe = {"gas_giant": {**STILL["gas_giant"], "clouds": clouds}}
    errors = []
    for request in (recipe, {**recipe, "version": 1}):
        [png] = files_in(api.Render(recipe=request, output={"width": 120}))
        errors.append(error_of(pixels(io.BytesIO(png))))
    assert errors[0] < 1 and errors[1] > 10


def test_session_takes_its_own_pictures_again_and_new_ones_in_the_new_way(server):
    api = Api(server)
    files = [f"{name}.png" for name in "px nx py ny pz nz".split()]
    for file, face in zip(files, faces()):
        Image.fromarray(face).save(file)
    giant = {**STILL["gas_giant"], "clouds": {"source": [message(file) for file in sorted(files)]}}
    name = api.create({"gas_giant": giant})
    edited = api.UpdateSession(
        session={"name": name, "recipe": {"gas_giant": giant, "body": {"tilt": 5}}}).recipe
    assert [face.name for face in edited.gas_giant.clouds.source] == files

    name = api.create({"version": 1, "solid": {"biome_table": message("px.png")}})
    for file, version in (("px.png", 0), ("nx.png", 2), ("nx.png", 2)):
        edited = api.UpdateSession(
            session={"name": name, "recipe": {"solid": {"biome_table": message(file)}}},
            update_mask="recipe.solid.biomeTable").recipe
        assert edited.solid.biome_table.version == version


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*.png")), ids=lambda path: path.stem)
def test_recipes_stored_before_pictures_had_versions_keep_their_look(server, draw, path):
    """Each was drawn by release 0.1's decoder from pictures that are now read differently."""
    found, notices = draw(recipe=path)
    assert cie76(found, pixels(path)) < 0.3 and notices == ""


def test_old_session_takes_edits_and_an_old_recipe_takes_new_pictures(server, draw):
    name = server.succeed("session", "restore", RELEASED / "gloss.gasworks").strip()
    server.succeed("session", "set", name, "body.tilt=5")
    server.succeed("session", "export", name, "--width", 120, "-o", "old.png")
    assert cie76(pixels("old.png"), pixels(RELEASED / "gloss.png")) < 0.3
    with_gloss(panorama()).save("in.png")
    assert error_of(draw("--clouds-from", "in.png", recipe=RELEASED / "gloss.png")[0]) < 1
