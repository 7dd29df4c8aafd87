// The planet from far away, lit by the sun, against black.
#include "export/pixel.glsl"
#include "lib/math.glsl"

uniform mat3 cameraToPlanet;
uniform vec2 halfView;  // In planet radii.
uniform vec3 sun;       // Toward it, in the camera's frame.

// Minnaert's law, with an exponent typical of the giant planets' clouds.
float cloudBrightness(float cosSun, float cosView) {
  const float EXPONENT = 0.88;
  const float TWILIGHT = 0.06;  // Haze carries light a little past the terminator.
  float lit = 0.5 * (cosSun + sqrt(cosSun * cosSun + TWILIGHT * TWILIGHT));
  lit *= smoothstep(-3.0 * TWILIGHT, 0.0, cosSun);
  return pow(max(lit, 1e-6), EXPONENT) * pow(max(cosView, 0.1), EXPONENT - 1.0);
}

vec3 lightAt(vec2 place) {
  vec2 onDisc = place * halfView;
  float radius = length(onDisc);
  float sampleWidth = 2.0 * halfView.x / (pictureSize.x * float(samplesAcross));
  float coverage = clamp((1.0 - radius) / sampleWidth + 0.5, 0.0, 1.0);
  vec3 normal = vec3(onDisc / max(radius, 1.0), sqrt(max(1.0 - radius * radius, 0.0)));
  vec3 color = surfaceAt(cameraToPlanet * normal).color;
  return color * cloudBrightness(dot(normal, sun), normal.z) * coverage;
}
