// The coarse fields lie on a grid that wanders, or rivers would run straight along its rows.

// From a place on the planet to its place in the fields.
vec3 gridShift(vec3 p) {
  const float REACH = 0.0052;  // Radians.
  const float WAVENUMBER = 47.0;
  const float PHASE_WAVENUMBER = 31.0;
  const float PHASE_SWING = 1.4;
  const float SKEW = 0.6;
  vec3 skewed = p + SKEW * p.yzx;
  return REACH * sin(WAVENUMBER * skewed.yzx + PHASE_SWING * sin(PHASE_WAVENUMBER * skewed.zxy));
}

// The reverse.
vec3 planetPlace(vec3 texel) { return normalize(texel - gridShift(texel - gridShift(texel))); }

// The centre of a cubemap's texel near a direction: the one that holds it, if `shift` is 0. Shifts
// are in texels, along the face.
vec3 texelCentre(vec3 direction, float side, vec2 shift) {
  vec3 extent = abs(direction);
  float major = max(extent.x, max(extent.y, extent.z));
  vec3 face = extent.x == major   ? vec3(1.0, 0.0, 0.0)
              : extent.y == major ? vec3(0.0, 1.0, 0.0)
                                  : vec3(0.0, 0.0, 1.0);
  vec3 texel = floor(direction / major * (0.5 * side) + shift.x * face.yzx + shift.y * face.zxy);
  vec3 onFace = (1.0 - face) * (texel + 0.5) * (2.0 / side);
  // A texel past the edge is on the next face.
  vec3 beyond = abs(onFace) - 1.0;
  float overhang = max(max(beyond.x, beyond.y), max(beyond.z, 0.0));
  return normalize(clamp(onFace, -1.0, 1.0) + face * sign(direction) * (1.0 - overhang));
}
