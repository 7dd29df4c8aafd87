// Sends a vertex to one face of the cubemap being drawn, so that one call draws all six.
#extension GL_ARB_shader_viewport_layer_array : require

uniform mat3 faceBases[6];

flat out mat3 faceBasis;

void chooseFace(int face) {
  gl_Layer = face;
  faceBasis = faceBases[face];
}
