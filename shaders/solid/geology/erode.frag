// One sweep of erosion. Streams turn to the steepest way down, and the ground sinks toward them.
#include "solid/geology/drainage.glsl"

// Rivers that drain more texels than this keep their course: too few sweeps are left to move them.
uniform float settledTexels;

uniform float cutting;  // 0 while hollows only fill, so that rivers first find the low ground.

out vec4 drainage;

// The neighbour that a texel drains to.
struct Receiver {
  float height;
  float gap;  // Radians away.
  float label;
};

void main() {
  // Irrational steps, which turn labels into evenly spread fractions.
  const float OWN_LABEL_STEP = 0.618034;
  const float OTHER_LABEL_STEP = 0.754878;
  const float HARDNESS_STOPS = 3.0;
  const float LEAST_CHANCE = 0.3;
  vec3 p = texelDirection();
  DrainageTexel own = drainageAt(p);
  BedrockTexel bedrock = bedrockAt(p);
  float base = baseLevel();
  bool sink = bedrock.lowest <= base;
  float flow = runoff(p);
  bool settled = own.flow > settledTexels * flow;
  float hardness = exp2(HARDNESS_STOPS * (fract(OWN_LABEL_STEP * round(own.label)) - 0.5));
  float steepest = 0.0;
  Receiver receiver = Receiver(own.height, 0.0, 0.0);
  int count = sink ? 1 : 8;
  int i = 0;
  do {
    vec3 there = neighbourDirection(neighbourStep(i));
    DrainageTexel other = drainageAt(there);
    flow += sameLabel(other.receiver, own.label) && other.height > own.height ? other.flow : 0.0;
    float gap = distance(p, there);
    float lower = max(other.height, base);
    // Without chance, streams on an even slope would run side by side and never join.
    float chance =
        fract(dot(vec2(OWN_LABEL_STEP, OTHER_LABEL_STEP), round(vec2(own.label, other.label))));
    float drop = (own.height - lower) / gap * (LEAST_CHANCE + chance);
    drop *= settled && sameLabel(other.label, own.receiver) ? 1e6 : 1.0;
    if (drop > steepest) receiver = Receiver(lower, gap, round(other.label));
    steepest = max(drop, steepest);
  } while (++i < count);
  float height = min(own.height, erodedHeight(bedrock.height, receiver.height,
                                              receiver.gap * hardness, cutting * flow));
  drainage = sink ? packDrainage(own)
                  : packDrainage(DrainageTexel(height, flow, receiver.label, round(own.label)));
}
