"""`gasworks package`: what it writes, and that engines draw from it what `gasworks view` does."""

import base64
import contextlib
import functools
import hashlib
import io
import json
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageFilter
from selenium.webdriver.common.by import By

from api import as_before_lighting
from browser import browsing, serving_this_folder
from packages import BLENDER, RENDERERS, SCRIPTS, THREE, XVFB, draw, fitting, run_engine, shot
from support import BIN, ROOT, cie76, fail, pixels, succeed

ENGINES = ("three", "godot", "blender", "ksp", "celestia", "unity", "unreal")
NAME = "É\"'`${x}\\</script>{{slug}}//=:#"
SIDE = 96
RINGED = {"preset": "jupiter@1", "gas_giant": {"resolution": 48},
          "body": {"tilt": 25, "oblateness": 0.15}, "atmosphere": {"height": 0.04, "kr": 0.001},
          "rings": {"bands": [{"inner": 1.2, "outer": 1.5, "opacity": 0.3, "color": "#c0d0ff"},
                              {"inner": 1.6, "outer": 1.9, "opacity": 0.7}]}}
HOME = {"preset": "earthlike@1", "body": {"night_lights": 4}, "atmosphere": {"height": 0.06}}
WINDY = {"preset": "jupiter@1", "body": {"tilt": 0, "oblateness": 0},
         "gas_giant": {"resolution": 48}}
PLANETS = {"ringed": RINGED, "home": HOME, "windy": WINDY, "bare": {"preset": "rocky@1"},
           "plain": {"preset": "banded@1"}}
# A planet; the camera's latitude and longitude; the sun's azimuth and elevation.
VIEWS = {"lit rings": ("ringed", 30, 20, -60, 10), "backlit rings": ("ringed", 25, 20, -30, -55),
         "day": ("home", 20, 50, -25, 15), "night": ("home", 10, 0, 115, 20)}
# Eevee is slow in software, and moves by the same nodes and drivers as Cycles.
MOVING = ("three", "godot", "cycles")
MOMENT = 0.04  # Of the flow's cycle.
PHASES = (0, 0.25, 0.5, 0.75)


def package(server, planet, engine, *options, path=None):
    Path(f"{planet}.json").write_text(json.dumps(PLANETS[planet]))
    server.succeed("package", f"{planet}.json", "--engine", engine, "--width", 256, *options,
                   "-o", path or planet)
    return Path(path or planet)


def read_json(*path):
    return json.loads(Path(*path).read_text())


@pytest.fixture(scope="module")
def views(server, tmp_path_factory):
    with contextlib.chdir(tmp_path_factory.mktemp("views")):
        for name, (planet, latitude, longitude, azimuth, elevation) in VIEWS.items():
            Path("planet.json").write_text(json.dumps(PLANETS[planet]))
            server.succeed("view", "planet.json", "--width", SIDE, "--latitude", latitude,
                           "--longitude", longitude, "--sun-azimuth", azimuth,
                           "--sun-elevation", elevation, "-o", f"{name}.png")
        return {name: pixels(f"{name}.png") for name in VIEWS}


class Drawn:
    """All the pictures that one start of an engine gives."""

    def __init__(self, server, renderer):
        for planet in ("ringed", "home"):
            package(server, planet, RENDERERS[renderer][0], "--name", NAME)
        shots = {name: shot(planet, SIDE, *angles,
                            fitting(read_json(planet, "recipe.json"), angles[0]))
                 for name, (planet, *angles) in VIEWS.items()}
        if renderer in MOVING:
            package(server, "windy", RENDERERS[renderer][0], "--width", 1024)
            self.add_moments(shots)
        self.pictures = draw(renderer, shots)
        self.renderer, self.folder = renderer, Path.cwd()

    def add_moments(self, shots):
        # After a quarter turn east, the same ground is under a camera 90 degrees further east.
        shots["turned"] = shot("home", SIDE, 20, 140, -25, 15, shots["day"]["half"], turns=0.25)

        [flow] = [file for file in read_json("windy/gasworks.manifest.json")["files"]
                  if file["map"] == "flow"]
        fastest = flow["scales"]["flow_degrees_per_step"]
        cycle = 12 / fastest
        wind = np.asarray(Image.open("windy/maps/flow.png"), float)[..., 0] / 127.5 - 1
        # The eastward move in a MOMENT, in radians, by row from the north.
        self.moves = np.radians(fastest * cycle * MOMENT) * wind.mean(1)
        for phase in (*PHASES, *(phase + MOMENT for phase in PHASES), 10_000):
            shots[f"flow {phase}"] = shot("windy", 128, 0, 90, 0, 0, 0.5, steps=phase * cycle)


@pytest.fixture(scope="module")
def drawn_by(server, tmp_path_factory):
    @functools.cache
    def drawn(renderer):
        with contextlib.chdir(tmp_path_factory.mktemp(renderer)):
            return Drawn(server, renderer)
    return drawn


@pytest.fixture(scope="module", params=RENDERERS)
def drawn(request, drawn_by):
    return drawn_by(request.param)


@pytest.fixture(scope="module", params=MOVING)
def moving(request, drawn_by):
    return drawn_by(request.param)


def worst_patch(a, b):
    """The colour difference where it is greatest, so that one missing shadow shows."""
    def coarse(picture):
        return picture.reshape(SIDE // 6, 6, SIDE // 6, 6, 3).mean((1, 3)).reshape(-1, 3)
    return max(cie76(*pair) for pair in zip(coarse(a), coarse(b)))


def detail_of(picture):
    grey = Image.fromarray(picture.mean(-1).round().astype(np.uint8))
    return picture.mean(-1) - np.asarray(grey.filter(ImageFilter.GaussianBlur(3)), float)


@pytest.mark.parametrize("name", VIEWS)
def test_engine_draws_what_view_does(drawn, views, name):
    picture = drawn.pictures[name]
    # Eevee chooses blurrier mipmaps.
    mean, worst = (3, 10) if drawn.renderer == "eevee" else (2, 6)
    assert cie76(picture, views[name]) < mean
    assert worst_patch(picture, views[name]) < worst


def test_planet_spins_eastward(moving):
    assert cie76(moving.pictures["turned"], moving.pictures["day"]) < 1.5


def test_cloud_moves_with_the_flow_map(moving):
    """Each row's shift, by least squares, against the mean wind at its latitude."""
    change = slope = 0
    for phase in PHASES:
        before, after = (detail_of(moving.pictures[f"flow {each}"])
                         for each in (phase, phase + MOMENT))
        gradient = np.gradient(before + after, axis=1) / 2
        change += (gradient * (before - after)).sum(1)
        slope += (gradient * gradient).sum(1)
    latitudes = np.arcsin((63.5 - np.arange(128)) / 128)
    wanted = 128 * moving.moves[((0.5 - latitudes / np.pi) * len(moving.moves)).astype(int)]
    share = (change * wanted).sum() / (slope * wanted * wanted).sum()
    assert np.corrcoef(change / slope, wanted)[0, 1] > 0.7
    assert 0.5 < share < 1.2


def test_flow_never_pulses_or_wears_out(moving):
    contrasts = [np.diff(moving.pictures[f"flow {phase}"].mean(-1), axis=1).std()
                 for phase in PHASES]
    assert max(contrasts) < 1.06 * min(contrasts)
    assert cie76(moving.pictures["flow 10000"], moving.pictures["flow 0"]) < 0.3
    assert cie76(moving.pictures["flow 0.5"], moving.pictures["flow 0"]) > 0.8


def test_engine_shows_the_name_as_it_was_typed(drawn):
    assert (drawn.folder / "day.txt").read_text() == NAME


def test_godot_project_runs_as_it_is(drawn_by):
    drawn = drawn_by("godot")
    assert (drawn.folder / "main.txt").read_text() == NAME
    picture = pixels(drawn.folder / "main.png")
    assert picture[27:37, 43:53].mean() > 80 and picture[:, :8].max() == 0


def test_page_shows_the_planet_from_the_disk_and_from_a_site_and_orbits_it(server):
    index = package(server, "bare", "three", "--name", NAME) / "index.html"
    Path("three").symlink_to(THREE)
    with serving_this_folder() as site, browsing("about:blank", "300,400", webgl=True) as page:
        index.write_text(re.sub(r"https://\S+/three@[\d.]+", f"{site}/three", index.read_text()))
        # Frames on demand, because drawing them all in software would starve the browser.
        page.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {
            "source": "requestAnimationFrame = (callback) => { window.frame = callback; };"})

        def lit_share():
            url = page.driver.execute_script(
                "frame(0); return document.querySelector('canvas').toDataURL()")
            return (pixels(io.BytesIO(base64.b64decode(url.split(",")[1]))).max(-1) > 40).mean()

        for url in (index.resolve().as_uri(), f"{site}/{index}"):
            page.driver.get(url)
            page.find("canvas")
            assert page.driver.title == page.driver.find_element(By.TAG_NAME, "p").text == NAME
            by_day = lit_share()
            assert by_day > 0.1
        for _ in range(4):
            page.drag("canvas", -100, 0)
        assert lit_share() < 0.3 * by_day


def test_godot_4_has_none_of_the_words_that_it_dropped(server):
    folder = package(server, "ringed", "godot")
    text = "".join(path.read_text() for path in [*folder.glob("*.*"), *folder.glob("*/*.import")]
                   if path.suffix not in (".json", ".txt"))
    assert re.findall(r"WORLD_MATRIX|shader_param\b|\b(?:Spatial|MeshInstance|DirectionalLight"
                      r"|Camera\" parent|StreamTexture|translation)\b|(?<!@)export |format=2"
                      r"|(?:id=|Resource\()\d", text.replace('name="Camera"', "")) == []
    assert all((folder / path).exists() for path in re.findall(r'path="(.*?)"', text))


def test_blender_add_on_adds_a_planet_while_blender_runs_on(server):
    run_engine(*XVFB, *BLENDER, SCRIPTS / "add_on.py", "--",
               ROOT / "client/blender/gasworks_planets.py", BIN / "gasworks", server.address)
    assert read_json("steps.json") == [
        "the program is missing", "has the presets", "ran on while the program worked", "cancelled",
        "shows the program's error", "added banded-7 with packed maps 1024 wide", "is disabled"]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("planet", ["ringed", "home", "bare", "plain"])
def test_any_planet_has_a_whole_package(server, planet, engine):
    folder = package(server, planet, engine, "--width", 64, "--name", NAME)
    manifest = read_json(folder, "gasworks.manifest.json")
    assert manifest["output"]["engine"] == engine.upper()
    assert read_json(folder, "recipe.json")["preset"] == PLANETS[planet]["preset"]
    for file in manifest["files"]:
        assert hashlib.sha256((folder / file["path"]).read_bytes()).hexdigest() == file["sha256"]
    maps = {file["map"] for file in manifest["files"]}
    assert ("rings" in maps, "clouds" in maps, "model" in maps) == (
        planet == "ringed", planet == "home", engine in ("unity", "unreal"))
    readme = (folder / "README.txt").read_text()
    assert readme.startswith(NAME) and "{{" not in readme.replace(NAME, "")
    assert all(re.fullmatch(r"[\w./-]+", str(path), re.ASCII) for path in folder.rglob("*"))
    if engine in ("unity", "unreal"):
        assert all(file["path"] in readme for file in manifest["files"])


def test_engines_get_the_servers_own_lighting_files(server):
    three = (package(server, "plain", "three", path="three") / "planet.js").read_text()
    godot = package(server, "plain", "godot", path="godot")
    files = [ROOT / "shaders/view/lighting.glsl", *ROOT.glob("shaders/lighting/*.glsl")]
    assert len(files) > 1
    for text in (three.replace("\\`", "`"), (godot / "surface.gdshader").read_text(),
                 (godot / "godot3/surface.shader").read_text()):
        assert all(text.count(file.read_text().split('.glsl"\n')[-1]) == 1 for file in files)


def test_server_that_sends_no_lighting_is_named_where_a_package_needs_it(server):
    with as_before_lighting(server) as address:
        command = ("package", "--preset", "banded", "--width", 64, "--server", address, "-o", "out")
        assert "too old to send the lighting" in fail(1, *command, "--engine", "three")
        assert list(Path().iterdir()) == []
        succeed(*command, "--engine", "unity")


def config_nodes(text):
    """As the game reads a config: // starts a comment, and braces count wherever they are."""
    stack, name = [{}], None
    for line in re.sub("([{}])", r"\n\1\n", re.sub("//.*", "", text)).splitlines():
        key, equals, value = (part.strip() for part in line.partition("="))
        if key == "{":
            stack.append(stack[-1].setdefault(name, {}))
        elif key == "}":
            stack.pop()
        elif equals:
            stack[-1][key] = value
        elif key:
            name = key
    [root] = stack
    return root


@pytest.mark.parametrize("planet, template", [("ringed", "Jool"), ("home", "Laythe"),
                                              ("bare", "Moho")])
def test_kopernicus_config(server, planet, template):
    folder = package(server, planet, "ksp", "--width", 64, "--name", NAME)
    [config] = folder.glob("GameData/*/*.cfg")
    body = config_nodes(config.read_text())["@Kopernicus:AFTER[Kopernicus]"]["Body"]
    assert body["Properties"]["displayName"] == "É\"'`$｛x｝＼＜/script>｛｛slug｝｝／／＝:＃^N"
    assert (body["name"], body["Template"]["name"]) == (config.parent.name, template)
    assert ("PQS" in body, "Atmosphere" in body) == (planet != "ringed", planet != "bare")
    paths = re.findall(r"= (\S+\.dds)", config.read_text())
    assert len(paths) > 2 and all((folder / "GameData" / path).exists() for path in paths)
    if planet == "ringed":
        ring = body["Rings"]["Ring"]
        assert (float(ring["innerRadius"]), float(ring["outerRadius"])) == (1200, 1900)


@pytest.mark.parametrize("planet", ["ringed", "home"])
def test_celestia_catalog(server, planet):
    folder = package(server, planet, "celestia", "--width", 64, "--name", NAME)
    [catalog] = folder.glob("*.ssc")
    tokens = [token for token in re.findall(r'"(?:[^"\\]|\\["\\])*"|#.*|\S+', catalog.read_text())
              if token[0] != "#"]
    assert json.loads(tokens[0]) == NAME.replace("/", "／").replace(":", "：")
    assert tokens[1:3] == ['"Sol"', "{"] and tokens.count("{") == tokens.count("}")
    after = dict(zip(tokens, tokens[1:]))
    assert {json.loads(token) for token in tokens if token.endswith('.png"')} == {
        path.name for path in folder.glob("textures/medres/*")}
    body = read_json(folder, "recipe.json")["body"]
    assert [float(after[key]) for key in ("Radius", "Oblateness", "Inclination")] == [
        body["radius"], body["oblateness"], body["tilt"]]
    if planet == "ringed":
        assert float(after["Outer"]) == pytest.approx(1.9 * body["radius"])


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes()
            for path in folder.rglob("*") if path.is_file()}


@pytest.mark.quick
def test_zip_holds_what_the_folder_does_and_its_recipe_makes_it_again(server):
    folder = package(server, "plain", "godot", "--seed", 5)
    server.succeed("package", folder / "recipe.json", "--engine", "godot", "--width", 256,
                   "-o", "planet.ZIP")
    zipfile.ZipFile("planet.ZIP").extractall("unzipped")
    assert contents(Path("unzipped/banded-5")) == contents(folder)


def test_session_is_packaged_as_it_is_now(server, session):
    server.succeed("session", "step", session, 3)
    result = server.json("session", "package", session, "--engine", "unity", "--width", 64,
                         "-o", "out")
    assert result["step"] == 3
    server.succeed("session", "export", session, "--width", 64, "-o", "map.png")
    assert cie76(pixels("map.png"), pixels("out/jupiter-0-color.png")) < 0.1


def test_only_an_earlier_package_is_written_over(server):
    package(server, "plain", "three", path="new/deep/")
    assert read_json(package(server, "plain", "three", "--seed", 2, path="new/deep"),
                     "recipe.json")["seed"] == "2"
    Path("game").mkdir()
    Path("game/project.godot").write_text("mine")
    assert "holds other files" in server.fail(2, "package", "--engine", "godot", "-o", "game")
    assert contents(Path("game")) == {"project.godot": b"mine"}


@pytest.mark.parametrize("options, cause", [
    ((), "--engine is required"), (("--engine", "godo"), 'did you mean "GODOT"'),
    (("--engine", "generic"), "choose from three, godot"),
    (("--engine", "ksp", "--width", 250), "250"),
    (("--engine", "three", "--name", "two\nlines"), "one line"),
    (("--engine", "three", "--preset", "jupitre"), 'did you mean "jupiter"'),
    (("--engine", "three", "-o", "/dev/null/x"), "Not a directory"),
    (("--engine", "three", "-o", "no/planet.zip"), "its folder does not exist")])
def test_bad_request_is_named_and_leaves_nothing(server, options, cause):
    assert cause in server.fail(2, "package", "-o", "out", *options)
    assert list(Path().iterdir()) == []
