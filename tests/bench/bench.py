"""Times Gasworks as ratios to the plain method, measured in the same run.

The plain method is Prii's without tuning: 200 steps on a 1024 cubemap with the whole wind worked
out at every texel, then a 4096 x 2048 PNG by libpng. Its time is B.
"""

import contextlib
import functools
import itertools
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Callable

from api import Api, files_in
from measure import mebibytes, quiet_server, run_cases, timed
from support import BIN, CLEAN, ROOT, Server, faults_env, serving, succeed

PLAIN_STEPS = 200
RUNS = 3
# What the studio asks for while anything moves.
QUICK_FRAME = {"width": 512, "format": "JPEG", "jpeg_quality": 85, "antialias": False}
seeds = itertools.count(42)


def baseline(*arguments: str) -> dict[str, float]:
    """What baseline.cc measures."""
    words = subprocess.check_output([BIN / "gasworks_baseline", *arguments], text=True)
    return {name: float(value) for name, value in map(str.split, words.splitlines())}


@functools.cache
def figures_of(*mode: str) -> dict[str, float]:
    """The same, on a 4K Jupiter."""
    with tempfile.TemporaryDirectory() as folder:
        succeed("render", "--width", 4096, "-o", folder + "/map.png")
        return baseline(folder + "/map.png", *mode)


def report(name: str, seconds: float, target: float = 0, note: str = "") -> None:
    # A shared machine's speed drifts within a run, so B is timed again right after each case.
    plain = PLAIN_STEPS * baseline()["step"] + figures_of()["libpng_seconds"]
    ratio = plain / seconds
    verdict = f"target B/{target:g}{', MISSED' if ratio < target else ''}" if target else ""
    print(f"{name:48} {seconds:7.3f} s  B = {plain:.1f} s  B/{ratio:<6.1f} {verdict:21} {note}")


def median_time(work: Callable[[], Any], runs: int = RUNS) -> float:
    """After a first run, which compiles the shaders."""
    work()
    return statistics.median(timed(work) for _ in range(runs))


def client_memory(command: list[Any], **env: str) -> float:
    """Runs a command, and returns the MiB of its largest process."""
    with tempfile.NamedTemporaryFile("r") as file:
        # Measured from here, a child would count this interpreter's memory as its own.
        subprocess.run(["/usr/bin/time", "-f", "%M", "-o", file.name, *map(str, command)],
                       env=CLEAN | env, check=True)
        return int(file.read()) / 1024


def render(server: Server, options: str, path: Path) -> float:
    """With a seed that the server has not seen. Returns the client's MiB."""
    return client_memory([BIN / "gasworks", "render", "--server", server.address, *options.split(),
                          "--seed", next(seeds), "-o", path])


def audit(server: Server, work: Callable[[], Any]) -> None:
    """Prints what the work asks of the device."""
    before = server.metrics()
    work()
    used = {name.removeprefix("gasworks_"): value - before.get(name, 0)
            for name, value in server.metrics().items()}
    stages = {name.split('"')[1]: value for name, value in used.items() if "gpu_time" in name}
    print(f"  {used['gpu_draws_total']:.0f} draws, {used['gpu_stalls_total']:.0f} stalls, "
          f"{used['gpu_uploaded_bytes_total'] / 2**20:.1f} MiB up, "
          f"{used['gpu_downloaded_bytes_total'] / 2**20:.1f} MiB down; "
          f"{used['encode_duration_seconds_sum'] * 1000:.0f} ms of encoding; "
          f"{sum(stages.values()) * 1000:.0f} ms of GPU time:")
    for stage, seconds in sorted(stages.items(), key=lambda item: -item[1]):
        if seconds > 0.01 * sum(stages.values()):
            print(f"    {stage:28} {seconds * 1000:8.1f} ms")


def service(folder: Path) -> None:
    with quiet_server() as server:
        for options, target, runs in (("--preset jupiter --width 4096", 25, 5),
                                      ("--preset jupiter --width 256", 45, 5),
                                      ("--preset jupiter --width 256 --steps 2000", 4, 1),
                                      ("--preset gas-giant --quality draft --width 2048", 70, 5),
                                      ("--preset earthlike --width 4096", 15, 3)):
            work = functools.partial(render, server, options, folder / "map.png")
            report(options.replace("--", ""), median_time(work, runs), target)
            if runs > 1:
                audit(server, work)


def worlds(folder: Path) -> None:
    with quiet_server() as server:
        for preset in ("snow", "desert", "rocky", "lava", "icy-moon", "volcanic", "veiled"):
            work = functools.partial(render, server, f"--preset {preset} --width 4096",
                                     folder / "map.png")
            report(f"preset {preset} width 4096", median_time(work, RUNS), 15)


def tiles(folder: Path) -> None:
    with quiet_server() as server:
        api = Api(server)

        def tile(preset: str, seed: int, number: int) -> None:
            place = {"face": "PZ", "level": 3, "x": number % 8, "y": number // 8}
            files_in(api.Render(recipe={"preset": preset, "seed": seed}, output={"tile": place}))

        for preset in ("jupiter", "earthlike"):
            cold = median_time(lambda: tile(preset, next(seeds), 0))
            seed, numbers = next(seeds), itertools.count()
            warm = median_time(lambda: tile(preset, seed, next(numbers)), 40)
            report(f"a 256 px tile of a cold {preset}", cold)
            report(f"a 256 px tile of a warm {preset}", warm, 1000,
                   f"1/{cold / warm:.0f} of a cold one (target 1/8)")

        def batch(count: int) -> None:
            for number in range(count):
                files_in(api.Render(recipe={"seed": seed}, output={"levels": {
                    "first": 6, "within": {"face": "PX", "level": 4, "x": number, "y": count}}}))

        batch(1)  # Compiles the shader.
        seed = next(seeds)
        tile("jupiter", seed, 0)
        costs = [(timed(functools.partial(batch, count)), mebibytes(server, "VmRSS"))
                 for count in (1, 10)]
        print(f"10 times the tiles: {costs[1][0] / costs[0][0]:.1f} times the time (target 11), "
              f"{costs[1][1] / costs[0][1]:.2f} times the memory")


def encoders(_: Path) -> None:
    figures = figures_of("encoders")
    for name in sorted({name.rsplit("_", 1)[0] for name in figures}):
        one, two = figures[name + "_1"], figures[name + "_2"]
        print(f"4K {name}: {one:.3f} s on one thread, {two:.3f} s on two, {one / two:.2f} times "
              f"(target 1.7{', MISSED' if one / two < 1.7 else ''})")


def host_seconds(server: Server) -> tuple[float, float]:
    """The server's CPU time outside the driver's threads, and that of its GPU thread."""
    def ticks(path: Path) -> int:
        return sum(map(int, (path / "stat").read_text().rsplit(")", 1)[1].split()[11:13]))

    process = Path(f"/proc/{server.process.pid}")
    named = {"gpu": 0, "llvmpipe": 0, "compile": 0}
    for thread in (process / "task").iterdir():
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):
            if (name := (thread / "comm").read_text().strip().split("-")[0]) in named:
                named[name] += ticks(thread)
    rate = os.sysconf("SC_CLK_TCK")
    return (ticks(process) - sum(named.values())) / rate, named["gpu"] / rate


def device(folder: Path) -> None:
    """What a 4K Jupiter asks of the rest of the machine, whatever draws it."""
    with quiet_server() as server:
        def spent(width: int, fresh: list[int]) -> tuple[float, float]:
            before = host_seconds(server)
            for seed in fresh:
                server.succeed("render", "--width", width, "--seed", seed, "-o", folder / "map.png")
            host, thread = ((b - a) / len(fresh) for a, b in zip(before, host_seconds(server)))
            return host, thread

        spent(4096, [next(seeds)])
        whole_seeds = [next(seeds) for _ in range(RUNS)]
        whole, thread = spent(4096, whole_seeds)
        sending, _ = spent(4096, whole_seeds)  # From the cache.
        planning, _ = spent(2, [next(seeds) for _ in range(RUNS)])
        print(f"CPU outside the driver for a 4K PNG: {whole:.2f} s; resolving and recording "
              f"{planning:.2f}, encoding and checksums {whole - planning - sending:.2f}, sending "
              f"{sending:.2f}. The GPU thread, with the driver's share: {thread:.2f} s")
    # The slices and fences of a GPU, with one that is never ready before it is waited for.
    (folder / "busy-gpu").touch()
    with serving(env=faults_env(folder), log=subprocess.DEVNULL) as server:
        render(server, "--width 4096", folder / "map.png")
        print(f"waits for the device in a 4K render, on the hardware path: "
              f"{server.metrics()['gasworks_gpu_stalls_total']:.0f} (target 10)")


def command(folder: Path) -> None:
    """The README's, with its private server."""
    cold = {"MESA_SHADER_CACHE_DISABLE": "true", "__GL_SHADER_DISK_CACHE": "0"}
    cases = [("jupiter", 5, False), ("jupiter", 12, True), ("classic", 0, True)]
    cases += [(name, 20, True) for name in ("warped", "ridged", "banded", "marbled")]
    cases += [("earthlike", 10, True)]
    for preset, target, cached in cases:
        env = {} if cached else cold
        memory: list[float] = []
        seconds = median_time(lambda: memory.append(client_memory(
            [ROOT / "deploy/run.sh", "render", "--preset", preset, "--width", 4096,
             "--seed", next(seeds), "-o", folder / "map.png"], **env)))
        report(f"run.sh, {preset} 4096{', no shader cache' if env else ''}", seconds, target,
               f"{max(memory):.0f} MiB")


def session(folder: Path) -> None:
    with quiet_server("--state-dir", folder / "state") as server:
        api = Api(server)
        name = api.create({"preset": "jupiter"})

        def export() -> None:
            api.StepSession(name=name, steps=1)
            server.succeed("session", "export", name, "--width", 4096, "-o", folder / "map.png")

        def recolor() -> None:
            api.update(name, {"gas_giant": {"clouds": {"high_color": f"#{next(seeds):06x}"}}})
            api.PreviewSession(name=name, output=QUICK_FRAME)

        def play_two_intervals() -> None:
            for _ in range(24):
                api.StepSession(name=name, steps=1)
                api.PreviewSession(name=name, output=QUICK_FRAME)

        report("export of a live jupiter, 4096", median_time(export, 5), 35)
        audit(server, export)
        report("colour edit to a 512 px frame", median_time(recolor, 20), 300)
        report("playback, a 512 px frame each step", median_time(play_two_intervals) / 24, 500)
        audit(server, play_two_intervals)


def classic(_: Path) -> None:
    with quiet_server() as server:
        api = Api(server)
        name = api.create({"preset": "classic",
                           "gas_giant": {"spin_up": 0, "advected": {"resolution": 1024}}})

        def steps(count: int) -> None:
            api.StepSession(name=name, steps=count)
            api.PreviewSession(name=name, output={"width": 16, "antialias": False})

        for count, manner in ((48, "(target 2.5)"), (1, "if every step is looked at")):
            seconds = median_time(functools.partial(steps, count)) / count
            print(f"classic at 1024: {seconds * 1000:.0f} ms a step, "
                  f"{baseline()['step'] / seconds:.1f} times the plain step's speed {manner}")


def png(_: Path) -> None:
    figures = figures_of()
    print(f"PNG: {figures['libpng_seconds'] / figures['own_seconds']:.1f} times libpng's speed "
          f"(target 10), {figures['own_bytes'] / figures['libpng_bytes']:.2f} times its size (1.3)")


def cache(folder: Path) -> None:
    with quiet_server() as server:
        def work() -> None:
            server.succeed("render", "--width", 4096, "-o", folder / "map.png")

        render(server, "--width 4096", folder / "map.png")
        miss, hit = timed(work), median_time(work)
    print(f"cache: a miss {miss:.2f} s, a hit {hit:.3f} s, 1/{miss / hit:.0f} (target 1/20)")


def large(folder: Path) -> None:
    for title, target, options, name in (
            ("jupiter 16384", 2.5, "--preset jupiter --width 16384", "map.png"),
            ("banded, two KTX2 cubemaps of 4096", 0,
             "--preset banded --width 4096 --projection cubemap --map color,height", "{map}.ktx2")):
        with quiet_server() as server:
            memory: list[float] = []
            seconds = timed(lambda: memory.append(render(server, options, folder / name)))
            report(title, seconds, target, f"server {mebibytes(server, 'VmHWM'):.0f} MiB (1536), "
                                           f"client {memory[0]:.0f} MiB (200)")


def scaling(folder: Path) -> None:
    def pixels(server: Server, scale: int) -> None:
        render(server, f"--width {round(2048 * scale ** 0.5) * 2}", folder / "map.png")

    def storms(server: Server, scale: int) -> None:
        render(server, f"--width 2048 --set gas_giant.population.count={50 * scale}",
               folder / "map.png")

    def sessions(server: Server, scale: int) -> None:
        for _ in range(2 * scale):
            Api(server).create({"quality": "DRAFT", "seed": next(seeds)})

    for work in (pixels, storms, sessions):
        costs = []
        for scale in (1, 1, 10):  # The first fills the driver's shader cache.
            with quiet_server() as server:
                costs.append((timed(lambda: work(server, scale)), mebibytes(server, "VmHWM")))
        time, memory = (more / less for less, more in zip(*costs[1:]))
        print(f"10 times the {work.__name__}: {time:.1f} times the time, {memory:.1f} times the "
              "memory (target 11)")


if __name__ == "__main__":
    with quiet_server() as first:
        print(f"{first.json('info')['renderer']}, {os.cpu_count()} CPU cores")
    run_cases([service, worlds, tiles, encoders, device, command, session, classic, png, cache,
               large, scaling], sys.argv[1:])
