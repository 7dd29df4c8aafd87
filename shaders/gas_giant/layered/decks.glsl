// The colour of the LAYERED painter's cloud. Colours here are square roots of linear light, which
// mix more as the eye and layered cloud both behave. `tone` runs from -1 in a gap to 1 on the
// highest cloud.
#include "gas_giant/pigments/pigments.glsl"
#include "lib/sphere.glsl"

uniform float deckRelief;
uniform float puffs;
uniform float hues;
uniform float enhancement;

// Thinning cloud first bares the deck's own pigment; only a real gap shows the depths. The deck's
// `pigment`, as for `pigmented`, is added here too, as two powers cost twice as much as one.
vec3 thinned(vec3 root, float pigment, float thinning, float sinLatitude, float lid) {
  const float BARED_PIGMENT = 1.4;    // How much richer thin cloud is at the equator.
  const float PIGMENT_FALLOFF = 3.0;  // With the squared sine of latitude.
  const float THIN_OPENNESS = 0.6;    // Share of the depths that the first thinning lets through.
  const float LID_TINT = 0.5;         // A vortex is deep, so its gaps keep its colour.
  const float LID_SHADE = 0.45;
  float lowLatitude = max(1.0 - PIGMENT_FALLOFF * square(sinLatitude), 0.0);
  float bared = BARED_PIGMENT * lowLatitude * thinning * (1.0 - thinning);
  root = pigmented(root, (1.0 + pigment) * (1.0 + bared) - 1.0);
  vec3 depths = mix(sqrt(deepColor), LID_SHADE * root, LID_TINT * lid);
  return mix(root, depths, thinning * mix(THIN_OPENNESS, 1.0, thinning));
}

// Fresh, high cloud covers a bright deck sooner than a dark one, and haze dulls it at the poles.
// A vortex stains its own.
vec3 whitened(vec3 root, float tone, float polar, float lid) {
  const float COVER_OVER_BLACK = 0.08;
  const float COVER_BY_BRIGHTNESS = 0.6;  // Added over a white deck.
  const float BELT_HIGH_COVER = 0.7;      // Added on the highest cloud.
  const float POLAR_HIGH_COVER = 0.1;
  const float OWN_LIGHT = 0.1;  // Low cloud is darker, and high lighter, in any colour.
  const float OWN_LIGHT_LIMIT = 0.2;
  const float LID_STAIN = 0.35;
  float cover = COVER_OVER_BLACK + COVER_BY_BRIGHTNESS * square(brightest(root)) +
                mix(BELT_HIGH_COVER, POLAR_HIGH_COVER, polar) * tone * tone;
  cover *= 1.0 - LID_STAIN * lid * (1.0 - polar);
  return mix(root, sqrt(highColor), min(max(tone, 0.0) * cover, 1.0)) *
         (1.0 + OWN_LIGHT * min(tone, OWN_LIGHT_LIMIT));
}

// Positive is warmer.
vec3 tinted(vec3 root, float hue) {
  const vec3 WARMTH = vec3(0.036, 0.0, -0.05);
  return root * (1.0 + hues * hue * WARMTH);
}

// The upper deck's rim is bright, and shades the cloud just below it.
float deckRim(float height) {
  const float EDGE = 0.25;
  const float WIDTH = 0.14;
  const float SHADOW = 0.9;
  const float LIGHT = 0.32;
  float across = (height - EDGE) / WIDTH;
  return across / (1.0 + across * across) * (across < 0.0 ? SHADOW : LIGHT);
}

// Slopes that face the equator get more sun on average, and a slight lean to the east shows the
// relief of the equator too.
vec3 meanSunward(vec3 p) {
  const float EASTWARD_LEAN = 0.5;
  return vec3(EASTWARD_LEAN * p.z, -p.y, -EASTWARD_LEAN * p.x);
}

// Light and shade that hold under any sun.
vec3 withRelief(vec3 root, vec3 p, float height, float crevice) {
  const float DECK_STEP = 1.2;    // Brighter decks stand higher, by this for each unit of colour.
  const float STEEPNESS = 0.007;  // Radians of distance for a unit of height.
  const float SLOPE_SHADE = 0.7;
  const float CREVICE_SHADE = 2.5;
  const vec3 SHADE = vec3(0.1, 0.083, 0.063);  // Shadows are blue.
  const float BRIGHT_FILL = 1.25;              // Bright cloud lights its own shadows.
  float slope = STEEPNESS * dot(gradientOf(height + DECK_STEP * root.b, p), meanSunward(p));
  float light = deckRim(height) - deckRim(0.0) - SLOPE_SHADE * softLimit(slope) -
                CREVICE_SHADE * softLimit(crevice);
  // Beyond the natural 1, relief grows faster, so that the rest of its range is worth having.
  light *= deckRelief * max(deckRelief, 1.0);
  return root * exp(light * SHADE * (BRIGHT_FILL - square(brightest(root))));
}

// Fine light and shade, which bright cloud mostly scatters away.
vec3 speckled(vec3 root, float speckle) {
  const float STRENGTH_ON_BLACK = 0.032;
  const float STRENGTH_ON_WHITE = 0.011;
  float strength = mix(STRENGTH_ON_BLACK, STRENGTH_ON_WHITE, square(brightest(root)));
  return root * max(1.0 + strength * speckle, 0.0);
}

// Small bright clouds, in clusters on storms and on the highest deck. When there are many, they
// spread over every deck that has `strength` of texture.
vec3 withPuffs(vec3 root, vec3 p, float lift, float clustering, float grain, float strength) {
  const vec2 CLUSTER_EDGE = vec2(0.8, 1.7);
  const vec2 PUFF_EDGE = vec2(-0.6, 1.4);  // Of the grain.
  const float STEEPNESS = 0.0012;          // Radians of distance for a puff's height.
  const float PUFF_BRIGHTNESS = 0.13;
  const float FAR_SIDE_SHADE = 0.09;
  const float SPREAD = 0.4;
  float spread = SPREAD * max(puffs - 1.0, 0.0) * min(strength, 1.0);
  float cluster = min(puffs, 1.0) * rising(CLUSTER_EDGE, clustering + spread + sqrt(puffs) * lift);
  float puff = cluster * rising(PUFF_EDGE, grain);
  float shade = softLimit(STEEPNESS * dot(gradientOf(puff, p), meanSunward(p)));
  return root * (1.0 + (PUFF_BRIGHTNESS * puff - FAR_SIDE_SHADE * shade));
}

// What those who process JunoCam's pictures do: stretch the saturation, and balance the poles' dim
// grey toward blue. The stretch of contrast is made in the cloud's height.
vec3 enhanced(vec3 root, float tone, float sinLatitude) {
  const float SATURATION = 0.55;
  const vec3 POLAR_BLUE = vec3(-0.24, -0.11, -0.01);
  const vec2 BLUE_ONSET = vec2(0.55, 0.95);  // Sines of latitude.
  const float HIGH_CLOUD_CLEARING = 1.3;     // High cloud stays white.
  float blue = rising(BLUE_ONSET, abs(sinLatitude)) * max(1.0 - HIGH_CLOUD_CLEARING * tone, 0.0);
  return pigmented(root * exp(enhancement * blue * POLAR_BLUE), SATURATION * enhancement);
}
