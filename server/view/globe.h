#pragma once

#include "gasworks/v1/output.pb.h"
#include "gasworks/v1/recipe.pb.h"
#include "server/planet/moment.h"
#include "server/planet/projection.h"

namespace gasworks {

// The lit planet, turned as far as it has spun by `moment`. The surface that it is drawn with
// must have the recipe's layers added.
Projection ProjectGlobe(const v1::Recipe& recipe, const v1::Camera& camera, glm::ivec2 size,
                        const Moment& moment);

// Of the equator, in the pixels of a picture of this size.
double GlobeRadius(const v1::Recipe& recipe, const v1::Camera& camera, glm::ivec2 size);

}  // namespace gasworks
