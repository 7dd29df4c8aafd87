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
  vec4 bedrock = textureLod(bedrockMap, p, 0.0);
  float base = baseLevel();
  bool sink = bedrock.w <= base;
#if COARSEST
  const float FLOOD = 0.4;  // Sweeps only lower the ground, so it starts high.
  drainage = vec4(max(bedrock.x, base) + FLOOD, runoff(p), 0.0, labelOf(p));
#else
  vec3 centre = texelCentre(p, 0.5 * faceSide, vec2(0.0));
  vec4 parent = textureLod(drainageMap, centre, 0.0);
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
    vec4 other = textureLod(drainageMap, there, 0.0);
    bool receives = sameLabel(other.w, parent.z) && other.x < parent.x;
    vec3 child = childBetween(receives ? centre : there, receives ? there : centre,
                              receives ? 0.25 : 0.75, diagonal, receives ? parent.w : other.w);
    outlet = receives ? child : outlet;
    beyond = receives ? child + 0.5 * (there - centre) : beyond;
    bool feeds = sameLabel(other.z, parent.w) && other.x > parent.x && sameTexel(child, p);
    flow += feeds ? other.y : 0.0;
    ceiling = feeds ? min(ceiling, 0.5 * (other.x + max(parent.x, base))) : ceiling;
  } while (++i < count);
  float gap = 2.0 / faceSide;
  float height = min(erodedHeight(bedrock.x, max(parent.x, base), gap, flow), ceiling);
  // The children of a sink find their own way to it.
  drainage = parent.z < 0.5         ? vec4(height, flow, 0.0, labelOf(p))
             : sameTexel(outlet, p) ? vec4(parent.xy, labelOf(beyond), labelOf(p))
                                    : vec4(height, flow, labelOf(outlet), labelOf(p));
#endif
  drainage.xyz = sink ? vec3(min(bedrock.x, base), 0.0, 0.0) : drainage.xyz;
}
