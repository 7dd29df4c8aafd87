// The storm whose patch is being drawn. See gas_giant::Vortex for what each trait means.
#include "lib/noise.glsl"
#include "lib/patch.glsl"
#include "lib/sphere.glsl"

flat in vec4 patchData[8];

// In storm radii. Nothing may reach further, or it would be cut off by the patch's edge.
const float STORM_REACH = 1.8;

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
