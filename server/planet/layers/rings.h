#pragma once

#include "gasworks/v1/recipe.pb.h"
#include "server/gpu/storage.h"
#include "server/planet/moment.h"
#include "server/planet/surface.h"

namespace gasworks {

inline bool HasRings(const v1::Recipe& recipe) { return !recipe.rings().bands().empty(); }

// The innermost and outermost edges of the bands, in planet radii. Needs HasRings.
glm::dvec2 RingRadii(const v1::Rings& rings);

// Adds the inputs of shaders/layers/rings.glsl, with one table in `storage`. Needs HasRings.
void AddRings(const v1::Recipe& recipe, const Moment& moment, gpu::Storage& storage,
              gpu::Commands& commands, Surface& surface);

}  // namespace gasworks
