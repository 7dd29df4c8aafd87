// The shape of the LAYERED painter's cloud: what the planet's flow has raised, with the storms'
// and the small eddies' own forms on it. Heights are as in cloudSource: 0 is a level deck, and
// about 1 the highest cloud.
#include "gas_giant/flow/storm.h"
#include "gas_giant/layered/turbulence.glsl"

uniform float detail;
uniform float mottling;

// What storms do to the cloud over them. See storm_texture.frag.
struct StormTexture {
  float folds;       // Strength of small folded filaments.
  float smoothness;  // 1 under the lid of a solid vortex.
  float convection;
  float height;
};

// Folded ribbons of bright cloud.
struct Ribbons {
  float height;
  float inside;  // 1 in a patch of filaments or a wake.
};

// The broad cloud at a point, on the scale of the planet's grid.
struct BroadCloud {
  float height;
  float turbulence;
  float shear;    // Of the jets, per interval.
  float patches;  // Slow noise that travels with the gas, with a spread of about 0.4.
  float sinLatitude;
  StormTexture storm;
  Ribbons ribbons;
};

struct CloudTops {
  float height;
  float crevice;     // Depth of a narrow gap between billows, from 0 to 1.
  float speckle;     // Fine light and shade, with a variance of about 1 on open deck.
  float clustering;  // Noise that gathers puffs into groups.
};

// 0 among the belts and zones, and 1 where eddies and spots take over from them.
float polarShare(float sinLatitude) { return smoothstep(0.35, 0.75, abs(sinLatitude)); }

// Lone vortices: bright eyes in dark rings, and dark eyes. `core` is 1 in either.
float vortexHeight(vec4 eddy, float core) {
  const vec4 SWIRLS = vec4(0.0, 0.0, 0.05, 0.03);
  const float RING_DEPTH = 0.12;
  const float CORE_DEPTH = 0.1;
  const float EYE_HEIGHT = 0.36;
  const vec2 EYE_EDGE = vec2(2.0, 3.2);
  return dot(SWIRLS, eddy) - RING_DEPTH * softLimit(eddy.x) - CORE_DEPTH * core +
         EYE_HEIGHT * rising(EYE_EDGE, eddy.x);
}

// Across a ribbon, in half widths: a trough, a steep front, and a long slope behind it.
float ribbonProfile(float across, float blur) {
  const float FRONT = 0.7;  // It is `blur` wide on either side.
  const vec2 BACK = vec2(-2.0, 0.3);
  const vec2 TROUGH = vec2(2.0, 1.1);  // Place and half width.
  const float TROUGH_DEPTH = 0.42;
  return within(FRONT + vec2(-blur, blur), across) * rising(BACK, across) -
         TROUGH_DEPTH * bell((across - TROUGH.x) / TROUGH.y);
}

// `texel` is of storm_ribbons.frag. The small eddies give the ribbons lobes and knots.
Ribbons ribbonsOf(vec4 texel, Eddies eddies, float spacing) {
  const float FREQUENCY = 45.0;        // Cycles per radian.
  const vec2 LOBES = vec2(0.45, 0.2);  // By large and by medium eddies, in half widths.
  const float SOLID_LOBES = 0.3;       // Share of those in a solid vortex.
  const float LEAST_BLUR = 0.1;
  const float BLUR_PER_RADIAN = 450.0;    // Of the samples' spacing.
  const vec2 HEIGHTS = vec2(0.42, 0.26);  // Of the thick ribbons and the thin.
  const vec2 KNOTS = vec2(0.4, -0.24);    // By mature and by large eddies.
  const float FLOOR = -0.08;              // Height of the gaps between.
  vec2 lobes = LOBES.x * eddies.large.x * vec2(1.0, -1.0) + LOBES.y * eddies.medium.x;
  vec2 across = kRibbonReach - texel.xy + lobes * mix(SOLID_LOBES, 1.0, texel.z);
  float blur = min(LEAST_BLUR + BLUR_PER_RADIAN * spacing, 1.0);
  float thick = ribbonProfile(across.x, blur);
  float height =
      HEIGHTS.x * thick + HEIGHTS.y * ribbonProfile(across.y, blur) * (1.0 - max(thick, 0.0));
  height *= max(1.0 + dot(KNOTS, vec2(eddies.mature.z, eddies.large.x)), 0.0);
  return Ribbons(texel.w * (height + FLOOR * texel.z) * resolved(FREQUENCY, spacing), texel.z);
}

// The small eddies' own folds within a storm: thick in the belts, and thinner toward the poles.
float foldHeight(Eddies eddies, float polar) {
  const vec4 THICK = vec4(0.0, 0.0, 0.2, 0.08);
  const vec4 THIN_IN_BELTS = vec4(0.0, 0.0, 0.09, 0.04);
  const vec4 THIN_AT_POLES = vec4(0.0, 0.0, 0.17, 0.1);
  const float LIFT = 0.08;
  return (1.0 - polar) * dot(THICK, eddies.mature) +
         dot(mix(THIN_IN_BELTS, THIN_AT_POLES, polar), eddies.large) + LIFT;
}

// Dark spots, which are the cores of small vortices, in patches away from the equator.
float spotDepth(Eddies eddies, BroadCloud broad) {
  const vec2 PATCH_EDGE = vec2(-0.4, 0.4);
  const float THIN_CLOUD_BIAS = 2.0;       // Patches favour thin cloud.
  const vec2 ONSET = vec2(0.3, 0.6);       // Sines of latitude.
  const vec2 SMALL_EDGE = vec2(0.5, 3.2);  // Of the vorticity.
  const vec2 LARGE_EDGE = vec2(0.8, 3.2);
  const float CLUMPING = 0.3;
  const float DEPTH = 0.75;
  const float MEAN = 0.06;  // Taken off, so that spots do not darken their band.
  float spots = rising(SMALL_EDGE, eddies.large.x - CLUMPING * eddies.mature.z) +
                rising(LARGE_EDGE, -eddies.mature.x);
  return DEPTH * (spots - MEAN) * rising(ONSET, abs(broad.sinLatitude)) *
         rising(PATCH_EDGE, broad.patches - THIN_CLOUD_BIAS * broad.height);
}

float crease(vec4 eddy) {
  const float ONSET = 0.6;
  return square(max(-eddy.z - ONSET, 0.0));
}

CloudTops cloudTopsOf(BroadCloud broad, Eddies eddies, float grain) {
  const vec2 VORTEX_EDGE = vec2(1.2, 3.0);  // Of the vorticity.
  const float FOLD_COVER = 0.6;  // How far ribbons, folds or a vortex hide smaller eddies.
  const vec2 BAND_VORTICES = vec2(0.15, 0.5);  // In a calm band, and for each unit of turbulence.
  const vec4 BILLOWS = vec4(-0.02, 0.0, 0.026, 0.014);
  const vec3 BILLOW_GAIN = vec3(0.6, 0.4, 0.7);  // Everywhere, by turbulence, and in patches.
  const vec3 ROUGHNESS = vec3(0.55, 0.45, 1.2);  // Everywhere, on open deck, and in a storm's core.
  const float ROUGHNESS_VARIETY = 0.3;
  const float LEAST_ROUGHNESS = 0.2;
  const vec4 CURDLES = vec4(0.75, 0.0, 0.65, 0.15);
  const vec4 WISPS = vec4(0.35, 0.0, 0.35, 0.1);
  const vec2 CURDLE_HEIGHT = vec2(0.034, 0.04);  // In the belts, and at the poles.
  const float COMBING = 1.3;                     // For each unit of shear.
  const float WISP_HEIGHT = 0.014;
  const vec3 CREVICES = vec3(0.035, 0.15, 0.03);  // On open deck, in folds, and among curdles.
  const vec2 GRAIN = vec2(1.7, 0.8);              // Under strong shear, and under none.
  const float CURDLE_SPECKLE = 0.7;
  const vec2 CLUSTERING = vec2(0.35, 0.25);  // By medium and by large eddies.

  StormTexture storm = broad.storm;
  float polar = polarShare(broad.sinLatitude);
  float folds = min(storm.folds, 1.0);
  float core = rising(VORTEX_EDGE, abs(eddies.mature.x));
  float open = (1.0 - storm.smoothness) * (1.0 - FOLD_COVER * folds);

  float vortices = mix(BAND_VORTICES.x + BAND_VORTICES.y * broad.turbulence, 1.0, polar);
  float height = broad.height + broad.ribbons.height +
                 detail * open * vortices * vortexHeight(eddies.mature, core);
  open *= 1.0 - FOLD_COVER * core;
  height += detail * open * dot(BILLOWS, eddies.large) *
            dot(BILLOW_GAIN, vec3(1.0, broad.turbulence, broad.patches));
  height += storm.folds * foldHeight(eddies, max(polar, storm.smoothness)) *
            (1.0 - FOLD_COVER * broad.ribbons.inside);
  height -= mottling * open * spotDepth(eddies, broad);

  float roughness =
      detail * dot(ROUGHNESS, vec3(1.0, open, storm.smoothness * storm.convection)) *
      max(1.0 + ROUGHNESS_VARIETY * (eddies.large.y + eddies.mature.y), LEAST_ROUGHNESS);
  // Shear combs lasting eddies into hair, so there the short-lived grain takes over.
  float lasting = 1.0 / (1.0 + square(COMBING * broad.shear * (1.0 - storm.smoothness)));
  float curdles = lasting * dot(CURDLES, eddies.medium);
  float wisps = lasting * dot(WISPS, eddies.small);
  height += roughness *
            (mix(CURDLE_HEIGHT.x, CURDLE_HEIGHT.y, polar * open) * curdles + WISP_HEIGHT * wisps);

  float crevice = crease(eddies.large) * dot(CREVICES.xy, vec2(open, folds)) +
                  crease(eddies.medium) * CREVICES.z * roughness * lasting;
  return CloudTops(
      height, detail * crevice,
      roughness * (CURDLE_SPECKLE * curdles + wisps + mix(GRAIN.x, GRAIN.y, lasting) * grain),
      CLUSTERING.x * eddies.medium.w + CLUSTERING.y * eddies.large.x);
}
