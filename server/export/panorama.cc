#include "server/export/panorama.h"

namespace gasworks {

Framing FramePanorama(const v1::Output& output) {
  const bool equal_area = output.projection() == v1::Output::EQUAL_AREA;
  return {.shader = {{"export/panorama.frag"}, {{"EQUAL_AREA", equal_area ? 1 : 0}}},
          .width = static_cast<int>(output.width()),
          .height = static_cast<int>(output.height()),
          .pixels_around = static_cast<double>(output.width())};
}

}  // namespace gasworks
