gasworks_library(view SOURCES globe.cc USES gasworks_planet)
