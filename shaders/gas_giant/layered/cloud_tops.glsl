// The shape of the LAYERED painter's cloud: what the planet's flow has raised, with the storms'
// and the small eddies' own forms on it. Heights are as in cloudSource: 0 is a level deck, and
// about 1 the highest cloud.
#include "gas_giant/flow/storm.h"
#include "gas_giant/layered/storm_texels.glsl"
#include "gas_giant/layered/turbulence.glsl"

uniform float detail;
uniform float mottling;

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
float vortexHeight(EddyOctave eddy, float core) {
  const float BILLOW_HEIGHT = 0.05;
  const float DYE_HEIGHT = 0.03;
  const float RING_DEPTH = 0.12;
  const float CORE_DEPTH = 0.1;
  const float EYE_HEIGHT = 0.36;
  const vec2 EYE_EDGE = vec2(2.0, 3.2);
  return BILLOW_HEIGHT * billowOf(eddy) + DYE_HEIGHT * eddy.dye -
         RING_DEPTH * softLimit(eddy.vorticity) - CORE_DEPTH * core +
         EYE_HEIGHT * rising(EYE_EDGE, eddy.vorticity);
}

// Across a ribbon, in half widths: a trough, a steep front, and a long slope behind it.
float ribbonProfile(float across, float blur) {
  const float FRONT = 0.7;  // It is `blur` wide on either side.
  const vec2 BACK = vec2(-2.0, 0.3);
  const float TROUGH_CENTRE = 2.0;
  const float TROUGH_HALF_WIDTH = 1.1;
  const float TROUGH_DEPTH = 0.42;
  return within(FRONT + vec2(-blur, blur), across) * rising(BACK, across) -
         TROUGH_DEPTH * bell((across - TROUGH_CENTRE) / TROUGH_HALF_WIDTH);
}

// The small eddies give the ribbons lobes and knots.
Ribbons ribbonsOf(RibbonTexel texel, Eddies eddies, float spacing) {
  const float FREQUENCY = 45.0;    // Cycles per radian.
  const float LARGE_LOBES = 0.45;  // By large eddies, in half widths.
  const float MEDIUM_LOBES = 0.2;
  const float SOLID_LOBES = 0.3;  // Share of those in a solid vortex.
  const float LEAST_BLUR = 0.1;
  const float BLUR_PER_RADIAN = 450.0;  // Of the samples' spacing.
  const float THICK_HEIGHT = 0.42;
  const float THIN_HEIGHT = 0.26;
  const float KNOTS_BY_MATURE_EDDIES = 0.4;
  const float KNOTS_BY_LARGE_EDDIES = -0.24;
  const float FLOOR = -0.08;  // Height of the gaps between ribbons.
  float largeLobes = LARGE_LOBES * eddies.large.vorticity;
  float mediumLobes = MEDIUM_LOBES * eddies.medium.vorticity;
  float lobeShare = mix(SOLID_LOBES, 1.0, texel.inside);
  float blur = min(LEAST_BLUR + BLUR_PER_RADIAN * spacing, 1.0);
  float thick =
      ribbonProfile(kRibbonReach - texel.nearThick + (mediumLobes + largeLobes) * lobeShare, blur);
  float thin =
      ribbonProfile(kRibbonReach - texel.nearThin + (mediumLobes - largeLobes) * lobeShare, blur);
  float height = THICK_HEIGHT * thick + THIN_HEIGHT * thin * (1.0 - max(thick, 0.0));
  float knots = KNOTS_BY_MATURE_EDDIES * billowOf(eddies.mature) +
                KNOTS_BY_LARGE_EDDIES * eddies.large.vorticity;
  height *= max(1.0 + knots, 0.0);
  return Ribbons(texel.strength * (height + FLOOR * texel.inside) * resolved(FREQUENCY, spacing),
                 texel.inside);
}

// The small eddies' own folds within a storm: thick in the belts, and thinner toward the poles.
float foldHeight(Eddies eddies, float polar) {
  const float THICK_BY_BILLOW = 0.2;
  const float THICK_BY_DYE = 0.08;
  const float BELT_THIN_BY_BILLOW = 0.09;
  const float BELT_THIN_BY_DYE = 0.04;
  const float POLAR_THIN_BY_BILLOW = 0.17;
  const float POLAR_THIN_BY_DYE = 0.1;
  const float LIFT = 0.08;
  float thick = THICK_BY_BILLOW * billowOf(eddies.mature) + THICK_BY_DYE * eddies.mature.dye;
  float thin = mix(BELT_THIN_BY_BILLOW, POLAR_THIN_BY_BILLOW, polar) * billowOf(eddies.large) +
               mix(BELT_THIN_BY_DYE, POLAR_THIN_BY_DYE, polar) * eddies.large.dye;
  return (1.0 - polar) * thick + thin + LIFT;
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
  float spots = rising(SMALL_EDGE, eddies.large.vorticity - CLUMPING * billowOf(eddies.mature)) +
                rising(LARGE_EDGE, -eddies.mature.vorticity);
  return DEPTH * (spots - MEAN) * rising(ONSET, abs(broad.sinLatitude)) *
         rising(PATCH_EDGE, broad.patches - THIN_CLOUD_BIAS * broad.height);
}

float crease(EddyOctave eddy) {
  const float ONSET = 0.6;
  return square(max(-billowOf(eddy) - ONSET, 0.0));
}

// The swell that large eddies give an open deck.
float eddySwell(EddyOctave eddy) {
  const float BY_VORTICITY = -0.02;
  const float BY_BILLOW = 0.026;
  const float BY_DYE = 0.014;
  return BY_VORTICITY * eddy.vorticity + (BY_BILLOW * billowOf(eddy) + BY_DYE * eddy.dye);
}

// The lumpy texture of medium eddies.
float curdlePattern(EddyOctave eddy) {
  const float BY_VORTICITY = 0.75;
  const float BY_BILLOW = 0.65;
  const float BY_DYE = 0.15;
  return BY_VORTICITY * eddy.vorticity + (BY_BILLOW * billowOf(eddy) + BY_DYE * eddy.dye);
}

// The faint texture of small eddies.
float wispPattern(EddyOctave eddy) {
  const float BY_VORTICITY = 0.35;
  const float BY_BILLOW = 0.35;
  const float BY_DYE = 0.1;
  return BY_VORTICITY * eddy.vorticity + (BY_BILLOW * billowOf(eddy) + BY_DYE * eddy.dye);
}

CloudTops cloudTopsOf(BroadCloud broad, Eddies eddies, float grain) {
  const vec2 VORTEX_EDGE = vec2(1.2, 3.0);  // Of the vorticity.
  const float FOLD_COVER = 0.6;  // How far ribbons, folds or a vortex hide smaller eddies.
  const float CALM_BAND_VORTICES = 0.15;
  const float VORTICES_BY_TURBULENCE = 0.5;
  const float BILLOW_GAIN = 0.6;
  const float BILLOW_GAIN_BY_TURBULENCE = 0.4;
  const float BILLOW_GAIN_IN_PATCHES = 0.7;
  const float ROUGHNESS = 0.55;
  const float OPEN_DECK_ROUGHNESS = 0.45;
  const float STORM_CORE_ROUGHNESS = 1.2;
  const float ROUGHNESS_VARIETY = 0.3;
  const float LEAST_ROUGHNESS = 0.2;
  const float BELT_CURDLE_HEIGHT = 0.034;
  const float POLAR_CURDLE_HEIGHT = 0.04;
  const float COMBING = 1.3;  // For each unit of shear.
  const float WISP_HEIGHT = 0.014;
  const float OPEN_DECK_CREVICES = 0.035;
  const float FOLD_CREVICES = 0.15;
  const float CURDLE_CREVICES = 0.03;
  const float SHEARED_GRAIN = 1.7;
  const float UNSHEARED_GRAIN = 0.8;
  const float CURDLE_SPECKLE = 0.7;
  const float CLUSTERING_BY_MEDIUM_EDDIES = 0.35;
  const float CLUSTERING_BY_LARGE_EDDIES = 0.25;

  StormTexture storm = broad.storm;
  float polar = polarShare(broad.sinLatitude);
  float folds = min(storm.folds, 1.0);
  float core = rising(VORTEX_EDGE, abs(eddies.mature.vorticity));
  float open = (1.0 - storm.smoothness) * (1.0 - FOLD_COVER * folds);

  float vortices = mix(CALM_BAND_VORTICES + VORTICES_BY_TURBULENCE * broad.turbulence, 1.0, polar);
  float height = broad.height + broad.ribbons.height +
                 detail * open * vortices * vortexHeight(eddies.mature, core);
  open *= 1.0 - FOLD_COVER * core;
  height += detail * open * eddySwell(eddies.large) *
            (BILLOW_GAIN + BILLOW_GAIN_BY_TURBULENCE * broad.turbulence +
             BILLOW_GAIN_IN_PATCHES * broad.patches);
  height += storm.folds * foldHeight(eddies, max(polar, storm.smoothness)) *
            (1.0 - FOLD_COVER * broad.ribbons.inside);
  height -= mottling * open * spotDepth(eddies, broad);

  float roughness =
      detail *
      (ROUGHNESS + OPEN_DECK_ROUGHNESS * open +
       STORM_CORE_ROUGHNESS * (storm.smoothness * storm.convection)) *
      max(1.0 + ROUGHNESS_VARIETY * (eddies.large.wayBack.x + eddies.mature.wayBack.x),
          LEAST_ROUGHNESS);
  // Shear combs lasting eddies into hair, so there the short-lived grain takes over.
  float lasting = 1.0 / (1.0 + square(COMBING * broad.shear * (1.0 - storm.smoothness)));
  float curdles = lasting * curdlePattern(eddies.medium);
  float wisps = lasting * wispPattern(eddies.small);
  height += roughness * (mix(BELT_CURDLE_HEIGHT, POLAR_CURDLE_HEIGHT, polar * open) * curdles +
                         WISP_HEIGHT * wisps);

  float crevice = crease(eddies.large) * (OPEN_DECK_CREVICES * open + FOLD_CREVICES * folds) +
                  crease(eddies.medium) * CURDLE_CREVICES * roughness * lasting;
  return CloudTops(height, detail * crevice,
                   roughness * (CURDLE_SPECKLE * curdles + wisps +
                                mix(SHEARED_GRAIN, UNSHEARED_GRAIN, lasting) * grain),
                   CLUSTERING_BY_MEDIUM_EDDIES * eddies.medium.dye +
                       CLUSTERING_BY_LARGE_EDDIES * eddies.large.vorticity);
}
