#pragma once

#include <cstdint>
#include <span>

#include "absl/status/statusor.h"
#include "gasworks/v1/output.pb.h"

namespace gasworks {

// What one server accepts. Each is the flag of the same name.
struct Limits {
  uint32_t max_width = 16384;
  uint32_t max_face = 8192;
  uint32_t max_steps = 100'000;
  uint32_t max_frames = 1000;
  uint32_t max_cost = 3'000'000;
  uint32_t max_request_mib = 32;
  uint32_t cache_mib = 1024;
  uint32_t warm_mib = 768;
  uint32_t max_spool_mib = 32768;
  uint32_t memory_budget = 4096;
  uint32_t max_sessions = 1024;
  uint32_t max_calls = 256;
  uint32_t max_disk_mib = 65536;
  // For each client that has a token.
  uint32_t client_memory = 3072;
  uint32_t client_sessions = 256;
  uint32_t client_calls = 64;
  uint32_t client_disk_mib = 16384;

  // `name` is the request's field, for the error.
  absl::Status CheckSteps(absl::string_view name, uint64_t steps) const;
  // `texture_reads` is the estimated work of one call.
  absl::Status CheckCost(double texture_reads) const;

  // The output with every value filled in, if it is valid and within the limits.
  absl::StatusOr<v1::Output> CheckedOutput(v1::Output output) const;
  // The same for the frames of a watch, which have other defaults and must fit in one message.
  absl::StatusOr<v1::Output> CheckedPreview(v1::Output output) const;
};

struct LimitFlag {
  const char* name;
  uint32_t Limits::*value;
  uint32_t least;
  uint32_t most;
  const char* help;
};
std::span<const LimitFlag> LimitFlags();

}  // namespace gasworks
