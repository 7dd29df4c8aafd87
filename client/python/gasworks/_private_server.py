"""A gasworksd for this process alone."""

import importlib
import os
import shutil
import subprocess
import tempfile
import weakref
from typing import Optional

from gasworks._messages import StrPath
from gasworks.errors import Unavailable

# Settings that are meant for a real server on this machine.
_NOT_INHERITED = ("GASWORKS_TLS_", "GASWORKS_TOKEN", "GASWORKS_DATABASE", "GASWORKS_STATE_DIR")


def _installed_program() -> StrPath:
    """That of the wheel gasworks-programs, whose scripts need not be on PATH, or else PATH's."""
    try:
        return os.path.join(importlib.import_module("gasworks_programs").BIN, "gasworksd")
    except ImportError:
        return "gasworksd"


def _stop(process: "subprocess.Popen[bytes]", folder: str, owner: int) -> None:
    if os.getpid() == owner:  # And not a fork of it.
        process.terminate()
        process.communicate()
        shutil.rmtree(folder, ignore_errors=True)


class PrivateServer:
    """Listens in a folder that only this user can open. Ends even if this process is killed."""

    def __init__(self, program: Optional[StrPath], state_dir: Optional[StrPath]) -> None:
        if program is None:
            program = _installed_program()
        if not shutil.which(program):
            raise Unavailable(f"cannot start a private server: {os.fspath(program)!r} was not "
                              "found; install Gasworks, as from its wheel gasworks-programs, or "
                              "give a server's address")
        folder = tempfile.mkdtemp(prefix="gasworks-")
        self.address = f"unix:{folder}/socket"
        with tempfile.TemporaryFile() as log:
            # In a session of its own, so that interrupting a notebook's cell does not end it.
            process = subprocess.Popen(
                [program, "--listen", self.address, "--lifeline=0", "--metrics-listen=off",
                 "--log-level=error", "--expire-days=0", "--drain-seconds=0",
                 "--state-dir", state_dir or ""],
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, start_new_session=True,
                env={name: value for name, value in os.environ.items()
                     if not name.startswith(_NOT_INHERITED)})
            self.stop = weakref.finalize(self, _stop, process, folder, os.getpid())
            if not (process.stdout and process.stdout.readline()):
                self.stop()
                log.seek(0)
                # The last line is its own; drivers may have written others.
                lines = log.read().decode(errors="replace").splitlines() or ["it gave no reason"]
                raise Unavailable(
                    "cannot start a private server: " + lines[-1].removeprefix("gasworksd: "))
