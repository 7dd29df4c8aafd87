// Sunlight on ground and cloud, and the light that they give off themselves.
//
// cosSun and cosView are the cosines of the sun's and the eye's angles from the vertical.

const float MINNAERT_TWILIGHT = 0.06;     // Half the terminator's width, as a cosine.
const float MINNAERT_NIGHTFALL = -0.18;   // The cosSun at which twilight ends.
const float MINNAERT_LEAST_VIEW = 0.1;    // A cosView. The law has no bound at the limb.
const float GLINT_SHININESS = 70.0;       // Blinn's exponent.
const float GLINT_REFLECTANCE = 0.025;    // Of water, seen from straight above.
const float GLINT_SUNRISE = 0.15;         // The cosSun from which it has its full strength.
const float SUNSET_SLOPE_RATE = 6.0;      // Cosine on a slope, for each of cosSun.
const float SUNSET_SLOPE_COSINE = 0.1;    // On the steepest slope at the terminator.
const float CLOUD_STEEPEST_SLOPE = 0.1;   // Rise over run.
const float CLOUD_SHADOW_LOW_SUN = 0.2;   // The cosSun below which shadows grow no longer.
const float CLOUD_SHADOW_STRENGTH = 0.7;  // The share of sunlight that opaque cloud takes.
const float CLOUD_GLOW_BLOCKING = 0.85;   // The share of the ground's glow that it takes.
const float GLOW_FULL_NIGHT = -0.1;       // A cosSun.
const float GLOW_FULL_DAY = 0.2;          // A cosSun.

// Minnaert's law, with the terminator softened as haze and the sun's width soften it.
float minnaert(float cosSun, float cosView, float exponent) {
  float lit = 0.5 * (cosSun + sqrt(cosSun * cosSun + MINNAERT_TWILIGHT * MINNAERT_TWILIGHT));
  lit *= smoothstep(MINNAERT_NIGHTFALL, 0.0, cosSun);
  return pow(max(lit, 1.0e-9), exponent) * pow(max(cosView, MINNAERT_LEAST_VIEW), exponent - 1.0);
}

// The sun on rough water: Blinn's lobe with Schlick's Fresnel term.
float sunGlint(vec3 up, vec3 toEye, vec3 toSun) {
  vec3 halfway = normalize(toEye + toSun + vec3(1.0e-6));
  float fresnel = GLINT_REFLECTANCE + pow(max(1.0 - dot(halfway, toEye), 1.0e-6), 5.0);
  return fresnel * GLINT_SHININESS / 8.0 * pow(max(dot(up, halfway), 1.0e-6), GLINT_SHININESS) *
         smoothstep(0.0, GLINT_SUNRISE, dot(up, toSun));
}

// The cosine of the sun's angle on a slope, limited so that none catches a sun that has set.
float cosSunOnSlope(float cosFacing, float cosSun) {
  return min(cosFacing, SUNSET_SLOPE_RATE * cosSun + SUNSET_SLOPE_COSINE);
}

// The same on cloud whose top has this slope toward the sun. It matters little until the sun is
// low.
float cosSunOnCloud(float slope, float cosSun) {
  float steepness = slope / CLOUD_STEEPEST_SLOPE;
  float limited = steepness * inversesqrt(1.0 + steepness * steepness);
  return cosSunOnSlope(cosSun - CLOUD_STEEPEST_SLOPE * limited, cosSun);
}

// The direction of the cloud that shades the ground at p.
vec3 cloudShadingPlace(vec3 p, vec3 up, vec3 toSun, float altitude) {
  float cosSun = dot(up, toSun);
  return normalize(p + altitude * ((toSun - cosSun * up) / max(cosSun, CLOUD_SHADOW_LOW_SUN)));
}

// The slope of cloud toward the sun, from its opacities here and at cloudShadingPlace. Thicker
// cloud is taller, and opaque cloud is `height` tall.
float billowSlope(float here, float shading, float cosSun, float altitude, float height) {
  float run = max(altitude, height) / max(cosSun, CLOUD_SHADOW_LOW_SUN);
  return height * (shading - here) / max(run, 1.0e-9);
}

// What the ground reflects, as it is seen through a layer of cloud. `clouds` is premultiplied,
// `lit` is its Minnaert factor, and `shading` is the opacity at cloudShadingPlace.
vec3 cloudsOverGround(vec3 reflected, vec4 clouds, float lit, float shading) {
  return reflected * (1.0 - CLOUD_SHADOW_STRENGTH * shading) * (1.0 - clouds.a) + clouds.rgb * lit;
}

// `byDay` is the share of the emission that shows by day, and `limbLoss` that lost at the limb.
vec3 visibleGlow(vec3 emission, float cosSun, float cosView, float cloudCover, float byDay,
                 float limbLoss) {
  float night = 1.0 - smoothstep(GLOW_FULL_NIGHT, GLOW_FULL_DAY, cosSun);
  return emission * mix(byDay, 1.0, night) * (1.0 - limbLoss * (1.0 - max(cosView, 0.0))) *
         (1.0 - CLOUD_GLOW_BLOCKING * cloudCover);
}
