"""Names for files, and files that appear whole or not at all."""

import contextlib
import errno
import os
import secrets
import shutil
from pathlib import Path
from typing import BinaryIO, Iterable, Iterator

from gasworks._messages import StrPath
from gasworks.errors import DataLoss, InvalidArgument
from gasworks.v1.service_pb2 import ExportEvent


def _placeholders(header: ExportEvent.FileHeader) -> dict[str, str]:
    # The names go into a path, so the server may not put anything else there.
    if not (header.map + header.face + "_").isidentifier():
        raise DataLoss("a file from the server has a bad name")
    tile = {"{level}": header.tile.level, "{x}": header.tile.x, "{y}": header.tile.y}
    return {"{map}": header.map, "{face}": header.face or header.map,
            **{key: str(value) for key, value in tile.items() if header.HasField("tile")},
            "{frame}": f"{header.frame:04}"}


def path_for(pattern: StrPath, header: ExportEvent.FileHeader, seed: int) -> Path:
    """Fills in the placeholders, and makes a folder that one of them names."""
    text = os.fspath(pattern)
    if not header.face:  # The rings have none, even beside a cubemap.
        text = text.replace("_{face}", "").replace("-{face}", "")
    for placeholder, value in {**_placeholders(header), "{seed}": str(seed)}.items():
        text = text.replace(placeholder, value)
    path = Path(text)
    if path.parent != Path(pattern).parent:
        path.parent.mkdir(parents=True, exist_ok=True)
    return path


def check_paths_differ(pattern: StrPath, headers: Iterable[ExportEvent.FileHeader]) -> None:
    seen: dict[tuple[str, ...], dict[str, str]] = {}
    for header in headers:
        values = _placeholders(header)
        used = tuple(value for key, value in values.items() if key in os.fspath(pattern))
        first = seen.setdefault(used, values)
        if first is not values:
            missing = next((key for key in values if first.get(key) != values[key]), "{frame}")
            raise InvalidArgument(
                f"{os.fspath(pattern)!r} would name several files; put {missing} in it")


@contextlib.contextmanager
def atomic_file(path: StrPath) -> Iterator[BinaryIO]:
    """Replaces any file at the path when the block ends well, and keeps its permissions."""
    target = Path(os.path.realpath(path))
    hidden = target.with_name(f".gasworks-{secrets.token_hex(8)}")
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            code = errno.EISDIR if target.is_dir() else errno.EACCES
            raise OSError(code, os.strerror(code))
        file = open(hidden, "xb")
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    try:
        with file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, hidden)
        os.replace(hidden, target)
    finally:
        hidden.unlink(missing_ok=True)
