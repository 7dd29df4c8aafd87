// Replaces the displacement around one storm. The path is followed in the storm's own moving
// frame, so a small storm keeps its gas however fast it drifts.
#include "gas_giant/flow/stirring.glsl"
#include "gas_giant/flow/storm.glsl"
#if FINE
#include "gas_giant/flow/storm_cloud.glsl"
#endif

// Here and below, distances and ramps are in storm radii.
const vec2 SHELTER_EDGE = vec2(0.7, 1.6);
const float SHELTER_WIDTH = 0.9;

// The jets as seen from the storm, in storm widths per interval.
float passingJet(Storm storm, float north) {
  float latitude = storm.latitude + north * storm.radii.y;
  float relative = zoneAt(sin(latitude)).angularSpeed - storm.drift;
  return storm.followsJets * relative * cos(storm.latitude) / storm.radii.x;
}

// 1 where the storm keeps the jets and eddies out.
float shelter(Storm storm, float radius) {
  return storm.hold * storm.presence * within(SHELTER_EDGE, radius);
}

// In storm radii per interval.
vec2 stormWind(Storm storm, vec2 place) {
  const float EXCHANGE = 0.22;  // Speed of a full inflow or outflow.
  const vec2 EXCHANGE_ONSET = vec2(0.4, 1.0);
  const vec2 EXCHANGE_EDGE = vec2(1.1, 1.7);
  const float CYCLONE_CORE_SPIN = 1.25;  // Against the collar's.
  const float OVAL_CORE_SPIN = 0.3;
  const vec2 COLLAR_ONSET = vec2(0.2, 0.8);
  const vec2 COLLAR_EDGE = vec2(0.75, 1.55);
  float radius = max(length(place), 1e-4);
  vec2 around = vec2(-place.y, place.x);

  // The jets' stream function is faded out rather than their wind, so they part around the storm.
  float jet = passingJet(storm, place.y);
  float rim = clamp((radius - SHELTER_EDGE.x) / SHELTER_WIDTH, 0.0, 1.0);
  float shelterSlope = storm.hold * storm.presence * 6.0 / SHELTER_WIDTH * rim * (1.0 - rim);
  vec2 wind = vec2(jet * (1.0 - shelter(storm, radius)), 0.0) -
              around / radius * (0.5 * jet * place.y * shelterSlope);

  float coreSpin = storm.arms > 0.0 ? CYCLONE_CORE_SPIN : OVAL_CORE_SPIN;
  float collar = mix(coreSpin, 1.0, rising(COLLAR_ONSET, radius)) * within(COLLAR_EDGE, radius);
  float gate = rising(EXCHANGE_ONSET, radius) * within(EXCHANGE_EDGE, radius) / radius;
  float outward = storm.outflow * max(-place.x, 0.0) - storm.inflow * max(place.x, 0.0);
  return wind + storm.presence *
                    (around * storm.spin * collar + place / radius * EXCHANGE * gate * outward);
}

// Eddies inside the storm, which fold its cloud into filaments.
vec2 churnWind(Storm storm, vec2 place) {
  const float STRAIN = 0.055;  // Per interval, for each unit of the noise's curvature.
  const vec2 EDGE = vec2(0.7, 1.55);
  vec2 slope = stormNoise(storm, place, 1.0).xy;
  float strength = storm.churn * storm.presence * within(EDGE, length(place));
  return vec2(-slope.y, slope.x) * strength * STRAIN / (storm.churnFrequency * storm.radii);
}

void main() {
  const vec2 PATCH_FADE = vec2(1.45, kStormReach - 0.02);
  const float ONSET_GAIN = 4.0;    // A young storm has its full hold on the gas early.
  const float CLOUD_HIDDEN = 0.6;  // Share of the band's own cloud that a storm keeps out.
  Storm storm = thisStorm();
  vec3 p = texelDirection();
  vec2 place = stormPlace(storm, p);

  vec2 first = stormWind(storm, place);
  vec2 second = stormWind(storm, place - 0.5 * duration * first);
  vec2 third = stormWind(storm, place - 0.5 * duration * second);
  vec2 fourth = stormWind(storm, place - duration * third);
  vec2 move = -duration / 6.0 * (first + 2.0 * (second + third) + fourth);
  float nearest = min(length(place), min(length(place + 0.5 * move), length(place + move)));
  if (nearest > kStormReach) discard;
  place += move;
#if FINE
  place -= duration * churnWind(storm, place - 0.5 * duration * churnWind(storm, place));
#endif

  float sheltered = shelter(storm, length(place));
  vec3 beforeDrift = turnedEast(stormDirection(storm, place), -storm.drift * duration);
  vec3 origin = unstirred(beforeDrift, 1.0 - sheltered).xyz;

  float share = within(PATCH_FADE, nearest) * min(ONSET_GAIN * storm.presence, 1.0);
  added = vec4((origin - p) * share, 0.0);
  covered = vec4(vec3(share), CLOUD_HIDDEN * sheltered);
#if FINE
  added.w = stormCloud(storm, place, intervalOffset) * share;
#endif
}
