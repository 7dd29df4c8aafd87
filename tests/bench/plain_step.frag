// The plain method's step: the whole wind is worked out afresh at every texel.
#include "lib/cube.glsl"
#include "lib/sphere.glsl"

uniform samplerCube previous;
// Their locations keep these from being relayed, which is tuning.
layout(location = 0) uniform float time;
layout(location = 1) uniform vec4 storms[7];

out vec4 color;

vec3 cornerGradient(ivec3 corner, vec3 p) {
  uint key =
      uint(corner.x) * 0x8DA6B343u ^ uint(corner.y) * 0xD8163841u ^ uint(corner.z) * 0xCB1AB31Fu;
  key = (key ^ (key >> 16)) * 0x7FEB352Du;
  key ^= key >> 15;
  vec3 gradient = vec3(uvec3(key, key >> 10, key >> 20) % 1024u) / 512.0 - 1.0;
  return gradient - dot(gradient, p) * p;
}

// Of Perlin's lattice noise, with every corner's gradient laid on the tangent plane.
vec3 noiseGradient(vec3 x, vec3 p) {
  vec3 inCell = fract(x);
  vec3 ease = inCell * inCell * inCell * (10.0 + inCell * (6.0 * inCell - 15.0));
  vec3 easeSlope = 30.0 * inCell * inCell * (1.0 - inCell) * (1.0 - inCell);
  vec3 sum = vec3(0.0);
  for (int i = 0; i < 8; ++i) {
    ivec3 corner = ivec3(i, i >> 1, i >> 2) & 1;
    vec3 gradient = cornerGradient(ivec3(floor(x)) + corner, p);
    vec3 weight = mix(1.0 - ease, ease, vec3(corner));
    vec3 weightSlope = vec3(2 * corner - 1) * easeSlope * weight.yzx * weight.zxy;
    sum += gradient * (weight.x * weight.y * weight.z) +
           dot(gradient, inCell - vec3(corner)) * weightSlope;
  }
  return sum;
}

void main() {
  const float FREQUENCY = 15.5;
  vec3 p = texelDirection();
  float wave = sin(FREQUENCY * p.y);
  vec3 eddies = windFromStream(p, noiseGradient(10.0 * p + time, p));
  vec3 wind = wave * normalize(cross(NORTH, p)) + cos(FREQUENCY * p.y) * (1.0 - abs(wave)) * eddies;
  for (int i = 0; i < storms.length(); ++i) {
    vec3 around = normalize(cross(storms[i].xyz, p) + 1e-6);
    wind = mix(wind, around, within(0.0, storms[i].w, distance(storms[i].xyz, p)));
  }
  vec4 jetColor = wave > 0.0 ? vec4(0.9, 0.8, 0.7, 1.0) : vec4(0.6, 0.4, 0.2, 1.0);
  color = mix(textureLod(previous, p - 0.002 * wind, 0.0), jetColor, 0.01 * abs(wave));
}
