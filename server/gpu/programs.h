#pragma once

#include <map>
#include <string>

#include "absl/status/statusor.h"
#include "server/gpu/gl_object.h"
#include "server/gpu/shader_source.h"

namespace gasworks::gpu {

// Of a uniform, whether or not it is relayed. Negative if the program does not use it.
int UniformLocation(unsigned program, const std::string& name);

// Compiles each shader variant on first use and keeps it. GPU thread only.
class Programs {
 public:
  // See relay.h.
  explicit Programs(bool relay_uniforms) : relay_uniforms_(relay_uniforms) {}

  // Forgets everything compiled so far.
  void SetFiles(ShaderFiles files);

  // The GL name of the linked program. A compiler error names its file and line.
  absl::StatusOr<unsigned> Get(const std::string& vertex_file, const Shader& fragment);

 private:
  const bool relay_uniforms_;
  ShaderFiles files_;
  std::map<std::string, GlObject> linked_;
};

}  // namespace gasworks::gpu
