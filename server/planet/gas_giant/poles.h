#pragma once

#include <vector>

#include "gasworks/v1/gas_giant.pb.h"
#include "server/gpu/commands.h"

namespace gasworks::gas_giant {

// The storms of every pole that is a CLUSTER.
std::vector<v1::Storm> PolarCyclones(const v1::GasGiant& giant);

// Runs a shader that includes shaders/gas_giant/flow/polygon.glsl over every pole that is a
// POLYGON.
void DrawPolygons(const v1::GasGiant& giant, const char* file, const gpu::Texture* target,
                  gpu::Commands& commands);

}  // namespace gasworks::gas_giant
