find_library(CIVETWEB civetweb REQUIRED)
gasworks_embed(page EmbeddedPage ${CMAKE_CURRENT_SOURCE_DIR}/page *.html *.css *.js *.svg)

gasworks_library(studio GENERATED ${page}
  USES gasworks_animation gasworks_package gasworks_readers gasworks_sdk absl::synchronization ${CIVETWEB})
