"""Bounded loads on servers of its own, on loopback. Exits with 1 if a promise is broken."""

import argparse
import collections
import contextlib
import functools
import itertools
import random
import statistics
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable, Iterator

import grpc

from api import SMALL, Api, files_in
from fleet import TINY, fleet_of, postgres
from fleet_trials import (database_faults, database_writes, lost_watcher, many_sessions,
                          replica_faults, stale_replica)
from measure import OWN_CONNECTION, mebibytes, percentile, quiet_server, run_cases, timed

KILLS = 100
SOAK_SECONDS = 600
QUICK_FRAME = {"format": "JPEG", "antialias": False}


class SessionWriter:
    """Edits and steps one session, and remembers all that the server acknowledged."""

    def __init__(self, seed: int) -> None:
        self.dice = random.Random(seed)
        self.key = str(seed)
        self.name = ""
        # A number is steps, and a recipe is an edit.
        self.events: list[Any] = []
        self.unanswered: Any = None

    def apply(self, api: Api, name: str, event: Any, number: int) -> None:
        if isinstance(event, int):
            api.StepSession(name=name, steps=event, request_id=str(number))
        else:
            api.update(name, event)

    def check_and_settle(self, api: Api) -> None:
        """The one call that had no answer may have been taken, or in part if it was steps."""
        name = api.create(request_id=self.key)
        assert self.name in ("", name), "a session was lost"
        self.name = name
        session = api.GetSession(name=name)
        steps = [event for event in self.events if isinstance(event, int)]
        more_steps = session.step - sum(steps)
        more_edits = session.revision - 1 - (len(self.events) - len(steps))
        stepping = isinstance(self.unanswered, int)
        assert 0 <= more_steps <= (self.unanswered if stepping else 0), "steps were lost"
        assert 0 <= more_edits <= isinstance(self.unanswered, dict), "an edit was lost"
        if stepping:
            self.apply(api, name, self.unanswered, len(self.events))
        if stepping or more_edits:
            self.events.append(self.unanswered)
        self.unanswered = None

    def work_until_killed(self, api: Api) -> None:
        with contextlib.suppress(grpc.RpcError):
            self.check_and_settle(api)
            while True:
                edit = {"gas_giant": {"eddies": {"speed": self.dice.uniform(5, 40)}}}
                self.unanswered = self.dice.choice([edit, self.dice.randint(1, 30)])
                self.apply(api, self.name, self.unanswered, len(self.events))
                self.events.append(self.unanswered)
                self.unanswered = None


def kills(folder: Path) -> None:
    dice = random.Random(0)
    writers = [SessionWriter(seed) for seed in range(3)]
    # Checkpoints come so often that many kills fall within one.
    flags = "--state-dir", folder / "state", "--checkpoint-seconds", 0.1
    for _ in range(KILLS):
        with quiet_server(*flags) as server, ThreadPoolExecutor(len(writers)) as pool:
            jobs = [pool.submit(one.work_until_killed, Api(server)) for one in writers]
            time.sleep(dice.uniform(0, 1.5))
            server.kill()
            for job in jobs:
                job.result()
    with quiet_server(*flags) as survivor, quiet_server() as steady:
        api, twins = Api(survivor), Api(steady)
        for one in writers:
            one.check_and_settle(api)
            twin = twins.create()
            for number, event in enumerate(one.events):
                one.apply(twins, twin, event, number)
            assert api.export(one.name) == twins.export(twin), "an export differs"
    print(f"{KILLS} kills: all {sum(len(one.events) for one in writers)} acknowledged calls kept; "
          "exports equal those of a server that never stopped")


def crowd(folder: Path) -> None:
    count, room = 200, 20
    recipe: dict[str, Any] = {"preset": "jupiter", "gas_giant": {"resolution": 96}}
    with quiet_server() as server:
        Api(server).create(recipe)
        budget = int(room * server.metrics()["gasworks_memory_reserved_bytes"]) // 2**20 + 1
    with quiet_server("--state-dir", folder / "state", "--memory-budget", budget) as server:
        api = Api(server)
        names = (api.create({**recipe, "seed": seed}) for seed in range(count))
        pictures = {name: api.export(name) for name in names}
        waits, loaded = [], []
        for name in random.Random(0).sample(sorted(pictures), count):
            start = time.perf_counter()
            assert api.export(name) == pictures[name], "a session came back changed"
            waits.append(time.perf_counter() - start)
            loaded.append(server.metrics()['gasworks_sessions{state="paused"}'])
        assert max(loaded) <= room
        print(f"{count} sessions on {budget} MiB: at most {max(loaded):.0f} on the GPU; all came "
              f"back unchanged, in {statistics.median(waits):.2f} s each with a small export; "
              f"the server peaked at {mebibytes(server, 'VmHWM'):.0f} MiB")


def mixed_calls(api: Api, dice: random.Random, giant: Any = SMALL,
                width: int = 256) -> list[Callable[[], Any]]:
    """Half of them on a session that is replaced now and then."""
    presets = [giant, {"preset": "warped"}, {"preset": "earthlike@1"}]
    names = [api.create(giant)]

    def replace() -> None:
        names.append(dice.choice([lambda: api.create(giant),
                                  lambda: api.ForkSession(name=names[0]).name])())
        api.DeleteSession(name=names.pop(0))

    def render(width: int) -> Any:
        return api.Render(recipe={**dice.choice(presets), "seed": dice.randrange(500)},
                          output={"width": width})

    def abandon(stream: Any) -> None:
        next(stream)
        stream.cancel()

    def play() -> None:
        api.PlaySession(name=names[0])
        try:
            abandon(api.WatchSession(name=names[0], output={"width": width // 4}))
        finally:
            api.PauseSession(name=names[0])

    return [replace, play, api.ListSessions, api.ListPresets,
            lambda: files_in(render(width)),
            lambda: abandon(render(4 * width)),
            lambda: api.export(names[0], width=width // 2),
            lambda: api.update(names[0], {"gas_giant": {"clouds": {"haze": dice.random()}}}),
            lambda: api.StepSession(name=names[0], steps=dice.randint(1, 24)),
            lambda: api.PreviewSession(name=names[0], output={"width": width // 2}),
            lambda: list(api.SaveSession(name=names[0]))]


def soak(folder: Path) -> None:
    tokens = [f"{number:032}" for number in range(32)]
    (folder / "tokens").write_text("".join(f"c{n} {token}\n" for n, token in enumerate(tokens)))
    end = time.monotonic() + SOAK_SECONDS

    def client(token: str) -> list[str]:
        dice = random.Random(token)
        calls = mixed_calls(Api(server, OWN_CONNECTION, token=token), dice)
        outcomes = []
        while time.monotonic() < end:
            try:
                dice.choice(calls)()
                outcomes.append("OK")
            except grpc.RpcError as error:
                outcomes.append(error.code().name)
        return outcomes

    with (quiet_server("--state-dir", folder / "state", "--token-file", folder / "tokens",
                       "--memory-budget", 96, "--cache-mib", 8) as server,
          ThreadPoolExecutor(len(tokens)) as pool):
        jobs = [pool.submit(client, token) for token in tokens]
        memory = []
        while time.monotonic() < end:
            memory.append(mebibytes(server, "VmRSS"))
            time.sleep(1)
        outcomes = collections.Counter(itertools.chain(*(job.result() for job in jobs)))
    fifth = len(memory) // 5
    means = [statistics.mean(memory[i * fifth:(i + 1) * fifth]) for i in range(5)]
    print(f"{len(tokens)} clients for {SOAK_SECONDS} s: {dict(outcomes)}; mean MiB in each fifth: "
          + ", ".join(f"{mean:.0f}" for mean in means))
    assert set(outcomes) <= {"OK", "RESOURCE_EXHAUSTED"}
    assert means[4] < 1.1 * means[2], "memory grows"


def fleet_soak(folder: Path, seconds: int, seed: int) -> None:
    """32 clients who wait three seconds between calls, on two replicas behind HAProxy."""
    tokens = [f"{number:032}" for number in range(32)]
    (folder / "tokens").write_text("".join(f"c{n} {token}\n" for n, token in enumerate(tokens)))

    def client(token: str) -> list[str]:
        dice = random.Random(f"{seed} {token}")
        time.sleep(dice.uniform(0, 10))
        calls = mixed_calls(proxy.api(token), dice, TINY, width=64)
        outcomes = []
        while time.monotonic() < end:
            try:
                dice.choice(calls)()
                outcomes.append("OK")
            except grpc.RpcError as error:
                outcomes.append(error.code().name)
            time.sleep(dice.uniform(0, 6))
        return outcomes

    with (postgres() as database,
          fleet_of(2, database.url(), "--token-file", folder / "tokens", "--cache-mib", 8,
                   "--idle-seconds", 10, "--log-level", "warning", folder=folder) as fleet,
          ThreadPoolExecutor(len(tokens)) as pool):
        fleet.token = tokens[0]
        proxy = fleet.proxy()
        end = time.monotonic() + seconds
        jobs = [pool.submit(client, token) for token in tokens]
        samples = []
        while time.monotonic() < end:
            samples.append([mebibytes(replica, "VmRSS") for replica in fleet.replicas.values()])
            time.sleep(1)
        outcomes = collections.Counter(itertools.chain(*(job.result() for job in jobs)))
    third = len(samples) // 3
    means = [[statistics.mean(memory[i * third:(i + 1) * third]) for i in range(3)]
             for memory in zip(*samples)]
    print(f"{len(tokens)} clients for {seconds} s: {dict(outcomes)}; each replica's mean MiB in "
          "each third: " + "; ".join(", ".join(f"{mean:.1f}" for mean in row) for row in means))
    assert all(abs(last / middle - 1) <= 0.05 for _, middle, last in means), "memory grows"
    # A replica that is starved of CPU for seconds is taken for lost, and its calls are cut.
    assert outcomes["OK"] >= 0.99 * outcomes.total()


def previews(_: Path) -> None:
    with quiet_server() as server:
        api = Api(server, OWN_CONNECTION)
        name = api.create({"preset": "jupiter"})

        def slow_preview() -> float:
            def look() -> None:
                api.PreviewSession(name=name, output=QUICK_FRAME)
                time.sleep(0.05)  # Back to back, they would never find a slice under way.
            return percentile([timed(look) - 0.05 for _ in range(100)], 95)

        idle = slow_preview()
        export = Api(server, OWN_CONNECTION).Render(recipe={"seed": 1}, output={"width": 16384})
        next(event for event in export if event.HasField("chunk"))
        finished = threading.Event()

        def drain() -> None:
            with contextlib.suppress(grpc.RpcError):
                collections.deque(export, 0)
            finished.set()

        threading.Thread(target=drain).start()
        busy = slow_preview()
        assert not finished.is_set(), "the export ended too soon to tell"
        export.cancel()
    print(f"95th percentile of a 512 px preview: {idle * 1000:.0f} ms idle, {busy * 1000:.0f} ms "
          f"beside a 16K export: {busy / idle:.2f} times (target 3)")


@contextlib.contextmanager
def watching(apis: list[Api], name: str, outputs: list[dict[str, Any]]) -> Iterator[None]:
    """Each watch reads frames as fast as they come. Fails if one ends early."""
    watches = [api.WatchSession(name=name, output=output) for api, output in zip(apis, outputs)]
    for watch in watches:
        next(watch)

    def read(frames: Iterator[Any]) -> None:
        for _ in frames:
            pass

    with ThreadPoolExecutor(len(watches)) as pool:
        readers = [pool.submit(read, watch) for watch in watches]
        try:
            yield
            assert not any(reader.done() for reader in readers), "a watch ended"
        finally:
            for watch in watches:
                watch.cancel()


def sharing(_: Path) -> None:
    """One client's render, beside another client who wants previews without pause."""
    seeds = itertools.count()
    with quiet_server() as server:
        backend, artist = Api(server, OWN_CONNECTION), Api(server, OWN_CONNECTION)

        def median_render() -> float:
            return statistics.median(timed(lambda: files_in(backend.Render(
                recipe={"preset": "jupiter@1", "quality": "DRAFT", "seed": next(seeds)},
                output={"width": 1024}))) for _ in range(3))

        name = artist.create({"preset": "jupiter@1", "quality": "DRAFT"})
        alone = median_render()
        artist.PlaySession(name=name)
        views = [dict(QUICK_FRAME, camera={"longitude": 30 * number}) for number in range(4)]
        with watching([artist] * len(views), name, views):
            beside = median_render()
    print(f"a draft render: {alone:.2f} s alone, {beside:.2f} s beside another client's previews: "
          f"{beside / alone:.2f} times (target 2.5)")
    assert beside <= 2.5 * alone, "previews take more than their client's share"


def watchers(_: Path) -> None:
    count = 20
    hazes = (number / 100 for number in itertools.count())
    with quiet_server() as server:
        artist = Api(server, OWN_CONNECTION)
        name = artist.create({"preset": "jupiter@1"})

        def edit_and_look() -> None:
            artist.update(name, {"gas_giant": {"clouds": {"haze": next(hazes)}}})
            artist.PreviewSession(name=name, output=QUICK_FRAME)

        def median_edit() -> float:
            return statistics.median(timed(edit_and_look) for _ in range(15))

        alone = median_edit()
        audience = [Api(server, OWN_CONNECTION) for _ in range(count)]
        with watching(audience, name, [QUICK_FRAME] * count):
            watched = median_edit()
    print(f"an edit and its frame: {alone * 1000:.0f} ms alone, {watched * 1000:.0f} ms with "
          f"{count} watchers: {watched / alone:.2f} times (target 2)")
    assert watched <= 2 * alone, "watchers hold up edits"


# Each with its full size.
FLEET_TRIALS = {replica_faults: 1000, database_faults: 50, stale_replica: 20, lost_watcher: 10,
                many_sessions: 10_000, fleet_soak: 1800, database_writes: 50}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="CASE", help="default: all")
    parser.add_argument("--size", type=int, help="of a fleet's trial: faults, sessions or seconds")
    parser.add_argument("--seed", type=int, default=0, help="of a fleet's trial")
    options = parser.parse_args()

    def sized(trial: Callable[[Path, int, int], None], full_size: int) -> Callable[[Path], None]:
        return functools.wraps(trial)(
            lambda folder: trial(folder, options.size or full_size, options.seed))

    run_cases([kills, crowd, soak, previews, sharing, watchers,
               *itertools.starmap(sized, FLEET_TRIALS.items())], options.names)


if __name__ == "__main__":
    main()
