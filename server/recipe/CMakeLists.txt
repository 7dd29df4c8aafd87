gasworks_library(recipe USES gasworks_reflection glm::glm PkgConfig::RE2)
