// Sunlight scattered once by air that thins exponentially above the unit sphere.
#include "lib/math.glsl"
#include "view/atmosphere.h"

uniform float scaleHeight;  // In planet radii.
// Optical depths straight up from the ground.
uniform vec3 rayleighDepth;
uniform float mieDepth;
uniform vec4 fog;  // Colour and depth.
uniform float mieAsymmetry;
uniform float airBrightness;
uniform int airSamples;

struct Air {
  vec3 light;
  vec3 transmittance;
};

// exp(x^2) erfc(x) for x >= 0, to 0.4% (Ren and MacKenzie, 2007).
float scaledErfc(float x) {
  const float A = 2.7889;
  return A / ((A - 1.0) * sqrt(PI) * x + sqrt(PI * x * x + A * A));
}

float airDensity(float radius) { return exp(min((1.0 - radius) / scaleHeight, 20.0)); }

// The air from p to space along a direction, in vertical columns: Chapman's function. A line that
// dips below the ground meets so much that it serves as the planet's shadow.
float airColumn(vec3 p, vec3 direction) {
  float radius = length(p);
  float up = dot(p, direction) / radius;
  float grazing = sqrt(0.5 * radius / scaleHeight);
  float outward = airDensity(radius) * sqrt(PI) * grazing * scaledErfc(grazing * abs(up));
  float lowest = radius * sqrt(max(1.0 - up * up, 0.0));
  float whole = airDensity(lowest) * sqrt(2.0 * PI * lowest / scaleHeight);
  return up >= 0.0 ? outward : max(whole - outward, outward);
}

vec3 airDepth() { return rayleighDepth + mieDepth + fog.a + 1e-9; }

vec3 airTransmittance(vec3 p, vec3 direction) { return exp(-airDepth() * airColumn(p, direction)); }

// Cornette and Shanks' phase function, with a mean of 1.
float miePhase(float cosine, float g) {
  return 1.5 * (1.0 - g * g) / (2.0 + g * g) * (1.0 + cosine * cosine) /
         pow(1.0 + g * g - 2.0 * g * cosine, 1.5);
}

// Along the line closest + t * toEye, from space down to t = `end`. `closest` is its nearest point
// to the centre. Light is in units in which white ground under a high sun is 1.
Air airAlong(vec3 closest, vec3 toEye, float end, vec3 toSun) {
  float start = sqrt(max(square(1.0 + kAirTop * scaleHeight) - dot(closest, closest), 0.0));
  end = clamp(end, -start, start);
  float stride = (end - start) / float(airSamples);
  // Each stretch scatters exactly what it takes from the line of sight, so few samples are needed.
  vec3 before = vec3(1.0);
  vec3 scattered = vec3(0.0);
  int i = 1;
  do {
    vec3 p = closest + (start + float(i) * stride) * toEye;
    vec3 after = airTransmittance(p, toEye);
    scattered += max(before - after, 0.0) * airTransmittance(p - 0.5 * stride * toEye, toSun);
    before = after;
  } while (++i <= airSamples);
  float cosine = -dot(toEye, toSun);
  vec3 phases = rayleighDepth * 0.75 * (1.0 + cosine * cosine) +
                mieDepth * miePhase(cosine, mieAsymmetry) + fog.rgb * fog.a;
  return Air(0.25 * airBrightness * scattered * phases / airDepth(), before);
}
