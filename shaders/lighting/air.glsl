// Sunlight scattered once by air that thins exponentially above the unit sphere.
//
// A depth is an optical depth straight up from the ground. `extinction` is the sum of them all.

const float AIR_PI = 3.14159265358979;
const float AIR_ERFC_FIT = 2.7889;           // Ren and MacKenzie's constant.
const float AIR_DEEPEST = 20.0;              // Scale heights underground. Keeps densities finite.
const float AIR_SKYLIGHT_LOW_SUN = 0.03;     // The cosSun below which skylight reddens no more.
const float AIR_SKYLIGHT_EXTINCTION = 0.25;  // As a share of the sunbeam's.
const float AIR_FAR_SIDE = -1000.0;          // An `end` for a line that misses the ground.
const int AIR_MOST_SAMPLES = 64;             // WebGL 1 needs a constant bound on a loop.

// exp(x^2) erfc(x) for x >= 0, to 0.4% (Ren and MacKenzie, 2007).
float scaledErfc(float x) {
  return AIR_ERFC_FIT / ((AIR_ERFC_FIT - 1.0) * sqrt(AIR_PI) * x +
                         sqrt(AIR_PI * x * x + AIR_ERFC_FIT * AIR_ERFC_FIT));
}

float airDensity(float radius, float scaleHeight) {
  return exp(min((1.0 - radius) / scaleHeight, AIR_DEEPEST));
}

// The air from p to space along a direction, in vertical columns: Chapman's function. A line that
// dips below the ground meets so much that it serves as the planet's shadow.
float airColumn(vec3 p, vec3 direction, float scaleHeight) {
  float radius = length(p);
  float up = dot(p, direction) / radius;
  float grazing = sqrt(0.5 * radius / scaleHeight);
  float outward =
      airDensity(radius, scaleHeight) * sqrt(AIR_PI) * grazing * scaledErfc(grazing * abs(up));
  float lowest = radius * sqrt(max(1.0 - up * up, 0.0));
  float whole = airDensity(lowest, scaleHeight) * sqrt(2.0 * AIR_PI * lowest / scaleHeight);
  return up >= 0.0 ? outward : max(whole - outward, outward);
}

// From p to space.
vec3 airTransmittance(vec3 p, vec3 direction, float scaleHeight, vec3 extinction) {
  return exp(-extinction * airColumn(p, direction, scaleHeight));
}

// The share of sunlight that reaches the ground at p. Much of what the air takes from the beam
// still comes down as skylight.
vec3 airDaylight(vec3 p, vec3 up, vec3 toSun, float scaleHeight, vec3 extinction) {
  vec3 raisedSun = normalize(toSun + max(AIR_SKYLIGHT_LOW_SUN - dot(up, toSun), 0.0) * up);
  return pow(airTransmittance(p, raisedSun, scaleHeight, extinction) + vec3(1.0e-9),
             vec3(AIR_SKYLIGHT_EXTINCTION));
}

// Cornette and Shanks' phase function, with a mean of 1.
float miePhase(float cosine, float g) {
  return 1.5 * (1.0 - g * g) / (2.0 + g * g) * (1.0 + cosine * cosine) /
         pow(1.0 + g * g - 2.0 * g * cosine, 1.5);
}

// The sum of each depth times its phase function, for light turned through an angle with this
// cosine. `fog` is the fog's colour times its depth.
vec3 airPhases(float cosine, vec3 rayleighDepth, float mieDepth, float mieAsymmetry, vec3 fog) {
  return rayleighDepth * 0.75 * (1.0 + cosine * cosine) +
         vec3(mieDepth * miePhase(cosine, mieAsymmetry)) + fog;
}

// The share of the line closest + t * toEye that sunlit air fills, from space down to t = `end`.
// `closest` is the line's nearest point to the centre.
vec3 airSunlitShare(vec3 closest, vec3 toEye, float end, vec3 toSun, float scaleHeight,
                    float airRadius, vec3 extinction, float samples, out vec3 transmittance) {
  float start = sqrt(max(airRadius * airRadius - dot(closest, closest), 0.0));
  float stride = (clamp(end, -start, start) - start) / samples;
  // Each stretch scatters exactly what it takes from the line of sight, so few samples are needed.
  vec3 before = vec3(1.0);
  vec3 scattered = vec3(0.0);
  for (int i = 1; i <= AIR_MOST_SAMPLES; i++) {
    vec3 p = closest + (start + float(i) * stride) * toEye;
    vec3 after = airTransmittance(p, toEye, scaleHeight, extinction);
    scattered += max(before - after, vec3(0.0)) *
                 airTransmittance(p - 0.5 * stride * toEye, toSun, scaleHeight, extinction);
    before = after;
    if (float(i) >= samples) {
      break;
    }
  }
  transmittance = before;
  return scattered;
}

// The light of that air. White ground sends the sun's into pi steradians, and air into 4 pi.
vec3 airRadiance(vec3 sunlitShare, vec3 phases, vec3 extinction, float brightness) {
  return 0.25 * brightness * sunlitShare * phases / extinction;
}
