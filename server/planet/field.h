#pragma once

#include <glm/vec4.hpp>
#include <vector>

#include "gasworks/v1/noise.pb.h"
#include "server/planet/moment.h"

namespace gasworks {

// The argument of fieldFrom in shaders/lib/field.glsl. The field changes by `cells_per_step`.
std::vector<glm::vec4> FieldUniform(const v1::Noise& noise, const SeededRandom& random,
                                    const Moment& moment = {}, double cells_per_step = 0);

}  // namespace gasworks
