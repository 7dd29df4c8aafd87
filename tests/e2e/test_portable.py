"""The archive and the wheels, and the trial that runs from the archive."""

import os
import re
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from support import CLEAN, ROOT, VERSION, pixels

# What a user's shell has: nothing of the checkout or of the tests.
BARE = {"PATH": "/usr/bin:/bin", "HOME": os.environ.get("HOME", "/")}
NAME = f"gasworks-{VERSION}-linux-x86_64"


def call(*command, check=True, **env):
    result = subprocess.run(list(map(str, command)), env={**BARE, **env}, text=True,
                            capture_output=True, timeout=600)
    assert not check or result.returncode == 0, result
    return result


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("portable")
    subprocess.run([ROOT / "deploy/package/portable.sh", folder], env=CLEAN, check=True)
    return folder


@pytest.fixture(scope="module")
def tree(made, tmp_path_factory):
    """The archive, unpacked."""
    folder = tmp_path_factory.mktemp("any folder")
    call("tar", "-C", folder, "-xf", made / f"{NAME}.tar.gz")
    return folder / NAME


def loaded_libraries(path):
    return dict(re.findall(r"(\S+) => (.*) \(", call("ldd", path).stdout))


def test_archive_is_small_and_draws_through_a_link_whatever_the_library_path(made, tree):
    assert (made / f"{NAME}.tar.gz").stat().st_size < 40e6
    Path("gasworks").symlink_to(tree / "bin/gasworks")
    Path("conda").mkdir()
    for library in (tree / "lib").glob("libssl*"):
        Path("conda", library.name).write_text("Another build, which would not do.")
    call("./gasworks", "render", "warped", "--width", 64, "-o", "map.png", LD_LIBRARY_PATH="conda")
    assert pixels("map.png").std() > 5


def test_archive_leaves_the_host_only_what_every_system_has(tree):
    for program in (tree / "bin").iterdir():
        from_host = {name.split(".so")[0] for name, path in loaded_libraries(program).items()
                     if not path.startswith(str(tree))}
        assert "libc" in from_host
        assert from_host <= {"libc", "libm", "libresolv", "libstdc++", "libgcc_s", "libz",
                             "libzstd", "liblzma"}


def test_archive_shadows_none_of_the_drivers_libraries_but_two_that_never_change(tree):
    mesa = [path for pattern in ("libEGL_mesa.so.0", "dri/swrast_dri.so")
            for path in Path("/usr/lib/x86_64-linux-gnu").glob(pattern)]
    needed = {name for path in mesa for name in loaded_libraries(path)}
    assert "libz.so.1" in needed
    assert needed & {path.name for path in (tree / "lib").iterdir()} <= {
        "libffi.so.8", "libbz2.so.1.0"}


def test_wheel_names_the_glibc_that_is_needed_which_from_debian_12_is_2_35(made, tree):
    needs = call("objdump", "-p", *tree.glob("bin/*"), *tree.glob("lib/*")).stdout
    needed = max(map(int, re.findall(r" GLIBC_2\.(\d+)", needs)))
    [wheel] = made.glob("gasworks_programs-*.whl")
    named = int(re.search(r"manylinux_2_(\d+)_x86_64", wheel.name)[1])
    assert named == max(needed, 35)
    assert named == 35 or os.confstr("CS_GNU_LIBC_VERSION") != "glibc 2.36"


def test_every_library_has_its_notice(tree):
    notices = tree / "share/doc/notices"
    libraries = [f"*/{path.name}" for path in tree.glob("lib/*")]
    owners = call("dpkg-query", "--search", *libraries).stdout
    assert len(owners.splitlines()) >= len(libraries) > 20
    for package in re.findall(r"(?m)^[^:]+", owners):
        assert (notices / package).stat().st_size > 100
        assert f"\n{package} " in (notices / "README").read_text()
    assert (notices / "common-licenses/LGPL-2.1").is_file() and (notices / "libcli11-dev").is_file()


def test_without_egl_it_says_what_to_install(tree):
    Path("libEGL.so.1").touch()
    for command in (("gasworks", "render", "-o", "map.png"), ("gasworksd", "--self-test")):
        result = call(tree / "bin" / command[0], *command[1:], check=False, LD_LIBRARY_PATH=".")
        assert result.returncode == 1 and "install libegl1" in result.stderr
    # Nor with EGL's loader but no driver.
    result = call(tree / "bin/gasworks", "presets", check=False, __EGL_VENDOR_LIBRARY_DIRS=".")
    assert "libnvidia-gl" in result.stderr and "libegl-mesa0" in result.stderr


def test_pip_install_of_both_wheels_is_all_that_it_takes(made):
    # gRPC's module comes from the system, as the tests reach no index.
    call(sys.executable, "-m", "venv", "--system-site-packages", "venv")
    call("venv/bin/pip", "install", "--no-index", "--no-deps", *made.glob("*.whl"))
    call("venv/bin/python", "-c",
         "import gasworks; gasworks.Client().render('warped', width=64).save('sdk.png')")
    call("venv/bin/gasworks", "render", "warped", "--width", 64, "-o", "command.png")
    assert pixels("sdk.png").std() > 5 and (pixels("sdk.png") == pixels("command.png")).all()
    assert call("venv/bin/gasworksd", "--version").stdout.startswith(f"{VERSION} (commit ")


def test_trial_reports_times_and_carries_on_past_failures(tree):
    """The real trial takes minutes. Here scripts before the programs cut its work down."""
    copy = Path(shutil.copytree(tree, NAME))
    for path in (copy / "share/gasworks/references").iterdir():
        if not path.name.startswith(("banded", "warped")):
            path.unlink()
    shutil.copy(copy / "share/gasworks/references/banded@1.png",
                copy / "share/gasworks/references/warped@1.png")
    (copy / "bin").rename(copy / "real")
    (copy / "bin").mkdir()
    for name, script in {
        "gasworksd": '[[ $* != "--self-test --shader-stage"* ]] || kill -SEGV $$',
        "gasworks": '[[ $2 != earthlike ]] || exit 1\n'
                    'set -- render banded --width 64 "${@: -6}"',
    }.items():
        (copy / "bin" / name).write_text(f'#!/bin/bash\n{script}\nexec real/{name} "$@"\n')
        (copy / "bin" / name).chmod(0o755)
    with tarfile.open("cut.tar.gz", "w:gz", compresslevel=1) as archive:
        archive.add(copy)

    result = call(ROOT / "tests/gpu_trial.sh", "cut.tar.gz", "the trial", check=False,
                  GASWORKS_DATABASE="postgresql://not-for-the-trial")
    assert sorted(os.listdir("the trial")) == ["report.txt", "sheet.png"]
    report = Path("the trial/report.txt").read_text()
    assert (result.returncode, result.stdout) == (1, report)
    summary = report.split("==== Summary")[1]
    assert re.findall("FAILED: (.*)", summary) == [
        "The self-test as fragment shaders exited with 139",
        "The self-test as compute shaders exited with 139",
        "The check of every preset exited with 1",
        "earthlike 4096, as fragment shaders", "earthlike 4096, as compute shaders"]
    assert "the self-test failed on warped@1" in report
    assert re.search(r"jupiter 16384 +[\d.]+ +[\d.]+\n", summary)
    assert re.search(r"earthlike 4096 +- +-\n", summary)
    assert len(re.findall(r"\d+% +[\d.]+ ms  export/maps", report)) == 12


def test_archive_has_a_map_and_a_deep_tile_of_every_preset_for_the_trial(tree):
    presets = [path.stem for path in (ROOT / "server/planet").glob("*/presets/*.json")]
    references = [path.name.split(".")[0] for path in tree.glob("share/gasworks/references/*")]
    assert sorted(references) == sorted(2 * presets)
