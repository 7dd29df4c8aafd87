#pragma once

#include <map>
#include <string>

namespace gasworks::packaging {

// The server's own shaders/view/lighting.glsl, with the library that it includes pasted in.
const std::string& LightingGlsl();

// The library's constants by name, for a port to another language.
std::map<std::string, double> LightingConstants();

}  // namespace gasworks::packaging
