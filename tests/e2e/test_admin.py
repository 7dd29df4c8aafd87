"""`gasworks admin`, and what the log says of a caller's trace."""

import hashlib
import io
import json
import sqlite3
import subprocess
import tarfile
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from api import Api, files_in, refusal
from fleet import TINY, fleet_of, postgres
from support import cie76, pixels, serving, wait_for

STORED = Path(__file__).parent / "stored"
ANN, BOB, ROOT = (name * 8 for name in ("ann", "bob", "root"))
OPERATOR = {"env": {"GASWORKS_TOKEN": ROOT}}


@pytest.fixture
def guarded():
    Path("tokens").write_text(f"ann {ANN}\nbob {BOB}\nann {ROOT} operator\n")
    with serving("--token-file", "tokens", "--state-dir", "state") as server:
        yield server


def test_only_an_operators_token_will_do(guarded, server):
    name = Api(guarded, token=ANN).create(TINY)
    commands = (["sessions"], ["gallery"], ["usage"], ["replicas"], ["delete", name],
                ["drain", "local"], ["backup", "-o", "state.tar"], ["import", "other"])
    Path("other").mkdir()
    Path("other/gasworks.db").touch()
    for command in commands:
        # The mark is the token's, and not its name's.
        assert "operator's token" in guarded.fail(1, "admin", *command, env={"GASWORKS_TOKEN": ANN})
    assert "needs a token" in guarded.fail(1, "admin", "usage")
    assert "operator's token" in server.fail(1, "admin", "usage", **OPERATOR)
    assert name[9:] in guarded.succeed("admin", "sessions", **OPERATOR)


def test_operator_sees_everybodys_work_and_usage_and_deletes_it(guarded):
    ann, bob = Api(guarded, token=ANN), Api(guarded, token=BOB)
    name = bob.create(TINY)
    item = bob.CreateGalleryItem(session=name, title="Two words").name
    files_in(ann.Render(recipe=TINY, output={"width": 32}))

    def usage(server):
        return {row["owner"]: row for row in server.json("admin", "usage", **OPERATOR)["usage"]}

    [session], [saved] = (guarded.json("admin", kind, **OPERATOR)["records"]
                          for kind in ("sessions", "gallery"))
    assert (session["name"], session["owner"], saved["title"]) == (name, "bob", "Two words")
    assert guarded.json("admin", "sessions", "--owner", "ann", **OPERATOR)["records"] == []
    before = usage(guarded)
    assert (before["ann"]["sessions"], before["bob"]["sessions"]) == (0, 1)
    assert before["bob"]["disk_bytes"] == session["disk_bytes"] + saved["disk_bytes"]
    assert before["ann"]["gpu_seconds"] > 0
    assert sum(row["gpu_seconds"] for row in before.values()) == pytest.approx(
        guarded.metrics()["gasworks_gpu_busy_seconds_total"], rel=0.05)

    watch = bob.WatchSession(name=name, output={"width": 16})
    next(watch)
    for record in (name, item):
        guarded.succeed("admin", "delete", record.split("/")[1], **OPERATOR)
    assert refusal(lambda: next(watch)).startswith("NOT_FOUND")
    assert "unknown session" in guarded.fail(2, "admin", "delete", name, **OPERATOR)
    guarded.kill()
    with serving("--token-file", "tokens", "--state-dir", "state") as again:
        after = usage(again)
        assert (after["bob"]["disk_bytes"], after["ann"]) == (0, before["ann"])


def test_drained_server_has_checkpointed_and_answers_only_operators(guarded):
    api = Api(guarded, token=ANN)
    api.create(TINY)
    assert "unknown replica" in guarded.fail(2, "admin", "drain", "lokal", **OPERATOR)
    assert guarded.json("admin", "drain", "local", **OPERATOR)["state"] == "DRAINED"
    assert len(list(Path("state/checkpoints").iterdir())) == 1
    assert api.health() == "NOT_SERVING" and refusal(api.ListSessions).startswith("UNAVAILABLE")
    assert "drained" in guarded.succeed("admin", "replicas", **OPERATOR)


def test_backup_of_a_busy_server_has_all_that_was_acknowledged(guarded):
    api = Api(guarded, token=ANN)
    still, busy = api.create(TINY), api.create(TINY)
    api.CreateGalleryItem(session=still, title="Kept")
    steps, done = [], threading.Event()

    def work():
        while not done.is_set():
            steps.append(api.StepSession(name=busy, steps=1).step)
            list(api.SaveSession(name=busy))  # Writes a checkpoint.

    with ThreadPoolExecutor() as pool:
        job = pool.submit(work)
        acknowledged = wait_for(lambda: steps and steps[-1])
        try:
            guarded.succeed("admin", "backup", "-o", "state.tar", **OPERATOR)
        finally:
            done.set()
        job.result()
    Path("copy").mkdir()
    subprocess.run(["tar", "-C", "copy", "-xf", "state.tar"], check=True)
    with serving("--token-file", "tokens", "--state-dir", "copy") as server:
        copy = Api(server, token=ANN)
        assert copy.export(still, width=32) == api.export(still, width=32)
        assert server.metrics()["gasworks_steps_total"] == 0, "it came with its checkpoint"
        step = copy.GetSession(name=busy).step
        assert acknowledged <= step <= steps[-1]
        copy.StepSession(name=busy, steps=steps[-1] - step)
        assert copy.export(busy, width=32) == api.export(busy, width=32)
        assert server.metrics()['gasworks_checkpoints_total{result="damaged"}'] == 0
        assert copy.ListGalleryItems().items == api.ListGalleryItems().items


def test_import_into_postgresql_of_every_version_and_of_a_killed_server(guarded):
    def digests(folder):
        return {path: hashlib.sha256(path.read_bytes()).digest()
                for path in Path(folder).rglob("*") if path.is_file()}

    live = Api(guarded, token=BOB)
    name = live.create(TINY, request_id="mine")
    live.StepSession(name=name, steps=5, request_id="five")
    picture = live.export(name, width=32)
    with postgres() as database, fleet_of(1, database.url(), "--token-file", "tokens") as fleet:
        server = fleet.replicas[0]
        ann, bob = Api(server, token=ANN), Api(server, token=BOB)
        assert "a server is using" in server.fail(1, "admin", "import", "state", **OPERATOR)
        guarded.kill()
        server.succeed("admin", "import", "state", "--owner", "ann", **OPERATOR)
        assert bob.create(TINY, request_id="mine") == name
        assert bob.StepSession(name=name, steps=5, request_id="five").step == 5
        assert bob.export(name, width=32) == picture

        for sample in sorted(STORED.glob("v*")):
            with tarfile.open(sample / "state.tar.xz") as archive:
                archive.extractall(sample.name)
            before = digests(sample.name)
            command = "admin", "import", f"{sample.name}/state", "--owner", "ann"
            assert [list(server.json(*command, **OPERATOR).values()) for _ in range(2)] == [
                [1, 1, 0], [0, 0, 2]]
            assert digests(sample.name) == before
            session = ann.ListSessions().sessions[-1]
            assert (session.step, session.revision) == (30, 2)
            assert session.expire_time.seconds > bob.GetSession(name=name).create_time.seconds
            opened = ann.ForkSession(name=ann.ListGalleryItems().items[-1].name)
            for copy in (session, opened):
                assert cie76(pixels(io.BytesIO(ann.export(copy.name))),
                             pixels(sample / "planet.png")) < 3
        assert "pg_dump" in server.fail(1, "admin", "backup", "-o", "state.tar", **OPERATOR)


def test_import_says_what_is_wrong(guarded):
    def error(path):
        return guarded.fail(2, "admin", "import", path, **OPERATOR)

    Path("other").mkdir()
    assert "No such file" in error("nowhere") and "unpack" in error("tokens")
    assert "has no gasworks.db" in error("other")
    Path("other/gasworks.db").write_text("Not a database. " * 99)
    assert "not a database" in error("other") and "/tmp" not in error("other")
    Path("other/gasworks.db").unlink()
    database = sqlite3.connect("other/gasworks.db")
    database.execute("PRAGMA user_version = 99")
    database.close()
    assert "upgrade the server" in error("other")


def test_log_has_the_ids_of_a_valid_traceparent():
    trace, parent = "4bf92f3577b34da6a3ce929d0e0e4736", "00f067aa0ba902b7"
    with open("log", "w") as log, serving(log=log) as server:
        api = Api(server)
        for header in (f"00-{trace}-{parent}-01", f"00-{'0' * 32}-{parent}-01", "nonsense"):
            api.metadata = [("traceparent", header)]
            api.ListPresets()
    lines = [json.loads(line) for line in Path("log").read_text().splitlines() if line[0] == "{"]
    assert [(line.get("trace_id"), line.get("parent_id")) for line in lines
            if line["message"] == "ListPresets"] == [(trace, parent), (None, None), (None, None)]
