find_package(RapidJSON CONFIG REQUIRED)

gasworks_library(readers USES gasworks_reflection)
