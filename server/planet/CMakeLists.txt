file(GLOB generators CONFIGURE_DEPENDS */*.cc)
gasworks_library(planet
  SOURCES field.cc formula.cc generators.cc ${generators}
  USES gasworks_gpu gasworks_recipe)
