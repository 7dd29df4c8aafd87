#pragma once

#include "gasworks/v1/grading.pb.h"
#include "server/planet/surface.h"

namespace gasworks {

// Gives a surface what shaders/layers/grading.glsl needs. A grading that is absent or changes
// nothing is compiled out, so that the picture stays exactly as it is.
void AddGrading(const v1::Grading& grading, Surface& surface);

}  // namespace gasworks
