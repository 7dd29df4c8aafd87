#include "client/cli/download.h"

#include <iostream>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "client/animation/animation.h"
#include "client/cli/json_output.h"
#include "client/cli/progress_bar.h"
#include "client/sdk/result_json.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks::cli {
namespace {

namespace fs = std::filesystem;

// With --engine there is always a manifest: "out/mars_{map}.png" gets "out/mars.manifest.json",
// and "out/{map}/mars.png" gets "out/manifest.json".
std::string ManifestPattern(const Arguments& arguments) {
  const std::string& pattern = arguments.output_path;
  if (!arguments.manifest.empty() || !arguments.output_flags.contains("engine") || pattern.empty())
    return arguments.manifest;
  const size_t varies = std::min({pattern.find("{map}"), pattern.find("{face}"),
                                  pattern.find("{frame}"), pattern.find("{level}"),
                                  pattern.find("{x}"), pattern.find("{y}"), pattern.rfind('.')});
  fs::path path = pattern.substr(0, varies);
  std::string stem = path.filename();
  if (pattern.find("{seed}", varies) != std::string::npos) stem += "{seed}";
  stem.erase(stem.find_last_not_of("_-.") + 1);
  return path.replace_filename(stem.empty() ? "manifest.json" : stem + ".manifest.json");
}

// Before any work is done. Folders that a placeholder names will be made.
absl::Status CheckManifest(const std::string& path) {
  if (fs::path(path).extension() != ".json")
    return Invalid("--manifest is ", Quoted(path), "; end its name in .json");
  return absl::StrContains(fs::path(path).parent_path().string(), "{")
             ? absl::OkStatus()
             : AtomicFile::Create(path).status();
}

void Report(const Export& result, double seconds) {
  const size_t written = std::ranges::count_if(
      result.files, [](const ExportedFile& file) { return !file.path.empty(); });
  if (written == 0) return;
  const ExportedFile& first = result.files.front();
  const std::string size = first.header.width() > 0
                               ? absl::StrCat(first.header.width(), " x ", first.header.height())
                               : absl::StrCat(first.size_bytes >> 10, " KiB");
  std::cerr << absl::StrFormat("wrote %s, %s, %sin %.1f s\n", OneLine(first.path), size,
                               written > 1 ? absl::StrCat("and ", written - 1, " more, ") : "",
                               seconds);
}

}  // namespace

CallOptions ShowingProgress(ProgressBar& bar, const std::string& label) {
  return {.on_progress = [&bar, label](const v1::ExportEvent::Progress& progress) {
    const bool drawing = progress.stage() == v1::ExportEvent::Progress::DRAWING;
    bar.Show(label + (drawing ? "drawing   " : "simulating"), progress.fraction());
  }};
}

absl::StatusOr<Export> Download(
    const Arguments& arguments, const std::string& label,
    const std::function<absl::StatusOr<Export>(const CallOptions&)>& call) {
  const std::string manifest = ManifestPattern(arguments);
  if (!arguments.manifest.empty()) RETURN_IF_ERROR(CheckManifest(manifest));
  const auto start = std::chrono::steady_clock::now();
  ProgressBar bar;
  ASSIGN_OR_RETURN(Export result, call(ShowingProgress(bar, label)));
  bar.Clear();
  for (const ExportedFile& file : result.files) {
    // The frames of an animation all have the same warnings.
    if (!file.header.warning().empty() && file.header.frame() == 0)
      std::cerr << "gasworks: " << OneLine(file.path + ": " + file.header.warning()) << "\n";
  }
  if (!manifest.empty()) {
    const std::string path = PathFor(manifest, {}, result.recipe.seed());
    RETURN_IF_ERROR(WriteWhole(path, Manifest(result, fs::absolute(path).parent_path())));
  }
  if (arguments.json) {
    PrintJson(result);
  } else if (ProgressBar::Visible()) {
    Report(result, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return result;
}

absl::StatusOr<Export> Download(const Arguments& arguments, const std::string& label,
                                const PlanetSource& planet, const v1::Output& output) {
  const std::string& path = arguments.output_path;
  return Download(arguments, label, [&](const CallOptions& options) {
    const AnimationFormat* format = AnimationFormatOf(path);
    if (format == nullptr) return planet.Draw(output, path, options);
    AnimationOptions animation{.extension = format->extension};
    if (arguments.frames_per_second) animation.frames_per_second = *arguments.frames_per_second;
    return Animate(planet, output, animation, path, options);
  });
}

}  // namespace gasworks::cli
