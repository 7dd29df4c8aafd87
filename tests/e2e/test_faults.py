"""A full disk, a damaged checkpoint, a failing GPU and SIGTERM. See faults.cc for how."""

import contextlib
from pathlib import Path

import grpc
import pytest

from api import NARROW, SMALL, Api, files_in, refusal
from support import faults_env, make_secrets, serving, wait_for


@contextlib.contextmanager
def fragile(*flags):
    with serving("--state-dir", "state", *flags, env=faults_env()) as server:
        yield server, Api(server)


def test_full_disk_refuses_changes_whole_and_everything_resumes_with_room():
    with fragile("--checkpoint-seconds", 0) as (server, api):
        name, other = api.create(), api.create()
        picture = api.export(other)
        Path("full-disk").touch()
        revision = 1
        with pytest.raises(grpc.RpcError) as caught:
            for seed in range(5000):
                revision = api.update(name, {"seed": seed}).revision
        assert caught.value.code().name == "RESOURCE_EXHAUSTED"
        assert "disk is full" in caught.value.details()
        assert "disk is full" in refusal(api.create)
        assert "disk is full" in refusal(lambda: api.StepSession(name=other, steps=5))
        assert api.GetSession(name=name).revision == revision
        assert api.export(other) == picture
        assert server.metrics()["gasworks_storage_errors_total"] > 0

        Path("full-disk").unlink()
        assert api.StepSession(name=name, steps=5).step == 5
        stepped = api.export(name)
        server.kill()
    with fragile() as (_, api):
        assert (api.export(name), api.export(other)) == (stepped, picture)


@pytest.mark.parametrize("damage", [lambda data: data[:len(data) // 2], lambda data: b"",
                                    lambda data: data[:-40] + bytes(20) + data[-20:]])
def test_damaged_checkpoint_is_reported_and_the_journal_gives_the_same_planet(damage):
    with serving("--state-dir", "state") as server:
        api = Api(server)
        name, other = api.create(), api.create()
        api.StepSession(name=name, steps=20)
        pictures = api.export(name), api.export(other)
    [file] = Path("state/checkpoints").glob(name.split("/")[1] + "*")
    file.write_bytes(damage(file.read_bytes()))
    with serving("--state-dir", "state") as server:
        api = Api(server)
        assert (api.export(name), api.export(other)) == pictures
        assert "checkpoint was set aside" in server.succeed("session", "show", name)
        assert api.GetSession(name=other).notice == ""
        assert server.metrics()['gasworks_checkpoints_total{result="damaged"}'] == 1


@pytest.mark.parametrize("fault, status", [
    ("out-of-memory", "RESOURCE_EXHAUSTED: the GPU ran out of memory"),
    ("lost-context", "UNAVAILABLE: the GPU was reset")])
def test_gpu_fault_fails_one_call_and_leaves_no_bad_picture_and_no_hurt_session(
        server, fault, status):
    request = {"recipe": {**SMALL, "seed": 3}, "output": {"width": 64}}
    with fragile() as (hurt, api):
        name = api.create()
        api.StepSession(name=name, steps=20)
        picture = api.export(name)
        Path(fault).touch()
        events = []
        assert refusal(lambda: events.extend(api.Render(**request))).startswith(status)
        assert not any(event.HasField("trailer") for event in events)
        assert files_in(api.Render(**request)) == files_in(Api(server).Render(**request))
        assert api.export(name) == picture
        assert hurt.metrics()["gasworks_gpu_resets_total"] == 1


def test_watcher_never_sees_the_frame_of_a_lost_context():
    with fragile() as (server, api):
        view = {"name": api.create(), "output": {"width": 64}}
        frame = api.PreviewSession(**view)
        Path("lost-context").touch()
        assert next(api.WatchSession(**view)) == frame
        assert server.metrics()["gasworks_gpu_resets_total"] == 1


def test_sigterm_drains_and_checkpoints():
    with serving("--state-dir", "state", "--drain-seconds", 100) as server:
        api = Api(server)
        name = api.create()
        watch = api.WatchSession(name=name)
        next(watch)
        export = Api(server, *NARROW).ExportSession(name=name, output={"width": 2000})
        started = next(export)
        server.process.terminate()
        wait_for(lambda: api.health() == "NOT_SERVING")
        assert server.metrics()["gasworks_serving"] == 0
        # Health fails a moment before calls do. The watch's end shows that the moment is over.
        for call in (lambda: next(watch), api.ListPresets):
            assert refusal(call) == "UNAVAILABLE: the server is shutting down"
        [picture] = files_in([started, *export])
        server.process.wait()
    with serving("--state-dir", "state") as server:
        assert Api(server).export(name, width=2000) == picture
        assert server.metrics()["gasworks_steps_total"] == 0


def test_sigterm_does_not_wait_for_ever():
    with serving("--drain-seconds", 0.2) as server:
        endless = Api(server).Render(recipe={"steps": 100000})
        next(endless)
    assert refusal(lambda: list(endless)).startswith("UNAVAILABLE")


def test_handshake_may_outlast_the_exit_handlers_of_client_and_server():
    Path("late-openssl").touch()
    secrets = make_secrets("secrets")
    tls = "--tls-cert", secrets / "cert.pem", "--tls-key", secrets / "key.pem"
    with serving(*tls, env=faults_env()) as server:
        assert server.succeed("presets", "--ca", secrets / "cert.pem", env=faults_env())
    assert server.process.returncode == 0
