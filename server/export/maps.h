#pragma once

#include <vector>

#include "gasworks/v1/output.pb.h"
#include "server/planet/framing.h"

// The framings of unlit maps. Every `output` here has its defaults filled in.

namespace gasworks {

// Of one file: a panorama, a face, or a sheet of faces.
glm::ivec2 MapSize(const v1::Output& output);

// One output for each of `maps`, none of which is of the rings. `face` is for the layouts that
// keep faces apart.
Framing FrameMaps(const v1::Output& output, const std::vector<v1::Output::Map>& maps, int face = 0);

// RINGS or RING_PLANE.
Framing FrameRings(const v1::Output& output, v1::Output::Map map, glm::ivec2 size);

}  // namespace gasworks
