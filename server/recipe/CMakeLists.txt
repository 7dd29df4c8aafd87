add_subdirectory(../sync ../sync)
pkg_check_modules(PICTURES REQUIRED IMPORTED_TARGET lcms2 libexif libtiff-4 libwebp libwebpdemux)

gasworks_library(recipe
  USES gasworks_reflection gasworks_sync glm::glm JPEG::JPEG PNG::PNG PkgConfig::PICTURES
       PkgConfig::RE2)
