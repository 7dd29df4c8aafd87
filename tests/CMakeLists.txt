find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS support/*.cc server/*.cc client/*.cc)
add_executable(gasworks_tests ${sources})
target_link_libraries(gasworks_tests PRIVATE gasworks_session gasworks_cli GTest::gmock_main)
target_compile_definitions(gasworks_tests PRIVATE
  TEST_SHADERS="${CMAKE_CURRENT_SOURCE_DIR}/support/shaders"
  SERVER_PROGRAM="$<TARGET_FILE:gasworksd>")
# Test code spends far longer being compiled than being run.
target_compile_options(gasworks_tests PRIVATE -Og)
add_dependencies(gasworks_tests gasworksd)
gtest_discover_tests(gasworks_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600)

file(GLOB suites CONFIGURE_DEPENDS e2e/test_*.py)
foreach(suite IN LISTS suites)
  get_filename_component(name ${suite} NAME_WE)
  add_test(NAME e2e.${name} COMMAND ${GASWORKS_PYTHON} -B -m pytest -q -p no:cacheprovider ${suite})
  set_tests_properties(e2e.${name} PROPERTIES
    ENVIRONMENT GASWORKS_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} TIMEOUT 1200 COST 100)
endforeach()

add_executable(gasworks_baseline bench/baseline.cc)
target_link_libraries(gasworks_baseline PRIVATE gasworks_gpu)
target_compile_definitions(gasworks_baseline PRIVATE BENCH_FOLDER="${CMAKE_CURRENT_SOURCE_DIR}/bench")
