pkg_check_modules(ZIP REQUIRED IMPORTED_TARGET libzip)
gasworks_embed(templates EmbeddedTemplates ${CMAKE_CURRENT_SOURCE_DIR}/templates *.in *.py)

gasworks_library(package GENERATED ${templates} USES gasworks_sdk PkgConfig::ZIP)
