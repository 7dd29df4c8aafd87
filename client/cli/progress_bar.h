#pragma once

#include "absl/strings/string_view.h"

namespace gasworks::cli {

// One line on stderr, if that is a terminal, erased on destruction.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { Clear(); }

  static bool Visible();

  void Show(absl::string_view label, double fraction);
  // For work whose progress is not known.
  void Show(absl::string_view label);
  void Clear();

 private:
  bool shown_ = false;
};

}  // namespace gasworks::cli
