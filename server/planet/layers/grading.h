#pragma once

#include "gasworks/v1/grading.pb.h"
#include "server/planet/layer.h"

namespace gasworks {

// The inputs of shaders/layers/grading.glsl. A grading that is absent or changes nothing is
// compiled out, so that the picture stays exactly as it is.
Layer GradingLayerOf(const v1::Grading& grading);

}  // namespace gasworks
