find_package(glm CONFIG REQUIRED)
find_package(JPEG REQUIRED)
find_package(prometheus-cpp CONFIG REQUIRED)
find_package(spdlog CONFIG REQUIRED)
pkg_check_modules(EGL REQUIRED egl)

foreach(layer sync telemetry recipe image encoding store gpu planet view export render fit session
        api rpc self_test)
  add_subdirectory(${layer})
endforeach()

add_executable(gasworksd flags.cc main.cc)
target_link_libraries(gasworksd PRIVATE gasworks_commit gasworks_rpc gasworks_self_test CLI11::CLI11)
install(TARGETS gasworksd)
