// What impacts and volcanoes add to the terrain.
#include "solid/geology/fields.glsl"
#include "solid/geology/impacts.glsl"
#include "solid/geology/terrain_sample.glsl"
#include "solid/geology/volcanoes.glsl"

void addLandmark(vec3 p, inout Terrain t) {
  const float ROUGHENING = 8.0;
  const float SHIELD_HEIGHT = 9.0;  // For a unit of radius.
  const float CRATER_WALL_STOPS = 0.45;
  const float CRATER_FLOOR_STOPS = 0.25;
  const vec2 RIM = vec2(0.9, 1.1);
  const Bump MELT_COLLAR_STOPS = Bump(0.3, 1.4, 0.35);  // A dark ring of impact melt.
  const float RESURFACED_AGE = 0.06;
  const vec2 RESURFACING_END = vec2(1.0, 2.2);  // In radii.
  Landmark landmark = unpackLandmark(textureLod(
      landmarkMap, texelCentre(p, float(textureSize(landmarkMap, 0).x), vec2(0.0)), 0.0));
  float radius = abs(landmark.radius);
  float r = distance(normalize(p + ROUGHENING * radius * t.grain.warp), landmark.centre) / radius;
  if (landmark.radius > 0.0) {
    ShieldShape shield = shieldShape(r);
    t.onTop += SHIELD_HEIGHT * radius * shield.height;
    t.moisture += shield.darkness;
  } else {
    CraterShape crater = craterShape(r, radius, 1.0);
    t.onTop += crater.height * craterDepth(radius);
    t.brightness += CRATER_WALL_STOPS * crater.slope + CRATER_FLOOR_STOPS * within(RIM, r) -
                    bumpAt(MELT_COLLAR_STOPS, r);
  }
  t.surfaceAge *= mix(RESURFACED_AGE, 1.0, rising(RESURFACING_END, r));
}

void addCraters(vec3 p, float spacing, inout Terrain t) {
  const vec2 FLOODED = vec2(-0.005, 0.02);  // Depths of lava.
  const float LOWLAND_BURIAL = 0.75;        // The share of their age that dust takes from lowlands.
  const vec2 LOWLANDS = vec2(-0.1, 0.03);   // Heights.
  const float FRESH_ROCK_STOPS = 0.55;
  const float POLEWARD_WALL_STOPS = 0.5;
  const float DUSTED = 0.6;  // How far dust dulls fresh rock.
  const float SAND_DARKNESS_ON_DUST = 0.14;
  const float SAND_DARKNESS_ON_ROCK = 0.59;
  const vec2 SANDY = vec2(0.1, 0.5);
  t.surfaceAge *= 1.0 - LOWLAND_BURIAL * dust * within(LOWLANDS, t.relief.height);
  Impacts impacts = impactsAt(roughened(p, t), prevailingWind(p), t.surfaceAge,
                              LAVA_PLAINS > 0 ? rising(FLOODED, t.ground.fillDepth) : 0.0, spacing);
  t.detail += impacts.old;
  t.onTop += impacts.young;
  t.brightness += FRESH_ROCK_STOPS * ((1.0 - DUSTED * dust) * impacts.fresh) +
                  POLEWARD_WALL_STOPS * impacts.poleward;
#if DUST
  t.moisture += dust * impacts.sand *
                mix(SAND_DARKNESS_ON_DUST, SAND_DARKNESS_ON_ROCK, rising(SANDY, t.moisture));
#endif
}

void addLavaPlains(float spacing, inout Terrain t) {
  const float SHORE_STEEPNESS = 5.0;
  const float DEEP_LEVEL = 0.06;  // Of the lava, over the coarse ground.
  const float DEEP_LEVEL_PER_DEPTH = 1.4;
  const float GHOSTS = 0.06;  // What is left of the buried relief.
  const float EDGE_SOFTNESS = 0.015;
  const float EDGE_SOFTNESS_PER_SPACING = 10.0;
  const vec2 MIXED = vec2(-0.07, 0.05);  // Impacts mix the two rocks between these depths.
  const float PLAINS_DARKNESS = 0.2;
  const float MIXED_DARKNESS = 0.38;
  float depth = t.ground.fillDepth;
  float level =
      min(SHORE_STEEPNESS * depth, DEEP_LEVEL + DEEP_LEVEL_PER_DEPTH * depth) + GHOSTS * t.detail;
  float plains = smoothstep(
      -1.0, 1.0, (level - t.detail) / (EDGE_SOFTNESS + EDGE_SOFTNESS_PER_SPACING * spacing));
  t.detail = max(t.detail, level);
  t.moisture += PLAINS_DARKNESS * plains + MIXED_DARKNESS * rising(MIXED, depth);
}

void addVents(vec3 p, float spacing, inout Terrain t) {
  const float ASH_STRENGTH = 0.4;
  const float WHITEST_ASH = 0.03;  // A column of the biome table.
  const float REDDEST_ASH = 0.78;
  const vec2 LAKE = vec2(0.55, 1.0);
  const float FLOW_STOPS = 2.0;  // How much darker a lava flow is.
  const float FLOW_STOPS_BY_GRAIN = 1.4;
  const vec2 BREAKS = vec2(-0.1, 0.6);
  Vents vents = ventsAt(p, t.grain.rough, spacing);
  float lake = rising(LAKE, vents.lava);
  t.onTop += vents.height;
  t.moisture =
      mix(clamp(t.moisture + ASH_STRENGTH * vents.ash, WHITEST_ASH, REDDEST_ASH), 1.0, lake);
  t.brightness -= vents.lava * (1.0 - lake) * (FLOW_STOPS + FLOW_STOPS_BY_GRAIN * t.grain.speckleB);
  t.heat = vents.heat * rising(BREAKS, t.grain.speckleC + t.grain.veins);
}
