"""Planets that stay warm between renders, and work that follows what is asked."""

import contextlib
import io
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from api import SMALL, Api, files_in
from support import cie76, faults_env, pixels, serving, wait_for

STEPS, DRAWS = "gasworks_steps_total", "gasworks_gpu_draws_total"
WARM = "gasworks_warm_planet_bytes"
CLASSIC = {"preset": "classic", "gas_giant": {"resolution": 32, "advected": {"resolution": 48}}}


@pytest.fixture(scope="module")
def cold():
    with serving("--warm-mib", 0, "--cache-mib", 0, "--encode-threads", 1) as running:
        yield running


def render(server, recipe, steps=0, **output):
    return files_in(Api(server).Render(recipe={**recipe, "steps": steps},
                                       output=output or {"width": 64}))


@contextlib.contextmanager
def counting(server, metric):
    """Gives a list that gets the metric's rise."""
    before, rise = server.metrics()[metric], []
    yield rise
    rise.append(server.metrics()[metric] - before)


@pytest.mark.parametrize("recipe", [SMALL, CLASSIC, {"preset": "marbled"}, {"preset": "desert"}],
                         ids=lambda recipe: recipe["preset"])
def test_bytes_are_the_same_warm_or_cold(server, cold, recipe):
    for steps, output in ((0, {}), (0, {"width": 96}), (7, {}), (24, {}), (200, {}), (30, {}),
                          (31, {"width": 64, "frames": 3}), (35, {}), (37, {})):
        assert render(server, recipe, steps, **output) == render(cold, recipe, steps, **output)
    assert cold.metrics()[WARM] == 0 < server.metrics()[WARM]


def test_further_pictures_take_no_steps_and_later_ones_start_from_the_nearest(server):
    planet = {**SMALL, "seed": 1}
    render(server, planet, 100)
    with counting(server, STEPS) as rise:
        render(server, planet, 100, width=32, maps=["NORMAL", "FLOW"])
        render(server, planet, 100, width=32, projection="GLOBE")
        render(server, planet, 100, width=16, tile={"face": "PY", "level": 1})
    assert rise == [0]
    for steps, taken in ((300, 200), (150, 50), (160, 10)):
        with counting(server, STEPS) as rise:
            render(server, planet, steps)
        assert rise == [taken]


@pytest.mark.parametrize("recipe, maps", [
    (SMALL, ["COLOR"]), ({"preset": "earthlike", "quality": "DRAFT"}, ["CLOUDS", "FLOW"]),
], ids=["giant", "weather"])
def test_warm_tile_is_one_draw(server, recipe, maps):
    tile = {"face": "PX", "level": 4}
    render(server, recipe, width=64, maps=maps, tile=tile)
    with counting(server, DRAWS) as rise:
        render(server, recipe, width=64, maps=maps, tile={**tile, "x": 9})
    assert rise == [1]


def test_requests_in_flight_share_a_planet_even_if_the_first_leaves(server, cold):
    planet = {**SMALL, "seed": 2}
    with counting(cold, STEPS) as alone:
        wanted = render(cold, planet, 2000)
    with counting(server, STEPS) as together, ThreadPoolExecutor() as pool:
        calls = [Api(server).Render(recipe={**planet, "steps": 2000}, output={"width": width})
                 for width in (16, 32, 64)]
        started = [next(call) for call in calls]
        calls[0].cancel()
        results = list(pool.map(lambda i: files_in([started[i], *calls[i]]), (1, 2)))
    assert results[1] == wanted and together == alone


def test_least_recently_used_leave_first_and_all_give_way_to_sessions(server):
    with counting(server, "gasworks_memory_reserved_bytes") as rise:
        Api(server).create()
    mib = rise[0] / 2**20
    with serving("--warm-mib", int(2.6 * mib), "--memory-budget", int(3.6 * mib)) as small:
        for width, seed in enumerate((1, 2, 1, 3), 16):
            render(small, {**SMALL, "seed": seed}, width=width)
        assert small.metrics()[WARM] == 2 * rise[0]
        with counting(small, STEPS) as steps:
            render(small, {**SMALL, "seed": 1})
        assert steps == [0]
        for _ in range(3):
            Api(small).create()
        metrics = small.metrics()
        assert (metrics[WARM], metrics['gasworks_sessions{state="paused"}']) == (0, 3)


def test_later_step_needs_room_for_only_one_planet(server, cold):
    with counting(server, "gasworks_memory_reserved_bytes") as rise:
        Api(server).create()
    with serving("--memory-budget", int(1.6 * rise[0] / 2**20)) as small:
        render(small, SMALL)
        assert render(small, SMALL, 5) == render(cold, SMALL, 5)


def test_unseen_steps_draw_no_maps(cold):
    curl = {**SMALL, "gas_giant": {"resolution": 48, "eddies": {"model": "CURL_NOISE"}}}
    rises = []
    for steps in (240, 1440):
        with counting(cold, DRAWS) as rise:
            render(cold, curl, steps)
        rises += rise
    # One draw of the wind for each interval. A draw that ends a slice counts twice.
    assert rises[1] - rises[0] == pytest.approx(100, abs=5)


def test_small_picture_from_coarse_maps_looks_like_one_from_fine_maps(server):
    api = Api(server)
    coarse, = render(server, {"preset": "jupiter"}, width=256)
    fine = api.export(api.create({"preset": "jupiter"}), width=256)
    assert 0 < cie76(pixels(io.BytesIO(coarse)), pixels(io.BytesIO(fine))) < 0.8


@pytest.mark.parametrize("options", [
    {"format": "PNG"}, {"format": "JPEG"}, {"format": "EXR"},
    {"format": "KTX2", "compression": "BC7"}], ids=lambda options: options["format"])
def test_bytes_do_not_depend_on_the_encoders_threads(server, cold, options):
    output = {"width": 600, "antialias": False, **options}
    assert render(server, {"preset": "marbled"}, **output) == render(
        cold, {"preset": "marbled"}, **output)


@contextlib.contextmanager
def with_faults(*faults, **env):
    for fault in faults:
        Path(fault).touch()
    with serving(env={**faults_env(), **env}) as running:
        yield running


def test_device_that_is_never_ready_is_waited_for_once_a_strip(server):
    output = {"width": 4096, "height": 600, "format": "RGB"}
    with with_faults("busy-gpu") as busy:
        assert not Api(busy).GetServerInfo().software
        drawn, = render(busy, {"preset": "banded"}, **output)
        assert busy.metrics()["gasworks_gpu_stalls_total"] == 3
    assert drawn == render(server, {"preset": "banded"}, **output)[0]


def test_compiling_holds_up_nobody_else():
    with with_faults() as server, ThreadPoolExecutor() as pool:
        render(server, {"preset": "warped"})
        Path("slow-compile").touch()
        slow = pool.submit(render, server, {"preset": "ridged"})
        wait_for(lambda: server.metrics()["gasworks_gpu_queue_depth"] == 1)
        assert render(server, {"preset": "warped", "seed": 1}) and not slow.done()
        Path("slow-compile").unlink()
        assert slow.result()


def test_usual_shaders_are_compiled_at_start_without_drawing():
    with with_faults("count-links", GASWORKS_NO_SHADER_WARM_UP="0") as server:
        wait_for(lambda: Path("count-links").stat().st_size > 3)
        assert server.metrics()[DRAWS] == 0
