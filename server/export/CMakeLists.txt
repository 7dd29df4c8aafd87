find_package(nlohmann_json CONFIG REQUIRED)

gasworks_library(export USES gasworks_encoding gasworks_planet)
target_link_libraries(gasworks_export PRIVATE nlohmann_json::nlohmann_json)
