// Where the largest things lie. See LayoutUniforms in C++.
#include "solid/geology/limits.h"

uniform int plateCount;
uniform vec4 plates[kMostPlates];      // Centre, and 1 if it carries a continent.
uniform vec4 plateSpins[kMostPlates];  // Angular velocity, and buoyancy.

// Each is a centre and a radius.
uniform int basinCount;
uniform vec4 basins[kMostLandmarks];
uniform int shieldCount;
uniform vec4 shields[kMostLandmarks];
uniform int rayCraterCount;
uniform vec4 rayCraters[kMostLandmarks];
