// What depends on latitude alone, looked up by its sine. See gas_giant::Zones.
#include "lib/filtering.glsl"

uniform sampler1D zoneWinds;

struct Zone {
  float angularSpeed;  // Eastward, in radians per interval.
  float vorticity;     // Of the jets; positive is anticlockwise.
  float turbulence;
  float jetSharpness;  // Per interval. Large in the core of a fast, narrow jet.
};

Zone zoneAt(float sinLatitude) {
  vec4 entry = filtered(zoneWinds, sinLatitude * 0.5 + 0.5);
  return Zone(entry.x, entry.y, entry.z, entry.w);
}
