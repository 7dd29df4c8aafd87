gasworks_library(export
  SOURCES encoder.cc jpeg_encoder.cc panorama.cc png_encoder.cc strips.cc
  USES gasworks_planet JPEG::JPEG PkgConfig::ISAL)
# GCC vectorises the Paeth filter only at this level.
set_source_files_properties(png_encoder.cc PROPERTIES COMPILE_OPTIONS -O3)
