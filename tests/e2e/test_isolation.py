"""No call takes more than its share: of work, memory, temporary files, decoding or drawing."""

import base64
import io
import os
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from PIL import Image

from api import NARROW, SMALL, Api, files_in, pb, refusal
from support import serving, wait_for

TINY = {"preset": "jupiter", "gas_giant": {"resolution": 16}}


def picture(image, kind="PNG", **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return {"data": base64.b64encode(file.getvalue()).decode()}


def restore(api, file, request_id=""):
    return api.stub.RestoreSession(
        iter([pb.RestoreSessionRequest(data=file, request_id=request_id)]), timeout=300)


def test_every_call_that_does_work_is_refused_at_once_beyond_max_cost():
    with serving("--state-dir", "state") as server:
        api = Api(server)
        name = api.create(SMALL)
        [file] = files_in(api.SaveSession(name=name))
    without_checkpoint = file[:file.index(b"Gasworks checkpoint\n")]
    with serving("--state-dir", "state", "--max-cost", 5) as server:
        api = Api(server)
        for call in (
                lambda: list(api.Render(recipe={"preset": "warped"}, output={"width": 4096})),
                lambda: list(api.Render(recipe={**TINY, "steps": 100000}, output={"width": 16})),
                lambda: api.create({**TINY, "steps": 100000}),
                lambda: api.StepSession(name=name, steps=100000),
                lambda: list(api.ExportSession(name=name, output={"width": 4096})),
                lambda: list(api.ExportSession(name=name, output={"width": 16, "frames": 1000})),
                lambda: list(api.ExportSession(
                    name=name, output={"width": 16, "frames": 1000, "loop": True})),
                lambda: restore(api, without_checkpoint)):
            assert re.match(r"INVALID_ARGUMENT: .*cost is \d+; this server's --max-cost is 5,",
                            refusal(call))
        assert server.metrics()["gasworks_gpu_draws_total"] == 0
        assert "--max-cost" in refusal(lambda: api.PreviewSession(name=name, output={"width": 999}))
        assert restore(api, file).step == 0
        assert api.StepSession(name=name, steps=3).step == 3
        assert api.GetServerInfo().limits["max-cost"] == 5


def test_all_the_limits_at_once_are_refused_unless_max_cost_is_zero(server):
    request = {"recipe": {"steps": 100000}, "output": {"width": 16384, "frames": 1000}}
    assert "--max-cost" in refusal(lambda: next(Api(server).Render(**request)))
    with serving("--max-cost", 0) as unlimited:
        call = Api(unlimited).Render(**request)
        assert next(call).HasField("started")
        call.cancel()


def test_export_that_would_not_fit_is_refused_before_it_is_simulated():
    with serving("--memory-budget", 8) as server:
        api = Api(server)
        error = refusal(lambda: list(api.Render(recipe=SMALL, output={"width": 4096})))
        assert error.startswith("RESOURCE_EXHAUSTED") and "--memory-budget of 8 MiB" in error
        assert server.metrics()["gasworks_steps_total"] == 0
        assert server.metrics()["gasworks_memory_reserved_bytes"] == 0


def temporary_bytes(server, folder):
    """Of the nameless files that the server has open there."""
    total = 0
    for link in Path(f"/proc/{server.process.pid}/fd").iterdir():
        try:
            total += link.stat().st_size if os.readlink(link).startswith(str(folder)) else 0
        except FileNotFoundError:
            pass
    return total


def test_pictures_embedded_in_every_png_do_not_overfill_the_spool(server, tmp_path):
    table = picture(Image.frombytes("RGB", (256, 256), os.urandom(3 << 16)))
    request = {"recipe": {"preset": "earthlike@1", "solid": {"biome_table": table}},
               "output": {"width": 16, "frames": 24, "antialias": False}}
    wanted = files_in(Api(server).Render(**request))
    assert sum(map(len, wanted)) > 4 << 20
    with serving("--cache-mib", 1, env={"TMPDIR": str(tmp_path)}) as small:
        calls = [Api(small, *NARROW).Render(**request) for _ in range(2)]
        firsts = [next(call) for call in calls]
        peak = 0
        for first, call in zip(firsts, calls):
            events = [first]
            for event in call:
                events.append(event)
                peak = max(peak, temporary_bytes(small, tmp_path))
            assert files_in(events) == wanted
        assert 1 << 20 < peak <= 2 << 20


@pytest.mark.parametrize("kind", ["EXR", "KTX2", "DDS", "GLB"])
def test_files_that_wait_until_they_are_whole_stay_within_max_spool(kind):
    with serving("--max-spool-mib", 1) as server:
        def render(width):
            return files_in(Api(server).Render(recipe={"preset": "banded"}, output={
                "width": width, "format": kind, "compression": "NONE", "antialias": False}))

        assert "--max-spool-mib of 1" in refusal(lambda: render(2048))
        if kind != "GLB":  # Its sphere alone is larger.
            assert render(64)


@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
def test_large_picture_holds_up_no_small_one_and_its_decoding_ends_with_its_call(kind):
    large, small = (picture(Image.new("L", size, 99), kind) for size in ((16384, 8192), (8, 8)))
    with serving() as server:
        api = Api(server)
        request = pb.ResolveRecipeRequest()
        request.recipe.colors_from.data = base64.b64decode(large["data"])
        slow = api.stub.ResolveRecipe.future(request)
        memory = Path(f"/proc/{server.process.pid}/statm")
        wait_for(lambda: int(memory.read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") > 3e8)
        api.ResolveRecipe(recipe={"colors_from": small})
        slow.cancel()
        wait_for(lambda: server.metrics()["gasworks_calls_in_flight"] == 0)
        assert 'gasworks_calls_total{code="CANCELLED",method="ResolveRecipe"}' in server.metrics()


def test_equal_frames_are_drawn_once_and_other_views_get_their_own():
    with serving() as server, ThreadPoolExecutor(8) as pool:
        api = Api(server)
        name = api.create(TINY)
        watches = [api.WatchSession(name=name, output={"width": width})
                   for width in [32] * 6 + [48] * 2]
        for revision in (1, 2, 3):
            frames = list(pool.map(
                lambda watch: next(e.frame for e in watch if e.HasField("frame")), watches))
            assert [(frame.revision, frame.width) for frame in frames] == (
                [(revision, 32)] * 6 + [(revision, 48)] * 2)
            assert server.metrics()["gasworks_render_duration_seconds_count"] == 2 * revision
            api.update(name, {"gas_giant": {"clouds": {"haze": revision / 4}}})


def test_restore_is_repeated_only_with_the_same_file():
    with serving("--state-dir", "state") as server:
        api = Api(server)
        one, other = (files_in(api.SaveSession(name=api.create({"preset": preset})))[0]
                      for preset in ("warped", "banded"))
        name = restore(api, one, "id").name
    with serving("--state-dir", "state") as server:
        api = Api(server)
        for wrong in (other, one[:-1], b""):
            assert refusal(lambda: restore(api, wrong, "id")).startswith(
                'INVALID_ARGUMENT: request_id "id" was used for something else')
        assert restore(api, one, "id").name == name
        assert api.GetServerInfo().session_count == 3
