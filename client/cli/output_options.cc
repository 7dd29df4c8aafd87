#include "client/cli/output_options.h"

#include <unistd.h>

#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "client/cli/json_output.h"
#include "client/cli/progress_bar.h"
#include "proto/support/names.h"
#include "proto/support/path.h"
#include "proto/support/status.h"

namespace gasworks::cli {
namespace {

absl::StatusOr<v1::Output::Format> FormatOf(const std::string& path) {
  const std::string extension =
      absl::AsciiStrToLower(std::filesystem::path(path).extension().string());
  if (extension == ".png") return v1::Output::PNG;
  if (extension == ".jpg" || extension == ".jpeg") return v1::Output::JPEG;
  return Invalid("cannot tell the format of ", Quoted(path), "; end its name in .png or .jpg");
}

}  // namespace

absl::StatusOr<v1::Output> OutputOf(const Arguments& arguments, v1::Output defaults) {
  v1::Output output = std::move(defaults);
  for (const auto& [name, value] : arguments.output_flags) {
    ASSIGN_OR_RETURN(const Path path, ParsePath(*v1::Output::descriptor(), name));
    RETURN_IF_ERROR(SetFromText(MutableParent(output, path), *path.back().field, value, name));
  }
  if (output.projection() != v1::Output::GLOBE && output.has_camera()) {
    return Invalid("a map has no camera; add --projection globe, or drop the camera's options");
  }
  if (!arguments.output_path.empty()) {
    ASSIGN_OR_RETURN(const v1::Output::Format format, FormatOf(arguments.output_path));
    output.set_format(format);
  }
  return output;
}

absl::Status Download(const Arguments& arguments,
                      const std::function<absl::StatusOr<Export>(const CallOptions&)>& call) {
  const auto start = std::chrono::steady_clock::now();
  ProgressBar bar;
  const auto show = [&](const v1::ExportEvent::Progress& progress) {
    const bool drawing = progress.stage() == v1::ExportEvent::Progress::DRAWING;
    bar.Show(drawing ? "drawing" : "simulating", progress.fraction());
  };
  ASSIGN_OR_RETURN(const Export result, call({.on_progress = show}));
  bar.Clear();
  if (arguments.json) {
    PrintJson(result);
  } else if (isatty(STDERR_FILENO)) {
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
    for (const ExportedFile& file : result.files) {
      std::cerr << absl::StrFormat("wrote %s, %d x %d, in %.1f s\n", OneLine(file.path),
                                   file.header.width(), file.header.height(), seconds.count());
    }
  }
  return absl::OkStatus();
}

}  // namespace gasworks::cli
