/** A likeness of shaders/view/globe.frag for the browser, which reads the planet from its maps. */

export const VERTEX_SHADER = `#version 300 es
out vec2 place;
void main() {
  place = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0;
  gl_Position = vec4(place, 0.0, 1.0);
}`;

/** FLAT, LIT, GROUND, CLOUDS, EMISSION, RINGS, AIR and DETAIL are defined as 0 or 1. */
export const FRAGMENT_SHADER = `
precision highp float;
in vec2 place;
out vec4 pixel;

const float PI = 3.14159265;

uniform sampler2D colorMap, normalMap, specularMap, cloudsMap, emissionMap, ringsMap;
uniform sampler2D colorDetail, normalDetail, specularDetail, cloudsDetail;
uniform vec4 detailBox;  // Left, top, width and height, as shares of a whole map.
uniform vec2 halfView;   // In planet radii.
uniform vec2 mapCenter;
uniform mat3 cameraToPlanet;
uniform vec3 toSun, shape, rayleighDepth;
uniform vec2 ringRadii;
uniform vec4 fog;
uniform float minnaertExponent, specular, nightLights, daylightGlow, glowLimbDarkening;
uniform float scaleHeight, mieDepth, mieAsymmetry, airBrightness;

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

Spot spotToward(vec3 p) {
  return spotAt(0.5 + vec2(atan(-p.z, p.x + 1e-9) / 2.0, -asin(clamp(p.y, -1.0, 1.0))) / PI);
}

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

float diffuse(float cosSun, float cosView) {
  const float TWILIGHT = 0.06;
  float lit = 0.5 * (cosSun + sqrt(cosSun * cosSun + TWILIGHT * TWILIGHT)) * smoothstep(-3.0 * TWILIGHT, 0.0, cosSun);
  return pow(max(lit, 1e-9), minnaertExponent) * pow(max(cosView, 0.1), minnaertExponent - 1.0);
}

float glint(vec3 normal, vec3 toEye) {
  const float SHININESS = 70.0;
  vec3 halfway = normalize(toEye + toSun + 1e-6);
  float fresnel = 0.025 + pow(max(1.0 - dot(halfway, toEye), 1e-6), 5.0);
  return fresnel * SHININESS / 8.0 * pow(max(dot(normal, halfway), 1e-6), SHININESS) *
         smoothstep(0.0, 0.15, dot(normal, toSun));
}

float airDensity(float radius) { return exp(min((1.0 - radius) / scaleHeight, 20.0)); }
vec3 airDepth() { return rayleighDepth + mieDepth + fog.a + 1e-9; }

// From p to space, by Chapman's function.
vec3 airTransmittance(vec3 p, vec3 direction) {
  const float A = 2.7889;
  float radius = length(p);
  float up = dot(p, direction) / radius;
  float grazing = sqrt(0.5 * radius / scaleHeight);
  float x = grazing * abs(up);
  float outward = airDensity(radius) * sqrt(PI) * grazing * A / ((A - 1.0) * sqrt(PI) * x + sqrt(PI * x * x + A * A));
  float lowest = radius * sqrt(max(1.0 - up * up, 0.0));
  float whole = airDensity(lowest) * sqrt(2.0 * PI * lowest / scaleHeight);
  return exp(-airDepth() * (up >= 0.0 ? outward : max(whole - outward, outward)));
}

// The light that the air adds along closest + t * toEye, from space down to t = end.
vec3 airLight(vec3 closest, vec3 toEye, float end, out vec3 before) {
  const int SAMPLES = 4;
  const float TOP = 7.0;  // In scale heights.
  float start = sqrt(max(pow(1.0 + TOP * scaleHeight, 2.0) - dot(closest, closest), 0.0));
  float stride = (clamp(end, -start, start) - start) / float(SAMPLES);
  vec3 sun = normalize(toSun / shape);
  vec3 scattered = vec3(0.0);
  before = vec3(1.0);
  for (int i = 1; i <= SAMPLES; ++i) {
    vec3 p = closest + (start + float(i) * stride) * toEye;
    vec3 after = airTransmittance(p, toEye);
    scattered += max(before - after, 0.0) * airTransmittance(p - 0.5 * stride * toEye, sun);
    before = after;
  }
  float c = -dot(toEye, sun);
  float g = mieAsymmetry;
  float mie = 1.5 * (1.0 - g * g) / (2.0 + g * g) / pow(1.0 + g * g - 2.0 * g * c, 1.5);
  vec3 phases = (0.75 * rayleighDepth + mieDepth * mie) * (1.0 + c * c) + fog.rgb * fog.a;
  return 0.25 * airBrightness * scattered * phases / airDepth();
}

float slantOpacity(float opacity, float height) {
  return 1.0 - pow(max(1.0 - opacity, 1e-4), 1.0 / max(abs(height), 0.01));
}

float toRingPlane(vec3 p, vec3 direction) { return -p.y / (abs(direction.y) < 1e-5 ? 1e-5 : direction.y); }

vec4 ringsAt(vec3 p) {
  float u = (length(p.xz) - ringRadii.x) / (ringRadii.y - ringRadii.x);
  vec4 rings = texture(ringsMap, vec2(u, 0.5));
  return vec4(decoded(rings.rgb), u < 0.0 || u > 1.0 ? 0.0 : rings.a);
}

// Premultiplied.
vec4 litRings(vec3 p, vec3 toEye) {
  vec4 rings = ringsAt(p);
  vec3 ray = normalize(toSun / shape);
  float sunlight = smoothstep(0.99, 1.01, length(p / shape - min(dot(p / shape, ray), 0.0) * ray));
  float sunHeight = max(abs(toSun.y), 0.01);
  float reflected = 1.7 * sunHeight / (sunHeight + max(abs(toEye.y), 0.01)) + 0.1;
  float passed = reflected * (1.0 - slantOpacity(rings.a, sunHeight + 0.35)) + 0.02;
  float brightness = min(toSun.y * toEye.y > 0.0 ? reflected : passed, 1.2) * mix(0.015, 1.0, sunlight);
  return vec4(rings.rgb * brightness, 1.0) * slantOpacity(rings.a, toEye.y);
}

vec3 groundLight(vec3 p, vec3 toEye, float ringShadow) {
  Spot spot = spotToward(p);
  vec3 up = normalize(p / shape);
  float cosSun = dot(up, toSun);
  float cosView = dot(up, toEye);
  float level = diffuse(cosSun, cosView);
  vec3 reflected = decoded(unlit(spot));
#if GROUND
  vec3 east = normalize(vec3(up.z, 0.0, -up.x) + 1e-9);
  vec3 normal = mat3(east, cross(up, east), up) * (2.0 * read(normalMap, normalDetail, spot).xyz - 1.0);
  reflected *= diffuse(min(dot(normalize(normal), toSun), 6.0 * cosSun + 0.1), cosView);
  reflected += specular * read(specularMap, specularDetail, spot).r * glint(up, toEye);
#else
  reflected *= level;
#endif
  vec3 glow = vec3(0.0);
#if EMISSION
  glow = nightLights * decoded(read(emissionMap, spot).rgb) * mix(1.0, daylightGlow, smoothstep(-0.1, 0.2, cosSun));
  glow *= 1.0 - glowLimbDarkening * (1.0 - max(cosView, 0.0));
#endif
#if CLOUDS
  vec4 clouds = read(cloudsMap, cloudsDetail, spot);
  reflected = mix(reflected * (1.0 - 0.7 * clouds.a), decoded(clouds.rgb) * level, clouds.a);
  glow *= 1.0 - 0.85 * clouds.a;
#endif
#if AIR
  reflected *= pow(airTransmittance(p, normalize(toSun + max(0.03 - cosSun, 0.0) * up)) + 1e-9, vec3(0.25));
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
  float coverage = clamp((1.0 - miss) / (halfView.x * dFdx(place.x)) + 0.5, 0.0, 1.0);
#if LIT
  float ringShadow = 1.0;
#if RINGS
  float along = toRingPlane(ground * shape, toSun);
  ringShadow -= 0.94 * step(0.0, along) * slantOpacity(ringsAt(ground * shape + along * toSun).a, toSun.y);
#endif
  vec3 seen = groundLight(ground, toEye, ringShadow) * coverage;
  float cover = coverage;
#if AIR
  vec3 passed;
  vec3 air = airLight(closest, ray, miss < 1.0 ? toGround : -1e3, passed);
  seen = seen * passed + air * ringShadow;
  cover = max(cover, 1.0 - passed.g);
#endif
#if RINGS
  vec3 onRings = through + toRingPlane(through, toEye) * toEye;
  vec4 rings = litRings(onRings, toEye) * step(1e-4, abs(toEye.y));
  seen = dot(onRings / shape, ray) > 0.0 ? rings.rgb + seen * (1.0 - rings.a) : seen + rings.rgb * (1.0 - cover);
#endif
  pixel = vec4(encoded(seen), 1.0);
#else
  const float BLACK = 0.05;  // So that a dark map still shows as a globe.
  pixel = vec4(max(unlit(spotToward(ground)), BLACK) * coverage, 1.0);
#endif
#endif
}`;
