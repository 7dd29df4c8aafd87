// A storm's folded ribbons of cloud. The map holds the distance to them, so they stay sharp however
// far it is magnified: see ribbonsOf in cloud_tops.glsl. Distances are in storm radii.
#include "gas_giant/flow/storm.glsl"
#include "gas_giant/layered/storm_texels.glsl"

// From a ribbon along the zeros of a noise, in half widths. Positive `outside` closes the ribbons
// into loops, and then shrinks those away.
float acrossNoise(vec3 x, float outside) {
  const float HALF_WIDTH = 0.13;  // In noise cells.
  const float INNER_SLOPE = 1.0;  // Added to the noise's, so that it is never 0.
  const float OUTER_SLOPE = 2.2;  // The same, where `outside` climbs.
  vec4 field = noiseWithGradient(x);
  float slope = length(vec3(field.xy, mix(INNER_SLOPE, OUTER_SLOPE, clamp(outside, 0.0, 1.0))));
  return (field.w + outside) / (slope * HALF_WIDTH);
}

// From the lobed wall of a cyclone, likewise.
float acrossWall(vec2 turned, vec3 offset) {
  const float RADIUS = 0.9;
  const float HALF_WIDTH = 0.085;
  const float BROAD_LOBE_FREQUENCY = 0.8;  // Noise cells per radius.
  const float BROAD_LOBE_SIZE = 0.2;
  const float FINE_LOBE_FREQUENCY = 1.9;
  const float FINE_LOBE_SIZE = 0.1;
  float lobes = BROAD_LOBE_SIZE * noise(vec3(BROAD_LOBE_FREQUENCY * turned, 0.0) + offset) +
                FINE_LOBE_SIZE * noise(vec3(FINE_LOBE_FREQUENCY * turned, 0.0) - offset);
  return (length(turned) - RADIUS + lobes) / HALF_WIDTH;
}

// From the arms that wind into its eye.
float acrossArms(vec2 turned, float sense, vec3 offset, float outside) {
  const float WINDING = 17.0;  // Radians per radius.
  const float RAGGEDNESS = 3.5;
  const float FREQUENCY = 1.6;      // Noise cells per radius.
  const float MEAN_DISTANCE = 1.5;  // From an arm, in half widths.
  const float DISTANCE_SWING = 1.6;
  const vec2 EYE = vec2(0.08, 0.25);  // Arms end short of the centre, where they would pinch.
  float phase = sense * atan(turned.y, turned.x + 1e-6) + WINDING * length(turned) +
                RAGGEDNESS * noise(vec3(FREQUENCY * turned, 0.0) + offset.zxy);
  float swing = mix(sin(phase), 1.0, within(EYE, length(turned)));
  return MEAN_DISTANCE + DISTANCE_SWING * (swing + max(outside, 0.0));
}

// A distance from a ribbon as the map holds it, where 0 means that none is near.
float nearness(float across) { return clamp(kRibbonReach - across, 0.0, 2.0 * kRibbonReach); }

void main() {
  const float THICK_FREQUENCY = 0.6;  // Times that of the storm's churning.
  const float THIN_FREQUENCY = 1.1;
  const float WRINKLE_SCALE = 0.9;
  const float WRINKLE_SIZE = 0.035;  // In noise cells.
  const vec2 EDGE = vec2(0.6, 1.25);
  const float RAGGEDNESS = 0.3;
  const float SOLID_SHRINKING = 1.25;  // Keeps a vortex's ribbons within its rim.
  const vec2 OUTER_FADE = vec2(1.35, kStormReach);
  const float BIAS_INSIDE = -0.1;  // Added to the noise within the storm.
  const float BIAS_OUTSIDE = 1.7;
  const float GREAT_OVAL_STRENGTH = 0.35;
  const float CYCLONE_STRENGTH = 1.3;

  Storm storm = thisStorm();
  vec2 place = stormPlace(storm, texelDirection());
  float solid = step(1.0, storm.hold);
  float radius = length(place) * mix(1.0, SOLID_SHRINKING, solid);
  float inside = storm.presence * within(EDGE, radius + RAGGEDNESS * stormLobes(storm, place));
  float outside = mix(BIAS_OUTSIDE, BIAS_INSIDE, inside);

  float turn = -storm.armTurn * sign(storm.spin);
  vec2 turned = mat2(cos(turn), sin(turn), -sin(turn), cos(turn)) * place;
  vec2 cells = turned * sqrt(storm.radii.x * storm.radii.y) * storm.churnFrequency;
  vec2 wrinkles = WRINKLE_SIZE * stormNoise(storm, place, WRINKLE_SCALE).yx * vec2(1.0, -1.0);
  float acrossThick =
      acrossNoise(vec3(THICK_FREQUENCY * cells + wrinkles, 0.0) + storm.churnOffset, outside);
  float acrossThin =
      acrossNoise(vec3(THIN_FREQUENCY * cells + wrinkles, 0.0) - storm.churnOffset, outside);
  float strength = mix(storm.filaments, GREAT_OVAL_STRENGTH * greatness(storm), solid);
  if (storm.arms > 0.0) {
    acrossThick = acrossWall(turned, storm.churnOffset);
    acrossThin = acrossArms(turned, sign(storm.spin), storm.churnOffset, outside);
    strength = CYCLONE_STRENGTH * storm.arms;
  }

  float fade = within(OUTER_FADE, length(place));
  added = fade * packRibbons(RibbonTexel(nearness(acrossThick), nearness(acrossThin),
                                         inside * (1.0 - solid), storm.presence * strength));
  float cover = max(inside, solid * storm.presence);
  covered = fade * packRibbons(RibbonTexel(cover, cover, cover, storm.presence));
}
