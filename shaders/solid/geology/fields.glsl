// A world's coarse fields. See Geology in C++.
#include "lib/smooth_cube.glsl"
#include "solid/geology/grid.glsl"

uniform samplerCube reliefMap;  // Height, and its gradient.
// Moisture, degrees Celsius at sea level, ruggedness, and the depth of the lakes or lava on it.
uniform samplerCube groundMap;
// Bright ejecta, the tint of the soil, how ragged a coast is (without rain, how dark the rock is),
// and above 0 in lanes of grooves.
uniform samplerCube markMap;
// The step downstream, times the side, and the root of the river's discharge.
uniform samplerCube riverMap;
uniform samplerCube landmarkMap;  // See landmarks.frag.
