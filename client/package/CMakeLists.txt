pkg_check_modules(ZIP REQUIRED IMPORTED_TARGET libzip)
gasworks_embed(templates EmbeddedTemplates ${CMAKE_CURRENT_SOURCE_DIR}/templates *.in *.py)
gasworks_embed(lighting EmbeddedLighting ${PROJECT_SOURCE_DIR}/shaders
  lighting/*.glsl view/lighting.glsl)

gasworks_library(package GENERATED ${templates} ${lighting} USES gasworks_sdk PkgConfig::ZIP)
