// The contract between a generator, which defines surfaceAt, and a projection, which calls it.
// What a projection does not use of a Surface is compiled away.
#include "lib/sampling.glsl"

// For the flow map: from each point to where its gas or its cloud was a step ago.
uniform samplerCube lastStep;

struct Surface {
  vec3 color;    // Linear light.
  float height;  // From 0 to 1.
  float specular;
  vec3 emission;
  float moisture;
  float seaDepth;  // From `height` down to the sea floor.
};

Surface mattSurface(vec3 color, float height) {
  return Surface(color, height, 0.0, vec3(0.0), 0.0, 0.0);
}

// `footprint` is the angle between neighbouring samples there, and may vary within a picture. Finer
// detail is left out. A surface that stretches its patterns measures that with sampleSpacing
// instead.
Surface surfaceAt(vec3 direction, float footprint);

// Surface.height alone. Defined only by surfaces whose
// relief casts shadows.
float heightAt(vec3 direction, float footprint);
