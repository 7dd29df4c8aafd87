// Builds the terrain at one sample. Each process adds to those before it, in the order in which
// they happen.
#include "lib/filtering.glsl"
#include "solid/geology/fields.glsl"
#include "solid/geology/terrain_fractures.glsl"
#include "solid/geology/terrain_rock.glsl"
#include "solid/geology/terrain_water.glsl"
#include "solid/geology/terrain_wind.glsl"

// How far poleward of the caps' edge. A latitude of 90 degrees means that there is no ice at all.
float pastIceLatitude(vec3 p, float tint) {
  const float DRY_WANDERING = 0.08;  // Of the edge, in radians, on a world without rain.
  const float WET_WANDERING = 0.14;
  const float USUAL_CELSIUS = 15.0;
  const float RETREAT_PER_DEGREE = 0.03;  // Radians, above that temperature.
  const float NO_ICE = -9.0;
  float past = atan(abs(p.y), length(p.xz)) - iceLatitude;
  past += RAIN > 0 ? WET_WANDERING * tint - RETREAT_PER_DEGREE * (temperature - USUAL_CELSIUS)
                   : DRY_WANDERING * tint;
  return hasIce() ? past : NO_ICE;
}

Terrain terrainAt(vec3 p, float spacing) {
  const float GRID_HIDING = 0.35;
  const float RAY_MOTTLING = 0.7;
  Grain grain = grainAt(p, spacing);
  vec3 place = p + gridShift(p) + GRID_HIDING * grain.warp;
  Terrain t;
  t.ground = unpackGround(filtered(groundMap, place));
  t.marks = unpackMarks(filtered(markMap, place));
  t.relief = unpackRelief(roundedCube(reliefMap, place));
  t.grain = grain;
  t.detail = t.onTop = t.crest = t.water = t.banks = t.heat = t.trough = 0.0;
  t.moisture = t.ground.moisture;
  t.brightness = t.marks.ejecta * (1.0 + RAY_MOTTLING * grain.speckleC);
  t.surfaceAge = 1.0;
  t.polar = pastIceLatitude(p, t.marks.tint);
  addValleys(p, place, spacing, t);
#if LANDMARKS
  addLandmark(p, t);
#endif
#if GROOVES
  addGrooves(p, spacing, t);
#endif
#if CRACKS
  addCracks(p, spacing, t);
#endif
#if CRATERS
  addCraters(p, spacing, t);
#endif
#if LAVA_PLAINS
  addLavaPlains(spacing, t);
#elif RAIN
  addLakes(spacing, t);
#endif
#if VENTS
  addVents(p, spacing, t);
#endif
#if DUST && DETAIL > 1
  addDunes(p, spacing, t);
#endif
#if DUST && !RAIN
  addLayeredCap(p, t);
#endif
  return t;
}
