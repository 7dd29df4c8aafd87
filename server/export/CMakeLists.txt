find_package(nlohmann_json CONFIG REQUIRED)
find_package(OpenEXR CONFIG REQUIRED)

gasworks_library(export USES gasworks_planet JPEG::JPEG PkgConfig::ISAL)
target_link_libraries(gasworks_export PRIVATE nlohmann_json::nlohmann_json OpenEXR::OpenEXR PkgConfig::STB)
# GCC vectorises their inner loops only at this level.
set_source_files_properties(bc7.cc png_encoder.cc PROPERTIES COMPILE_OPTIONS -O3)
