find_package(RapidJSON CONFIG REQUIRED)
find_package(pugixml CONFIG REQUIRED)
pkg_check_modules(ZIP REQUIRED IMPORTED_TARGET libzip)

gasworks_library(readers USES gasworks_reflection pugixml::pugixml PkgConfig::RE2 PkgConfig::ZIP)
