#pragma once

#include <string>

#include "gasworks/v1/renderer.pb.h"
#include "server/gpu/gpu.h"

namespace gasworks {

v1::Renderer RendererOf(const gpu::Gpu& gpu);

// For logs and notices: "DEVICE (OpenGL DRIVER, STAGE shaders)". Safe to print whatever it holds.
std::string Describe(const v1::Renderer& renderer);

}  // namespace gasworks
