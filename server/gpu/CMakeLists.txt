set(glad ${PROJECT_BINARY_DIR}/generated/glad)
add_custom_command(
  OUTPUT ${glad}/src/gl.c ${glad}/include/glad/gl.h
  COMMAND ${GASWORKS_PYTHON} -m glad --quiet --reproducible --api gl:core=4.5
          --extensions=GL_ARB_shader_viewport_layer_array
          --out-path ${glad} c
  COMMENT "Generating the OpenGL loader")
add_library(gasworks_glad STATIC ${glad}/src/gl.c)
target_include_directories(gasworks_glad SYSTEM PUBLIC ${glad}/include)

gasworks_embed(shaders EmbeddedShaders ${PROJECT_SOURCE_DIR}/shaders *.glsl *.vert *.frag *.h)

gasworks_library(gpu GENERATED ${shaders}
  USES gasworks_glad gasworks_sync gasworks_telemetry glm::glm PkgConfig::RE2 ${CMAKE_DL_LIBS})
# Only EGL's headers: the library is loaded at run time. See egl.h.
target_include_directories(gasworks_gpu SYSTEM PRIVATE ${EGL_INCLUDE_DIRS})
