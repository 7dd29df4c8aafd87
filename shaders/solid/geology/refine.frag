// Splits each texel of drainage in four, keeping every river's course. The child that touches the
// parent's receiver is its outlet, and has the parent's height and flow. The others drain to it.
#include "solid/geology/drainage.glsl"

out vec4 drainage;

// The child that is `share` of the way from one parent to the next. Along an axis there are two
// lanes to choose from, and the label of the upper parent chooses.
vec3 childBetween(vec3 from, vec3 to, float share, bool diagonal, float label) {
  float lane = diagonal ? 0.0 : 0.5 * mod(round(label), 2.0) - 0.25;
  return texelCentre(mix(from, to, share) + lane * cross(from, to), faceSide, vec2(0.0));
}

bool sameTexel(vec3 a, vec3 b) { return distance(a, b) * faceSide < 0.3; }

void main() {
  vec3 p = texelDirection();
  BedrockTexel bedrock = bedrockAt(p);
  float base = baseLevel();
  bool sink = bedrock.lowest <= base;
#if COARSEST
  const float FLOOD = 0.4;  // Sweeps only lower the ground, so it starts high.
  DrainageTexel own = DrainageTexel(max(bedrock.height, base) + FLOOD, runoff(p), 0.0, labelOf(p));
#else
  vec3 centre = texelCentre(p, 0.5 * faceSide, vec2(0.0));
  DrainageTexel parent = drainageAt(centre);
  vec3 outlet = p;
  vec3 beyond = p;
  float flow = runoff(p);
  float ceiling = 9.0;
  int count = sink ? 1 : 8;
  int i = 0;
  do {
    vec2 shift = neighbourStep(i);
    bool diagonal = shift.x * shift.y != 0.0;
    vec3 there = texelCentre(centre, 0.5 * faceSide, shift);
    DrainageTexel other = drainageAt(there);
    bool receives = sameLabel(other.label, parent.receiver) && other.height < parent.height;
    vec3 child =
        childBetween(receives ? centre : there, receives ? there : centre, receives ? 0.25 : 0.75,
                     diagonal, receives ? parent.label : other.label);
    outlet = receives ? child : outlet;
    beyond = receives ? child + 0.5 * (there - centre) : beyond;
    bool feeds = sameLabel(other.receiver, parent.label) && other.height > parent.height &&
                 sameTexel(child, p);
    flow += feeds ? other.flow : 0.0;
    ceiling = feeds ? min(ceiling, 0.5 * (other.height + max(parent.height, base))) : ceiling;
  } while (++i < count);
  float gap = 2.0 / faceSide;
  float height = min(erodedHeight(bedrock.height, max(parent.height, base), gap, flow), ceiling);
  // The children of a sink find their own way to it.
  DrainageTexel own = DrainageTexel(height, flow, 0.0, labelOf(p));
  if (parent.receiver >= 0.5) {
    own = sameTexel(outlet, p)
              ? DrainageTexel(parent.height, parent.flow, labelOf(beyond), own.label)
              : DrainageTexel(height, flow, labelOf(outlet), own.label);
  }
#endif
  if (sink) own = DrainageTexel(min(bedrock.height, base), 0.0, 0.0, own.label);
  drainage = packDrainage(own);
}
