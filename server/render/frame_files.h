#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "server/encoding/encoder.h"
#include "server/export/model.h"
#include "server/export/plan.h"

namespace gasworks {

struct FrameSinks {
  // One for each of the frame's files. Without one for the thumbnail, that is not drawn.
  std::vector<Write> files;
  std::function<absl::Status(double fraction)> progress = [](double) { return absl::OkStatus(); };
};

// Turns the rows of a frame's pictures into its files. Its arguments outlive it.
class FrameFiles {
 public:
  // PNGs hold the recipe, unless they are previews or tiles.
  FrameFiles(const Plan& plan, const v1::Recipe& recipe, const FrameSinks& sinks, bool preview);

  // The next rows of one of the plan's pictures.
  absl::Status Encode(size_t picture, Rows rows);
  // After the last rows of all of them.
  absl::Status Finish();

  // Without the time that the sinks took.
  double EncodingSeconds() const { return std::max(encoding_seconds_ - sending_seconds_, 0.0); }

 private:
  Write SinkOf(size_t picture);

  const Plan& plan_;
  const v1::Recipe& recipe_;
  const FrameSinks& sinks_;
  const bool is_model_;
  const std::string recipe_json_;
  double encoding_seconds_ = 0;
  double sending_seconds_ = 0;
  Model model_;
  std::vector<std::unique_ptr<Encoder>> encoders_;  // Each is made for its first rows.
};

}  // namespace gasworks
