#include "absl/strings/ascii.h"
#include "client/animation/animation.h"
#include "client/cli/commands.h"
#include "client/cli/json_output.h"
#include "client/cli/output_options.h"
#include "client/cli/progress_bar.h"
#include "client/cli/terminal_screen.h"
#include "proto/support/status.h"

namespace gasworks::cli {
namespace {

using Frame = v1::WatchEvent::Frame;

std::string FramePath(const Arguments& arguments, const v1::Output& output, uint64_t number) {
  v1::ExportEvent::FileHeader header;
  header.set_map(output.maps().empty()
                     ? "color"
                     : absl::AsciiStrToLower(v1::Output::Map_Name(output.maps(0))));
  header.set_frame(number);
  return PathFor(arguments.output_path, header, 0);
}

// Also serves --json without -o, which reports each frame and keeps none.
absl::Status WatchToFiles(const Arguments& arguments, const Client& client,
                          const v1::Output& output) {
  const bool saving = !arguments.output_path.empty();
  if (saving) RETURN_IF_ERROR(AtomicFile::Create(FramePath(arguments, output, 0)).status());
  ProgressBar bar;
  uint64_t count = 0;
  absl::Status saved;
  RETURN_IF_ERROR(
      client.WatchSession(arguments.session, output, arguments.rate, [&](const Frame& frame) {
        const std::string path = FramePath(arguments, output, count++);
        if (saving) saved = WriteWhole(path, frame.data());
        if (!saved.ok()) return false;
        if (arguments.json) {
          PrintJson(frame, path);
        } else {
          bar.Show(absl::StrCat(count, " frames saved, at step ", frame.step()));
        }
        return count != arguments.frames;
      }));
  return saved;
}

absl::Status WatchInTerminal(const Arguments& arguments, const Client& client, v1::Output output) {
  const bool fitted = !output.has_width();
  output.set_format(v1::Output::RGB);
  TerminalScreen screen;
  uint64_t count = 0;
  // The stream is opened anew whenever the window has been resized.
  do {
    const TerminalScreen::Size room = TerminalScreen::Room();
    if (fitted) {
      const uint32_t aspect = output.projection() == v1::Output::GLOBE ? 1 : 2;
      output.set_width(std::min(room.width, aspect * room.height));
    }
    RETURN_IF_ERROR(
        client.WatchSession(arguments.session, output, arguments.rate, [&](const Frame& frame) {
          if (fitted && TerminalScreen::Room() != room) return false;
          screen.Show(frame);
          return ++count != arguments.frames;
        }));
  } while (arguments.frames == 0 || count < arguments.frames);
  return absl::OkStatus();
}

}  // namespace

absl::Status WatchSession(const Arguments& arguments, const Client& client) {
  if (AnimationFormatOf(arguments.output_path) != nullptr)
    return Invalid("`watch` saves single frames; for an animated file, use `session export`");
  v1::Output usual;
  if (!arguments.output_flags.contains("layout")) {
    usual.set_projection(arguments.maps.empty() ? v1::Output::GLOBE : v1::Output::EQUIRECT);
  }
  ASSIGN_OR_RETURN(const v1::Output output, OutputOf(arguments, client, usual));
  const bool on_screen = arguments.output_path.empty() && !arguments.json;
  return on_screen ? WatchInTerminal(arguments, client, output)
                   : WatchToFiles(arguments, client, output);
}

}  // namespace gasworks::cli
