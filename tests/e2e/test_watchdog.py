"""A driver that hangs, is slow, or gives no context for a while. See faults.cc for how."""

import contextlib
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from api import Api, files_in, refusal
from support import faults_env, serving, wait_for

TIMEOUT = 3
PLANET = {"preset": "warped"}


@contextlib.contextmanager
def watched(timeout=TIMEOUT):
    env = {**faults_env(), "GASWORKS_GPU_TIMEOUT_SECONDS": str(timeout)}
    with (open("log", "w") as log, ThreadPoolExecutor() as pool,
          serving("--state-dir", "state", env=env, log=log) as server):
        try:
            yield server, Api(server), pool
        except BaseException:
            server.kill()
            raise


def render(api, seed=0):
    return files_in(api.Render(recipe={**PLANET, "seed": seed}, output={"width": 16}))


def exit_status(server):
    server.killed = True
    return server.process.wait(60)


def test_hung_gpu_fails_calls_and_health_and_the_server_exits_with_nothing_lost():
    with watched() as (server, api, pool):
        name, playing = api.create(PLANET), api.create(PLANET)
        api.PlaySession(name=playing)
        # Its first step uploads a table, which would be a second job in the queue.
        wait_for(lambda: api.GetSession(name=playing).step > 0)
        picture = api.export(name)
        Path("hang").touch()
        hung = pool.submit(refusal, lambda: api.export(name))
        metrics = wait_for(
            lambda: (now := server.metrics())["gasworks_gpu_unresponsive_seconds"] >= 0.5 and now)
        assert metrics["gasworks_gpu_queue_depth"] == 1
        assert refusal(lambda: render(api)).startswith("UNAVAILABLE: the GPU is hung")
        wait_for(lambda: api.health() == "NOT_SERVING")
        assert hung.result().startswith("UNAVAILABLE")
        assert exit_status(server) == 1
    assert "--gpu-timeout-seconds" in Path("log").read_text()
    with serving("--state-dir", "state") as server:
        assert Api(server).export(name) == picture
        assert Api(server).GetSession(name=playing).steps_per_second == 10


def test_slow_compile_in_software_is_not_a_hang():
    with watched() as (server, api, pool):
        Path("slow-compile").touch()
        slow = pool.submit(render, api)
        time.sleep(TIMEOUT + 1.5)
        assert not slow.done() and server.metrics()["gasworks_gpu_queue_depth"] == 1
        Path("slow-compile").unlink()
        assert slow.result() and api.health() == "SERVING"


def lose_the_context_for_now(api):
    Path("no-context").touch()
    Path("lost-context").touch()
    assert refusal(lambda: render(api, 1)).startswith("UNAVAILABLE: the GPU was reset")


def test_calls_wait_while_a_new_context_is_asked_for_with_back_off():
    with watched(100) as (server, api, pool):
        name = api.create(PLANET)
        picture = api.export(name)
        lose_the_context_for_now(api)
        waiting = pool.submit(api.export, name)
        wait_for(lambda: "trying again in 400ms" in Path("log").read_text())
        Path("no-context").unlink()
        assert waiting.result() == picture and api.health() == "SERVING"
        assert server.metrics()["gasworks_gpu_resets_total"] == 1


def test_server_exits_if_no_new_context_comes_in_time():
    with watched() as (server, api, _):
        lose_the_context_for_now(api)
        assert refusal(lambda: render(api)).startswith("UNAVAILABLE: the GPU is gone")
        assert exit_status(server) == 1
