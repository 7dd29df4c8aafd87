"""A live simulation on a server."""

import itertools
from typing import Any, Iterator, Mapping, Optional

from gasworks._calls import Calls
from gasworks._connection import Route, new_request_id
from gasworks._download import OnProgress
from gasworks._messages import StrPath, changes_of, output_of
from gasworks.errors import Error
from gasworks.results import Frame, Result
from gasworks.v1 import service_pb2 as api


class Session:
    """`info` is what the server last said of it: its recipe, step, revision, etag and state.

    It outlives the connection. As a context manager, it is deleted at the end of the block.
    """

    def __init__(self, calls: Calls, info: api.Session) -> None:
        self._calls, self._route = calls, Route.to_owner_of(info.name)
        self._name: str = info.name
        self.id = self._name.removeprefix("sessions/")
        self.info = info

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def __repr__(self) -> str:
        return f"<Session {self.id}, {self.info.preset or 'no preset'}, step {self.info.step}>"

    def _change(self, method: str, request: Any, idempotent: bool = True) -> "Session":
        self.info = self._calls.unary(method, request, self._route, idempotent)
        return self

    def refresh(self) -> "Session":
        return self._change("GetSession", api.GetSessionRequest(name=self._name))

    def update(self, changes: Mapping[str, Any], *, etag: str = "",
               settle: bool = False) -> "Session":
        """Sets values by path, like {"gas_giant.jets.speed": 80}. A list is replaced whole.

        None returns a value to the preset's. Raises Aborted if `etag` is given and stale. With
        `settle`, the planet becomes what it would be if it had always had these values.
        """
        recipe, paths = changes_of(changes)
        return self._change("UpdateSession", api.UpdateSessionRequest(
            session=api.Session(name=self._name, recipe=recipe, etag=etag), settle=settle,
            update_mask={"paths": ["recipe." + path for path in paths]}), idempotent=False)

    def step(self, steps: int = 1, *, request_id: str = "") -> "Session":
        """A step is an hour of weather. Calls with the same `request_id` advance it only once."""
        return self._change("StepSession", api.StepSessionRequest(
            name=self._name, steps=steps, request_id=request_id or new_request_id()))

    def play(self, steps_per_second: float = 0) -> "Session":
        """0 is the server's usual speed."""
        return self._change("PlaySession", api.PlaySessionRequest(
            name=self._name, steps_per_second=steps_per_second))

    def pause(self) -> "Session":
        return self._change("PauseSession", api.PauseSessionRequest(name=self._name))

    def delete(self) -> None:
        self._calls.unary("DeleteSession", api.DeleteSessionRequest(name=self._name), self._route,
                          idempotent=False)

    def fork(self) -> "Session":
        """A paused, exact copy."""
        return fork_of(self._calls, self._name)

    def export(self, *, path: Optional[StrPath] = None, on_progress: Optional[OnProgress] = None,
               **output: Any) -> Result:
        """Like Client.render, from the current step."""
        request = api.ExportSessionRequest(name=self._name, output=output_of(output, path))
        return self._calls.download("ExportSession", request, self._route, path,
                                    on_progress).result()

    def preview(self, **output: Any) -> Frame:
        """One frame: a globe 512 pixels wide, unless the output options say otherwise."""
        request = api.PreviewSessionRequest(name=self._name, output=output_of(output))
        event = self._calls.unary("PreviewSession", request, self._route)
        return Frame(event.frame, request.output.format, self.info.seed, 0)

    def watch(self, *, max_frames_per_second: float = 0, **output: Any) -> Iterator[Frame]:
        """A frame now, and one after every change, until you stop iterating.

        A slow reader skips frames. If the server goes or the session moves, it is opened again.
        """
        request = api.WatchSessionRequest(name=self._name, output=output_of(output),
                                          max_frames_per_second=max_frames_per_second)
        attempts, numbers = self._calls.begin(request), itertools.count()
        while True:
            try:
                with self._calls.connection.stream("WatchSession", request, self._route,
                                                   attempts) as events:
                    for event in events:
                        attempts.failures = 0
                        if event.HasField("frame"):
                            yield Frame(event.frame, request.output.format, self.info.seed,
                                        next(numbers))
                return
            except Error as error:
                attempts.wait_or_raise(error)

    def save(self, path: StrPath) -> None:
        """Writes the whole session as one file, which Client.restore_session opens."""
        self._calls.download("SaveSession", api.SaveSessionRequest(name=self._name), self._route,
                             path).result()

    def save_to_gallery(self, title: str) -> api.GalleryItem:
        return self._calls.unary("CreateGalleryItem", api.CreateGalleryItemRequest(
            session=self._name, title=title, request_id=new_request_id()), self._route)


def fork_of(calls: Calls, name: str) -> Session:
    request = api.ForkSessionRequest(name=name, request_id=new_request_id())
    return Session(calls, calls.unary("ForkSession", request, Route.to_owner_of(name)))
