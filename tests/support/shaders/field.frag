#include "lib/cube.glsl"
#include "lib/field.glsl"

uniform vec4 settings[kFieldVectors];

out vec4 result;

void main() {
  Field field = fieldFrom(settings);
  float level = fieldLevel(field, kSimplexNoise, texelDirection(), 0.0);
  result = vec4(level, fieldValue(field, level), 0.0, 0.0);
}
