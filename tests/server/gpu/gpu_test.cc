#include <thread>

#include "server/gpu/cube_face.h"
#include "tests/support/real_gpu.h"

namespace gasworks::gpu {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

// Table 8.19 of the OpenGL 4.5 specification: the face, and s and t from 0 to 1.
std::pair<int, glm::dvec2> FaceAndPlace(glm::dvec3 r) {
  const glm::dvec3 size = glm::abs(r);
  const auto on = [](int face, double sc, double tc, double major) {
    return std::pair(face, (glm::dvec2(sc, tc) / major + 1.0) / 2.0);
  };
  if (size.x >= size.y && size.x >= size.z)
    return r.x > 0 ? on(0, -r.z, -r.y, size.x) : on(1, r.z, -r.y, size.x);
  if (size.y >= size.z) return r.y > 0 ? on(2, r.x, r.z, size.y) : on(3, r.x, -r.z, size.y);
  return r.z > 0 ? on(4, r.x, -r.y, size.z) : on(5, -r.x, -r.y, size.z);
}

TEST(CubeFace, EveryTexelsDirectionLeadsBackToIt) {
  constexpr int kSide = 10;
  const std::vector<Texel> texels = Probe({{"direction.frag"}}, kSide);
  for (int i = 0; i < static_cast<int>(texels.size()); ++i) {
    const auto [face, place] = FaceAndPlace(texels[i].value);
    ASSERT_EQ(face, i / kSide / kSide);
    ASSERT_NEAR(place.x * kSide, i % kSide + 0.5, 1e-4);
    ASSERT_NEAR(place.y * kSide, i / kSide % kSide + 0.5, 1e-4);
    ASSERT_NEAR(glm::length(texels[i].value), 1, 1e-6);
  }
}

TEST(CubeFace, MatchesTheThesisWorkedExampleWithItsSwapUndone) {
  const glm::vec3 p = glm::normalize(FaceBasis(1) * glm::vec3(-0.6, 0.4, 1));
  EXPECT_LT(glm::distance(p, glm::vec3(-0.81, -0.32, -0.49)), 0.01);
}

TEST(CubeFace, BothFiltersFollowASmoothFieldAcrossEdgesAndCorners) {
  const auto field = [](glm::dvec3 p) { return p.x + 2 * p.y * p.z; };
  Storage storage(TestGpu());
  const Texture* cube = storage.Declare(Cube(Format::kR32F, 32));
  WriteCube(cube, field);
  for (const Texel& texel : Probe({{"read_cube.frag"}}, 150, {{"cube", cube}})) {
    ASSERT_NEAR(texel.value.x, field(texel.direction), 0.02);
    ASSERT_NEAR(texel.value.y, field(texel.direction), 0.02);
  }
}

TEST(ShaderSource, IncludesEachFileOnceAndNamesAMissingOne) {
  const ShaderFiles files = {
      {"a", "#include \"b\"\n#include \"b\"\nA"}, {"b", "B"}, {"c", "\n#include \"x\""}};
  EXPECT_EQ(Must(ShaderSource::Assemble({{"a"}, {{"N", 2}}}, files)).Text(),
            "#version 450 core\n#define N 2\nB\nA\n");
  EXPECT_EQ(ErrorOf(ShaderSource::Assemble({{"c"}}, files)), "c:2: there is no shader file \"x\"");
}

TEST(ShaderSource, ExplainsNvidiaLogsToo) {
  const ShaderSource source =
      Must(ShaderSource::Assemble({{"a"}}, {{"a", "#include \"b\"\nA"}, {"b", "B\nB"}}));
  EXPECT_EQ(
      source.Explain("0(2) : warning C7533: old\n0(3) : error C1008: undefined variable \"x\"\n"),
      "b:2: error C1008: undefined variable \"x\"");
}

TEST(Gpu, CompilerErrorNamesTheIncludedFileAndLeavesTheWorkToResume) {
  Metrics metrics;
  Gpu::Options options;
  options.shaders["main.frag"] =
      "// One.\n#include \"part.glsl\"\nout float o;\nvoid main() { o = f(); }";
  options.shaders["part.glsl"] = "// One.\n// Two.\nfloat f() { return unknown; }";
  const auto gpu = Must(Gpu::Start(options, metrics));
  Storage storage(*gpu);
  const Texture* target = storage.Declare({Format::kR32F, 1, 1});
  float value = 0;
  Commands commands{{Draw{{{"main.frag"}}, target}, Download{target, &value}}};
  EXPECT_THAT(ErrorOf(gpu->Run(commands, {})), StartsWith("part.glsl:3: error"));

  options.shaders["part.glsl"] = "float f() { return 7.0; }";
  gpu->ReplaceShaders(options.shaders);
  Must(gpu->Run(commands, {}));
  EXPECT_EQ(value, 7);
}

TEST(Gpu, UniformsArriveWhetherOrNotTheyAreTooManyToRelay) {
  for (const int count : {3, 80}) {
    std::string declarations;
    std::string sum = "0.0";
    Uniforms uniforms;
    for (int i = 0; i < count; ++i) {
      absl::StrAppend(&declarations, "uniform vec4 u", i, ";\n");
      absl::StrAppend(&sum, " + dot(u", i, ", u", i, ")");
      uniforms[absl::StrCat("u", i)] = glm::vec4(1, 2, 3, 4);
    }
    Metrics metrics;
    Gpu::Options options;
    options.shaders["sum.frag"] =
        absl::StrCat(declarations, "out float o; void main() { o = ", sum, "; }");
    const auto gpu = Must(Gpu::Start(options, metrics));
    Storage storage(*gpu);
    const Texture* target = storage.Declare({Format::kR32F, 1, 1});
    float value = 0;
    Commands commands{{Draw{{{"sum.frag"}}, target, uniforms}, Download{target, &value}}};
    Must(gpu->Run(commands, {}));
    EXPECT_EQ(value, 30 * count);
  }
}

TEST(Gpu, OpenGlErrorSticksToItsOwnCommandsOnly) {
  Storage storage(TestGpu());
  const Texture* impossible = storage.Declare({Format::kR32F, 1 << 24, 1});
  const Texture* fine = storage.Declare({Format::kR32F, 1, 1});
  Commands damaged{{Clear{impossible}}};
  EXPECT_FALSE(TestGpu().Run(damaged, {}).ok());
  damaged.Add(Clear{fine});
  EXPECT_FALSE(TestGpu().Run(damaged, {}).ok());
  Commands other{{Clear{fine}}};
  EXPECT_TRUE(TestGpu().Run(other, {}).ok());
}

TEST(Gpu, ShortJobOvertakesALongOneWhichCanThenBeCancelled) {
  Storage storage(TestGpu());
  const Texture* target = storage.Declare(Cube(Format::kRgba32F, 256));
  const Draw draw{{{"noise.frag"}}, target, {{"offset", glm::vec3(0)}}, 100};
  Commands endless{std::deque<Command>(100'000, draw)};
  std::stop_source stop;
  absl::Status ended;
  const double busy = TestBackend().metrics.gpu_busy_seconds.Value();
  std::thread hog(
      [&] { ended = TestGpu().Run(endless, {.client = "hog", .stop = stop.get_token()}); });
  while (TestBackend().metrics.gpu_busy_seconds.Value() == busy) std::this_thread::yield();

  Commands brief{{draw}};
  Must(TestGpu().Run(brief, {.client = "artist"}));
  stop.request_stop();
  hog.join();
  EXPECT_TRUE(absl::IsCancelled(ended));
  EXPECT_GT(endless.queue.size(), 90'000);
}

// The seconds that each caller gets when all are always waiting.
std::vector<double> Shares(const std::vector<Caller>& callers, const std::vector<double>& slices) {
  FairQueue queue;
  std::vector<const Caller*> waiting;
  waiting.reserve(callers.size());
  for (const Caller& caller : callers) waiting.push_back(&caller);
  std::vector<double> shares(callers.size());
  for (int turn = 0; turn < 5000; ++turn) {
    const size_t next = queue.Pick(waiting);
    queue.Charge(callers[next], slices[next]);
    shares[next] += slices[next];
  }
  return shares;
}

TEST(FairQueue, ClientsGetEqualTimeWhateverTheirSlicesOrNumberOfCalls) {
  const auto shares = Shares({{"a"}, {"a"}, {"a"}, {"b"}}, {0.05, 0.05, 0.05, 0.005});
  EXPECT_NEAR((shares[0] + shares[1] + shares[2]) / shares[3], 1, 0.02);
}

TEST(FairQueue, PreviewsGoFirstButOnlyWithinTheirClientsShare) {
  const Caller batch{"a"};
  const Caller preview{"a", Priority::kPreview};
  EXPECT_EQ(FairQueue().Pick({&batch, &preview}), 1);
  const auto shares = Shares({batch, preview, {"b"}}, {0.02, 0.02, 0.02});
  EXPECT_NEAR(shares[1] / shares[0], 8, 0.2);
  EXPECT_NEAR((shares[0] + shares[1]) / shares[2], 1, 0.02);
}

TEST(MemoryBudget, RefusesWhatDoesNotFitUntilItIsReturned) {
  Metrics metrics;
  MemoryBudget budget(10 << 20, 10 << 20, metrics);
  auto first = Must(budget.Reserve(6 << 20));
  const auto second = budget.Reserve(6 << 20);
  EXPECT_TRUE(absl::IsResourceExhausted(second.status()));
  EXPECT_THAT(ErrorOf(second), HasSubstr("--memory-budget of 10 MiB"));
  first.reset();
  EXPECT_TRUE(budget.Reserve(10 << 20).ok());
  EXPECT_EQ(budget.ReservedBytes(), 0);
}

TEST(MemoryBudget, TakesWhatIsReturnedWhileItWaits) {
  Metrics metrics;
  MemoryBudget budget(10, 10, metrics);
  auto first = Must(budget.Reserve(6));
  int tries = 0;
  budget.SetReclaim([&](const std::string&) {
    if (++tries == 2) first.reset();
    return false;
  });
  EXPECT_TRUE(absl::IsResourceExhausted(budget.Reserve(11).status()));
  EXPECT_EQ(tries, 0) << "nothing is evicted for what could never fit";
  EXPECT_TRUE(budget.Reserve(6).ok());
}

}  // namespace
}  // namespace gasworks::gpu
