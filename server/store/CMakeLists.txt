find_package(SQLite3 REQUIRED)
pkg_check_modules(PQ REQUIRED IMPORTED_TARGET libpq)
pkg_check_modules(ZSTD REQUIRED IMPORTED_TARGET libzstd)

set(stored ${PROJECT_BINARY_DIR}/generated/stored.pb)
add_custom_command(
  OUTPUT ${stored}.cc ${stored}.h
  COMMAND protobuf::protoc -I . -I ${PROJECT_SOURCE_DIR}/proto
          --cpp_out=${PROJECT_BINARY_DIR}/generated stored.proto
  DEPENDS stored.proto
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
add_library(gasworks_stored STATIC ${stored}.cc)
target_link_libraries(gasworks_stored PUBLIC gasworks_messages)

gasworks_library(store
  USES gasworks_messages gasworks_stored gasworks_sync gasworks_telemetry SQLite::SQLite3
       PkgConfig::PQ PkgConfig::ZSTD)
