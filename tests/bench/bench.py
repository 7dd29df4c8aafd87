"""Times whole commands as ratios to the plain method, measured in the same run.

The plain method is Prii's without tuning: 200 steps on a 1024 cubemap with the whole wind worked
out at every texel, then a 4096 x 2048 PNG at zlib's default level.
"""

import contextlib
import io
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Iterator, NamedTuple

from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
BIN = ROOT / "build/bin"
PLAIN_STEPS = 200
RUNS = 3


class Case(NamedTuple):
    name: str
    options: str
    # The least acceptable ratio to the baseline; 0 if there is no target.
    target: float = 0
    # Whether the driver's cache of compiled shaders is off, as on a machine's first run.
    cold: bool = False


CASES = [
    Case("jupiter", "--preset jupiter --width 4096", 5),
    Case("jupiter-cold", "--preset jupiter --width 4096", 5, cold=True),
    Case("jupiter-no-storms", "--preset jupiter --width 4096 --set gas_giant.population.count=0"),
    Case("gas-giant-draft", "--preset gas-giant --quality draft --width 2048"),
    Case("classic", "--preset classic --width 4096"),
    *(Case(name, f"--preset {name} --width 4096", 20)
      for name in ("warped", "ridged", "banded", "marbled")),
    *(Case(name, f"--preset {name} --width 4096", 10)
      for name in ("earthlike", "desert", "snow", "rocky", "lava")),
]
LARGE_EXPORTS = [
    ("--preset jupiter --width 16384", "map.png"),
    ("--preset banded --width 4096 --projection cubemap --map color,height", "{map}.ktx2"),
]


def run(command: list[str], environment: dict[str, str]) -> tuple[float, float]:
    """The seconds that a command takes, and the MiB of its largest process."""
    with tempfile.NamedTemporaryFile("r") as report:
        start = time.perf_counter()
        # Measured from here, a child would count this interpreter's memory as its own.
        subprocess.run(["/usr/bin/time", "-f", "%M", "-o", report.name, *command],
                       env=environment, check=True)
        return time.perf_counter() - start, int(report.read()) / 1024


def render(case: Case, seed: int, path: Path) -> tuple[float, float]:
    """Runs the README's command, with its private server."""
    environment = {name: value for name, value in os.environ.items() if name != "GASWORKS_SERVER"}
    if case.cold:
        environment |= {"MESA_SHADER_CACHE_DISABLE": "true", "__GL_SHADER_DISK_CACHE": "0"}
    return run([str(ROOT / "deploy/run.sh"), "render", *case.options.split(), "--seed", str(seed),
                "-o", str(path)], environment)


def baseline(path: Path) -> float:
    step = float(subprocess.check_output([BIN / "gasworks_baseline"]))
    render(CASES[0], 0, path)
    picture = Image.open(path).convert("RGB")
    start = time.perf_counter()
    picture.save(io.BytesIO(), "PNG")
    return PLAIN_STEPS * step + time.perf_counter() - start


def time_commands(cases: list[Case], path: Path) -> None:
    plain = baseline(path)
    print(f"baseline B = {plain:.1f} s\n\n| case | seconds | ratio | target | peak MiB |")
    print("| --- | --- | --- | --- | --- |")
    for case in cases:
        render(case, 0, path)
        seconds, memory = zip(*(render(case, 42 + run, path) for run in range(RUNS)))
        median = statistics.median(seconds)
        verdict = " missed" if plain / median < case.target else ""
        target = f"B/{case.target:g}{verdict}" if case.target else ""
        print(f"| {case.name} | {median:.2f} | B/{plain / median:.1f} | {target} "
              f"| {max(memory):.0f} |", flush=True)


@contextlib.contextmanager
def serving() -> Iterator[tuple[str, int]]:
    """The address and process id of a new server."""
    command = [str(BIN / "gasworksd"), *"--listen 127.0.0.1:0 --metrics-listen off".split()]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            assert server.stdout
            yield server.stdout.readline().split()[-1].decode(), server.pid
        finally:
            server.terminate()


def ask(address: str, options: str, path: Path) -> tuple[float, float]:
    return run([str(BIN / "gasworks"), "render", "--server", address, *options.split(),
                "-o", str(path)], dict(os.environ))


def time_cache(path: Path) -> None:
    with serving() as (address, _):
        ask(address, "--width 4096 --seed 0", path)
        miss, *hits = (ask(address, "--width 4096 --seed 1", path)[0] for _ in range(1 + RUNS))
    hit = statistics.median(hits)
    print(f"\ncache: a miss {miss:.2f} s, a hit {hit:.3f} s, 1/{miss / hit:.0f} (target 1/20)")


def weigh_large_exports(folder: Path) -> None:
    print("\n| large export | seconds | server MiB (target 1536) | client MiB (target 200) |")
    print("| --- | --- | --- | --- |")
    for options, name in LARGE_EXPORTS:
        with serving() as (address, pid):
            seconds, client = ask(address, options, folder / name)
            status = Path(f"/proc/{pid}/status").read_text()
        server = int(status.split("VmHWM:")[1].split()[0]) / 1024
        print(f"| `{options} -o {name}` | {seconds:.0f} | {server:.0f} | {client:.0f} |")


def main(names: list[str]) -> None:
    known = [*(case.name for case in CASES), "cache", "large"]
    if unknown := set(names) - set(known):
        sys.exit(f"unknown case {unknown.pop()}; choose from {', '.join(known)}")
    names = names or known
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "planet.png")
        if cases := [case for case in CASES if case.name in names]:
            time_commands(cases, path)
        if "cache" in names:
            time_cache(path)
        if "large" in names:
            weigh_large_exports(Path(folder))


if __name__ == "__main__":
    main(sys.argv[1:])
