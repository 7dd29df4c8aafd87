// A rectangle in space, seen from the middle of the cube through one face. See gpu::Patch.
#include "lib/face.glsl"

layout(location = 0) in vec4 centre;  // With the face in w.
layout(location = 1) in vec4 across;
layout(location = 2) in vec4 up;
layout(location = 3) in vec4 data[8];

flat out vec4 patchData[8];

void main() {
  const float NEAR_DEPTH = 0.02;  // Puts the near plane just in front of the eye.
  chooseFace(int(centre.w));
  vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0;
  vec3 seen = (centre.xyz + corner.x * across.xyz + corner.y * up.xyz) * faceBasis;
  gl_Position = vec4(seen.xy, seen.z - NEAR_DEPTH, seen.z);
  patchData = data;
}
