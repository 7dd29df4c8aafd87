gasworks_library(sdk
  SOURCES atomic_file.cc client.cc connection.cc export.cc private_server.cc retry.cc
  USES gasworks_support)
target_link_libraries(gasworks_sdk PRIVATE gasworks_stubs)
