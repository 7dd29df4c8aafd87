find_package(glm CONFIG REQUIRED)
find_package(JPEG REQUIRED)
find_package(prometheus-cpp CONFIG REQUIRED)
find_package(spdlog CONFIG REQUIRED)
pkg_check_modules(EGL REQUIRED IMPORTED_TARGET egl)
pkg_check_modules(ISAL REQUIRED IMPORTED_TARGET libisal)

# Sets `out` to a generated source that defines gasworks::<function>(), which returns the files
# under `folder` that match the patterns, by relative path.
function(gasworks_embed out function folder)
  list(TRANSFORM ARGN PREPEND ${folder}/ OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${patterns})
  set(source ${PROJECT_BINARY_DIR}/generated/${function}.cc)
  set(script ${PROJECT_SOURCE_DIR}/server/embed.cmake)
  add_custom_command(
    OUTPUT ${source}
    COMMAND ${CMAKE_COMMAND} -DFUNCTION=${function} -DFOLDER=${folder} "-DFILES=${files}"
            -DSOURCE=${source} -P ${script}
    DEPENDS ${files} ${script}
    VERBATIM)
  set(${out} ${source} PARENT_SCOPE)
endfunction()

foreach(layer telemetry recipe gpu planet view export session rpc)
  add_subdirectory(${layer})
endforeach()

add_executable(gasworksd flags.cc main.cc)
target_link_libraries(gasworksd PRIVATE gasworks_rpc CLI11::CLI11)
