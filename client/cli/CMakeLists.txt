gasworks_library(cli
  USES gasworks_animation gasworks_commit gasworks_package gasworks_studio CLI11::CLI11
       PkgConfig::STB)

add_executable(gasworks main.cc)
target_link_libraries(gasworks PRIVATE gasworks_cli gRPC::gpr)
install(TARGETS gasworks)
