find_package(OpenEXR CONFIG REQUIRED)

gasworks_library(export
  SOURCES bc7.cc blocks.cc containers.cc encoder.cc engines.cc exr_encoder.cc jpeg_encoder.cc maps.cc
          mipmaps.cc model.cc plan.cc png_encoder.cc sampling.cc spool.cc strips.cc texture_encoder.cc
          underpaint.cc
  USES gasworks_planet JPEG::JPEG PkgConfig::ISAL)
target_link_libraries(gasworks_export PRIVATE OpenEXR::OpenEXR PkgConfig::STB)
# GCC vectorises their inner loops only at this level.
set_source_files_properties(bc7.cc png_encoder.cc PROPERTIES COMPILE_OPTIONS -O3)
