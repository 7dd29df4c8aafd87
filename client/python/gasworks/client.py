"""The calls that need no session, and those that make one."""

import copy
import dataclasses
import os
from pathlib import Path
from typing import Any, Iterator, Mapping, Optional, Sequence, Union

import grpc

from gasworks._calls import Calls
from gasworks._connection import LISTS, Connection, Route, fits_metadata, is_local, new_request_id
from gasworks._download import Download, OnProgress
from gasworks._messages import RecipeLike, StrPath, image_fields, output_of, recipe_of
from gasworks._private_server import PrivateServer
from gasworks.errors import InvalidArgument
from gasworks.results import File, Result
from gasworks.session import Session, fork_of
from gasworks.v1 import service_pb2 as api
from gasworks.v1.catalog_pb2 import Catalog, GetCatalogRequest
from gasworks.v1.output_pb2 import Camera
from gasworks.v1.recipe_pb2 import Recipe

Pem = Union[bytes, StrPath]  # The text itself, or its file.
Seed = Union[int, str]
Changes = Optional[Mapping[str, Any]]

_UPLOAD_CHUNK_BYTES = 1 << 19


def _pem(source: Optional[Pem], kind: str) -> Optional[bytes]:
    if source is None:
        return None
    text = source if isinstance(source, bytes) else Path(source).read_bytes()
    if f"{kind}-----".encode() not in text:
        name = "the text" if isinstance(source, bytes) else repr(os.fspath(source))
        raise InvalidArgument(f"{name} holds no {kind} in PEM form")
    return text


def _gallery_name(item: Union[str, api.GalleryItem]) -> str:
    return "gallery/" + (item if isinstance(item, str) else item.name).removeprefix("gallery/")


class Client:
    """A connection to a Gasworks server. Calls block, and any thread may make them.

    `address` is "host:port" or "unix:path". Without one, it starts a server for itself alone,
    which keeps its sessions in `state_dir` if that is given. Its program is `gasworksd`; by default
    that of the wheel gasworks-programs, or else the one on PATH.

    `token` is sent with every call; beyond loopback it needs TLS, or `insecure`. `tls` trusts the
    system's authorities, and `ca` those in a PEM file. `cert` and `key` identify the client.
    Behind a proxy, `instance` names the server to create and list sessions on. After `keepalive`
    seconds of silence the server is pinged. The rest are as for `using`.
    """

    def __init__(self, address: Optional[str] = None, *, token: str = "", tls: bool = False,
                 ca: Optional[Pem] = None, cert: Optional[Pem] = None, key: Optional[Pem] = None,
                 insecure: bool = False, instance: str = "", keepalive: float = 15,
                 timeout: Optional[float] = None, attempts: int = 4, pictures: bool = True,
                 gasworksd: Optional[StrPath] = None, state_dir: Optional[StrPath] = None) -> None:
        token = token.strip()
        if not fits_metadata(token):
            raise InvalidArgument("the token has a space or a character that is not ASCII")
        if not fits_metadata(instance):
            raise InvalidArgument(f"the instance is {instance!r}, which is not a server's name")
        if (cert is None) != (key is None):
            raise InvalidArgument("a client certificate and its key must be given together")
        if address == "":
            raise InvalidArgument("the address is empty; leave it out for a private server")
        server = credentials = None
        if address is None:
            server = PrivateServer(gasworksd, state_dir)
            address = server.address
        elif tls or ca is not None or cert is not None:
            credentials = grpc.ssl_channel_credentials(
                _pem(ca, "CERTIFICATE"), _pem(key, "PRIVATE KEY"), _pem(cert, "CERTIFICATE"))
        elif token and not insecure and not is_local(address):
            raise InvalidArgument(f"the token would travel to {address!r} unencrypted; add "
                                  "tls=True, or insecure=True to allow that")
        self._calls = Calls(Connection(address, credentials, token, instance, keepalive), server,
                            timeout, attempts, pictures)

    def using(self, *, timeout: Optional[float] = None, attempts: Optional[int] = None,
              pictures: Optional[bool] = None) -> "Client":
        """A client on the same connection whose calls, and whose sessions', have other settings.

        `timeout` is in seconds, for all `attempts` of a call together. A call is tried again when
        the server is away or full, or a file arrives damaged; an update or a delete only if the
        server refused to start it. Without `pictures`, recipes come back without theirs.
        """
        settings = {"timeout": timeout, "attempts": attempts, "pictures": pictures}
        other = copy.copy(self)
        other._calls = dataclasses.replace(
            self._calls, **{name: value for name, value in settings.items() if value is not None})
        return other

    def close(self) -> None:
        """Cancels calls in other threads, and stops a private server."""
        self._calls.connection.close()
        if self._calls.server:
            self._calls.server.stop()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _render(self, recipe: Recipe, output: Mapping[str, Any], path: Optional[StrPath],
                on_progress: Optional[OnProgress] = None) -> Download:
        request = api.RenderRequest(recipe=recipe, output=output_of(output, path))
        # To the server that has this planet warm, at any step.
        recipe.ClearField("steps")
        route = Route.by_hash(recipe.SerializeToString(), reroutes=True)
        return self._calls.download("Render", request, route, path, on_progress)

    def render(self, recipe: Optional[RecipeLike] = None, *, preset: Optional[str] = None,
               seed: Optional[Seed] = None, steps: Optional[int] = None,
               quality: Optional[str] = None, set: Changes = None, width: Optional[int] = None,
               height: Optional[int] = None, maps: Union[str, Sequence[str], None] = None,
               format: Optional[str] = None, engine: Optional[str] = None,
               region: Optional[Sequence[float]] = None,
               tile: Union[str, tuple[str, int, int, int], None] = None,
               path: Optional[StrPath] = None, on_progress: Optional[OnProgress] = None,
               **output: Any) -> Result:
        """Draws a planet's maps.

        `recipe` is a preset's name, a Recipe, or its JSON as a dict. `set` changes parameters by
        path, like {"gas_giant.jets.speed": 80}; a picture is given as its path or its bytes.
        `region` is south, west, north and east, and `tile` is like "pz/3/5/2". Any other field of
        Output may be a keyword, and `output` a whole Output.

        With a `path`, as for Result.save, files go straight to the disk, in the format that its
        extension names.
        """
        output.update(width=width, height=height, maps=maps, format=format, engine=engine,
                      region=region, tile=tile)
        return self._render(
            recipe_of(recipe, set, preset=preset, seed=seed, steps=steps, quality=quality), output,
            path, on_progress).result()

    def view(self, recipe: Optional[RecipeLike] = None, *, width: int = 1024,
             **options: Any) -> Result:
        """The lit globe. Takes what `render` does, and the fields of Camera, like `latitude`."""
        fields = Camera.DESCRIPTOR.fields_by_name
        camera = {f"camera.{name}": options.pop(name) for name in fields if name in options}
        return self.render(recipe, width=width, projection="globe", **options, **camera)

    def tiles(self, recipe: Optional[RecipeLike] = None, *, levels: Union[int, tuple[int, int]],
              within: Optional[tuple[str, int, int, int]] = None, preset: Optional[str] = None,
              seed: Optional[Seed] = None, steps: Optional[int] = None,
              quality: Optional[str] = None, set: Changes = None, path: Optional[StrPath] = None,
              **output: Any) -> Iterator[File]:
        """Every tile of one level, or from a first to a last, as each arrives.

        `within` is a face, level, x and y to stay inside. The rest is as for `render`.
        """
        first, last = (levels, levels) if isinstance(levels, int) else levels
        output["levels"] = {"first": first, "last": last, "within": within}
        return self._render(
            recipe_of(recipe, set, preset=preset, seed=seed, steps=steps, quality=quality), output,
            path).files()

    def resolve(self, recipe: Optional[RecipeLike] = None, *, preset: Optional[str] = None,
                seed: Optional[Seed] = None, steps: Optional[int] = None,
                quality: Optional[str] = None, set: Changes = None) -> Recipe:
        """The recipe with every value filled in."""
        return self._calls.unary("ResolveRecipe", api.ResolveRecipeRequest(
            recipe=recipe_of(recipe, set, preset=preset, seed=seed, steps=steps, quality=quality)))

    def fit(self, map: Union[bytes, StrPath]) -> Recipe:
        """A gas giant's recipe that looks like this map."""
        return self._calls.unary("FitRecipe", api.FitRecipeRequest(map=image_fields(map)))

    def presets(self) -> list[api.ListPresetsResponse.Preset]:
        return list(self._calls.unary("ListPresets", api.ListPresetsRequest()).presets)

    def describe(self, path: str = "") -> list[api.DescribeRecipeResponse.Parameter]:
        """The parameters under a path like "gas_giant.jets", with their ranges and help."""
        return list(self._calls.unary("DescribeRecipe",
                                      api.DescribeRecipeRequest(path=path)).parameters)

    def catalog(self, recipe: Optional[RecipeLike] = None) -> Catalog:
        """The server's generators, formats, maps and engines, and the maps of a planet."""
        return self._calls.unary("GetCatalog", GetCatalogRequest(
            recipe=None if recipe is None else recipe_of(recipe, None)))

    def info(self) -> api.ServerInfo:
        return self._calls.unary("GetServerInfo", api.GetServerInfoRequest(), LISTS)

    def create_session(self, recipe: Optional[RecipeLike] = None, *, preset: Optional[str] = None,
                       seed: Optional[Seed] = None, steps: Optional[int] = None,
                       quality: Optional[str] = None, set: Changes = None,
                       request_id: str = "") -> Session:
        """Calls with the same `request_id` give the same session."""
        whole = recipe_of(recipe, set, preset=preset, seed=seed, steps=steps, quality=quality)
        request = api.CreateSessionRequest(session=api.Session(recipe=whole),
                                           request_id=request_id or new_request_id())
        return Session(self._calls, self._calls.unary(
            "CreateSession", request, Route.by_hash(request.request_id.encode())))

    def session(self, id: str) -> Session:
        name = "sessions/" + id.removeprefix("sessions/")
        return Session(self._calls, api.Session(name=name)).refresh()

    def sessions(self) -> list[Session]:
        """Oldest first. Their `info` has no recipe until they are refreshed."""
        return [Session(self._calls, info) for info in self._calls.all_pages(
            "ListSessions", api.ListSessionsRequest(), "sessions")]

    def restore_session(self, path: StrPath) -> Session:
        """A paused session from a file that Session.save wrote."""
        data = Path(path).read_bytes()
        first = api.RestoreSessionRequest(request_id=new_request_id())

        def upload() -> Iterator[api.RestoreSessionRequest]:
            for start in range(0, max(len(data), 1), _UPLOAD_CHUNK_BYTES):
                yield api.RestoreSessionRequest(data=data[start:start + _UPLOAD_CHUNK_BYTES],
                                                request_id=first.request_id, view=first.view)

        return Session(self._calls, self._calls.connection.call(
            "RestoreSession", upload, Route.by_hash(first.request_id.encode()),
            self._calls.begin(first)))

    def gallery(self) -> list[api.GalleryItem]:
        """Oldest first."""
        return self._calls.all_pages("ListGalleryItems", api.ListGalleryItemsRequest(), "items")

    def open_gallery_item(self, item: Union[str, api.GalleryItem]) -> Session:
        """A new session that starts as the item."""
        return fork_of(self._calls, _gallery_name(item))

    def delete_gallery_item(self, item: Union[str, api.GalleryItem]) -> None:
        name = _gallery_name(item)
        self._calls.unary("DeleteGalleryItem", api.DeleteGalleryItemRequest(name=name),
                          Route.to_owner_of(name), idempotent=False)
