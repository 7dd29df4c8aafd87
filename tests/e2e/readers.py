"""Reads exported files with decoders that are not ours, and finds directions in them."""

import io
import json
import struct
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image

FACES = ("px", "nx", "py", "ny", "pz", "nz")


def magick(path, channels="rgb"):
    """Values from 0 to 1, at any depth, as ImageMagick reads them."""
    size = subprocess.check_output(["identify", "-format", "%w %h", path])
    width, height = map(int, size.split())
    raw = subprocess.check_output(["convert", path, "-set", "colorspace", "sRGB", "-depth", "16",
                                   "-endian", "LSB", f"{channels}:-"])
    return np.frombuffer(raw, "<u2").reshape(height, width, len(channels)) / 65535


def linear(srgb):
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


# By Vulkan's number: Pillow's mode, and the BC number and bytes of a block if there are blocks.
VULKAN = {9: ("L", 0, 1), 37: ("RGBA", 0, 4), 43: ("RGBA", 0, 4), 131: ("RGBA", 1, 8),
          132: ("RGBA", 1, 8), 137: ("RGBA", 3, 16), 138: ("RGBA", 3, 16), 139: ("L", 4, 8),
          141: ("RGB", 5, 16), 145: ("RGBA", 7, 16), 146: ("RGBA", 7, 16)}


def level_bytes(width, height, bc, size):
    return size * (-(-width // 4) * -(-height // 4) if bc else width * height)


def ktx2(path):
    """The Vulkan format, and pictures by level and face. Pillow decodes the blocks."""
    data = Path(path).read_bytes()
    assert data[:12] == b"\xabKTX 20\xbb\r\n\x1a\n"
    vulkan, _, width, height, _, _, faces, count = struct.unpack_from("<8I", data, 12)
    mode, bc, size = VULKAN[vulkan]
    # The descriptor must agree with the format on size, transfer function and bytes a block.
    start, length = struct.unpack_from("<2I", data, 48)
    assert struct.unpack_from("<I10xB5xB", data, start) == (
        length, 2 if vulkan in (43, 132, 138, 146) else 1, size)
    levels = []
    for level in range(count):
        offset, length = struct.unpack_from("<2Q", data, 80 + 24 * level)
        shape = max(width >> level, 1), max(height >> level, 1)
        each = level_bytes(*shape, bc, size)
        assert (length, offset % max(size, 4)) == (faces * each, 0)
        decoder = ("bcn", (bc, "")) if bc else ()
        levels.append([Image.frombytes(mode, shape, data[start:start + each], *decoder)
                       for start in range(offset, offset + length, each)])
    return vulkan, levels


def dds_faces(path):
    """Pillow reads only the first face, so each is put in turn behind the header."""
    data = Path(path).read_bytes()
    assert struct.unpack_from("<I", data, 112) == (0xFE00,)
    header = 148 if data[84:88] == b"DX10" else 128
    each = (len(data) - header) // 6
    return [Image.open(io.BytesIO(data[:header] + data[header + i * each:])) for i in range(6)]


def glb(path):
    """The JSON, and a function that gives the bytes of a buffer view."""
    data = Path(path).read_bytes()
    assert struct.unpack_from("<4sII", data) == (b"glTF", 2, len(data))
    [size] = struct.unpack_from("<I", data, 12)
    document = json.loads(data[20:20 + size])

    def view(index):
        entry = document["bufferViews"][index]
        return data[28 + size + entry["byteOffset"]:][:entry["byteLength"]]
    return document, view


def direction(latitude, longitude):
    latitude, longitude = np.radians(latitude), np.radians(longitude)
    return np.stack([np.cos(latitude) * np.cos(longitude), np.sin(latitude),
                     -np.cos(latitude) * np.sin(longitude)], -1)


def face_directions(side):
    """Of every texel of six faces, from the table in the OpenGL specification."""
    s, t = np.meshgrid(*[(np.arange(side) + 0.5) * 2 / side - 1] * 2)
    one = np.ones_like(s)
    cube = np.stack([np.stack(face, -1) for face in (
        (one, -t, -s), (-one, -t, s), (s, one, t), (s, -one, -t), (s, -t, one), (-s, -t, -one))])
    return cube / np.linalg.norm(cube, axis=-1, keepdims=True)


def sample_panorama(picture, directions):
    """Bilinear."""
    height, width = picture.shape[:2]
    x, y, z = np.moveaxis(directions, -1, 0)
    column = (np.arctan2(-z, x) / (2 * np.pi) + 0.5) * width - 0.5
    row = np.clip((0.5 - np.arctan2(y, np.hypot(x, z)) / np.pi) * height - 0.5, 0, height - 1.001)
    left, top = np.floor(column).astype(int), row.astype(int)
    across, down = (column - left)[..., None], (row - top)[..., None]

    def line(index):
        west, east = picture[index, left % width], picture[index, (left + 1) % width]
        return west + (east - west) * across
    return line(top) * (1 - down) + line(top + 1) * down
