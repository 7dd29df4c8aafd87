#pragma once

#include <optional>
#include <string>

#include "absl/strings/string_view.h"

namespace gasworks::gpu {

// The kind of shader that a Draw runs as. DrawPatches blends in order, so it is always kFragment.
enum class ShaderStage { kFragment, kCompute };

inline constexpr ShaderStage kShaderStages[] = {ShaderStage::kFragment, ShaderStage::kCompute};

// As --shader-stage spells it.
inline std::string NameOf(ShaderStage stage) {
  return stage == ShaderStage::kCompute ? "compute" : "fragment";
}

// Unset for any other name, such as "auto".
inline std::optional<ShaderStage> StageNamed(absl::string_view name) {
  for (const ShaderStage stage : kShaderStages) {
    if (name == NameOf(stage)) return stage;
  }
  return std::nullopt;
}

// The faster stage for the device with this GL_RENDERER. It goes by the name and not by a timing,
// as the stages may round differently, and a machine must give the same bytes after every start.
ShaderStage StageSuitedTo(absl::string_view renderer);

}  // namespace gasworks::gpu
