"""Times whole commands as ratios to the plain method, measured in the same run.

The plain method is Prii's without tuning: 200 steps on a 1024 cubemap with the whole wind worked
out at every texel, then a 4096 x 2048 PNG at zlib's default level.
"""

import io
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
PLAIN_STEPS = 200


class Case(NamedTuple):
    name: str
    options: str
    # The least acceptable ratio to the baseline; 0 if there is no target.
    target: float = 0
    # Whether the driver's cache of compiled shaders is off, as on a machine's first run.
    cold: bool = False
    runs: int = 3


CASES = [
    Case("jupiter", "--preset jupiter --width 4096", 5),
    Case("jupiter-cold", "--preset jupiter --width 4096", 5, cold=True),
    Case("jupiter-no-storms", "--preset jupiter --width 4096 --set gas_giant.population.count=0"),
    Case("jupiter-16k", "--preset jupiter --width 16384", runs=1),
    Case("gas-giant-draft", "--preset gas-giant --quality draft --width 2048"),
    Case("classic", "--preset classic --width 4096"),
]


def render(case: Case, seed: int, path: Path) -> tuple[float, float]:
    """The seconds that the README's command takes, and the MiB of its largest process."""
    environment = {name: value for name, value in os.environ.items() if name != "GASWORKS_SERVER"}
    if case.cold:
        environment |= {"MESA_SHADER_CACHE_DISABLE": "true", "__GL_SHADER_DISK_CACHE": "0"}
    script = str(ROOT / "deploy/run.sh")
    command = [script, "render", *case.options.split(), "--seed", str(seed), "-o", str(path)]
    start = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawn(script, command, environment), 0)
    if status != 0:
        sys.exit(f"{case.name} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def baseline(path: Path) -> float:
    step = float(subprocess.check_output([ROOT / "build/bin/gasworks_baseline"]))
    render(CASES[0], 0, path)
    picture = Image.open(path).convert("RGB")
    start = time.perf_counter()
    picture.save(io.BytesIO(), "PNG")
    return PLAIN_STEPS * step + time.perf_counter() - start


def main(names: list[str]) -> None:
    if unknown := set(names) - {case.name for case in CASES}:
        sys.exit(f"unknown case {unknown.pop()}; choose from {', '.join(c.name for c in CASES)}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "planet.png")
        plain = baseline(path)
        print(f"baseline B = {plain:.1f} s\n\n| case | seconds | ratio | target | peak MiB |")
        print("| --- | --- | --- | --- | --- |")
        for case in CASES:
            if names and case.name not in names:
                continue
            if case.runs > 1:
                render(case, 0, path)
            seconds, memory = zip(*(render(case, 42 + run, path) for run in range(case.runs)))
            median = statistics.median(seconds)
            verdict = " missed" if plain / median < case.target else ""
            target = f"B/{case.target:g}{verdict}" if case.target else ""
            print(f"| {case.name} | {median:.2f} | B/{plain / median:.1f} | {target} "
                  f"| {max(memory):.0f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
