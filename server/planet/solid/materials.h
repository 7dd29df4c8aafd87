#pragma once

#include <glm/trigonometric.hpp>

#include "gasworks/v1/solid.pb.h"
#include "server/gpu/commands.h"
#include "server/recipe/color.h"

namespace gasworks::solid {

// The uniforms of shaders/solid/materials.glsl, which both models share.
inline gpu::Uniforms MaterialUniforms(const v1::Solid& solid, const gpu::Texture* biome_table) {
  return {{"biomeTable", biome_table},
          {"iceLatitude", glm::radians(solid.ice_latitude())},
          {"iceColor", ToRgb(solid.ice_color())},
          {"craters",
           glm::vec3(solid.craters(), glm::radians(solid.crater_size()), solid.crater_depth())},
          {"seaGloss", solid.sea_gloss()},
          {"seaGlow", solid.sea_glow()},
          {"cities", solid.cities()},
          {"cityColor", ToRgb(solid.city_color())}};
}

}  // namespace gasworks::solid
