pkg_check_modules(WEBP_MUX REQUIRED IMPORTED_TARGET libwebp libwebpmux)

gasworks_library(animation USES gasworks_sdk PNG::PNG PkgConfig::WEBP_MUX)
