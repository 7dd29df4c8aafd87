"""The command line, as a user runs it."""

import hashlib
import json
import os
import pty
import re
import resource
import signal
import socket
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support import BIN, CLEAN, ROOT, SMALL, cie76, fail, pixels, succeed, wait_for


def test_run_script_renders_from_any_folder_through_a_private_server():
    result = subprocess.run(
        [ROOT / "deploy/run.sh", "render", *SMALL, "--width", "256", "--json", "-o", "a b é.png"],
        env=CLEAN, capture_output=True, check=True)
    [file] = json.loads(result.stdout)["files"]
    assert os.listdir() == [file["path"]] == ["a b é.png"]
    assert file["sha256"] == hashlib.sha256(Path(file["path"]).read_bytes()).hexdigest()
    assert pixels(file["path"]).shape == (128, 256, 3)


def test_same_request_gives_same_bytes_and_the_top_seed_bit_matters(server):
    succeed("render", *SMALL, "--seed", 5, "--width", 128, "-o", "private.png")
    server.succeed("render", *SMALL, "--seed", 5, "--width", 128, "-o", "shared.png")
    server.succeed("render", *SMALL, "--seed", 5 + 2**63, "--width", 128, "-o", "other.png")
    assert Path("private.png").read_bytes() == Path("shared.png").read_bytes()
    assert np.abs(pixels("shared.png") - pixels("other.png")).mean() > 1


def test_png_and_printed_recipe_both_redraw_the_planet(server):
    options = ("--preset", "gas-giant", "--seed", 9, *SMALL, "--steps", 7)
    server.succeed("render", *options, "--width", 128, "-o", "first.png")
    Path("recipe.json").write_text(server.succeed("recipe", *options))
    assert json.loads(Image.open("first.png").text["gasworks:recipe"])["preset"] == "gas-giant@2"
    for source in ("first.png", "recipe.json"):
        server.succeed("render", source, "--width", 128, "-o", "again.png")
        assert Path("again.png").read_bytes() == Path("first.png").read_bytes()


def test_storm_is_where_it_was_put_in_every_projection(server):
    Path("spot.json").write_text(json.dumps({"gas_giant": {
        "resolution": 64, "bands": [{"south": -90, "north": 90, "color": "#404040"}],
        "storms": [{"latitude": 30, "longitude": 60, "radius": 6, "color": "#ff0000"}]}}))

    def spot(command, *options):
        server.succeed(command, "spot.json", "--width", 360, *options, "-o", "spot.png")
        picture = pixels("spot.png")
        rows, columns = np.nonzero(picture[..., 0] > 2 * picture[..., 1] + 40)
        return pytest.approx((columns.mean() + 0.5, rows.mean() + 0.5), abs=2)

    assert spot("render") == (240, 60)
    assert spot("render", "--projection", "equal-area") == (240, 45)
    assert spot("view", "--latitude", 30, "--longitude", 60) == (180, 180)
    # Seen from 30 degrees west of it, and again once the planet has turned that far.
    east = (180 + 173 * np.cos(np.pi / 6) / 2, 180 - 173 / 2)
    assert spot("view", "--latitude", 0, "--longitude", 30) == east
    assert spot("view", "--latitude", 0, "--longitude", 60, "--steps", 3, "--spin", 10) == east


def test_globe_is_lit_from_the_suns_side(server):
    server.succeed("view", *SMALL, "--width", 100, "--sun-azimuth", 80, "-o", "globe.png")
    globe = pixels("globe.png")
    assert globe[:, 70:90].mean() > 10 * globe[:, 10:30].mean()
    assert globe[:10, -10:].max() == 0


def test_small_odd_and_jpeg_maps_show_the_large_ones_planet(server):
    name = server.succeed("session", "create", "--quality", "draft").strip()
    server.succeed("session", "export", name, "--width", 4096, "-o", "large.png")
    large = Image.open("large.png")
    for width, path, *options in ((256, "small.png"), (333, "odd.png"),
                                  (1024, "photo.JPG", "--jpeg-quality", 95)):
        server.succeed("session", "export", name, "--width", width, *options, "-o", path)
        shrunk = np.asarray(large.resize((width, width // 2), Image.Resampling.BOX), float)
        assert cie76(pixels(path), shrunk) < 1.5
    # Picking one pixel in sixteen is what a small map would be without anti-aliasing.
    shrunk = np.asarray(large.reduce(16), float)
    aliased = pixels("large.png")[8::16, 8::16]
    assert cie76(pixels("small.png"), shrunk) < cie76(aliased, shrunk) / 2
    # The large map is drawn in strips of 256 rows, and no edge between them may show.
    steps = np.abs(np.diff(pixels("large.png"), axis=0)).mean(axis=(1, 2))
    assert steps[255::256].mean() < 1.1 * (steps[254::256][:-1] + steps[256::256]).mean() / 2


def test_catalogue_commands(server):
    names = {preset["name"] for preset in server.json("presets")["presets"]}
    assert {"classic", "jupiter", "saturn", "uranus", "neptune", "hot-jupiter"} < names
    assert "-90 to 90 degrees" in server.succeed("describe", "gas_giant.storms[2].latitude")
    assert server.json("info")["limits"]["max-width"] == 16384
    printed = succeed("info", env={"GASWORKS_SERVER": server.address})
    assert server.json("info")["renderer"] in printed


def test_session_equals_a_render_of_the_same_step(server, session):
    server.succeed("session", "step", session, 10)
    assert server.json("session", "step", session, "015")["step"] == 25
    server.succeed("session", "export", session, "--width", 128, "-o", "live.png")
    server.succeed("render", *SMALL, "--steps", 25, "--width", 128, "-o", "once.png")
    assert Path("live.png").read_bytes() == Path("once.png").read_bytes()
    assert session in server.succeed("session", "list")


def test_session_set_is_all_or_nothing(server, session):
    before = server.json("session", "show", session)
    for bad in ("gas_giant.eddies.speed=nan", "gas_giant.eddys.speed=1", "quality=high", "steps=5"):
        server.fail(2, "session", "set", session, "gas_giant.clouds.haze=1", bad)
    assert server.json("session", "show", session) == before

    after = server.json("session", "set", session, "gas_giant.clouds.haze=1",
                        "gas_giant.bands[3].color=#123456")
    before["recipe"]["gas_giant"]["clouds"]["haze"] = 1
    before["recipe"]["gas_giant"]["bands"][3]["color"] = "#123456"
    assert (after["recipe"], after["revision"]) == (before["recipe"], 2)


def test_watch_saves_the_frames_of_a_playing_session(server, session):
    server.succeed("session", "play", session, "--rate", 50)
    lines = server.succeed("session", "watch", session, "--frames", 3, "--width", 64, "--json",
                           "-o", "{frame}.png").splitlines()
    steps = [json.loads(line)["step"] for line in lines]
    assert steps == sorted(set(steps))
    assert sorted(os.listdir()) == ["0000.png", "0001.png", "0002.png"]
    assert (pixels("0000.png") != pixels("0002.png")).any()
    paused = server.json("session", "pause", session)
    assert paused["state"] == "PAUSED"
    assert server.json("session", "step", session, 1)["step"] == paused["step"] + 1


def on_terminal(arguments, interrupt_at=None):
    """What the command shows, and its exit status."""
    ours, theirs = pty.openpty()
    with subprocess.Popen([BIN / "gasworks", *arguments], stdout=theirs, stderr=theirs,
                          env=CLEAN) as process:
        os.close(theirs)
        shown = b""
        try:
            while True:
                shown += os.read(ours, 1 << 16)
                if interrupt_at and interrupt_at in shown:
                    process.send_signal(signal.SIGINT)
                    interrupt_at = None
        except OSError:
            os.close(ours)
    return shown.decode(), process.returncode


def test_terminal_gets_a_progress_bar_and_a_true_colour_globe(server, session):
    shown, _ = on_terminal(["render", *SMALL, "--width", "64", "-o", "a.png"])
    assert re.search(r"simulating \[#+ +\] +\d+%.*drawing.*wrote a.png", shown, re.DOTALL)
    watch = ["session", "watch", session, "--server", server.address]
    shown, status = on_terminal(watch, b"Ctrl-C")
    assert len(set(re.findall(r"38;2;\d+;\d+;\d+m", shown))) > 100
    assert (shown.endswith("\033[?1049l"), status) == (True, 0)


@pytest.mark.parametrize("options, cause", [
    (("--preset", "jupitre"), 'did you mean "jupiter"'),
    (("--preset", "jupiter@9"), "jupiter@1"),
    (("--set", "gas_giant.jets.sped=1"), 'did you mean "speed"'),
    (("--set", "gas_giant.jets.speed=NaN"), "between -500 and 500 m/s"),
    (("--set", "gas_giant.jets.speed=1,5"), "must be a number"),
    (("--set", "gas_giant.storms[0].latitude=120"), "storms[0].latitude is 120"),
    (("--set", "oops\nline"), "PATH=VALUE"),
    (("--seed", "-1"), "whole number"),
    (("--seed", ""), "empty"),
    (("--width", "20000"), "--max-width is 16384"),
    (("--width", "0"), "between 2 and"),
    (("--steps", "100001"), "--max-steps is 100000"),
    (("--projection", "mercator"), "EQUIRECT"),
    (("--zoom", "2"), "no camera"),
    (("missing.json",), "No such file"),
    (("--wdith", "5"), "--wdith"),
    (("-o", "missing/a.png"), "folder does not exist"),
    (("-o", "/proc/a.png"), "cannot write"),
    (("-o", "a.bmp"), "format"),
])
def test_bad_request_is_one_line_with_status_2_and_no_file(server, options, cause):
    assert cause in server.fail(2, "render", "-o", "a.png", *options)
    assert os.listdir() == []


def test_unknown_session_and_missing_server(server):
    assert 'unknown session "nope"' in server.fail(2, "session", "export", "nope", "-o", "a.png")
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = "127.0.0.1:%d" % reserved.getsockname()[1]
        assert address in fail(1, "render", "--server", address, "-o", "a.png")
    no_driver = {"__EGL_VENDOR_LIBRARY_FILENAMES": "/nonexistent.json"}
    assert "no EGL device" in fail(1, "render", "-o", "a.png", env=no_driver)
    assert os.listdir() == []


def test_full_disk_leaves_the_old_file(server):
    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    Path("a.png").write_text("old")
    assert "cannot write" in server.fail(1, "render", *SMALL, "-o", "a.png", preexec_fn=limit_files)
    assert (os.listdir(), Path("a.png").read_text()) == (["a.png"], "old")


def test_killed_client_takes_its_private_server_along_and_leaves_no_file():
    with subprocess.Popen([BIN / "gasworks", "render", "--steps", "100000", "-o", "a.png"],
                          env=CLEAN) as client:
        [private] = wait_for(lambda: [stat for stat in Path("/proc").glob("[0-9]*/stat")
                                      if f"(gasworksd) S {client.pid} " in read_or_empty(stat)])
        client.kill()
    wait_for(lambda: not re.search(r"\) [RSD] ", read_or_empty(private)))
    assert os.listdir() == []


def read_or_empty(path):
    try:
        return path.read_text()
    except OSError:
        return ""
