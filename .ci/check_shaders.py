"""Compiles the variants of every shader with glslangValidator, which is stricter than Mesa."""

import itertools
import math
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Iterator

SHADERS = Path(__file__).resolve().parent.parent / "shaders"
# The switches that are more than on or off, and the numbers that no #if tests.
RANGES = {"DETAIL": range(4)}
CONSTANTS = {"OUTPUTS": 1, "ELEVATION_TYPE": 1, "MOISTURE_TYPE": 2, "CLOUD_TYPE": 3}
MOST_COMBINATIONS = 64


def expand(path: Path, included: set[Path]) -> str:
    if path in included:
        return ""
    included.add(path)
    return re.sub(r'^#include "(.*)"', lambda match: expand(SHADERS / match[1], included),
                  path.read_text(), flags=re.MULTILINE)


def programs() -> Iterator[list[Path]]:
    """A projection is compiled after each surface; other shaders stand alone."""
    for path in sorted([*SHADERS.rglob("*.vert"), *SHADERS.rglob("*.frag")]):
        if "surfaceAt(" in path.read_text():
            yield from ([surface, path] for surface in sorted(SHADERS.glob("surface/*.glsl")))
        else:
            yield [path]


def settings(switches: list[str]) -> set[tuple[int, ...]]:
    """All combinations or, if they are too many, each value with the rest all off and all on."""
    ranges = [RANGES.get(name, range(2)) for name in switches]
    if math.prod(map(len, ranges)) <= MOST_COMBINATIONS:
        return set(itertools.product(*ranges))
    return {tuple(value if other == index else ranges[other][end] for other in range(len(ranges)))
            for index, values in enumerate(ranges) for value in values for end in (0, -1)}


def variants(files: list[Path]) -> Iterator[tuple[str, str, str]]:
    """The name, stage and text of the program for each setting of its switches."""
    included: set[Path] = set()
    text = "".join(expand(path, included) for path in files)
    conditions = " ".join(re.findall(r"^#(?:if|elif) (.*)", text, flags=re.MULTILINE))
    switches = sorted(set(re.findall(r"[A-Z][A-Z_]+", conditions)))
    for values in settings(switches):
        chosen = dict(zip(switches, values))
        defines = "".join(f"#define {name} {value}\n"
                          for name, value in ({"DETAIL": 0} | CONSTANTS | chosen).items())
        name = f"{' '.join(path.name for path in files)} {chosen}"
        yield name, files[-1].suffix[1:], "#version 450 core\n" + defines + text


def problem_with(variant: tuple[str, str, str]) -> str:
    name, stage, text = variant
    result = subprocess.run(["glslangValidator", "--stdin", "-S", stage, "-l"], input=text,
                            text=True, capture_output=True, check=False)
    return f"{name}:\n{result.stdout}" if result.returncode else ""


def main() -> int:
    everything = [variant for files in programs() for variant in variants(files)]
    with ThreadPoolExecutor(4) as pool:
        problems = [problem for problem in pool.map(problem_with, everything) if problem]
    print(*problems[:5], f"{len(everything)} shader variants, {len(problems)} bad", sep="\n")
    return 1 if problems or not everything else 0


if __name__ == "__main__":
    sys.exit(main())
