cmake_minimum_required(VERSION 3.25)
# Beside the .proto files, which the Python SDK is built from too.
file(STRINGS proto/gasworks/VERSION version)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS proto/gasworks/VERSION)
project(Gasworks VERSION ${version} LANGUAGES C CXX)

option(GASWORKS_TESTS "Build the tests and benchmarks" ON)
# Debian's modules belong to this interpreter, whichever python3 comes first on PATH.
set(GASWORKS_PYTHON /usr/bin/python3 CACHE FILEPATH "Python that has the glad module")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Most of a file's compile time goes on the same few headers. Turn it off for an editor's index.
option(CMAKE_UNITY_BUILD "Compile a library's files together" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 12)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

include(GNUInstallDirs)
find_package(Threads REQUIRED)
find_package(Protobuf REQUIRED)
find_package(gRPC CONFIG REQUIRED)
find_package(absl CONFIG REQUIRED)
find_package(CLI11 CONFIG REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(PNG REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(RE2 REQUIRED IMPORTED_TARGET re2)
pkg_check_modules(STB REQUIRED IMPORTED_TARGET stb)

# What every hand-written target is compiled with.
add_library(gasworks_options INTERFACE)
target_include_directories(gasworks_options INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_compile_features(gasworks_options INTERFACE cxx_std_20)
target_compile_definitions(gasworks_options INTERFACE
  $<BUILD_INTERFACE:GASWORKS_VERSION="${PROJECT_VERSION}">)
# Designated initialisers leave fields at their defaults on purpose.
target_compile_options(gasworks_options INTERFACE
  "$<BUILD_INTERFACE:-Wall;-Wextra;-Wno-missing-field-initializers>")
target_link_libraries(gasworks_options INTERFACE
  absl::cleanup absl::status absl::statusor absl::str_format absl::strings Threads::Threads)

# gasworks_library(name [GENERATED ...] USES ...) makes the static library gasworks_<name> from
# every .cc file under the calling folder, but a main.cc.
function(gasworks_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "GENERATED;USES")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
  list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
  add_library(gasworks_${name} STATIC ${sources} ${arg_GENERATED})
  target_link_libraries(gasworks_${name} PUBLIC gasworks_options ${arg_USES})
endfunction()

# Sets `out` to a generated source that defines gasworks::<function>(), which returns the files
# under `folder` that match the patterns, by relative path.
function(gasworks_embed out function folder)
  list(TRANSFORM ARGN PREPEND ${folder}/ OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${patterns})
  set(source ${PROJECT_BINARY_DIR}/generated/${function}.cc)
  set(script ${PROJECT_SOURCE_DIR}/deploy/embed.cmake)
  add_custom_command(
    OUTPUT ${source}
    COMMAND ${CMAKE_COMMAND} -DFUNCTION=${function} -DFOLDER=${folder} "-DFILES=${files}"
            -DSOURCE=${source} -P ${script}
    DEPENDS ${files} ${script}
    VERBATIM)
  set(${out} ${source} PARENT_SCOPE)
endfunction()

include(deploy/commit.cmake)
add_subdirectory(proto)
add_subdirectory(server)
add_subdirectory(client)
add_subdirectory(deploy)
if(GASWORKS_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
