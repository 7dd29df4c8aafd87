#include "server/gpu/shader_stage.h"

#include <re2/re2.h>

namespace gasworks::gpu {

// Hopper (H100, H200, H20, GH200) runs fragment shaders on 4 of its 132 SMs, and compute shaders on
// all. Its data-centre successors (B200, GB300) are taken to be built likewise.
ShaderStage StageSuitedTo(absl::string_view renderer) {
  const bool mostly_compute =
      RE2::PartialMatch(std::string(renderer), R"(NVIDIA G?(H\d{2,3}|B\d{3})[A-Z]?\b)");
  return mostly_compute ? ShaderStage::kCompute : ShaderStage::kFragment;
}

}  // namespace gasworks::gpu
