"""What an artist does on the planet itself, with 150 ms added to every call."""

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver.common.keys import Keys

from api import Api, as_before_lighting
from browser import browsing, studio
from support import cie76, wait_for

DELAY = 150
# Straight below the camera, and so close together that their handles overlap.
STORMS = [{"latitude": 10, "longitude": -30, "radius": 12, "color": "#c02020", "drift": 0},
          {"latitude": 10, "longitude": -27, "radius": 2, "color": "#2020c0", "drift": 0},
          {"latitude": -30, "longitude": -30, "radius": 4, "color": "#20c020"}]
GIANT = {"gas_giant": {"resolution": 48, "storms": STORMS,
                       "bands": [{"south": -90, "north": 35, "color": "#d0c0a0", "speed": 60},
                                 {"south": 35, "north": 90, "color": "#806040"}]},
         "body": {"tilt": 0}}
TURBULENCE = '[data-path="gas_giant.eddies.speed"] .number'


class Desk:
    def __init__(self, server, url, page):
        self.api, self.url, self.page = Api(server), url, page

    def open(self, recipe):
        name = self.api.create(recipe)
        self.page.slow_down(0)
        self.page.driver.get(self.url.replace("#", f"?session={name.split('/')[1]}#"))
        self.page.shows("sharp")
        self.page.slow_down(DELAY)
        return self.page

    def recipe(self):
        wait_for(lambda: "All" in self.page.text("#saved"))
        return self.api.GetSession(name=self.page.session()).recipe

    def giant(self):
        return self.recipe().gas_giant


def desk_with(server, webgl):
    with studio("--server", server.address) as (url, _), browsing(url[:url.index("#")] + "icon.svg",
                                                                  "900,640", webgl) as page:
        yield Desk(server, url, page)


@pytest.fixture(scope="module")
def desk(server):
    yield from desk_with(server, webgl=False)


@pytest.fixture(scope="module")
def webgl_desk(server):
    yield from desk_with(server, webgl=True)


def reduced(picture):
    """For comparing, as a slow browser draws fewer pixels."""
    return np.asarray(Image.fromarray(picture.astype(np.uint8)).reduce(8), float)


def pull(page, start, right, down):
    page.at(*start).click_and_hold().move_by_offset(right // 2, down // 2).move_by_offset(
        right // 2, down // 2).release().perform()


def test_paused_edit_shows_a_draft_and_then_its_settled_weather_and_undo_is_exact(desk):
    page = desk.open({**GIANT, "steps": 30})
    first = page.frame()
    page.run("window.seen = []; new MutationObserver(() => seen.push(picture.dataset.quality))"
             ".observe(picture, {attributeFilter: ['data-quality']})")
    with page.redrawing():
        page.type(TURBULENCE, "120")
    assert page.run("return seen")[-2:] == ["draft", "sharp"]
    edited = page.frame()
    assert (np.abs(edited - first).max(axis=-1) > 8).sum() > 500
    with page.redrawing():
        page.click("#undo")
    assert np.array_equal(page.frame(), first)
    grown = {**GIANT, "steps": 30, "gas_giant": {**GIANT["gas_giant"], "eddies": {"speed": 120}}}
    assert np.array_equal(desk.open(grown).frame(), edited)


def test_undo_brings_back_weather_that_was_edited_while_it_played(desk):
    page = desk.open(GIANT)
    page.click("#play")
    wait_for(lambda: page.text("#play") == "Pause")
    page.type(TURBULENCE, "120")
    wait_for(lambda: desk.giant().eddies.speed == 120)
    page.click("#play")
    wait_for(lambda: page.text("#play") == "Play")
    played, session = page.frame(), page.session()
    with page.redrawing():
        page.type(TURBULENCE, "5")
    settled = page.frame()
    for button, wanted in (("#undo", played), ("#redo", settled)):
        with page.redrawing():
            page.click(button)
        assert np.array_equal(page.frame(), wanted)
    assert page.session() == session


def test_drag_takes_the_nearest_storm_and_a_rim_resizes_it(desk):
    page = desk.open({**GIANT, "steps": 200})
    before = desk.giant().storms
    pull(page, page.offset(".handle:nth-child(1)"), 0, -30)
    first, second, _ = desk.giant().storms
    assert first.latitude > 15 and second == before[1]
    page.click("#undo")

    # A storm that has drifted ends up under the pointer too, in the server's picture.
    start = page.offset(".handle:nth-child(3)")
    with page.redrawing():
        pull(page, start, -40, 10)
    frame = page.frame()
    rows, columns = np.nonzero(frame[..., 1] > 1.6 * frame[..., 0] + 20)
    middle = np.array([columns.mean() - frame.shape[1] / 2, rows.mean() - frame.shape[0] / 2])
    assert middle == pytest.approx(start + (-40, 10), abs=4)

    radius = frame.shape[0] / 2 * 0.92 / 1.04 * np.sin(np.radians(12))
    pull(page, (0, -radius), 0, -int(radius / 2))
    grown = desk.giant().storms[0]
    assert (grown.latitude, grown.radius) == (10, pytest.approx(18, abs=1.5))


def test_band_is_recoloured_and_its_edge_and_its_jet_are_dragged(desk):
    page = desk.open(GIANT)
    radius = page.frame().shape[0] / 2 * 0.92 / 1.04
    edge = -radius * np.sin(np.radians(35 - 10))
    page.at(0, edge - 30).click().perform()
    assert page.text("#inspector-title") == "35.0°N to 90.0°N"
    page.find("#inspector [aria-label=Lightness]").send_keys(Keys.END)
    assert [band.color for band in desk.giant().bands] == ["#d0c0a0", "#ffffff"]

    pull(page, (0, edge), 0, -20)
    south, north = desk.giant().bands
    wanted = 10 + np.degrees(np.arcsin((20 - edge) / radius))
    assert south.north == north.south == pytest.approx(wanted, abs=1)

    page.click("#tool-jets")
    pull(page, (0, edge - 26), -40, 0)
    north = desk.giant().bands[1]
    assert north.speed - north.shear / 2 == pytest.approx(-40 * 150 / (radius / 2), abs=3)
    for _ in range(3):
        page.click("#undo")
    assert desk.giant() == desk.api.ResolveRecipe(recipe=GIANT).gas_giant


def test_explore_keeps_what_is_locked_and_goes_from_near_to_wild(desk):
    def variation(wildness, *locks):
        page.click("#open-explore")
        page.find("#wildness").send_keys(wildness)
        for box in page.all("#locks input"):
            if box.is_selected() != (box.get_attribute("value") in locks):
                box.click()
        page.click("#variations .card:first-child:enabled")
        wait_for(lambda: page.find("#undo").is_enabled())
        recipe = desk.recipe()
        page.click("#undo")
        assert desk.giant() == own.gas_giant
        return recipe

    def colors(recipe):
        return [one.color for one in (*recipe.gas_giant.bands, *recipe.gas_giant.storms)]

    def places(recipe):
        return np.array([(storm.latitude, storm.longitude) for storm in recipe.gas_giant.storms])

    page = desk.open({**GIANT, "rings": {"bands": [{}]}})
    own = desk.recipe()
    recoloured = variation(Keys.END, "bands", "storms", "rings")
    assert colors(recoloured) != colors(own) and np.array_equal(places(recoloured), places(own))
    assert (recoloured.rings, recoloured.seeds) == (own.rings, own.seeds)
    assert recoloured.gas_giant.bands[0].north == 35
    near, wild = variation(Keys.HOME, "palette"), variation(Keys.END, "palette")
    assert colors(near) == colors(wild) == colors(own) and wild.rings != own.rings
    assert np.abs(places(near) - places(own)).max() < 2 < np.abs(places(wild) - places(own)).max()

    page = desk.open({"solid": {"model": "GEOLOGY"}, "quality": "DRAFT"})
    own = desk.recipe()
    assert page.text("[data-group=Essentials] label").startswith("Sea cover|Continents|Mountains")
    kept = variation(Keys.END, "land")
    assert (kept.solid.world, kept.seeds.surface) == (own.solid.world, own.seeds.surface)


def test_gradient_is_edited_and_a_held_key_shows_the_last_save(desk):
    page = desk.open({"preset": "warped"})
    page.type('[data-path="grading.hue"] .number', "90")
    page.click("#save")
    page.type("#save-title", "Turned")
    wait_for(lambda: "Saved" in page.text("#notices"))
    with page.redrawing():
        page.click("#show-map")
    saved = page.frame()

    with page.redrawing():
        page.click("[aria-label='Ember gradient']")
    stops = desk.recipe().grading.gradient
    page.drag(".stop:first-child", -20, 0)
    page.type(".stop-fields .hex", "navy")
    page.at(selector=".gradient", right=-page.find(".gradient").rect["width"] / 2 + 2,
            down=-8).click().perform()
    first, *rest, added = desk.recipe().grading.gradient
    assert first.color == "#000080" and first.position < stops[0].position and rest == stops[1:]
    assert added.position < first.position

    with page.redrawing():
        page.click("#show-map")
    with page.redrawing():
        page.click("#show-map")
    page.at().key_down("c").perform()
    assert cie76(page.frame("#before"), saved) < 0.5 < cie76(page.frame(), saved)
    assert page.text("#comparing") == "As last saved"
    page.at().key_up("c").perform()
    assert not page.find("#before").is_displayed()


def test_zoom_keeps_what_is_under_the_pointer_and_reset_undoes_it(desk):
    page = desk.open(GIANT)
    for _ in ("globe", "flat map"):
        whole = page.frame()
        spot = page.offset(".handle:nth-child(3)")
        with page.redrawing():
            for _ in range(4):
                page.wheel(*spot, -150)
        frame = page.frame()
        assert page.offset(".handle:nth-child(3)") == pytest.approx(spot, abs=4)
        x, y = (spot + np.array(frame.shape[1::-1]) / 2).astype(int)
        green = [(picture[..., 1] > 1.6 * picture[..., 0] + 20) for picture in (whole, frame)]
        assert green[1][y, x] and green[1].sum() > 6 * green[0].sum()
        with page.redrawing():
            page.find("#picture").send_keys("0")
        assert np.array_equal(page.frame(), whole)
        with page.redrawing():
            page.click("#show-map")


@pytest.mark.parametrize("recipe", [
    {**GIANT, "body": {"tilt": 20, "oblateness": 0.1}, "rings": {"bands": [{}]}},
    {"preset": "earthlike@1"}], ids=["ringed giant", "solid"])
def test_browser_draws_a_move_with_no_server_and_the_servers_frame_agrees(webgl_desk, recipe):
    page = webgl_desk.open(recipe)
    still = page.picture()
    page.go_offline()
    pull(page, (-220, 120), 60, 40)
    page.wheel(20, 10, -100)
    page.find("#picture").send_keys(Keys.SHIFT, Keys.RIGHT * 4)
    page.shows("local")
    local = page.screenshot()
    page.slow_down(DELAY)
    local, exact, still = map(reduced, (local, page.picture(), still))
    assert cie76(local, exact) < 2 < cie76(local, still) / 3


def drawn_locally(page, *keys):
    """The browser's own picture after some keys, reduced. The page must be offline."""
    page.run("picture.dataset.quality = ''")
    page.find("#picture").send_keys(*keys)
    page.shows("local")
    page.driver.execute_async_script("requestAnimationFrame(arguments[0])")
    return reduced(page.screenshot())


def test_browser_draws_the_shadows_of_relief_where_the_server_does(webgl_desk):
    page = webgl_desk.open({"preset": "rocky@2", "body": {"relief": 8}})
    page.go_offline()
    shadowed = drawn_locally(page, Keys.SHIFT, Keys.LEFT * 8)
    # The same view again, with one uniform held at 0.
    page.run("""const gl = local.getContext('webgl2');
                const locate = gl.getUniformLocation.bind(gl);
                gl.getUniformLocation = (program, name) => name === 'shadowHeight'
                  ? gl.uniform1f(locate(program, name), 0) : locate(program, name);""")
    bare = drawn_locally(page, Keys.SHIFT, Keys.LEFT, Keys.RIGHT)
    page.slow_down(DELAY)
    exact = reduced(page.picture())
    shadows = (bare - shadowed).mean(-1) > 8
    assert shadows.sum() > 15
    assert cie76(shadowed[shadows], exact[shadows]) < 0.6 * cie76(bare[shadows], exact[shadows])


def test_browsers_lighting_follows_an_edit_before_its_textures_do(webgl_desk):
    page = webgl_desk.open({**GIANT, "atmosphere": {"height": 0.05}})
    before = reduced(page.picture())
    page.driver.execute_cdp_cmd("Network.enable", {})
    page.driver.execute_cdp_cmd("Network.setBlockedURLs", {"urls": ["*/ExportSession"]})
    try:
        webgl_desk.api.update(page.session(), {"atmosphere": {"fog_density": 8,
                                                              "fog_color": "#2040ff"}})
        page.shows("quick")
        page.go_offline()
        local = drawn_locally(page, Keys.SHIFT, Keys.RIGHT)
    finally:
        page.driver.execute_cdp_cmd("Network.setBlockedURLs", {"urls": []})
    page.slow_down(DELAY)
    assert cie76(local, reduced(page.picture())) < 2 < cie76(local, before) / 3


def test_studio_says_that_a_server_sends_no_lighting_and_shows_its_frames(server, webgl_desk):
    page = webgl_desk.page
    session = webgl_desk.api.create(GIANT).split("/")[1]
    with as_before_lighting(server) as address, studio("--server", address) as (url, _):
        page.slow_down(0)
        page.driver.get(url.replace("#", f"?session={session}#"))
        wait_for(lambda: "too old to send its lighting" in page.text("#notices"))
        with page.redrawing():
            page.find("#picture").send_keys(Keys.RIGHT)
        assert not page.all("#local.shown") and page.frame().mean() > 20
        page.driver.get("about:blank")


def test_any_map_is_shown_on_the_globe(webgl_desk):
    page = webgl_desk.open(GIANT)
    with page.redrawing():
        page.click("#map [value=FLOW]")
    picture = page.picture()
    height, width, _ = picture.shape
    # The wind is east, in red, south of the bands' edge, and there is none north of it.
    south, north = (np.median(picture[row, width // 2 - 60:width // 2 - 20], axis=0)
                    for row in (int(0.62 * height), int(0.22 * height)))
    assert south[0] > north[0] + 20 and north == pytest.approx((128, 128, 0), abs=15)
    assert not page.find("#show-map").is_selected()
    assert page.find("#map [value=BIOME]").get_property("hidden")


def test_close_view_gets_finer_maps_of_its_own_part(webgl_desk):
    page = webgl_desk.open({"preset": "earthlike@1"})
    with page.redrawing():
        page.click("#map [value=BIOME]")
    page.go_offline()
    page.find("#picture").send_keys("+" * 16)
    page.shows("local")
    coarse = page.screenshot()[60:]
    page.slow_down(DELAY)
    fine = page.picture()[60:]
    assert cie76(coarse, fine) < cie76(coarse, fine[::-1]) / 2
    assert np.abs(np.diff(fine, axis=1)).mean() > 1.2 * np.abs(np.diff(coarse, axis=1)).mean()


def test_weather_plays_on_through_a_move_and_on_a_map(webgl_desk):
    def step():
        return int(page.text("#clock").split()[1])

    page = webgl_desk.open(GIANT)
    page.click("#play")
    pull(page, (-220, 120), 60, 40)
    for choice, quality in (("''", "quick"), ("HEIGHT", "local")):
        page.click(f"#map [value={choice}]")
        page.shows(quality)
        before, start = page.screenshot(), step()
        wait_for(lambda: step() > start + 10 and cie76(before, page.screenshot()) > 0.1)
    page.click("#play")
    page.shows("sharp")
    assert step() == webgl_desk.api.GetSession(name=page.session()).step
