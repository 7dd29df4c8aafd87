"""Compiles the variants of every shader with glslangValidator, which is stricter than Mesa."""

import itertools
import math
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Iterator

SHADERS = Path(__file__).resolve().parent.parent / "shaders"
MOST_COMBINATIONS = 64
VERSION = "#version 450 core\n"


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
    """A projection is compiled after each surface, with the cloud models in turn, and a
    displacement after each cloud source. Other shaders stand alone.
    """
    surfaces = sorted(set(SHADERS.rglob("surface.glsl")) - {SHADERS / "lib/surface.glsl"})
    clouds = sorted(SHADERS.glob("clouds/*/clouds.glsl"))
    sources = sorted(set(SHADERS.glob("gas_giant/*/cloud_source.glsl"))
                     - {SHADERS / "gas_giant/flow/cloud_source.glsl"})
    for path in sorted([*SHADERS.rglob("*.vert"), *SHADERS.rglob("*.frag")]):
        text = path.read_text()
        if "surfaceAt(" in text:
            yield from ([*pair, path] for pair in zip(surfaces, itertools.cycle(clouds)))
        elif "unstirred(" in text:
            yield from ([source, path] for source in sources)
        else:
            yield [path]


def as_compute(text: str, cube: bool, native_derivatives: bool) -> str:
    """A fragment shader as the server's OutputsAsImages makes it, but for what it stores."""
    text = re.sub(r"(?m)^(?:layout\(location = \d\) )?out ", "", text)
    return (f"#define COMPUTE 1\n#define CUBE_TARGET {int(cube)}\n"
            f"#define PORTABLE_DERIVATIVES {int(not native_derivatives)}\n{text}"
            "layout(binding = 0) writeonly uniform TARGET_IMAGE image;\n"
            "void storeOutputs() { imageStore(image, TARGET_TEXEL, vec4(0.0)); }\n")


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
    declared = [*re.findall(r"(?:\bconst \w+|#define|#extension) (\w+)", text),
                "COMPUTE", "CUBE_TARGET", "PORTABLE_DERIVATIVES"]
    conditions = " ".join(re.findall(r"^#(?:if|elif) (.*)", text, flags=re.MULTILINE))
    defines = {}
    for name in sorted(set(re.findall(r"\b[A-Z][A-Z0-9_]+\b", text)) - set(declared)):
        limits = [int(number) + (operator in (">", "<=")) for operator, number
                  in re.findall(rf"\b{name} *([<>=!]=?) *(\d+)", conditions)]
        tested = re.search(rf"\b{name}\b", conditions)
        defines[name] = range(max([1, *limits]) + 1) if tested else range(1, 2)
    return defines


def variants(files: list[Path]) -> Iterator[tuple[str, str, str]]:
    """The defines, glslang's name for the stage, and the whole text, for each setting of them.

    What can run as a compute shader also does so at the first setting, and at the last, with each
    kind of derivatives.
    """
    stage = SHADERS / "lib/stage.glsl"
    included: set[Path] = set()
    text = "".join(expand(path, included) for path in files)
    defines = defines_of(text)
    preambles = ["".join(f"#define {name} {value}\n" for name, value in zip(defines, values))
                 for values in sorted(settings(list(defines.values())))]
    for preamble in preambles:
        yield preamble, files[-1].suffix, VERSION + preamble + text
    if files[-1].suffix == ".frag" and SHADERS / "lib/patch.glsl" not in included:
        cube = SHADERS / "lib/cube.glsl" in included
        included = set()
        text = "".join(expand(path, included) for path in (stage, *files))
        for preamble, native in ((preambles[0], False), (preambles[-1], True)):
            yield preamble, ".comp", VERSION + preamble + as_compute(text, cube, native)


def check(files: list[Path]) -> tuple[int, str]:
    """How many variants the program has, and the errors of the first that fails, if any."""
    labels, suffixes, texts = zip(*variants(files))
    names = [f"{index}{suffix}" for index, suffix in enumerate(suffixes)]
    with tempfile.TemporaryDirectory() as folder:
        for name, text in zip(names, texts):
            Path(folder, name).write_text(text)
        # One run for all of them, as most of its time goes on starting.
        result = subprocess.run(["glslangValidator", *names], cwd=folder, text=True,
                                capture_output=True, check=False)
    if result.returncode == 0:
        return len(texts), ""
    first = re.search(r"^(\d+)\.\w+\n(?:WARNING.*\n)*((?:ERROR.*\n)+)", result.stdout, re.MULTILINE)
    errors = (f"{names[int(first[1])]}\n{labels[int(first[1])]}{first[2]}" if first
              else result.stdout)
    return len(texts), f"{' '.join(path.name for path in files)} {errors}"


def main() -> int:
    with ThreadPoolExecutor(2) as pool:
        counts, problems = zip(*pool.map(check, programs()))
    bad = [problem for problem in problems if problem]
    print(*bad[:5], f"{len(counts)} programs in {sum(counts)} variants, {len(bad)} bad", sep="\n")
    return 1 if bad else 0


if __name__ == "__main__":
    sys.exit(main())
