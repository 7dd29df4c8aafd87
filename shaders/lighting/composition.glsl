// Ground, air and rings, laid over each other along a line of sight. Results are premultiplied.

// `coverage` is the share of the pixel that the ground fills. Without air, `scattered` is 0 and
// `transmittance` 1.
vec4 airOverGround(vec3 ground, float coverage, vec3 scattered, vec3 transmittance) {
  // The alpha must be at least the light, or the picture could not hold it.
  float brightest = max(scattered.r, max(scattered.g, scattered.b));
  vec4 sky = vec4(scattered, min(max(1.0 - transmittance.g, brightest), 1.0));
  return mix(sky, vec4(ground * transmittance + scattered, 1.0), coverage);
}

// `rings` is from litRings, at p.
vec4 ringsAroundPlanet(vec4 planet, vec4 rings, vec3 p, vec3 toEye, vec3 shape) {
  // They vanish edge-on.
  vec4 layer = vec4(rings.rgb, 1.0) * rings.a * step(1.0e-4, abs(toEye.y));
  bool inFront = dot(p / shape, normalize(toEye / shape)) > 0.0;
  return inFront ? layer + planet * (1.0 - layer.a) : planet + layer * (1.0 - planet.a);
}
