#include "client/cli/terminal_screen.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <csignal>
#include <iostream>

#include "absl/strings/str_format.h"

namespace gasworks::cli {
namespace {

// Colours reset, the cursor shown, and the normal screen.
constexpr absl::string_view kGiveBack = "\033[0m\033[?25h\033[?1049l";
constexpr absl::string_view kTakeOver = "\033[?1049h\033[?25l";

// Ctrl-C is the usual way to end a watch, and no failure.
void GiveBackAndExit(int /*signal*/) {
  _exit(write(STDOUT_FILENO, kGiveBack.data(), kGiveBack.size()) < 0 ? 1 : 0);
}

void AppendColor(std::string& out, int layer, const v1::WatchEvent::Frame& frame, size_t x,
                 size_t y) {
  const size_t at = 3 * (y * frame.width() + x);
  const auto channel = [&](size_t i) {
    return at + i < frame.data().size() ? static_cast<uint8_t>(frame.data()[at + i]) : 0;
  };
  absl::StrAppendFormat(&out, "\033[%d;2;%d;%d;%dm", layer, channel(0), channel(1), channel(2));
}

}  // namespace

TerminalScreen::~TerminalScreen() {
  if (taken_over_) std::cout << kGiveBack << std::flush;
}

TerminalScreen::Size TerminalScreen::Room() {
  winsize window{};
  if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) != 0 || window.ws_col < 2 || window.ws_row < 2) {
    window = {.ws_row = 24, .ws_col = 80};
  }
  return {window.ws_col, 2U * (window.ws_row - 1)};
}

void TerminalScreen::Show(const v1::WatchEvent::Frame& frame) {
  constexpr int kForeground = 38;
  constexpr int kBackground = 48;
  std::string out;
  if (!taken_over_ && isatty(STDOUT_FILENO)) {
    taken_over_ = true;
    for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, GiveBackAndExit);
    out = std::string(kTakeOver);
  }
  if (taken_over_) out += "\033[H";
  for (size_t y = 0; y < frame.height(); y += 2) {
    for (size_t x = 0; x < frame.width(); ++x) {
      AppendColor(out, kForeground, frame, x, y);
      AppendColor(out, kBackground, frame, x, y + 1);
      out += "\u2580";  // The upper half block.
    }
    out += "\033[0m\n";
  }
  absl::StrAppendFormat(&out, "step %d  revision %d%s", frame.step(), frame.revision(),
                        taken_over_ ? "  Ctrl-C to leave\033[J" : "\n");
  std::cout << out << std::flush;
}

}  // namespace gasworks::cli
