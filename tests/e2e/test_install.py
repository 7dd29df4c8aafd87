"""What is installed, packaged and deployed."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

from support import BIN, CLEAN, ROOT, VERSION, free_port, make_secrets, pixels, run, serving


def call(*command, **env):
    return subprocess.run(command, env={**CLEAN, **env}, check=True, text=True,
                          stdout=subprocess.PIPE).stdout


@pytest.fixture(scope="module")
def usr(tmp_path_factory):
    """The .deb, unpacked."""
    folder = tmp_path_factory.mktemp("package")
    call("cpack", "--config", BIN.parent / "CPackConfig.cmake", "-B", folder)
    [package] = folder.glob("gasworks_*.deb")
    depends = call("dpkg-deb", "--field", package, "Depends")
    assert "libgrpc++" in depends and "libegl1" in depends
    call("dpkg-deb", "--extract", package, folder / "root")
    return folder / "root/usr"


def test_package_renders_and_names_nothing_in_the_checkout(usr):
    call(usr / "bin/gasworks", "render", "--preset", "warped", "--width", "64", "-o", "map.png")
    assert pixels("map.png").std() > 5
    assert [path for path in usr.glob("lib/**/*.cmake") if str(ROOT) in path.read_text()] == []
    assert "ExecStart=gasworksd" in (usr / "lib/systemd/system/gasworksd.service").read_text()


def test_package_carries_the_python_sdk_and_the_add_on(usr):
    script = "import gasworks; gasworks.Client().render('warped', width=64).save('map.png')"
    call("/usr/bin/python3", "-B", "-c", script, PATH=usr / "bin",
         PYTHONPATH=usr / "lib/python3/dist-packages")
    assert pixels("map.png").std() > 5
    assert (usr / "share/gasworks/blender/gasworks_planets.py").is_file()


def test_outside_project_links_the_sdk(usr, server):
    Path("backend.cc").write_text((ROOT / "client/examples/backend.cc").read_text())
    listing = re.search(r"```cmake\n(.*?)```", (ROOT / "docs/backends.md").read_text(), re.DOTALL)
    Path("CMakeLists.txt").write_text(listing[1])
    call("cmake", "-B", "out", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={usr}")
    call("ninja", "-C", "out")
    call("out/backend", server.address, "7", "planet.png")
    assert pixels("planet.png").shape == (512, 1024, 3)


@pytest.mark.parametrize("line, wanted", [
    ("gasworks se", "session"), ("gasworks session p", "play pause package"),
    ("gasworks session export id --wi", "--width"), ("gasworks view --preset ju", "jupiter"),
    ("gasworksd --tls-c", "--tls-cert --tls-client-ca")])
def test_shell_completion(usr, line, wanted):
    script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
                _gasworks "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[*]}" """
    assert call("bash", "-c", script, usr / "share/bash-completion/completions/gasworks",
                *line.split(), PATH=f"{usr}/bin:/usr/bin").strip() == wanted


def test_service_asks_for_a_gpu_and_has_root_make_nvidias_devices(usr):
    unit = (usr / "lib/systemd/system/gasworksd.service").read_text()
    assert re.search(r"(?m)^Environment=.*GASWORKS_DEVICE=gpu", unit)
    assert re.search(r"(?m)^ExecStartPre=-\+nvidia-smi", unit)


def test_version_is_written_once_and_printed_with_the_commit():
    head = subprocess.run(["git", "-C", ROOT, "rev-parse", "HEAD"], capture_output=True, text=True)
    commit = head.stdout[:12] if head.returncode == 0 else r"\w+"
    for program in ("gasworks", "gasworksd"):
        assert re.fullmatch(rf"{VERSION} \(commit {commit}\)\n",
                            run("--version", program=program).stdout)
    settings = [path for pattern in ("CMakeLists.txt", "deploy/**/*", "client/python/*.toml")
                for path in ROOT.glob(pattern) if path.is_file() and path.suffix != ".pyc"]
    assert [path for path in settings if VERSION in path.read_text()] == []


@pytest.mark.parametrize("glibc, refused", [("2.35", True), ("2.39", False)])
def test_setup_names_the_archive_on_a_system_too_old_to_build_on(glibc, refused):
    script = f'source "$0"; getconf() {{ echo glibc {glibc}; }}; install_packages run'
    result = subprocess.run(["bash", "-c", script, ROOT / "deploy/setup.sh"], text=True,
                            capture_output=True)
    assert result.returncode == refused
    assert ("too old" in result.stderr and "linux-x86_64.tar.gz" in result.stderr) == refused


def test_container_health_check_follows_the_server():
    def healthy(port):
        return subprocess.run([ROOT / "deploy/docker/healthcheck.sh"],
                              env={"GASWORKS_METRICS_LISTEN": f"0.0.0.0:{port}"}).returncode == 0

    with serving() as server:
        assert healthy(server.metrics_port)
    assert not healthy(free_port())


@pytest.mark.quick
def test_deployments_use_only_flags_and_secrets_that_exist():
    flags = run("--help", program="gasworksd").stdout
    for name in ("docker/Dockerfile", "docker/compose.yaml", "docker/compose.cpu.yaml",
                 "docker/compose.fleet.yaml", "docker/compose.fleet.cpu.yaml",
                 "kubernetes/replicas.yaml", "kubernetes/fleet/replicas.yaml",
                 "package/gasworksd.service"):
        # Those two are for Compose and HAProxy.
        used = re.findall(r"(?<!\{)GASWORKS_(?!SECOND_GPU|REPLICAS)\w+",
                          (ROOT / "deploy" / name).read_text())
        assert used and all(f"Env:{variable})" in flags for variable in used), name
    make_secrets("secrets")
    compose = yaml.safe_load((ROOT / "deploy/docker/compose.yaml").read_text())
    assert all(Path(secret["file"]).read_text() for secret in compose["secrets"].values())


def test_compose_mounts_a_folder_with_the_servers_secrets_and_keeps_older_ones():
    older = (make_secrets("secrets") / "tokens").read_text()
    call(shutil.copy(ROOT / "deploy/docker/secrets.sh", "./"))
    compose = yaml.safe_load((ROOT / "deploy/docker/compose.yaml").read_text())
    service = compose["services"]["gasworks"]
    [mount] = [volume for volume in service["volumes"] if isinstance(volume, dict)]
    folder = Path(mount["source"])
    assert {Path(path) for path in service["environment"].values()} == {
        Path(mount["target"], file.name) for file in folder.iterdir()}
    assert (folder / "tokens").read_text() == older
    assert (folder.parent.stat().st_mode & 0o777, folder.stat().st_mode & 0o777) == (0o700, 0o755)


@pytest.mark.parametrize("name", ["docker/Dockerfile", "docker/compose.yaml",
                                  "kubernetes/replicas.yaml", "kubernetes/fleet/replicas.yaml"])
def test_containers_ask_for_the_capabilities_that_nvidias_egl_needs(name):
    [line] = re.findall(r"(?:NVIDIA_DRIVER_CAPABILITIES|nvidia, count).*",
                        (ROOT / "deploy" / name).read_text())
    assert {"compute", "graphics"} <= set(re.findall(r"\w+", line))
