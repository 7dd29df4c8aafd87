// Where the largest things lie. See LayoutUniforms in C++.
#include "solid/geology/limits.h"
#include "solid/geology/texels.glsl"

uniform int plateCount;
// Read these two through plateOf.
uniform vec4 plates[kMostPlates];
uniform vec4 plateSpins[kMostPlates];

// Read these through unpackLandmark.
uniform int basinCount;
uniform vec4 basins[kMostLandmarks];
uniform int shieldCount;
uniform vec4 shields[kMostLandmarks];
uniform int rayCraterCount;
uniform vec4 rayCraters[kMostLandmarks];

struct Plate {
  vec3 centre;
  float continental;  // 1 if it carries a continent, and otherwise 0.
  vec3 spin;          // Angular velocity.
  float buoyancy;     // Where two plates meet, the less buoyant dives under the other.
};

Plate plateOf(int index) {
  return Plate(plates[index].xyz, plates[index].w, plateSpins[index].xyz, plateSpins[index].w);
}
