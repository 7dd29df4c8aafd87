// A ring system: a radial profile, with the waves that shepherd moons raise on their gaps.
#include "lib/sphere.glsl"

// Running sums of premultiplied colour and opacity, outward, so that two reads give the mean over
// any stretch of radius. Nothing else anti-aliases ringlets that are seen almost edge-on.
uniform sampler1D ringSums;
uniform vec2 ringRadii;  // Of the table's ends.
// The mean colour, for clear pixels, so that filtering makes no dark fringe.
uniform vec3 fringeColor;
uniform int moonCount;
uniform vec4 moons[8];  // Orbit, longitude, half the gap, and height of the waves.

// By hand, because hardware interpolates with too few bits.
vec4 ringSumAt(float entry) {
  int last = textureSize(ringSums, 0) - 1;
  float inside = clamp(entry, 0.0, float(last));
  int below = min(int(inside), last - 1);
  return mix(texelFetch(ringSums, below, 0), texelFetch(ringSums, below + 1, 0),
             inside - float(below));
}

// The mean over `width` around a radius, as seen from straight above. Premultiplied.
vec4 ringProfile(float radius, float width) {
  float entriesPerRadius = float(textureSize(ringSums, 0) - 1) / (ringRadii.y - ringRadii.x);
  float entry = (radius - ringRadii.x) * entriesPerRadius;
  float reach = max(0.5 * width * entriesPerRadius, 0.5);
  return clamp((ringSumAt(entry + reach) - ringSumAt(entry - reach)) / (2.0 * reach), 0.0, 1.0);
}

// How far a moon has thrown the particles at a place outward. Those inside its orbit are faster,
// and carry the disturbance ahead of it; those outside fall behind. Each swings once an orbit,
// in which time it has moved 3 pi times its distance from the moon's orbit.
float wakeOf(vec4 moon, float radius, float longitude) {
  const float WAVES_SEEN = 5.0;  // Until their height has fallen to 1/e.
  float side = radius < moon.x ? -1.0 : 1.0;
  float fromOrbit = max(abs(radius - moon.x), moon.z);
  float sincePassing = mod(-side * (longitude - moon.y), 2.0 * PI);
  float waves = sincePassing * moon.x / (3.0 * PI * fromOrbit);
  float fading = exp(-waves / WAVES_SEEN) * within(PI, 2.0 * PI, sincePassing);
  return -side * moon.w * moon.z * sin(2.0 * PI * waves) * fading *
         square(square(moon.z / fromOrbit));
}

// At a point of the equator's plane, with samples `width` apart. Premultiplied.
vec4 ringsAt(vec3 p, float width) {
  const vec4 MOON_COLOR = vec4(0.6, 0.58, 0.55, 1.0);
  const float MOON_RADIUS = 0.4;  // As a share of half its gap.
  float radius = length(p.xz);
  float longitude = atan(-p.z, p.x + 1e-9);
  float undisturbed = radius;
  float onMoon = 0.0;
  for (int i = 0; i < moonCount; ++i) {
    undisturbed -= wakeOf(moons[i], radius, longitude);
    // A moon smaller than a sample is drawn a sample wide, and fainter.
    float size = MOON_RADIUS * moons[i].z;
    float drawn = max(size, width);
    float away = distance(p, moons[i].x * directionOf(0.0, moons[i].y));
    onMoon += square(size / drawn) * within(drawn - 0.5 * width, drawn + 0.5 * width + 1e-6, away);
  }
  return mix(ringProfile(undisturbed, width), MOON_COLOR, min(onMoon, 1.0));
}
