find_package(OpenEXR CONFIG REQUIRED)
pkg_check_modules(ISAL REQUIRED IMPORTED_TARGET libisal)

gasworks_library(encoding USES gasworks_image JPEG::JPEG PkgConfig::ISAL)
target_link_libraries(gasworks_encoding PRIVATE OpenEXR::OpenEXR PkgConfig::STB)
# GCC vectorises their inner loops only at this level.
set_source_files_properties(bc7.cc png_encoder.cc PROPERTIES COMPILE_OPTIONS -O3)
