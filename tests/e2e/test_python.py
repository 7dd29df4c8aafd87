"""The Python SDK, on real servers. Faults come from a relay that stands before one."""

import base64
import concurrent.futures
import hashlib
import importlib
import io
import itertools
import os
import re
import select
import shutil
import subprocess
import sys
import threading
import zipfile
from pathlib import Path

import grpc
import numpy as np
import pytest
from PIL import Image

from api import SERVICE, SMALL, STUBS, Api, pb_grpc
from readers import magick
from support import (BIN, CLEAN, ROOT, VERSION, free_port, make_secrets, pixels, running, serving,
                     wait_for)

# Importing `api` has generated it.
gasworks = importlib.import_module("gasworks")
QUICK = {"preset": "banded@1", "width": 64}


@pytest.fixture
def client(server):
    with gasworks.Client(server.address) as connected:
        yield connected


class Relay:
    """Passes calls on to a server. `faults` has a function for each of the next calls."""

    def __init__(self, server):
        self.stub, self.faults, self.calls = Api(server).stub, [], []

    def __getattr__(self, method):
        def handle(request, context):
            self.calls.append((method, dict(context.invocation_metadata())))
            fault = self.faults.pop(0) if self.faults else lambda forward, _: forward()
            return fault(lambda: getattr(self.stub, method)(request), context)
        return handle


@pytest.fixture
def relayed(server):
    relay, front = Relay(server), grpc.server(concurrent.futures.ThreadPoolExecutor(4))
    pb_grpc.add_GasworksServicer_to_server(relay, front)
    port = front.add_insecure_port("127.0.0.1:0")
    front.start()
    with gasworks.Client(f"127.0.0.1:{port}", attempts=3) as connected:
        yield relay, connected
    front.stop(0)


def refused(code, delay=None):
    def fault(_, context):
        context.set_trailing_metadata([("grpc-retry-pushback-ms", delay)] if delay else [])
        context.abort(code, "not now")
    return fault


def reply_is_lost(forward, context):
    forward()
    context.abort(grpc.StatusCode.UNAVAILABLE, "gone")


def damaged(forward, _):
    for event in forward():
        if event.HasField("chunk"):
            event.chunk.data = event.chunk.data[::-1]
        yield event


def cut_after_first(kind):
    def fault(forward, context):
        events = forward()
        for event in events:
            yield event
            if event.HasField(kind):
                events.cancel()
                context.abort(grpc.StatusCode.UNAVAILABLE, "gone")
    return fault


@pytest.mark.quick
def test_render_gives_the_bytes_that_the_command_line_does(server, client):
    server.succeed("render", "banded@1", "--seed", " Vega", "--set", "body.tilt=3", "--width", 64,
                   "--map", "color,height", "--engine", "godot", "-o", "cli-{map}.png")
    stages = []
    result = client.render("banded@1", seed=" Vega", set={"body.tilt": 3}, width=64, engine="godot",
                           maps="color,height", on_progress=lambda stage, _: stages.append(stage))
    assert result.save("{map}/planet.png") == [Path("color/planet.png"), Path("height/planet.png")]
    for name in ("color", "height"):
        assert (Path(name, "planet.png").read_bytes() == bytes(result[name])
                == Path(f"cli-{name}.png").read_bytes())
    assert "drawing" in stages and result["height"].header.scales["height_km"] > 0
    # A resolved recipe, as a message and as the command line prints it.
    for recipe in (result.recipe, server.json("recipe", "cli-color.png")):
        assert client.render(recipe, output=result.output)["color"].data == result["color"].data


@pytest.mark.parametrize("name, depth, channels", [
    ("color", 8, (3,)), ("height", 8, ()), ("clouds", 8, (4,)),
    ("normal", 16, (3,)), ("height", 16, ()), ("clouds", 16, (4,))])
def test_array_has_every_bit_of_the_picture(client, name, depth, channels):
    result = client.render("earthlike@1", width=64, maps="color,height,normal,clouds",
                           bit_depth=depth, path="{map}.png")
    array = np.asarray(result[name])
    assert (array.shape, array.dtype) == ((32, 64, *channels), f"uint{depth}")
    first = np.atleast_3d(array)[..., 0] / (2 ** depth - 1)
    assert np.abs(first - magick(result[name].path)[..., 0]).max() < 1e-5


def test_notebook_shows_each_format_that_a_browser_can(client):
    wanted = client.render(**QUICK).array()
    for format in ("png", "jpeg", "rgb"):
        result = client.render(**QUICK, format=format)
        [(kind, text)] = result._repr_mimebundle_(include=None, exclude=None).items()
        shown = Image.open(io.BytesIO(base64.b64decode(text)))
        assert shown.get_format_mimetype() == kind and (np.asarray(shown) == result.array()).all()
        assert np.abs(result.array() - wanted.astype(float)).mean() < 4
    assert client.render(**QUICK, format="exr")._repr_mimebundle_() == {}
    faces = client.render(**QUICK, projection="cubemap")
    assert faces._repr_mimebundle_()["text/html"].count("<img") == 6


def test_tiles_and_regions_are_parts_of_the_whole(client):
    face = client.render("banded@1", width=64, projection="cubemap", antialias=False)[4].array()
    options = {"width": 32, "antialias": False}
    tiles = list(client.tiles("banded@1", levels=1, within=("pz", 0, 0, 0), **options,
                              path="{face}/{level}/{x}_{y}.png"))
    assert [str(tile.path) for tile in tiles] == [f"pz/1/{x}_{y}.png" for y in "01" for x in "01"]
    joined = np.vstack([np.hstack(tiles[:2]), np.hstack(tiles[2:])])
    assert np.abs(joined - face.astype(float)).max() <= 1
    assert (client.render("banded@1", tile="pz/1/1/0", **options).array() == tiles[1].array()).all()
    east = client.render("banded@1", region=(-90, 0, 90, 180), **options).array()
    assert np.abs(east - client.render(**QUICK, antialias=False).array()[:, 32:] * 1.0).max() <= 1


def test_session_from_start_to_finish(client):
    with client.create_session(SMALL, seed=4) as session:
        etag = session.info.etag
        session.step(2).update({"body": {"tilt": 9}, "gas_giant.storms": []}, etag=etag)
        assert (session.info.step, session.info.recipe.body.tilt) == (2, 9)
        assert len(session.info.recipe.gas_giant.storms) == 0
        with pytest.raises(gasworks.Aborted):
            session.update({"body.tilt": 1}, etag=etag)
        assert session.update({"body.tilt": None}).info.recipe.body == client.resolve(SMALL).body
        assert [each.id for each in client.sessions()] == [session.id]

        session.save("planet.gasworks")
        item = session.save_to_gallery("Mine")
        assert client.gallery() == [item]
        for copy in (session.fork(), client.restore_session("planet.gasworks"),
                     client.open_gallery_item(item)):
            with copy:
                assert (copy.export(width=64).array() == session.export(width=64).array()).all()
        client.delete_gallery_item(item)

        assert session.preview(width=32).step == 2
        steps = [frame.step for frame in itertools.islice(session.play(100).watch(width=32), 3)]
        assert steps == sorted(set(steps))
        assert session.pause().info.step >= steps[-1]
    with pytest.raises(gasworks.NotFound):
        client.session(session.id)


def test_leaving_a_watch_ends_its_call(server, client):
    with client.create_session("banded@1") as session:
        for frame in session.watch(width=32, format="jpeg"):
            assert frame.array().shape == (32, 32, 3)
            break
        wait_for(lambda: server.metrics()["gasworks_calls_in_flight"] == 0)


def test_picture_past_4_mib_goes_and_comes_back(client):
    noise = np.random.default_rng(1).integers(0, 256, (900, 1800, 3), np.uint8)
    Image.fromarray(noise).save("noise.png", compress_level=0)
    size = Path("noise.png").stat().st_size
    options = {"set": {"gas_giant.clouds.source": Path("noise.png")}}
    [picture] = client.resolve(SMALL, **options).gas_giant.clouds.source
    assert (len(picture.data), picture.name) == (size, "noise.png") and size > 4 << 20
    assert client.using(pictures=False).resolve(SMALL, **options).ByteSize() < 100_000
    assert client.render("banded@1", width=2048, format="rgb").array().shape == (1024, 2048, 3)


def test_catalogs_and_every_call_of_the_api(client):
    assert "jupiter" in {preset.name for preset in client.presets()}
    assert "body.tilt" in {parameter.path for parameter in client.describe("body")}
    assert gasworks.Output.RINGS in client.catalog("saturn").planet_maps
    assert client.view("banded@1", width=32, sun_azimuth=180).array().max() < 99
    assert client.info().version == VERSION
    source = "".join(path.read_text() for path in (STUBS / "gasworks").glob("*.py"))
    assert [name for name in SERVICE.methods_by_name if f'"{name}"' not in source] == []


@pytest.mark.parametrize("options, cause", [
    ({"preset": "jupitre"}, 'did you mean "jupiter"'), ({"widht": 4}, "did you mean 'width'"),
    ({"set": {"body.tlit": 4}}, "unknown 'body.tlit'; did you mean 'tilt'"),
    ({"set": {"body.tilt": "much"}}, "body.tilt is 'much'"), ({"seed": -1}, "seed is -1"),
    ({"set": {"body.tilt": 400}}, "between -180 and 180"), ({"maps": "colour"}, "mean 'color'"),
    ({"set": {"rings.bands.inner": 2}}, "set it whole"), ({"tile": "pz/1"}, "like 'pz/3/5/2'"),
    ({"path": "a.bmp"}, "cannot tell the format"), ({"path": "a.png", "format": "exr"}, "ends in"),
    ({"path": "a.png", "maps": ["color", "height"]}, "put {map} in it")])
def test_bad_value_is_named(client, options, cause):
    with pytest.raises(gasworks.InvalidArgument, match=re.escape(cause)):
        client.render(**{**QUICK, **options})
    assert list(Path().iterdir()) == []


def test_save_keeps_permissions_and_refuses_a_wrong_name(client):
    result = client.render(**QUICK)
    Path("planet.png").touch(0o600)
    result.save("planet.png")
    assert Path("planet.png").stat().st_mode & 0o777 == 0o600
    with pytest.raises(gasworks.InvalidArgument, match="format='jpeg'"):
        result.save("planet.jpg")
    with pytest.raises(FileNotFoundError, match="no/planet.png"):
        result.save("no/planet.png")
    assert list(Path().iterdir()) == [Path("planet.png")]


def test_damaged_file_is_fetched_again_and_never_saved(relayed):
    relay, client = relayed
    Path("planet.png").write_text("old")
    relay.faults = [damaged, cut_after_first("chunk"), damaged]
    with pytest.raises(gasworks.DataLoss, match="checksum"):
        client.render(**QUICK, path="planet.png")
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"planet.png": "old"}
    relay.faults = [damaged]
    client.render(**QUICK, path="planet.png")
    assert pixels("planet.png").shape == (32, 64, 3)


def test_only_what_is_safe_is_repeated(relayed):
    relay, client = relayed
    relay.faults = [reply_is_lost]
    with client.create_session("banded@1") as session:
        assert len(client.sessions()) == 1
        relay.faults = [reply_is_lost, refused(grpc.StatusCode.CANCELLED)]
        assert session.step(5).info.step == 5
        relay.faults = [reply_is_lost]
        with pytest.raises(gasworks.Unavailable):
            session.update({"body.tilt": 1})
        relay.faults = [refused(grpc.StatusCode.RESOURCE_EXHAUSTED, delay="10")]
        assert session.update({"body.tilt": 2}).info.revision == 3
        # It could not be tried again in the time that there is.
        relay.faults = [refused(grpc.StatusCode.RESOURCE_EXHAUSTED, delay="900000")]
        with pytest.raises(gasworks.ResourceExhausted):
            client.using(timeout=600).presets()


def test_streams_carry_on_after_a_break(relayed):
    relay, client = relayed
    relay.faults = [cut_after_first("trailer")]
    assert [tile.header.face for tile in client.tiles("banded@1", levels=0, width=8)] == [
        "px", "nx", "py", "ny", "pz", "nz"]
    with client.create_session("banded@1") as session:
        relay.faults = [cut_after_first("frame")] * 4
        assert len(list(itertools.islice(session.watch(width=16), 4))) == 4


def test_calls_are_routed_as_the_command_line_routes_them(relayed, server):
    relay, client = relayed
    address = client._calls.connection.address
    subprocess.run([BIN / "example_backend", address, "7", "a.png"], env=CLEAN, check=True)
    relay.faults = [refused(grpc.StatusCode.UNAVAILABLE)]
    client.render("gas-giant@1", seed=7, quality="draft", steps=1, width=16)
    cpp, first, retry = (metadata["gasworks-route"] for _, metadata in relay.calls)
    assert cpp == first != retry
    with client.create_session("banded@1", request_id="once") as session:
        assert relay.calls[-1][1]["gasworks-route"] == hashlib.sha256(b"once").hexdigest()[:16]
    assert relay.calls[-1][1]["gasworks-instance"] == session.id.rpartition("-")[0]


def test_tokens_and_tls():
    secrets = make_secrets("secrets")
    token, cert, key = (secrets / "token").read_text(), secrets / "cert.pem", secrets / "key.pem"
    with serving("--token-file", secrets / "tokens", "--tls-cert", cert, "--tls-key", key,
                 "--tls-client-ca", cert) as server:
        def name(**options):
            with gasworks.Client(server.address, attempts=1, **options) as client:
                return client.info().client

        assert name(token=token, ca=cert, cert=cert.read_bytes(), key=key) == "first"
        with pytest.raises(gasworks.Unauthenticated):
            name(token="wrong", ca=cert, cert=cert, key=key)
        for lacking in ({"ca": cert}, {"cert": cert, "key": key}, {}):
            with pytest.raises(gasworks.Unavailable):
                name(token=token, **lacking)
    # Refused before anything is connected to.
    with pytest.raises(gasworks.InvalidArgument, match="unencrypted"):
        gasworks.Client("planets.invalid:50051", token=token)


def test_client_finds_a_server_that_starts_later():
    address = f"127.0.0.1:{free_port()}"
    with gasworks.Client(address, attempts=1) as client:
        with pytest.raises(gasworks.Unavailable, match="start gasworksd"):
            client.presets()
        with serving("--listen", address):
            assert client.presets()


def test_timeout_and_close_end_a_call(client):
    with client.create_session("banded@1") as session:
        with pytest.raises(gasworks.DeadlineExceeded):
            list(client.using(timeout=0.3).session(session.id).watch(width=16))
        other = gasworks.Client(client._calls.connection.address)
        frames = other.session(session.id).watch(width=16)
        next(frames)
        threading.Thread(target=other.close).start()
        with pytest.raises(gasworks.Error):
            next(frames)


def test_private_server_keeps_its_state_and_says_why_it_cannot_start():
    with gasworks.Client(gasworksd=BIN / "gasworksd", state_dir="state") as client:
        session = client.create_session("banded@1").step(3).id
    with gasworks.Client(gasworksd=BIN / "gasworksd", state_dir="state") as client:
        assert client.session(session).info.step == 3
    with pytest.raises(gasworks.Unavailable, match="cannot start a private server: .*state"):
        gasworks.Client(gasworksd=BIN / "gasworksd", state_dir="/dev/null/state")
    with pytest.raises(gasworks.Unavailable, match="install Gasworks"):
        gasworks.Client(gasworksd="no-such-program")


def test_private_server_ends_when_its_python_is_killed():
    script = "import gasworks; client = gasworks.Client(); print(flush=True); input()"
    with running(sys.executable, "-c", script, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                 env={"PYTHONPATH": str(STUBS), "PATH": str(BIN)}) as python:
        python.stdout.readline()
        [child] = Path(f"/proc/{python.pid}/task/{python.pid}/children").read_text().split()
        ended = os.pidfd_open(int(child))
        python.kill()
    assert select.select([ended], [], [], 120)[0]


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_pip_installs_it_for_use_outside_the_checkout(source):
    def call(*command, **env):
        subprocess.run(command, env={**CLEAN, **env}, check=True)

    for folder in ("client/python", "proto/gasworks"):
        shutil.copytree(ROOT / folder, f"clone/{folder}", ignore=shutil.ignore_patterns("build"))
    pip = (sys.executable, "-m", "pip", "--quiet", "--no-cache-dir")
    offline = ("--no-index", "--no-deps", "--no-build-isolation")
    if source == "wheel":
        call(*pip, "wheel", *offline, "clone/client/python")
        [wanted] = Path().glob(f"gasworks-{VERSION}-py3-none-any.whl")
        assert {"gasworks/py.typed", "gasworks/v1/recipe_pb2.pyi"} <= set(
            zipfile.ZipFile(wanted).namelist())
    else:
        git = ("git", "-C", "clone", "-c", "user.name=test", "-c", "user.email=test@localhost")
        for command in (("init", "--quiet"), ("add", "."), ("commit", "--quiet", "-m", "All")):
            call(*git, *command)
        wanted = f"git+{Path('clone').resolve().as_uri()}#subdirectory=client/python"
    call(*pip, "install", *offline, "--target", "site", wanted)
    shutil.rmtree("clone")
    listings = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/python.md").read_text())
    call(sys.executable, "-c", listings[0], PYTHONPATH="site", PATH=str(BIN))
    assert pixels("planet.png").shape == (256, 512, 3)


def test_program_with_protocs_own_stubs_still_works(server):
    subprocess.run(["protoc", "-I", ROOT / "proto", "--python_out=.", "--grpc_out=.",
                    f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}",
                    *(ROOT / "proto").rglob("*.proto")], check=True)
    script = f"""import grpc
from gasworks.v1 import service_pb2, service_pb2_grpc
stub = service_pb2_grpc.GasworksStub(grpc.insecure_channel({server.address!r}))
assert stub.ListPresets(service_pb2.ListPresetsRequest()).presets"""
    subprocess.run([sys.executable, "-c", script], env=CLEAN, check=True)
