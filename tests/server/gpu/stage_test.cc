#include <random>

#include "server/gpu/shader_stage.h"
#include "tests/support/real_gpu.h"

namespace gasworks::gpu {
namespace {

TEST(ShaderStage, AutoChoosesComputeOnlyWhereFewSmsRunFragmentShaders) {
  for (const char* renderer :
       {"NVIDIA H100 80GB HBM3/PCIe/SSE2", "NVIDIA H100 PCIe/PCIe/SSE2", "NVIDIA H200/PCIe/SSE2",
        "NVIDIA H20/PCIe/SSE2", "NVIDIA GH200 480GB/PCIe", "NVIDIA B200/PCIe/SSE2"})
    EXPECT_EQ(StageSuitedTo(renderer), ShaderStage::kCompute) << renderer;
  for (const char* renderer :
       {"NVIDIA L40S/PCIe/SSE2", "NVIDIA A100-SXM4-80GB/PCIe/SSE2", "Tesla T4/PCIe/SSE2",
        "NVIDIA RTX PRO 6000 Blackwell Server Edition/PCIe/SSE2", "NVIDIA GB10/PCIe",
        "llvmpipe (LLVM 15.0.6, 256 bits)", "Mesa Intel(R) Arc(tm) B580 Graphics (BMG G21)"})
    EXPECT_EQ(StageSuitedTo(renderer), ShaderStage::kFragment) << renderer;
}

class EitherStage : public ::testing::TestWithParam<ShaderStage> {
 protected:
  EitherStage() {
    Gpu::Options options;
    options.shader_options.stage = GetParam();
    options.shaders["slopes.frag"] = R"(#include "lib/stage.glsl"
layout(location = 0) out vec4 slopes;
layout(location = 1) out float column;
void main() {
  vec2 p = texelPosition();
  Derivatives first = derivativesOf(vec4(p.x * p.y));
  Derivatives second = derivativesOf(vec4(p.x * p.x + 3.0 * p.y));
  slopes = vec4(first.dx.x, first.dy.y, second.dx.z, second.dy.w);
  column = p.x;
})";
    options.shaders["broken.frag"] = "out vec4 value;\n\nvoid main() { value = unknown; }";
    gpu_ = Must(Gpu::Start(options, metrics_));
  }

  // Neither side is a multiple of a work group's, or even.
  static constexpr int kWidth = 333;
  static constexpr int kHeight = 201;

  // At a cost that cuts it into many slices.
  void DrawSlopes(std::optional<glm::vec4> ellipse = std::nullopt) {
    Storage storage(*gpu_);
    const Texture* slopes = storage.Declare({Format::kRgba32F, kWidth, kHeight});
    const Texture* columns = storage.Declare({Format::kR32F, kWidth, kHeight});
    Commands commands{{Clear{columns, glm::vec4(-1)},
                       Draw{{{"slopes.frag"}}, slopes, {}, 1000, {columns}, ellipse},
                       Download{slopes, slopes_.data()}, Download{columns, columns_.data()}}};
    Must(gpu_->Run(commands, {}));
  }

  Metrics metrics_;
  std::unique_ptr<Gpu> gpu_;
  std::vector<glm::vec4> slopes_ = std::vector<glm::vec4>(size_t{kWidth} * kHeight);
  std::vector<float> columns_ = std::vector<float>(size_t{kWidth} * kHeight);
};

INSTANTIATE_TEST_SUITE_P(Gpu, EitherStage, ::testing::ValuesIn(kShaderStages),
                         [](const auto& one) { return NameOf(one.param); });

TEST_P(EitherStage, EveryTexelGetsItsPlaceAndTheDerivativesOfItsBlock) {
  DrawSlopes();
  EXPECT_GT(metrics_.gpu_draws.Value(), 4);
  for (int y = 0; y < kHeight; ++y) {
    for (int x = 0; x < kWidth; ++x) {
      ASSERT_EQ(columns_[y * kWidth + x], x + 0.5) << x << ", " << y;
      const int block_middle = x / 2 * 2 + 1;
      ASSERT_EQ(slopes_[y * kWidth + x], glm::vec4(y + 0.5, x + 0.5, 2 * block_middle, 3))
          << x << ", " << y;
    }
  }
}

TEST_P(EitherStage, EllipseIsDrawnWholeAndTheFarCornerIsNot) {
  const glm::vec4 ellipse(0.3, -0.2, 0.5, 0.7);
  DrawSlopes(ellipse);
  for (int y = 0; y < kHeight; ++y) {
    for (int x = 0; x < kWidth; ++x) {
      const glm::vec2 place = (glm::vec2(x, y) + 0.5F) * 2.0F / glm::vec2(kWidth, kHeight) - 1.0F;
      const float radii =
          glm::length((place - glm::vec2(ellipse)) / glm::vec2(ellipse.z, ellipse.w));
      if (radii < 1 || radii > 1.5) {
        ASSERT_EQ(columns_[y * kWidth + x], radii < 1 ? x + 0.5 : -1) << x << ", " << y;
      }
    }
  }
}

TEST_P(EitherStage, ErrorNamesItsFileAndLine) {
  Storage storage(*gpu_);
  Commands commands{{Draw{{{"broken.frag"}}, storage.Declare({Format::kRgba8, 1, 1})}}};
  EXPECT_THAT(std::string(gpu_->Run(commands, {}).message()),
              ::testing::StartsWith("broken.frag:3: error"));
}

// Random texels, so that taking a wrong one or a wrong weight shows.
TEST(Filtering, ByHandEqualsTheSamplerAcrossEdgesAndCorners) {
  std::mt19937 random(1);
  Storage storage(TestGpu());
  const Texture* cube = storage.Declare(Cube(Format::kR32F, 6));
  WriteCube(cube, [&](glm::dvec3) { return static_cast<double>(random() % 1000) / 1000; });
  for (const Texel& texel : Probe({{"filtering.frag"}}, 125, {{"cube", cube}}))
    ASSERT_NEAR(texel.value.x, texel.value.y, 0.01);
}

}  // namespace
}  // namespace gasworks::gpu
