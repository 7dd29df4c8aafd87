#include "server/self_test/self_test.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/planet/resolve.h"
#include "server/recipe/decode.h"
#include "server/render/render.h"

namespace gasworks {
namespace {

// Absolute differences, in levels of 8-bit sRGB.
struct Difference {
  double mean = 0;
  double worst_block = 0;  // The mean of a block, which shows a fault in one small feature.
};

constexpr int kBlockSide = 8;
// Between what a GPU's coarser texture filtering causes and what a wrong shader does. The tests
// bring about both.
constexpr Difference kTolerance = {.mean = 1.5, .worst_block = 8};

Difference Compare(const Picture& reference, const std::string& rgb) {
  const int blocks_across = (reference.width - 1) / kBlockSide + 1;
  std::map<int, double> blocks;
  double sum = 0;
  const char* next = rgb.data();
  for (int y = 0; y < reference.height; ++y) {
    for (int x = 0; x < reference.width; ++x) {
      for (int channel = 0; channel < 3; ++channel) {
        const int error = std::abs(static_cast<uint8_t>(*next++) - reference.At(x, y)[channel]);
        sum += error;
        blocks[y / kBlockSide * blocks_across + x / kBlockSide] += error;
      }
    }
  }
  Difference difference{.mean = sum / static_cast<double>(rgb.size())};
  for (const auto& [place, total] : blocks) {
    difference.worst_block =
        std::max(difference.worst_block, total / (3 * kBlockSide * kBlockSide));
  }
  return difference;
}

struct Drawing {
  std::string rgb;
  double seconds = 0;
};

absl::StatusOr<Drawing> DrawLike(const Backend& backend, const v1::Recipe& recipe,
                                 const Picture& reference) {
  v1::Output output;
  output.set_format(v1::Output::RGB);
  output.set_width(reference.width);
  output.set_height(reference.height);
  if (reference.width == reference.height) {
    output.set_projection(v1::Output::GLOBE);
    output.set_antialias(false);
  }
  ASSIGN_OR_RETURN(output, Limits().CheckedOutput(output));
  Drawing drawing;
  const Clock::time_point start = Clock::now();
  RETURN_IF_ERROR(Render(backend, recipe, output, 0, {}, [&](const v1::ExportEvent& event) {
    drawing.rgb += event.chunk().data();
    return absl::OkStatus();
  }));
  drawing.seconds = SecondsSince(start);
  if (drawing.rgb.size() != 3 * reference.pixels.size())
    return absl::InternalError("the picture has the wrong size");
  return drawing;
}

// Writes the rest of the preset's row, up to the verdict.
absl::Status CheckPreset(const Backend& backend, const std::string& preset, const std::string& png,
                         std::ostream& report) {
  constexpr int kLongestReference = 1024;
  v1::Recipe recipe;
  recipe.set_preset(preset);
  recipe.set_seed(1);
  recipe.set_quality(v1::Recipe::DRAFT);
  ASSIGN_OR_RETURN(recipe, Resolve(recipe));
  report << absl::StrFormat(
                "%-11s", recipe.GetDescriptor()->FindFieldByNumber(recipe.generator_case())->name())
         << std::flush;
  v1::Image file;
  file.set_data(png);
  ASSIGN_OR_RETURN(const Picture reference, Decode(file, kLongestReference));

  ASSIGN_OR_RETURN(const Drawing first, DrawLike(backend, recipe, reference));
  ASSIGN_OR_RETURN(const Drawing second, DrawLike(backend, recipe, reference));
  const Difference difference = Compare(reference, first.rgb);
  report << absl::StrFormat("%8.3f %8.3f %7.2f %7.2f  ", first.seconds, second.seconds,
                            difference.mean, difference.worst_block);
  if (difference.mean > kTolerance.mean || difference.worst_block > kTolerance.worst_block)
    return absl::InternalError("differs from its reference");
  if (first.rgb != second.rgb) return absl::InternalError("equal requests gave different bytes");
  return absl::OkStatus();
}

void ReportStages(const Metrics& metrics, std::ostream& report) {
  std::multimap<double, std::string, std::greater<>> longest_first;
  for (const auto& [stage, seconds] : metrics.GpuSecondsByStage())
    longest_first.emplace(seconds, stage);
  report << absl::StrFormat("\n%-28s %10s\n", "stage", "device ms");
  for (const auto& [seconds, stage] : longest_first)
    report << absl::StrFormat("%-28s %10.2f\n", stage, 1000 * seconds);
}

}  // namespace

absl::Status RunSelfTest(const Backend& backend, std::ostream& report) {
  const gpu::DeviceInfo& device = backend.gpu.Info();
  report << "Gasworks " GASWORKS_VERSION " self-test\n"
         << "device: " << device.renderer << (device.software ? ", in software" : "") << "\n"
         << "driver: OpenGL " << device.gl_version << "\n\n"
         << "Each planet is drawn twice; the first time includes compiling its shaders.\n"
         << absl::StrFormat(
                "Differences from its reference are in 8-bit levels: at most %g on average,\n"
                "and %g in the worst block of %d x %d pixels.\n\n",
                kTolerance.mean, kTolerance.worst_block, kBlockSide, kBlockSide)
         << absl::StrFormat("%-15s%-11s%8s %8s %7s %7s\n", "preset", "generator", "first s",
                            "second s", "mean", "worst");
  std::vector<std::string> failed;
  for (const auto& [file, png] : EmbeddedReferences()) {
    const std::string preset(absl::StripSuffix(file, ".png"));
    report << absl::StrFormat("%-15s", preset);
    const absl::Status status = CheckPreset(backend, preset, png, report);
    report << (status.ok() ? "ok" : "FAILED: " + OneLine(status.message())) << std::endl;
    if (!status.ok()) failed.push_back(preset);
  }
  ReportStages(backend.metrics, report);
  report << (failed.empty() ? "\nPassed." : "\nFailed.") << std::endl;
  if (failed.empty()) return absl::OkStatus();
  return absl::InternalError(absl::StrCat("the self-test failed on ", absl::StrJoin(failed, ", ")));
}

}  // namespace gasworks
