"""What the benchmark and the load driver share."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, ContextManager

from support import Server, serving

# Channels to one address otherwise share a connection, which the server takes for one client.
OWN_CONNECTION = "grpc.use_local_subchannel_pool", 1


def quiet_server(*flags: Any) -> ContextManager[Server]:
    """As operators run it: without the tests' check of every draw."""
    return serving(*flags, env={"GASWORKS_CHECK_UNIFORMS": "0"}, log=subprocess.DEVNULL)


def timed(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def percentile(values: list[float], percent: int) -> float:
    return statistics.quantiles(values, n=100)[percent - 1]


def mebibytes(server: Server, field: str) -> float:
    """The server's memory now (VmRSS), or at its peak (VmHWM)."""
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(status.split(field + ":")[1].split()[0]) / 1024


def run_cases(cases: list[Callable[[Path], None]], names: list[str]) -> None:
    """Runs those named, or all, each with an empty folder."""
    known = {case.__name__: case for case in cases}
    if unknown := set(names) - set(known):
        sys.exit(f"unknown case {unknown.pop()}; choose from {', '.join(known)}")
    for name in names or known:
        with tempfile.TemporaryDirectory() as folder:
            known[name](Path(folder))
