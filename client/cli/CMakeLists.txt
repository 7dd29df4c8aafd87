find_package(RapidJSON CONFIG REQUIRED)

gasworks_library(cli
  SOURCES catalog_commands.cc contact_sheet.cc descriptor.cc loose_json.cc
          json_output.cc json_tree.cc output_options.cc planet_commands.cc
          progress_bar.cc recipe_draft.cc recipe_options.cc session_commands.cc table_cells.cc terminal_screen.cc
          user_file.cc watch_command.cc wind_table.cc
  USES gasworks_sdk PkgConfig::STB)

add_executable(gasworks arguments.cc main.cc)
target_link_libraries(gasworks PRIVATE gasworks_cli CLI11::CLI11 gRPC::gpr)
