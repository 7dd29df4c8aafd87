"""Other devices, drivers and shader stages: what they change, and that each is named."""

import io
import json
from pathlib import Path

import numpy as np
import pytest

from api import SMALL, Api, files_in
from support import SMALL as SMALL_FLAGS
from support import cie76, copy_shaders, edit_shader, faults_env, pixels, refuse, serving

# Draws through Vulkan, on the CPU.
ZINK = {"GALLIUM_DRIVER": "zink", "LIBGL_ALWAYS_SOFTWARE": "1"}


def renderer_of(server):
    info = server.json("info")
    return {"device": info["renderer"], "driver": info["gl_version"],
            "shader_stage": info["shader_stage"]}


@pytest.mark.parametrize("stage", ["fragment", "compute"])
def test_renderer_is_named_in_info_manifests_and_metrics(stage):
    with serving("--shader-stage", stage) as server:
        renderer = renderer_of(server)
        assert renderer["shader_stage"] == stage and renderer["driver"].startswith("4.")
        assert all(value in server.succeed("info") for value in renderer.values())
        for _ in ("drawn", "from the cache"):
            server.succeed("render", "banded", "--width", 32, "--manifest", "m.json", "-o", "m.png")
            assert json.loads(Path("m.json").read_text())["renderer"] == renderer
        [series] = [name for name in server.metrics() if name.startswith("gasworks_device_info")]
        assert all(f'{label}="{renderer[key]}"' in series for label, key in (
            ("renderer", "device"), ("driver", "driver"), ("shader_stage", "shader_stage")))


def test_auto_goes_by_the_device_and_a_flag_overrules_it():
    Path("hopper").touch()
    for flags, stage in (((), "compute"), (("--shader-stage", "fragment"), "fragment")):
        with serving(*flags, env=faults_env()) as server:
            assert renderer_of(server)["shader_stage"] == stage
    assert "--shader-stage" in refuse(2, "--shader-stage", "vertex")


@pytest.mark.parametrize("stage, fails", [("fragment", False), ("compute", True)])
@pytest.mark.quick
def test_only_the_compute_stage_runs_compute_shaders(stage, fails):
    copy_shaders()
    edit_shader("lib/stage.glsl", "storeOutputs();\n", "nonsense();\n")
    with serving("--shader-dir", "shaders", "--shader-stage", stage) as server:
        arguments = "render", "banded", "--width", 32, "-o", "map.png"
        if fails:
            assert "lib/stage.glsl:" in server.fail(1, *arguments)
        else:
            server.succeed(*arguments)


def test_compute_shaders_do_without_an_extension_that_the_driver_refuses():
    copy_shaders()
    edit_shader("lib/stage.glsl", " && defined(GL_NV_compute_shader_derivatives)", "")
    edit_shader("lib/stage.glsl", "derivative_group_quadsNV", "refused")
    with serving("--shader-dir", "shaders", "--shader-stage", "compute") as server:
        server.succeed("render", "banded", "--width", 32, "-o", "map.png")
    assert pixels("map.png").std() > 5


def test_session_says_when_another_renderer_carries_it_on():
    with serving("--state-dir", "state") as server:
        name = Api(server).create()
        first, picture = renderer_of(server), Api(server).export(name)
        server.succeed("session", "save", name.split("/")[1], "-o", "saved.gasworks")
    with serving("--state-dir", "state") as server:
        assert Api(server).export(name) == picture
        assert Api(server).GetSession(name=name).notice == ""
    for flags, env in ((("--shader-stage", "compute"), {}), ((), ZINK)):
        with serving("--state-dir", "state", *flags, env=env) as server:
            api, second = Api(server), renderer_of(server)
            assert second != first
            assert cie76(pixels(io.BytesIO(api.export(name))), pixels(io.BytesIO(picture))) < 1
            restored = server.json("session", "restore", "saved.gasworks")
            for notice in (api.GetSession(name=name).notice, restored["notice"]):
                assert all(value in notice for value in (*first.values(), *second.values()))


def test_second_driver_agrees_on_a_new_planet_and_repeats_its_own_bytes():
    def drawn(env):
        with serving(env=env) as server:
            [png] = files_in(Api(server).Render(recipe=SMALL, output={"width": 256}))
            server.succeed("view", *SMALL_FLAGS, "--steps", 600, "--width", 64, "-o", "old.png")
            return renderer_of(server), png, Path("old.png").read_bytes()

    usual, zink = drawn({}), drawn(ZINK)
    assert "zink" in zink[0]["device"] and "zink" not in usual[0]["device"]
    assert cie76(pixels(io.BytesIO(zink[1])), pixels(io.BytesIO(usual[1]))) < 1
    assert drawn(ZINK) == zink


# Each tile lies on slopes. Level 5 has the detail of the largest whole maps.
TILES = [("jupiter@2", "pz/10/640/533"), ("jupiter@2", "pz/5/20/16"),
         ("jupiter@1", "pz/10/640/533"), ("classic@1", "pz/10/640/533"),
         ("ridged@1", "pz/10/640/533"), ("rocky@2", "pz/10/640/533")]


def normals(shaders, tiles):
    with serving("--shader-dir", shaders, "--no-uniform-relay") as server:
        for preset, tile in tiles:
            server.succeed("render", preset, "--tile", tile, "--map", "normal", "-o", "normal.png")
            yield pixels("normal.png")[..., :2]


def test_normals_show_no_steps_with_the_samplers_of_a_gpu():
    """The error is a root mean square, in levels."""
    exact = list(normals(copy_shaders().rename("exact"), TILES))
    coarse = copy_shaders(gpu_filtering=True)
    errors = [np.sqrt(np.mean((ours - wanted) ** 2))
              for ours, wanted in zip(normals(coarse, TILES), exact)]
    assert max(errors) < 0.5, errors

    edit_shader("lib/filtering.glsl", "#if !FOR_SOFTWARE || MAGNIFIED", "#if 0")
    [stepped] = normals(coarse, TILES[:1])
    assert np.sqrt(np.mean((stepped - exact[0]) ** 2)) > 5
