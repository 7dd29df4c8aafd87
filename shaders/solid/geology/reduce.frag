// Bedrock on a grid half as fine: its mean height in red, and its lowest in alpha.
#include "lib/cube.glsl"

uniform samplerCube bedrockMap;

out vec4 bedrock;

void main() {
  vec4 lows = textureGather(bedrockMap, towardTexel(vec2(0.0)), 3);
  bedrock = vec4(textureLod(bedrockMap, towardTexel(vec2(0.0)), 0.0).x, 0.0, 0.0,
                 min(min(lows.x, lows.y), min(lows.z, lows.w)));
}
