// A storm's folded ribbons of cloud. The map holds the distance to them, so they stay sharp however
// far it is magnified: see ribbonsOf in cloud_tops.glsl. Distances are in storm radii.
#include "gas_giant/flow/storm.glsl"

// From a ribbon along the zeros of a noise, in half widths. Positive `outside` closes the ribbons
// into loops, and then shrinks those away.
float acrossNoise(vec3 x, float outside) {
  const float HALF_WIDTH = 0.13;            // In noise cells.
  const vec2 ADDED_SLOPE = vec2(1.0, 2.2);  // Inside, and where `outside` climbs.
  vec4 field = noiseWithGradient(x);
  float slope = length(vec3(field.xy, mix(ADDED_SLOPE.x, ADDED_SLOPE.y, clamp(outside, 0.0, 1.0))));
  return (field.w + outside) / (slope * HALF_WIDTH);
}

// From the lobed wall of a cyclone, likewise.
float acrossWall(vec2 turned, vec3 offset) {
  const float RADIUS = 0.9;
  const float HALF_WIDTH = 0.085;
  const vec2 LOBE_FREQUENCIES = vec2(0.8, 1.9);  // Noise cells per radius.
  const vec2 LOBE_SIZES = vec2(0.2, 0.1);
  vec2 lobes = vec2(noise(vec3(LOBE_FREQUENCIES.x * turned, 0.0) + offset),
                    noise(vec3(LOBE_FREQUENCIES.y * turned, 0.0) - offset));
  return (length(turned) - RADIUS + dot(LOBE_SIZES, lobes)) / HALF_WIDTH;
}

// From the arms that wind into its eye.
float acrossArms(vec2 turned, float sense, vec3 offset, float outside) {
  const float WINDING = 17.0;  // Radians per radius.
  const float RAGGEDNESS = 3.5;
  const float FREQUENCY = 1.6;        // Noise cells per radius.
  const vec2 SWING = vec2(1.5, 1.6);  // The mean, and how far it swings from that.
  const vec2 EYE = vec2(0.08, 0.25);  // Arms end short of the centre, where they would pinch.
  float phase = sense * atan(turned.y, turned.x + 1e-6) + WINDING * length(turned) +
                RAGGEDNESS * noise(vec3(FREQUENCY * turned, 0.0) + offset.zxy);
  float swing = mix(sin(phase), 1.0, within(EYE, length(turned)));
  return SWING.x + SWING.y * (swing + max(outside, 0.0));
}

void main() {
  const vec2 FREQUENCIES = vec2(0.6, 1.1);  // Times that of the storm's churning.
  const float WRINKLE_SCALE = 0.9;
  const float WRINKLE_SIZE = 0.035;  // In noise cells.
  const vec2 EDGE = vec2(0.6, 1.25);
  const float RAGGEDNESS = 0.3;
  const float SOLID_SHRINKING = 1.25;  // Keeps a vortex's ribbons within its rim.
  const vec2 OUTER_FADE = vec2(1.35, kStormReach);
  const vec2 OUTSIDE = vec2(-0.1, 1.7);  // Added to the noise, inside the storm and beyond it.
  const float GREAT_OVAL_STRENGTH = 0.35;
  const float CYCLONE_STRENGTH = 1.3;

  Storm storm = thisStorm();
  vec2 place = stormPlace(storm, texelDirection());
  float solid = step(1.0, storm.hold);
  float radius = length(place) * mix(1.0, SOLID_SHRINKING, solid);
  float inside = storm.presence * within(EDGE, radius + RAGGEDNESS * stormLobes(storm, place));
  float outside = mix(OUTSIDE.y, OUTSIDE.x, inside);

  float turn = -storm.armTurn * sign(storm.spin);
  vec2 turned = mat2(cos(turn), sin(turn), -sin(turn), cos(turn)) * place;
  vec2 cells = turned * sqrt(storm.radii.x * storm.radii.y) * storm.churnFrequency;
  vec2 wrinkles = WRINKLE_SIZE * stormNoise(storm, place, WRINKLE_SCALE).yx * vec2(1.0, -1.0);
  vec2 across =
      vec2(acrossNoise(vec3(FREQUENCIES.x * cells + wrinkles, 0.0) + storm.churnOffset, outside),
           acrossNoise(vec3(FREQUENCIES.y * cells + wrinkles, 0.0) - storm.churnOffset, outside));
  float strength = mix(storm.filaments, GREAT_OVAL_STRENGTH * greatness(storm), solid);
  if (storm.arms > 0.0) {
    across = vec2(acrossWall(turned, storm.churnOffset),
                  acrossArms(turned, sign(storm.spin), storm.churnOffset, outside));
    strength = CYCLONE_STRENGTH * storm.arms;
  }

  float fade = within(OUTER_FADE, length(place));
  vec2 nearness = clamp(kRibbonReach - across, 0.0, 2.0 * kRibbonReach);
  added = fade * vec4(nearness, inside * (1.0 - solid), storm.presence * strength);
  covered = fade * vec4(vec3(max(inside, solid * storm.presence)), storm.presence);
}
