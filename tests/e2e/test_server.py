"""Starting gasworksd, as an operator or a shader author does."""

import shutil
from pathlib import Path

import pytest

from support import ROOT, SMALL, pixels, refuse, run, serving, wait_for


def test_ports_in_use(server):
    assert "already in use" in refuse(1, "--listen", server.address)
    assert "in use" in refuse(1, "--metrics-listen", f"127.0.0.1:{server.metrics_port}")


def test_devices(server):
    assert "no EGL device" in refuse(1, env={"__EGL_VENDOR_LIBRARY_FILENAMES": "/nonexistent.json"})
    assert "no EGL device 99" in refuse(1, "--device", 99)
    if server.json("info")["software"]:
        assert "is a GPU" in refuse(1, "--device", "gpu")


@pytest.mark.parametrize("flags, cause", [
    (("--device", "best"), "auto, gpu, software"),
    (("--listen", "nonsense"), "HOST:PORT"),
    (("--listen", "0.0.0.0:0"), "--insecure"),
    (("--instance", "A/B"), "lower-case"),
    (("--max-width", "-5"), "--max-width"),
    (("--shader-dir", "missing"), "cannot read shaders"),
])
def test_bad_flags(flags, cause):
    assert cause in refuse(2, *flags)


def test_flags_come_from_the_environment_and_unix_sockets_work(tmp_path):
    with serving("--listen", f"unix:{tmp_path}/s", env={"GASWORKS_MAX_STEPS": "7"}) as server:
        assert server.json("info")["limits"]["max-steps"] == 7


def test_shaders_reload_and_a_session_survives_a_broken_one():
    shutil.copytree(ROOT / "shaders", "shaders")
    file = Path("shaders/gas_giant/pigments/deck.glsl")
    original = file.read_text()
    with serving("--shader-dir", "shaders") as server:
        name = server.succeed("session", "create", *SMALL).strip()

        def export():
            return run("session", "export", name, "--width", 64, "-o", "a.png",
                       "--server", server.address)

        assert export().returncode == 0
        before = pixels("a.png")
        file.write_text("\n\nnonsense here;\n" + original)
        assert "gas_giant/pigments/deck.glsl:3: error" in wait_for(lambda: export().stderr)
        file.write_text(original.replace("p.y * 0.5", "-p.y * 0.5"))
        wait_for(lambda: export().returncode == 0)
        assert (pixels("a.png") != before).mean() > 0.5
