// Follows the air back through the winds. Where it has been decides what cloud it holds.
#include "clouds/weather/parameters.glsl"
#include "lib/cube.glsl"
#include "lib/filtering.glsl"

uniform samplerCubeArray winds;
uniform vec4 hurricanes[2 * kHurricanes];  // Centre and radius, then strength.
#if GROUND
// See GroundMaps in C++.
uniform samplerCube groundHeights;
uniform samplerCube groundClimate;
#endif

// See clouds.glsl. Each kind of cloud forms where its level is above 0.
layout(location = 0) out vec4 firstOrigin;
layout(location = 1) out vec4 secondOrigin;
layout(location = 2) out vec4 kinds;

// The shares of land, desert and warm sea under a place in the cloud layer.
vec3 groundBelow(vec3 place) {
#if GROUND
  const vec2 SHORE = vec2(-0.02, 0.01);
  const vec2 DRY = vec2(0.15, 0.65);
  const vec2 WARM = vec2(12.0, 22.0);
  vec3 p = turnedEast(place, cloudTurn);
  float land = rising(SHORE, textureLod(groundHeights, p, 0.0).x);
  vec2 ground = textureLod(groundClimate, p, 0.0).xy;
  return vec3(land, land * within(DRY, ground.x), (1.0 - land) * rising(WARM, ground.y));
#else
  return vec3(0.0, 0.0, 1.0);
#endif
}

// They are too small for the winds' grid, so they twist the air here. Returns their cloud.
float unwindHurricanes(inout vec3 p) {
  const vec2 STRENGTH = vec2(1.5, 1.2);  // Its gain, and the most.
  const vec2 TWIST = vec2(4.0, 0.9);     // Radians at the eye, and their fading for a radius.
  // Of the shield of cloud, the bands around it, and the eye.
  const vec3 RADII = vec3(0.7, 1.8, 0.1);
  const vec3 CLOUD = vec3(1.3, 0.33, -3.0);
  float sum = 0.0;
  for (int i = 0; i < kHurricanes; ++i) {
    vec4 storm = hurricanes[2 * i];
    float strength = min(STRENGTH.x * hurricanes[2 * i + 1].x * storminess, STRENGTH.y) *
                     groundBelow(storm.xyz).z;
    float r = distance(p, storm.xyz) / storm.w;
    p = turnedAbout(p, storm.xyz,
                    -TWIST.x * cloudSwirl * strength * sign(storm.y) * exp(-TWIST.y * r));
    vec3 parts = exp(-r * r / (RADII * RADII));
    sum += strength * dot(CLOUD, parts * vec3(1.0, 1.0 + (p.y - storm.y) / storm.w, 1.0));
  }
  return sum;
}

struct History {
  vec3 first;  // Where the two patterns of detail were laid down.
  vec3 second;
  vec3 halfway;
  float poleward;  // How far it has lately come from the equator.
  float lift;
  vec3 streaks;  // Three noises that it met on the way, which the wind has drawn out.
};

vec4 windAt(vec3 p, int interval) { return filtered(winds, p, float(interval)); }

History historyOf(vec3 p) {
  const int STAGES = 2 * kWindIntervals;
  const float STAGE_HOURS = 0.5 * kWindIntervalHours;
  const float PATTERN_HOURS = 12.0;  // A pattern's stretching, when it is strongest.
  const float MEMORY_STAGES = 9.0;
  const float LEAST_RING = 0.4;  // Keeps latitudes apart near the poles.
  // For the latest stage, and added for each one before it.
  const vec2 STREAK_SIZE = vec2(0.038, 0.016);
  const vec2 STREAK_STRENGTH = vec2(0.17, 0.016);
  const float GRADIENT_GAIN = 0.24;
  History past = History(p, p, p, 0.0, 0.0, vec3(0.0));
  int stage = 0;
  do {
    vec2 ago = vec2(1.0, stage);
    vec4 wind = windAt(p - 0.5 * STAGE_HOURS * windAt(p, stage / 2).xyz, stage / 2);
    vec3 next = normalize(p - STAGE_HOURS * wind.xyz);
    vec2 shares = clamp((PATTERN_HOURS + cloudAges) / STAGE_HOURS - ago.y, 0.0, 1.0);
    past.first += shares.x * (next - p);
    past.second += shares.y * (next - p);
    float memory = exp(-ago.y / MEMORY_STAGES);
    past.poleward += memory * (abs(p.y) - abs(next.y)) / max(length(p.xz), LEAST_RING);
    past.lift += memory * wind.w / MEMORY_STAGES;
    vec4 n =
        noiseWithGradient(next / dot(STREAK_SIZE, ago) + cloudEddyOffset + ago.y * OCTAVE_SHIFT);
    past.streaks += dot(STREAK_STRENGTH, ago) * vec3(n.w, GRADIENT_GAIN * n.xy);
    past.halfway = 2 * stage < STAGES ? next : past.halfway;
    p = next;
  } while (++stage < STAGES);
  return past;
}

// Where the trades meet, thunderstorms stand in clusters. Over land the belt is wider.
float thunderLevel(vec3 p, History past, float land, float calm) {
  const vec2 TROPICS = vec2(0.3, 0.52);  // Sines of the latitude.
  const vec2 BELT_PLACE =
      vec2(0.08, 2.0);  // Its latitude and its swing, and the swing's frequency.
  const vec3 BELT_WIDTH = vec3(0.06, 0.14, 0.2);  // At sea, and added over land and in calms.
  const vec3 CLUSTERS = vec3(4.5, 0.8, 0.4);      // Frequency, persistence and stretching.
  const vec3 LEVEL = vec3(-0.87, 0.4, 0.55);      // Anywhere, in the tropics, and in the belt.
  float middle = BELT_PLACE.x * (1.0 + noise(p * BELT_PLACE.y + cloudEddyOffset));
  float belt = bell((p.y - middle) / dot(BELT_WIDTH, vec3(1.0, land, max(calm, 0.0))));
  return LEVEL.x + convection * dot(LEVEL.yz, vec2(within(TROPICS, abs(p.y)), belt)) +
         fractal(mix(p, past.halfway, CLUSTERS.z) * CLUSTERS.x, cloudEddyOffset, 0.0, 3, CLUSTERS.y,
                 false);
}

// Bands that a faster equator has bent into a sideways Y.
float veilStreaks(vec3 p, History past) {
  const vec2 BENDING = vec2(2.6, 0.2);  // Radians for a unit of the sine of latitude; its rounding.
  const vec3 FREQUENCIES = vec3(0.6, 2.6, 0.6);
  const float PERSISTENCE = 0.6;
  const vec3 BRIGHT_POLES = vec3(0.8, 0.6, 0.9);
  const float MOTTLING = 0.3;
  vec3 q = mix(p, past.halfway, MOTTLING);
  q = turnedEast(q, BENDING.x * length(vec2(q.y, BENDING.y)));
  return fractal(FREQUENCIES * q, cloudEddyOffset, 0.0, 4, PERSISTENCE, false) +
         MOTTLING * past.streaks.x - BRIGHT_POLES.x * rising(BRIGHT_POLES.yz, abs(p.y));
}

void main() {
  const float CLOUDINESS_GAIN = 2.4;
  const vec2 DESERT_DRYING = vec2(0.53, 0.22);  // By the ground below, and that upwind.
  const float USUAL_DAMP = 0.06;
  const float DAMP_GAIN = 1.4;
  const vec2 STORM_TRACKS = vec2(0.43, 0.81);  // Sines of the latitude.
  const float EQUATOR_WIDTH = 0.22;
  const float CALM_FREQUENCY = 2.2;
  const float WARM_GAIN = 7.0;
  // Each kind's usual level, then what is added for the terms that it is given below.
  const float FRONTS = -0.25;
  const vec4 FRONT_TERMS = vec4(0.24, 0.55, 0.15, 0.38);
  const float SHEETS = -0.17;
  const vec4 SHEET_TERMS = vec4(0.3, -0.35, 1.1, 0.33);
  const float PUFFS = -0.74;
  const vec4 PUFF_TERMS = vec4(0.4, -0.3, -0.15, 0.7);

  vec3 here = turnedEast(texelDirection(), -cloudTurn);
  vec3 p = here;
  float hurricane = unwindHurricanes(p);
  History past = historyOf(p);
  vec3 below = groundBelow(here);
  float wet = CLOUDINESS_GAIN * (cloudiness - 0.5) -
              dot(DESERT_DRYING, vec2(below.y, groundBelow(past.halfway).y));
  Field field = fieldFrom(cloudField);
  float level = fieldLevel(field, CLOUD_TYPE, past.halfway, 2.0 / faceSide);
  float damp = 0.5 * (min(level, 0.0) + fieldValue(field, level)) - USUAL_DAMP;
  float track = rising(STORM_TRACKS, abs(here.y));
  float equator = bell(here.y / EQUATOR_WIDTH);
  float calm = noise(past.halfway * CALM_FREQUENCY - cloudEddyOffset);
  // Warm air that moves poleward climbs over the cold, and makes a storm's comma and its fronts.
  // Cold air that moves the other way is heated from below, and breaks into cells.
  float warm = softLimit(WARM_GAIN * past.poleward);

  float fronts = wet + FRONTS + dot(FRONT_TERMS, vec4(track, warm, past.lift, past.streaks.x)) +
                 DAMP_GAIN * damp + hurricane;
  float sheets =
      wet + SHEETS +
      dot(SHEET_TERMS, vec4(track, below.x + equator, calm * (1.0 - equator), past.streaks.y));
  float puffs = wet + PUFFS + dot(PUFF_TERMS, vec4(convection, warm, below.x, past.streaks.z));
  firstOrigin = vec4(past.first - here, fronts);
  secondOrigin = vec4(past.second - here, wet + 0.5 * damp + min(hurricane, 0.0) +
                                              thunderLevel(here, past, below.x, calm));
  kinds = vec4(sheets, puffs, wet + past.streaks.y - past.streaks.z + 0.5 * fronts,
               veilStreaks(here, past));
}
