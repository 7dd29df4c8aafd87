#pragma once

#include "server/export/sampling.h"
#include "server/gpu/storage.h"

namespace gasworks {

// Draws the surface's prepass, if it has one and a map of the whole sphere with this sampling
// would gain by it, and makes the surface read that. The caller has reserved PrepassBytes.
absl::Status DrawPrepass(gpu::Gpu& gpu, gpu::Storage& storage, const Sampling& sampling,
                         const Caller& caller, Surface& surface);

int64_t PrepassBytes(const Surface& surface, const Sampling& sampling);

}  // namespace gasworks
