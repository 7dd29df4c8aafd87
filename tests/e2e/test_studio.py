"""An artist's day in the studio, and the bridge's guards."""

import http.client
import json
import os
import shlex
import signal
import subprocess
import urllib.parse
import zipfile
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver.common.keys import Keys

from api import Api
from browser import browsing, studio
from support import cie76, fail, free_port, make_secrets, pixels, serving, succeed, wait_for

HIGH = '[data-path="gas_giant.clouds.high_color"] .hex'
HAZE = '[data-path="gas_giant.clouds.haze"]'
COUNT = '[data-path="gas_giant.population.count"]'
DRAFT = {"preset": "jupiter@1", "quality": "DRAFT", "gas_giant": {"resolution": 96}}


def giant(api, page):
    return api.GetSession(name=page.session()).recipe.gas_giant


@pytest.fixture
def desk(server):
    """The page on a small Jupiter, and the server's own view of things."""
    api = Api(server)
    api.create(DRAFT)
    with studio("--server", server.address) as (url, _), browsing(url) as page:
        page.picture()
        yield page, api


def test_from_a_preset_to_an_export_through_a_restart():
    flags = "--state-dir", "state", "--listen", f"127.0.0.1:{free_port()}"
    with serving(*flags) as server, studio("--server", server.address) as (url, _):
        api = Api(server)
        first = api.create(DRAFT)
        with browsing(url) as page:
            assert page.session() == first
            page.click("#choose-preset")
            page.find("#preset-cards img[src^=data]")
            assert page.text("[data-preset=neptune] strong") == "Neptune", "one card, not two"
            page.click("[data-preset=neptune]")
            wait_for(lambda: page.text("#preset-name") == "Neptune")
            blue = wait_for(lambda: (lambda p: p[..., 2].sum() > 1.2 * p[..., 0].sum() and [p])(
                page.picture()))[0]

            with page.redrawing():
                page.type('[data-path="gas_giant.clouds.high_color"] .hex', "F20")
            assert giant(api, page).clouds.high_color == "#ff2200"
            assert (blue - page.picture())[..., 1].max() > 20  # White clouds lose their green.

            storms = len(giant(api, page).storms)
            page.click("#tool-storm")
            page.at().click().perform()
            wait_for(lambda: len(page.all(".handle")) == storms + 1)
            wait_for(lambda: "All" in page.text("#saved"))
            placed = giant(api, page).storms[-1]
            assert (placed.latitude, placed.longitude) == pytest.approx((10, -30), abs=1)
            page.drag(".handle:last-child", 40, -40)
            wait_for(lambda: giant(api, page).storms[-1].latitude > 13)
            page.click("#undo")
            wait_for(lambda: giant(api, page).storms[-1] == placed)
            page.click("#undo")
            wait_for(lambda: len(page.all(".handle")) == storms)

            title = "<img src=x> & Ünï"
            page.click("#save")
            page.type("#save-title", title)
            wait_for(lambda: "Saved" in page.text("#notices"))
            edited = page.session()
            page.driver.refresh()
            assert page.session() == edited
            page.click("#open-gallery")
            wait_for(lambda: page.text("#gallery-cards strong") == title)
            page.click("#gallery-cards .card")
            wait_for(lambda: page.session() != edited)
            assert giant(api, page).clouds.high_color == "#ff2200"

            server.kill()
            wait_for(lambda: "Not connected" in page.text("#offline"))
            page.type(HIGH, "#00ff00")
            page.type(HAZE + " .number", "abc")
            page.type(COUNT + " .number", "2.5")
            with serving(*flags):
                wait_for(lambda: not page.text("#offline") and "All" in page.text("#saved"))
                page.click("#open-export")
                page.type("[name=width]", "300")
                file = Path("img-src-x-ünï.png")
                wait_for(file.exists)
                assert pixels(file).shape == (150, 300, 3)
                recipe = json.loads(Image.open(file).text["gasworks:recipe"])
                assert recipe["gas_giant"]["clouds"]["high_color"] == "#00ff00"

                # The command line draws the same planet.
                exported = pixels(file)
                file.unlink()
                succeed(*shlex.split(page.value("#command"))[1:])
                assert np.abs(pixels(file) - exported).max() == 0


def test_two_artists_see_each_other_and_neither_overwrites_the_other_unawares(desk):
    page, api = desk
    name = page.session()
    api.update(name, {"gas_giant": {"clouds": {"high_color": "#112233"}}})
    wait_for(lambda: page.value(HIGH) == "#112233")
    for answer, theirs, wanted in (("#take-theirs", "#445566", "#445566"),
                                   ("#keep-mine", "#778899", "#112233")):
        page.type(HIGH, "#abcdef")
        wait_for(lambda: giant(api, page).clouds.high_color == "#abcdef")
        api.update(name, {"gas_giant": {"clouds": {"high_color": theirs}}})
        page.click("#undo")
        wait_for(lambda: "high colour" in page.text("#conflict"))
        assert giant(api, page).clouds.high_color == theirs
        page.click(answer)
        wait_for(lambda: giant(api, page).clouds.high_color == page.value(HIGH) == wanted)
        page.type(HIGH, "#112233")
        wait_for(lambda: giant(api, page).clouds.high_color == "#112233")


def test_controls_search_refuse_reset_and_drag(desk):
    page, api = desk
    page.type(HAZE + " .number", "7")
    wait_for(lambda: "is 7; it must be between 0 and 1" in page.text(HAZE + " .error"))
    page.type(COUNT + " .number", "2.5")
    wait_for(lambda: "cannot be 2.5" in page.text(COUNT + " .error"))
    page.type(HAZE + " .number", "0,75")
    wait_for(lambda: giant(api, page).clouds.haze == 0.75)
    page.click(HAZE + " .reset")
    wait_for(lambda: giant(api, page).clouds.haze == 0.4)
    assert page.text(HAZE + " .error") == ""

    page.drag(".grip.low", -6, 0)
    wait_for(lambda: giant(api, page).bands[0].south < 76 and "All" in page.text("#saved"))
    first, second = giant(api, page).bands[:2]
    assert first.south == second.north

    page.type("#search", "ringlet width")
    assert page.text("#controls label") == "Ringlet width"
    with page.redrawing():
        page.find("#layer").send_keys("rings")
        page.click("#dice")
    assert api.GetSession(name=page.session()).recipe.rings.bands
    page.type("#seed", "18446744073709551615")
    wait_for(lambda: api.GetSession(name=page.session()).seed == 2**64 - 1)
    assert giant(api, page).bands[0].south == first.south


def test_view_follows_pointer_and_keyboard_and_plays(desk):
    page, api = desk
    seen = [page.picture()]
    for act in (lambda: page.drag("#picture", 0, 60),
                lambda: page.find("#picture").send_keys("+"),
                lambda: page.find("#picture").send_keys(Keys.SHIFT, Keys.RIGHT * 5),
                lambda: page.click("#step"), lambda: page.click("#show-map")):
        with page.redrawing():
            act()
        assert not any(np.array_equal(page.picture(), picture) for picture in seen)
        seen.append(page.picture())
    page.click("#show-wind")
    wait_for(lambda: np.abs(page.picture() - seen[-1]).mean() > 2)
    page.click("#play")
    wait_for(lambda: int(page.text("#clock").split()[1]) > 5)
    page.click("#play")
    wait_for(lambda: api.GetSession(name=page.session()).steps_per_second == 0)

    # Undo goes back to the weather as it was left.
    first = page.session()
    page.click("#dice")
    wait_for(lambda: page.session() != first)
    rolled = page.session()
    page.click("#step")
    wait_for(lambda: api.GetSession(name=rolled).step == 1)
    page.click("#dice")
    wait_for(lambda: page.session() != rolled and not page.text("#growing"))
    page.click("#undo")
    wait_for(lambda: page.session() == rolled)


def test_export_says_why_engines_would_refuse_its_file(desk):
    page, _ = desk
    page.click("#open-export")
    page.click("[name=format] [value=DDS]")
    page.type("[name=width]", "102")
    wait_for(lambda: "Downloaded" in page.text("#export-status"))
    assert "multiples of 4; use 104 x 52" in page.text("#export-status")


def test_each_kind_of_export_is_one_file_that_has_the_planets_name(desk):
    page, _ = desk

    def export(kind, width, name):
        page.click(f"[name=kind][value={kind}]")
        page.type("[name=width]", width)
        wait_for(lambda: f"Downloaded {name}" in page.text("#export-status"))
        wait_for(Path(name).exists)
        return Path(name).rename(f"{kind}-{name}")

    page.click("#save")
    page.type("#save-title", "Red storm")
    wait_for(lambda: "Saved" in page.text("#notices"))
    page.driver.refresh()
    with page.redrawing():
        page.drag("#picture", 80, 40)
    page.click("#save")
    assert page.value("#save-title") == "Red storm"
    page.click("#save-dialog .close")

    page.click("#open-export")
    page.click("[name=maps][value=FLOW]")
    assert zipfile.ZipFile(export("maps", "64", "red-storm.zip")).namelist() == [
        "red-storm/red-storm_color.png", "red-storm/red-storm_flow.png"]

    view = pixels(export("view", str(page.frame().shape[1]), "red-storm.png"))
    assert cie76(view, page.frame()) < 0.5
    succeed(*shlex.split(page.value("#command"))[1:])
    assert np.abs(pixels("red-storm.png") - view).mean() < 0.01

    page.click("[name=kind][value=animation]")
    page.find("[name=frames]").send_keys(Keys.CONTROL + "a" + Keys.NULL, "3", Keys.TAB)
    page.click("[name=loop]")
    assert Image.open(export("animation", "64", "red-storm.webp")).n_frames == 3
    for extension, codec in (("mp4", "h264"), ("webm", "vp9"), ("gif", "gif")):
        page.click(f"[name=extension] [value={extension}]")
        assert subprocess.check_output([
            "ffprobe", "-v", "error", "-count_frames", "-of", "csv=p=0",
            "-show_entries", "stream=codec_name,nb_read_frames",
            export("animation", "64", f"red-storm.{extension}")], text=True).strip() == f"{codec},3"

    page.click("[name=kind][value=package]")
    page.click("[name=engine] [value=THREE]")
    files = zipfile.ZipFile(export("package", "64", "red-storm.zip")).namelist()
    succeed(*shlex.split(page.value("#command"))[1:])
    assert sorted(files) == sorted(str(p) for p in Path("red-storm").rglob("*") if p.is_file())


def test_every_field_refuses_bad_text_alike(desk):
    page, api = desk
    for opener, field, error, text, message in (
            (None, HAZE + " .number", HAZE + " .error", "abc", "Haze cannot be abc; it must be a"),
            (None, HAZE + " .number", HAZE + " .error", Keys.DELETE, "Haze cannot be empty"),
            (None, HIGH, HIGH.replace(".hex", ".error"), "#12345", "must be an opaque colour"),
            (None, "#seed", "#seed-error", "-1", "Seed cannot be -1; it must be a whole number"),
            ("#save", "#save-title", "#save-error", " ", "Name cannot be empty"),
            ("#open-export", "[name=width]", "#width-error", "1", "Width is 1; it must be")):
        if opener:
            page.click(opener)
        good = page.value(field)
        page.type(field, text)
        assert message in page.text(error)
        assert (page.value(field), page.find(field).get_attribute("aria-invalid")) == (good, "true")
        if opener:
            page.click("dialog[open] .close")
    assert api.GetSession(name=page.session()).revision == 1 and not list(Path().iterdir())
    page.type(HIGH, "rgb(255, 0, 0)")
    wait_for(lambda: giant(api, page).clouds.high_color == "#ff0000")


def test_files_give_colours_or_a_planet_and_exports_can_be_cancelled(desk, server):
    page, api = desk
    Image.new("RGB", (4, 64), "#20c040").save("green.png")
    page.find("#file").send_keys(str(Path("green.png").resolve()))
    assert page.find("[data-use=colors]") and api.GetSession(name=page.session()).revision == 1
    page.click("[data-use=colors]")
    wait_for(lambda: giant(api, page).bands[5].color == "#20c040")
    Path("bad.json").write_text('{\n"sead": 1}')
    page.find("#file").send_keys(str(Path("bad.json").resolve()))
    wait_for(lambda: "bad.json:2" in page.text("#notices"))

    page.click("#open-export")
    cancelled = 'gasworks_calls_total{code="CANCELLED",method="ExportSession"}'
    before = server.metrics().get(cancelled, 0)
    page.type("[name=width]", "16384")
    wait_for(lambda: page.find("#export-progress").get_property("value") > 0)
    page.click("#export-cancel")
    wait_for(lambda: server.metrics().get(cancelled, 0) > before)
    page.click("#export .close")

    server.succeed("render", "--preset", "ridged", "--width", 16, "-o", "old.png")
    page.find("#file").send_keys(str(Path("old.png").resolve()))
    page.click("[data-use=open]")
    wait_for(lambda: page.text("#preset-name") == "Ridged")
    assert page.all('[data-path="ridged.ramp[]"] .part')

    striped = Image.new("RGB", (128, 64), "#204080")
    striped.paste("#e0c080", (0, 20, 128, 32))
    striped.save("Striped.jpg", quality=100, subsampling=0)
    page.find("#file").send_keys(str(Path("Striped.jpg").resolve()))
    page.click("[data-use=fit]")
    wait_for(lambda: page.text("#planet-name") == "Striped")
    band, = (band for band in giant(api, page).bands if band.south < 17 <= band.north)
    assert band.color > "#d0" and not giant(api, page).clouds.source


def ask(url, path, method="POST", body="{}", **changes):
    parts = urllib.parse.urlsplit(url)
    headers = {"Host": parts.netloc, "Origin": "http://" + parts.netloc,
               "X-Studio-Secret": parts.fragment, **changes}
    connection = http.client.HTTPConnection(parts.netloc)
    connection.request(method, path, body, {k: v for k, v in headers.items() if v})
    answer = connection.getresponse()
    assert "Access-Control-Allow-Origin" not in answer.headers
    return answer.status, answer.read().decode()


@pytest.mark.quick
def test_bridge_takes_calls_only_from_its_own_page_and_keeps_the_token():
    secrets = make_secrets("secrets")
    with serving("--token-file", secrets / "tokens") as server:
        assert "needs a token" in server.fail(1, "studio", "--no-open")
        with studio("--server", server.address, "--token-file", secrets / "token") as (url, _):
            status, info = ask(url, "/api/GetServerInfo")
            assert (status, json.loads(info)["client"]) == (200, "first")
            secret = url.split("#")[1]
            for wrong in ({"Host": "site.example"}, {"Origin": "http://site.example"},
                          {"Origin": ""}, {"X-Studio-Secret": ""}, {"method": "GET"},
                          {"X-Studio-Secret": secret[::-1]}, {"method": "OPTIONS"}):
                for action in ("GetServerInfo", "Download"):
                    assert ask(url, "/api/" + action, **wrong)[0] == 403
            assert ask(url, "/", "GET", Host="site.example")[0] == 403
            assert ask(url, "/../CMakeLists.txt", "GET")[0] == 404
            status, page = ask(url, "/", "GET", **{"X-Studio-Secret": ""})
            assert status == 200 and secret not in page
            assert (secrets / "token").read_text().strip() not in page + info
            assert "INVALID_ARGUMENT" in ask(url, "/api/GetSession", body="{nonsense")[1]
            port = urllib.parse.urlsplit(url).port
            assert "--port" in fail(1, "studio", "--no-open", "--port", port,
                                    env={"XDG_DATA_HOME": str(Path.cwd())})


def test_private_server_keeps_work_for_next_time_and_is_restarted():
    env = {"XDG_DATA_HOME": str(Path.cwd())}
    with studio(env=env) as (url, process):
        request = json.dumps({"session": {"recipe": {"preset": "warped"}}})
        name = json.loads(ask(url, "/api/CreateSession", body=request)[1])["name"]
        assert "another server is using it" in fail(1, "studio", "--no-open", env=env)
        child = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text()
        os.kill(int(child), signal.SIGKILL)
        wait_for(lambda: name in ask(url, "/api/ListSessions")[1])
    with studio(env=env) as (url, _):
        assert name in ask(url, "/api/ListSessions")[1]
