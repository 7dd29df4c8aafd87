find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

# gasworks_suite(name SOURCES patterns... USES ...) makes the test program gasworks_<name>_tests.
function(gasworks_suite name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;USES")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${arg_SOURCES})
  set(program gasworks_${name}_tests)
  add_executable(${program} ${sources})
  target_link_libraries(${program} PRIVATE ${arg_USES} GTest::gmock_main)
  target_compile_definitions(${program} PRIVATE TESTS_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}"
    SERVER_PROGRAM="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/gasworksd")
  # Test code spends far longer being compiled than being run.
  target_compile_options(${program} PRIVATE -Og)
  # At that level, GCC 12 wrongly warns of std::stop_source's constructor.
  target_compile_options(${program} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  set(slow "Keepalive.*:Presets/*:Ends/*:Render.ReservesNothingMore*")
  gtest_discover_tests(${program} TEST_FILTER "${slow}" DISCOVERY_MODE PRE_TEST
    DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600)
  gtest_discover_tests(${program} TEST_FILTER "-${slow}" DISCOVERY_MODE PRE_TEST
    DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 600 LABELS quick)
endfunction()

gasworks_suite(server SOURCES support/*.cc server/*.cc USES gasworks_rpc gasworks_readers)
gasworks_suite(client SOURCES client/*.cc fuzz/parsers*.cc
  USES gasworks_readers gasworks_rpc gasworks_sdk)
add_dependencies(gasworks_client_tests gasworksd)

# gasworks_pytest(test path marks [VARIABLE=VALUE...]) runs the tests in e2e/<path> that pytest's
# expression `marks` selects.
function(gasworks_pytest test path marks)
  add_test(NAME ${test} COMMAND ${GASWORKS_PYTHON} -B -m pytest -q -p no:cacheprovider
    -m "${marks}" ${CMAKE_CURRENT_SOURCE_DIR}/e2e/${path})
  set_tests_properties(${test} PROPERTIES
    ENVIRONMENT "GASWORKS_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY};${ARGN}" TIMEOUT 1200 COST 100)
endfunction()

file(GLOB suites CONFIGURE_DEPENDS e2e/test_*.py)
foreach(suite IN LISTS suites)
  get_filename_component(name ${suite} NAME_WE)
  gasworks_pytest(e2e.${name} ${name}.py "not quick")
endforeach()
# With the quick C++ tests, these touch every folder.
gasworks_pytest(e2e.quick . quick)
set_tests_properties(e2e.quick PROPERTIES LABELS quick)

# gasworks_pictures(group VARIABLE=VALUE...) runs the tests that look at pictures again.
function(gasworks_pictures group)
  foreach(name test_exports test_giants test_presets test_view)
    gasworks_pytest(${group}.${name} ${name}.py "" ${ARGN})
  endforeach()
  add_test(NAME ${group}.server COMMAND gasworks_server_tests
    --gtest_filter=*Painter*:Atmosphere.*:Field.*:Fluid.*:Geology.*:Noise.*:Normals.*:Polygon.*:Storms.*:Wind.*)
  set_tests_properties(${group}.server PROPERTIES ENVIRONMENT "${ARGN}" TIMEOUT 1200 COST 100)
endfunction()

# On llvmpipe, shaders are suited to it, and run as fragment shaders. A GPU may differ in both.
gasworks_pictures(no_relay GASWORKS_NO_UNIFORM_RELAY=1)
gasworks_pictures(compute GASWORKS_SHADER_STAGE=compute)

add_library(gasworks_faults MODULE e2e/faults.cc)
target_link_libraries(gasworks_faults PRIVATE gasworks_options)
set_target_properties(gasworks_faults PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})

add_executable(gasworks_baseline bench/baseline.cc)
target_link_libraries(gasworks_baseline PRIVATE gasworks_export PNG::PNG)
target_compile_definitions(gasworks_baseline PRIVATE TESTS_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}")

if(CMAKE_CXX_FLAGS MATCHES fuzzer-no-link)
  add_executable(gasworks_fuzzer fuzz/fuzzer.cc fuzz/parsers.cc)
  target_link_libraries(gasworks_fuzzer PRIVATE gasworks_readers gasworks_rpc -fsanitize=fuzzer)
endif()
