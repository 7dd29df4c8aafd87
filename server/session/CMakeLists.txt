gasworks_library(session
  SOURCES checkpoint.cc export_stream.cc gallery.cc limits.cc player.cc recording.cc registrar.cc
          render.cc render_cache.cc revive.cc saved_session.cc scene.cc session.cc
          session_export.cc sessions.cc simulation.cc watch.cc
  USES gasworks_export gasworks_store gasworks_view)
