"""Between encoded pictures and pixels."""

import io
import struct
import zlib
from typing import Any, Iterator

from gasworks.errors import InvalidArgument

PNG, JPEG = "image/png", "image/jpeg"
RGB = "application/octet-stream"


def _chunks(png: bytes) -> Iterator[tuple[bytes, bytes]]:
    place = 8
    while place < len(png):
        size, kind = struct.unpack_from(">I4s", png, place)
        yield kind, png[place + 8:place + 8 + size]
        place += size + 12


def decode(data: bytes, media_type: str, width: int, height: int) -> Any:
    if media_type not in (PNG, JPEG, RGB):
        raise InvalidArgument(f"an array is made from PNG, JPEG or RGB, not {media_type}")
    try:
        import numpy
        if media_type == RGB:
            return numpy.frombuffer(data, numpy.uint8).reshape(height, width, 3).copy()
        from PIL import Image
    except ImportError as error:
        raise ImportError(f"{error}; arrays need: pip install numpy pillow") from None
    if media_type == JPEG:
        return numpy.array(Image.open(io.BytesIO(data)))
    # Image.open would refuse a large map, and drop the low bytes of 16-bit colour.
    deep, mode = data[24] == 16, {0: "L", 2: "RGB", 6: "RGBA"}[data[25]]
    stream = b"".join(body for kind, body in _chunks(data) if kind == b"IDAT")

    def plane(layout: str) -> Any:
        return numpy.array(Image.frombytes(mode, (width, height), stream, "zip", mode + layout))

    if not deep:
        return plane("")
    return plane(";16B").astype(numpy.uint16) << 8 | plane(";16" if mode == "L" else ";16L")


def png_of_rgb(rgb: bytes, width: int, height: int) -> bytes:
    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    rows = b"".join(b"\0" + rgb[at:at + 3 * width] for at in range(0, len(rgb), 3 * width))
    header = struct.pack(">4sIIBB3x", b"IHDR", width, height, 8, 2)
    bodies = header, b"IDAT" + zlib.compress(rows, 1), b"IEND"
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, bodies))
