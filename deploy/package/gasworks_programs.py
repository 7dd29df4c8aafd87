"""The programs of Gasworks, as portable.sh packs them for pip. The SDK finds its server here."""

import os
import signal
import sys
from pathlib import Path

BIN = Path(__file__).with_name("bin")


def _become(program: str) -> None:
    # Python ignores these, and a program that it starts would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(BIN / program, [program, *sys.argv[1:]])


def gasworks() -> None:
    _become("gasworks")


def gasworksd() -> None:
    _become("gasworksd")
