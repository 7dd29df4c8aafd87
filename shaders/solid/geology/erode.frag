// One sweep of erosion. Streams turn to the steepest way down, and the ground sinks toward them.
#include "solid/geology/drainage.glsl"

// Rivers that drain more texels than this keep their course: too few sweeps are left to move them.
uniform float settledTexels;

uniform float cutting;  // 0 while hollows only fill, so that rivers first find the low ground.

out vec4 drainage;

void main() {
  const vec2 LABEL_MIX = vec2(0.618034, 0.754878);
  const float HARDNESS_STOPS = 3.0;
  const float LEAST_CHANCE = 0.3;
  vec3 p = texelDirection();
  vec4 own = textureLod(drainageMap, p, 0.0);
  vec4 bedrock = textureLod(bedrockMap, p, 0.0);
  float base = baseLevel();
  bool sink = bedrock.w <= base;
  float flow = runoff(p);
  bool settled = own.y > settledTexels * flow;
  float hardness = exp2(HARDNESS_STOPS * (fract(LABEL_MIX.x * round(own.w)) - 0.5));
  float steepest = 0.0;
  vec3 receiver = vec3(own.x, 0.0, 0.0);  // Height, distance and label.
  int count = sink ? 1 : 8;
  int i = 0;
  do {
    vec3 there = neighbourDirection(neighbourStep(i));
    vec4 other = textureLod(drainageMap, there, 0.0);
    flow += sameLabel(other.z, own.w) && other.x > own.x ? other.y : 0.0;
    float gap = distance(p, there);
    float lower = max(other.x, base);
    // Without chance, streams on an even slope would run side by side and never join.
    float drop =
        (own.x - lower) / gap * (LEAST_CHANCE + fract(dot(LABEL_MIX, round(vec2(own.w, other.w)))));
    drop *= settled && sameLabel(other.w, own.z) ? 1e6 : 1.0;
    receiver = drop > steepest ? vec3(lower, gap, round(other.w)) : receiver;
    steepest = max(drop, steepest);
  } while (++i < count);
  float height =
      min(own.x, erodedHeight(bedrock.x, receiver.x, receiver.y * hardness, cutting * flow));
  drainage = sink ? own : vec4(height, flow, receiver.z, round(own.w));
}
