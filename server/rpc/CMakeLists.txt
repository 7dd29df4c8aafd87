gasworks_library(rpc USES gasworks_fit gasworks_session gasworks_stubs gRPC::grpc++_reflection
  gasworks_sync)
