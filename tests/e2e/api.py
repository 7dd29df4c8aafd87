"""The generated Python client, and short ways to use it."""

import contextlib
import hashlib
import importlib
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
from google.protobuf import symbol_database
from google.protobuf.json_format import MessageToDict, ParseDict

from support import generate_stubs

STUBS = generate_stubs()
pb = importlib.import_module("gasworks.v1.service_pb2")
pb_grpc = importlib.import_module("gasworks.v1.service_pb2_grpc")
SERVICE = pb.DESCRIPTOR.services_by_name["Gasworks"]
SMALL = {"preset": "jupiter", "gas_giant": {"resolution": 48}}
# Turns off the large windows that would let a client that does not read take a whole file.
NARROW = ("grpc.http2.bdp_probe", 0), ("grpc.use_local_subchannel_pool", 1)


class Api:
    """Calls methods with their requests written as JSON: api.GetSession(name=...)."""

    def __init__(self, server, *options, token=None):
        self.metadata = [("authorization", "Bearer " + token)] if token else []
        self.channel = grpc.insecure_channel(server.address,
                                             [("grpc.enable_http_proxy", 0), *options])
        self.stub = pb_grpc.GasworksStub(self.channel)

    def __getattr__(self, method):
        def call(timeout=300, **fields):
            kind = SERVICE.methods_by_name[method].input_type.full_name
            request = ParseDict(fields, symbol_database.Default().GetSymbol(kind)())
            return getattr(self.stub, method)(request, timeout=timeout, metadata=self.metadata)
        return call

    def create(self, recipe=None, **fields):
        return self.CreateSession(session={"recipe": recipe or SMALL}, **fields).name

    def update(self, name, recipe):
        return self.UpdateSession(session={"name": name, "recipe": recipe})

    def recipe_of(self, name):
        return MessageToDict(self.GetSession(name=name).recipe, preserving_proto_field_name=True)

    def export(self, name, **output):
        return files_in(self.ExportSession(name=name, output={"width": 128, **output}))[0]

    def health(self, service=""):
        health = importlib.import_module("health_pb2")
        stub = importlib.import_module("health_pb2_grpc").HealthStub(self.channel)
        reply = stub.Check(health.HealthCheckRequest(service=service))
        return reply.ServingStatus.Name(reply.status)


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


class WithoutLighting(grpc.GenericRpcHandler):
    def __init__(self, channel):
        self.channel = channel

    def service(self, details):
        reply_type = SERVICE.methods_by_name[details.method.split("/")[-1]].output_type.name
        part = {"ExportEvent": "started", "WatchEvent": "frame"}.get(reply_type)

        def relay(request, context):
            replies = self.channel.unary_stream(details.method)(request)
            context.add_callback(replies.cancel)
            try:
                for reply in replies:
                    if part and (event := getattr(pb, reply_type).FromString(reply)).HasField(part):
                        getattr(event, part).ClearField("lighting")
                        reply = event.SerializeToString()
                    yield reply
            except grpc.RpcError as error:
                context.abort(error.code(), error.details())
        # On the wire, a single reply is a stream of one.
        return grpc.unary_stream_rpc_method_handler(relay)


@contextlib.contextmanager
def as_before_lighting(server):
    """Gives an address at which the server answers as those did that sent no Lighting."""
    with Api(server).channel as channel:
        proxy = grpc.server(ThreadPoolExecutor(8), [WithoutLighting(channel)])
        port = proxy.add_insecure_port("127.0.0.1:0")
        proxy.start()
        try:
            yield f"127.0.0.1:{port}"
        finally:
            proxy.stop(0).wait()


def refusal(call):
    """The code's name and the message."""
    with pytest.raises(grpc.RpcError) as caught:
        call()
    return f"{caught.value.code().name}: {caught.value.details()}"
