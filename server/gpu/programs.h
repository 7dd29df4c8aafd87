#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/gpu/commands.h"
#include "server/gpu/gl_object.h"
#include "server/gpu/shader_source.h"

namespace gasworks::gpu {

struct Program {
  GlObject object;
  // The uniforms that the linker kept, by their names in the shader, whether relayed or not.
  std::map<std::string, int> locations;
};

// Compiles each shader variant on first use and keeps it. GPU thread only.
class Programs {
 public:
  // See relay.h.
  explicit Programs(bool relay_uniforms) : relay_uniforms_(relay_uniforms) {}

  // Forgets everything compiled so far.
  void SetFiles(ShaderFiles files);

  // Valid until SetFiles. A compiler error names its file and line.
  absl::StatusOr<const Program*> Get(const std::string& vertex_file, const Shader& fragment);

  // Fails if one of `uniforms` is declared by no variant of the shader or of its siblings, or is
  // an array that is longer than declared.
  absl::Status CheckDeclared(const Shader& shader, const Uniforms& uniforms);

 private:
  // The names of uniforms, with the length of each array for which that is known.
  using Declared = std::map<std::string, std::optional<int>>;

  absl::StatusOr<const Declared*> DeclaredFor(const Shader& shader);

  const bool relay_uniforms_;
  ShaderFiles files_;
  std::map<std::string, Program> linked_;
  std::map<std::vector<std::string>, Declared> declared_;
};

}  // namespace gasworks::gpu
