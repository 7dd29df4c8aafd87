#pragma once

#include "absl/status/status.h"
#include "gasworks/v1/output.pb.h"

namespace gasworks {

// Sets the conventions of the output's engine wherever the request has not chosen for itself.
// Fails for a cubemap if the engine has none. docs/engines.md gives the reasons.
absl::Status ApplyEngine(v1::Output& output);

// Whether the engine's loader for the output's format takes BC4, BC5 and BC7, or only BC1.
bool ReadsModernBlocks(const v1::Output& output);

inline bool IsPanorama(const v1::Output& output) {
  return output.projection() != v1::Output::GLOBE && output.projection() != v1::Output::CUBEMAP;
}

inline bool IsContainer(v1::Output::Format format) {
  return format == v1::Output::KTX2 || format == v1::Output::DDS;
}

}  // namespace gasworks
