// Bedrock on a grid half as fine: only its mean height and its lowest are kept.
#include "lib/cube.glsl"
#include "solid/geology/texels.glsl"

uniform samplerCube bedrockMap;

out vec4 bedrock;

void main() {
  const int LOWEST_CHANNEL = 3;  // See packBedrock.
  vec4 lows = textureGather(bedrockMap, towardTexel(vec2(0.0)), LOWEST_CHANNEL);
  float mean = unpackBedrock(textureLod(bedrockMap, towardTexel(vec2(0.0)), 0.0)).height;
  bedrock =
      packBedrock(BedrockTexel(mean, 0.0, 0.0, min(min(lows.x, lows.y), min(lows.z, lows.w))));
}
