"""The generated Python client, and short ways to use it."""

import hashlib
import importlib

import grpc
import pytest
from google.protobuf.json_format import ParseDict

from support import generate_stubs

STUBS = generate_stubs()
pb = importlib.import_module("gasworks.v1.service_pb2")
pb_grpc = importlib.import_module("gasworks.v1.service_pb2_grpc")


class Api:
    """Calls methods with their requests written as JSON: api.GetSession(name=...)."""

    def __init__(self, server, *options):
        self.channel = grpc.insecure_channel(server.address,
                                             [("grpc.enable_http_proxy", 0), *options])
        self.stub = pb_grpc.GasworksStub(self.channel)

    def __getattr__(self, method):
        def call(timeout=300, **fields):
            request = ParseDict(fields, getattr(pb, method + "Request")())
            return getattr(self.stub, method)(request, timeout=timeout)
        return call


def files_in(events):
    """The bytes of each file of a stream, checked against the protocol."""
    events = list(events)
    assert events[0].HasField("started")
    files = {event.header.file: b"" for event in events if event.HasField("header")}
    for event in events:
        if event.HasField("chunk"):
            assert len(event.chunk.data) <= 1 << 20
            files[event.chunk.file] += event.chunk.data
    assert {event.trailer.file: (event.trailer.size_bytes, event.trailer.sha256)
            for event in events if event.HasField("trailer")} == {
        number: (len(data), hashlib.sha256(data).hexdigest()) for number, data in files.items()}
    return list(files.values())


def refusal(call):
    """The code's name and the message."""
    with pytest.raises(grpc.RpcError) as caught:
        call()
    return f"{caught.value.code().name}: {caught.value.details()}"
