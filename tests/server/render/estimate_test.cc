#include "server/render/estimate.h"

#include "server/planet/presets.h"
#include "server/render/render.h"
#include "tests/support/real_gpu.h"

namespace gasworks {
namespace {

v1::Output OutputOf(uint32_t width, uint32_t frames = 1,
                    v1::Output::Projection projection = v1::Output::EQUIRECT) {
  v1::Output output;
  output.set_width(width);
  output.set_frames(frames);
  output.set_projection(projection);
  return output;
}

// OK if the default limits let the render start. It is stopped at its first event.
absl::Status AdmissionOf(const v1::Recipe& recipe, const v1::Output& output) {
  const absl::Status status =
      Render(TestBackend(), recipe, Must(Limits().CheckedOutput(output)), 0, {},
             [](const v1::ExportEvent&) { return absl::AbortedError("admitted"); });
  return absl::IsAborted(status) ? absl::OkStatus() : status;
}

TEST(Cost, DefaultAdmitsEachOtherLimitAloneForEveryPreset) {
  const Limits limits;
  for (const Preset& preset : AllPresets()) {
    SCOPED_TRACE(preset.PinnedName());
    const v1::Recipe recipe = RecipeOf("{}", {"preset=" + preset.PinnedName(), "quality=HIGH"});
    v1::Recipe late = recipe;
    late.set_steps(limits.max_steps);
    v1::Output tall = OutputOf(limits.max_width);
    tall.set_height(limits.max_width);
    tall.add_maps(v1::Output::NORMAL);
    EXPECT_EQ(ErrorOf(AdmissionOf(recipe, tall)), "");
    EXPECT_EQ(ErrorOf(AdmissionOf(recipe, OutputOf(limits.max_face, 1, v1::Output::CUBEMAP))), "");
    EXPECT_EQ(ErrorOf(AdmissionOf(recipe, OutputOf(2048, limits.max_frames))), "");
    EXPECT_EQ(ErrorOf(AdmissionOf(recipe, OutputOf(2048, limits.max_frames, v1::Output::GLOBE))),
              "");
    EXPECT_EQ(ErrorOf(AdmissionOf(late, OutputOf(2048))), "");
  }
}

TEST(Cost, OfAStepFollowsTheGridAndIsNothingWithoutASimulation) {
  const auto step_cost = [](const std::vector<std::string>& edits) {
    return Must(EstimateWork(TestBackend(), RecipeOf("{}", edits))).step_cost;
  };
  EXPECT_NEAR(step_cost({"gas_giant.resolution=512"}) / step_cost({"gas_giant.resolution=256"}), 4,
              1);
  EXPECT_EQ(step_cost({"preset=warped"}), 0);
}

TEST(Cost, CountsTheLayeredPaintersLongerShaderAndItsTextures) {
  const auto estimate = [](const std::string& painter) {
    const v1::Recipe recipe = RecipeOf("{}", {"preset=jupiter@1", "gas_giant.painter=" + painter});
    const Plan plan = Must(Plan::Make(recipe, Must(Limits().CheckedOutput(OutputOf(4096)))));
    return Must(EstimateWork(TestBackend(), recipe, &plan));
  };
  const Estimate traced = estimate("TRACED");
  const Estimate layered = estimate("LAYERED");
  EXPECT_NEAR(layered.frame.cost / traced.frame.cost, 1.3, 0.1);
  EXPECT_GT(layered.planet_bytes, traced.planet_bytes);
}

TEST(Render, ReservesNothingMoreOnceItHasBegunToSimulate) {
  for (const v1::Output::Projection projection : {v1::Output::EQUIRECT, v1::Output::GLOBE}) {
    // With rings, and wide enough for a prepass.
    const v1::Recipe recipe = RecipeOf("{}", {"preset=saturn", "gas_giant.resolution=16"});
    v1::Output output = OutputOf(2048, 2, projection);
    output.set_height(8);
    output.set_thumbnail_width(16);
    std::vector<int64_t> reserved;
    Must(Render(TestBackend(), recipe, Must(Limits().CheckedOutput(output)), 0, {},
                [&](const v1::ExportEvent& event) {
                  if (event.has_progress()) reserved.push_back(TestGpu().Memory().ReservedBytes());
                  return absl::OkStatus();
                }));
    ASSERT_FALSE(reserved.empty());
    EXPECT_THAT(reserved, ::testing::Each(reserved.front()));
  }
}

}  // namespace
}  // namespace gasworks
