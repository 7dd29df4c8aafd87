"""Animations in one file: WebP by the client itself, and the rest through ffmpeg."""

import hashlib
import json
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence

from support import cie76, pixels, run

# An odd width, which video cannot have.
TURNING = ("view", "rocky@1", "--width", 95, "--frames", 4, "--spin", 20)


def frames_of(path):
    """As RGBA, by decoders that did not write them."""
    if path.endswith((".webp", ".gif")):
        return [np.asarray(frame.convert("RGBA"), float)
                for frame in ImageSequence.Iterator(Image.open(path))]
    # Only libvpx reads a WebM's alpha.
    decoder = ("-c:v", "libvpx-vp9") if path.endswith(".webm") else ()
    raw = subprocess.run(["ffmpeg", "-v", "error", *decoder, "-i", path, "-f", "rawvideo",
                          "-pix_fmt", "rgba", "-"], check=True, stdout=subprocess.PIPE).stdout
    return list(np.frombuffer(raw, np.uint8).reshape(-1, 96, 96, 4)[:, :95, :95].astype(float))


def seconds_of(path):
    if path.endswith(".webp"):
        return sum(frame.convert("RGB").info["duration"]
                   for frame in ImageSequence.Iterator(Image.open(path))) / 1000
    return float(subprocess.run(["ffprobe", "-v", "error", "-show_entries", "format=duration",
                                 "-of", "csv=p=0", path], check=True, capture_output=True).stdout)


@pytest.mark.parametrize("kind", ["webp", "mp4", "webm", "gif"])
def test_file_holds_the_frames_in_order_at_their_rate(server, kind):
    server.succeed(*TURNING, "-o", "{frame}.png")
    [file] = server.json(*TURNING, "--fps", 10, "-o", f"planet.{kind}")["files"]
    assert file["sha256"] == hashlib.sha256(Path(file["path"]).read_bytes()).hexdigest()
    assert file["media_type"].endswith("/" + kind)
    differences = np.array([[cie76(frame[..., :3], pixels(f"000{number}.png"))
                             for number in range(4)] for frame in frames_of(file["path"])])
    assert list(differences.argmin(1)) == [0, 1, 2, 3]
    assert differences.diagonal().max() < 2
    assert seconds_of(file["path"]) == pytest.approx(0.4, abs=0.01)


@pytest.mark.parametrize("kind", ["webp", "webm", "gif"])
def test_space_can_be_transparent(server, kind):
    server.succeed(*TURNING, "--transparent", "-o", f"planet.{kind}")
    for frame in frames_of(f"planet.{kind}"):
        assert frame[0, 0, 3] < 5 and frame[47, 47, 3] > 250


@pytest.mark.parametrize("rate, kept", [(0.5, 12), (12.5, 12), (30, 12), (50, 12), (60, 10)])
def test_gif_keeps_its_pace_in_a_browser(server, rate, kept):
    server.succeed(*TURNING[:4], "--frames", 12, "--spin", 20, "--fps", rate, "-o", "planet.gif")
    delays = [frame.info["duration"] for frame in ImageSequence.Iterator(Image.open("planet.gif"))]
    # Browsers show a frame of 10 ms for 100.
    assert len(delays) == kept and min(delays) >= 20
    assert sum(delays) == pytest.approx(12_000 / rate, abs=10)


@pytest.mark.parametrize("preset, name, kind, warns", [
    ("earthlike@1", "clouds", "mp4", True), ("saturn@1", "ring-plane", "mp4", True),
    ("earthlike@1", "clouds", "webm", False), ("earthlike@1", "color", "mp4", False)])
def test_loss_of_alpha_is_announced(server, preset, name, kind, warns):
    result = run("render", preset, "--server", server.address, "--map", name, "--width", 32,
                 "--steps", 0, "--frames", 2, "-o", f"map.{kind}")
    assert result.returncode == 0
    assert ("loses its alpha in .mp4" in result.stderr) == warns


def test_each_map_and_seed_of_a_batch_gets_a_file_that_repeats(server):
    server.succeed("render", "warped", "--seeds", "1..2", "--map", "color,height", "--width", 64,
                   "--frames", 3, "--steps-per-frame", 50, "--contact-sheet", "all.png",
                   "--manifest", "{seed}.json", "-o", "{seed}/{map}.webp")
    for seed in "12":
        paths = [file["path"] for file in json.loads(Path(f"{seed}.json").read_text())["files"]]
        assert paths == [f"{seed}/color.webp", f"{seed}/height.webp"]
        assert [(Image.open(path).n_frames, Image.open(path).info["loop"])
                for path in paths] == [(3, 0)] * 2


@pytest.mark.quick
def test_session_is_animated_but_not_watched_into_one_file(server, session):
    server.succeed("session", "export", session, "--width", 64, "--frames", 3, "-o", "map.webp")
    assert len(frames_of("map.webp")) == 3
    assert "session export" in server.fail(2, "session", "watch", session, "-o", "live.webp")


def test_without_ffmpeg_webp_works_and_the_rest_say_what_to_install(server):
    server.succeed(*TURNING, "-o", "planet.webp", env={"PATH": "/nowhere"})
    for kind in ("mp4", "webm", "gif"):
        assert "apt install ffmpeg" in server.fail(1, *TURNING, "-o", f"planet.{kind}",
                                                   env={"PATH": "/nowhere"})
    assert list(Path().iterdir()) == [Path("planet.webp")]


def test_failure_of_ffmpeg_is_passed_on_and_keeps_the_old_file(server):
    Path("ffmpeg").write_text("#!/bin/sh\necho \"Unknown encoder 'libx264'\" >&2; exit 1\n")
    Path("ffmpeg").chmod(0o755)
    Path("planet.mp4").write_text("old")
    assert "ffmpeg failed: Unknown encoder 'libx264'" in server.fail(
        1, *TURNING, "-o", "planet.mp4", env={"PATH": str(Path.cwd())})
    assert Path("planet.mp4").read_text() == "old"


@pytest.mark.parametrize("options, cause", [
    (("--fps", 0, "-o", "a.webp"), "between 0.5 and 60"),
    (("--fps", "nan", "-o", "a.gif"), "between 0.5 and 60"),
    (("--fps", 10, "-o", "{frame}.png"), "--fps is for an animated file"),
    (("-o", "{frame}.webp"), "take {frame} out"), (("--bit-depth", 16, "-o", "a.webp"), "has 8"),
    (("--map", "color,height", "-o", "a.webp"), "put {map} in it"),
    (("--projection", "globe", "--transparent", "-o", "a.mp4"), "which .mp4 lacks"),
    (("--width", 16384, "--height", 2, "-o", "a.webp"), "at most 16383"),
    (("-o", "no/a.webp"), "its folder does not exist")])
def test_bad_request_is_named_and_leaves_nothing(server, options, cause):
    assert cause in server.fail(2, "render", "warped", "--width", 32, "--frames", 2, *options)
    assert list(Path().iterdir()) == []
