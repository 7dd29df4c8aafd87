gasworks_library(cli
  SOURCES catalog_commands.cc connect.cc contact_sheet.cc download.cc gallery_commands.cc
          json_output.cc output_options.cc planet_commands.cc progress_bar.cc recipe_options.cc
          session_commands.cc studio_command.cc terminal_screen.cc watch_command.cc
  USES gasworks_studio PkgConfig::STB)

add_executable(gasworks arguments.cc main.cc)
target_link_libraries(gasworks PRIVATE gasworks_cli CLI11::CLI11 gRPC::gpr)
install(TARGETS gasworks)
