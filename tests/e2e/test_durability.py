"""Nothing that was acknowledged is lost: restarts, eviction, expiry, copies and stored formats."""

import contextlib
import io
import shutil
import sqlite3
import tarfile
import time
from pathlib import Path

import pytest

from api import SMALL, Api
from support import cie76, pixels, refuse, serving, wait_for

STORED = Path(__file__).parent / "stored"
STORM = {"gas_giant": {"storms": [{"latitude": 20, "radius": 9}], "eddies": {"speed": 40}}}
HAZE = {"gas_giant": {"clouds": {"haze": 0.9}}}
CLASSIC = {"preset": "classic", "gas_giant": {"resolution": 32, "advected": {"resolution": 48}}}
# Each planet with two edits.
PLANETS = [(SMALL, STORM, HAZE), (CLASSIC, STORM, HAZE),
           ({"preset": "earthlike"}, {"seed": 5}, {"solid": {"hue_shift": 40}})]


def live(api, name, *events):
    """Takes steps for each number, and makes an edit of each recipe."""
    for event in events:
        if isinstance(event, int):
            api.StepSession(name=name, steps=event)
        else:
            api.update(name, event)


@pytest.mark.parametrize("checkpoint_seconds", [0, 1000], ids=["checkpoints", "journal"])
@pytest.mark.parametrize("recipe, first, second", PLANETS, ids=["traced", "advected", "solid"])
def test_export_after_kills_is_that_of_a_server_that_never_stopped(
        server, recipe, first, second, checkpoint_seconds):
    steady = Api(server)
    twin = steady.create(recipe)
    name = None
    for events in ((7, first), (5, 12, second, 1), (30,), ()):
        with serving("--state-dir", "state", "--checkpoint-seconds", checkpoint_seconds) as mortal:
            api = Api(mortal)
            name = name or api.create(recipe)
            assert api.export(name) == steady.export(twin)
            live(api, name, *events)
            live(steady, twin, *events)
            mortal.kill()
    assert bool(list(Path("state/checkpoints").iterdir())) == (checkpoint_seconds == 0)


def test_request_ids_playing_and_deletions_outlast_a_kill():
    with serving("--state-dir", "state") as server:
        api = Api(server)
        kept, playing, gone = (api.create(request_id=key) for key in "abc")
        api.StepSession(name=kept, steps=9, request_id="nine")
        api.PlaySession(name=playing, steps_per_second=50)
        api.DeleteSession(name=gone)
        server.kill()
    with serving("--state-dir", "state") as server:
        api = Api(server)
        assert api.create(request_id="a") == kept
        assert api.StepSession(name=kept, steps=9, request_id="nine").step == 9
        assert [session.name for session in api.ListSessions().sessions] == [kept, playing]
        step = api.GetSession(name=playing).step
        wait_for(lambda: api.GetSession(name=playing).step > step)


def test_long_replay_gets_somewhere_though_every_call_gives_up():
    with serving("--state-dir", "state", "--checkpoint-seconds", 1000) as server:
        name = Api(server).create()
        Api(server).StepSession(name=name, steps=2400)
        server.kill()
    with serving("--state-dir", "state", "--checkpoint-seconds", 0) as server:
        def loaded():
            before = server.metrics()["gasworks_steps_total"]
            call = Api(server).ExportSession(name=name, output={"width": 16})
            wait_for(lambda: call.done() or server.metrics()["gasworks_steps_total"] > before + 400
                     or Api(server).GetSession(name=name).on_gpu)
            call.cancel()
            return Api(server).GetSession(name=name).on_gpu

        wait_for(loaded)


def test_sessions_beyond_the_budget_take_turns_on_the_gpu():
    with serving("--memory-budget", 16) as server:
        api = Api(server)
        pictures = {}
        for seed in range(8):
            name = api.create({**SMALL, "seed": seed})
            pictures[name] = api.export(name)
        assert server.metrics()['gasworks_sessions{state="stored"}'] >= 4
        assert {name: api.export(name) for name in pictures} == pictures


def test_idle_session_leaves_the_gpu_and_comes_back():
    with serving("--idle-seconds", 0) as server:
        api = Api(server)
        name = api.create()
        picture = api.export(name)
        wait_for(lambda: not api.GetSession(name=name).on_gpu)
        assert server.metrics()["gasworks_memory_reserved_bytes"] == 0
        steps = server.metrics()["gasworks_steps_total"]
        assert api.export(name) == picture
        assert server.metrics()["gasworks_steps_total"] == steps, "it came from its checkpoint"


def test_expired_session_is_reported_as_expired_and_the_gallery_stays():
    flags = ("--state-dir", "state", "--expire-days", 2)
    with serving(*flags) as server:
        api = Api(server)
        name = api.create({"preset": "warped"})
        assert api.GetSession(name=name).HasField("expire_time")
        api.CreateGalleryItem(session=name, title="Kept")
    with contextlib.closing(sqlite3.connect("state/gasworks.db")) as database, database:
        database.execute("UPDATE records SET used = used - ?", [3 * 86400 * 1000])
    with serving(*flags) as server:
        wait_for(lambda: server.metrics()["gasworks_sessions_expired_total"] == 1)
    with serving("--state-dir", "state") as server:
        assert "expired at 20" in server.fail(2, "session", "show", name)
        assert server.succeed("gallery", "open", "Kept")


def test_fork_file_and_gallery_are_exact_copies_that_go_their_own_way(server, session):
    api = Api(server)
    name = "sessions/" + session
    live(api, name, 7, STORM, 9)
    picture = api.export(name)
    fork = server.succeed("session", "fork", session).strip()
    server.succeed("session", "save", session, "-o", "planet.gasworks")
    title = "Ünï <b>'; DROP TABLE records; --"
    server.succeed("gallery", "save", session, title)
    live(api, name, 20)
    later = api.export(name)
    assert later != picture

    [item] = api.ListGalleryItems().items
    assert (item.title, item.step, pixels(io.BytesIO(item.thumbnail)).shape) == (
        title, 16, (256, 256, 3))
    opened = server.succeed("gallery", "open", title).strip()
    server.succeed("gallery", "delete", title)
    assert server.succeed("gallery", "list") == ""
    with serving() as other:
        restored = other.succeed("session", "restore", "planet.gasworks").strip()
        for host, copy in ((api, fork), (api, opened), (Api(other), restored)):
            assert host.export("sessions/" + copy) == picture
            live(host, "sessions/" + copy, 20)
            assert host.export("sessions/" + copy) == later


def test_damaged_saved_file_is_refused_and_leaves_nothing(server, session):
    server.succeed("session", "save", session, "-o", "good")
    good = Path("good").read_bytes()
    before = server.json("info")
    flipped = [good[:at] + bytes([good[at] ^ 16]) + good[at + 1:] for at in (3, 200, len(good) - 9)]
    for bad in (b"", good[:100], good[:-1], good + b"x", *flipped):
        Path("bad").write_bytes(bad)
        assert "the file cannot be restored" in server.fail(2, "session", "restore", "bad")
    assert server.json("info") == before


def test_two_servers_cannot_share_a_state_directory_and_a_newer_one_is_left_alone():
    with serving("--state-dir", "state"):
        assert "another server is using it" in refuse(1, "--state-dir", "state")
    with sqlite3.connect("state/gasworks.db") as database:
        database.execute("PRAGMA user_version = 99")
    database.close()
    assert "upgrade the server" in refuse(1, "--state-dir", "state")


def test_migration_from_version_1_keeps_the_totals_and_expires_nothing():
    with tarfile.open(STORED / "v1/state.tar.xz") as archive:
        archive.extractall()
    with contextlib.closing(sqlite3.connect("state/gasworks.db")) as database, database:
        [[disk]] = database.execute("SELECT sum(state_bytes + journal_bytes + length(thumbnail) + "
                                    "length(recipe)) FROM records JOIN recipes USING (name)")
        database.execute("UPDATE records SET used = 1000")  # The server was stopped in 1970.
    for _ in range(2):
        with serving("--state-dir", "state") as server:
            api = Api(server)
            [session] = api.ListSessions().sessions
            assert session.expire_time.seconds > time.time() + 29 * 86400
            assert api.GetServerInfo().session_count == 1
            assert server.metrics()["gasworks_disk_reserved_bytes"] == disk


@pytest.mark.parametrize("sample", sorted(STORED.glob("v*")), ids=lambda path: path.name)
@pytest.mark.parametrize("checkpoints", [True, False])
def test_what_each_version_stored_opens_whole(sample, checkpoints):
    with tarfile.open(sample / "state.tar.xz") as archive:
        archive.extractall()
    if not checkpoints:
        shutil.rmtree("state/checkpoints")
    with serving("--state-dir", "state", "--expire-days", 0) as server:
        api = Api(server)
        [kept] = api.ListSessions().sessions
        restored = server.succeed("session", "restore", sample / "planet.gasworks").strip()
        opened = server.succeed("gallery", "open", "Blue storm").strip()
        for name in (kept.name, "sessions/" + restored, "sessions/" + opened):
            session = api.GetSession(name=name)
            storm = session.recipe.gas_giant.storms[0]
            assert (session.step, session.revision, storm.color) == (30, 2, "#3060c0")
            picture = pixels(io.BytesIO(api.export(name)))
            assert cie76(picture, pixels(sample / "planet.png")) < 3
            # On disk it already had the parameters that were added after it was stored.
            assert api.GetSession(name=name).recipe == session.recipe
        assert server.metrics()['gasworks_checkpoints_total{result="damaged"}'] == 0


def files_of(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize("lose", [Path.unlink, lambda path: path.write_bytes(b"")])
@pytest.mark.parametrize("killed", [False, True], ids=["checkpoint left", "log left"])
def test_lost_database_stops_the_server_and_nothing_is_deleted(lose, killed):
    with serving("--state-dir", "state") as server:
        name = Api(server).create()
        picture = Api(server).export(name)
        if killed:
            server.kill()
    database = Path("state/gasworks.db")
    saved = database.read_bytes()
    lose(database)
    left = files_of("state")
    assert "gasworks.db is missing or empty" in refuse(1, "--state-dir", "state")
    assert files_of("state") == left
    database.write_bytes(saved)
    with serving("--state-dir", "state") as server:
        assert Api(server).export(name) == picture


def test_older_database_sets_later_checkpoints_aside():
    with serving("--state-dir", "state"):
        pass
    older = Path("state/gasworks.db").read_bytes()
    with serving("--state-dir", "state") as server:
        Api(server).create()
    [checkpoint] = files_of("state/checkpoints").values()
    Path("state/gasworks.db").write_bytes(older)
    with serving("--state-dir", "state"):
        assert list(files_of("state/unclaimed-checkpoints").values()) == [checkpoint]
