#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "gasworks/v1/output.pb.h"

namespace gasworks {

// Fills in what a request leaves out, from its engine's conventions and then from the defaults.
// Fails if its options contradict each other, or if the engine cannot load the format. Resolving
// the result again changes nothing.
absl::StatusOr<v1::Output> ResolveOutput(v1::Output request);

// Of one map of a resolved output, whose own bit_depth stays 0 if its maps differ in theirs.
uint32_t BitDepthOf(v1::Output::Map map, const v1::Output& output);

inline bool IsPanorama(const v1::Output& output) {
  return output.projection() != v1::Output::GLOBE && output.projection() != v1::Output::CUBEMAP;
}

}  // namespace gasworks
