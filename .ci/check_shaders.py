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
MOST_COMBINATIONS = 64


def expand(path: Path, included: set[Path]) -> str:
    """The text with its includes, as the server's ShaderSource makes it, but for comments."""
    if path in included:
        return ""
    included.add(path)
    text = re.sub("//.*", "", path.read_text())
    if path.suffix == ".h":
        constants = re.findall(r"^inline constexpr( .*)", text, flags=re.MULTILINE)
        return "".join(f"const{line.replace(' double ', ' float ')}\n" for line in constants)
    return re.sub(r'^#include "(.*)"', lambda match: expand(SHADERS / match[1], included), text,
                  flags=re.MULTILINE)


def programs() -> Iterator[list[Path]]:
    """A projection is compiled after each surface; other shaders stand alone."""
    for path in sorted([*SHADERS.rglob("*.vert"), *SHADERS.rglob("*.frag")]):
        if "surfaceAt(" in path.read_text():
            yield from ([surface, path] for surface in sorted(SHADERS.glob("surface/*.glsl")))
        else:
            yield [path]


def settings(ranges: list[range]) -> set[tuple[int, ...]]:
    """All combinations or, if they are too many, each value with the rest all off and all on."""
    if math.prod(map(len, ranges)) <= MOST_COMBINATIONS:
        return set(itertools.product(*ranges))
    return {tuple(value if other == index else ranges[other][end] for other in range(len(ranges)))
            for index, values in enumerate(ranges) for value in values for end in (0, -1)}


def defines_of(text: str) -> dict[str, range]:
    """The values to try for each name in capitals that the text leaves for the server to define.

    One that an #if tests goes from 0 up to the number that it is compared with. The others are 1.
    """
    declared = re.findall(r"(?:\bconst \w+|#define|#extension) (\w+)", text)
    conditions = " ".join(re.findall(r"^#(?:if|elif) (.*)", text, flags=re.MULTILINE))
    defines = {}
    for name in sorted(set(re.findall(r"\b[A-Z][A-Z0-9_]+\b", text)) - set(declared)):
        limits = [int(number) + (operator in (">", "<=")) for operator, number
                  in re.findall(rf"\b{name} *([<>=!]=?) *(\d+)", conditions)]
        tested = re.search(rf"\b{name}\b", conditions)
        defines[name] = range(max([1, *limits]) + 1) if tested else range(1, 2)
    return defines


def variants(files: list[Path]) -> Iterator[tuple[str, str, str]]:
    """The name, stage and text of the program for each setting of its defines."""
    included: set[Path] = set()
    text = "".join(expand(path, included) for path in files)
    defines = defines_of(text)
    for values in settings(list(defines.values())):
        chosen = dict(zip(defines, values))
        preamble = "".join(f"#define {name} {value}\n" for name, value in chosen.items())
        name = f"{' '.join(path.name for path in files)} {chosen}"
        yield name, files[-1].suffix[1:], "#version 450 core\n" + preamble + text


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
