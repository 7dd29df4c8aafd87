#pragma once

#include "gasworks/v1/recipe.pb.h"
#include "server/planet/layer.h"
#include "server/planet/moment.h"

namespace gasworks {

inline bool HasRings(const v1::Recipe& recipe) { return !recipe.rings().bands().empty(); }

// The innermost and outermost edges of the bands, in planet radii. Needs HasRings.
glm::dvec2 RingRadii(const v1::Rings& rings);

// The inputs of shaders/layers/rings.glsl. Needs HasRings. The recipe must outlive it.
Layer RingLayerOf(const v1::Recipe& recipe, const Moment& moment);

}  // namespace gasworks
