#include "server/gpu/compute.h"

#include <glad/gl.h>
#include <re2/re2.h>

#include <glm/common.hpp>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "absl/strings/substitute.h"

namespace gasworks::gpu {
namespace {

// As lib/stage.glsl lays them out.
constexpr GLint kAreaLocation = 0;
constexpr GLint kEllipseLocation = 1;

}  // namespace

Shader WithComputeStage(Shader fragment, const TextureShape& target) {
  fragment.files.insert(fragment.files.begin(), "lib/stage.glsl");
  fragment.defines.insert({{"COMPUTE", 1}, {"CUBE_TARGET", target.faces == kCubeFaces}});
  return fragment;
}

std::string OutputsAsImages(absl::string_view glsl) {
  static const LazyRE2 kOutput = {
      R"((?:layout\(location = (\d+)\) )?out (float|vec4) (\w+)(\[\w+\])?;.*)"};
  std::vector<std::string> lines = absl::StrSplit(glsl, '\n');
  std::string stores;
  for (std::string& line : lines) {
    std::string location;
    std::string type;
    std::string name;
    std::string brackets;
    if (!RE2::FullMatch(line, *kOutput, &location, &type, &name, &brackets)) continue;
    line = absl::Substitute(
        "$1 $2$3; layout(binding = $0) writeonly uniform TARGET_IMAGE "
        "imageOf_$2$3;",
        location.empty() ? "0" : location, type, name, brackets);
    absl::SubstituteAndAppend(&stores,
                              brackets.empty()
                                  ? "imageStore(imageOf_$0, TARGET_TEXEL, vec4($0));"
                                  : "for (int i = 0; i < $0.length(); ++i) "
                                    "imageStore(imageOf_$0[i], TARGET_TEXEL, vec4($0[i]));",
                              name);
  }
  return absl::StrCat(absl::StrJoin(lines, "\n"), "void storeOutputs() {", stores, "}\n");
}

bool IsSetByDispatch(absl::string_view uniform) {
  return uniform == "drawnArea" || absl::StartsWith(uniform, "imageOf_");
}

void Dispatch(const Program& program, std::span<const Target> targets, glm::ivec4 area,
              const std::optional<glm::vec4>& ellipse) {
  constexpr glm::vec4 kAroundEverything(0, 0, 2, 2);
  const TextureShape& shape = targets.front().shape;
  const glm::vec2 half_size = glm::vec2(shape.width, shape.height) / 2.0F;
  const glm::vec4 in_texels = (ellipse.value_or(kAroundEverything) + glm::vec4(1, 1, 0, 0)) *
                              glm::vec4(half_size, half_size);
  glUniform4iv(kAreaLocation, 1, &area.x);
  glUniform4fv(kEllipseLocation, 1, &in_texels.x);
  for (GLuint unit = 0; unit < targets.size(); ++unit) {
    glBindImageTexture(unit, targets[unit].texture, 0, /*layered=*/GL_TRUE, 0, GL_WRITE_ONLY,
                       ToGl(targets[unit].shape.format).internal);
  }
  const glm::ivec2 groups =
      (glm::max(glm::ivec2(area.z, area.w), 1) - 1) / program.work_group_size + 1;
  glDispatchCompute(groups.x, groups.y, shape.faces);
  // Later commands may sample, blend on, copy, read back or overwrite what it has stored.
  glMemoryBarrier(GL_TEXTURE_FETCH_BARRIER_BIT | GL_FRAMEBUFFER_BARRIER_BIT |
                  GL_TEXTURE_UPDATE_BARRIER_BIT | GL_SHADER_IMAGE_ACCESS_BARRIER_BIT);
  // Or a shader with more outputs than its draw has targets would write to these.
  glBindImageTextures(0, static_cast<GLsizei>(targets.size()), nullptr);
}

}  // namespace gasworks::gpu
