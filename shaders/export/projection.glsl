// The direction that a place in a map shows.
#include "lib/sphere.glsl"

uniform vec2 mapSigns;  // -1 mirrors a panorama, or turns it upside down.
uniform float centerLongitude;
// A cubemap's cells, in reading order. The three columns of each take (s, t, 1) to a direction;
// the w of the first is 0 for a cell that is left empty.
uniform vec2 cellCount;
uniform vec4 cellBases[36];

// The w is 0 where the picture is empty.
vec4 directionAt(vec2 place) {
#if CUBEMAP
  vec2 inCells = (place * vec2(0.5, -0.5) + 0.5) * cellCount;
  vec2 cell = clamp(floor(inCells), vec2(0.0), cellCount - 1.0);
  vec2 onFace = 2.0 * (inCells - cell) - 1.0;
  int first = 3 * int(cell.y * cellCount.x + cell.x);
  vec3 onCube = onFace.x * cellBases[first].xyz + onFace.y * cellBases[first + 1].xyz +
                cellBases[first + 2].xyz;
  return vec4(normalize(onCube), cellBases[first].w);
#else
  place *= mapSigns;
  float longitude = centerLongitude + place.x * PI;
#if EQUAL_AREA
  // Lambert's cylinder. A border stops at the poles.
  place.y = clamp(place.y, -1.0, 1.0);
  return vec4(
      sqrt(max(1.0 - place.y * place.y, 0.0)) * directionOf(0.0, longitude) + place.y * NORTH, 1.0);
#else
  return vec4(directionOf(place.y * 0.5 * PI, longitude), 1.0);
#endif
#endif
}
