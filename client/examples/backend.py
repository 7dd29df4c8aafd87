"""A game backend asks for a planet's texture: backend.py ADDRESS SEED FILE

docs/backends.md says how to generate the gasworks package that this imports.
"""

import hashlib
import sys
from pathlib import Path

import grpc
from gasworks.v1 import service_pb2, service_pb2_grpc


def render(address: str, seed: int) -> bytes:
    request = service_pb2.RenderRequest(
        # Pinned, so that a seed means the same planet for good.
        recipe={"preset": "gas-giant@1", "seed": seed, "quality": "DRAFT"},
        output={"width": 1024})
    with grpc.insecure_channel(address) as channel:
        events = list(service_pb2_grpc.GasworksStub(channel).Render(request, timeout=300))
    png = b"".join(event.chunk.data for event in events)
    if hashlib.sha256(png).hexdigest() not in (event.trailer.sha256 for event in events):
        raise OSError("the picture was damaged on its way")
    return png


if __name__ == "__main__":
    Path(sys.argv[3]).write_bytes(render(sys.argv[1], int(sys.argv[2])))
