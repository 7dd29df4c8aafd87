pkg_check_modules(PICTURES REQUIRED IMPORTED_TARGET lcms2 libexif libtiff-4 libwebp libwebpdemux)

gasworks_library(image USES gasworks_recipe gasworks_sync JPEG::JPEG PNG::PNG PkgConfig::PICTURES)
