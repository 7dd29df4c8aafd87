#pragma once

#include <map>
#include <string>
#include <vector>

#include "gasworks/v1/lighting.pb.h"

namespace gasworks {

// The uniforms of shaders/view/lighting.glsl, by name: one number for a float, three for a vec3.
std::map<std::string, std::vector<double>> LightingUniforms(const v1::Lighting& lighting);

}  // namespace gasworks
