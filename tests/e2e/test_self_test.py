"""gasworksd --self-test, and the choice of the device that it checks."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from api import pb
from support import (ROOT, copy_shaders, edit_shader, fail, faults_env, pixels, refuse, run,
                     serving)

REFERENCES = sorted(path.stem for path in (ROOT / "server/self_test/references").glob("*[0-9].png")
                    if "." not in path.stem)
SESSION_CHECKS = ["fork", "restore", "checkpoint"]


def self_test(*flags, **options):
    """The result, and for each shader stage the rows of its report, by their first words."""
    result = run("--self-test", *flags, program="gasworksd", **options)
    stages = {}
    for stage, text in re.findall(r"(?s)As (\w+) shaders\n(.*?)\npass ", result.stdout):
        text = re.sub(r"(?m)^(\S+) +normal", r"\1:tile", text)
        stages[stage] = dict(re.findall(r"(?m)^(\S+) +(.*(?:ok|FAILED.*))$", text))
        assert sorted(stages[stage]) == sorted([*REFERENCES, "jupiter@2:tile", *SESSION_CHECKS])
    return result, stages


def test_passes_with_the_programs_and_the_coarser_filtering_of_a_gpu():
    result, stages = self_test("--shader-dir", copy_shaders(gpu_filtering=True),
                               "--no-uniform-relay", "--shader-stage", "fragment")
    assert (result.returncode, result.stderr) == (0, ""), result.stdout
    generators = pb.RenderRequest().recipe.DESCRIPTOR.oneofs_by_name["generator"].fields
    assert {stages["fragment"][name].split()[0] for name in REFERENCES} == {
        field.name for field in generators}
    assert re.search(r"^driver: OpenGL 4\.", result.stdout, re.MULTILINE)
    assert float(re.search(r"^export/maps +(\S+)", result.stdout, re.MULTILINE)[1]) > 0


def test_names_the_planets_that_broken_shaders_spoil():
    copy_shaders(gpu_filtering=True)
    # One that draws no storms, one with slightly displaced noise, and one that does not compile.
    edit_shader("gas_giant/pigments/storm_body.frag", "void main() {", "void main() { discard;")
    edit_shader("lib/noise.glsl", "float noise(vec4 x) {", "float noise(vec4 x) { x.y += 0.1;")
    edit_shader("gas_giant/advected/surface.glsl", "Surface surfaceAt", "Nonsense surfaceAt")
    # And slopes that show a sampler's steps.
    edit_shader("lib/filtering.glsl", "#if !FOR_SOFTWARE || MAGNIFIED", "#if 0")
    result, stages = self_test("--shader-dir", "shaders", "--shader-stage", "fragment")
    [rows] = stages.values()
    assert result.returncode == 1 and "jupiter@1" in result.stderr
    assert rows["jupiter@1"].endswith("FAILED: differs from its reference")
    assert rows["warped@1"].endswith("FAILED: differs from its reference")
    assert rows["jupiter@2:tile"].endswith("FAILED: differs from its reference")
    assert "FAILED: gas_giant/advected/surface.glsl:" in rows["classic@1"]
    assert rows["banded@1"].endswith(" ok") and rows["jupiter@2"].endswith(" ok")


def test_covers_both_stages_and_fails_sessions_on_a_driver_that_spoils_a_restored_planet():
    Path("lost-uploads").touch()
    result, stages = self_test(env=faults_env())
    assert result.returncode == 1 and list(stages) == ["fragment", "compute"]
    for rows in stages.values():
        assert {name: row for name, row in rows.items() if not row.endswith("ok")} == {
            name: "FAILED: differs from an uninterrupted render" for name in SESSION_CHECKS}


@pytest.mark.quick
def test_checks_a_folder_of_references_and_shows_them_on_a_sheet():
    Path("some").mkdir()
    for path in (ROOT / "tests/references").glob("banded@1.*"):
        if ".height." not in path.name:
            shutil.copy(path, "some")
    shutil.copy("some/banded@1.png", "some/warped@1.png")
    result = run("--self-test", "--references", "some", "--sheet", "sheet.png", program="gasworksd")
    assert result.stderr == "gasworksd: the self-test failed on warped@1 (fragment)\n"
    assert result.stdout.count(" ok\n") == 3
    # The first map, its reference and their difference lie side by side.
    drawn, reference, difference = np.split(pixels("sheet.png")[44:172, 8:776], 3, axis=1)
    assert (reference == pixels("some/banded@1.png")).all()
    assert (difference == np.minimum(16 * abs(drawn - reference), 255)).all() and drawn.std() > 5

    result = run("--self-test", "--references", "some", "--sheet", "/dev/full", program="gasworksd")
    assert "No space left" in result.stderr and "warped@1" in result.stderr


@pytest.mark.parametrize("name, cause", [
    ("notes.txt", "it has no PNG files"), ("my.planet.png", "must be named PRESET.png"),
    ("jupitre.png", 'did you mean "jupiter"'), ("banded@1.png", '"banded@1.png"')])
def test_refuses_a_folder_that_holds_no_references(name, cause):
    Path(name).write_text("text")
    assert cause in fail(2, "--self-test", "--references", ".", program="gasworksd")


def test_software_renderer_behind_a_drm_device_is_no_gpu():
    Path("kms-swrast").touch()
    env = faults_env()
    with serving("--device", "software", env=env) as server:
        assert server.json("info")["software"]
    with serving(env=env) as server:
        if server.json("info")["software"]:
            assert '"graphics" and "compute"' in refuse(1, "--device", "gpu", env=env)
