// Replaces the displacement around one storm. The path is followed in the storm's own moving
// frame, so a small storm keeps its gas however fast it drifts.
#include "lib/storm.glsl"
#include "wind/stirring.glsl"

// The jets as seen from the storm, in storm widths per leg.
float passingJet(Storm storm, float north) {
  float latitude = storm.latitude + north * storm.radii.y;
  float relative = zoneAt(sin(latitude)).angularSpeed - storm.drift;
  return storm.followsJets * relative * cos(storm.latitude) / storm.radii.x;
}

// 1 where the storm keeps the jets and eddies out.
float shelter(Storm storm, float radius) {
  return storm.hold * storm.presence * within(0.7, 1.6, radius);
}

// In storm radii per leg.
vec2 stormWind(Storm storm, vec2 place) {
  const float EXCHANGE = 0.22;
  float radius = max(length(place), 1e-4);
  vec2 around = vec2(-place.y, place.x);

  // The jets' stream function is faded out rather than their wind, so they part around the storm.
  float jet = passingJet(storm, place.y);
  float rim = clamp((radius - 0.7) / 0.9, 0.0, 1.0);
  float shelterSlope = storm.hold * storm.presence * 6.0 / 0.9 * rim * (1.0 - rim);
  vec2 wind = vec2(jet * (1.0 - shelter(storm, radius)), 0.0) -
              around / radius * (0.5 * jet * place.y * shelterSlope);

  float coreSpin = storm.arms > 0.0 ? 1.25 : 0.3;
  float collar = mix(coreSpin, 1.0, smoothstep(0.2, 0.8, radius)) * within(0.75, 1.55, radius);
  float gate = smoothstep(0.4, 1.0, radius) * within(1.1, 1.7, radius) / radius;
  float outward = storm.outflow * max(-place.x, 0.0) - storm.inflow * max(place.x, 0.0);
  return wind + storm.presence *
                    (around * storm.spin * collar + place / radius * EXCHANGE * gate * outward);
}

// Eddies inside the storm, which fold its cloud into filaments.
vec2 churnWind(Storm storm, vec2 place) {
  const float STRAIN = 0.055;
  vec2 slope = stormNoise(storm, place, 1.0).xy;
  float strength = storm.churn * storm.presence * within(0.7, 1.55, length(place));
  return vec2(-slope.y, slope.x) * strength * STRAIN / (storm.churnFrequency * storm.radii);
}

float stormCloud(Storm storm, vec2 place) {
  float radius = length(place);
  float lumps = stormNoise(storm, place, 0.9).w;
  float fresh = noise(vec3(place * storm.radii * storm.churnFrequency * 1.2, 0.0) + legOffset);
  // Air that rises in a bright ring sinks just outside it, and leaves a dark outline.
  float ring =
      bell((radius - 1.12) / 0.26) - 1.1 * step(0.0, storm.ring) * bell((radius - 1.45) / 0.14);
  ring *= 0.6 + 0.7 * fresh;
  float core = bell(radius / 0.6) * (0.8 + fresh);
  float filaments = within(0.6, 1.3, radius + 0.5 * lumps) *
                    (1.0 * bell(lumps / 0.2) * (1.0 + fresh) - 0.3 + 0.45 * fresh);
  // A spiral cyclone has a calm eye.
  filaments *= storm.arms > 0.0 ? smoothstep(0.15, 0.6, radius) : 1.0;
  float angle = atan(place.y, place.x + 1e-6) * sign(storm.spin) - storm.armTurn;
  float arms = sin(2.0 * angle + 11.0 * radius + 3.5 * lumps) * smoothstep(0.1, 0.4, radius) *
               within(0.8, 1.5, radius) * 0.5;

  // A festoon leaves its clearing toward the equator and curves away to the west.
  float equatorward = -place.y * storm.hemisphere;
  float strands =
      place.x - 0.3 + 0.8 * equatorward * equatorward + 0.25 * equatorward + 0.15 * lumps;
  float trail = bell(strands / 0.36) * smoothstep(-0.2, 0.2, equatorward) *
                (0.6 + 0.4 * sin(18.0 * strands) + fresh);
  float veil = -(bell(length(place / vec2(0.65, 0.24))) * 0.68 + 0.36 * trail);

  float cloud = storm.ring * ring + storm.core * core + storm.filaments * filaments +
                storm.arms * arms + storm.veil * veil;
  return 0.3 * cloud * storm.presence * within(1.4, STORM_REACH, radius);
}

void main() {
  Storm storm = thisStorm();
  vec3 p = texelDirection();
  vec2 place = stormPlace(storm, p);

  vec2 first = stormWind(storm, place);
  vec2 second = stormWind(storm, place - 0.5 * duration * first);
  vec2 third = stormWind(storm, place - 0.5 * duration * second);
  vec2 fourth = stormWind(storm, place - duration * third);
  vec2 move = -duration / 6.0 * (first + 2.0 * (second + third) + fourth);
  float nearest = min(length(place), min(length(place + 0.5 * move), length(place + move)));
  if (nearest > STORM_REACH) discard;
  place += move;
#if FINE
  place -= duration * churnWind(storm, place - 0.5 * duration * churnWind(storm, place));
#endif

  float sheltered = shelter(storm, length(place));
  vec3 beforeDrift = turnedEast(stormDirection(storm, place), -storm.drift * duration);
  vec3 origin = unstirred(beforeDrift, 1.0 - sheltered).xyz;

  float share = within(1.45, STORM_REACH - 0.02, nearest) * min(4.0 * storm.presence, 1.0);
  added = vec4((origin - p) * share, 0.0);
  covered = vec4(vec3(share), 0.6 * sheltered);
#if FINE
  added.w = stormCloud(storm, place) * share;
#endif
}
