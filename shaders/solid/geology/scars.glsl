// The broad marks of basins, shield volcanoes and rayed craters.
#include "solid/geology/layout.glsl"
#include "solid/geology/parameters.glsl"

struct Bedrock {
  float height;
  float rugged;
  float darkness;  // Of a dry world's rock, added to its moisture noise.
};

// Oldest first, so that each cuts into those before it.
void addBasins(vec3 p, float rough, inout Bedrock rock) {
  const float DEPTH = 0.28;
  const vec2 WALL = vec2(0.55, 1.02);  // In radii, as are the rings.
  const vec2 FLOOR = vec2(0.65, 1.05);
  const Bump RIM = Bump(1.0, 1.05, 0.14);
  const Bump OUTER_RING = Bump(0.4, 1.45, 0.16);
  const float RING_HEIGHT = 0.1;
  const float RING_RUGGEDNESS = 0.35;
  const float FLOOR_ROUGHNESS = 0.03;
  const float RING_ROUGHNESS = 0.8;
  const float SETTLED_DUST = 0.3;
  float hollow = 0.0;
  for (int i = 0; i < basinCount; ++i) {
    Landmark basin = unpackLandmark(basins[i]);
    float r = distance(p, basin.centre) / basin.radius;
    float rings = bumpAt(RIM, r) + bumpAt(OUTER_RING, r);
    rock.height = mix(rock.height, FLOOR_ROUGHNESS * rough - DEPTH, within(WALL, r)) +
                  RING_HEIGHT * rings * (1.0 + RING_ROUGHNESS * rough);
    rock.rugged = rock.rugged * rising(FLOOR, r) + RING_RUGGEDNESS * rings;
    hollow = max(hollow, within(FLOOR, r));
  }
  rock.darkness -= SETTLED_DUST * dust * hollow;
}

// The swell of the crust under each volcano, and the apron of lava around it.
void addShieldSwells(vec3 p, float rough, inout Bedrock rock) {
  const float SWELL_HEIGHT = 1.3;  // For a unit of radius.
  const float SWELL_REACH = 6.0;   // In radii.
  const Bump APRON_DARKNESS = Bump(0.125, 1.6, 0.8);
  const float SETTLED_DUST = 0.25;
  for (int i = 0; i < shieldCount; ++i) {
    Landmark shield = unpackLandmark(shields[i]);
    float r = distance(p, shield.centre) / shield.radius;
    float swell = bell(r / SWELL_REACH);
    rock.height += SWELL_HEIGHT * shield.radius * swell;
    rock.darkness += bumpAt(APRON_DARKNESS, r) * (1.0 + 4.0 * rough) - SETTLED_DUST * dust * swell;
  }
}

// The brightness of the rayed craters' ejecta, in stops.
float raysAt(vec3 p) {
  const FractalNoise CLUMPS = FractalNoise(25.0, 0.85, 3, 32.0);
  const float SECTOR_FREQUENCY = 1.3;  // Around the crater.
  const float RAY_FREQUENCY = 5.0;
  const float RAY_FREQUENCY_PER_RADIUS = 0.06;  // Rays split as they go out.
  const float HALO_BRIGHTNESS = 0.8;
  const float HALO_REACH = 4.0;  // In radii.
  const float RAY_BRIGHTNESS = 0.7;
  const float RAY_REACH = 9.0;  // In radii.
  const float REACH_STOPS_BY_SECTOR = 2.2;
  const float REACH_STOPS_BY_RAY = 1.2;
  const vec2 RAY_EDGE = vec2(-0.1, 0.6);
  const float EDGE_CLUMPING = 0.4;
  const float EJECTA_CLUMPING = 0.5;
  if (rayCraterCount == 0) return 0.0;
  float clumps = worldFractal(p, CLUMPS);
  float sum = 0.0;
  int i = 0;
  do {
    Landmark crater = unpackLandmark(rayCraters[i]);
    float r = distance(p, crater.centre) / crater.radius;
    vec3 bearing = normalize(p - dot(p, crater.centre) * crater.centre + 1e-6);
    float sector = noise(bearing * SECTOR_FREQUENCY - noiseStart(float(i)));
    float ray =
        noise(bearing * (RAY_FREQUENCY + RAY_FREQUENCY_PER_RADIUS * r) + noiseStart(float(i)));
    float reach =
        RAY_REACH * exp2(dot(vec2(REACH_STOPS_BY_SECTOR, REACH_STOPS_BY_RAY), vec2(sector, ray)));
    sum += HALO_BRIGHTNESS * exp(-r / HALO_REACH) +
           RAY_BRIGHTNESS * rising(RAY_EDGE, ray + EDGE_CLUMPING * (clumps + sector)) *
               exp(-r / reach);
  } while (++i < rayCraterCount);
  return sum * (1.0 + EJECTA_CLUMPING * clumps);
}

// 1 on the side where most basins are. There the crust is thin and low, and lava floods it.
float nearSide(vec3 p) {
  vec3 sum = vec3(1e-6);
  for (int i = 0; i < basinCount; ++i) {
    Landmark basin = unpackLandmark(basins[i]);
    sum += basin.centre * basin.radius;
  }
  return dot(p, normalize(sum));
}
