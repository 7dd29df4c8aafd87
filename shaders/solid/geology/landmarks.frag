// The nearest shield volcano or rayed crater to each texel, for pixels to draw. A crater's radius
// is negative.
#include "lib/cube.glsl"
#include "solid/geology/layout.glsl"

out vec4 landmark;

void main() {
  vec3 p = texelDirection();
  landmark = packLandmark(Landmark(-p, 1e-3));
  float nearest = 1e9;
  for (int i = 0; i < shieldCount + rayCraterCount; ++i) {
    bool isShield = i < shieldCount;
    Landmark one = unpackLandmark(isShield ? shields[min(i, kMostLandmarks - 1)]
                                           : rayCraters[max(i - shieldCount, 0)]);
    float radii = distance(p, one.centre) / abs(one.radius);
    one.radius *= isShield ? 1.0 : -1.0;
    landmark = radii < nearest ? packLandmark(one) : landmark;
    nearest = min(radii, nearest);
  }
}
