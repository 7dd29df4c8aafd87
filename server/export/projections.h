#pragma once

#include <vector>

#include "gasworks/v1/output.pb.h"
#include "server/export/image.h"
#include "server/planet/projection.h"

// The projections of unlit maps. Every `output` here has its defaults filled in.

namespace gasworks {

// Of one file: a panorama, a face, a sheet of faces, or a part with its border.
glm::ivec2 MapSize(const v1::Output& output);

// One output for each of `maps`, none of which is of the rings. `face` is for the layouts that
// keep faces apart. The output has no levels; see Plan::OfPart.
Projection ProjectMaps(const v1::Output& output, const std::vector<v1::Output::Map>& maps,
                       int face = 0);

// RINGS or RING_PLANE.
Projection ProjectRings(const v1::Output& output, const Image& image);

}  // namespace gasworks
