#include "client/cli/progress_bar.h"

#include <unistd.h>

#include <algorithm>
#include <iostream>

#include "absl/strings/str_format.h"

namespace gasworks::cli {

bool ProgressBar::Visible() { return isatty(STDERR_FILENO) != 0; }

void ProgressBar::Show(absl::string_view label, double fraction) {
  constexpr int kWidth = 30;
  fraction = std::clamp(fraction, 0.0, 1.0);
  Show(absl::StrFormat("%s [%-*s] %3.0f%%", label, kWidth,
                       std::string(static_cast<size_t>(fraction * kWidth), '#'), 100 * fraction));
}

void ProgressBar::Show(absl::string_view label) {
  shown_ = Visible();
  if (shown_) std::cerr << absl::StrFormat("\r%s\033[K", label);
}

void ProgressBar::Clear() {
  if (shown_) std::cerr << "\r\033[K";
  shown_ = false;
}

}  // namespace gasworks::cli
