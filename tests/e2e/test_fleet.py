"""Replicas that share a real PostgreSQL, alone and behind the HAProxy that is shipped."""

import importlib
import itertools
import json
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from api import NARROW, Api, files_in, pb, refusal
from browser import browsing, studio
from fleet import PASSWORD, TINY, Cable, fleet_of, postgres
from support import BIN, CLEAN, ROOT, free_port, refuse, running, serving, succeed, wait_for

# Importing `api` has generated it.
gasworks = importlib.import_module("gasworks")
NUMBERS = itertools.count()
STATELESS = {"preset": "banded"}


@pytest.fixture(scope="module")
def cluster():
    with postgres() as running_cluster:
        yield running_cluster


@pytest.fixture
def database(cluster):
    """The name of an empty one."""
    name = f"test{next(NUMBERS)}"
    cluster.sql(f"CREATE DATABASE {name}")
    return name


def handovers(replica, event):
    return replica.metrics()[f'gasworks_handovers_total{{event="{event}"}}']


def test_any_replica_serves_any_session_item_or_list(cluster, database):
    with fleet_of(2, cluster.url(database)) as fleet:
        one, other = fleet.api(0), fleet.api(1)
        name = one.create(TINY, request_id="make")
        one.StepSession(name=name, steps=7, request_id="seven")
        picture = one.export(name, width=32)
        watch = one.WatchSession(name=name, output={"width": 16})
        next(watch)

        assert other.GetSession(name=name) == one.GetSession(name=name)
        assert fleet.holder(name) == 0, "a get leaves it where it is"
        assert other.StepSession(name=name, steps=7, request_id="seven").step == 7
        assert other.export(name, width=32) == picture
        assert refusal(lambda: next(watch)).startswith("UNAVAILABLE: the session has moved")
        assert handovers(fleet.replicas[1], "taken") == handovers(fleet.replicas[0], "lost") == 1
        wait_for(lambda: fleet.replicas[0].metrics()["gasworks_memory_reserved_bytes"] == 0)
        assert other.create(TINY, request_id="make") == name

        item = other.CreateGalleryItem(session=name, title="Ünï \\0 ?1").name
        opened = one.ForkSession(name=item).name
        assert one.export(opened, width=32) == picture
        assert one.ListGalleryItems().items[0].title == "Ünï \\0 ?1"
        assert [session.name for session in other.ListSessions().sessions] == [name, opened]
        parts = [pb.RestoreSessionRequest(data=files_in(one.SaveSession(name=name))[0])]
        restored = other.stub.RestoreSession(iter(parts), metadata=other.metadata).name
        assert one.export(restored, width=32) == picture

        watch = one.WatchSession(name=name, output={"width": 16})
        next(watch)
        for session in (name, opened, restored):
            other.DeleteSession(name=session)
        one.DeleteGalleryItem(name=item)
        assert refusal(lambda: next(watch)).startswith("NOT_FOUND")
        assert cluster.sql("SELECT count(*) FROM blobs", database) == "0"


def test_quotas_and_request_ids_hold_when_replicas_race(cluster, database):
    with fleet_of(2, cluster.url(database), "--client-sessions", 3) as fleet, \
            ThreadPoolExecutor(8) as pool:
        apis = [fleet.api(number % 2) for number in range(8)]
        assert len(set(pool.map(lambda api: api.create(TINY, request_id="once"), apis))) == 1
        errors = [job.exception() for job in [pool.submit(api.create, TINY) for api in apis]]
        assert sum("--client-sessions of 3" in error.details() for error in errors if error) == 6
        assert apis[0].GetServerInfo().session_count == 3


def test_drain_leaves_a_fresh_checkpoint_and_the_watch_and_the_play_go_on(cluster, database):
    with fleet_of(2, cluster.url(database), "--checkpoint-seconds", 1e6) as fleet:
        proxy = fleet.proxy()
        api = proxy.api(fleet.token)
        name = api.create(TINY, request_id="here")
        drained = fleet.holder(name)
        api.StepSession(name=name, steps=300)
        assert handovers(fleet.replicas[1 - drained], "taken") == 0, "it stays where it was made"
        unwatched = fleet.api(drained).create(STATELESS)
        fleet.api(drained).PlaySession(name=unwatched)
        with running(BIN / "gasworks", "session", "watch", name, "--width", 16, "--json",
                     *proxy.flags, env={"GASWORKS_TOKEN": fleet.token},
                     stdout=subprocess.PIPE) as watcher:
            assert json.loads(watcher.stdout.readline())["step"] == 300
            assert "is drained" in succeed("admin", "drain", f"r{drained}", *proxy.flags,
                                           *fleet.operator)
            assert json.loads(watcher.stdout.readline())["step"] == 300
        wait_for(lambda: fleet.holder(unwatched) == 1 - drained)
        step = api.GetSession(name=unwatched).step
        wait_for(lambda: api.GetSession(name=unwatched).step > step)
        replayed = fleet.replicas[1 - drained].metrics()["gasworks_steps_total"]
        assert replayed <= api.GetSession(name=unwatched).step
        assert fleet.replicas[drained].metrics()["gasworks_memory_reserved_bytes"] == 0
        assert refusal(fleet.api(drained).ListSessions).startswith("UNAVAILABLE")


def test_watch_carries_on_when_its_replica_is_killed_or_frozen(cluster, database):
    with fleet_of(3, cluster.url(database)) as fleet:
        proxy = fleet.proxy()
        name = proxy.api(fleet.token).create(STATELESS, request_id="first")
        alive = set(fleet.replicas)
        with running(BIN / "gasworks", "session", "watch", name, "--width", 16, "--json",
                     *proxy.flags, env={"GASWORKS_TOKEN": fleet.token},
                     stdout=subprocess.PIPE) as watcher:
            for fault in (signal.SIGKILL, signal.SIGSTOP):
                assert json.loads(watcher.stdout.readline())["revision"] == 1
                lost = fleet.holder(name, via=min(alive))
                fleet.replicas[lost].process.send_signal(fault)
                alive.remove(lost)
            assert json.loads(watcher.stdout.readline())["revision"] == 1
            assert {fleet.holder(name, via=min(alive))} == alive


def test_studio_carries_on_when_its_replica_is_killed(cluster, database):
    with fleet_of(2, cluster.url(database)) as fleet:
        proxy = fleet.proxy()
        name = proxy.api(fleet.token).create(TINY, request_id="first")
        with studio(*proxy.flags, env={"GASWORKS_TOKEN": fleet.token}) as (url, _), \
                browsing(url, size="800,500") as page:
            page.picture()
            lost = fleet.holder(name)
            with page.redrawing():
                fleet.replicas[lost].kill()
                wait_for(lambda: fleet.holder(name, via=1 - lost) == 1 - lost)
                fleet.api(1 - lost).update(name, {"gas_giant": {"clouds": {"haze": 1}}})
            assert page.session() == name


def test_playing_session_waits_for_a_replica_with_room(cluster, database):
    with fleet_of(1, cluster.url(database), "--lease-seconds", 0.5) as fleet:
        name = fleet.api(0).create({**TINY, "gas_giant": {"resolution": 64}})
        fleet.api(0).PlaySession(name=name, steps_per_second=2)
        fleet.replicas[0].kill()
        roomy, fleet.flags = fleet.flags, [*fleet.flags, "--memory-budget", 1]
        fleet.start(1)
        wait_for(lambda: "more room" in Path("replica1.log").read_text())
        fleet.flags = roomy
        fleet.start(0)
        step = fleet.api(1).GetSession(name=name).step
        wait_for(lambda: fleet.api(1).GetSession(name=name).step > step)


def test_proxies_agree_find_new_replicas_and_bound_the_load_of_one_key(cluster, database):
    with fleet_of(2, cluster.url(database)) as fleet:
        backwards = fleet.hosts[::-1]
        proxies = fleet.proxy(), fleet.proxy(backwards)
        apis = [proxy.api(fleet.token) for proxy in proxies]
        names = [apis[0].create(STATELESS, request_id=str(key)) for key in range(30)]

        def holders(api):
            for name in names:
                api.PauseSession(name=name)
                api.PreviewSession(name=name, output={"width": 4})
            return [record["replica"] for record in fleet.admin("sessions")["records"]]

        before = holders(apis[0])
        assert len(set(before)) == 2 and holders(apis[1]) == before
        fleet.start(2)
        fleet.await_found(proxies[0], 3)
        moved = {new for old, new in zip(before, holders(apis[0])) if new != old}
        assert [replica.split(".")[0] for replica in moved] == ["r2"]

        # Equal requests have one key, and these never end.
        renders = []
        for _ in range(9):
            renders.append(apis[0].Render(recipe={**TINY, "steps": 100_000}, output={"width": 4}))
            next(renders[-1])
        loads = [one.metrics()["gasworks_calls_in_flight"] for one in fleet.replicas.values()]
        assert sum(loads) == 9 and max(loads) <= 5


def test_proxy_lets_a_draining_replica_finish_its_calls(cluster, database):
    with fleet_of(1, cluster.url(database), "--drain-seconds", 100) as fleet:
        proxy = fleet.proxy()
        export = proxy.api(fleet.token, *NARROW).Render(
            recipe=STATELESS, output={"width": 4096, "format": "RGB"})
        started = next(export)
        fleet.replicas[0].process.terminate()
        wait_for(lambda: "is DOWN, reason: Layer7 invalid response" in proxy.log.read_text())
        assert len(files_in([started, *export])[0]) == 4096 * 2048 * 3


def test_without_its_database_a_replica_renders_refuses_changes_and_recovers():
    with postgres() as own, fleet_of(1, own.url()) as fleet:
        api = fleet.api(0)
        name = api.create(TINY)
        picture = api.export(name, width=32)
        own.kill()
        for change in (lambda: api.update(name, {"seed": 1}), lambda: api.create(TINY),
                       lambda: api.StepSession(name=name, steps=1),
                       lambda: api.DeleteSession(name=name), api.ListSessions):
            assert refusal(change) == "UNAVAILABLE: the server cannot reach its database; try again"
        with gasworks.Client(fleet.replicas[0].address, token=fleet.token, attempts=1) as client:
            with pytest.raises(gasworks.Unavailable, match="^the server cannot reach its database"):
                client.create_session(TINY)
        assert files_in(api.Render(recipe=TINY, output={"width": 32})) and api.health() == "SERVING"
        assert fleet.replicas[0].metrics()["gasworks_database_up"] == 0
        own.start()
        wait_for(lambda: fleet.replicas[0].metrics()["gasworks_database_up"])
        assert [(one.step, one.revision) for one in api.ListSessions().sessions] == [(0, 1)]
        assert api.export(name, width=32) == picture
        assert PASSWORD not in Path("replica0.log").read_text()


def test_change_whose_commit_was_never_answered_is_made_once(cluster, database, server):
    cable = Cable(cluster.port)
    with fleet_of(1, cluster.url(database, cable.port)) as fleet:
        api, steady = fleet.api(0), Api(server)

        def unanswered(statement, call):
            cable.lose_answer_after = statement
            assert "cannot reach its database" in refusal(call)
            wait_for(lambda: fleet.replicas[0].metrics()["gasworks_database_up"])

        unanswered(b"INSERT INTO records", lambda: api.create(TINY, request_id="a"))
        name, twin = api.create(TINY, request_id="a"), steady.create(TINY)
        edit = {"gas_giant": {"eddies": {"speed": 40}}}
        unanswered(b"INSERT INTO journal", lambda: api.update(name, edit))
        unanswered(b"SET step", lambda: api.StepSession(name=name, steps=30, request_id="b"))
        session = api.StepSession(name=name, steps=30, request_id="b")
        assert (session.step, session.revision, api.GetServerInfo().session_count) == (30, 2, 1)
        steady.update(twin, edit)
        steady.StepSession(name=twin, steps=30)
        assert api.export(name, width=32) == steady.export(twin, width=32)


def test_password_reaches_no_log_and_no_process_list(cluster, database):
    url = cluster.url(database)
    for flags in (["--database", url], [f"--database={url}"]):
        with open("log", "w") as log, serving(*flags, "--log-level", "debug", log=log,
                                              env={"GASWORKS_STATE_DIR": "unused"}) as server:
            assert Api(server).GetServerInfo().durable and not Path("unused").exists()
            assert PASSWORD not in Path(f"/proc/{server.process.pid}/cmdline").read_text()
        assert PASSWORD not in Path("log").read_text() and "PGPASSFILE" in Path("log").read_text()
    quiet = "--log-level", "error"
    for status, cause, flags in (
            (1, "authentication failed", ["--database", url.replace(PASSWORD, "s3cret")]),
            (1, "refused", ["--database", f"postgresql://a:s3cret@127.0.0.1:{free_port()}/b"]),
            (2, "%40", ["--database", url.replace(PASSWORD, "x@s3cret")]),
            (2, "%2F", ["--database", url.replace(PASSWORD, "s3cret/x")]),
            (2, "%25", ["--database", url.replace(PASSWORD, "s3cret%zz")]),
            (2, "must be like", ["--database", "host=x password=s3cret"]),
            (2, "not expected", ["--databse", url.replace(PASSWORD, "s3cret")]),
            (2, "not both", ["--database", url, "--state-dir", "state"])):
        error = refuse(status, *quiet, *flags)
        assert cause in error and "s3cret" not in error, error


def test_newer_schema_and_narrow_encoding_are_refused(cluster, database):
    with fleet_of(3, cluster.url(database)):
        assert cluster.sql("SELECT version FROM migrations", database) == "1"
    cluster.sql("INSERT INTO migrations VALUES (99)", database)
    assert "upgrade the server" in refuse(1, env={"GASWORKS_DATABASE": cluster.url(database)})
    cluster.sql("CREATE DATABASE latin ENCODING LATIN1 TEMPLATE template0")
    assert "UTF8" in refuse(1, env={"GASWORKS_DATABASE": cluster.url("latin")})


@pytest.mark.parametrize("trial, size", [("replica_faults", 9), ("database_faults", 2),
                                         ("stale_replica", 2)])
def test_short_trial(trial, size):
    subprocess.run([sys.executable, "-B", ROOT / "tests/bench/load.py", trial, f"--size={size}",
                    "--seed=1"], env={"PYTHONPATH": Path(__file__).parent, "GASWORKS_BIN": BIN,
                                      **CLEAN}, check=True)
