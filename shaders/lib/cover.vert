// One triangle that covers the whole target, for each of its faces.
#include "lib/face.glsl"

void main() {
  chooseFace(gl_InstanceID);
  gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0.0, 1.0);
}
