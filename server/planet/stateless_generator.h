#pragma once

#include <vector>

#include "server/planet/generator.h"

namespace gasworks {

// A surface with no simulation: it follows from the recipe, the time and one table.
class StatelessSurface {
 public:
  virtual ~StatelessSurface() = default;

  virtual Surface SurfaceOf(const v1::Recipe& recipe, const Moment& moment,
                            const gpu::Texture* table) const = 0;

  // Of an RGBA float texture, the same for every recipe.
  virtual gpu::TextureShape TableShape() const { return gpu::Table(gpu::Format::kRgba32F, 1); }
  virtual std::vector<glm::vec4> Table(const v1::Recipe& /*recipe*/) const {
    return {glm::vec4(0)};
  }
};

// `surface` outlives the planet. See Generator::Make.
std::unique_ptr<Planet> MakeStatelessPlanet(const StatelessSurface& surface,
                                            const v1::Recipe& recipe, Loop loop,
                                            gpu::Storage& storage, gpu::Commands& commands);

// A generator that has one such surface.
class StatelessGenerator : public Generator, public StatelessSurface {
 public:
  absl::StatusOr<std::unique_ptr<Planet>> Make(const v1::Recipe& recipe, Loop loop,
                                               gpu::Storage& storage,
                                               gpu::Commands& commands) const override {
    return MakeStatelessPlanet(*this, recipe, loop, storage, commands);
  }
};

}  // namespace gasworks
