// What a storm does to the LAYERED painter's cloud: see StormTexture in cloud_tops.glsl. Distances
// are in storm radii, and rings are given by radius and half width.
#include "gas_giant/flow/storm.glsl"

// Where a point is in a storm, and the noises that make each storm its own.
struct Site {
  vec2 place;
  float radius;    // From the centre, bent by the lobes.
  vec3 character;  // The same all over the storm, from -1 to 1.
  float lobes;     // Noise on the scale of the storm.
  float lumps;     // Finer noise.
};

float ringAt(vec2 ring, float radius) { return bell((radius - ring.x) / ring.y); }

// A bright collar has a dark outline, where its air sinks.
float collarHeight(Storm storm, Site site) {
  const vec2 COLLAR = vec2(1.2, 0.3);
  const vec2 OUTLINE = vec2(1.55, 0.1);
  const vec2 HEIGHTS = vec2(0.45, -0.4);
  const vec2 UNEVENNESS = vec2(0.6, 0.36);   // By the lobes, and from side to side.
  const vec2 EYE_CORNERS = vec2(0.2, 0.18);  // Added to a dark collar's radius and half width.
  const float EYE_LIDS = 0.06;               // Taken from its half width.
  // The jets draw a dark collar out into the shape of an eye.
  float corners = square(square(site.place.x / max(length(site.place), 1e-3)));
  vec2 dark = COLLAR + corners * EYE_CORNERS - vec2(0.0, EYE_LIDS);
  vec2 rings = vec2(ringAt(storm.ring < 0.0 ? dark : COLLAR, site.radius),
                    step(0.0, storm.ring) * ringAt(OUTLINE, site.radius));
  float side = dot(site.place, site.character.xy);
  return storm.ring * max(1.0 + dot(UNEVENNESS, vec2(site.lobes, side)), 0.0) * dot(HEIGHTS, rings);
}

// A great oval has lanes, dark gaps inside its rim, and a sunken core.
float greatOvalHeight(Storm storm, Site site, float core) {
  const vec2 RIM = vec2(0.8, 1.0);
  const float SINKING = 0.12;
  const float CORE_DEPTH = 0.15;
  const vec2 GAPS = vec2(0.82, 0.05);
  const vec2 GAP_DEPTH = vec2(0.1, 0.6);  // Even, and by the lumps.
  const vec3 LANE_FREQUENCY = vec3(7.0, 0.9, 0.9);
  const float LANE_HEIGHT = 0.2;
  float lanes = noise(vec3(site.radius, site.place) * LANE_FREQUENCY + storm.churnOffset);
  return LANE_HEIGHT * lanes * (1.0 - core) - SINKING * within(RIM, site.radius) -
         CORE_DEPTH * core - (GAP_DEPTH.x + GAP_DEPTH.y * site.lumps) * ringAt(GAPS, site.radius);
}

// A polar cyclone is a disc with a thick, lobed wall, a moat on either side of it, and an eye.
float cycloneHeight(Site site, float wall) {
  const vec3 WALL_HEIGHT = vec3(0.1, 0.1, 0.4);  // Usual, by character, and by the lobes.
  const vec2 DISC_EDGE = vec2(0.8, 1.0);
  const float DISC_HEIGHT = 0.02;
  const vec2 INNER_MOAT = vec2(0.45, 0.1);
  const vec2 OUTER_MOAT = vec2(1.25, 0.2);
  const vec2 MOAT_DEPTHS = vec2(0.2, 0.3);
  const float EYE_RADIUS = 0.2;
  const vec2 EYE_HEIGHT = vec2(0.2, 0.4);  // Usual, and by character.
  vec2 moats = vec2(ringAt(INNER_MOAT, site.radius - INNER_MOAT.y * site.character.y),
                    ringAt(OUTER_MOAT, site.radius));
  return wall * dot(WALL_HEIGHT, vec3(1.0, site.character.z, site.lobes)) +
         DISC_HEIGHT * within(DISC_EDGE, site.radius) - dot(MOAT_DEPTHS, moats) +
         (EYE_HEIGHT.x + EYE_HEIGHT.y * site.character.x) * bell(site.radius / EYE_RADIUS);
}

// A clearing, from which stranded veils sweep toward the equator and curve away to the west. A
// bright plume lies in the bend.
float festoonHeight(Storm storm, Site site) {
  const vec2 CLEARING_RADII = vec2(0.5, 0.16);
  const float CLEARING_EAST = 0.15;
  const vec3 PARABOLA = vec3(0.35, 0.4, 0.7);  // Start to the east, slope and curvature.
  const float VARIETY = 0.45;
  const float RAGGEDNESS = 0.25;
  const vec2 TRAIL_WIDTH = vec2(0.25, 0.9);  // At the start, and its growth.
  const vec2 TRAIL_ONSET = vec2(-0.1, 0.1);
  const float TRAIL_FADE = 0.4;
  const float STRAND_FREQUENCY = 5.0;  // Noise cells per half width.
  const vec2 PLUME_CENTRE = vec2(-0.6, 0.35);
  const vec2 PLUME_RADII = vec2(0.6, 0.2);
  const vec3 HEIGHTS = vec3(-0.5, -0.3, 0.25);             // Clearing, trail and plume.
  vec2 place = site.place * vec2(1.0, -storm.hemisphere);  // y runs toward the equator.
  vec3 varied = 1.0 + VARIETY * site.character;
  float along = max(place.y, 0.0);
  float across = (place.x - PARABOLA.x + (PARABOLA.y + PARABOLA.z * varied.x * along) * place.y +
                  RAGGEDNESS * site.lumps) /
                 (TRAIL_WIDTH.x + TRAIL_WIDTH.y * along);
  float strands = noise(vec3(0.5 * STRAND_FREQUENCY * across, place.y, 0.0) + storm.churnOffset);
  float clearing =
      bell(length((place - vec2(CLEARING_EAST, 0.0)) / (CLEARING_RADII * vec2(varied.z, 1.0))));
  float trail =
      bell(across) * rising(TRAIL_ONSET, place.y) * (1.0 + strands) / (1.0 + TRAIL_FADE * along);
  float plume = bell(length((place - PLUME_CENTRE) / PLUME_RADII));
  return varied.y * dot(HEIGHTS, vec3(clearing, trail, plume));
}

Site siteAt(Storm storm, vec3 p) {
  const float CHARACTER_PACE = 0.05;  // Against that of the churning.
  const float CHARACTER_GAIN = 0.4;
  const float LUMP_SCALE = 0.5;  // Times the frequency of the storm's churning.
  vec2 place = stormPlace(storm, p);
  vec3 character = CHARACTER_GAIN * noiseWithGradient(CHARACTER_PACE * storm.churnOffset).xyz;
  float lobes = stormLobes(storm, place);
  return Site(place, lobedRadius(storm, place, lobes), clamp(character, -1.0, 1.0), lobes,
              stormNoise(storm, place, LUMP_SCALE).w);
}

void main() {
  const vec2 OUTER_FADE = vec2(1.5, kStormReach);
  const vec2 LID_EDGE = vec2(1.0, 1.5);
  const vec2 FOLD_EDGE = vec2(0.75, 1.1);
  const float FOLD_RAGGEDNESS = 0.6;
  const float FOLD_COVER = 0.7;  // Of another storm's folds.
  const vec2 CORE_EDGE = vec2(0.23, 0.45);
  const float GREAT_FOLDS = 0.85;
  const vec2 WALL = vec2(0.92, 0.15);
  const vec2 WALL_VARIETY = vec2(0.08, 0.05);
  const vec2 CYCLONE_FOLDS = vec2(0.9, 0.5);  // All over, and added in the wall.
  const vec2 CALM_EYE = vec2(0.08, 0.3);
  const vec2 PLUME = vec2(0.5, 0.4);  // Radius and height.
  const vec2 CONVECTION_EDGE = vec2(0.4, 0.95);
  const vec4 CONVECTION = vec4(1.0, 0.5, 0.3, 0.5);  // In plumes, filaments, ovals, great cores.

  Storm storm = thisStorm();
  Site site = siteAt(storm, texelDirection());
  float radius = length(site.place);
  float lid = step(1.0, storm.hold) * within(LID_EDGE, radius);
  float great = lid * greatness(storm);
  float core = within(CORE_EDGE, site.radius);
  float plume = storm.core * bell(radius / PLUME.x);

  float folds =
      GREAT_FOLDS * great +
      storm.filaments * within(FOLD_EDGE, radius + FOLD_RAGGEDNESS * site.lumps * (1.0 - lid));
  float height = collarHeight(storm, site) + PLUME.y * plume;
  float inner = within(CONVECTION_EDGE, radius);
  if (storm.arms > 0.0) {
    float eye = within(CALM_EYE, radius);
    inner *= 1.0 - eye;
    great *= 1.0 - eye;
    float wall = ringAt(WALL + WALL_VARIETY * site.character.xy, site.radius);
    folds = storm.filaments * (CYCLONE_FOLDS.x + CYCLONE_FOLDS.y * wall) * (1.0 - eye);
    height += storm.arms * cycloneHeight(site, wall);
  } else if (storm.veil > 0.0) {
    height += storm.veil * festoonHeight(storm, site);
  } else {
    height += great * greatOvalHeight(storm, site, core);
  }
  float convection =
      dot(CONVECTION, vec4(max(plume, 0.0), storm.filaments * inner, lid * inner, great * core));

  float fade = storm.presence * within(OUTER_FADE, radius);
  added = fade * vec4(folds, lid * (1.0 - storm.churn), convection, height);
  covered = fade * vec4(max(lid, FOLD_COVER * min(folds, 1.0)), vec3(lid));
}
