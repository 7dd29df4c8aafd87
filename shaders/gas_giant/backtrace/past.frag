// The traced painter's prepass: the older intervals, traced once for each texel.
#include "gas_giant/backtrace/backtrace.glsl"
#include "lib/cube.glsl"

layout(location = 0) out vec4 deck;
layout(location = 1) out vec4 rest;

void main() {
  vec3 p = texelDirection();
  Past past = pastOf(parcelAt(p, deckAt(p)));
  deck = past.deck;
  rest = vec4(past.unstained, past.height, past.shade, past.hue);
}
