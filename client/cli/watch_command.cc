#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "client/cli/commands.h"
#include "client/cli/json_output.h"
#include "client/cli/output_options.h"
#include "client/cli/progress_bar.h"
#include "client/cli/terminal_screen.h"
#include "proto/support/status.h"

namespace gasworks::cli {
namespace {

using Frame = v1::WatchEvent::Frame;

std::string FramePath(const Arguments& arguments, uint64_t number) {
  return absl::StrReplaceAll(arguments.output_path,
                             {{"{frame}", absl::StrFormat("%04d", number)}, {"{map}", "color"}});
}

absl::Status Save(const std::string& path, const Frame& frame) {
  ASSIGN_OR_RETURN(const std::unique_ptr<AtomicFile> file, AtomicFile::Create(path));
  RETURN_IF_ERROR(file->Write(frame.data()));
  return file->Commit();
}

// Also serves --json without -o, which reports each frame and keeps none.
absl::Status WatchToFiles(const Arguments& arguments, const Client& client,
                          const v1::Output& output) {
  const bool saving = !arguments.output_path.empty();
  if (saving) RETURN_IF_ERROR(AtomicFile::Create(FramePath(arguments, 0)).status());
  ProgressBar bar;
  uint64_t count = 0;
  absl::Status saved;
  RETURN_IF_ERROR(
      client.WatchSession(arguments.session, output, arguments.rate, [&](const Frame& frame) {
        const std::string path = FramePath(arguments, count++);
        if (saving) saved = Save(path, frame);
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
  v1::Output globe;
  globe.set_projection(v1::Output::GLOBE);
  ASSIGN_OR_RETURN(const v1::Output output, OutputOf(arguments, globe));
  const bool on_screen = arguments.output_path.empty() && !arguments.json;
  return on_screen ? WatchInTerminal(arguments, client, output)
                   : WatchToFiles(arguments, client, output);
}

}  // namespace gasworks::cli
