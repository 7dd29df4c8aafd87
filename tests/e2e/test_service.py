"""The gRPC service, from a client generated from the .proto files."""

import importlib
import io
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from PIL import Image

from api import NARROW, SMALL, STUBS, Api, files_in, pb, refusal
from support import BIN, CLEAN, ROOT, pixels, serving, wait_for


@pytest.fixture
def api(server):
    return Api(server)


@pytest.fixture
def name(session):
    return "sessions/" + session


def test_request_beyond_the_size_limit_is_a_bad_request_to_the_client():
    Image.effect_noise((1600, 1600), 99).save("large.png")
    with serving("--max-request-mib", 1) as small:
        assert "--max-request-mib" in small.fail(2, "recipe", "--colors-from", "large.png")


def test_render_streams_progress_and_a_png_of_exactly_the_drawn_pixels(api):
    events = list(api.Render(recipe=SMALL, output={"width": 2200}))
    assert events[0].started.recipe.gas_giant.clouds.HasField("memory")
    progress = [(e.progress.stage, e.progress.fraction) for e in events if e.HasField("progress")]
    assert progress == sorted(progress) and progress[-1] == (2, 1)
    [png] = files_in(events)
    [raw] = files_in(api.Render(recipe=SMALL, output={"width": 2200, "format": "RGB"}))
    assert (pixels(io.BytesIO(png)).ravel() == np.frombuffer(raw, np.uint8)).all()


def test_health_and_reflection(api):
    assert api.health() == api.health("gasworks.v1.Gasworks") == "SERVING"
    request = importlib.import_module("reflection_pb2").ServerReflectionRequest(list_services="")
    stub = importlib.import_module("reflection_pb2_grpc").ServerReflectionStub(api.channel)
    [reply] = stub.ServerReflectionInfo(iter([request]))
    assert "gasworks.v1.Gasworks" in [entry.name for entry in reply.list_services_response.service]


def test_update_honours_mask_and_etag(api, name):
    first = api.GetSession(name=name)
    edit = {"name": name, "etag": first.etag,
            "recipe": {"gas_giant": {"eddies": {"speed": 0, "size": 9}}}}
    second = api.UpdateSession(session=edit, update_mask="recipe.gasGiant.eddies.speed")
    eddies = second.recipe.gas_giant.eddies
    assert (eddies.speed, eddies.size) == (0, first.recipe.gas_giant.eddies.size)
    assert refusal(lambda: api.UpdateSession(session=edit)).startswith("ABORTED")
    edit["etag"] = second.etag
    for mask in ("step", "recipe.nothing", "recipe.gasGiant.storms.radius"):
        assert "INVALID" in refusal(lambda: api.UpdateSession(session=edit, update_mask=mask))
    third = api.UpdateSession(session=edit)
    assert (third.recipe.gas_giant.eddies.size, third.revision) == (9, 3)

    # A whole session that was read before some steps can be sent back.
    api.StepSession(name=name, steps=3)
    third.recipe.gas_giant.eddies.size = 5
    assert api.stub.UpdateSession(pb.UpdateSessionRequest(session=third)).recipe.steps == 3


def test_field_from_a_newer_client_is_refused(api):
    request = pb.ResolveRecipeRequest()
    request.recipe.gas_giant.MergeFromString(b"\xf8\x07\x01")
    assert "unknown field, number 127" in refusal(lambda: api.stub.ResolveRecipe(request))


def test_retried_step_advances_once(api, name):
    def step(**options):
        return api.StepSession(name=name, steps=1200, request_id="once", **options).step

    assert refusal(lambda: step(timeout=0.05)).startswith("DEADLINE_EXCEEDED")
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda _: step(), range(3))) == [1200] * 3
    assert "new id" in refusal(lambda: api.StepSession(name=name, steps=1, request_id="once"))


def test_retried_create_makes_one_session_and_lists_page():
    with serving("--max-sessions", 3, "--instance", "gpu-7") as server:
        api = Api(server)
        with ThreadPoolExecutor(4) as pool:
            made = set(pool.map(lambda key: api.CreateSession(
                session={"recipe": SMALL}, request_id=key).name, "aabc"))
        assert len(made) == 3 and all(name.startswith("sessions/gpu-7-") for name in made)
        assert "--max-sessions of 3" in refusal(lambda: api.CreateSession(session={}))
        assert "new id" in refusal(lambda: api.CreateSession(session={}, request_id="a"))
        first = api.ListSessions(page_size=2)
        api.DeleteSession(name=first.sessions[0].name)
        second = api.ListSessions(page_size=2, page_token=first.next_page_token)
        assert {session.name for session in [*first.sessions, *second.sessions]} == made
        assert second.next_page_token == ""


def test_watch_follows_steps_and_updates_and_ends_with_the_session(api):
    name = api.CreateSession(session={"recipe": SMALL}).name
    frames = (event.frame for event in api.WatchSession(name=name, output={"width": 64})
              if event.HasField("frame"))
    first = next(frames)
    api.StepSession(name=name, steps=1)
    second = next(frames)
    api.UpdateSession(session={"name": name, "recipe": {"gas_giant": {"clouds": {"haze": 1}}}})
    third = next(frames)
    assert [(f.step, f.revision) for f in (first, second, third)] == [(0, 1), (1, 1), (1, 2)]
    assert len({first.data, second.data, third.data}) == 3
    api.DeleteSession(name=name)
    assert refusal(lambda: next(frames)).startswith("NOT_FOUND")


def test_preview_waits_for_a_change_and_says_where_the_storms_are(api):
    name = api.create({**SMALL, "preset": "jupiter@1"})
    output = {"width": 104, "camera": {"zoom": 2}}
    first = api.PreviewSession(name=name, output=output).frame
    assert (first.planet_radius, first.storms[0].longitude) == pytest.approx((100, -49))
    after = dict(name=name, output=output, seen_step=first.step, seen_revision=first.revision)
    assert refusal(lambda: api.PreviewSession(timeout=0.5, **after)).startswith("DEADLINE")
    api.StepSession(name=name, steps=24)
    second = api.PreviewSession(**after).frame
    assert second.step == 24 and second.storms[2].longitude != first.storms[2].longitude


def test_slow_viewer_skips_frames_and_delays_nobody(server, api, name):
    stalled = Api(server, *NARROW).WatchSession(name=name, output={"width": 512, "format": "RGB"})
    next(stalled)
    lively = api.WatchSession(name=name, output={"width": 16})
    for step in range(1, 31):
        api.StepSession(name=name, steps=1)
        next(event for event in lively if event.frame.step == step)
    seen = 0
    while next(stalled).frame.step < 30:
        seen += 1
    assert seen < 10


def test_export_is_of_one_step_while_the_session_goes_on(server, api, name):
    output = {"width": 3000}
    [wanted] = files_in(api.ExportSession(name=name, output=output))
    slow = Api(server, *NARROW).ExportSession(name=name, output=output)
    started = next(slow)
    api.StepSession(name=name, steps=200)
    assert files_in([started, *slow]) == [wanted]


def test_cancelled_render_frees_its_memory_and_others_were_served_meanwhile():
    with serving() as server:
        api = Api(server)
        endless = api.Render(recipe={"steps": 100000})
        wait_for(lambda: server.metrics()["gasworks_memory_reserved_bytes"] > 0)
        assert files_in(api.Render(recipe=SMALL, output={"width": 64}))
        endless.cancel()
        cancelled = 'gasworks_calls_total{code="CANCELLED",method="Render"}'
        metrics = wait_for(lambda: cancelled in server.metrics() and server.metrics())
        assert metrics["gasworks_memory_reserved_bytes"] == 0
        assert metrics["gasworks_steps_total"] < 50000


def test_overload_is_refused_by_name_and_leaves_nothing_behind():
    with serving("--memory-budget", 20, "--max-calls", 1) as server:
        api = Api(server)
        assert "--memory-budget of 20 MiB" in refusal(lambda: api.CreateSession(session={}))
        info = api.GetServerInfo()
        assert (info.session_count, info.memory_reserved_bytes) == (0, 0)
        watch = api.WatchSession(name=api.CreateSession(session={"recipe": SMALL}).name)
        next(watch)
        assert "EXHAUSTED: this would exceed the server's --max-calls of 1" in refusal(
            api.ListPresets)
    # The server has stopped cleanly with the watch still open.
    assert refusal(lambda: next(watch)).startswith(("UNAVAILABLE", "CANCELLED"))


def test_metrics_count_what_happened():
    with serving() as server:
        api = Api(server)
        name = api.CreateSession(session={"recipe": SMALL}).name
        steps = server.metrics()["gasworks_steps_total"]
        api.StepSession(name=name, steps=17)
        refusal(lambda: api.GetSession(name="sessions/none"))
        [png] = files_in(api.ExportSession(name=name, output={"width": 64}))
        api.PlaySession(name=name, steps_per_second=0.01)
        metrics = server.metrics()
        assert metrics["gasworks_steps_total"] == steps + 17
        assert metrics["gasworks_exported_bytes_total"] == len(png)
        assert metrics['gasworks_calls_total{code="NOT_FOUND",method="GetSession"}'] == 1
        assert metrics['gasworks_sessions{state="playing"}'] == 1
        assert metrics['gasworks_sessions{state="paused"}'] == 0
        assert metrics["gasworks_gpu_busy_seconds_total"] > 0


def test_both_example_backends_get_the_same_planet(server):
    subprocess.run([BIN / "example_backend", server.address, "7", "cpp.png"], env=CLEAN, check=True)
    subprocess.run([sys.executable, ROOT / "client/examples/backend.py", server.address, "7",
                    "python.png"], env={**CLEAN, "PYTHONPATH": STUBS}, check=True)
    assert pixels("cpp.png").shape == (512, 1024, 3)
    assert (pixels("cpp.png") == pixels("python.png")).all()
