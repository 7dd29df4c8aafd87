// The shadows of hills. The caller reads heights toward the sun, each RELIEF_REACH_GROWTH times
// as far as the last and as much coarser, and keeps the greatest horizonSlope.

const float RELIEF_FIRST_REACH = 2.5;   // In samples.
const float RELIEF_REACH_GROWTH = 1.8;  // A factor.
const float RELIEF_LAST_REACH = 0.06;   // Radians.
// Radians. Nearer than this, the steps of an 8-bit height map would cast shadows of their own.
const float RELIEF_MAP_FIRST_REACH = 0.005;
const int RELIEF_MAP_READS = 5;       // From there to RELIEF_LAST_REACH.
const float RELIEF_HIGH_SUN = 0.4;    // The cosSun above which no slope is steep enough.
const float RELIEF_PENUMBRA = 0.035;  // Radians.

// Along the ground at p, which is on the unit sphere.
vec3 sunwardAlongGround(vec3 p, vec3 toSun, float cosSun) {
  return normalize(toSun - cosSun * p + vec3(1.0e-6));
}

// The elevation of ground that is `rise` higher and `reach` away, less the planet's curvature.
float horizonSlope(float rise, float reach) { return rise / reach - 0.5 * reach; }

// The share of the sun that a horizon leaves. `skylight` is what is left in full shadow.
float sunAboveHorizon(float horizon, float cosSun, float skylight) {
  float hidden =
      smoothstep(-RELIEF_PENUMBRA, RELIEF_PENUMBRA, horizon - max(cosSun, RELIEF_PENUMBRA));
  float lowSun = 1.0 - smoothstep(0.5 * RELIEF_HIGH_SUN, RELIEF_HIGH_SUN, abs(cosSun));
  return 1.0 - (1.0 - skylight) * hidden * lowSun;
}
