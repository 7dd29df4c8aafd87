#include "server/self_test/self_test.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <glm/geometric.hpp>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "proto/support/version.h"
#include "server/render/render.h"
#include "server/self_test/comparison.h"
#include "server/self_test/references.h"
#include "server/self_test/session_check.h"
#include "server/self_test/sheet.h"

namespace gasworks {
namespace self_test {
namespace {

// Each lies between what another driver causes and what a wrong shader does. The tests bring about
// both.
constexpr Difference kTolerance = {.mean = 1.5, .worst_block = 8};
constexpr double kMeanTolerance = 4;        // Of a tile, in levels.
constexpr double kTextureTolerance = 0.25;  // Of its spread and grain, as a share.
constexpr double kDither = 0.3;             // In levels. Texture below this is not compared.

constexpr char kSessionPreset[] = "jupiter@2";

absl::StatusOr<Picture> Draw(const Backend& backend, const Reference& reference) {
  ASSIGN_OR_RETURN(const std::string rgb, BytesOf([&](const auto& send) {
                     return Render(backend, reference.recipe, reference.output, 0, {}, send);
                   }));
  Picture picture = reference.picture;
  if (rgb.size() != 3 * picture.pixels.size())
    return absl::InternalError("the picture has the wrong size");
  for (size_t i = 0; i < picture.pixels.size(); ++i)
    picture.pixels[i] = {rgb[3 * i], rgb[3 * i + 1], rgb[3 * i + 2], 255};
  return picture;
}

// These two write their columns of a row, and say whether the picture passes.

bool CheckPixels(const Picture& picture, const Picture& reference, std::ostream& report) {
  const Difference difference = Compare(picture, reference);
  report << absl::StrFormat("%7.2f %7.2f  ", difference.mean, difference.worst_block);
  return difference.mean <= kTolerance.mean && difference.worst_block <= kTolerance.worst_block;
}

bool CheckStatistics(const Picture& picture, const Picture& reference, std::ostream& report) {
  const Statistics ours = StatisticsOf(picture);
  const Statistics wanted = StatisticsOf(reference);
  const double mean = glm::distance(ours.mean, wanted.mean);
  const double spread = (ours.spread + kDither) / (wanted.spread + kDither) - 1;
  const double grain = (ours.grain + kDither) / (wanted.grain + kDither) - 1;
  report << absl::StrFormat("%7.2f %+6.0f%% %+6.0f%%  ", mean, 100 * spread, 100 * grain);
  return mean <= kMeanTolerance && std::max(std::abs(spread), std::abs(grain)) <= kTextureTolerance;
}

// The checks of one shader stage after another, and their report.
class SelfTest {
 public:
  SelfTest(std::vector<Reference> references, bool built_in, std::ostream& report)
      : references_(std::move(references)), built_in_(built_in), report_(report) {}

  void Introduce(const gpu::Gpu& gpu) {
    const gpu::DeviceInfo& device = gpu.Info();
    report_ << "Gasworks " << VersionAndCommit() << " self-test\n"
            << "device: " << device.renderer << (device.software ? ", in software" : "") << "\n"
            << "driver: OpenGL " << device.gl_version << "\n"
            << "shader stage: " << NameOf(gpu.Stage()) << "\n\n"
            << "The first time that a picture is drawn includes compiling its shaders.\n"
            << absl::StrFormat(
                   "Differences from its reference are in 8-bit levels: at most %g on average,\n"
                   "and %g in the worst block of %d x %d pixels. A deep tile's pattern moves a\n"
                   "little between drivers, so its mean colour may differ by %g, and its spread\n"
                   "and its grain by %g%%.\n",
                   kTolerance.mean, kTolerance.worst_block, kBlockSide, kBlockSide, kMeanTolerance,
                   100 * kTextureTolerance);
  }

  void Run(const Backend& backend) {
    stage_ = NameOf(backend.gpu.Stage());
    report_ << "\nAs " << stage_ << " shaders\n";
    CheckPictures(backend, /*tiles=*/false);
    CheckPictures(backend, /*tiles=*/true);
    if (built_in_) CheckSession(backend);
    std::multimap<double, std::string, std::greater<>> longest_first;
    for (const auto& [pass, seconds] : backend.metrics.GpuSecondsByStage())
      longest_first.emplace(seconds, pass);
    report_ << absl::StrFormat("\n%-28s %10s\n", "pass", "device ms");
    for (const auto& [seconds, pass] : longest_first)
      report_ << absl::StrFormat("%-28s %10.2f\n", pass, 1000 * seconds);
  }

  absl::Status Conclude(const std::string& sheet_path) {
    report_ << (failed_.empty() ? "\nPassed." : "\nFailed.") << std::endl;
    absl::Status saved = sheet_path.empty() ? absl::OkStatus() : sheet_.SavePng(sheet_path);
    if (failed_.empty()) return saved;
    return absl::InternalError(absl::StrCat("the self-test failed on ",
                                            absl::StrJoin(failed_, ", "), saved.ok() ? "" : "; ",
                                            saved.message()));
  }

 private:
  void EndRow(const std::string& name, const absl::Status& status) {
    report_ << (status.ok() ? "ok" : "FAILED: " + OneLine(status.message())) << std::endl;
    if (!status.ok()) failed_.push_back(absl::StrCat(name, " (", stage_, ")"));
  }

  void CheckPictures(const Backend& backend, bool tiles) {
    report_ << absl::StrFormat("\n%-19s%-11s%8s %8s %7s %7s%s\n", tiles ? "deep tile of" : "preset",
                               tiles ? "map" : "generator", "first s", "second s", "mean",
                               tiles ? "spread" : "worst", tiles ? "   grain" : "");
    for (const Reference& reference : references_) {
      if (reference.output.has_tile() != tiles) continue;
      const v1::Recipe& recipe = reference.recipe;
      const std::string kind =
          tiles ? absl::AsciiStrToLower(v1::Output::Map_Name(reference.output.maps(0)))
                : recipe.GetDescriptor()->FindFieldByNumber(recipe.generator_case())->name();
      report_ << absl::StrFormat("%-19s%-11s", reference.preset, kind) << std::flush;
      const std::string name = tiles ? absl::StrCat(reference.preset, "'s tile") : reference.preset;
      EndRow(name, CheckPicture(backend, reference, name));
    }
  }

  absl::Status CheckPicture(const Backend& backend, const Reference& reference,
                            const std::string& name) {
    Clock::time_point start = Clock::now();
    ASSIGN_OR_RETURN(const Picture first, Draw(backend, reference));
    report_ << absl::StrFormat("%8.3f ", SecondsSince(start));
    start = Clock::now();
    ASSIGN_OR_RETURN(const Picture second, built_in_ ? Draw(backend, reference) : first);
    report_ << absl::StrFormat("%8s ",
                               built_in_ ? absl::StrFormat("%.3f", SecondsSince(start)) : "-");
    const auto check = reference.output.has_tile() ? CheckStatistics : CheckPixels;
    const bool alike = check(first, reference.picture, report_);
    sheet_.Add(absl::StrCat(name, ", ", stage_), !alike, first, reference.picture);
    if (!alike) return absl::InternalError("differs from its reference");
    if (first.pixels != second.pixels)
      return absl::InternalError("equal requests gave different bytes");
    return absl::OkStatus();
  }

  void CheckSession(const Backend& backend) {
    const auto row = [&](const std::string& way, const absl::Status& status) {
      report_ << absl::StrFormat("%-19s", way);
      EndRow(way, status);
    };
    report_ << "\nA session of " << kSessionPreset << ", carried on after a\n";
    const auto reference = std::ranges::find_if(references_, [](const Reference& one) {
      return one.preset == kSessionPreset && !one.output.has_tile();
    });
    if (const absl::Status begun = CheckSessions(backend, *reference, row); !begun.ok())
      row("checkpoint", begun);
  }

  const std::vector<Reference> references_;
  const bool built_in_;
  std::ostream& report_;
  std::string stage_;
  Sheet sheet_;
  std::vector<std::string> failed_;
};

}  // namespace
}  // namespace self_test

absl::Status RunSelfTest(gpu::Gpu::Options gpu, const SelfTestOptions& options,
                         std::ostream& report) {
  const bool built_in = options.references.empty();
  ASSIGN_OR_RETURN(auto references, built_in ? self_test::BuiltInReferences()
                                             : self_test::ReferencesIn(options.references));
  self_test::SelfTest test(std::move(references), built_in, report);
  std::optional<gpu::ShaderStage>& stage = gpu.shader_options.stage;
  const int runs = built_in && !stage ? 2 : 1;
  for (int run = 0; run < runs; ++run) {
    Metrics metrics;
    ASSIGN_OR_RETURN(const std::unique_ptr<gpu::Gpu> started, gpu::Gpu::Start(gpu, metrics));
    if (run == 0) test.Introduce(*started);
    test.Run({*started, metrics});
    stage = started->Stage() == gpu::ShaderStage::kCompute ? gpu::ShaderStage::kFragment
                                                           : gpu::ShaderStage::kCompute;
  }
  return test.Conclude(options.sheet);
}

}  // namespace gasworks
