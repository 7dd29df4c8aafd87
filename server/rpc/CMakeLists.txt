gasworks_library(rpc
  SOURCES calls.cc handlers.cc server.cc service.cc tls.cc tokens.cc
  USES gasworks_session gasworks_stubs gRPC::grpc++_reflection)
