gasworks_embed(presets EmbeddedPresets ${CMAKE_CURRENT_SOURCE_DIR} *.json)
gasworks_embed(tiles EmbeddedTurbulence ${CMAKE_CURRENT_SOURCE_DIR}/gas_giant/layered *.png)

gasworks_library(planet GENERATED ${presets} ${tiles} USES gasworks_gpu gasworks_image)
