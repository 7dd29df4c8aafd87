// The rays of an orthographic camera that is far from the planet. It knows nothing of what they
// meet.
#include "export/pixel.glsl"

uniform mat3 cameraToPlanet;
uniform vec2 halfView;  // In planet radii.

// A line of sight, in the planet's frame.
struct Ray {
  vec3 through;
  vec3 toEye;
  float footprint;  // Its distance from the neighbouring rays, in planet radii.
};

// `place` is as for sampleAt.
Ray rayAt(vec2 place) {
  return Ray(cameraToPlanet * vec3(place * halfView, 0.0), cameraToPlanet[2], sampleAngle);
}
