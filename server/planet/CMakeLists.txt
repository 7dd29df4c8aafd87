gasworks_embed(presets EmbeddedPresets ${CMAKE_CURRENT_SOURCE_DIR} *.json)

gasworks_library(planet GENERATED ${presets} USES gasworks_gpu gasworks_recipe)
