find_package(RapidJSON CONFIG REQUIRED)

gasworks_library(readers
  SOURCES descriptor.cc json_tree.cc loose_json.cc recipe_draft.cc table_cells.cc user_file.cc
          wind_table.cc
  USES gasworks_support)
