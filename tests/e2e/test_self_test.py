"""gasworksd --self-test, and the choice of the device that it checks."""

import re
import shutil
from pathlib import Path

from api import pb
from support import ROOT, faults_env, refuse, run, serving

REFERENCES = sorted(path.stem for path in (ROOT / "server/self_test/references").glob("*.png"))


def self_test(*flags):
    """The result, and each planet's row of the report by its preset."""
    result = run("--self-test", *flags, program="gasworksd")
    rows = dict(re.findall(r"^([\w-]+@\d+) +(.*)", result.stdout, re.MULTILINE))
    assert sorted(rows) == REFERENCES, result
    return result, rows


def edit_shader(name, old, new):
    file = Path("shaders", name)
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def test_passes_with_the_programs_and_the_coarser_filtering_of_a_gpu():
    shutil.copytree(ROOT / "shaders", "shaders")
    for file in Path("shaders").rglob("*.*"):
        if "textureLod(" in (text := file.read_text()):
            file.write_text('#include "gpu_filtering.glsl"\n'
                            + text.replace("textureLod(", "gpuTextureLod("))
    shutil.copy(ROOT / "tests/support/shaders/gpu_filtering.glsl", "shaders")
    result, rows = self_test("--shader-dir", "shaders", "--no-uniform-relay")
    assert (result.returncode, result.stderr) == (0, ""), result.stdout
    generators = pb.RenderRequest().recipe.DESCRIPTOR.oneofs_by_name["generator"].fields
    assert {row.split()[0] for row in rows.values()} == {field.name for field in generators}
    assert re.search(r"^driver: OpenGL 4\.", result.stdout, re.MULTILINE)
    assert float(re.search(r"^export/maps +(\S+)", result.stdout, re.MULTILINE)[1]) > 0


def test_names_the_planets_that_broken_shaders_spoil():
    shutil.copytree(ROOT / "shaders", "shaders")
    # One that draws no storms, one with slightly displaced noise, and one that does not compile.
    edit_shader("paint/storm_body.frag", "void main() {", "void main() { discard;")
    edit_shader("lib/noise.glsl", "float noise(vec4 x) {", "float noise(vec4 x) { x.y += 0.1;")
    edit_shader("surface/advected.glsl", "Surface surfaceAt", "Nonsense surfaceAt")
    result, rows = self_test("--shader-dir", "shaders")
    assert result.returncode == 1 and "jupiter@1" in result.stderr
    assert rows["jupiter@1"].endswith("FAILED: differs from its reference")
    assert rows["warped@1"].endswith("FAILED: differs from its reference")
    assert "FAILED: surface/advected.glsl:" in rows["classic@1"]
    assert rows["banded@1"].endswith(" ok")


def test_software_renderer_behind_a_drm_device_is_no_gpu():
    Path("kms-swrast").touch()
    env = faults_env()
    with serving("--device", "software", env=env) as server:
        assert server.json("info")["software"]
    with serving(env=env) as server:
        if server.json("info")["software"]:
            assert '"graphics" and "compute"' in refuse(1, "--device", "gpu", env=env)
