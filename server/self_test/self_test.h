#pragma once

#include <ostream>
#include <string>

#include "absl/status/status.h"
#include "server/gpu/gpu.h"

namespace gasworks {

struct SelfTestOptions {
  // A folder of references to check, in place of the built-in checks. See references.h.
  std::string references;
  // Where to write a PNG of each drawing beside its reference, if anywhere.
  std::string sheet;
};

// Draws each built-in reference twice, and carries a session through a checkpoint, a fork and a
// restore. Does so in both shader stages, unless `gpu` names one; the references of a folder are
// drawn once, in the stage that a server would use. Writes a report as it goes, carries on past a
// failure, and then fails with the names of all that did.
absl::Status RunSelfTest(gpu::Gpu::Options gpu, const SelfTestOptions& options,
                         std::ostream& report);

}  // namespace gasworks
