"""Trials of a fleet, on the smallest planets. Each takes an empty folder, a size and a seed."""

import collections
import contextlib
import json
import random
import signal
import sqlite3
import statistics
import subprocess
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable, Iterator

import grpc

from api import Api, files_in, refusal
from fleet import TINY, Cable, fleet_of, postgres
from measure import quiet_server, timed
from support import BIN, running, wait_for

LEASE_SECONDS = 1
# Checkpoints come so often that many faults fall within one.
HASTY = "--lease-seconds", LEASE_SECONDS, "--checkpoint-seconds", 0.2, "--log-level", "warning"
ROOMY = "--client-sessions", 1 << 20, "--max-sessions", 1 << 20, "--client-disk-mib", 1 << 16


def passing(error: grpc.RpcError) -> bool:
    """Whether it is one of the ways in which a client hears of a fault."""
    return (error.code().name in ("UNAVAILABLE", "CANCELLED", "DEADLINE_EXCEEDED")
            or "RST_STREAM" in error.details() or error.details() == "Stream removed")


def insist(call: Callable[[], Any], failures: collections.Counter[str] | None = None) -> Any:
    deadline = time.monotonic() + 120
    while True:
        try:
            return call()
        except grpc.RpcError as error:
            if not passing(error) or time.monotonic() > deadline:
                raise
            if failures is not None:
                failures[error.code().name] += 1
            time.sleep(0.1)


def eddies(speed: float) -> dict[str, Any]:
    """An edit that changes all the weather after it."""
    return {"gas_giant": {"eddies": {"speed": speed}}}


def twin_export(api: Api, events: list[Any]) -> bytes:
    """Of a new session after these events. A number is steps, and a recipe is an edit."""
    name = api.create(TINY)
    for event in events:
        if isinstance(event, int):
            api.StepSession(name=name, steps=event)
        else:
            api.update(name, event)
    return api.export(name, width=64)


class Writer:
    """Edits, steps and forks, repeats each call until it is answered, and checks every answer."""

    def __init__(self, api: Api, seed: str) -> None:
        self.api, self.seed, self.dice = api, seed, random.Random(seed)
        self.failures: collections.Counter[str] = collections.Counter()
        self.events: list[Any] = []
        self.step, self.revision, self.calls = 0, 1, 0
        self.name = insist(lambda: api.create(TINY, request_id=seed))
        self.forks: list[str] = []

    def edit(self, change: dict[str, Any]) -> Any:
        tries = sum(self.failures.values())
        session = {"name": self.name, "etag": f"r{self.revision}", "recipe": change}
        try:
            return insist(lambda: self.api.UpdateSession(session=session, timeout=20),
                          self.failures)
        except grpc.RpcError as error:
            # Only a try whose answer was lost can have changed the etag.
            assert error.code().name == "ABORTED" and sum(self.failures.values()) > tries, error
            return insist(lambda: self.api.GetSession(name=self.name, timeout=20))

    def act(self) -> None:
        key, luck = f"{self.seed} {self.calls}", self.dice.random()
        if luck < 0.4:
            self.events.append(eddies(self.dice.uniform(5, 40)))
            session = self.edit(self.events[-1])
            self.revision += 1
        elif luck < 0.8:
            self.events.append(steps := self.dice.randint(1, 8))
            session = insist(lambda: self.api.StepSession(
                name=self.name, steps=steps, request_id=key, timeout=20), self.failures)
            self.step += steps
        elif luck < 0.85:
            session = insist(lambda: self.api.ForkSession(
                name=self.name, request_id=key, timeout=20), self.failures)
            self.forks.append(session.name)
        else:
            session = insist(lambda: self.api.GetSession(name=self.name, timeout=20), self.failures)
        assert (session.step, session.revision) == (self.step, self.revision), "lost, or twice"
        self.calls += 1

    def work(self, done: threading.Event) -> None:
        while not done.wait(self.dice.uniform(0, 0.6)):
            self.act()


@contextlib.contextmanager
def writing(api: Api, seed: int, title: str) -> Iterator[Callable[[], None]]:
    """Writers and a playing session, checked at the end. Gives a wait for their next answer."""
    writers = [Writer(api, f"{seed} {number}") for number in range(3)]
    playing = insist(lambda: api.create(TINY, request_id="playing"))
    insist(lambda: api.PlaySession(name=playing, steps_per_second=2))
    done = threading.Event()
    with ThreadPoolExecutor(len(writers)) as pool:
        jobs = [pool.submit(writer.work, done) for writer in writers]

        def answers() -> int:
            for job in jobs:
                if job.done():
                    job.result()
            return sum(writer.calls for writer in writers)

        def await_answer() -> None:
            before = answers()
            wait_for(lambda: answers() > before)

        try:
            yield await_answer
        finally:
            done.set()
        calls = sum(job.result() or writer.calls for job, writer in zip(jobs, writers))

    def step() -> int:
        return insist(lambda: api.GetSession(name=playing)).step

    before = step()
    wait_for(lambda: step() > before)  # A get does not take a session, so this is its adopter.
    played = insist(lambda: api.PauseSession(name=playing)).step
    histories = {playing: [played], **{writer.name: writer.events for writer in writers}}
    made = [*histories, *(fork for writer in writers for fork in writer.forks)]
    assert insist(api.GetServerInfo).session_count == len(set(made)) == len(made), "a second fork"
    with quiet_server() as steady:
        for name, events in histories.items():
            picture = insist(lambda: api.export(name, width=64))
            assert picture == twin_export(Api(steady), events), "an export differs"
    failures = sum((writer.failures for writer in writers), collections.Counter[str]())
    print(f"{title}: all {calls} acknowledged calls kept, each once, after retries of "
          f"{dict(failures)}; a session played on to step {played}; exports equal those of a "
          "server that never stopped")


def each_of(kinds: list[str], count: int, dice: random.Random) -> list[str]:
    """In random order, but with every kind even if there are few."""
    return dice.sample((kinds * count)[:count], count)


def replica_faults(folder: Path, count: int, seed: int) -> None:
    """Kills, pauses and drains of three replicas behind HAProxy."""
    dice = random.Random(seed)
    faults = each_of(["kill", "pause", "drain"], count, dice)
    with (postgres() as database,
          fleet_of(3, database.url(), *HASTY, *ROOMY, "--idle-seconds", 5, folder=folder) as fleet,
          writing(fleet.proxy().api(fleet.token), seed,
                  str(dict(collections.Counter(faults)))) as await_answer):
        def inflict(fault: str, number: int, pause: float) -> None:
            process = fleet.replicas[number].process
            if fault == "pause":
                process.send_signal(signal.SIGSTOP)
                time.sleep(pause)
                process.send_signal(signal.SIGCONT)
                return
            process.send_signal(signal.SIGKILL if fault == "kill" else signal.SIGTERM)
            assert process.wait() == (-signal.SIGKILL if fault == "kill" else 0)
            fleet.start(number)

        # Faults of different replicas overlap, but some call is answered before each.
        with ThreadPoolExecutor(3) as pool:
            latest: dict[int, Future[None]] = {}
            for fault in faults:
                if (number := dice.randrange(3)) in latest:
                    latest[number].result()
                await_answer()
                time.sleep(dice.uniform(0, 0.2))
                latest[number] = pool.submit(inflict, fault, number,
                                             dice.uniform(0, 3 * LEASE_SECONDS))
            for job in latest.values():
                job.result()


def database_faults(folder: Path, count: int, seed: int) -> None:
    """PostgreSQL is killed or cut off under three replicas, which are never restarted."""
    dice = random.Random(seed)
    faults = each_of(["kill", "cut"], count, dice)
    with postgres() as database:
        cable = Cable(database.port)
        with (fleet_of(3, database.url(port=cable.port), *HASTY, *ROOMY, folder=folder) as fleet,
              writing(api := fleet.proxy().api(fleet.token), seed,
                      f"PostgreSQL: {dict(collections.Counter(faults))}") as await_answer):
            for number, fault in enumerate(faults):
                await_answer()
                time.sleep(dice.uniform(0, 2))
                if fault == "kill":
                    database.kill()
                else:
                    cable.whole.clear()
                # Some cuts are shorter than the six seconds for which a replica waits.
                end = time.monotonic() + dice.uniform(0, 2 if fault == "kill" else 9)
                insist(lambda: files_in(api.Render(recipe={**TINY, "seed": number},
                                                   output={"width": 16})))
                time.sleep(max(end - time.monotonic(), 0))
                if fault == "kill":
                    database.start()
                cable.whole.set()


def stale_replica(folder: Path, count: int, seed: int) -> None:
    """A replica that is playing and showing a session sleeps while another goes on with it."""
    dice = random.Random(seed)
    late_frames = 0
    with (postgres() as database, fleet_of(2, database.url(), *HASTY, folder=folder) as fleet,
          ThreadPoolExecutor() as pool):
        sleeper, other = fleet.api(0), fleet.api(1)
        process = fleet.replicas[0].process
        name = sleeper.create(TINY)
        events: list[Any] = []
        step = 0

        def watch(frames: list[int]) -> str:
            stream = sleeper.WatchSession(name=name, output={"width": 16})
            return refusal(lambda: frames.extend(event.frame.step for event in stream))

        for _ in range(count):
            etag = insist(lambda: sleeper.PlaySession(name=name, steps_per_second=20)).etag
            frames: list[int] = []
            watching = pool.submit(watch, frames)
            wait_for(lambda: len(frames) > 1 or watching.done())
            time.sleep(dice.uniform(0, 0.3))
            process.send_signal(signal.SIGSTOP)
            try:
                wait_for(lambda: fleet.holder(name, via=1) == 1)
                adopted_at = insist(lambda: other.GetSession(name=name)).step
                paused_at = insist(lambda: other.PauseSession(name=name)).step
                events += [paused_at - step, edit := eddies(dice.uniform(5, 40))]
                truth = other.update(name, edit)
                step, seen = paused_at, len(frames)
                # These wait in its socket, to be the first that it does.
                get = pool.submit(insist, lambda: sleeper.GetSession(name=name))
                stale = pool.submit(refusal, lambda: insist(lambda: sleeper.UpdateSession(
                    session={"name": name, "etag": etag, "recipe": eddies(1)})))
                time.sleep(0.1)
            finally:
                process.send_signal(signal.SIGCONT)
            assert stale.result().startswith("ABORTED"), "it took an edit of an old revision"
            assert watching.result().startswith("UNAVAILABLE")
            # One frame may have been on its way to the socket, as it might be on the network.
            assert len(frames) <= seen + 1 and max(frames) <= adopted_at, "a stale frame"
            late_frames += len(frames) - seen
            for session in (get.result(), insist(lambda: other.GetSession(name=name))):
                assert (session.step, session.etag, session.state) == (
                    truth.step, truth.etag, truth.PAUSED), "a stale answer, or a stale write"
        with quiet_server() as steady:
            expected = twin_export(Api(steady), events)
        assert [insist(lambda: api.export(name, width=64)) for api in (sleeper, other)] == [
            expected] * 2, "an export differs"
    print(f"{count} pauses past the lease: no stale write or answer; {late_frames} frames from "
          "before a pause arrived after it; exports equal those of a server that never stopped")


def lost_watcher(folder: Path, count: int, seed: int) -> None:
    """`gasworks session watch`, through HAProxy, while its replica is killed or frozen."""
    dice = random.Random(seed)
    gaps = collections.defaultdict(list)
    with postgres() as database, fleet_of(3, database.url(), folder=folder) as fleet:
        proxy = fleet.proxy()
        api = proxy.api(fleet.token)
        name = api.create(TINY)
        api.PlaySession(name=name, steps_per_second=10)
        arrivals: list[float] = []
        with running(BIN / "gasworks", "session", "watch", name, "--width", 16, "--json",
                     *proxy.flags, env={"GASWORKS_TOKEN": fleet.token},
                     stdout=subprocess.PIPE) as watcher:
            def read() -> None:
                for line in watcher.stdout:
                    assert "step" in json.loads(line)
                    arrivals.append(time.monotonic())

            def await_frames() -> None:
                enough = len(arrivals) + 5
                wait_for(lambda: len(arrivals) >= enough or watcher.poll() is not None)
                assert watcher.poll() is None, "the watch ended"

            threading.Thread(target=read).start()
            for fault in each_of(["SIGKILL", "SIGSTOP"], 2 * count, dice):
                await_frames()
                number = fleet.holder(name)
                first = len(arrivals) - 1
                fleet.replicas[number].process.send_signal(signal.Signals[fault])
                await_frames()
                times = arrivals[first:]
                gaps[fault].append(max(b - a for a, b in zip(times, times[1:])))
                fleet.replicas[number].kill()
                fleet.start(number)
                fleet.await_found(proxy, 3)
    for fault, seconds in gaps.items():
        print(f"a watcher's replica got {fault} {count} times: frames again after "
              f"{statistics.median(seconds):.1f} s in the median, {max(seconds):.1f} s at most, "
              "replay included (target 5, after SIGKILL)")
    assert max(gaps["SIGKILL"]) <= 5, "frames came too late"


def cloning(count: int) -> str:
    """SQL that makes the one session there is into that many, far sooner than forks would."""
    tables = (("records", "owner, request_id, request_digest, file_digest, created, used, step, "
               "revision, pace, preset, seed, state_bytes, journal_bytes, recipe_bytes, title, "
               "thumbnail"), ("recipes", "recipe"), ("journal", "revision, entry"))
    return "".join(
        f"WITH RECURSIVE numbers(n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM numbers WHERE "
        f"n < {count}) INSERT INTO {table} (name, {columns}) SELECT name || n, {columns} "
        f"FROM {table}, numbers;" for table, columns in tables)


def many_sessions(folder: Path, count: int, seed: int) -> None:
    """Two servers, one with ten times the sessions, are timed in turns."""
    dice = random.Random(seed)
    sizes = count // 10, count

    def compare(title: str, apis: list[Api]) -> None:
        names: list[list[str]] = [[] for _ in apis]
        tokens = [[""] for _ in apis]
        for api, found, pages, size in zip(apis, names, tokens, sizes):
            while True:
                page = api.ListSessions(page_token=pages[-1])
                found += [session.name for session in page.sessions]
                if not page.next_page_token:
                    break
                pages.append(page.next_page_token)
            assert len(set(found)) == size
        calls: dict[str, Callable[[int], Any]] = {
            "a get": lambda i: apis[i].GetSession(name=dice.choice(names[i])),
            "an edit": lambda i: apis[i].update(dice.choice(names[i]), {"seed": dice.randrange(9)}),
            "a page": lambda i: apis[i].ListSessions(page_token=dice.choice(tokens[i]))}
        for what, call in calls.items():
            rounds = [[timed(lambda: call(i)) for i in (0, 1)] for _ in range(200)]
            few, many = (statistics.median(times) for times in zip(*rounds))
            print(f"{title}, {what}: {few * 1000:.1f} ms among {sizes[0]} sessions, "
                  f"{many * 1000:.1f} ms among {sizes[1]}: {many / few:.2f} times (target 1.5)")
            assert many <= 1.5 * few, "it slows with the number of sessions"

    with contextlib.ExitStack() as stack:
        apis = []
        for size in sizes:
            state = folder / str(size)
            with quiet_server("--state-dir", state) as server:
                Api(server).create({"preset": "banded"})
            with contextlib.closing(sqlite3.connect(state / "gasworks.db")) as file:
                file.executescript(cloning(size))
            apis.append(Api(stack.enter_context(quiet_server("--state-dir", state, *ROOMY))))
        compare("SQLite", apis)
    with postgres() as database, contextlib.ExitStack() as stack:
        apis = []
        for size in sizes:
            database.sql(f"CREATE DATABASE of{size}")
            fleet = stack.enter_context(fleet_of(1, database.url(f"of{size}"), *ROOMY,
                                                 "--log-level", "warning", folder=folder))
            apis.append(fleet.api(0))
            apis[-1].create({"preset": "banded"})
            database.sql(cloning(size) + "INSERT INTO holds SELECT name, 0, '' FROM records "
                         "ON CONFLICT DO NOTHING", f"of{size}")
            # As autovacuum would have, had they come over time.
            database.sql("VACUUM ANALYZE", f"of{size}")
        compare("PostgreSQL", apis)


def database_writes(folder: Path, count: int, seed: int) -> None:
    """What each kind of call costs PostgreSQL, for a `jupiter` as it comes."""
    dice = random.Random(seed)
    with (postgres() as database,
          fleet_of(2, database.url(), "--checkpoint-seconds", 1e6, folder=folder) as fleet):
        api = fleet.api(0)

        def cost(work: Callable[[], Any]) -> list[float]:
            def counters() -> list[float]:
                row = database.sql("SELECT pg_snapshot_xmax(pg_current_snapshot()), "
                                   "pg_current_wal_insert_lsn() - '0/0'")
                return [time.monotonic(), *map(float, row.split("|"))]

            before = counters()
            work()
            return [now - then for now, then in zip(counters(), before)]

        idle = cost(lambda: time.sleep(15))
        print(f"an idle replica: {idle[1] / idle[0] / 2:.1f} commits and "
              f"{idle[2] / idle[0] / 2:.0f} bytes of log a second")

        def report(what: str, call: Callable[[int], Any], times: int = 1) -> None:
            seconds, *totals = cost(lambda: [call(number) for number in range(times)])
            commits, log = ((total - rest * seconds / idle[0]) / times
                            for total, rest in zip(totals, idle[1:]))
            print(f"{what}: {commits:.1f} commits and {log:.0f} bytes of log")

        names = []
        report("a create", lambda _: names.append(api.create({"preset": "jupiter"})))
        [name] = names
        report("an edit", lambda _: api.update(
            name, {"gas_giant": {"clouds": {"haze": dice.random()}}}), count)
        report("a step with an id",
               lambda number: api.StepSession(name=name, steps=1, request_id=str(number)), count)
        report("a step of play", lambda _: api.StepSession(name=name, steps=1), count)
        report("a checkpoint", lambda _: list(api.SaveSession(name=name)))
        report("a fork", lambda _: api.ForkSession(name=name))
        report("a pause that moves it", lambda _: fleet.api(1).PauseSession(name=name))
        print("stored, in bytes: checkpoint, recipe, journal entry, and reserved against quotas:",
              database.sql("SELECT (SELECT sum(length(bytes)) FROM chunks), max(recipe_bytes), "
                           "(SELECT round(avg(length(entry))) FROM journal WHERE revision > 1), "
                           "max(disk_bytes) FROM records").replace("|", ", "))
