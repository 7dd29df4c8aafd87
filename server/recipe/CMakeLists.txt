pkg_check_modules(EXIF REQUIRED IMPORTED_TARGET libexif)
gasworks_embed(presets EmbeddedPresets ${CMAKE_CURRENT_SOURCE_DIR}/presets *.json)

gasworks_library(recipe GENERATED ${presets}
  USES gasworks_reflection glm::glm JPEG::JPEG PNG::PNG PkgConfig::EXIF)
