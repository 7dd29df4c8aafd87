#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/gpu/commands.h"

namespace gasworks {

// The shaders/ folder as it was at build time.
std::map<std::string, std::string> EmbeddedShaders();

namespace gpu {

// Text by path under the shaders folder.
using ShaderFiles = std::map<std::string, std::string>;

absl::StatusOr<ShaderFiles> ReadShaderFolder(const std::filesystem::path& folder);

// GLSL with its includes expanded, which remembers where each line came from.
class ShaderSource {
 public:
  // Each file is included once, however often it is named.
  static absl::StatusOr<ShaderSource> Assemble(const Shader& shader, const ShaderFiles& files);

  const std::string& Text() const { return text_; }

  // The first error of a Mesa or NVIDIA compiler log, as "file:line: message".
  std::string Explain(const std::string& log) const;

 private:
  absl::Status Include(const std::string& name, const std::string& from, const ShaderFiles& files);
  void AddLine(absl::string_view line, std::string origin);

  std::string text_;
  std::vector<std::string> origins_;
  std::vector<std::string> included_;
};

}  // namespace gpu
}  // namespace gasworks
