#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace gasworks {

// Joins PNGs of one size into an animated file.
class FrameEncoder {
 public:
  virtual ~FrameEncoder() = default;

  virtual absl::Status Add(const std::string& png) = 0;
  // Returns the file.
  virtual absl::StatusOr<std::string> Finish() = 0;
};

// `quality` is from 1 to 100.
std::unique_ptr<FrameEncoder> OpenWebpEncoder(double frames_per_second, int quality);

std::optional<std::filesystem::path> FindFfmpeg();
// `options` choose the codec and the container. A stop kills ffmpeg.
absl::StatusOr<std::unique_ptr<FrameEncoder>> OpenFfmpegEncoder(
    double frames_per_second, const std::vector<std::string>& options, const std::stop_token& stop);

}  // namespace gasworks
