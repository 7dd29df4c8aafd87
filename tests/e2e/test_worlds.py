"""Physical facts about solid worlds with geology and weather, as their maps show them."""

import numpy as np
import pytest

from api import Api, files_in
from readers import magick

WIDTH = 512
SINES = np.linspace(1, -1, WIDTH // 2 + 1)[:-1] - 2 / WIDTH
LATITUDES = np.abs(np.degrees(np.arcsin(SINES)))[:, None] * np.ones(WIDTH)


@pytest.fixture
def maps(server, tmp_path):
    """Maps from 0 to 1 in which pixels have equal areas, unless the output says otherwise."""
    api = Api(server)

    def draw(names, preset="earthlike@2", world=None, output=None, **recipe):
        recipe = {"preset": preset, "seed": 7, "quality": "DRAFT", **recipe}
        recipe["solid"] = {**recipe.get("solid", {}), "world": world or {}}
        output = {"projection": "EQUAL_AREA", "width": WIDTH, "height": WIDTH // 2,
                  "bit_depth": 16, "maps": names.upper().split(), **(output or {})}
        output = {key: value for key, value in output.items() if value is not None}
        result = []
        for data in files_in(api.Render(recipe=recipe, output=output)):
            (tmp_path / "map.png").write_bytes(data)
            result.append(magick(tmp_path / "map.png", "rgba"))
        return result
    return draw


def globe(**camera):
    return {"projection": "GLOBE", "width": 256, "height": 256, "maps": None, "camera": camera}


@pytest.mark.parametrize("seed, cover", [(1, 3), (2, 30), (7, 68), (3, 97)])
@pytest.mark.quick
def test_sea_covers_what_was_asked(maps, seed, cover):
    height, = maps("height", seed=seed, world={"sea_cover": cover})
    assert 100 * (height[..., 0] < 0.5).mean() == pytest.approx(cover, abs=2)


def test_heights_cluster_at_the_sea_floor_and_the_continents(maps):
    height = maps("height")[0][..., 0]
    floor, slope, continents = ((abs(height - level) < 0.05).mean() for level in (0.28, 0.42, 0.53))
    assert min(floor, continents) > 4 * slope


def test_maps_agree_on_where_the_sea_and_the_forests_are(maps):
    color, height, normal, roughness, biome = maps(
        "color height normal roughness biome", solid={"ice_latitude": 90})
    sea, land = height[..., 0] < 0.47, height[..., 0] > 0.51
    assert np.array_equal(biome[..., 0], height[..., 0])
    assert np.quantile(roughness[sea, 0], 0.99) < 0.41
    assert np.quantile(roughness[land, 0], 0.1) > 0.9
    assert np.quantile(abs(normal[sea, :2] - 0.5), 0.99) < 0.002
    assert (color[sea, 2] > color[sea, 0]).mean() > 0.99
    wet, dry = land & (biome[..., 1] > 0.75) & (LATITUDES < 45), land & (biome[..., 1] < 0.25)
    assert (color[wet, 1] > color[wet, 0]).mean() > 0.9
    assert (color[dry, 1] > color[dry, 0]).mean() < 0.1
    eastward = np.roll(height[..., 0], -1, 1) - np.roll(height[..., 0], 1, 1)
    inland = land & np.roll(land, 1, 1) & np.roll(land, -1, 1) & (LATITUDES < 45)
    assert np.corrcoef(eastward[inland], normal[inland, 0])[0, 1] < -0.6


def test_deserts_lie_in_the_subtropics_under_clear_skies(maps):
    biome, clouds = maps("biome clouds")
    land, moisture, cover = biome[..., 0] > 0.5, biome[..., 1], clouds[..., 3]
    subtropics = abs(LATITUDES - 24) < 6
    assert moisture[land & subtropics].mean() < moisture[land & (LATITUDES < 8)].mean() - 0.3
    assert cover[land & (moisture < 0.2)].mean() < 0.3 * cover[~land].mean()
    assert cover[subtropics].mean() < min(cover[LATITUDES < 8].mean(), cover[LATITUDES > 45].mean())
    # From haze to anvil.
    assert np.histogram(cover, np.linspace(0, 0.95, 6))[0].min() > 0.005 * cover.size


def test_a_colder_world_has_more_ice_and_a_wetter_one_more_forest(maps):
    def share(world, test):
        color, = maps("color", world=world)
        return test(color[..., 0], color[..., 1], color[..., 2]).mean()

    def white(red, green, blue):
        return np.minimum(red, blue) > 0.7

    def forest(red, green, blue):
        return (green > 1.2 * red) & (green > blue)
    assert share({"temperature": 0}, white) > 2 * share({}, white) > 0
    assert share({}, forest) > 2 * share({"rainfall": 300}, forest)


def test_cities_keep_to_coasts(maps):
    height, lights = maps("height emission")
    sea = height[..., 0] < 0.5
    near_sea = sum(np.roll(sea, (y, x), (0, 1)) for y in (-1, 0, 1) for x in (-1, 0, 1)) > 0
    light = lights[..., 0] ** 2.2
    assert light[near_sea & ~sea].mean() > 1.5 * light[~near_sea].mean() > 0
    assert light[height[..., 0] < 0.45].mean() < 0.01 * light[~sea].mean()


def test_cities_give_as_much_light_at_any_scale(maps):
    lights = maps("emission")[0][..., 0]
    row, column = np.unravel_index(np.argmax(lights * (LATITUDES < 60)), lights.shape)
    north, east = np.degrees(np.arcsin(SINES[row])), (column + 0.5) * 360 / WIDTH - 180
    region = {"south": north - 6, "north": north + 6, "west": east - 6, "east": east + 6}
    small, large = ((maps("emission", output={
        "projection": "EQUIRECT", "region": region, "width": width, "height": width,
    })[0][..., 0] ** 2.2).mean() for width in (32, 512))
    assert small == pytest.approx(large, rel=0.25)


def test_clouds_move_with_the_flow_map(maps):
    plate = {"projection": "EQUIRECT"}
    before, flow = maps("clouds flow", output=plate, steps=40)
    after, = maps("clouds", output=plate, steps=42)
    # In that time the westerlies carry cloud about a pixel east, and the trades half that west.
    for rows, eastward in ((slice(50, 72), 1), (slice(184, 206), 1), (slice(112, 144), -1)):
        def error(shift):
            return abs(np.roll(before[rows, :, 3], shift, 1) - after[rows, :, 3]).mean()
        assert error(eastward) < 0.9 * error(-eastward)
        assert eastward < 0 or error(eastward) < error(0)
        assert (flow[rows, :, 0].mean() - 0.5) * eastward > 0.02


def test_lava_plains_are_low_dark_and_smooth(maps):
    color, height, normal = maps("color height normal", "rocky@2")
    plains = color[..., 1] < np.quantile(color[..., 1], 0.1)
    slopes = np.hypot(*np.moveaxis(normal[..., :2] - 0.5, -1, 0))
    assert height[plains, 0].mean() < height[~plains, 0].mean() - 0.02
    assert np.median(slopes[plains]) < 0.5 * np.median(slopes[~plains])


@pytest.mark.parametrize("preset, place", [("earthlike@2", None), ("rocky@2", (10, 10))])
def test_detail_keeps_coming_down_to_a_64k_map(maps, preset, place):
    if place is None:
        heights = maps("height", preset)[0][..., 0]
        row, column = np.unravel_index(np.argmax(heights * (LATITUDES < 40)), heights.shape)
        place = np.degrees(np.arcsin(SINES[row])), (column + 0.5) * 360 / WIDTH - 180
    contrasts = []
    for around in (4096, 65536):
        reach = 64 * 360 / around
        region = {"south": place[0] - reach, "north": place[0] + reach,
                  "west": place[1] - reach, "east": place[1] + reach}
        pictures = maps("color normal", preset, output={
            "projection": "EQUIRECT", "region": region, "width": 128, "height": 128})
        contrasts.append([abs(np.diff(each[..., 1], 2)).mean() for each in pictures])
    assert (np.array(contrasts[1]) > 0.4 * np.array(contrasts[0])).all()


def test_relief_casts_shadows_when_the_sun_is_low(maps):
    """A slope that faces the sun is dark only where something stands in the way."""
    body = {"relief": 6, "limb_darkening": 1}
    flat = {"saturation": 0, "moisture": {"range_low": 0.2, "range_high": 0.2}}
    lit, = maps("", "rocky@2", {"lava_plains": 0}, globe(latitude=0, zoom=12, sun_azimuth=78,
                sun_elevation=0), body=body, solid=flat)
    reach = np.degrees(1.04 / 12)
    normal, = maps("normal", "rocky@2", {"lava_plains": 0}, {
        "projection": "EQUIRECT", "width": 256, "height": 256,
        "region": {"south": -reach, "north": reach, "west": -reach, "east": reach}},
        body=body, solid=flat)
    sunward = normal[..., 0] > 0.53
    assert 0.05 < (lit[sunward, 1] < 0.5 * np.median(lit[sunward, 1])).mean() < 0.5
