#pragma once

#include "absl/status/statusor.h"
#include "gasworks/v1/image.pb.h"
#include "server/recipe/picture.h"

namespace gasworks {

// Any PNG or JPEG of up to 16384 x 8192 pixels' worth, as an opaque, upright picture with no side
// longer than `max_side`. Thread-safe; one picture is decoded at a time, to bound memory.
absl::StatusOr<Picture> Decode(const v1::Image& image, int max_side);

// The cheap part of Decode's checks: that the file starts like a PNG or a JPEG.
absl::Status CheckSignature(const v1::Image& image);

}  // namespace gasworks
