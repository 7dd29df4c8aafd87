// The storm whose patch is being drawn. See gas_giant::Vortex for what each trait means.
#include "gas_giant/flow/storm.h"
#include "lib/noise.glsl"
#include "lib/patch.glsl"
#include "lib/sphere.glsl"

flat in vec4 patchData[8];

struct Storm {
  vec3 meridian;
  float latitude;
  vec3 axis;
  float followsJets;
  vec2 radii;
  float spin;
  float drift;
  float hold;
  float inflow;
  float outflow;
  float churn;
  vec3 churnOffset;
  float churnFrequency;
  float ring;
  float core;
  float filaments;
  float arms;
  vec3 color;
  float opacity;
  float veil;
  float presence;
  float hemisphere;
  float armTurn;
};

Storm thisStorm() {
  vec4 d[8] = patchData;
  return Storm(d[0].xyz, d[0].w, d[1].xyz, d[1].w, d[2].xy, d[2].z, d[2].w, d[3].x, d[3].y, d[3].z,
               d[3].w, d[4].xyz, d[4].w, d[5].x, d[5].y, d[5].z, d[5].w, d[6].rgb, d[6].a, d[7].x,
               d[7].y, d[7].z, d[7].w);
}

// East and north of the centre, in units that make the storm's rim the unit circle.
vec2 stormPlace(Storm storm, vec3 p) {
  vec3 local = p * mat3(storm.meridian, cross(storm.axis, storm.meridian), storm.axis);
  float east = atan(local.y, local.x) * cos(storm.latitude);
  float north = atan(local.z, length(local.xy)) - storm.latitude;
  return vec2(east, north) / storm.radii;
}

vec3 stormDirection(Storm storm, vec2 place) {
  vec2 offset = place * storm.radii;
  vec3 p = directionOf(storm.latitude + offset.y, offset.x / cos(storm.latitude));
  return p.x * storm.meridian + p.y * storm.axis - p.z * cross(storm.axis, storm.meridian);
}

// Noise that travels with the storm, at `scale` times the frequency of its churning.
vec4 stormNoise(Storm storm, vec2 place, float scale) {
  return noiseWithGradient(vec3(place * storm.radii * storm.churnFrequency * scale, 7.0 * scale) +
                           storm.churnOffset.xzy);
}

// Noise on the scale of the storm itself, which keeps its outline from being an ellipse.
float stormLobes(Storm storm, vec2 place) {
  const float FREQUENCY = 1.3;  // Noise cells per radius.
  return noise(vec3(FREQUENCY * place, 0.0) + storm.churnOffset);
}

float lobedRadius(Storm storm, vec2 place, float lobes) {
  const float LOBE_SIZE = 0.7;  // For each unit of churning.
  return length(place) * (1.0 + LOBE_SIZE * storm.churn * lobes);
}

// 1 for a storm as large as the Great Red Spot, which has eddies of its own inside.
float greatness(Storm storm) {
  const vec2 HALF_HEIGHT = vec2(1.0, 2.0) * kLeastGreatOval;
  const float USUAL_FILAMENTS = 0.07;  // Of an oval whose `cloud` is 1.
  return rising(HALF_HEIGHT, storm.radii.y) * min(storm.filaments / USUAL_FILAMENTS, 1.0);
}
