#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "gasworks/v1/output.pb.h"
#include "server/encoding/image.h"

namespace gasworks {

// How a map is stored, for a resolved output. Fails if the format cannot hold it or the engine
// could not load it, and names what would do.
absl::StatusOr<Image> ImageOf(v1::Output::Map map, const v1::Output& output);

// Why many programs, or older versions of the engine, would refuse the file; empty if none would.
std::string WarningOf(const Image& image, const v1::Output& output);

}  // namespace gasworks
