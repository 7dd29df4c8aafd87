#pragma once

#include "gasworks/v1/service.pb.h"

namespace gasworks::cli {

// Shows RGB frames on stdout in true colour, two pixels to a character. On a terminal it takes over
// the screen and gives it back on destruction or Ctrl-C; elsewhere frames follow one another.
class TerminalScreen {
 public:
  struct Size {
    uint32_t width;
    uint32_t height;
    bool operator==(const Size&) const = default;
  };

  TerminalScreen() = default;
  TerminalScreen(const TerminalScreen&) = delete;
  TerminalScreen& operator=(const TerminalScreen&) = delete;
  ~TerminalScreen();

  // The pixels that fit above the status line.
  static Size Room();

  void Show(const v1::WatchEvent::Frame& frame);

 private:
  bool taken_over_ = false;
};

}  // namespace gasworks::cli
