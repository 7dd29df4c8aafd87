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
  ShaderStage stage = ShaderStage::kFragment;
  glm::ivec2 work_group_size{0};  // Of a compute shader.
};

// All of a draw that a driver's machine code depends on. It may outlive the draw's textures.
struct ProgramUse {
  const char* vertex_file = nullptr;
  Shader shader;
  bool blends = false;
  std::vector<TextureShape> targets;
  std::map<std::string, TextureShape> samplers;
};
ProgramUse UseOf(const Draw& draw);
ProgramUse UseOf(const DrawPatches& draw);
void AppendUses(const Commands& commands, std::vector<ProgramUse>& uses);

// What all the programs of one device are made from.
struct LinkOptions {
  ShaderFiles files;
  ShaderStage stage = ShaderStage::kFragment;
  // Suits programs to llvmpipe: relays their uniforms (see relay.h), and sets FOR_SOFTWARE.
  bool for_software = false;
};

// In this thread's context. An error names its file and line.
absl::StatusOr<Program> LinkProgram(ProgramUse use, const LinkOptions& options);

// The state of this thread's context that all draws share, and that which patches add.
void SetFixedState();
void SetBlending(bool patches);

// See ShaderOptions::check_uniforms.
class UniformChecker {
 public:
  explicit UniformChecker(ShaderFiles files) : files_(std::move(files)) {}

  // Fails if one of `uniforms` is declared by no variant of the shader or of its siblings, or is
  // an array that is longer than declared.
  absl::Status CheckDeclared(const Shader& shader, const Uniforms& uniforms);

 private:
  // The names of uniforms, with the length of each array for which that is known.
  using Declared = std::map<std::string, std::optional<int>>;

  absl::StatusOr<const Declared*> DeclaredFor(const Shader& shader);

  ShaderFiles files_;
  std::map<std::vector<std::string>, Declared> declared_;
};

}  // namespace gasworks::gpu
