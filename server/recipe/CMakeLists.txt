add_subdirectory(../sync ../sync)
pkg_check_modules(EXIF REQUIRED IMPORTED_TARGET libexif)

gasworks_library(recipe
  USES gasworks_reflection gasworks_sync glm::glm JPEG::JPEG PNG::PNG PkgConfig::EXIF)
