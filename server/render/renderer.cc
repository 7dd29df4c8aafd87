#include "server/render/renderer.h"

#include "absl/strings/str_cat.h"
#include "proto/support/text.h"

namespace gasworks {

v1::Renderer RendererOf(const gpu::Gpu& gpu) {
  v1::Renderer renderer;
  renderer.set_device(gpu.Info().renderer);
  renderer.set_driver(gpu.Info().gl_version);
  renderer.set_shader_stage(NameOf(gpu.Stage()));
  return renderer;
}

std::string Describe(const v1::Renderer& renderer) {
  // An uploaded checkpoint can name anything.
  const auto safe = [](absl::string_view text) { return OneLine(text.substr(0, 200)); };
  return absl::StrCat(safe(renderer.device()), " (OpenGL ", safe(renderer.driver()), ", ",
                      safe(renderer.shader_stage()), " shaders)");
}

}  // namespace gasworks
