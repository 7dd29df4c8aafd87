gasworks_library(session
  SOURCES limits.cc pictures.cc render.cc session.cc sessions.cc simulation.cc
  USES gasworks_export gasworks_view)
