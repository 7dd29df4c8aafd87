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
  const vec3 RIM = vec3(1.0, 1.05, 0.14);  // Height, place and half width.
  const vec3 OUTER_RING = vec3(0.4, 1.45, 0.16);
  const vec2 RING_RELIEF = vec2(0.1, 0.35);  // Height and ruggedness.
  const vec2 ROUGHNESS = vec2(0.03, 0.8);    // Of the floor and the rings.
  const float SETTLED_DUST = 0.3;
  float hollow = 0.0;
  for (int i = 0; i < basinCount; ++i) {
    float r = distance(p, basins[i].xyz) / basins[i].w;
    float rings =
        RIM.x * bell((r - RIM.y) / RIM.z) + OUTER_RING.x * bell((r - OUTER_RING.y) / OUTER_RING.z);
    rock.height = mix(rock.height, ROUGHNESS.x * rough - DEPTH, within(WALL, r)) +
                  RING_RELIEF.x * rings * (1.0 + ROUGHNESS.y * rough);
    rock.rugged = rock.rugged * rising(FLOOR, r) + RING_RELIEF.y * rings;
    hollow = max(hollow, within(FLOOR, r));
  }
  rock.darkness -= SETTLED_DUST * dust * hollow;
}

// The swell of the crust under each volcano, and the apron of lava around it.
void addShieldSwells(vec3 p, float rough, inout Bedrock rock) {
  const vec2 SWELL = vec2(1.3, 6.0);         // Height and reach, for a radius of 1.
  const vec3 APRON = vec3(0.125, 1.6, 0.8);  // Darkness, place and half width.
  const float SETTLED_DUST = 0.25;
  for (int i = 0; i < shieldCount; ++i) {
    float r = distance(p, shields[i].xyz) / shields[i].w;
    float swell = bell(r / SWELL.y);
    rock.height += SWELL.x * shields[i].w * swell;
    rock.darkness +=
        APRON.x * bell((r - APRON.y) / APRON.z) * (1.0 + 4.0 * rough) - SETTLED_DUST * dust * swell;
  }
}

// In stops.
float raysAt(vec3 p) {
  const vec4 CLUMPS = vec4(25.0, 0.85, 3.0, 32.0);
  const vec3 FREQUENCIES = vec3(1.3, 5.0, 0.06);  // Of sectors, of rays, and added for each radius.
  const vec2 HALO = vec2(0.8, 4.0);               // Brightness, and reach in radii.
  const vec2 RAYS = vec2(0.7, 9.0);
  const vec2 REACH_STOPS = vec2(2.2, 1.2);  // By sector and by ray.
  const vec2 RAY_EDGE = vec2(-0.1, 0.6);
  const vec2 CLUMPING = vec2(0.4, 0.5);  // Of a ray's edge, and of all the ejecta.
  if (rayCraterCount == 0) return 0.0;
  float clumps = worldFractal(p, CLUMPS);
  float sum = 0.0;
  int i = 0;
  do {
    vec4 crater = rayCraters[i];
    float r = distance(p, crater.xyz) / crater.w;
    vec3 bearing = normalize(p - dot(p, crater.xyz) * crater.xyz + 1e-6);
    float sector = noise(bearing * FREQUENCIES.x - noiseStart(float(i)));
    float ray = noise(bearing * (FREQUENCIES.y + FREQUENCIES.z * r) + noiseStart(float(i)));
    float reach = RAYS.y * exp2(dot(REACH_STOPS, vec2(sector, ray)));
    sum += HALO.x * exp(-r / HALO.y) +
           RAYS.x * rising(RAY_EDGE, ray + CLUMPING.x * (clumps + sector)) * exp(-r / reach);
  } while (++i < rayCraterCount);
  return sum * (1.0 + CLUMPING.y * clumps);
}

// 1 on the side where most basins are. There the crust is thin and low, and lava floods it.
float nearSide(vec3 p) {
  vec3 sum = vec3(1e-6);
  for (int i = 0; i < basinCount; ++i) sum += basins[i].xyz * basins[i].w;
  return dot(p, normalize(sum));
}
