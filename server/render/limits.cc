#include "server/render/limits.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "proto/support/status.h"
#include "server/export/engines.h"
#include "server/export/maps.h"
#include "server/recipe/schema.h"

namespace gasworks {
namespace {

using Output = v1::Output;

absl::Status CheckLimit(absl::string_view name, uint64_t value, const char* flag, uint32_t limit) {
  if (value <= limit) return absl::OkStatus();
  return Invalid(name, " is ", value, "; this server's ", flag, " is ", limit);
}

// Refuses what the request itself says that its projection has no use for. Values at their
// defaults pass, so that the output of an earlier result can be sent again.
absl::Status CheckOrientation(const Output& output) {
  const bool cubemap = output.projection() == Output::CUBEMAP;
  if (!cubemap && (output.layout() != Output::LAYOUT_UNSPECIFIED ||
                   output.axes() > Output::Y_UP_RIGHT_HANDED)) {
    return Invalid("output.layout and axes are for a cubemap; set the projection to CUBEMAP");
  }
  if (!IsPanorama(output) &&
      (output.mirror() || output.flip_vertical() || output.center_longitude() != 0)) {
    return Invalid("output.mirror, flip_vertical and center_longitude are for a panorama");
  }
  return absl::OkStatus();
}

// Refuses options that the rest of the request would make meaningless.
absl::Status CheckCombination(const Output& output) {
  const std::string format = Output::Format_Name(output.format());
  const uint32_t lowest = output.format() == Output::EXR ? 16 : 8;
  const uint32_t highest =
      output.format() == Output::EXR || output.format() == Output::PNG ? 2 * lowest : lowest;
  if (output.bit_depth() != lowest && output.bit_depth() != highest) {
    return Invalid("output.bit_depth is ", output.bit_depth(), "; ", format, " has ", lowest,
                   lowest < highest ? absl::StrCat(" or ", highest) : "");
  }
  if (!IsContainer(output.format()) &&
      (output.compression() != Output::NONE || output.layout() == Output::CUBE)) {
    return Invalid("output.", output.layout() == Output::CUBE ? "layout CUBE" : "compression",
                   " needs KTX2 or DDS, not ", format);
  }
  const bool only_color =
      std::ranges::all_of(output.maps(), [](int map) { return map == Output::COLOR; });
  if (output.format() == Output::GLB &&
      (output.projection() != Output::EQUIRECT || !only_color || output.mirror() ||
       output.flip_vertical() || output.green_down() || output.ring_inner_right() ||
       output.center_longitude() != 0)) {
    return Invalid("output.format is GLB, which chooses its own maps, projection and orientation");
  }
  if (output.projection() == Output::GLOBE && !only_color)
    return Invalid("output.maps are for a panorama or a cubemap, not the globe");
  if (output.projection() == Output::CUBEMAP && output.height() != output.width())
    return Invalid("output.height cannot be set: a cubemap's faces are square");
  if (output.loop() && output.frames() < 2) return Invalid("output.loop needs 2 or more frames");
  return absl::OkStatus();
}

}  // namespace

std::span<const LimitFlag> LimitFlags() {
  constexpr uint32_t kMostMib = 1 << 24;
  static constexpr LimitFlag kFlags[] = {
      {"max-width", &Limits::max_width, 2, 32768, "Longest side of a picture"},
      {"max-face", &Limits::max_face, 2, 10000, "Side of a cubemap's face"},
      {"max-steps", &Limits::max_steps, 1, 1 << 30, "Steps in one call"},
      {"max-frames", &Limits::max_frames, 1, 20000, "Frames of an animation"},
      {"max-cost", &Limits::max_cost, 0, UINT32_MAX,
       "Estimated work in one call, in millions of texture reads; 0 is no limit"},
      {"max-request-mib", &Limits::max_request_mib, 1, 100, "Size of a request"},
      {"cache-mib", &Limits::cache_mib, 0, kMostMib, "Finished renders to keep, in TMPDIR"},
      {"max-spool-mib", &Limits::max_spool_mib, 1, kMostMib,
       "MiB in TMPDIR for EXR, KTX2, DDS and glTF files that are being encoded"},
      {"memory-budget", &Limits::memory_budget, 1, kMostMib, "MiB of GPU memory in all"},
      {"max-sessions", &Limits::max_sessions, 0, 1 << 20, "Sessions, on the GPU or on disk"},
      {"max-calls", &Limits::max_calls, 1, 1 << 16, "Calls at once, watches included"},
      {"max-disk-mib", &Limits::max_disk_mib, 1, kMostMib, "For sessions and the gallery"},
      {"client-memory", &Limits::client_memory, 1, kMostMib, "MiB of GPU memory for each client"},
      {"client-sessions", &Limits::client_sessions, 0, 1 << 20, "Sessions of each client"},
      {"client-calls", &Limits::client_calls, 1, 1 << 16, "Calls at once from each client"},
      {"client-disk-mib", &Limits::client_disk_mib, 1, kMostMib, "Disk for each client"},
  };
  return kFlags;
}

absl::Status Limits::CheckSteps(absl::string_view name, uint64_t steps) const {
  return CheckLimit(name, steps, "--max-steps", max_steps);
}

absl::Status Limits::CheckCost(double texture_reads) const {
  const double cost = std::ceil(texture_reads / 1e6);
  if (max_cost == 0 || cost <= max_cost) return absl::OkStatus();
  return Invalid(absl::StrFormat(
      "this call's estimated cost is %.0f; this server's --max-cost is %d, so ask for fewer steps, "
      "frames or pixels in one call",
      cost, max_cost));
}

absl::StatusOr<Output> Limits::CheckedOutput(Output output) const {
  RETURN_IF_ERROR(CheckKnownFields(output, "output"));
  const bool cubemap = output.projection() == Output::CUBEMAP;
  RETURN_IF_ERROR(CheckOrientation(output));
  const uint32_t widest = cubemap ? max_face : max_width;
  if (!output.has_width()) output.set_width(std::min(cubemap ? 1024U : 2048U, widest));
  RETURN_IF_ERROR(
      CheckLimit("output.width", output.width(), cubemap ? "--max-face" : "--max-width", widest));
  RETURN_IF_ERROR(CheckLimit("output.height", output.height(), "--max-width", max_width));
  RETURN_IF_ERROR(CheckLimit("output.frames", output.frames(), "--max-frames", max_frames));
  RETURN_IF_ERROR(ApplyEngine(output));
  RETURN_IF_ERROR(Complete(output, "output"));
  RETURN_IF_ERROR(CheckSteps("output.frames x steps_per_frame",
                             uint64_t{output.frames() - 1} * output.steps_per_frame()));
  if (output.height() == 0)
    output.set_height(cubemap || output.projection() == Output::GLOBE ? output.width()
                                                                      : output.width() / 2);
  if (output.bit_depth() == 0) output.set_bit_depth(output.format() == Output::EXR ? 16 : 8);
  RETURN_IF_ERROR(CheckCombination(output));
  return output;
}

absl::StatusOr<Output> Limits::CheckedPreview(Output output) const {
  // A frame is one message, and clients refuse those over 4 MiB.
  const int64_t side = output.format() == Output::JPEG ? 2048 : 1024;
  if (output.projection() == Output::PROJECTION_UNSPECIFIED) output.set_projection(Output::GLOBE);
  if (!output.has_width()) output.set_width(std::min(512U, max_width));
  ASSIGN_OR_RETURN(output, CheckedOutput(output));
  const glm::ivec2 size = MapSize(output);
  if (int64_t{size.x} * size.y > side * side) {
    return Invalid("output.width makes frames of ", size.x, " x ", size.y, "; a watch may have ",
                   side, " x ", side, " pixels, so export larger pictures");
  }
  if (output.format() > Output::RGB || output.bit_depth() > 8 || output.frames() > 1 ||
      output.thumbnail_width() > 0) {
    return Invalid("output: a watch sends single 8-bit frames as PNG, JPEG or RGB");
  }
  return output;
}

}  // namespace gasworks
