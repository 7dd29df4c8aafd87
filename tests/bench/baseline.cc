// Prints the seconds that one step of the plain method takes here, on a 1024 cubemap.

#include <iostream>

#include "proto/support/status.h"
#include "server/gpu/storage.h"
#include "server/planet/sphere.h"

namespace gasworks {
namespace {

absl::StatusOr<double> StepSeconds() {
  constexpr int kTimedSteps = 20;
  Metrics metrics;
  gpu::Gpu::Options options;
  ASSIGN_OR_RETURN(gpu::ShaderFiles own, gpu::ReadShaderFolder(TESTS_FOLDER "/bench"));
  options.shaders.merge(own);
  ASSIGN_OR_RETURN(const auto gpu, gpu::Gpu::Start(options, metrics));
  gpu::Storage storage(*gpu);
  const gpu::Texture* front = storage.Declare(gpu::Cube(gpu::Format::kRgba8, 1024));
  const gpu::Texture* back = storage.Declare(front->Shape());

  std::vector<glm::vec4> storms = {{Direction(-0.4, 0), 0.2}};
  for (int i = 0; i < 6; ++i) storms.emplace_back(Direction(1.3, i * kPi / 3), 0.2);
  Clock::time_point start;
  for (int step = 0; step <= kTimedSteps; ++step) {
    const gpu::Uniforms uniforms = {{"previous", front}, {"time", 0.01 * step}, {"storms", storms}};
    gpu::Commands commands{{gpu::Draw{{{"plain_step.frag"}}, back, uniforms, 1}}};
    RETURN_IF_ERROR(gpu->Run(commands, {}));
    std::swap(front, back);
    if (step == 0) start = Clock::now();  // That one compiled the shader.
  }
  return SecondsSince(start) / kTimedSteps;
}

}  // namespace
}  // namespace gasworks

int main() {
  const absl::StatusOr<double> seconds = gasworks::StepSeconds();
  if (!seconds.ok()) {
    std::cerr << seconds.status().message() << "\n";
    return 1;
  }
  std::cout << *seconds << "\n";
}
