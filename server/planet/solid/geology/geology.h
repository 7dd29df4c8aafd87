#pragma once

#include <array>
#include <vector>

#include "gasworks/v1/recipe.pb.h"
#include "server/gpu/commands.h"
#include "server/gpu/storage.h"
#include "server/planet/surface.h"

namespace gasworks::solid {

// The uniforms of shaders/solid/geology/parameters.glsl.
gpu::Uniforms WorldUniforms(const v1::Recipe& recipe);

// Whether water has shaped it.
inline bool IsDrained(const v1::World& world) {
  return world.erosion() > 0 || world.rainfall() > 0;
}

// A world's coarse fields: plates, then climate, then drainage. Pixels add detail that they steer.
class Geology {
 public:
  Geology(const v1::Recipe& recipe, gpu::Storage& storage);

  // Does nothing if the recipe differs from the last only in what pixels add.
  void Build(const v1::Recipe& recipe, gpu::Commands& commands);

  // The uniforms of shaders/solid/geology/fields.glsl.
  gpu::Uniforms Fields() const;
  GroundMaps Ground() const { return {grids_.back().drainage[1], ground_}; }

 private:
  struct Grid {
    const gpu::Texture* bedrock;
    std::array<const gpu::Texture*, 2> drainage;  // A sweep reads one and writes the other.
  };

  // Returns the finished drainage.
  const gpu::Texture* Erode(gpu::Uniforms uniforms, bool rivers, gpu::Commands& commands) const;

  std::vector<Grid> grids_;  // From coarse to fine.
  const gpu::Texture* climate_;
  const gpu::Texture* quantiles_;
  const gpu::Texture* ground_;
  const gpu::Texture* marks_;
  const gpu::Texture* rivers_;
  const gpu::Texture* landmarks_;
  gpu::Uniforms built_from_;
};

}  // namespace gasworks::solid
