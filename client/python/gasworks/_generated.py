"""What the generated modules of gasworks.v1 share."""

import sys
from typing import Any

import grpc
from google.protobuf import descriptor_pb2, descriptor_pool
from google.protobuf.internal import builder


def define_messages(descriptor_set: bytes, module: dict[str, Any]) -> None:
    [file] = descriptor_pb2.FileDescriptorSet.FromString(descriptor_set).file
    pool: Any = descriptor_pool.Default()
    descriptor = module["DESCRIPTOR"] = pool.AddSerializedFile(file.SerializeToString())
    builder.BuildMessageAndEnumDescriptors(descriptor, module)
    builder.BuildTopDescriptorsAndMessages(descriptor, module["__name__"], module)


def _class_of(message: Any) -> Any:
    module = message.file.name.removesuffix(".proto").replace("/", ".") + "_pb2"
    return getattr(sys.modules[module], message.name)


def service_classes(service: Any) -> tuple[Any, Any, Any]:
    """The stub, the servicer and add_..._to_server, as gRPC's plugin for protoc would write."""
    proto = descriptor_pb2.FileDescriptorProto.FromString(service.file.serialized_pb)
    arity = {False: "unary", True: "stream"}
    methods = [(method.name, arity[flags.client_streaming] + "_" + arity[flags.server_streaming],
                _class_of(method.input_type), _class_of(method.output_type))
               for method, flags in zip(service.methods, proto.service[service.index].method)]

    def connect(stub: Any, channel: Any) -> None:
        for name, kind, request, reply in methods:
            setattr(stub, name, getattr(channel, kind)(
                f"/{service.full_name}/{name}", request.SerializeToString, reply.FromString))

    def unimplemented(_servicer: Any, _request: Any, context: Any) -> None:
        context.abort(grpc.StatusCode.UNIMPLEMENTED, "Method not implemented!")

    def add_to_server(servicer: Any, server: Any) -> None:
        server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler(service.full_name, {
            name: getattr(grpc, f"{kind}_rpc_method_handler")(
                getattr(servicer, name), request.FromString, reply.SerializeToString)
            for name, kind, request, reply in methods})])

    return (type(f"{service.name}Stub", (), {"__init__": connect}),
            type(f"{service.name}Servicer", (), {name: unimplemented for name, *_ in methods}),
            add_to_server)
