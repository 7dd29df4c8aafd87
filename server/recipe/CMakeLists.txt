pkg_check_modules(EXIF REQUIRED IMPORTED_TARGET libexif)
gasworks_embed(presets EmbeddedPresets ${CMAKE_CURRENT_SOURCE_DIR}/presets *.json)

gasworks_library(recipe
  SOURCES color.cc decode.cc dice.cc invent_gas_giant.cc invent_instant.cc invent_layers.cc
          invent_palette.cc picture.cc presets.cc recolor.cc resolve.cc schema.cc swatches.cc
          ${presets}
  USES gasworks_support glm::glm JPEG::JPEG PNG::PNG PkgConfig::EXIF)
