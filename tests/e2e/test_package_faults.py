"""A package that cannot be written whole changes nothing."""

import resource
import signal
from pathlib import Path


def fill_up():
    """Large files then fail, as they are the first to on a disk that is nearly full."""
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))


def package(seed):
    return ("package", "banded", "--seed", seed, "--name", "Planet", "--engine", "godot",
            "--width", 1024, "-o", "out")


def contents():
    return {path: path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}


def test_earlier_package_stays_whole_and_a_failed_one_can_be_tried_again(server):
    assert "cannot write" in server.fail(1, *package(1), preexec_fn=fill_up)
    assert contents() == {}
    server.succeed(*package(1))
    earlier = contents()
    assert "cannot write" in server.fail(1, *package(2), preexec_fn=fill_up)
    assert contents() == earlier
