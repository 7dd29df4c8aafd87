gasworks_embed(references EmbeddedReferences ${CMAKE_CURRENT_SOURCE_DIR}/references *.png)

gasworks_library(self_test GENERATED ${references}
  USES gasworks_commit gasworks_session PkgConfig::STB)
