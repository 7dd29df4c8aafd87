#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace gasworks::gpu {

// A line of GLSL such as `uniform vec4 moons[8];`.
struct UniformDeclaration {
  size_t line = 0;  // From 0.
  std::string type;
  std::string name;
  std::string brackets;  // As written, or empty if it is no array.
  // Known if an array's length is a number, or the name of a `const int` that is set to one.
  std::optional<int> length;
};

// All that have a line to themselves, whichever branch of an #if they are in.
std::vector<UniformDeclaration> FindUniformDeclarations(absl::string_view glsl);

}  // namespace gasworks::gpu
