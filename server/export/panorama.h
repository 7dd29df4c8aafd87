#pragma once

#include "gasworks/v1/output.pb.h"
#include "server/planet/framing.h"

namespace gasworks {

// An equirectangular or equal-area map. `output` has its defaults filled in.
Framing FramePanorama(const v1::Output& output);

}  // namespace gasworks
