/** Finds rays and reads the planet from its maps, for the lighting that the server shares. */

export const VERTEX_SHADER = `#version 300 es
out vec2 place;
void main() {
  place = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0;
  gl_Position = vec4(place, 0.0, 1.0);
}`;

/**
 * Follows shaders/view/lighting.glsl. FLAT, LIT, GROUND, SHADOWS, CLOUDS, EMISSION, RINGS, AIR and
 * DETAIL are defined as 0 or 1.
 */
export const FRAGMENT_SHADER = `
in vec2 place;
out vec4 pixel;

const float PI = 3.14159265;

uniform sampler2D colorMap, normalMap, specularMap, heightMap, cloudsMap, emissionMap, ringsMap;
uniform sampler2D colorDetail, normalDetail, specularDetail, cloudsDetail;
uniform vec4 detailBox;  // Left, top, width and height, as shares of a whole map.
uniform vec2 halfView;   // In planet radii.
uniform vec2 mapCenter;
uniform mat3 cameraToPlanet;
uniform vec3 toSun;
uniform vec2 ringRadii;  // Of the ends of its map.
uniform float seaLevel;  // In the height map.

vec3 decoded(vec3 c) { return mix(c / 12.92, pow((c + 0.055) / 1.055, vec3(2.4)), step(0.04045, c)); }
vec3 encoded(vec3 c) {
  c = clamp(c, 0.0, 1.0);
  return mix(12.92 * c, 1.055 * pow(c, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, c));
}

// A place on the maps, with its derivatives, which must not jump at longitude 180.
struct Spot { vec2 uv, dx, dy; };

Spot spotAt(vec2 uv) {
  vec2 dx = dFdx(uv);
  vec2 dy = dFdy(uv);
  return Spot(uv, dx - round(dx), dy - round(dy));
}

vec2 mapPlace(vec3 p) { return 0.5 + vec2(atan(-p.z, p.x + 1e-9) / 2.0, -asin(clamp(p.y, -1.0, 1.0))) / PI; }

Spot spotToward(vec3 p) { return spotAt(mapPlace(p)); }

vec4 read(sampler2D map, Spot spot) { return textureGrad(map, spot.uv, spot.dx, spot.dy); }

vec4 read(sampler2D map, sampler2D detail, Spot spot) {
  vec4 value = read(map, spot);
#if DETAIL
  const float FEATHER = 0.02;
  vec2 uv = vec2(fract(spot.uv.x - detailBox.x), spot.uv.y - detailBox.y) / detailBox.zw;
  vec2 inside = clamp(min(uv, 1.0 - uv) / FEATHER, 0.0, 1.0);
  value = mix(value, read(detail, Spot(uv, spot.dx / detailBox.zw, spot.dy / detailBox.zw)), inside.x * inside.y);
#endif
  return value;
}

// The colour or the chosen map, as it is stored.
vec3 unlit(Spot spot) {
  vec4 value = read(colorMap, colorDetail, spot);
  return value.rgb * value.a;
}

vec4 ringsAt(vec3 p) {
  float u = (length(p.xz) - ringRadii.x) / (ringRadii.y - ringRadii.x);
  vec4 rings = texture(ringsMap, vec2(u, 0.5));
  return vec4(decoded(rings.rgb), u < 0.0 || u > 1.0 ? 0.0 : rings.a);
}

// Averaged over a footprint, in radians. The map also has the sea's floor.
float heightAt(vec3 p, float footprint) {
  float texels = footprint * float(textureSize(heightMap, 0).y) / PI;
  return max(textureLod(heightMap, mapPlace(p), log2(texels)).r, seaLevel);
}

// The share of the sun that the ground toward it leaves in view.
float sunAboveRelief(vec3 p, float footprint, float cosSun) {
  if (abs(cosSun) >= RELIEF_HIGH_SUN) return 1.0;
  vec3 sunward = sunwardAlongGround(p, toSun, cosSun);
  float here = heightAt(p, footprint);
  float horizon = -1.0;
  float reach = max(RELIEF_FIRST_REACH * footprint, RELIEF_MAP_FIRST_REACH);
  do {
    float there = heightAt(normalize(p + reach * sunward), reach / RELIEF_FIRST_REACH);
    horizon = max(horizon, horizonSlope(shadowHeight * (there - here), reach));
  } while ((reach *= RELIEF_REACH_GROWTH) < RELIEF_LAST_REACH);
  return sunAboveHorizon(horizon, cosSun, shadowSkylight);
}

vec3 groundLight(vec3 p, float footprint, vec3 toEye, float ringShadow) {
  Spot spot = spotToward(p);
  vec3 up = normalize(p / shape);
  float cosSun = dot(up, toSun);
  float cosView = dot(up, toEye);
  float cosSlope = cosSun;
  float sunShare = 1.0;
  float specular = 0.0;
#if GROUND
  vec3 east = normalize(vec3(up.z, 0.0, -up.x) + 1e-9);
  vec3 normal = mat3(east, cross(up, east), up) * (2.0 * read(normalMap, normalDetail, spot).xyz - 1.0);
  cosSlope = cosSunOnSlope(dot(normalize(normal), toSun), cosSun);
  specular = read(specularMap, specularDetail, spot).r;
#endif
#if SHADOWS
  sunShare = sunAboveRelief(p, footprint, cosSun);
#endif
  vec3 reflected = groundReflection(decoded(unlit(spot)), specular, cosSlope, sunShare, up, toEye, toSun);
  vec4 clouds = vec4(0.0);
#if CLOUDS
  clouds = read(cloudsMap, cloudsDetail, spot);
  clouds.rgb = decoded(clouds.rgb) * clouds.a;
  Spot above = Spot(mapPlace(cloudShadingPlace(p, up, toSun, cloudAltitude)), spot.dx, spot.dy);
  float shading = read(cloudsMap, cloudsDetail, above).a;
  reflected = cloudyReflection(reflected, clouds, shading, cosSunOnBillows(clouds.a, shading, cosSun), cosView);
#endif
#if AIR
  reflected *= daylightAt(p, up, toSun);
#endif
  vec3 glow = vec3(0.0);
#if EMISSION
  glow = groundGlow(decoded(read(emissionMap, spot).rgb), clouds.a, cosSun, cosView);
#endif
  return reflected * ringShadow + glow;
}

void main() {
#if FLAT
  vec2 uv = mapCenter + place * halfView / vec2(2.0 * PI, -PI);
  pixel = vec4(unlit(spotAt(uv)) * float(uv == clamp(uv, 0.0, 1.0)), 1.0);
#else
  vec3 toEye = cameraToPlanet[2];
  vec3 through = cameraToPlanet * vec3(place * halfView, 0.0);
  vec3 ray = normalize(toEye / shape);
  vec3 closest = through / shape - dot(through / shape, ray) * ray;
  float miss = length(closest);
  float toGround = sqrt(max(1.0 - miss * miss, 0.0));
  vec3 ground = closest / max(miss, 1.0) + toGround * ray;
  float footprint = halfView.x * dFdx(place.x);
  float coverage = clamp((1.0 - miss) / footprint + 0.5, 0.0, 1.0);
#if LIT
  float ringShadow = 1.0;
#if RINGS
  float along = toRingPlane(ground * shape, toSun);
  ringShadow = sunThroughRings(ringsAt(ground * shape + along * toSun).a, along, toSun);
#endif
  vec3 scattered = vec3(0.0);
  vec3 transmittance = vec3(1.0);
#if AIR
  scattered = ringShadow * airLight(closest, ray, miss < 1.0 ? toGround : AIR_FAR_SIDE, toSun, transmittance);
#endif
  vec4 seen = airOverGround(groundLight(ground, footprint, toEye, ringShadow), coverage, scattered, transmittance);
#if RINGS
  vec3 onRings = through + toRingPlane(through, toEye) * toEye;
  vec4 rings = ringsAt(onRings);
  seen = ringsAroundPlanet(seen, litRings(rings.rgb, rings.a, onRings, toEye, toSun, shape), onRings, toEye, shape);
#endif
  pixel = vec4(encoded(seen.rgb), 1.0);
#else
  const float BLACK = 0.05;  // So that a dark map still shows as a globe.
  pixel = vec4(max(unlit(spotToward(ground)), BLACK) * coverage, 1.0);
#endif
#endif
}`;
