#pragma once

#include <glm/vec2.hpp>
#include <optional>
#include <vector>

#include "gasworks/v1/image.pb.h"
#include "server/image/decoders.h"

// No format says whether alpha is opacity, or a mask such as gloss. The pixels beneath it do.

namespace gasworks {

// A rectangle of an upright picture.
struct PixelBox {
  glm::ivec2 corner;
  glm::ivec2 size;
};

// OPACITY if the transparent pixels in `boxes` are mostly of one blank colour, as editors leave
// what is erased: black, white, a grey, or a key such as pure magenta. Nothing if the boxes look
// opaque. Otherwise MASK.
std::optional<v1::Image::Alpha> GuessAlpha(const Decoded& picture,
                                           const std::vector<PixelBox>& boxes);

// Whether it is an object on a transparent ground: clear all round, and not of a panorama's shape.
bool IsCutOut(const Decoded& picture);

}  // namespace gasworks
