#include "tests/support/real_gpu.h"

namespace gasworks {
namespace {

TEST(Noise, GradientMatchesFiniteDifferences) {
  constexpr float kStep = 2e-3;
  const glm::vec3 offset(3.3, -7.1, 0.4);
  const std::vector<Texel> centre = Probe("noise.frag", 24, {{"offset", offset}});
  for (int axis = 0; axis < 3; ++axis) {
    glm::vec3 step(0);
    step[axis] = kStep;
    const std::vector<Texel> ahead = Probe("noise.frag", 24, {{"offset", offset + step}});
    const std::vector<Texel> behind = Probe("noise.frag", 24, {{"offset", offset - step}});
    for (size_t i = 0; i < centre.size(); ++i) {
      ASSERT_NEAR(centre[i].value[axis], (ahead[i].value.w - behind[i].value.w) / (2 * kStep),
                  0.01);
    }
  }
}

TEST(Noise, HasTheMeanAndSpreadThatShadersRelyOn) {
  double sum = 0;
  double squares = 0;
  const std::vector<Texel> texels = Probe("noise.frag", 64, {{"offset", glm::vec3(-150, 20, 99)}});
  for (const Texel& texel : texels) {
    sum += texel.value.w;
    squares += texel.value.w * texel.value.w;
  }
  const auto count = static_cast<double>(texels.size());
  EXPECT_NEAR(sum / count, 0, 0.02);
  EXPECT_NEAR(std::sqrt(squares / count), 0.35, 0.04);
}

}  // namespace
}  // namespace gasworks
