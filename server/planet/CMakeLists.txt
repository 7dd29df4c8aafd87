file(GLOB generators CONFIGURE_DEPENDS */*.cc)
gasworks_library(planet
  SOURCES planet.cc ${generators}
  USES gasworks_gpu gasworks_recipe)
