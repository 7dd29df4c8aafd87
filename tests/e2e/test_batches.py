"""Animations, batches of seeds, the cache, and retries."""

import os
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from api import Api, files_in
from support import BIN, CLEAN, SMALL, fail, pixels, run, serving, wait_for


def test_frames_are_the_stills_of_their_steps(server, session):
    server.succeed("render", *SMALL, "--frames", 3, "--steps-per-frame", 7, "--width", 64,
                   "-o", "{frame}.png")
    server.succeed("render", *SMALL, "--steps", 14, "--width", 64, "-o", "still.png")
    assert Path("0002.png").read_bytes() == Path("still.png").read_bytes()
    server.succeed("session", "export", session, "--frames", 2, "--steps-per-frame", 14,
                   "--width", 64, "-o", "live{frame}.png")
    assert Path("live0001.png").read_bytes() == Path("still.png").read_bytes()
    assert server.json("session", "set", session, "gas_giant.jets.speed=20")["step"] == 0
    for path, frames in (("edited.png", 1), ("{frame}.png", 2)):
        server.succeed("session", "export", session, "--frames", frames, "--width", 64, "-o", path)
    assert Path("0000.png").read_bytes() == Path("edited.png").read_bytes()
    edited = run("session", "export", session, "--frames", 12, "--loop", "--width", 64,
                 "-o", "{frame}.png", "--server", server.address)
    assert "simulated from the start" in edited.stderr


def test_planet_without_a_simulation_reaches_any_step_and_a_pipe_serves_a_batch(server):
    server.succeed("render", "-", "--seeds", "1..2", "--steps", 10**9, "--width", 16,
                   "-o", "{seed}.png", input='{"preset": "warped"}')
    assert sorted(os.listdir()) == ["1.png", "2.png"]


@pytest.mark.parametrize("planet", [
    ("--set", "gas_giant.resolution=96"),
    ("--set", "gas_giant.resolution=96", "--preset", "jupiter@1"),
    ("--set", "gas_giant.resolution=96", "--steps-per-frame", 12, "--steps", 5),
    ("--preset", "classic", "--set", "gas_giant.resolution=32", "--steps-per-frame", 1,
     "--set", "gas_giant.advected.resolution=64"),
    ("--preset", "warped", "--set", "warped.speed=0.02"),
    ("--preset", "marbled", "--set", "marbled.speed=0.02"),
    ("--preset", "earthlike@1", "--map", "clouds", "--set", "cloud_layer.speed=0.02"),
    ("--preset", "earthlike@2", "--map", "clouds", "--quality", "draft"),
])
def test_loop_has_no_jump_and_no_double_image(server, planet):
    server.succeed("render", *planet, "--frames", 16, "--loop", "--width", 256, "-o", "{frame}.png")
    frames = np.stack([np.asarray(Image.open(f"{i:04}.png"), float) for i in range(16)])
    changes = np.abs(frames - np.roll(frames, -1, 0)).mean(axis=(1, 2, 3))
    assert changes.min() > 0.6 * changes.max() > 0.01
    assert changes[-1] < 1.1 * changes[:-1].max()
    # Fading between two pictures would take nearly a third off the detail half-way.
    detail = np.abs(np.diff(frames, axis=2)).mean(axis=(1, 2, 3))
    assert detail.min() > 0.88 * detail.max()


def test_batch_writes_each_seed_and_a_contact_sheet_of_their_globes(server):
    planet = ("--preset", "banded", "--width", 64)
    server.succeed("render", *planet, "--seeds", "3..5,9", "-o", "{seed}/map.png",
                   "--contact-sheet", "sheet.png")
    assert sorted(os.listdir()) == ["3", "4", "5", "9", "sheet.png"]
    server.succeed("render", *planet, "--seed", 4, "-o", "four.png")
    assert Path("four.png").read_bytes() == Path("4/map.png").read_bytes()
    server.succeed("view", *planet, "--seed", 9, "--width", 256, "-o", "nine.png")
    assert np.abs(pixels("sheet.png")[276:, :256] - pixels("nine.png")[20:]).max() <= 1
    server.succeed("render", *planet, "--seeds", "3..5,9", "--contact-sheet", "alone.png")
    assert np.abs(pixels("alone.png") - pixels("sheet.png")).max() <= 1


def lookups(server):
    metrics = server.metrics()
    return [metrics.get(f'gasworks_cache_lookups_total{{result="{result}"}}', 0)
            for result in ("miss", "shared", "hit")]


def test_equal_requests_are_drawn_once_even_if_the_first_client_leaves():
    recipe = {"preset": "jupiter", "steps": 3000, "gas_giant": {"resolution": 48}}
    with serving() as server, ThreadPoolExecutor(3) as pool:
        api = Api(server)
        first = api.Render(recipe=recipe, output={"width": 64})
        next(first)
        # The same request, spelt out differently.
        others = [api.Render(recipe={**recipe, "preset": "jupiter@2", "seed": 0},
                             output={"width": 64, "height": 32}) for _ in range(3)]
        wait_for(lambda: sum(lookups(server)) == 4)
        first.cancel()
        results = list(pool.map(files_in, others))
        results.append(files_in(api.Render(recipe=recipe, output={"width": 64})))
        assert results == [results[0]] * 4
        assert lookups(server)[0] == 1
        assert server.metrics()["gasworks_steps_total"] < 2 * 3000


def test_cache_keeps_the_recently_used_within_its_size():
    with serving("--cache-mib", 1) as server:
        def is_hit(seed, width=512):
            before = lookups(server)[2]
            files_in(Api(server).Render(recipe={"preset": "banded", "seed": seed},
                                        output={"width": width, "format": "RGB"}))
            assert server.metrics()["gasworks_cache_bytes"] <= 1 << 20
            return lookups(server)[2] > before

        # Two of these fit.
        assert [is_hit(seed) for seed in (1, 2, 1, 3, 1, 2)] == [0, 0, 1, 0, 1, 0]
        # The first of these is too large to keep, and the second too large even to spool.
        assert [is_hit(1, width) for width in (1024, 1024, 2048, 2048, 512)] == [0, 0, 0, 0, 1]


def test_client_retries_after_its_connection_is_dropped(server):
    """A relay on loopback drops the first connection in the middle of the file."""
    def carry(source, sink, limit):
        while limit > 0 and (data := source.recv(1 << 16)):
            sink.sendall(data)
            limit -= len(data)
        sink.shutdown(socket.SHUT_RDWR)

    host, port = server.address.split(":")
    planet = ["render", "--preset", "marbled", "--width", "1024"]
    with socket.create_server(("127.0.0.1", 0)) as relay, ThreadPoolExecutor(2) as pool:
        relay.settimeout(120)
        address = "127.0.0.1:%d" % relay.getsockname()[1]
        with subprocess.Popen([BIN / "gasworks", *planet, "--server", address, "-o", "retried.png"],
                              env=CLEAN) as client:
            for limit in (100_000, np.inf):
                with relay.accept()[0] as near, socket.create_connection((host, port)) as far:
                    for job in [pool.submit(carry, near, far, np.inf),
                                pool.submit(carry, far, near, limit)]:
                        job.exception()
    assert client.returncode == 0
    server.succeed(*planet, "-o", "direct.png")
    assert Path("retried.png").read_bytes() == Path("direct.png").read_bytes()


def test_options_that_would_be_silently_lost_are_refused(server):
    assert "not both" in server.fail(2, "render", "--seeds", "1..3", "--set", "seed=5",
                                     "-o", "{seed}.png")
    assert "--server: the value is empty" in fail(2, "session", "list", "--server", "")
