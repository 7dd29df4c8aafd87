// A world's coarse fields. See Geology in C++, and texels.glsl for what each holds.
#include "lib/smooth_cube.glsl"
#include "solid/geology/grid.glsl"
#include "solid/geology/texels.glsl"

uniform samplerCube reliefMap;
uniform samplerCube groundMap;
uniform samplerCube markMap;
uniform samplerCube riverMap;
uniform samplerCube landmarkMap;
