gasworks_library(api USES gasworks_fit gasworks_session)
