#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/gpu/commands.h"
#include "server/gpu/shader_stage.h"

namespace gasworks {

// The shaders/ folder as it was at build time.
std::map<std::string, std::string> EmbeddedShaders();

namespace gpu {

// Text by path under the shaders folder.
using ShaderFiles = std::map<std::string, std::string>;

struct ShaderOptions {
  // Unset for the one that suits the device.
  std::optional<ShaderStage> stage;
  // False gives a software renderer the very programs that a GPU gets. See relay.h and
  // shaders/lib/filtering.glsl.
  bool relay_uniforms = true;
  // Fails a draw that lacks a uniform which its program reads, or has one that no variant of its
  // shader declares. For development: drivers differ in which unused uniforms they drop.
  bool check_uniforms = true;
};

absl::StatusOr<ShaderFiles> ReadShaderFolder(const std::filesystem::path& folder);

// GLSL with its includes expanded, which remembers where each line came from.
class ShaderSource {
 public:
  // Each file is included once, however often it is named. A .h file is a C++ header that shares
  // its constants: its lines that start with `inline constexpr` become GLSL, with floats for
  // doubles, and the rest is left out.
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
  std::string main_file_;
};

}  // namespace gpu
}  // namespace gasworks
