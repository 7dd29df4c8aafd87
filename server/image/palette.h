#pragma once

#include "absl/status/statusor.h"
#include "gasworks/v1/image.pb.h"
#include "server/image/swatches.h"

namespace gasworks {

// The colours of a picture, or of a palette in text: GIMP's .gpl, JASC's .pal, Paint.NET's, or a
// list of whatever ParseColor takes, with labels or without. Text may have up to 1 MiB.
absl::StatusOr<Swatches> ReadSwatches(const v1::Image& file);

}  // namespace gasworks
