#pragma once

#include "server/planet/gas_giant/weather.h"

namespace gasworks::gas_giant {

// Whether the giant has aurorae, lightning or heat.
bool Glows(const v1::GasGiant& giant);

// The inputs of shaders/paint/glow.glsl, for a giant that glows.
gpu::Uniforms GlowUniforms(const Weather& weather, double step);

}  // namespace gasworks::gas_giant
