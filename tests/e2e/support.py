"""The real binaries, and a Python client generated from the .proto files."""

import atexit
import contextlib
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

import numpy as np
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("GASWORKS_BIN", ROOT / "build/bin"))
VERSION = (ROOT / "proto/gasworks/VERSION").read_text().strip()
CLEAN = {name: value for name, value in os.environ.items()
         if not name.startswith("GASWORKS_") and not name.lower().endswith("_proxy")}
# Every server checks its draws. CTest runs the picture tests again with a GPU's shader programs,
# and as compute shaders.
CLEAN["GASWORKS_CHECK_UNIFORMS"] = "1"
CLEAN["GASWORKS_SHADER_STAGE"] = os.environ.get("GASWORKS_SHADER_STAGE", "auto")
CLEAN["GASWORKS_NO_UNIFORM_RELAY"] = os.environ.get("GASWORKS_NO_UNIFORM_RELAY", "0")
# Most servers here live too briefly to gain by it.
CLEAN["GASWORKS_NO_SHADER_WARM_UP"] = "1"
# Jupiter on a grid that spins up in a moment.
SMALL = ("--set", "gas_giant.resolution=48")


def generate_stubs():
    """Returns the folder of the Python SDK and other stubs, which is put on the import path."""
    folder = Path(tempfile.mkdtemp(prefix="gasworks-stubs-"))
    atexit.register(shutil.rmtree, folder)
    standard = Path(__file__).with_name("protos")
    subprocess.run(
        ["protoc", f"-I{standard}",
         f"--python_out={folder}", f"--grpc_out={folder}",
         f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}",
         *standard.glob("*.proto")], check=True)
    subprocess.run([sys.executable, ROOT / "client/python/assemble.py", folder], check=True)
    sys.path.insert(0, str(folder))
    return folder


def run(*arguments, program="gasworks", env=None, **options):
    return subprocess.run([BIN / program, *map(str, arguments)], env={**CLEAN, **(env or {})},
                          capture_output=True, text=True, timeout=600, **options)


def succeed(*arguments, **options):
    result = run(*arguments, **options)
    assert (result.returncode, result.stderr) == (0, ""), result.stderr
    return result.stdout


def fail(status, *arguments, **options):
    """Returns the error, having checked that it is one line and all that was printed."""
    result = run(*arguments, **options)
    assert (result.returncode, result.stdout, result.stderr.count("\n")) == (status, "", 1), result
    return result.stderr


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return result


def fetch(request):
    return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request).read()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def accepts(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextlib.contextmanager
def running(*command, env=None, **options):
    with subprocess.Popen(list(map(str, command)), env={**CLEAN, **(env or {})}, text=True,
                          **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def faults_env(folder="."):
    """Lets files in the folder bring about faults in a program. See faults.cc."""
    return {"LD_PRELOAD": str(BIN / "libgasworks_faults.so"), "FAULTS": str(Path(folder).resolve())}


def copy_shaders(gpu_filtering=False):
    """Returns the copy's folder, for --shader-dir. It can have the coarser samplers of a GPU."""
    folder = Path(shutil.copytree(ROOT / "shaders", "shaders"))
    if gpu_filtering:
        for file in folder.rglob("*.*"):
            if "textureLod(" in (text := file.read_text()):
                file.write_text('#include "gpu_filtering.glsl"\n'
                                + text.replace("textureLod(", "gpuTextureLod("))
        shutil.copy(ROOT / "tests/support/shaders/gpu_filtering.glsl", folder)
    return folder


def edit_shader(name, old, new):
    """In the folder of copy_shaders."""
    file = Path("shaders", name)
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def make_secrets(folder):
    """A certificate for localhost, its key, a token and a token file; see the script."""
    subprocess.run([ROOT / "deploy/docker/secrets.sh", folder], check=True)
    return Path(folder).resolve()


def pixels(source):
    return np.asarray(Image.open(source).convert("RGB"), float)


def cie76(a, b):
    """The mean colour difference of two sRGB pictures."""
    return cie76_of_pixels(a, b).mean()


def cie76_of_pixels(a, b):
    def lab(rgb):
        rgb = rgb / 255
        linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
        xyz = linear @ np.array([[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722],
                                 [0.0177, 0.1095, 0.8728]]).T
        f = np.where(xyz > (6 / 29) ** 3, np.cbrt(xyz), xyz * 841 / 108 + 4 / 29)
        return f @ np.array([[0, 116, 0], [500, -500, 0], [0, 200, -200]]).T
    return np.linalg.norm(lab(a) - lab(b), axis=-1)


class Server:
    def __init__(self, process):
        self.process = process
        self.killed = False
        ready = re.match(r"listening on (\S+), metrics on port (\d+)", process.stdout.readline())
        self.address, self.metrics_port = ready[1], int(ready[2])

    def succeed(self, *arguments, **options):
        return succeed(*arguments, "--server", self.address, **options)

    def fail(self, status, *arguments, **options):
        return fail(status, *arguments, "--server", self.address, **options)

    def json(self, *arguments, **options):
        return json.loads(self.succeed(*arguments, "--json", **options))

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.killed = True

    def metrics(self):
        text = fetch(f"http://127.0.0.1:{self.metrics_port}/metrics").decode()
        rows = (line.rsplit(" ", 1) for line in text.splitlines() if line.startswith("gasworks_"))
        return {name: float(value) for name, value in rows}


@contextlib.contextmanager
def serving(*flags, env=None, log=None):
    with running(BIN / "gasworksd", "--listen", "127.0.0.1:0", "--metrics-listen", "127.0.0.1:0",
                 *flags, env=env, stdout=subprocess.PIPE, stderr=log) as process:
        server = Server(process)
        yield server
    assert server.killed or process.returncode == 0


def refuse(status, *flags, **options):
    """The error of a server that does not start."""
    return fail(status, "--listen", "127.0.0.1:0", "--metrics-listen", "off", *flags,
                program="gasworksd", **options)
