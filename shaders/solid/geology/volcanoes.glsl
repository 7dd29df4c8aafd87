// Shield volcanoes, and the vents of a world that is erupting.
#include "solid/geology/circles.glsl"
#include "solid/geology/parameters.glsl"

uniform float eruptions;

struct ShieldShape {
  float height;
  float darkness;
};

// `r` radii from the summit: a scarp, a cone, a caldera and a pit in that.
ShieldShape shieldShape(float r) {
  const vec2 CONE = vec2(-0.3, 1.5);
  const vec2 FOOT = vec2(1.0, 1.2);
  const vec2 SCARP = vec2(0.9, 1.0);
  const vec2 CALDERA = vec2(0.1, 0.125);
  const vec2 PIT = vec2(0.06, 0.075);
  const float SCARP_HEIGHT = 0.2;
  const float SCARP_DARKNESS = -0.15;  // Of all that the scarp encloses.
  const float CALDERA_HEIGHT = -0.13;
  const float CALDERA_DARKNESS = 0.25;
  const float PIT_HEIGHT = -0.06;
  const float PIT_DARKNESS = 0.12;
  const Bump CLIFF_DARKNESS = Bump(0.3, SCARP.y, 0.06);
  float scarp = within(SCARP, r);
  float caldera = within(CALDERA, r);
  float pit = within(PIT, r);
  float steps = SCARP_HEIGHT * scarp + CALDERA_HEIGHT * caldera + PIT_HEIGHT * pit;
  float darkness = SCARP_DARKNESS * scarp + CALDERA_DARKNESS * caldera + PIT_DARKNESS * pit;
  return ShieldShape(square(within(CONE, r)) * within(FOOT, r) + steps,
                     darkness + bumpAt(CLIFF_DARKNESS, r));
}

struct Vents {
  float height;
  float lava;  // 1 for a lake of it, and about half that for old flows.
  float ash;   // Above 0 for red sulphur, and below it for white frost.
  float heat;
};

// What a plume has dropped: a red ring around a few of the largest, and otherwise a patch.
float ashAround(Circle circle, float chance, float r, float lobe) {
  const float RING_CHANCE = 8.0;  // Times the square of the radius.
  const Bump RING = Bump(1.1, 0.68, 0.2);
  const float RED_CHANCE = 0.45;
  const float RED_ASH = 0.75;
  const vec2 RED_FADE = vec2(0.1, 1.0);
  const float WHITE_ASH = -0.9;
  const vec2 WHITE_FADE = vec2(0.1, 0.95);
  const vec2 EDGE = vec2(0.75, 1.0);
  float ash = chance < RING_CHANCE * square(circle.radius) ? bumpAt(RING, circle.place + 0.5 * lobe)
              : chance < RED_CHANCE                        ? RED_ASH * within(RED_FADE, r + lobe)
                                    : WHITE_ASH * within(WHITE_FADE, r + lobe);
  return ash * within(EDGE, circle.place);
}

// Each is a sunken lake of lava, with flows to one side and ash around it.
Vents ventsAt(vec3 p, float rough, float spacing) {
  const float FIRST_FREQUENCY = 1.25;
  const float LAST_FREQUENCY = 50.0;
  const float LACUNARITY = 1.33;
  const float FIRST_DENSITY = 9.0;
  const float DENSITY_RATIO = 0.66;      // Small vents are fewer than craters would be.
  const vec2 SMALLEST = vec2(2.0, 6.0);  // Radii, in samples.
  const float BROAD_LOBE_FREQUENCY = 9.0;
  const float BROAD_LOBE_SIZE = 0.02;     // Radians.
  const float LARGEST_BROAD_LOBE = 0.15;  // In radii.
  const float MEDIUM_LOBE_FREQUENCY = 21.0;
  const float MEDIUM_LOBE_SIZE = 0.016;
  const float LARGEST_MEDIUM_LOBE = 0.3;
  const float FINE_LOBE_SIZE = 0.012;
  const float LARGEST_FINE_LOBE = 0.3;
  const float LEANING = 0.3;
  const float SMALLEST_LAKE = 0.08;  // In radii.
  const float LARGEST_LAKE = 0.26;
  const float WIDEST = 0.085;  // A vent of a larger radius has no larger lake.
  const float OLD_LAKE_DARKNESS = 0.7;
  const float YOUNG_LAKE_DARKNESS = 1.15;
  const float FLOW_REACH = 0.22;  // In radii.
  const float FLOW_LOBES = 1.6;
  const float FLOW_SOFTNESS = 0.05;
  const float FLOW_DARKNESS = 0.55;
  const vec2 FLOWS_END = vec2(0.7, 1.0);
  const float WALL_DEPTH = 2.4;  // Over the lake's radius.
  const float WALL_START = 0.8;  // In the lake's radii.
  const float LIVE_SHARE = 0.45;
  const float CRUST_HEAT = 0.25;  // A lake's crust breaks along its shore.
  Vents vents = Vents(0.0, 0.0, 0.0, 0.0);
  float broadLobes = worldNoise(p, BROAD_LOBE_FREQUENCY, 70.0);
  float mediumLobes = worldNoise(p, MEDIUM_LOBE_FREQUENCY, 71.0);
  Layers sizes = Layers(FIRST_FREQUENCY, LACUNARITY, offset.yzx);
  uint layers =
      layersWithCircles(p, sizes, min(LAST_FREQUENCY, LARGEST_BALL / (SMALLEST.x * spacing)),
                        FIRST_DENSITY * eruptions, DENSITY_RATIO);
  do {
    Layer layer = layerOf(sizes, findLSB(layers));
    Ball ball = ballAt(p, layer);
    Circle circle = circleOf(ball, p, layer);
    float strength = float(layers != 0u && ball.randomRank < eruptions) *
                     rising(SMALLEST, circle.radius / spacing);
    float lobe = broadLobes * min(BROAD_LOBE_SIZE / circle.radius, LARGEST_BROAD_LOBE) +
                 mediumLobes * min(MEDIUM_LOBE_SIZE / circle.radius, LARGEST_MEDIUM_LOBE) +
                 rough * min(FINE_LOBE_SIZE / circle.radius, LARGEST_FINE_LOBE);
    float lean = dot(circle.bearing, ball.jitter);
    float r = circle.place * (1.0 + LEANING * lean) + 0.5 * lobe;
    float edge = spacing / circle.radius + 1e-3;
    float size =
        mix(SMALLEST_LAKE, LARGEST_LAKE, ball.randomSize) * min(WIDEST / circle.radius, 1.0);
    float youth = abs(ball.jitter.x);
    float lake = strength * within(size - edge, size + edge, r);
    float flows =
        within(-edge, FLOW_SOFTNESS + edge,
               circle.place - size - FLOW_REACH * square(max(lean, 0.0)) + FLOW_LOBES * lobe);
    float wall = smoothstep(WALL_START * size - edge, size + edge, r);
    vents.height -= strength * WALL_DEPTH * size * circle.radius * (1.0 - wall);
    vents.lava =
        max(vents.lava, max(lake * mix(OLD_LAKE_DARKNESS, YOUNG_LAKE_DARKNESS, youth),
                            strength * FLOW_DARKNESS * flows * within(FLOWS_END, circle.place)));
    vents.ash += strength * ashAround(circle, ball.randomTrait, r, lobe);
    vents.heat = max(vents.heat, lake * step(1.0 - LIVE_SHARE, youth) * mix(CRUST_HEAT, 1.0, wall));
  } while ((layers &= layers - 1u) != 0u);
  return vents;
}
