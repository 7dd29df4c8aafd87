#pragma once

#include <map>
#include <string>

#include "absl/status/statusor.h"
#include "server/gpu/gl_object.h"
#include "server/gpu/shader_source.h"

namespace gasworks::gpu {

// Compiles each shader variant on first use and keeps it. GPU thread only.
class Programs {
 public:
  // Forgets everything compiled so far.
  void SetFiles(ShaderFiles files);

  // The GL name of the linked program. A compiler error names its file and line.
  absl::StatusOr<unsigned> Get(const std::string& vertex_file, const Shader& fragment);

 private:
  ShaderFiles files_;
  std::map<std::string, GlObject> linked_;
};

}  // namespace gasworks::gpu
