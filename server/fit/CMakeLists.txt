gasworks_library(fit USES gasworks_render)
