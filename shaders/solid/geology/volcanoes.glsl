// Shield volcanoes, and the vents of a world that is erupting.
#include "solid/geology/circles.glsl"
#include "solid/geology/parameters.glsl"

uniform float eruptions;

// Height in x, and darkness in y, `r` radii from the summit: a scarp, a cone and a caldera.
vec2 shieldShape(float r) {
  const vec2 CONE = vec2(-0.3, 1.5);
  const vec2 FOOT = vec2(1.0, 1.2);
  const vec2 SCARP = vec2(0.9, 1.0);
  const vec2 CALDERA = vec2(0.1, 0.125);
  const vec2 PIT = vec2(0.06, 0.075);
  // Of the scarp, the caldera and the pit in it.
  const vec3 HEIGHTS = vec3(0.2, -0.13, -0.06);
  const vec3 DARKNESS = vec3(-0.15, 0.25, 0.12);
  const vec2 CLIFF = vec2(0.3, 0.06);  // Its darkness and half width.
  vec3 inside = vec3(within(SCARP, r), within(CALDERA, r), within(PIT, r));
  return vec2(square(within(CONE, r)) * within(FOOT, r) + dot(HEIGHTS, inside),
              dot(DARKNESS, inside) + CLIFF.x * bell((r - SCARP.y) / CLIFF.y));
}

struct Vents {
  float height;
  float lava;  // 1 for a lake of it, and about half that for old flows.
  float ash;   // Above 0 for red sulphur, and below it for white frost.
  float heat;
};

// What a plume has dropped: a red ring around a few of the largest, and otherwise a patch.
float ashAround(Circle circle, float chance, float r, float lobe) {
  const float RING_CHANCE = 8.0;           // Times the square of the radius.
  const vec3 RING = vec3(1.1, 0.68, 0.2);  // Strength, place and half width.
  const float RED_CHANCE = 0.45;
  const vec3 RED_PATCH = vec3(0.75, 0.1, 1.0);  // Strength, and where it fades.
  const vec3 WHITE_PATCH = vec3(-0.9, 0.1, 0.95);
  const vec2 EDGE = vec2(0.75, 1.0);
  float ash = chance < RING_CHANCE * square(circle.radius)
                  ? RING.x * bell((circle.place - RING.y + 0.5 * lobe) / RING.z)
              : chance < RED_CHANCE ? RED_PATCH.x * within(RED_PATCH.yz, r + lobe)
                                    : WHITE_PATCH.x * within(WHITE_PATCH.yz, r + lobe);
  return ash * within(EDGE, circle.place);
}

// Each is a sunken lake of lava, with flows to one side and ash around it.
Vents ventsAt(vec3 p, float rough, float spacing) {
  const vec2 FREQUENCIES = vec2(1.25, 50.0);  // First and last.
  const float LACUNARITY = 1.33;
  const vec2 DENSITY = vec2(9.0, 0.66);  // Small vents are fewer than craters would be.
  const vec2 SMALLEST = vec2(2.0, 6.0);  // Radii, in samples.
  const vec2 LOBE_FREQUENCIES = vec2(9.0, 21.0);
  const vec3 LOBE_SIZES = vec3(0.02, 0.016, 0.012);  // Radians, and the most in radii.
  const vec3 LARGEST_LOBES = vec3(0.15, 0.3, 0.3);
  const float LEANING = 0.3;
  const vec2 LAKE_SIZES = vec2(0.08, 0.26);
  const float WIDEST = 0.085;  // A vent of a larger radius has no larger lake.
  const vec2 LAKE_DARKNESS = vec2(0.7, 1.15);
  const vec4 FLOWS = vec4(0.22, 1.6, 0.05, 0.55);  // Reach, lobes, softness and darkness.
  const vec2 FLOWS_END = vec2(0.7, 1.0);
  const vec2 WALL = vec2(2.4, 0.8);  // Its depth for a unit of radius, and where it starts.
  const float LIVE_SHARE = 0.45;
  const float CRUST_HEAT = 0.25;  // A lake's crust breaks along its shore.
  Vents vents = Vents(0.0, 0.0, 0.0, 0.0);
  vec3 lobes =
      vec3(worldNoise(p, LOBE_FREQUENCIES.x, 70.0), worldNoise(p, LOBE_FREQUENCIES.y, 71.0), rough);
  Layers sizes = Layers(FREQUENCIES.x, LACUNARITY, offset.yzx);
  uint layers =
      layersWithCircles(p, sizes, min(FREQUENCIES.y, LARGEST_BALL / (SMALLEST.x * spacing)),
                        vec2(DENSITY.x * eruptions, DENSITY.y));
  do {
    Layer layer = layerOf(sizes, findLSB(layers));
    Ball ball = ballAt(p, layer);
    Circle circle = circleOf(ball, p, layer);
    float strength = float(layers != 0u && ball.random.y < eruptions) *
                     rising(SMALLEST, circle.radius / spacing);
    float lobe = dot(lobes, min(LOBE_SIZES / circle.radius, LARGEST_LOBES));
    float lean = dot(circle.bearing, ball.jitter);
    float r = circle.place * (1.0 + LEANING * lean) + 0.5 * lobe;
    float edge = spacing / circle.radius + 1e-3;
    float size = mix(LAKE_SIZES.x, LAKE_SIZES.y, ball.random.x) * min(WIDEST / circle.radius, 1.0);
    float youth = abs(ball.jitter.x);
    float lake = strength * within(size - edge, size + edge, r);
    float flows = within(-edge, FLOWS.z + edge,
                         circle.place - size - FLOWS.x * square(max(lean, 0.0)) + FLOWS.y * lobe);
    float wall = smoothstep(WALL.y * size - edge, size + edge, r);
    vents.height -= strength * WALL.x * size * circle.radius * (1.0 - wall);
    vents.lava = max(vents.lava, max(lake * mix(LAKE_DARKNESS.x, LAKE_DARKNESS.y, youth),
                                     strength * FLOWS.w * flows * within(FLOWS_END, circle.place)));
    vents.ash += strength * ashAround(circle, ball.random.z, r, lobe);
    vents.heat = max(vents.heat, lake * step(1.0 - LIVE_SHARE, youth) * mix(CRUST_HEAT, 1.0, wall));
  } while ((layers &= layers - 1u) != 0u);
  return vents;
}
