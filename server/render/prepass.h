#pragma once

#include <optional>

#include "server/export/sampling.h"
#include "server/planet/layer.h"

namespace gasworks {

// The pass that draws the surface's prepass, if it has one and a map of the whole sphere with this
// sampling would gain by it. The surface is then changed to read that.
std::optional<TexturePass> TakePrepass(const Sampling& sampling, Surface& surface);

}  // namespace gasworks
