#pragma once

#include <vector>

#include "server/export/plan.h"
#include "server/planet/planet.h"
#include "server/planet/projection.h"
#include "server/render/pass_cache.h"

namespace gasworks {

// A planet at one moment.
struct Scene {
  const v1::Recipe& recipe;  // Resolved.
  Surface surface;
  Moment moment;
  // Shared with other frames of it. If null, a frame has one of its own.
  PassCache* pass_cache = nullptr;
};

// What a planet is asked for, to draw the plan from it. The recipe is resolved.
SurfaceOptions SurfaceOptionsOf(const v1::Recipe& recipe, const Plan& plan);

// One run of a shader over the area of some of a frame's pictures.
struct PicturePass {
  // With its layers. It lacks only the uniforms that `inputs` give.
  Surface surface;
  std::vector<TexturePass> inputs;
  Projection projection;
  // For each output: its index among the plan's pictures, and its pixels.
  std::vector<size_t> pictures;
  std::vector<Raster> rasters;
  // As in gpu::Draw, with its prepass and its encoding.
  double cost = 0;
};

// One frame of a plan that has one part, as the list that estimating and drawing both walk. It has
// the recipe's grading, clouds and rings.
std::vector<PicturePass> PassesOf(const Plan& plan, const Scene& scene, Priority priority);

}  // namespace gasworks
