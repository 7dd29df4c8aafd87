"""Puts a stream of export events back together."""

import contextlib
import hashlib
import io
from typing import Any, BinaryIO, Callable, Iterator, Optional

from gasworks._connection import Attempts, Connection, Route
from gasworks._files import atomic_file, check_paths_differ, path_for
from gasworks._messages import StrPath
from gasworks.errors import DataLoss, Error
from gasworks.results import File, Result
from gasworks.v1.output_pb2 import Output
from gasworks.v1.service_pb2 import ExportEvent

# Takes "simulating" or "drawing", and how much of that is done, from 0 to 1.
OnProgress = Callable[[str, float], object]


def _damaged(how: str) -> DataLoss:
    return DataLoss(f"a file from the server {how}; try again")


class _Incoming:
    def __init__(self, header: ExportEvent.FileHeader, pattern: Optional[StrPath],
                 seed: int) -> None:
        self.header = header
        self.checksum = hashlib.sha256()
        self.path = path_for(pattern, header, seed) if pattern else None
        self.writing = contextlib.ExitStack()
        self.memory = io.BytesIO()
        self.sink: BinaryIO = (self.writing.enter_context(atomic_file(self.path)) if self.path
                               else self.memory)


class Download:
    """One render or export. With a pattern, files go to the disk instead of into memory."""

    def __init__(self, connection: Connection, method: str, request: Any, route: Route,
                 attempts: Attempts, pattern: Optional[StrPath] = None,
                 on_progress: Optional[OnProgress] = None) -> None:
        self._open = lambda: connection.stream(method, request, route, attempts)
        self._attempts, self._pattern, self._on_progress = attempts, pattern, on_progress
        self._started = ExportEvent.Started()

    def result(self) -> Result:
        # A retry's files replace the first try's, so all are of one moment.
        files = {file.header.file: file for file in self._all_tries()}
        return Result(self._started, list(files.values()))

    def files(self) -> Iterator[File]:
        """Each once, as it arrives. Only the latest is held in memory."""
        given = set()
        for file in self._all_tries():
            if file.header.file not in given:
                given.add(file.header.file)
                yield file

    def _all_tries(self) -> Iterator[File]:
        while True:
            try:
                with self._open() as events:
                    yield from self._receive(events)
                return
            except Error as error:
                self._attempts.wait_or_raise(error)

    def _receive(self, events: Iterator[ExportEvent]) -> Iterator[File]:
        incoming: dict[int, _Incoming] = {}
        done = 0
        try:
            for event in events:
                kind = event.WhichOneof("event")
                if kind == "started":
                    self._begin(event.started)
                elif kind == "progress" and self._on_progress:
                    stage = ExportEvent.Progress.Stage.Name(event.progress.stage).lower()
                    self._on_progress(stage, event.progress.fraction)
                elif kind == "header":
                    pattern = None if event.header.map == "thumbnail" else self._pattern
                    incoming[event.header.file] = _Incoming(event.header, pattern,
                                                            self._started.recipe.seed)
                elif kind in ("chunk", "trailer") and getattr(event, kind).file not in incoming:
                    raise _damaged("came out of order")
                elif kind == "chunk":
                    incoming[event.chunk.file].checksum.update(event.chunk.data)
                    incoming[event.chunk.file].sink.write(event.chunk.data)
                elif kind == "trailer":
                    file = self._finish(incoming[event.trailer.file], event.trailer.sha256)
                    del incoming[event.trailer.file]
                    done += 1
                    yield file
            if incoming or done < max(len(self._started.files), 1):
                raise _damaged("is incomplete")
        except BaseException as error:
            for each in incoming.values():
                each.writing.__exit__(type(error), error, error.__traceback__)
            raise

    def _begin(self, started: ExportEvent.Started) -> None:
        self._started = started
        if self._pattern:
            check_paths_differ(self._pattern,
                               (header for header in started.files if header.map != "thumbnail"))

    def _finish(self, incoming: _Incoming, sha256: str) -> File:
        if incoming.checksum.hexdigest() != sha256:
            raise _damaged("fails its checksum")
        incoming.writing.close()
        format = Output.RGB if incoming.header.map == "thumbnail" else self._started.output.format
        file = File(incoming.header, incoming.path or incoming.memory.getvalue(), format,
                    self._started.recipe.seed)
        file.sha256 = sha256
        return file
