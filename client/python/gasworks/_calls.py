"""A connection with the settings that each of its calls gets."""

import dataclasses
from typing import Any, Optional

from gasworks._connection import LISTS, Attempts, Connection, Route
from gasworks._download import Download, OnProgress
from gasworks._messages import StrPath
from gasworks._private_server import PrivateServer
from gasworks.v1.service_pb2 import RECIPE_VIEW_BASIC


@dataclasses.dataclass(frozen=True)
class Calls:
    connection: Connection
    server: Optional[PrivateServer]  # Lives as long as anything that can call it.
    timeout: Optional[float]
    attempts: int
    pictures: bool

    def begin(self, request: Any) -> Attempts:
        if not self.pictures and hasattr(request, "view"):
            request.view = RECIPE_VIEW_BASIC
        return Attempts(self.attempts, self.timeout)

    def unary(self, method: str, request: Any, route: Route = Route(),
              idempotent: bool = True) -> Any:
        return self.connection.call(method, lambda: request, route, self.begin(request), idempotent)

    def all_pages(self, method: str, request: Any, field: str) -> list[Any]:
        entries: list[Any] = []
        while True:
            page = self.unary(method, request, LISTS)
            entries += getattr(page, field)
            request.page_token = page.next_page_token
            if not request.page_token:
                return entries

    def download(self, method: str, request: Any, route: Route, path: Optional[StrPath] = None,
                 on_progress: Optional[OnProgress] = None) -> Download:
        return Download(self.connection, method, request, route, self.begin(request), path,
                        on_progress)
