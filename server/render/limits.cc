#include "server/render/limits.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "proto/support/status.h"
#include "server/encoding/formats.h"
#include "server/export/output.h"
#include "server/export/parts.h"
#include "server/export/projections.h"
#include "server/recipe/schema.h"

namespace gasworks {
namespace {

using Output = v1::Output;

absl::Status CheckLimit(absl::string_view name, uint64_t value, const char* flag, uint32_t limit) {
  if (value <= limit) return absl::OkStatus();
  return Invalid(name, " is ", value, "; this server's ", flag, " is ", limit);
}

}  // namespace

std::span<const LimitFlag> LimitFlags() {
  constexpr uint32_t kMostMib = 1 << 24;
  static constexpr LimitFlag kFlags[] = {
      {"max-width", &Limits::max_width, 2, 32768,
       "Limit on a picture's width and height, in pixels"},
      {"max-face", &Limits::max_face, 2, 10000, "Limit on the side of a cubemap's face, in pixels"},
      {"max-steps", &Limits::max_steps, 1, 1 << 30, "Limit on the simulation steps in one call"},
      {"max-frames", &Limits::max_frames, 1, 20000, "Limit on the frames of one animation"},
      {"max-cost", &Limits::max_cost, 0, UINT32_MAX,
       "Limit on one call's estimated work, in millions of texture reads; 0 is no limit"},
      {"max-request-mib", &Limits::max_request_mib, 1, 100,
       "Limit on the size of a request, in MiB"},
      {"cache-mib", &Limits::cache_mib, 0, kMostMib,
       "Size of the cache of finished renders in TMPDIR, in MiB"},
      {"warm-mib", &Limits::warm_mib, 0, kMostMib,
       "GPU memory for planets that are kept after a render, in MiB; other work takes it back"},
      {"max-spool-mib", &Limits::max_spool_mib, 1, kMostMib,
       "Limit on TMPDIR space for EXR, KTX2, DDS and glTF files being encoded, in MiB"},
      {"memory-budget", &Limits::memory_budget, 1, kMostMib,
       "Limit on GPU memory for all clients together, in MiB"},
      {"max-sessions", &Limits::max_sessions, 0, 1 << 20,
       "Limit on the number of sessions, whether on the GPU or on disk"},
      {"max-calls", &Limits::max_calls, 1, 1 << 16,
       "Limit on calls that run at once, including watches"},
      {"max-disk-mib", &Limits::max_disk_mib, 1, kMostMib,
       "Limit on disk space for sessions and the gallery, in MiB"},
      {"client-memory", &Limits::client_memory, 1, kMostMib,
       "Limit on one client's GPU memory, in MiB"},
      {"client-sessions", &Limits::client_sessions, 0, 1 << 20,
       "Limit on the number of one client's sessions"},
      {"client-calls", &Limits::client_calls, 1, 1 << 16,
       "Limit on one client's calls that run at once"},
      {"client-disk-mib", &Limits::client_disk_mib, 1, kMostMib,
       "Limit on one client's disk space, in MiB"},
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
  ImplyTileOptions(output);
  const bool cubemap = output.projection() == Output::CUBEMAP;
  const uint32_t widest = cubemap ? max_face : max_width;
  if (!output.has_width()) output.set_width(std::min(cubemap ? 1024U : 2048U, widest));
  RETURN_IF_ERROR(
      CheckLimit("output.width", output.width(), cubemap ? "--max-face" : "--max-width", widest));
  RETURN_IF_ERROR(CheckLimit("output.height", output.height(), "--max-width", max_width));
  RETURN_IF_ERROR(CheckLimit("output.frames", output.frames(), "--max-frames", max_frames));
  ASSIGN_OR_RETURN(output, ResolveOutput(std::move(output)));
  // A narrow region's follows from its width.
  if (output.has_region())
    RETURN_IF_ERROR(CheckLimit("output.height", output.height(), "--max-width", max_width));
  RETURN_IF_ERROR(CheckSteps("output.frames x steps_per_frame",
                             uint64_t{output.frames() - 1} * output.steps_per_frame()));
  return output;
}

absl::StatusOr<Output> Limits::CheckedPreview(Output output) const {
  if (output.has_levels()) return Invalid("output.levels: a watch sends one picture; name a tile");
  if (output.projection() == Output::PROJECTION_UNSPECIFIED && !IsPart(output))
    output.set_projection(Output::GLOBE);
  ImplyTileOptions(output);
  if (!output.has_width()) output.set_width(std::min(512U, max_width));
  ASSIGN_OR_RETURN(output, CheckedOutput(output));
  const int64_t side = InfoOf(output.format()).preview_side;
  if (side == 0 || output.bit_depth() > 8 || output.frames() > 1 || output.thumbnail_width() > 0)
    return Invalid("output: a watch sends single 8-bit frames as PNG, JPEG or RGB");
  const glm::ivec2 size = MapSize(output);
  if (int64_t{size.x} * size.y > side * side) {
    return Invalid("output.width makes frames of ", size.x, " x ", size.y, "; a watch may have ",
                   side, " x ", side, " pixels, so export larger pictures");
  }
  return output;
}

}  // namespace gasworks
