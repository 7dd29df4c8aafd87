gasworks_library(view USES gasworks_planet)
