gasworks_library(session
  SOURCES export_stream.cc limits.cc recording.cc render.cc render_cache.cc scene.cc session.cc
          sessions.cc simulation.cc
  USES gasworks_export gasworks_view)
