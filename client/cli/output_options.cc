#include "client/cli/output_options.h"

#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "client/cli/json_output.h"
#include "client/cli/progress_bar.h"
#include "proto/support/names.h"
#include "proto/support/path.h"
#include "proto/support/status.h"

namespace gasworks::cli {
namespace {

namespace fs = std::filesystem;

absl::Status Set(v1::Output& output, const std::string& name, absl::string_view value) {
  ASSIGN_OR_RETURN(const Path path, ParsePath(*v1::Output::descriptor(), name));
  // A name in the schema cannot start with a digit, as "3x2" does.
  const std::string text =
      absl::StrCat(name == "layout" && absl::ascii_isdigit(value[0]) ? "grid_" : "", value);
  return SetFromText(MutableParent(output, path), *path.back().field, text, name);
}

// With --engine there is always a manifest: "out/mars_{map}.png" gets "out/mars.manifest.json",
// and "out/{map}/mars.png" gets "out/manifest.json".
std::string ManifestPattern(const Arguments& arguments) {
  const std::string& pattern = arguments.output_path;
  if (!arguments.manifest.empty() || !arguments.output_flags.contains("engine") || pattern.empty())
    return arguments.manifest;
  const size_t varies = std::min(
      {pattern.find("{map}"), pattern.find("{face}"), pattern.find("{frame}"), pattern.rfind('.')});
  fs::path path = pattern.substr(0, varies);
  std::string stem = path.filename();
  if (pattern.find("{seed}", varies) != std::string::npos) stem += "{seed}";
  stem.erase(stem.find_last_not_of("_-.") + 1);
  return path.replace_filename(stem.empty() ? "manifest.json" : stem + ".manifest.json");
}

// Before any work is done. Folders that a placeholder names will be made.
absl::Status CheckManifest(const std::string& path) {
  if (fs::path(path).extension() != ".json")
    return Invalid("the manifest is ", Quoted(path), "; end its name in .json");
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

absl::StatusOr<v1::Output::Format> FormatOf(const std::string& path) {
  const std::map<std::string, v1::Output::Format> formats = {
      {".png", v1::Output::PNG}, {".jpg", v1::Output::JPEG},  {".jpeg", v1::Output::JPEG},
      {".exr", v1::Output::EXR}, {".ktx2", v1::Output::KTX2}, {".dds", v1::Output::DDS},
      {".glb", v1::Output::GLB}};
  const auto format = formats.find(absl::AsciiStrToLower(fs::path(path).extension().string()));
  if (format != formats.end()) return format->second;
  return Invalid("cannot tell the format of ", Quoted(path),
                 "; end its name in .png, .jpg, .exr, .ktx2, .dds or .glb");
}

absl::StatusOr<v1::Output> OutputOf(const Arguments& arguments, v1::Output defaults) {
  v1::Output output = std::move(defaults);
  for (const auto& [name, value] : arguments.output_flags)
    RETURN_IF_ERROR(Set(output, name, value));
  for (const std::string& list : arguments.maps) {
    for (const absl::string_view map : absl::StrSplit(list, ','))
      RETURN_IF_ERROR(Set(output, "maps", map));
  }
  const bool by_face = absl::StrContains(arguments.output_path, "{face}");
  if ((by_face || output.has_layout()) && !output.has_projection())
    output.set_projection(v1::Output::CUBEMAP);
  if (by_face && !output.has_layout()) output.set_layout(v1::Output::FACES);
  if (output.projection() != v1::Output::GLOBE && output.has_camera() &&
      arguments.contact_sheet.empty()) {
    return Invalid("a map has no camera; add --projection globe, or drop the camera's options");
  }
  if (!arguments.output_path.empty()) {
    ASSIGN_OR_RETURN(const v1::Output::Format format, FormatOf(arguments.output_path));
    output.set_format(format);
  }
  return output;
}

absl::StatusOr<Export> Download(
    const Arguments& arguments, const std::string& label,
    const std::function<absl::StatusOr<Export>(const CallOptions&)>& call) {
  const std::string manifest = ManifestPattern(arguments);
  if (!arguments.manifest.empty()) RETURN_IF_ERROR(CheckManifest(manifest));
  const auto start = std::chrono::steady_clock::now();
  ProgressBar bar;
  const auto show = [&](const v1::ExportEvent::Progress& progress) {
    const bool drawing = progress.stage() == v1::ExportEvent::Progress::DRAWING;
    bar.Show(label + (drawing ? "drawing   " : "simulating"), progress.fraction());
  };
  ASSIGN_OR_RETURN(Export result, call({.on_progress = show}));
  bar.Clear();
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

}  // namespace gasworks::cli
