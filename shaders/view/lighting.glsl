// A planet's lighting, which the server, the studio, three.js and Godot share: a library of pure
// functions, then the parameters that the server resolves, and the functions that apply them.
//
// Vectors are in the planet's frame, with north at +Y, and lengths are in its radii. Dividing by
// `shape` turns the oblate planet into the unit sphere. White ground under a high sun is 1.
//
// All of it keeps to what WebGL 1 and Godot 3.2 accept: no structs, overloads, macros or do-while.
// Each constant is a literal on one line, from where Blender's port reads it.
#include "lighting/air.glsl"
#include "lighting/composition.glsl"
#include "lighting/relief_shadow.glsl"
#include "lighting/rings.glsl"
#include "lighting/surface.glsl"

// The fields of gasworks.v1.Lighting, which describes them.
uniform vec3 shape;
uniform float minnaertExponent;
uniform float glintStrength;
uniform float shadowHeight;
uniform float shadowSkylight;
uniform float cloudTopHeight;
uniform float nightLights;
uniform float daylightGlow;
uniform float glowLimbDarkening;
uniform float cloudAltitude;
uniform float billowHeight;
uniform float scaleHeight;
uniform float airRadius;
uniform vec3 rayleighDepth;
uniform float mieDepth;
uniform float mieAsymmetry;
uniform float fogDepth;
uniform vec3 fogColor;
uniform float airBrightness;
uniform float airSamples;

// `cosSlope` is the cosine of the sun's angle on the ground, and `sunShare` what hills leave of it.
vec3 groundReflection(vec3 color, float specular, float cosSlope, float sunShare, vec3 up,
                      vec3 toEye, vec3 toSun) {
  return color * (minnaert(cosSlope, dot(up, toEye), minnaertExponent) * sunShare) +
         vec3(glintStrength * specular * sunGlint(up, toEye, toSun));
}

// The cosine of the sun's angle on the cloud layer, from two opacities as for billowSlope.
float cosSunOnBillows(float here, float shading, float cosSun) {
  float slope = billowSlope(here, shading, cosSun, cloudAltitude, billowHeight);
  return billowHeight > 0.0 ? cosSunOnCloud(slope, cosSun) : cosSun;
}

// `cosSlope` is the cosine of the sun's angle on the cloud. The rest is as for cloudsOverGround.
vec3 cloudyReflection(vec3 reflected, vec4 clouds, float shading, float cosSlope, float cosView) {
  return cloudsOverGround(reflected, clouds, minnaert(cosSlope, cosView, minnaertExponent),
                          shading);
}

vec3 groundGlow(vec3 emission, float cloudCover, float cosSun, float cosView) {
  return visibleGlow(nightLights * emission, cosSun, cosView, cloudCover, daylightGlow,
                     glowLimbDarkening);
}

// The rest need air: a scaleHeight above 0.
vec3 airExtinction() { return rayleighDepth + vec3(mieDepth) + vec3(fogDepth) + vec3(1.0e-9); }

vec3 daylightAt(vec3 p, vec3 up, vec3 toSun) {
  return airDaylight(p, up, toSun, scaleHeight, airExtinction());
}

// Sunlight scattered toward the eye, along a line as for airSunlitShare. `ray` is toward the eye
// on the unit sphere.
vec3 airLight(vec3 closest, vec3 ray, float end, vec3 toSun, out vec3 transmittance) {
  vec3 sunRay = normalize(toSun / shape);
  vec3 share = airSunlitShare(closest, ray, end, sunRay, scaleHeight, airRadius, airExtinction(),
                              airSamples, transmittance);
  vec3 phases =
      airPhases(-dot(ray, sunRay), rayleighDepth, mieDepth, mieAsymmetry, fogColor * fogDepth);
  return airRadiance(share, phases, airExtinction(), airBrightness);
}
