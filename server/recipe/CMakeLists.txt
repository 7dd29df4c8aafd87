pkg_check_modules(EXIF REQUIRED IMPORTED_TARGET libexif)

gasworks_library(recipe
  USES gasworks_reflection glm::glm JPEG::JPEG PNG::PNG PkgConfig::EXIF)
