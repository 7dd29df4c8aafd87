#pragma once

#include <functional>
#include <glm/ext/vector_uint4_sized.hpp>
#include <span>

#include "absl/status/status.h"
#include "server/gpu/gpu.h"
#include "server/planet/framing.h"
#include "server/planet/surface.h"

namespace gasworks {

// Whole rows of 8-bit sRGB pixels.
using Rows = std::span<const glm::u8vec4>;

// Draws a picture from the top, a strip at a time, so that memory does not grow with its height.
// `take` runs on the calling thread. Previews get fewer samples a pixel than exports.
absl::Status DrawInStrips(gpu::Gpu& gpu, const Surface& surface, const Framing& framing,
                          const Caller& caller, const std::function<absl::Status(Rows)>& take);

}  // namespace gasworks
