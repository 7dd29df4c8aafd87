#include "server/planet/layers/grading.h"

#include <algorithm>
#include <complex>
#include <glm/trigonometric.hpp>
#include <vector>

#include "server/recipe/color.h"
#include "shaders/layers/grading.h"

namespace gasworks {
namespace {

std::vector<glm::vec4> GradientStops(const v1::Grading& grading) {
  std::vector<glm::vec4> stops;
  const double last = std::max(grading.gradient_size() - 1, 1);
  for (const v1::Grading::Stop& stop : grading.gradient()) {
    const double even = static_cast<double>(stops.size()) / last;
    stops.emplace_back(HexToOklab(stop.color()), stop.has_position() ? stop.position() : even);
  }
  std::ranges::stable_sort(stops, {}, [](const glm::vec4& stop) { return stop.w; });
  stops.resize(kGradientStops, glm::vec4(0));
  return stops;
}

}  // namespace

Layer GradingLayerOf(const v1::Grading& grading) {
  const double amount = grading.gradient().empty() ? 0 : grading.gradient_amount();
  const bool changes = grading.has_hue() && (amount > 0 || grading.hue() != 0 ||
                                             grading.saturation() != 1 || grading.contrast() != 1);
  const gpu::Shader shader{.defines = {{"GRADING", changes}}};
  if (!changes) return {shader};
  const std::complex<double> chroma = std::polar(grading.saturation(), glm::radians(grading.hue()));
  return {shader,
          {{"gradientStops", GradientStops(grading)},
           {"gradientStopCount", grading.gradient_size()},
           {"gradientAmount", amount},
           {"gradingContrast", grading.contrast()},
           {"chromaFactor", glm::vec2(chroma.real(), chroma.imag())}}};
}

}  // namespace gasworks
