// What a storm does to the LAYERED painter's cloud: see StormTexture in storm_texels.glsl.
// Distances are in storm radii.
#include "gas_giant/flow/storm.glsl"
#include "gas_giant/layered/storm_texels.glsl"

// Where a point is in a storm, and the noises that make each storm its own.
struct Site {
  vec2 place;
  float radius;    // From the centre, bent by the lobes.
  vec3 character;  // A random vector, the same all over the storm. Each part is from -1 to 1.
  float lobes;     // Noise on the scale of the storm.
  float lumps;     // Finer noise.
};

struct Annulus {
  float radius;
  float halfWidth;
};

float ringAt(Annulus ring, float radius) { return bell((radius - ring.radius) / ring.halfWidth); }

// A bright collar has a dark outline, where its air sinks.
float collarHeight(Storm storm, Site site) {
  const Annulus COLLAR = Annulus(1.2, 0.3);
  const float COLLAR_HEIGHT = 0.45;
  const Annulus OUTLINE = Annulus(1.55, 0.1);
  const float OUTLINE_DEPTH = 0.4;
  const float UNEVENNESS_BY_LOBES = 0.6;
  const float LOPSIDEDNESS = 0.36;
  const float CORNER_REACH = 0.2;      // Added to a dark collar's radius, to the east and west.
  const float CORNER_WIDENING = 0.18;  // Added to its half width there.
  const float DARK_NARROWING = 0.06;   // Taken from its half width all around.
  // The jets draw a dark collar out into the shape of an eye.
  float corners = square(square(site.place.x / max(length(site.place), 1e-3)));
  Annulus dark = Annulus(COLLAR.radius + corners * CORNER_REACH,
                         COLLAR.halfWidth + corners * CORNER_WIDENING - DARK_NARROWING);
  float collar = ringAt(storm.ring < 0.0 ? dark : COLLAR, site.radius);
  float outline = step(0.0, storm.ring) * ringAt(OUTLINE, site.radius);
  float side = dot(site.place, site.character.xy);
  float unevenness = UNEVENNESS_BY_LOBES * site.lobes + LOPSIDEDNESS * side;
  return storm.ring * max(1.0 + unevenness, 0.0) *
         (COLLAR_HEIGHT * collar - OUTLINE_DEPTH * outline);
}

// A great oval has lanes, dark gaps inside its rim, and a sunken core.
float greatOvalHeight(Storm storm, Site site, float core) {
  const vec2 RIM = vec2(0.8, 1.0);
  const float SINKING = 0.12;
  const float CORE_DEPTH = 0.15;
  const Annulus GAPS = Annulus(0.82, 0.05);
  const float GAP_DEPTH = 0.1;
  const float GAP_DEPTH_BY_LUMPS = 0.6;
  const float LANE_FREQUENCY_ACROSS = 7.0;  // Noise cells per radius.
  const float LANE_FREQUENCY_ALONG = 0.9;
  const float LANE_HEIGHT = 0.2;
  float lanes = noise(vec3(site.radius * LANE_FREQUENCY_ACROSS, site.place * LANE_FREQUENCY_ALONG) +
                      storm.churnOffset);
  return LANE_HEIGHT * lanes * (1.0 - core) - SINKING * within(RIM, site.radius) -
         CORE_DEPTH * core -
         (GAP_DEPTH + GAP_DEPTH_BY_LUMPS * site.lumps) * ringAt(GAPS, site.radius);
}

// A polar cyclone is a disc with a thick, lobed wall, a moat on either side of it, and an eye.
float cycloneHeight(Site site, float wall) {
  const float WALL_HEIGHT = 0.1;
  const float WALL_HEIGHT_BY_CHARACTER = 0.1;
  const float WALL_HEIGHT_BY_LOBES = 0.4;
  const vec2 DISC_EDGE = vec2(0.8, 1.0);
  const float DISC_HEIGHT = 0.02;
  const Annulus INNER_MOAT = Annulus(0.45, 0.1);
  const float INNER_MOAT_DEPTH = 0.2;
  const Annulus OUTER_MOAT = Annulus(1.25, 0.2);
  const float OUTER_MOAT_DEPTH = 0.3;
  const float EYE_RADIUS = 0.2;
  const float EYE_HEIGHT = 0.2;
  const float EYE_HEIGHT_BY_CHARACTER = 0.4;
  float moats =
      INNER_MOAT_DEPTH * ringAt(INNER_MOAT, site.radius - INNER_MOAT.halfWidth * site.character.y) +
      OUTER_MOAT_DEPTH * ringAt(OUTER_MOAT, site.radius);
  return wall * (WALL_HEIGHT + (WALL_HEIGHT_BY_CHARACTER * site.character.z +
                                WALL_HEIGHT_BY_LOBES * site.lobes)) +
         DISC_HEIGHT * within(DISC_EDGE, site.radius) - moats +
         (EYE_HEIGHT + EYE_HEIGHT_BY_CHARACTER * site.character.x) * bell(site.radius / EYE_RADIUS);
}

// A clearing, from which stranded veils sweep toward the equator and curve away to the west. A
// bright plume lies in the bend.
float festoonHeight(Storm storm, Site site) {
  const vec2 CLEARING_RADII = vec2(0.5, 0.16);
  const float CLEARING_EAST = 0.15;
  const float TRAIL_START = 0.35;  // East of the centre. The trail is a parabola.
  const float TRAIL_SLOPE = 0.4;
  const float TRAIL_CURVATURE = 0.7;
  const float VARIETY = 0.45;
  const float RAGGEDNESS = 0.25;
  const float TRAIL_HALF_WIDTH = 0.25;  // At its start.
  const float TRAIL_WIDENING = 0.9;
  const vec2 TRAIL_ONSET = vec2(-0.1, 0.1);
  const float TRAIL_FADE = 0.4;
  const float STRAND_FREQUENCY = 5.0;  // Noise cells per half width.
  const vec2 PLUME_CENTRE = vec2(-0.6, 0.35);
  const vec2 PLUME_RADII = vec2(0.6, 0.2);
  const float CLEARING_DEPTH = 0.5;
  const float TRAIL_DEPTH = 0.3;
  const float PLUME_HEIGHT = 0.25;
  vec2 place = site.place * vec2(1.0, -storm.hemisphere);  // y runs toward the equator.
  float curvatureGain = 1.0 + VARIETY * site.character.x;
  float heightGain = 1.0 + VARIETY * site.character.y;
  float lengthGain = 1.0 + VARIETY * site.character.z;
  float along = max(place.y, 0.0);
  float across =
      (place.x - TRAIL_START + (TRAIL_SLOPE + TRAIL_CURVATURE * curvatureGain * along) * place.y +
       RAGGEDNESS * site.lumps) /
      (TRAIL_HALF_WIDTH + TRAIL_WIDENING * along);
  float strands = noise(vec3(0.5 * STRAND_FREQUENCY * across, place.y, 0.0) + storm.churnOffset);
  float clearing =
      bell(length((place - vec2(CLEARING_EAST, 0.0)) / (CLEARING_RADII * vec2(lengthGain, 1.0))));
  float trail =
      bell(across) * rising(TRAIL_ONSET, place.y) * (1.0 + strands) / (1.0 + TRAIL_FADE * along);
  float plume = bell(length((place - PLUME_CENTRE) / PLUME_RADII));
  return heightGain * (PLUME_HEIGHT * plume - TRAIL_DEPTH * trail - CLEARING_DEPTH * clearing);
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
  const Annulus WALL = Annulus(0.92, 0.15);
  const float WALL_RADIUS_VARIETY = 0.08;
  const float WALL_WIDTH_VARIETY = 0.05;
  const float CYCLONE_FOLDS = 0.9;
  const float WALL_FOLDS = 0.5;  // Added in a cyclone's wall.
  const vec2 CALM_EYE = vec2(0.08, 0.3);
  const float PLUME_RADIUS = 0.5;
  const float PLUME_HEIGHT = 0.4;
  const vec2 CONVECTION_EDGE = vec2(0.4, 0.95);
  const float FILAMENT_CONVECTION = 0.5;  // Against that of a plume.
  const float OVAL_CONVECTION = 0.3;
  const float GREAT_CORE_CONVECTION = 0.5;

  Storm storm = thisStorm();
  Site site = siteAt(storm, texelDirection());
  float radius = length(site.place);
  float lid = step(1.0, storm.hold) * within(LID_EDGE, radius);
  float great = lid * greatness(storm);
  float core = within(CORE_EDGE, site.radius);
  float plume = storm.core * bell(radius / PLUME_RADIUS);

  float folds =
      GREAT_FOLDS * great +
      storm.filaments * within(FOLD_EDGE, radius + FOLD_RAGGEDNESS * site.lumps * (1.0 - lid));
  float height = collarHeight(storm, site) + PLUME_HEIGHT * plume;
  float inner = within(CONVECTION_EDGE, radius);
  if (storm.arms > 0.0) {
    float eye = within(CALM_EYE, radius);
    inner *= 1.0 - eye;
    great *= 1.0 - eye;
    float wall = ringAt(Annulus(WALL.radius + WALL_RADIUS_VARIETY * site.character.x,
                                WALL.halfWidth + WALL_WIDTH_VARIETY * site.character.y),
                        site.radius);
    folds = storm.filaments * (CYCLONE_FOLDS + WALL_FOLDS * wall) * (1.0 - eye);
    height += storm.arms * cycloneHeight(site, wall);
  } else if (storm.veil > 0.0) {
    height += storm.veil * festoonHeight(storm, site);
  } else {
    height += great * greatOvalHeight(storm, site, core);
  }
  float convection = GREAT_CORE_CONVECTION * (great * core) + OVAL_CONVECTION * (lid * inner) +
                     FILAMENT_CONVECTION * (storm.filaments * inner) + max(plume, 0.0);

  float fade = storm.presence * within(OUTER_FADE, radius);
  added =
      fade * packStormTexture(StormTexture(folds, lid * (1.0 - storm.churn), convection, height));
  covered =
      fade * packStormTexture(StormTexture(max(lid, FOLD_COVER * min(folds, 1.0)), lid, lid, lid));
}
