gasworks_library(rpc USES gasworks_api gasworks_stubs gRPC::grpc++_reflection)
