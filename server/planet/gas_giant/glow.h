#pragma once

#include "server/planet/gas_giant/flow.h"

namespace gasworks::gas_giant {

// Whether the giant has aurorae, lightning or heat.
bool Glows(const v1::GasGiant& giant);

// The inputs of shaders/gas_giant/pigments/glow.glsl, for a giant that glows.
gpu::Uniforms GlowUniforms(const Flow& flow, double step);

}  // namespace gasworks::gas_giant
