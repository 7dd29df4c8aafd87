#include "server/gpu/relay.h"
#include "tests/support/real_gpu.h"

namespace gasworks::gpu {
namespace {

using ::testing::HasSubstr;

const ShaderFiles kCheckedFiles = {
    {"shared.h",
     "#pragma once\nnamespace gasworks {\ninline constexpr int kPairs = 2;\n"
     "inline constexpr double kScale = 0.5;  // Halves.\n}"},
    {"sibling.frag", "uniform float theirs;"},
    {"sum.frag",
     "#include \"shared.h\"\nuniform float first;\nuniform vec4 pairs[kPairs];\n"
     "#if MORE\nuniform float more;\n#endif\nout float sum;\n"
     "void main() { sum = kScale * (first + pairs[0].x + pairs[1].x); }"}};

// The parameter is whether uniforms are relayed.
class CheckedUniforms : public ::testing::TestWithParam<bool> {
 protected:
  CheckedUniforms() {
    Gpu::Options options;
    options.shaders.insert(kCheckedFiles.begin(), kCheckedFiles.end());
    options.shader_options.relay_uniforms = GetParam();
    gpu_ = Must(Gpu::Start(options, metrics_));
  }

  absl::StatusOr<float> Sum() {
    Storage storage(*gpu_);
    const Texture* target = storage.Declare({Format::kR32F, 1, 1});
    float sum = 0;
    Commands commands{{Draw{shader_, target, uniforms_}, Download{target, &sum}}};
    if (const absl::Status status = gpu_->Run(commands, {}); !status.ok()) return status;
    return sum;
  }

  Metrics metrics_;
  std::unique_ptr<Gpu> gpu_;
  Shader shader_{{"sum.frag"}, {{"MORE", 0}}};
  Uniforms uniforms_ = {{"first", 2.0}, {"pairs", std::vector<glm::vec4>(2, glm::vec4(4))}};
};

INSTANTIATE_TEST_SUITE_P(Gpu, CheckedUniforms, ::testing::Bool());

TEST_P(CheckedUniforms, MissingOneFailsThoughAnEarlierDrawSetIt) {
  EXPECT_EQ(Must(Sum()), 5);
  uniforms_.erase("first");
  EXPECT_EQ(ErrorOf(Sum()), "sum.frag reads the uniform \"first\", which it is not given");
}

TEST_P(CheckedUniforms, UnusedOneMustBeDeclaredByAVariantOrASibling) {
  uniforms_["more"] = 1.0;
  EXPECT_EQ(Must(Sum()), 5);
  uniforms_["theirs"] = 1.0;
  EXPECT_THAT(ErrorOf(Sum()), HasSubstr("\"theirs\", which no variant of it declares"));
  shader_.siblings = {"sibling.frag"};
  EXPECT_EQ(Must(Sum()), 5);
}

TEST_P(CheckedUniforms, ArrayMustFit) {
  uniforms_["pairs"] = std::vector<glm::vec4>(3);
  EXPECT_THAT(ErrorOf(Sum()), HasSubstr("3 values for the uniform \"pairs\", which holds 2"));
}

TEST(Relay, TakesArraysWhoseLengthIsASharedConstant) {
  std::string vertex = "void main() {}";
  std::string fragment = Must(ShaderSource::Assemble({{"sum.frag"}}, kCheckedFiles)).Text();
  RelayUniforms(vertex, fragment);
  EXPECT_THAT(fragment, HasSubstr("flat in vec4 pairs[2];"));
  EXPECT_THAT(vertex, HasSubstr("uniform vec4 relayed_pairs[2]; flat out vec4 pairs[2];"));
}

}  // namespace
}  // namespace gasworks::gpu
