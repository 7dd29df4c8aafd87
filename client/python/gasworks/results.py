"""What renders, exports and watches give."""

import base64
import html
from pathlib import Path
from typing import TYPE_CHECKING, Any, Iterator, Optional, Union

from gasworks import _pixels
from gasworks._files import atomic_file, check_paths_differ, path_for
from gasworks._messages import FORMATS, StrPath
from gasworks.errors import InvalidArgument
from gasworks.v1.lighting_pb2 import Lighting
from gasworks.v1.output_pb2 import Output
from gasworks.v1.recipe_pb2 import Recipe
from gasworks.v1.renderer_pb2 import Renderer
from gasworks.v1.service_pb2 import ExportEvent, WatchEvent

if TYPE_CHECKING:
    from numpy.typing import NDArray

_MOST_SHOWN = 24  # Of a result's files, in a notebook.


class _Picture:
    """`header` has the size, the map, the face, the tile, the colour space and the scales."""

    def __init__(self, header: ExportEvent.FileHeader, content: Union[bytes, Path], format: int,
                 seed: int) -> None:
        self.header = header
        self._content, self._format, self._seed = content, format or Output.PNG, seed

    @property
    def data(self) -> bytes:
        """The encoded file."""
        return self._content if isinstance(self._content, bytes) else self._content.read_bytes()

    def __bytes__(self) -> bytes:
        return self.data

    def array(self) -> "NDArray[Any]":
        """Rows, columns, and channels unless it is grey, as uint8 or uint16. Needs NumPy."""
        return _pixels.decode(self.data, self.header.media_type, self.header.width,
                              self.header.height)

    def __array__(self, dtype: Any = None, copy: Optional[bool] = None) -> "NDArray[Any]":
        return self.array() if dtype is None else self.array().astype(dtype)

    def save(self, path: StrPath) -> Path:
        """Writes it whole or not at all. The path may have placeholders, as for Result.save."""
        extension = Path(path).suffix.lower()
        if FORMATS.get(extension, self._format) != self._format:
            raise InvalidArgument(
                f"this is {self.header.media_type}; for {extension}, render with "
                f"format={Output.Format.Name(FORMATS[extension]).lower()!r}")
        named = path_for(path, self.header, self._seed)
        with atomic_file(named) as file:
            file.write(self.data)
        return named

    def _shown(self) -> dict[str, str]:
        """In base64 by media type, if a browser can show it."""
        kind, width, height = self.header.media_type, self.header.width, self.header.height
        if self._format == Output.RGB:
            return {_pixels.PNG: base64.b64encode(
                _pixels.png_of_rgb(self.data, width, height)).decode()}
        shows = kind in (_pixels.PNG, _pixels.JPEG)
        return {kind: base64.b64encode(self.data).decode()} if shows else {}

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        return self._shown()


class File(_Picture):
    """One file of a result, which has matched its checksum."""

    sha256 = ""

    @property
    def path(self) -> Optional[Path]:
        """Where the call wrote it, if it was given a path."""
        return self._content if isinstance(self._content, Path) else None

    def __repr__(self) -> str:
        header, tile = self.header, self.header.tile
        place = f"/{tile.level}/{tile.x}/{tile.y}" if header.HasField("tile") else ""
        frame = f" frame {header.frame}" if header.frame else ""
        return (f"<File {header.map}{header.face and ' ' + header.face}{place}{frame}, "
                f"{header.width} x {header.height}, {header.media_type}>")


class Frame(_Picture):
    """A session at one moment. `message` has all that the server said of it."""

    def __init__(self, message: WatchEvent.Frame, format: int, seed: int, number: int) -> None:
        super().__init__(ExportEvent.FileHeader(
            media_type=message.media_type, width=message.width, height=message.height,
            map="frame", frame=number), message.data, format, seed)
        self.message = message
        self.step: int = message.step
        self.revision: int = message.revision

    def __repr__(self) -> str:
        return f"<Frame at step {self.step}, {self.header.width} x {self.header.height}>"


class Result:
    """The files of a render or an export, with its recipe and output options filled in.

    If there is one file, `data` and `array` are that file's. Otherwise iterate, or index by
    position or by map: result["normal"].
    """

    def __init__(self, started: ExportEvent.Started, files: list[File]) -> None:
        self.recipe: Recipe = started.recipe
        self.output: Output = started.output
        self.revision: int = started.revision
        self.renderer: Renderer = started.renderer
        # None from a server that is too old to send it.
        self.lighting: Optional[Lighting] = (
            started.lighting if started.HasField("lighting") else None)
        self.files = [file for file in files if file.header.map != "thumbnail"]
        self.thumbnail = next((file for file in files if file.header.map == "thumbnail"), None)

    def __iter__(self) -> Iterator[File]:
        return iter(self.files)

    def __len__(self) -> int:
        return len(self.files)

    def __getitem__(self, key: Union[int, str]) -> File:
        if isinstance(key, int):
            return self.files[key]
        found = [file for file in self.files if file.header.map == key]
        if len(found) != 1:
            maps = ", ".join(dict.fromkeys(file.header.map for file in self.files))
            raise KeyError(f"{len(found)} files have the map {key!r}; the maps are {maps}")
        return found[0]

    def _only(self) -> File:
        if len(self.files) != 1:
            raise InvalidArgument(f"there are {len(self.files)} files; choose one, as with "
                                  f"result[0] or result[{self.files[0].header.map!r}]")
        return self.files[0]

    @property
    def data(self) -> bytes:
        return self._only().data

    def __bytes__(self) -> bytes:
        return self.data

    def array(self) -> "NDArray[Any]":
        return self._only().array()

    def __array__(self, dtype: Any = None, copy: Optional[bool] = None) -> "NDArray[Any]":
        return self._only().__array__(dtype)

    def save(self, path: StrPath) -> list[Path]:
        """Fills in {map}, {face}, {level}, {x}, {y}, {frame} and {seed}. Files appear whole."""
        check_paths_differ(path, (file.header for file in self.files))
        return [file.save(path) for file in self.files]

    def __repr__(self) -> str:
        return (f"<Result {self.recipe.preset or 'planet'}, seed {self.recipe.seed}, "
                f"{len(self.files)} file{'s' * (len(self.files) != 1)}>")

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        if len(self.files) == 1:
            return self.files[0]._shown()
        pictures = "".join(
            f'<img src="data:{kind};base64,{data}" title="{html.escape(repr(file))}" '
            'style="display: inline; max-width: 32%; margin: 2px">'
            for file in self.files[:_MOST_SHOWN] for kind, data in file._shown().items())
        return {"text/html": f"{pictures}<p>{html.escape(repr(self))}</p>"} if pictures else {}
