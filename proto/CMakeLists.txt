set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
file(GLOB protos CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} gasworks/v1/*.proto)
list(TRANSFORM protos REPLACE "\\.proto$" ".pb.cc" OUTPUT_VARIABLE messages)
list(TRANSFORM protos REPLACE "\\.proto$" ".pb.h" OUTPUT_VARIABLE headers)
list(TRANSFORM messages PREPEND ${generated}/)
list(TRANSFORM headers PREPEND ${generated}/)
set(stub ${generated}/gasworks/v1/service.grpc.pb)
set(admin_stub ${generated}/gasworks/v1/admin.grpc.pb)

add_custom_command(
  OUTPUT ${messages} ${headers} ${stub}.cc ${stub}.h ${admin_stub}.cc ${admin_stub}.h
  COMMAND protobuf::protoc -I . --cpp_out=${generated} ${protos}
  COMMAND protobuf::protoc -I . --grpc_out=${generated}
          --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>
          gasworks/v1/service.proto gasworks/v1/admin.proto
  DEPENDS ${protos}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  COMMENT "Generating code from the .proto files")

# Messages and stubs are apart so that nothing below server/rpc links gRPC.
add_library(gasworks_messages STATIC ${messages})
target_include_directories(gasworks_messages SYSTEM PUBLIC $<BUILD_INTERFACE:${generated}>)
# Generated files have private names in common.
set_target_properties(gasworks_messages PROPERTIES UNITY_BUILD OFF)
target_link_libraries(gasworks_messages PUBLIC protobuf::libprotobuf)

add_library(gasworks_stubs STATIC ${stub}.cc ${admin_stub}.cc)
target_link_libraries(gasworks_stubs PUBLIC gasworks_messages gRPC::grpc++)

add_subdirectory(support)
add_subdirectory(reflection)
